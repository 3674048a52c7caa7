//! What all workbooks that steprdf writes share: the limits of a sheet, and the formats of cells.

use super::cell::column_letters;
use crate::{Error, ErrorKind, Result};
use chrono::{Datelike, NaiveDate};
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, FormatBorder, XlsxError};
use unicode_width::UnicodeWidthStr;

pub(crate) const MAX_COLUMNS: usize = 16_384;
pub(crate) const MAX_ROWS: usize = 1_048_576;
const MAX_CELL_CHARS: usize = 32_767;
pub(crate) const DATE_FORMAT: &str = "yyyy-mm-dd";

pub(crate) fn too_large(message: String) -> Error {
    Error::new(ErrorKind::Limit, message).with_hint("export to CSV, which has no such limit")
}

pub(crate) fn unwritable(cause: XlsxError) -> Error {
    too_large(format!("the workbook cannot be written: {cause}"))
}

/// Fails if a cell cannot hold the text. Rows count from 1, and columns from 0.
pub(crate) fn check_length(text: &str, row: usize, column: usize) -> Result<()> {
    if text.len() > MAX_CELL_CHARS && text.encode_utf16().count() > MAX_CELL_CHARS {
        let letters = column_letters(column);
        return Err(too_large(format!(
            "row {row}, column {letters} has more than the {MAX_CELL_CHARS} characters that a cell holds"
        )));
    }
    Ok(())
}

pub(crate) fn boxed() -> Format {
    Format::new()
        .set_border(FormatBorder::Thin)
        .set_border_color("#b0b7bf")
        .set_text_wrap()
}

pub(crate) fn heading() -> Format {
    boxed()
        .set_bold()
        .set_background_color("#dde4ec")
        .set_align(FormatAlign::VerticalCenter)
}

pub(crate) fn centred(format: Format) -> Format {
    format
        .set_align(FormatAlign::Center)
        .set_align(FormatAlign::VerticalCenter)
}

/// Wide enough for the header's longest word and its filter button, and for cells up to a limit.
pub(crate) fn column_width<'a>(header: &str, cells: impl Iterator<Item = &'a str>) -> usize {
    let word = header.split_whitespace().map(str::width).max().unwrap_or(0);
    let line = cells
        .flat_map(str::lines)
        .map(str::width)
        .max()
        .unwrap_or(0);
    (word + 4).max(line + 2).clamp(8, 36)
}

/// The day that a text such as `2027-03-04` names, if a workbook can hold it.
pub(crate) fn exact_date(cell: &str) -> Option<ExcelDateTime> {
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
