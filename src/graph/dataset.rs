//! The adapter through which oxigraph's SPARQL evaluator reads interned triples.

use super::{Graph, Id, Terms, Triples};
use oxigraph::model::Term;
use spareval::{InternalQuad, QueryableDataset};
use std::convert::Infallible;

/// A default graph and any named graphs, whose ids are all from the same [`Terms`].
pub(crate) struct Dataset<'a> {
    terms: Terms<'a>,
    default: &'a dyn Triples,
    named: Vec<NamedGraph<'a>>,
}

struct NamedGraph<'a> {
    name: Id,
    triples: &'a dyn Triples,
    /// Whether `GRAPH ?g` finds the graph.
    is_listed: bool,
}

impl Graph {
    /// The graph as the default graph of a query.
    pub fn dataset(&self) -> Dataset<'_> {
        Dataset::new(Terms::over(self.dictionary()), self)
    }
}

impl<'a> Dataset<'a> {
    pub fn new(terms: Terms<'a>, default: &'a dyn Triples) -> Self {
        Self {
            terms,
            default,
            named: Vec::new(),
        }
    }

    pub fn with_graph(self, name: &str, triples: &'a dyn Triples) -> Self {
        self.with(name, triples, true)
    }

    /// Adds a graph that a query finds only by naming it.
    pub fn with_unlisted_graph(self, name: &str, triples: &'a dyn Triples) -> Self {
        self.with(name, triples, false)
    }

    fn with(mut self, name: &str, triples: &'a dyn Triples, is_listed: bool) -> Self {
        self.named.push(NamedGraph {
            name: self.terms.iri(name),
            triples,
            is_listed,
        });
        self
    }
}

impl<'a> QueryableDataset<'a> for Dataset<'a> {
    type InternalTerm = Id;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Id>,
        predicate: Option<&Id>,
        object: Option<&Id>,
        graph_name: Option<Option<&Id>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Id>, Infallible>> + use<'a> {
        let pattern = [subject.copied(), predicate.copied(), object.copied()];
        let is_asked_for = |graph: &&NamedGraph<'_>| match graph_name {
            None => graph.is_listed,
            Some(name) => name == Some(&graph.name),
        };
        let named = self.named.iter().filter(is_asked_for);
        let named: Vec<_> = named.map(|it| (Some(it.name), it.triples)).collect();
        let default = (graph_name == Some(None)).then_some((None, self.default));
        let graphs = default.into_iter().chain(named);
        graphs.flat_map(move |(graph_name, triples)| {
            let facts = triples.iter_matching(pattern);
            facts.map(move |[subject, predicate, object]| {
                Ok(InternalQuad {
                    subject,
                    predicate,
                    object,
                    graph_name,
                })
            })
        })
    }

    fn internalize_term(&self, term: Term) -> Result<Id, Infallible> {
        Ok(self.terms.id(&term))
    }

    fn externalize_term(&self, id: Id) -> Result<Term, Infallible> {
        Ok(self.terms.owned(id))
    }
}
