//! What a constraint's query sees: the data, the shapes graph, and the values bound before it runs.

use crate::validate::graph::{Graph, Id, Triples};
use oxigraph::model::Term;
use spareval::{InternalQuad, QueryableDataset};
use std::convert::Infallible;

/// The value of `$shapesGraph`.
pub(super) const SHAPES_GRAPH: &str = "urn:steprdf:shapes";
/// Has a row for each run of the query. `VALUES` would not do, since it takes no blank nodes.
pub(super) const INPUT_GRAPH: &str = "urn:steprdf:input";

#[derive(Clone, Copy)]
pub(in crate::validate::shacl) struct Dataset<'a> {
    pub(super) data: &'a Graph<'a>,
    shapes: &'a Graph<'a>,
    shapes_name: Id,
    input_name: Id,
}

impl<'a> Dataset<'a> {
    pub fn new(data: &'a Graph<'a>, shapes: &'a Graph<'a>) -> Self {
        Self {
            data,
            shapes,
            shapes_name: data.terms.iri(SHAPES_GRAPH),
            input_name: data.terms.iri(INPUT_GRAPH),
        }
    }

    pub(super) fn with_input<'b>(self, input: &'b dyn Triples) -> WithInput<'b>
    where
        'a: 'b,
    {
        WithInput {
            dataset: self,
            input,
        }
    }
}

pub(super) struct WithInput<'a> {
    dataset: Dataset<'a>,
    input: &'a dyn Triples,
}

impl<'a> QueryableDataset<'a> for WithInput<'a> {
    type InternalTerm = Id;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Id>,
        predicate: Option<&Id>,
        object: Option<&Id>,
        graph_name: Option<Option<&Id>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Id>, Infallible>> + use<'a> {
        let dataset = self.dataset;
        let graph_name = graph_name.map_or(Some(dataset.shapes_name), Option::<&Id>::copied);
        let graph: Option<&dyn Triples> = match graph_name {
            None => Some(dataset.data),
            Some(name) if name == dataset.shapes_name => Some(dataset.shapes),
            Some(name) if name == dataset.input_name => Some(self.input),
            Some(_) => None,
        };
        let mut triples = Vec::new();
        if let Some(graph) = graph {
            let pattern = [subject.copied(), predicate.copied(), object.copied()];
            graph.matching(pattern, &mut |triple| triples.push(triple));
        }
        triples
            .into_iter()
            .map(move |[subject, predicate, object]| {
                Ok(InternalQuad {
                    subject,
                    predicate,
                    object,
                    graph_name,
                })
            })
    }

    fn internalize_term(&self, term: Term) -> Result<Id, Infallible> {
        Ok(self.dataset.data.terms.id(&term))
    }

    fn externalize_term(&self, term: Id) -> Result<Term, Infallible> {
        Ok(self.dataset.data.terms.owned(term))
    }
}
