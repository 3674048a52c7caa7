//! Rows as aligned columns, for a person to read.

use crate::Result;
use crate::store::evaluation_error;
use crate::text::printable;
use oxigraph::model::Term;
use oxigraph::sparql::{QuerySolution, QuerySolutionIter};
use std::io::Write;
use unicode_width::UnicodeWidthStr;

/// The rows that decide the columns' widths. Later ones are written as they come.
const MEASURED_ROWS: usize = 1000;
/// A longer cell pushes its neighbours aside, and does not widen every other row.
const MAX_WIDTH: usize = 80;

pub(super) fn write(
    solutions: QuerySolutionIter<'_>,
    prefixes: &[(String, String)],
    out: &mut impl Write,
) -> Result<()> {
    let head: Vec<String> = solutions
        .variables()
        .iter()
        .map(|name| name.as_str().into())
        .collect();
    let cells = |row: QuerySolution| -> Vec<String> {
        let cell = |term: &Option<Term>| term.as_ref().map(|term| shown(term, prefixes));
        row.values()
            .iter()
            .map(|term| cell(term).unwrap_or_default())
            .collect()
    };
    let mut rows = solutions.map(|row| row.map(cells).map_err(evaluation_error));
    let measured = rows
        .by_ref()
        .take(MEASURED_ROWS)
        .collect::<Result<Vec<_>>>()?;
    let mut widths: Vec<usize> = head.iter().map(|name| name.width()).collect();
    for row in &measured {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().min(MAX_WIDTH).max(*width);
        }
    }
    let rule = widths.iter().map(|width| "-".repeat(*width)).collect();
    for row in [head, rule].into_iter().chain(measured).map(Ok).chain(rows) {
        let padded = |(cell, width): (String, &usize)| {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            cell + &padding
        };
        let line: Vec<String> = row?.into_iter().zip(&widths).map(padded).collect();
        writeln!(out, "{}", line.join("  ").trim_end())?;
    }
    Ok(())
}

fn shown(term: &Term, prefixes: &[(String, String)]) -> String {
    match term {
        Term::Literal(literal) => printable(literal.value()),
        Term::NamedNode(iri) => printable(&super::prefixes::shorten(iri.as_str(), prefixes)),
        Term::BlankNode(node) => node.to_string(),
    }
}
