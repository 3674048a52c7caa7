//! Instance numbers: those that the IRIs carry, and new ones for the rest.

use super::source::SourceGraph;
use crate::graph::Id;
use crate::mapping::ModelIri;
use oxigraph::model::TermRef;
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};

/// How far around a blank node its fingerprint looks.
const ROUNDS: usize = 6;

/// The number of each node that is, or refers to, an instance. `None` if the numbers run out.
///
/// New instances follow the highest number in use, in an order that depends neither on the order
/// of the triples nor on the labels of blank nodes.
pub(super) fn number(
    graph: &SourceGraph,
    model: &ModelIri,
    instances: &[Id],
) -> Option<Vec<Option<u64>>> {
    let nodes = graph.ids();
    let mut numbers: Vec<_> = nodes
        .map(|node| model.instance_id(graph.iri(node)))
        .collect();
    let mut new: Vec<Id> = instances
        .iter()
        .copied()
        .filter(|node| numbers[node.index()].is_none())
        .collect();
    new.sort_by_key(|node| match graph.term(*node) {
        TermRef::BlankNode(node) => (true, node.as_str()),
        _ => (false, graph.iri(*node)),
    });
    let named = new.partition_point(|node| !graph.term(*node).is_blank_node());
    if named < new.len() {
        let prints = fingerprints(graph);
        new[named..].sort_by_key(|node| prints[node.index()]);
    }
    let mut last = numbers.iter().flatten().copied().max().unwrap_or(0);
    for node in new {
        last = last.checked_add(1)?;
        numbers[node.index()] = Some(last);
    }
    Some(numbers)
}

fn hash(what: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    what.hash(&mut hasher);
    hasher.finish()
}

/// A hash for each term. A blank node's is made from its neighbours, and not from its label.
fn fingerprints(graph: &SourceGraph) -> Vec<u64> {
    let start = |id| match graph.term(id) {
        TermRef::NamedNode(iri) => hash(iri.as_str()),
        _ => 0,
    };
    let mut prints: Vec<u64> = graph.ids().map(start).collect();
    for _ in 0..ROUNDS {
        let before = prints.clone();
        let mut add = |node: Id, print: u64| {
            if graph.term(node).is_blank_node() {
                prints[node.index()] = prints[node.index()].wrapping_add(print);
            }
        };
        for &[subject, predicate, object] in graph.facts() {
            let predicate = before[predicate.index()];
            if !graph.term(object).is_literal() {
                add(subject, hash((1, predicate, before[object.index()])));
                add(object, hash((2, predicate, before[subject.index()])));
            } else if graph.term(subject).is_blank_node()
                && let Some(value) = graph.value(object)
            {
                add(subject, hash((predicate, value.to_string())));
            }
        }
    }
    prints
}
