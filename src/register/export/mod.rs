//! From MIM instances to a register.

mod from_mim;
mod matrix;
mod model;
mod notes;
mod readings;
mod workbook;

use super::cell::needs_guard;
use super::entry::Risk;
use super::layout::Layout;
use super::{Format, Scales, spelling};
use crate::part21::Document;
use crate::{Result, Warnings};
use model::Model;
use readings::Readings;
use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Write;

/// Writes the risks of a MIM model, and warns of what a register cannot hold.
pub(crate) fn write(
    document: &Document,
    format: Format,
    mut out: impl Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let register = Register::of(document, warnings)?;
    match format {
        Format::Csv => write_delimited(&register, b',', &mut out)?,
        Format::Tsv => write_delimited(&register, b'\t', &mut out)?,
        Format::Workbook => out.write_all(&workbook::write(&register)?)?,
    }
    Ok(out.flush()?)
}

struct Register {
    risks: Vec<Risk>,
    scales: Scales,
    layout: Layout,
    rows: Vec<Vec<String>>,
    readings: Readings,
}

impl Register {
    fn of(document: &Document, warnings: &mut Warnings) -> Result<Self> {
        let model = Model::new(document);
        let risks = from_mim::risks(&model);
        let scales = notes::scales(&model)?;
        let spellings = notes::spellings(&model);
        let mut layout = notes::layout(&model);
        layout.extend_for(&risks);
        let mut readings = Readings::default();
        let as_written = |risk: &Risk| {
            let rows = spellings.get(risk.id.as_str())?.apply(layout.rows(risk))?;
            readings.note(&layout, risk, &rows);
            Some(rows)
        };
        let written: Vec<_> = risks.iter().map(as_written).collect();
        let rows = risks.iter().zip(written).flat_map(|(risk, written)| {
            written.unwrap_or_else(|| {
                let mut rows = spelling::unplaced(layout.rows(risk));
                readings.respell(&mut rows);
                readings.note(&layout, risk, &rows);
                rows
            })
        });
        let rows = spelling::arrange(rows.collect());

        let mut ids = HashSet::new();
        for risk in risks.iter().filter(|risk| !ids.insert(risk.id.trim())) {
            warnings.add("risks with one id", || {
                format!(
                    "several risks have the id '{}', and will import as one",
                    risk.id
                )
            });
        }
        if risks.is_empty() {
            warnings.add("empty registers", || {
                "the model has no risks, so the register is empty".to_owned()
            });
        } else if let Some(left_out) = model.left_out() {
            warnings.add("what a register cannot hold", || {
                format!("a register has no place for {left_out}")
            });
        }
        Ok(Self {
            risks,
            scales,
            layout,
            rows,
            readings,
        })
    }
}

fn write_delimited(register: &Register, separator: u8, mut out: impl Write) -> Result<()> {
    let headers: Vec<String> = register
        .layout
        .columns
        .iter()
        .map(|column| column.header.clone())
        .collect();
    let rows = || std::iter::once(&headers).chain(&register.rows);
    // Without the mark, Excel reads the file in the system's code page.
    if rows().flatten().any(|cell| !cell.is_ascii()) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .from_writer(out);
    for row in rows() {
        writer
            .write_record(row.iter().map(|cell| guarded(cell)))
            .map_err(|error| match error.into_kind() {
                csv::ErrorKind::Io(cause) => cause,
                other => std::io::Error::other(format!("{other:?}")),
            })?;
    }
    Ok(writer.flush()?)
}

/// An apostrophe keeps a spreadsheet from running the cell as a formula. An import takes it off.
fn guarded(cell: &str) -> Cow<'_, [u8]> {
    if needs_guard(cell) {
        format!("'{cell}").into_bytes().into()
    } else {
        cell.as_bytes().into()
    }
}
