//! What keeps triples from being an instance, for a validator to report.

use super::graph::{Graph, Node};
use crate::mapping::Namespace;
use crate::part21::{Instance, Record};
use oxigraph::model::NamedNode;

pub(crate) enum MappingError {
    /// The node makes no instance. A record of [`MappingError::KEYWORD`] holds its number.
    Node { id: u64, cause: String },
    /// A property in the schema's namespace that is no attribute of the instance.
    Property { id: u64, property: NamedNode },
}

impl MappingError {
    /// A user-defined keyword, which no schema knows and none forbids.
    pub const KEYWORD: &str = "!MISFIT";

    pub(super) fn placeholder(id: u64) -> Instance {
        Instance::simple(id, Record::new(Self::KEYWORD, Vec::new()))
    }
}

/// Call it once the instances are read. `number` knows those that could be.
pub(super) fn stray_properties(
    graph: &Graph,
    namespace: &Namespace,
    number: impl Fn(Node) -> Option<u64>,
) -> Vec<MappingError> {
    let left = graph.edges.iter().filter(|edge| !edge.carried.get());
    let own = left.filter(|edge| graph.name(edge.predicate).starts_with(namespace.as_str()));
    let mut strays: Vec<_> = own
        .filter_map(|edge| Some((number(edge.subject)?, graph.name(edge.predicate))))
        .collect();
    strays.dedup();
    let misfit = |(id, name)| MappingError::Property {
        id,
        property: NamedNode::new_unchecked(name),
    };
    strays.into_iter().map(misfit).collect()
}
