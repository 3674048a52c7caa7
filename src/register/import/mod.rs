//! From the bytes of a register to MIM instances.

mod cells;
mod columns;
mod grouping;
mod header;
mod merging;
mod one_risk;
mod opportunities;
mod quantities;
mod ratings;
mod reading;
mod repair;
mod rows;
mod sample;
mod scales;
mod score;
mod sheet_choice;
mod table;
mod values;
mod verdicts;

use super::layout::Layout;
use super::role::Role;
use super::settings::SavedSettings;
use super::spelling::Spelling;
use super::to_mim::MimWriter;
use super::{CHOICES, Format, OWN_SHEETS, SETTINGS_SHEET, Settings};
use crate::error::InFile;
use crate::part21::Document;
use crate::sheet::{self, Dialect, Sheet};
use crate::{Error, ErrorKind, Result, Warnings};
use cells::CellReader;
use columns::Columns;
use encoding_rs::Encoding;
use grouping::Group;
use header::Meanings;
pub(super) use one_risk::{CellFault, ReadRisk, RiskReader};
use quantities::Quantities;
use ratings::Ratings;
pub(crate) use reading::Reading;
use reading::{ColumnReading, Remarks, ScaleReading};
pub(crate) use sample::{Sample, sample};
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
    let meanings = Meanings::default();
    let (sheets, settings) =
        read_sheets(bytes, format, encoding, settings, &meanings, warnings).in_file(file)?;
    let mut remarks = Remarks::default();
    let imported = import(sheets, &settings, &meanings, file, &mut remarks).in_file(file)?;
    remarks.report_to(warnings);
    Ok(imported)
}

/// The sheets that may hold the register, and the settings with those that the file has saved.
fn read_sheets(
    bytes: &[u8],
    format: Format,
    encoding: Option<&'static Encoding>,
    settings: &Settings,
    meanings: &Meanings,
    warnings: &mut Warnings,
) -> Result<(Vec<Sheet>, Settings)> {
    let dialect = Dialect {
        separator: settings.separator,
        usual: if format == Format::Tsv { '\t' } else { ',' },
        merit: &|rows| header::find(rows, settings, meanings).map_or(0, |header| header.score),
    };
    without_own_sheets(sheet::read(bytes, encoding, &dialect, warnings)?, settings)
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

/// The rows that hold risks, and what their columns are.
fn find_table(
    sheets: Vec<Sheet>,
    settings: &Settings,
    meanings: &Meanings,
    remarks: &mut Remarks,
) -> Result<(Table, Columns)> {
    let mut table = Table::new(sheets, settings, meanings, remarks)?;
    // The columns tell which rows are risks, and only the cells of risks should decide the columns.
    let first_guess = Columns::decide(&table, settings, meanings, &mut Remarks::default());
    let holds_risk = rows::holding_risks(&table, &first_guess, meanings, remarks);
    if !holds_risk.is_empty() && !holds_risk.contains(&true) {
        let place = table.row_place(&table.lines[0]);
        let message = format!("none of the rows from {place} on names a risk");
        let name = first_guess
            .layout
            .position(Role::Name)
            .map(|it| table.column_place(it));
        let found = name.map_or("no column holds names".to_owned(), |it| {
            format!("the names are looked for in {it}")
        });
        let hint = format!("{found}; --sheet, or [columns] in --settings, can say otherwise");
        return Err(Error::new(ErrorKind::Data, message).with_hint(hint));
    }
    opportunities::mark(&mut table, &first_guess, &holds_risk, remarks);
    table.keep(&holds_risk);
    let columns = Columns::decide(&table, settings, meanings, remarks);
    columns::note_unread(&table, &columns, settings, remarks);
    columns::check_formulas(&table, &columns, remarks)?;
    table.show_units(&columns.layout);
    Ok((table, columns))
}

fn import(
    sheets: Vec<Sheet>,
    settings: &Settings,
    meanings: &Meanings,
    file: &str,
    remarks: &mut Remarks,
) -> Result<Imported> {
    let (table, columns) = find_table(sheets, settings, meanings, remarks)?;
    let layout = &columns.layout;
    let groups = grouping::group(&table, &columns, !settings.sheets.is_empty(), remarks)?;
    if groups.is_empty() {
        remarks.add(
            "empty registers",
            "the register has a header but no risks".to_owned(),
        );
    }
    let ratings = Ratings::new(&table, &columns, settings, remarks)?;
    ratings.warn_of_formats(&table, layout, remarks);
    verdicts::compare(&table, &columns, &ratings, &groups, remarks);
    let reader = CellReader {
        table: &table,
        layout,
        ratings: &ratings,
        quantities: Quantities::new(&table, layout, &settings.quantities, remarks),
        calendar: cells::calendar(&table, layout, settings.date_order),
        is_fmea: columns.is_fmea,
        aliases: cells::by_lower_case(&settings.aliases),
    };

    let mut kept = KeptColumns::new(layout);
    kept.layout.quantities = remarks.notes.quantities.clone();
    let mut writer = MimWriter::new(&ratings.scales).with_aliases(&settings.aliases);
    remarks.notes.aliases.clone_from(&settings.aliases);
    for group in &groups {
        let risk = reader.risk(group, remarks)?;
        let spelling = Spelling::between(&kept.layout.rows(&risk), &kept.rows(group));
        writer.risk(&risk, spelling.as_ref());
    }
    if let Some(earlier) = &settings.reading {
        remarks.notes.inherit(earlier);
    }
    writer.remember(CHOICES, &settings.choices);
    let file_name = file.rsplit(['/', '\\']).next().unwrap_or(file);
    Ok(Imported {
        document: writer.finish(&kept.layout, &remarks.notes, file_name),
        reading: account(file, &table, layout, &ratings, &groups, settings, remarks),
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
            .rows
            .iter()
            .map(|member| (member.position, row(member.written)))
            .collect()
    }
}

fn account(
    file: &str,
    table: &Table,
    layout: &Layout,
    ratings: &Ratings,
    groups: &[Group<'_>],
    settings: &Settings,
    remarks: &Remarks,
) -> Reading {
    let columns = layout.columns.iter().enumerate().map(|(index, column)| {
        let has_numbers = || {
            table
                .values(index)
                .any(|(_, cell)| sheet::cell::number(cell).is_some())
        };
        let factor = column
            .role
            .factor()
            .filter(|it| !it.is_verdict() && has_numbers());
        ColumnReading {
            column: table.letters(index),
            header: column.header.clone(),
            role: column.role.name(),
            note: factor.map(|factor| ratings.describe(index, factor)),
        }
    });
    let (notes, parts) = (&remarks.notes, table.parts.iter());
    let scales = ratings
        .scales
        .iter()
        .filter(|(factor, _)| layout.positions(|it| it.factor() == Some(*factor)).count() > 0);
    let saved = SavedSettings {
        sheets: parts
            .clone()
            .filter_map(|part| part.sheet.as_deref())
            .collect(),
        numbers: ratings.numbers(),
        date_order: settings.date_order,
        columns: layout,
        aliases: &settings.aliases,
        quantities: &settings.quantities,
        scales: &ratings.scales,
        reading: None,
    };
    Reading {
        file: file.to_owned(),
        risks: groups.len(),
        rows: groups.iter().map(|group| group.rows.len()).sum(),
        headers_at: parts
            .map(|part| sheet::row_place(part.sheet.as_deref(), part.header_row))
            .collect(),
        method: ratings.scales.method,
        columns: columns.collect(),
        scales: scales
            .map(|(factor, scale)| ScaleReading::new(scale, notes.evidence.get(&factor)))
            .collect(),
        assumptions: notes.assumptions.clone(),
        may_hold_treatments: notes.may_hold_treatments.clone(),
        may_hold_residual: notes.may_hold_residual.clone(),
        warnings: remarks.messages(),
        settings: saved.to_toml(),
    }
}
