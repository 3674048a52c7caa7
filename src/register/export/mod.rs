//! From the risk model to a register.

mod entries;
mod losses;
mod matrix;
pub(super) mod notes;
mod readings;
mod workbook;

use super::entry::Risk;
use super::layout::Layout;
use super::{Format, SheetNotes, spelling};
use crate::graph::Graph;
use crate::part21::Document;
use crate::risk::{RiskModel, Scales};
use crate::{Result, Warnings};
use readings::Readings;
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
    match format {
        Format::Csv => write_delimited(&register, b',', &mut out)?,
        Format::Tsv => write_delimited(&register, b'\t', &mut out)?,
        Format::Workbook => out.write_all(&workbook::write(&register)?)?,
    }
    Ok(out.flush()?)
}

struct Register {
    model: RiskModel,
    scales: Scales,
    layout: Layout,
    rows: Vec<Vec<String>>,
    readings: Readings,
    notes: SheetNotes,
}

impl Register {
    fn of(document: &Document, graph: &Graph, warnings: &mut Warnings) -> Result<Self> {
        let model = RiskModel::of(graph);
        if let Some((_, error)) = model.unreadable_scales.first() {
            return Err(error.clone());
        }
        let mut risks = entries::entries(&model);
        super::lasting::restore_order(graph, &mut risks);
        let scales = model.scales[model.risks.first().map_or(0, |it| it.scales)].clone();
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
        if risks.is_empty() {
            warnings.add("empty registers", || {
                "the model has no risks, so the register is empty".to_owned()
            });
        } else if let Some(left_out) = losses::left_out(document, &risks, &scales) {
            warnings.add("what a register cannot hold", || {
                format!("a register has no place for {left_out}")
            });
        }
        Ok(Self {
            model,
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
