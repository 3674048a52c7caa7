//! CSV, TSV, XLSX, XLS and ODS files as grids of text cells. Nothing here knows of risk.

pub(crate) mod cell;
mod delimited;
mod grid;
mod number_format;
mod ods;
mod workbook;
pub(crate) mod xlsx;

pub(crate) use delimited::{Dialect, write_delimited};
pub(crate) use grid::{CellWarning, Row, Sheet, row_place};

use crate::{Result, Warnings};
use encoding_rs::Encoding;

/// Reads every sheet of a file. The content decides between a workbook and text, whatever the
/// file's name says.
pub(crate) fn read(
    bytes: &[u8],
    encoding: Option<&'static Encoding>,
    dialect: &Dialect<'_>,
    warnings: &mut Warnings,
) -> Result<Vec<Sheet>> {
    if workbook::is_workbook(bytes) {
        workbook::read(bytes)
    } else if bytes.starts_with(b"PK\x03\x04") {
        Err(workbook::damaged(
            "its zip archive is cut short or has no sheets",
        ))
    } else {
        let text = crate::text::decode(bytes, encoding, warnings)?;
        Ok(vec![delimited::read(&text, dialect)?])
    }
}
