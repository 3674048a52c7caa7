//! The rows of an answer as a table, for a person to read.

use crate::Result;
use crate::store::evaluation_error;
use crate::text::ColumnWidths;
use oxigraph::model::Term;
use oxigraph::sparql::{QuerySolution, QuerySolutionIter};
use std::io::Write;

/// The rows that decide the columns' widths. Later ones are written as they come.
const MEASURED_ROWS: usize = 1000;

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
    let measured = std::iter::once(Ok(head))
        .chain(rows.by_ref().take(MEASURED_ROWS))
        .collect::<Result<Vec<_>>>()?;
    let widths = ColumnWidths::of(&measured);
    writeln!(out, "{}\n{}", widths.line(&measured[0]), widths.rule())?;
    for row in measured.into_iter().skip(1).map(Ok).chain(rows) {
        writeln!(out, "{}", widths.line(&row?))?;
    }
    Ok(())
}

fn shown(term: &Term, prefixes: &[(String, String)]) -> String {
    match term {
        Term::Literal(literal) => literal.value().to_owned(),
        Term::NamedNode(iri) => super::prefixes::shorten(iri.as_str(), prefixes),
        Term::BlankNode(node) => node.to_string(),
    }
}
