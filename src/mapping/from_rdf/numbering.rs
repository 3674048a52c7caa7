//! Instance numbers: those that the IRIs carry, and new ones for the rest.

use super::graph::{Graph, Node, Object};
use crate::mapping::ModelIri;
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};

/// How far around a blank node its fingerprint looks.
const ROUNDS: usize = 6;

/// The number of each node that is, or refers to, an instance. `None` if the numbers run out.
///
/// New instances follow the highest number in use, in an order that depends neither on the order
/// of the triples nor on the labels of blank nodes.
pub(super) fn number(
    graph: &Graph,
    model: &ModelIri,
    instances: &[Node],
) -> Option<Vec<Option<u64>>> {
    let nodes = 0..graph.node_count() as Node;
    let mut numbers: Vec<_> = nodes
        .map(|node| model.instance_id(graph.name(node)))
        .collect();
    let mut new: Vec<Node> = instances
        .iter()
        .copied()
        .filter(|node| numbers[*node as usize].is_none())
        .collect();
    new.sort_by_key(|node| (graph.is_blank(*node), graph.name(*node)));
    let named = new.partition_point(|node| !graph.is_blank(*node));
    if named < new.len() {
        let prints = fingerprints(graph);
        new[named..].sort_by_key(|node| prints[*node as usize]);
    }
    let mut last = numbers.iter().flatten().copied().max().unwrap_or(0);
    for node in new {
        last = last.checked_add(1)?;
        numbers[node as usize] = Some(last);
    }
    Some(numbers)
}

fn hash(what: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    what.hash(&mut hasher);
    hasher.finish()
}

fn fingerprints(graph: &Graph) -> Vec<u64> {
    let start = |node| {
        if graph.is_blank(node) {
            0
        } else {
            hash(graph.name(node))
        }
    };
    let mut prints: Vec<u64> = (0..graph.node_count() as Node).map(start).collect();
    for _ in 0..ROUNDS {
        let before = prints.clone();
        for edge in &graph.edges {
            let (subject, predicate) = (
                before[edge.subject as usize],
                before[edge.predicate as usize],
            );
            let mut add = |node: Node, print: u64| {
                if graph.is_blank(node) {
                    prints[node as usize] = prints[node as usize].wrapping_add(print);
                }
            };
            match &edge.object {
                Object::Node(object) => {
                    add(edge.subject, hash((1, predicate, before[*object as usize])));
                    add(*object, hash((2, predicate, subject)));
                }
                Object::Literal(value) => add(edge.subject, hash((predicate, value.to_string()))),
                Object::Malformed(_) => {}
            }
        }
    }
    prints
}
