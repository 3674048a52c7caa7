//! What keeps triples from being an instance, for a validator to report.

use super::source::SourceGraph;
use crate::graph::Id;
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

/// The schema's properties that no instance had a slot for. Call it after the instances are
/// read; `number` gives the number of each that was read without an error.
pub(super) fn stray_properties(
    graph: &SourceGraph,
    namespace: &Namespace,
    number: impl Fn(Id) -> Option<u64>,
) -> Vec<MappingError> {
    let left = graph.not_carried();
    let own = left.filter(|fact| graph.iri(fact[1]).starts_with(namespace.as_str()));
    let mut strays: Vec<_> = own
        .filter_map(|fact| Some((number(fact[0])?, graph.iri(fact[1]))))
        .collect();
    strays.dedup();
    let error = |(id, name)| MappingError::Property {
        id,
        property: NamedNode::new_unchecked(name),
    };
    strays.into_iter().map(error).collect()
}
