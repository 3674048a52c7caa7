//! The text of update operations.

use super::terms::write_line;
use oxigraph::model::{NamedNode, NamedNodeRef, Triple};

/// Virtuoso takes only so many triples in one operation.
pub(super) const TRIPLES_PER_OPERATION: usize = 500;

/// Virtuoso 7.2.16 deletes fewer than 10,000 triples in one operation, as it comes.
pub(super) const TRIPLES_PER_DELETION: u64 = 9000;

pub(super) fn lines(triples: &[Triple]) -> String {
    let mut lines = String::new();
    for triple in triples {
        write_line(triple, &mut lines);
    }
    lines
}

/// `verb` is `INSERT` or `DELETE`.
pub(super) fn data(verb: &str, graph: NamedNodeRef<'_>, triples: &[Triple]) -> Vec<String> {
    triples
        .chunks(TRIPLES_PER_OPERATION)
        .map(|triples| format!("{verb} DATA {{ GRAPH {graph} {{\n{}}} }}", lines(triples)))
        .collect()
}

/// Deletes the triples of a graph, or `most` of them, where the pattern `guard` matches.
pub(super) fn deleting(graph: &NamedNode, guard: &str, most: Option<u64>) -> String {
    let all = format!("GRAPH {graph} {{ ?s ?p ?o }}");
    let some = most.map(|most| format!("{{ SELECT ?s ?p ?o {{ {all} }} LIMIT {most} }}"));
    let chosen = some.as_ref().unwrap_or(&all);
    format!("DELETE {{ {all} }} WHERE {{ {guard} {chosen} }}")
}

pub(super) fn dropping<'a>(graphs: impl IntoIterator<Item = &'a NamedNode>) -> Vec<String> {
    graphs
        .into_iter()
        .map(|graph| format!("DROP SILENT GRAPH {graph}"))
        .collect()
}

/// An IRI that nobody has used before.
pub(super) fn unique(prefix: &str) -> NamedNode {
    let random = oxigraph::model::BlankNode::default();
    NamedNode::new_unchecked(format!("{prefix}{}", random.as_str()))
}
