//! Reads the sheets of XLSX, XLSB, XLS and ODS files as text.

use super::number_format::NumberFormat;
use super::ods_merges;
use super::sheet::{Row, Sheet};
use crate::risk::register::cell::{number_text, rounded, tidy};
use crate::{Error, ErrorKind, Result};
use calamine::{Data, DataRef, Dimensions, Reader, SheetType, SheetVisible, Sheets, Style, Xlsx};
use std::collections::BTreeMap;
use std::io::{Cursor, Read};

/// The most cells, empty ones between others included, that one sheet may have.
const MAX_CELLS: usize = 50_000_000;
/// The most text that a sheet may hold. One shared or merged string can fill any number of cells.
const MAX_TEXT_BYTES: usize = 1 << 30;
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

/// Whether a whole file is a workbook, and not some other zip archive.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    let has_sheets = |archive: zip::ZipArchive<_>| {
        let parts = ["xl/workbook.xml", "xl/workbook.bin", "content.xml"];
        parts
            .iter()
            .any(|part| archive.index_for_name(part).is_some())
    };
    bytes.starts_with(COMPOUND_FILE)
        || (bytes.starts_with(b"PK")
            && zip::ZipArchive::new(Cursor::new(bytes)).is_ok_and(has_sheets))
}

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        Error::new(ErrorKind::Data, "the workbook is damaged or has a password")
            .with_hint("open it in a spreadsheet program and save it again without a password")
    })?;
    let mut ods_merges = match workbook {
        Sheets::Ods(_) => ods_merges::read(bytes)?.into_iter(),
        _ => Vec::new().into_iter(),
    };
    let is_computed = !asks_for_computing(bytes);
    let mut sheets = Vec::new();
    for about in workbook.sheets_metadata().to_vec() {
        let merges = ods_merges.next().unwrap_or_default();
        if about.typ != SheetType::WorkSheet {
            continue;
        }
        let grid = read_grid(&mut workbook, &about.name, merges, is_computed).map_err(|error| {
            Error::new(
                error.kind(),
                format!("sheet '{}': {}", about.name, error.message()),
            )
        })?;
        let rows = grid.rows.into_iter().map(|(index, cells)| Row {
            number: u64::from(index) + 1,
            cells,
        });
        sheets.push(Sheet {
            name: Some(about.name),
            hidden: about.visible != SheetVisible::Visible,
            rows: rows.collect(),
            uncomputed: grid.uncomputed,
        });
    }
    Ok(sheets)
}

/// Libraries that cannot compute formulas store 0 for each, and ask the spreadsheet to do it.
fn asks_for_computing(bytes: &[u8]) -> bool {
    let about = || {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
        let part = archive.by_name("xl/workbook.xml").ok()?;
        std::io::read_to_string(part.take(MAX_TEXT_BYTES as u64)).ok()
    };
    about().is_some_and(|text| text.contains(r#"fullCalcOnLoad="1""#))
}

type Bytes<'a> = Cursor<&'a [u8]>;

fn read_grid(
    workbook: &mut Sheets<Bytes<'_>>,
    name: &str,
    known: Vec<Dimensions>,
    is_computed: bool,
) -> Result<Grid> {
    let mut grid = Grid::default();
    if let Sheets::Xlsx(xlsx) = workbook {
        stream_cells(xlsx, name, is_computed, &mut grid)?;
        apply_number_formats(xlsx, name, &mut grid)?;
    } else {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            grid.set(top + row as u32, left as usize + column, text_of(value))?;
        }
    }
    let merges = match workbook {
        Sheets::Xlsx(xlsx) => xlsx.merge_cells_by_sheet_name(name).map_err(damaged)?,
        Sheets::Xls(xls) => xls.merge_cells_by_sheet_name(name).map_err(damaged)?,
        _ => known,
    };
    merges.iter().try_for_each(|merge| grid.fill_down(merge))?;
    Ok(grid)
}

/// Cell by cell, so that a stray cell far away costs nothing, and formulas can be seen.
fn stream_cells(
    xlsx: &mut Xlsx<Bytes<'_>>,
    name: &str,
    is_computed: bool,
    grid: &mut Grid,
) -> Result<()> {
    let mut cells = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let (row, column) = (cell.pos.0, cell.pos.1 as usize);
        let has_no_value = cell.value == DataRef::Empty;
        let text = text_of(&cell.value.into());
        let is_stand_in = !is_computed && matches!(text.as_str(), "" | "0");
        if cell.formula.is_some() && (has_no_value || is_stand_in) {
            grid.uncomputed.push((u64::from(row) + 1, column));
            continue;
        }
        grid.set(row, column, text)?;
    }
    Ok(())
}

/// A second pass, as `calamine` gives a cell's formula or its style but not both.
fn apply_number_formats(xlsx: &mut Xlsx<Bytes<'_>>, name: &str, grid: &mut Grid) -> Result<()> {
    let mut cells = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
    let format = |style: &Style| NumberFormat::parse(&style.number_format.as_ref()?.format_code);
    let formats: Vec<_> = cells.styles().iter().map(format).collect();
    if formats.iter().all(Option::is_none) {
        return Ok(());
    }
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        if let (Some(Some(format)), DataRef::Float(value)) = (formats.get(style), cell.get_value())
        {
            let (row, column) = cell.get_position();
            let cell = grid
                .rows
                .get_mut(&row)
                .and_then(|cells| cells.get_mut(column as usize));
            if let Some(cell) = cell.filter(|cell| !cell.is_empty()) {
                *cell = format.show(*value);
            }
        }
    }
    Ok(())
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Data, format!("the workbook is damaged: {cause}"))
}

#[derive(Default)]
struct Grid {
    rows: BTreeMap<u32, Vec<String>>,
    uncomputed: Vec<(u64, usize)>,
    cells: usize,
    text_bytes: usize,
}

impl Grid {
    fn set(&mut self, row: u32, column: usize, text: String) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        self.cells += (column + 1).saturating_sub(cells.len()).max(1);
        self.text_bytes += text.len();
        if self.cells > MAX_CELLS || self.text_bytes > MAX_TEXT_BYTES {
            let message = format!("it has more than {MAX_CELLS} cells or 1 GiB of text");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        if cells.len() <= column {
            cells.resize(column + 1, String::new());
        }
        cells[column] = text;
        Ok(())
    }

    /// A cell merged over several rows holds for each of them.
    fn fill_down(&mut self, merge: &Dimensions) -> Result<()> {
        let (top, bottom, column) = (merge.start.0, merge.end.0, merge.start.1 as usize);
        let first = self.rows.get(&top).and_then(|cells| cells.get(column));
        let Some(text) = first.filter(|_| top < bottom).cloned() else {
            return Ok(());
        };
        let covered: Vec<u32> = self
            .rows
            .range(top + 1..=bottom)
            .map(|(row, _)| *row)
            .collect();
        covered
            .into_iter()
            .try_for_each(|row| self.set(row, column, text.clone()))
    }
}

fn text_of(value: &Data) -> String {
    match value {
        Data::Empty => String::new(),
        Data::String(text) => tidy(text),
        Data::Float(number) => number_text(rounded(*number)),
        Data::Bool(truth) => truth.to_string().to_uppercase(),
        Data::DateTime(moment) if moment.is_datetime() && moment.as_f64() >= 1.0 => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            date_text(&format!(
                "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"
            ))
        }
        Data::DateTime(span) => {
            let seconds = (span.as_f64() * 86_400.0).round() as i64;
            format!(
                "{:02}:{:02}:{:02}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            )
        }
        Data::DateTimeIso(text) => date_text(text),
        other => other.to_string(),
    }
}

fn date_text(moment: &str) -> String {
    moment.trim_end_matches("T00:00:00").replace('T', " ")
}
