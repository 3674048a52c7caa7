//! Writes a workbook: the register, the matrices before and after treatment, and a legend.

use super::Register;
use super::matrix::{Matrix, Stage};
use crate::risk::register::cell::{column_letters, needs_guard, number_text, rounded};
use crate::risk::register::role::Role;
use crate::risk::register::scales::Axis;
use crate::risk::register::{LEGEND_SHEET, MATRIX_SHEETS, SETTINGS_SHEET, Scales};
use crate::{Error, ErrorKind, Result};
use chrono::{Datelike, NaiveDate};
use rust_xlsxwriter::{
    ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};
use std::collections::BTreeMap;

const MAX_CELL_CHARS: usize = 32_767;
const MAX_COLUMNS: usize = 16_384;
/// How many ids a cell of a matrix lists before it counts the rest.
const LISTED_IDS: usize = 12;
const A4: u8 = 9;

pub(super) fn write(register: &Register) -> Result<Vec<u8>> {
    check_size(register)?;
    build(register).map_err(|cause| too_large(format!("the workbook cannot be written: {cause}")))
}

fn too_large(message: String) -> Error {
    Error::new(ErrorKind::Limit, message).with_hint("export to CSV, which has no such limit")
}

fn check_size(register: &Register) -> Result<()> {
    if register.layout.columns.len() > MAX_COLUMNS {
        return Err(too_large(format!(
            "the register has more than a sheet's {MAX_COLUMNS} columns"
        )));
    }
    for (number, row) in (2..).zip(&register.rows) {
        if let Some(column) = row.iter().position(|cell| {
            cell.len() > MAX_CELL_CHARS && cell.encode_utf16().count() > MAX_CELL_CHARS
        }) {
            let letters = column_letters(column);
            return Err(too_large(format!(
                "row {number}, column {letters} has more than the {MAX_CELL_CHARS} characters that a cell holds"
            )));
        }
    }
    Ok(())
}

fn build(register: &Register) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    write_register(page(&mut workbook, "Register")?, register)?;
    for (name, stage) in MATRIX_SHEETS.into_iter().zip([Stage::Before, Stage::After]) {
        let matrix = Matrix::new(&register.risks, &register.scales, stage);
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

/// What an import needs to read the register as it was read before.
fn saved_settings(register: &Register) -> String {
    let mut columns = BTreeMap::new();
    for column in &register.layout.columns {
        // Of two columns with one header, the first has the role.
        columns.entry(column.header.as_str()).or_insert(column.role);
    }
    let columns = toml::to_string(&BTreeMap::from([("columns", columns)])).unwrap_or_default();
    let numbers = register
        .numbers()
        .map(|kind| format!("numbers = \"{kind}\"\n"))
        .unwrap_or_default();
    format!("{numbers}{}{columns}", register.scales.to_toml())
}

fn boxed() -> Format {
    Format::new()
        .set_border(FormatBorder::Thin)
        .set_border_color("#b0b7bf")
        .set_text_wrap()
}

fn heading() -> Format {
    boxed()
        .set_bold()
        .set_background_color("#dde4ec")
        .set_align(FormatAlign::VerticalCenter)
}

fn centred(format: Format) -> Format {
    format
        .set_align(FormatAlign::Center)
        .set_align(FormatAlign::VerticalCenter)
}

fn write_register(sheet: &mut Worksheet, register: &Register) -> Result<(), XlsxError> {
    let plain = boxed()
        .set_align(FormatAlign::Top)
        .set_align(FormatAlign::Left);
    // The quote prefix keeps the cell a text when someone edits it.
    let (guarded, date) = (
        plain.clone().set_quote_prefix(),
        plain.clone().set_num_format("yyyy-mm-dd"),
    );
    let mut last = 0;
    for (at, (index, column)) in (0_u16..).zip(register.layout.columns.iter().enumerate()) {
        let cells = || register.rows.iter().map(|row| row[index].as_str());
        sheet.write_string_with_format(0, at, &column.header, &heading())?;
        sheet.set_column_width(at, column_width(&column.header, cells()))?;
        for (row, cell) in (1..).zip(cells()) {
            if needs_guard(cell) {
                sheet.write_string_with_format(row, at, cell, &guarded)?;
            } else if let Some(number) = exact_number(cell)
                .filter(|_| column.role.axis().is_some() || column.role == Role::Property)
            {
                sheet.write_number_with_format(row, at, number, &plain)?;
            } else if let Some(day) = exact_date(cell).filter(|_| column.role == Role::Date) {
                sheet.write_datetime_with_format(row, at, day, &date)?;
            } else {
                sheet.write_string_with_format(row, at, cell, &plain)?;
            }
        }
        last = at;
    }
    sheet.autofilter(0, 0, register.rows.len() as u32, last)?;
    sheet.set_freeze_panes(1, 1)?.set_repeat_rows(0, 0)?;
    Ok(())
}

/// Wide enough for the header's longest word and its filter button, and for cells up to a limit.
fn column_width<'a>(header: &str, cells: impl Iterator<Item = &'a str>) -> f64 {
    let length = |text: &str| text.chars().count();
    let word = header.split_whitespace().map(length).max().unwrap_or(0);
    let line = cells.flat_map(str::lines).map(length).max().unwrap_or(0);
    (word + 4).max(line + 2).clamp(8, 36) as f64
}

/// The number, if a workbook gives back the same text for it.
fn exact_number(cell: &str) -> Option<f64> {
    cell.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && number_text(rounded(*value)) == cell)
}

fn exact_date(cell: &str) -> Option<ExcelDateTime> {
    let date: NaiveDate = cell
        .parse()
        .ok()
        .filter(|date: &NaiveDate| date.to_string() == cell && date.year() > 1900)?;
    ExcelDateTime::from_ymd(
        u16::try_from(date.year()).ok()?,
        date.month() as u8,
        date.day() as u8,
    )
    .ok()
}

fn step_label(step: usize, name: &str) -> String {
    if name == step.to_string() {
        name.to_owned()
    } else {
        format!("{step} {name}")
    }
}

fn id_list(ids: &[&str]) -> String {
    let shown: Vec<String> = ids
        .iter()
        .take(LISTED_IDS)
        .map(|id| id.chars().take(40).collect())
        .collect();
    match ids.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

fn write_matrix(
    sheet: &mut Worksheet,
    title: &str,
    matrix: &Matrix<'_>,
    scales: &Scales,
) -> Result<(), XlsxError> {
    let (height, width) = (
        scales.likelihood.size() as u32,
        scales.severity.size() as u16,
    );
    let label = centred(heading());
    sheet
        .set_screen_gridlines(false)
        .set_column_width(0, 5)?
        .set_column_range_width(1, width + 1, 21)?;
    sheet.write_string_with_format(0, 0, title, &Format::new().set_bold().set_font_size(14))?;
    sheet.merge_range(
        2,
        0,
        height + 1,
        0,
        "Likelihood",
        &label.clone().set_rotation(90),
    )?;
    sheet.merge_range(height + 3, 2, height + 3, width + 1, "Severity", &label)?;
    for (severity, name) in (1..).zip(scales.severity.names()) {
        sheet.write_string_with_format(
            height + 2,
            severity as u16 + 1,
            step_label(severity, name),
            &label,
        )?;
    }
    for (likelihood, name) in (1..).zip(scales.likelihood.names()) {
        let row = height + 2 - likelihood as u32;
        sheet.set_row_height(row, 62)?.write_string_with_format(
            row,
            1,
            step_label(likelihood, name),
            &label,
        )?;
        for severity in 1..=scales.severity.size() {
            let ids = matrix
                .cells
                .get(&(likelihood, severity))
                .map(|ids| id_list(ids))
                .unwrap_or_default();
            let format = centred(boxed())
                .set_background_color(scales.band(likelihood, severity).colour.as_str());
            sheet.write_string_with_format(row, severity as u16 + 1, ids, &format)?;
        }
    }
    if !matrix.unrated.is_empty() {
        let note = format!(
            "Not placed, for want of a likelihood or a severity on the scales: {}",
            id_list(&matrix.unrated)
        );
        sheet.write_string(height + 5, 0, note)?;
    }
    Ok(())
}

fn write_legend(sheet: &mut Worksheet, scales: &Scales) -> Result<(), XlsxError> {
    sheet
        .set_screen_gridlines(false)
        .set_column_range_width(0, 1, 34)?;
    let mut row = 0;
    let mut line = |cells: [&str; 2], format: Option<Format>| {
        row += 1;
        sheet
            .write_row_with_format(row - 1, 0, cells, &format.unwrap_or_default())
            .map(|_| ())
    };
    for (axis, titles) in [
        (Axis::Likelihood, ["Likelihood", "Probability"]),
        (Axis::Severity, ["Severity", ""]),
    ] {
        let scale = scales.scale(axis);
        line(titles, Some(heading()))?;
        for (step, name) in (1..).zip(scale.names()) {
            let limit = (axis == Axis::Likelihood)
                .then(|| format!("up to {}%", number_text(rounded(scale.limit(step) * 100.0))));
            line(
                [&step_label(step, name), &limit.unwrap_or_default()],
                Some(boxed()),
            )?;
        }
        line(["", ""], None)?;
    }
    line(["Band", "Likelihood × severity"], Some(heading()))?;
    for (index, band) in scales.bands.iter().enumerate() {
        let mut scores = match scales.bands.get(index + 1) {
            Some(next) => format!("{} to {}", band.from, next.from - 1),
            None => format!("{} and above", band.from),
        };
        scores.extend(
            band.cells
                .iter()
                .map(|(likelihood, severity)| format!(", and {likelihood} × {severity}")),
        );
        line(
            [&band.name, &scores],
            Some(boxed().set_background_color(band.colour.as_str())),
        )?;
    }
    line(["", ""], None)?;
    line(
        [
            "A matrix shows each perception of a risk at its worst consequence.",
            "",
        ],
        None,
    )?;
    line(
        [
            "After treatment, a rating with no residual value is the one before.",
            "",
        ],
        None,
    )
}
