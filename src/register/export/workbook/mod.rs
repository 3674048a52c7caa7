//! Writes a workbook: the register, the matrices before and after treatment, and a legend.

mod matrix_sheets;

use super::Register;
use super::matrix::Matrix;
use crate::Result;
use crate::register::quantities::with_label;
use crate::register::role::Role;
use crate::register::settings::SavedSettings;
use crate::register::{LEGEND_SHEET, MATRIX_SHEETS, SETTINGS_SHEET};
use crate::risk::Stage;
use crate::sheet::cell::{needs_guard, number_text, rounded};
use crate::sheet::xlsx::{
    DATE_FORMAT, MAX_COLUMNS, boxed, check_length, column_width, exact_date, heading, too_large,
    unwritable,
};
use matrix_sheets::{write_legend, write_matrix};
use rust_xlsxwriter::{FormatAlign, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

const A4: u8 = 9;
/// The most characters across a printed page at which the text can still be read.
const PAGE_WIDTH: usize = 170;
const LINE_POINTS: f64 = 15.0;
const MAX_ROW_POINTS: f64 = 409.0;

pub(super) fn write(register: &Register) -> Result<Vec<u8>> {
    check_size(register)?;
    build(register).map_err(unwritable)
}

fn check_size(register: &Register) -> Result<()> {
    if register.layout.columns.len() > MAX_COLUMNS {
        return Err(too_large(format!(
            "the register has more than a sheet's {MAX_COLUMNS} columns"
        )));
    }
    for (number, row) in (2..).zip(&register.rows) {
        for (column, cell) in row.iter().enumerate() {
            check_length(cell, number, column)?;
        }
    }
    Ok(())
}

fn build(register: &Register) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    write_register(page(&mut workbook, "Register")?, register)?;
    for (name, stage) in MATRIX_SHEETS.into_iter().zip([Stage::Before, Stage::After]) {
        let matrix = Matrix::new(&register.model, stage);
        write_matrix(page(&mut workbook, name)?, name, &matrix, &register.scales)?;
    }
    write_legend(page(&mut workbook, LEGEND_SHEET)?, &register.scales)?;
    let settings = workbook
        .add_worksheet()
        .set_name(SETTINGS_SHEET)?
        .set_hidden(true);
    settings.write_column(0, 0, saved_settings(register).lines())?;
    workbook.save_to_buffer()
}

fn page<'a>(workbook: &'a mut Workbook, name: &str) -> Result<&'a mut Worksheet, XlsxError> {
    let sheet = workbook.add_worksheet().set_name(name)?;
    Ok(sheet
        .set_landscape()
        .set_paper_size(A4)
        .set_print_fit_to_pages(1, 0))
}

fn saved_settings(register: &Register) -> String {
    let settings = SavedSettings {
        sheets: Vec::new(),
        numbers: register.readings.numbers(&register.layout),
        date_order: register.readings.date_order(),
        columns: &register.layout,
        aliases: &register.notes.aliases,
        quantities: &register.notes.quantities,
        scales: &register.scales,
        reading: Some(register.notes.clone()),
    };
    settings.to_toml()
}

fn write_register(sheet: &mut Worksheet, register: &Register) -> Result<(), XlsxError> {
    let plain = boxed()
        .set_align(FormatAlign::Top)
        .set_align(FormatAlign::Left);
    // The quote prefix keeps the cell a text when someone edits it.
    let (guarded, date) = (
        plain.clone().set_quote_prefix(),
        plain.clone().set_num_format(DATE_FORMAT),
    );
    let (mut last, mut total_width) = (0, 0_usize);
    let mut heights = vec![1; register.rows.len() + 1];
    for (at, (index, column)) in (0_u16..).zip(register.layout.columns.iter().enumerate()) {
        let cells = || register.rows.iter().map(|row| row[index].as_str());
        sheet.write_string_with_format(0, at, &column.header, &heading())?;
        let width = column_width(&column.header, cells());
        sheet.set_column_width(at, width as f64)?;
        total_width += width;
        let texts = std::iter::once(column.header.as_str()).chain(cells());
        for (height, text) in heights.iter_mut().zip(texts) {
            *height = wrapped_lines(text, width).max(*height);
        }
        for (row, cell) in (1..).zip(cells()) {
            // A sum in the workbook would skip a saving that is text.
            let is_amount = column.role.is_amount() && exact_number(cell).is_some();
            let labelled = cell.split_once(' ').filter(|(number, label)| {
                !label.contains('"') && with_label(number, label, column).as_deref() == Some(cell)
            });
            if let Some((Some(number), label)) =
                labelled.map(|(it, label)| (exact_number(it), label))
            {
                let format = plain.clone().set_num_format(format!("General\" {label}\""));
                sheet.write_number_with_format(row, at, number, &format)?;
            } else if needs_guard(cell) && !is_amount {
                sheet.write_string_with_format(row, at, cell, &guarded)?;
            } else if let Some(number) = exact_number(cell).filter(|_| {
                column.role.factor().is_some()
                    || matches!(column.role, Role::Property | Role::Quantity(..))
            }) {
                sheet.write_number_with_format(row, at, number, &plain)?;
            } else if let Some(day) = exact_date(cell).filter(|_| column.role == Role::Date) {
                sheet.write_datetime_with_format(row, at, day, &date)?;
            } else {
                sheet.write_string_with_format(row, at, cell, &plain)?;
            }
        }
        last = at;
    }
    // LibreOffice does not fit a row to its wrapped text when it opens a file.
    for (row, lines) in (0..).zip(heights).filter(|(_, lines)| *lines > 1) {
        sheet.set_row_height(row, (lines as f64 * LINE_POINTS).min(MAX_ROW_POINTS))?;
    }
    sheet.autofilter(0, 0, register.rows.len() as u32, last)?;
    sheet
        .set_freeze_panes(1, 1)?
        .set_repeat_rows(0, 0)?
        .set_repeat_columns(0, 0)?;
    sheet.set_print_fit_to_pages(total_width.div_ceil(PAGE_WIDTH) as u16, 0);
    Ok(())
}

/// How many lines a text takes in a column, if it breaks at spaces.
fn wrapped_lines(text: &str, width: usize) -> usize {
    let of_line = |line: &str| {
        let mut taken = 0;
        for length in line.split_inclusive(' ').map(str::width) {
            if taken % width + length > width {
                taken = taken.next_multiple_of(width);
            }
            taken += length;
        }
        taken.div_ceil(width).max(1)
    };
    text.lines().map(of_line).sum()
}

/// The number, if a workbook gives back the same text for it.
fn exact_number(cell: &str) -> Option<f64> {
    cell.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && number_text(rounded(*value)) == cell)
}
