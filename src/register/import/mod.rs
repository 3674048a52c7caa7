//! From the bytes of a register to MIM instances.

mod cells;
mod columns;
mod grouping;
mod header;
mod merging;
mod ratings;
mod reading;
mod sheet_choice;
mod table;
mod usual_headers;
mod vocabulary;

use super::dates::{self, Calendar};
use super::layout::Layout;
use super::role::Role;
use super::spelling::Spelling;
use super::to_mim::MimWriter;
use super::{Format, OWN_SHEETS, SETTINGS_SHEET, Settings};
use crate::error::InFile;
use crate::part21::Document;
use crate::sheet::{self, Dialect, Sheet};
use crate::{Error, ErrorKind, Result, Warnings};
use cells::CellReader;
use encoding_rs::Encoding;
use grouping::Group;
use ratings::Ratings;
use reading::{Reading, Remarks};
use table::Table;

/// A register as a model, with an account of how it was read.
pub(crate) struct Imported {
    pub document: Document,
    pub reading: Reading,
}

/// Reads a register. The content decides between a workbook and text, whatever `format` says.
pub(crate) fn read(
    bytes: &[u8],
    format: Format,
    file: &str,
    encoding: Option<&'static Encoding>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Imported> {
    let dialect = Dialect {
        separator: settings.separator,
        usual: if format == Format::Tsv { '\t' } else { ',' },
        merit: &|rows| header::find(rows, settings).map_or(0, |header| header.score),
    };
    let (sheets, settings) = sheet::read(bytes, encoding, &dialect, warnings)
        .and_then(|sheets| without_own_sheets(sheets, settings))
        .in_file(file)?;
    let imported = import(sheets, &settings, file).in_file(file)?;
    imported.reading.remarks.report_to(warnings);
    Ok(imported)
}

/// Takes out the sheets that an export added to the register, and applies the settings that it saved.
fn without_own_sheets(
    mut sheets: Vec<Sheet>,
    settings: &Settings,
) -> Result<(Vec<Sheet>, Settings)> {
    let Some(saved) = sheets
        .iter()
        .find(|sheet| sheet.name.as_deref() == Some(SETTINGS_SHEET))
    else {
        return Ok((sheets, settings.clone()));
    };
    let lines: Vec<&str> = saved.rows.iter().map(|row| row.cell(0)).collect();
    let saved = Settings::from_toml(&lines.join("\n")).map_err(|error| {
        Error::new(
            ErrorKind::Data,
            format!("the hidden sheet '{SETTINGS_SHEET}': {}", error.message()),
        )
        .with_hint("correct the sheet, or delete it")
    })?;
    sheets.retain(|sheet| {
        !sheet
            .name
            .as_deref()
            .is_some_and(|name| OWN_SHEETS.contains(&name))
    });
    Ok((sheets, settings.or(saved)))
}

fn import(sheets: Vec<Sheet>, settings: &Settings, file: &str) -> Result<Imported> {
    let mut remarks = Remarks::default();
    let table = Table::new(sheets, settings, &mut remarks)?;
    let layout = columns::decide(&table, settings, &mut remarks)?;
    let ratings = Ratings::new(&table, &layout, settings, &mut remarks)?;
    ratings.warn_of_formats(&table, &layout, &mut remarks);
    let groups = grouping::group(&table, &layout, !settings.sheets.is_empty(), &mut remarks)?;
    if groups.is_empty() {
        remarks.add(
            "empty registers",
            "the register has a header but no risks".to_owned(),
        );
    }
    let date_cells = layout
        .positions(|role| role == Role::Date)
        .flat_map(|column| table.values(column));
    let calendar = Calendar::new(
        settings.date_order,
        table.counts_from_1904,
        date_cells
            .filter_map(|(_, cell)| dates::spellings(cell))
            .flatten(),
    );
    let reader = CellReader {
        table: &table,
        layout: &layout,
        ratings: &ratings,
        calendar,
    };

    let kept = KeptColumns::new(&layout);
    let mut writer = MimWriter::new(&ratings.scales);
    for group in &groups {
        let risk = reader.risk(group, &mut remarks)?;
        writer.risk(
            &risk,
            Spelling::between(&kept.layout.rows(&risk), &kept.rows(group)).as_ref(),
        );
    }
    let file_name = file.rsplit(['/', '\\']).next().unwrap_or(file);
    let reading = Reading {
        file: file.to_owned(),
        headers_at: table
            .parts
            .iter()
            .map(|part| sheet::row_place(part.sheet.as_deref(), part.header_row))
            .collect(),
        columns: describe_columns(&table, &layout, &ratings),
        rows: groups.iter().map(|group| group.lines.len()).sum(),
        risks: groups.len(),
        remarks,
    };
    Ok(Imported {
        document: writer.finish(&kept.layout, file_name),
        reading,
    })
}

/// The columns that an export will have: without the ignored ones, and with one for generated ids.
struct KeptColumns {
    layout: Layout,
    /// The table's column for each; none for the generated ids.
    sources: Vec<Option<usize>>,
}

impl KeptColumns {
    fn new(read: &Layout) -> Self {
        let generated = read.position(Role::Id).is_none().then_some(None);
        let sources: Vec<_> = generated
            .into_iter()
            .chain(read.positions(|role| role != Role::Ignore).map(Some))
            .collect();
        let column = |source: &Option<usize>| match source.map(|index| &read.columns[index]) {
            Some(column) if column.role.repeats() => (column.key.clone(), column.role),
            Some(column) => (column.header.clone(), column.role),
            None => (Role::Id.header().to_owned(), Role::Id),
        };
        Self {
            layout: Layout::new(sources.iter().map(column)),
            sources,
        }
    }

    fn rows<'a>(&self, group: &'a Group<'_>) -> Vec<(usize, Vec<&'a str>)> {
        let row = |line: &'a table::Line| {
            let cell = |source: &Option<usize>| {
                source.map_or(group.id.as_str(), |index| &line.cells[index])
            };
            self.sources.iter().map(cell).collect()
        };
        group
            .lines
            .iter()
            .map(|(position, line)| (*position, row(line)))
            .collect()
    }
}

fn describe_columns(table: &Table, layout: &Layout, ratings: &Ratings) -> Vec<[String; 3]> {
    let generated = layout
        .position(Role::Id)
        .is_none()
        .then(|| ["-", "", "id: generated as R-1, R-2, ..."].map(str::to_owned));
    let columns = layout.columns.iter().enumerate().map(|(index, column)| {
        let has_numbers = table
            .values(index)
            .any(|(_, cell)| super::cell::number(cell).is_some());
        let meaning = match column.role.factor() {
            Some(factor) if has_numbers => {
                format!(
                    "{}: {}",
                    column.role.name(),
                    ratings.describe(index, factor)
                )
            }
            _ => column.role.name(),
        };
        [table.letters(index), column.header.clone(), meaning]
    });
    generated.into_iter().chain(columns).collect()
}
