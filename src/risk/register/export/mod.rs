//! From MIM instances to a register.

mod from_mim;
mod matrix;
mod model;
mod notes;
mod workbook;

use super::cell::{needs_guard, number};
use super::entry::{Likelihood, Risk};
use super::layout::Layout;
use super::scales::Axis;
use super::{Format, Scales, spelling};
use crate::part21::Document;
use crate::{Result, Warnings};
use model::Model;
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
}

impl Register {
    fn of(document: &Document, warnings: &mut Warnings) -> Result<Self> {
        let model = Model::new(document);
        let risks = from_mim::risks(&model);
        let scales = notes::scales(&model)?;
        let spellings = notes::spellings(&model);
        let mut layout = notes::layout(&model);
        layout.extend_for(&risks);
        let rows = risks
            .iter()
            .flat_map(|risk| match spellings.get(risk.id.as_str()) {
                Some(spelling) => spelling.apply(layout.rows(risk)),
                None => spelling::unplaced(layout.rows(risk)),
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
        })
    }

    /// What the bare numbers in the likelihood columns are, if that could be asked on import.
    fn numbers(&self) -> Option<&'static str> {
        let columns: Vec<usize> = self
            .layout
            .positions(|role| role.axis() == Some(Axis::Likelihood))
            .collect();
        let cells = self
            .rows
            .iter()
            .flat_map(|row| columns.iter().map(|&column| &row[column]));
        let numbers: Vec<f64> = cells.filter_map(|cell| number(cell)).collect();
        let perceptions = self.risks.iter().flat_map(|risk| &risk.perceptions);
        let likelihoods =
            perceptions.flat_map(|it| it.likelihood.iter().chain(&it.residual_likelihood));
        let steps = likelihoods
            .filter(|it| matches!(it, Likelihood::Named(name) if number(name).is_some()));
        (steps.count() >= numbers.len() && !numbers.is_empty()).then_some("step")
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
