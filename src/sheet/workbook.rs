//! Reads the sheets of XLSX, XLSB, XLS and ODS files as text.

use super::cell::{is_formula_error, number_text, rounded, tidy};
use super::grid::{CellWarning, Row, Sheet};
use super::number_format::{NumberFormat, label};
use super::ods::{self, Extras};
use crate::{Error, ErrorKind, Result};
use calamine::{Data, DataRef, Dimensions, Reader, SheetType, SheetVisible, Sheets, Style, Xlsx};
use std::collections::BTreeMap;
use std::io::{Cursor, Read};
use std::sync::Arc;

/// The most cells, empty ones between others included, that one sheet may have.
const MAX_CELLS: usize = 50_000_000;
/// The most text that a sheet may hold. One shared or merged string can fill any number of cells.
const MAX_TEXT_BYTES: usize = 1 << 30;
/// The day numbers that both date systems can show. `calamine` turns a greater one into the last day.
const DAY_NUMBERS: std::ops::Range<f64> = 1.0..2_957_004.0;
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
    let (counts_from_1904, ods_extras) = match &workbook {
        Sheets::Xlsx(xlsx) => (xlsx.has_1904_epoch(), Vec::new()),
        Sheets::Xlsb(xlsb) => (xlsb.has_1904_epoch(), Vec::new()),
        Sheets::Xls(xls) => (xls.has_1904_epoch(), Vec::new()),
        Sheets::Ods(_) => {
            let content = zipped_text(bytes, "content.xml")?;
            (ods::counts_from_1904(&content), ods::extras(&content))
        }
    };
    let mut ods_extras = ods_extras.into_iter();
    let is_computed = !asks_for_computing(bytes);
    let mut sheets = Vec::new();
    for about in workbook.sheets_metadata().to_vec() {
        let extras = ods_extras.next().unwrap_or_default();
        if about.typ != SheetType::WorkSheet {
            continue;
        }
        let grid = read_grid(&mut workbook, &about.name, extras, is_computed).map_err(|error| {
            Error::new(
                error.kind(),
                format!("sheet '{}': {}", about.name, error.message()),
            )
        })?;
        sheets.push(Sheet {
            name: Some(about.name),
            hidden: about.visible != SheetVisible::Visible,
            rows: grid.rows.into_values().collect(),
            warnings: grid.warnings,
            counts_from_1904,
        });
    }
    Ok(sheets)
}

/// Libraries that cannot compute formulas store 0 for each, and ask the spreadsheet to do it.
fn asks_for_computing(bytes: &[u8]) -> bool {
    zipped_text(bytes, "xl/workbook.xml").is_ok_and(|text| {
        text.contains(r#"fullCalcOnLoad="1""#) || text.contains(r#"fullCalcOnLoad="true""#)
    })
}

fn zipped_text(bytes: &[u8], name: &str) -> Result<String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let part = archive.by_name(name).map_err(damaged)?;
    std::io::read_to_string(part.take(MAX_TEXT_BYTES as u64)).map_err(damaged)
}

type Bytes<'a> = Cursor<&'a [u8]>;

fn read_grid(
    workbook: &mut Sheets<Bytes<'_>>,
    name: &str,
    extras: Extras,
    is_computed: bool,
) -> Result<Grid> {
    let mut grid = Grid::default();
    if let Sheets::Xlsx(xlsx) = workbook {
        stream_cells(xlsx, name, is_computed, &mut grid)?;
        apply_number_formats(xlsx, name, &mut grid)?;
    } else {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let lacks_formats = !matches!(workbook, Sheets::Ods(_));
        for (row, column, value) in range.used_cells() {
            let (row, column) = (top + row as u32, left as usize + column);
            grid.set(row, column, text_of(value))?;
            if lacks_formats && matches!(value, Data::Float(_) | Data::Int(_)) {
                grid.warn(row, column, CellWarning::Unformatted);
            }
        }
    }
    for (area, format) in &extras.formats {
        grid.format(area, format);
    }
    for (area, currency) in &extras.currencies {
        grid.label(area, currency);
    }
    for (row, column) in extras.uncomputed {
        grid.warn(row, column as usize, CellWarning::Uncomputed);
        let cell = Dimensions::new((row, column), (row, column));
        grid.cells_in(&cell).for_each(String::clear);
    }
    let merges = match workbook {
        Sheets::Xlsx(xlsx) => xlsx.merge_cells_by_sheet_name(name).map_err(damaged)?,
        Sheets::Xlsb(xlsb) => xlsb.merge_cells_by_sheet_name(name).map_err(damaged)?,
        Sheets::Xls(xls) => xls.merge_cells_by_sheet_name(name).map_err(damaged)?,
        Sheets::Ods(_) => extras.merges,
    };
    merges.iter().try_for_each(|merge| grid.merge(merge))?;
    grid.warnings.sort_by_key(|(row, ..)| *row);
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
            grid.warn(row, column, CellWarning::Uncomputed);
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
    let label = |style: &Style| label(&style.number_format.as_ref()?.format_code).map(Arc::from);
    let labels: Vec<Option<Arc<str>>> = cells.styles().iter().map(label).collect();
    if formats.iter().all(Option::is_none) && labels.iter().all(Option::is_none) {
        return Ok(());
    }
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let at = cell.get_position();
        match (cell.get_value(), formats.get(style), labels.get(style)) {
            (DataRef::Float(_), Some(Some(format)), _) => {
                grid.format(&Dimensions::new(at, at), format);
            }
            (DataRef::Float(_), _, Some(Some(label))) => {
                grid.label(&Dimensions::new(at, at), label);
            }
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Data, format!("the workbook is damaged: {cause}"))
}

#[derive(Default)]
struct Grid {
    rows: BTreeMap<u32, Row>,
    warnings: Vec<(u64, usize, CellWarning)>,
    cells: usize,
    text_bytes: usize,
}

impl Grid {
    fn set(&mut self, row: u32, column: usize, text: String) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let new = || Row {
            number: u64::from(row) + 1,
            ..Row::default()
        };
        let cells = &mut self.rows.entry(row).or_insert_with(new).cells;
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

    fn warn(&mut self, row: u32, column: usize, warning: CellWarning) {
        self.warnings.push((u64::from(row) + 1, column, warning));
    }

    fn cells_in(&mut self, area: &Dimensions) -> impl Iterator<Item = &mut String> {
        let (left, right) = (area.start.1 as usize, area.end.1 as usize);
        let rows = self.rows.range_mut(area.start.0..=area.end.0);
        rows.flat_map(move |(_, row)| row.cells.iter_mut().take(right + 1).skip(left))
    }

    fn format(&mut self, area: &Dimensions, format: &NumberFormat) {
        for cell in self.cells_in(area) {
            if let Ok(value) = cell.parse() {
                *cell = format.show(value);
            }
        }
    }

    fn label(&mut self, area: &Dimensions, label: &Arc<str>) {
        for row in self.rows.range(area.start.0..=area.end.0).map(|it| it.1) {
            let columns = area.start.1 as usize..row.cells.len().min(area.end.1 as usize + 1);
            let labelled = |column| (row.number, column, CellWarning::Labelled(Arc::clone(label)));
            self.warnings.extend(columns.map(labelled));
        }
    }

    /// Notes the columns that a merged cell spans, and copies its text to each row that it covers.
    fn merge(&mut self, area: &Dimensions) -> Result<()> {
        let (top, bottom) = (area.start.0, area.end.0);
        let (left, right) = (area.start.1 as usize, area.end.1 as usize);
        let text = self
            .rows
            .get(&top)
            .map_or("", |row| row.cell(left))
            .to_owned();
        if text.is_empty() || bottom < top {
            return Ok(());
        }
        let mut covered = Vec::new();
        for (&index, row) in self.rows.range_mut(top..=bottom) {
            if left < right {
                row.spans.push(left..=right);
            }
            if index > top {
                row.merged_from_above.push(left);
                covered.push(index);
            }
        }
        covered
            .into_iter()
            .try_for_each(|row| self.set(row, left, text.clone()))
    }
}

fn text_of(value: &Data) -> String {
    match value {
        Data::Empty => String::new(),
        Data::String(text) => tidy(text),
        Data::Float(number) => number_text(rounded(*number)),
        Data::Bool(truth) => truth.to_string().to_uppercase(),
        Data::DateTime(moment)
            if moment.is_datetime() && DAY_NUMBERS.contains(&moment.as_f64()) =>
        {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            date_text(&format!(
                "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"
            ))
        }
        Data::DateTime(moment) if moment.is_datetime() && moment.as_f64().abs() >= 1.0 => {
            number_text(rounded(moment.as_f64()))
        }
        Data::DateTime(span) => time_text(span.as_f64() * 86_400.0),
        Data::DateTimeIso(text) => date_text(text),
        Data::DurationIso(text) => seconds_in(text).map_or_else(|| text.clone(), time_text),
        // An ODS file has the error in the language of its author.
        Data::Error(error) if !is_formula_error(&error.to_string()) => "#ERROR!".to_owned(),
        other => other.to_string(),
    }
}

fn date_text(moment: &str) -> String {
    moment.trim_end_matches("T00:00:00").replace('T', " ")
}

/// A time of day, or a duration in hours.
fn time_text(seconds: f64) -> String {
    let sign = if seconds.round() < 0.0 { "-" } else { "" };
    let seconds = seconds.abs().round() as u64;
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    format!("{sign}{hours:02}:{minutes:02}:{:02}", seconds % 60)
}

/// The length of a duration such as `PT36H00M00S`.
fn seconds_in(duration: &str) -> Option<f64> {
    let duration: oxsdatatypes::DayTimeDuration = duration.parse().ok()?;
    Some(oxsdatatypes::Double::from(duration.as_seconds()).into())
}
