//! From the risk model to a register.

pub(super) mod entries;
mod losses;
mod matrix;
pub(super) mod notes;
pub(super) mod readings;
mod workbook;

use super::entry::Risk;
use super::layout::Layout;
use super::spelling::Spelling;
use super::{Format, SheetNotes, spelling};
use crate::graph::Graph;
use crate::part21::Document;
use crate::risk::conventions::SCALES;
use crate::risk::{RiskModel, Scales};
use crate::{Result, Warnings};
use readings::Readings;
use rustc_hash::FxHashMap;
use std::collections::HashSet;
use std::io::Write;

/// Writes the risks of a MIM model, and warns of what a register cannot hold. `graph` has the
/// document's triples with their shortcuts.
pub(crate) fn write(
    document: &Document,
    graph: &Graph,
    format: Format,
    mut out: impl Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let register = Register::of(document, graph, warnings)?;
    if register.risks.is_empty() {
        warnings.add("empty registers", || {
            "the model has no risks, so the register is empty".to_owned()
        });
    }
    match format {
        Format::Csv => write_delimited(&register, b',', &mut out)?,
        Format::Tsv => write_delimited(&register, b'\t', &mut out)?,
        Format::Workbook => out.write_all(&workbook::write(&register)?)?,
    }
    Ok(out.flush()?)
}

pub(super) struct Register {
    model: RiskModel,
    pub risks: Vec<Risk>,
    /// How the rows were written, by the id of their risk.
    pub spellings: FxHashMap<String, Spelling>,
    pub scales: Scales,
    pub layout: Layout,
    pub rows: Vec<Vec<String>>,
    pub readings: Readings,
    pub notes: SheetNotes,
}

impl Register {
    pub fn of(document: &Document, graph: &Graph, warnings: &mut Warnings) -> Result<Self> {
        let model = RiskModel::of(graph);
        if let Some((_, error)) = model.unreadable_scales.first() {
            return Err(error.clone());
        }
        let risks = entries::in_order(&model, graph);
        let scales = match (model.risks.first(), notes::text_of(graph, SCALES)) {
            (Some(risk), _) => model.scales[risk.scales].clone(),
            // The risk model has only the scales that some risk is rated on.
            (None, Some(kept)) => Scales::from_toml(kept)?,
            (None, None) => Scales::default(),
        };
        let spellings = notes::spellings(graph);
        let mut layout = notes::layout(graph);
        let notes = notes::reading(graph);
        layout.quantities = notes.quantities.clone();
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
        let left_out = (!risks.is_empty()).then(|| losses::left_out(document, &risks, &scales));
        if let Some(left_out) = left_out.flatten() {
            warnings.add("what a register cannot hold", || {
                format!("a register has no place for {left_out}")
            });
        }
        Ok(Self {
            model,
            risks,
            spellings,
            scales,
            layout,
            rows,
            readings,
            notes,
        })
    }
}

fn write_delimited(register: &Register, separator: u8, out: impl Write) -> Result<()> {
    let headers: Vec<String> = register
        .layout
        .columns
        .iter()
        .map(|column| column.header.clone())
        .collect();
    let rows = std::iter::once(&headers).chain(&register.rows);
    crate::sheet::write_delimited(rows.map(Vec::as_slice), separator, out)
}
