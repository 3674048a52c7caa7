//! What a constraint's query sees: the data, the shapes graph, and the values bound before it runs.

use crate::graph::{Dataset, EntailedGraph, Triples};

/// The value of `$shapesGraph`.
pub(super) const SHAPES_GRAPH: &str = "urn:steprdf:shapes";
/// The graph with a row for each run of the query. `VALUES` would not do: it takes no blank nodes.
pub(super) const INPUT_GRAPH: &str = "urn:steprdf:input";

#[derive(Clone, Copy)]
pub(in crate::validate::shacl) struct QueryGraphs<'a> {
    pub data: &'a EntailedGraph<'a>,
    pub shapes: &'a EntailedGraph<'a>,
}

impl<'a> QueryGraphs<'a> {
    pub(super) fn with_input(self, input: &'a dyn Triples) -> Dataset<'a> {
        Dataset::new(self.data.terms.clone(), self.data)
            .with_graph(SHAPES_GRAPH, self.shapes)
            .with_unlisted_graph(INPUT_GRAPH, input)
    }
}
