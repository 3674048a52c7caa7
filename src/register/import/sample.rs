//! The first rows of a register with the role of each column, for the preview of an upload. Unlike
//! a reading, it gives what it can of a sheet that is refused, so that the user can correct it.

use super::columns::Columns;
use super::header::Meanings;
use super::reading::Remarks;
use super::table::Table;
use super::{find_table, read_sheets};
use crate::register::{Format, Settings};
use crate::risk::Factor;
use crate::sheet::Sheet;
use crate::{Result, Warnings};
use encoding_rs::Encoding;

const SHOWN_ROWS: usize = 4;

pub(crate) struct Sample {
    /// The sheets of a workbook, each with whether it is read.
    pub sheets: Vec<(String, bool)>,
    /// The number that the sheet gives each of the first rows.
    pub row_numbers: Vec<u64>,
    pub columns: Vec<SampleColumn>,
}

pub(crate) struct SampleColumn {
    pub letters: String,
    pub header: String,
    /// Its name under `[columns]` in the settings.
    pub key: String,
    pub role: String,
    pub factor: Option<Factor>,
    pub cells: Vec<String>,
}

pub(crate) fn sample(
    bytes: &[u8],
    format: Format,
    encoding: Option<&'static Encoding>,
    given: &Settings,
) -> Result<Sample> {
    let meanings = &Meanings::default();
    let read = || {
        read_sheets(
            bytes,
            format,
            encoding,
            given,
            meanings,
            &mut Warnings::default(),
        )
    };
    let (sheets, settings) = read()?;
    let names: Vec<String> = sheets.iter().filter_map(|it| it.name.clone()).collect();
    let (bare, remarks) = (under_first_row(&sheets, &settings), &mut Remarks::default());
    let (table, columns) = match find_table(sheets, &settings, meanings, remarks) {
        Ok(found) => found,
        Err(_) => {
            let table = Table::new(read()?.0, &settings, meanings, remarks).unwrap_or(bare);
            let columns = Columns::decide(&table, &settings, meanings, remarks);
            (table, columns)
        }
    };
    let lines = &table.lines[..table.lines.len().min(SHOWN_ROWS)];
    let keyed = columns
        .layout
        .columns
        .iter()
        .zip(Settings::column_keys(&table.headers));
    let columns = keyed
        .enumerate()
        .map(|(index, (column, key))| SampleColumn {
            letters: table.letters(index),
            header: column.header.clone(),
            key,
            role: column.role.name(),
            factor: column.role.factor(),
            cells: lines.iter().map(|it| it.cells[index].clone()).collect(),
        });
    let sheet = |name: String| {
        let is_read = table
            .parts
            .iter()
            .any(|it| it.sheet.as_ref() == Some(&name));
        (name, is_read)
    };
    Ok(Sample {
        sheets: names.into_iter().map(sheet).collect(),
        row_numbers: lines.iter().map(|line| line.number).collect(),
        columns: columns.collect(),
    })
}

/// The start of a sheet in which no header is found, with its first row as the header.
fn under_first_row(sheets: &[Sheet], settings: &Settings) -> Table {
    let is_wanted = |sheet: &&Sheet| {
        let is_named = sheet
            .name
            .as_ref()
            .is_none_or(|it| settings.sheets.contains(it));
        settings.sheets.is_empty() || is_named
    };
    let mut starts = sheets.iter().filter(is_wanted);
    let Some((header, rest)) = starts.find_map(|sheet| sheet.rows.split_first()) else {
        return Table::default();
    };
    let rows: Vec<_> = rest
        .iter()
        .take(SHOWN_ROWS)
        .map(|it| it.cells.clone())
        .collect();
    let mut table = Table::of_rows(header.cells.clone(), &rows);
    for (line, row) in table.lines.iter_mut().zip(rest) {
        line.number = row.number;
    }
    table
}
