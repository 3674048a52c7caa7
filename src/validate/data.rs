//! The triples under validation, which several threads may read at once.

use crate::graph::{EntailedGraph, Fact, Graph, Hierarchy, PackedTerm, Pattern, Terms, Triples};
use crate::mapping::ModelIri;
use crate::store::Store;
use crate::{Error, Result};
use oxigraph::model::NamedNode;
use std::cell::OnceCell;

pub(super) enum Data<'a> {
    Memory(Box<Graph>),
    /// A model and its derived graph in an embedded store.
    Stored(&'a Store, &'a ModelIri),
}

impl From<Graph> for Data<'_> {
    fn from(graph: Graph) -> Self {
        Self::Memory(graph.into())
    }
}

impl Data<'_> {
    /// Gives `work` the triples, with what the hierarchies entail.
    pub fn read<T>(
        &self,
        hierarchies: &[&Hierarchy],
        work: impl FnOnce(&EntailedGraph<'_>) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::Memory(graph) => {
                let terms = Terms::over(graph.dictionary());
                work(&EntailedGraph::new(&terms, &**graph, hierarchies))
            }
            Self::Stored(store, model) => {
                let terms = Terms::default();
                let triples = StoredTriples {
                    store,
                    graphs: [model.graph().into_owned(), model.derived_graph()],
                    terms: &terms,
                    failure: OnceCell::new(),
                };
                let done = work(&EntailedGraph::new(&terms, &triples, hierarchies));
                triples.failure.into_inner().map_or(done, Err)
            }
        }
    }
}

/// A stored model, read in place. Its terms are numbered as they are met.
struct StoredTriples<'a> {
    store: &'a Store,
    /// The model's own graph and the derived one, which have no triple in common.
    graphs: [NamedNode; 2],
    terms: &'a Terms<'a>,
    /// The error of the first look-up that failed. It voids whatever was concluded.
    failure: OnceCell<Error>,
}

impl Triples for StoredTriples<'_> {
    fn matching(&self, pattern: Pattern, found: &mut dyn FnMut(Fact)) {
        let look_up = |graph| self.look_up(graph, pattern, found);
        if let Err(error) = self.graphs.iter().try_for_each(look_up) {
            self.failure.get_or_init(|| error);
        }
    }
}

impl StoredTriples<'_> {
    fn look_up(
        &self,
        graph: &NamedNode,
        pattern: Pattern,
        found: &mut dyn FnMut(Fact),
    ) -> Result<()> {
        let terms = self.terms;
        let [subject, predicate, object] = pattern.map(|id| id.map(|id| terms.get(id)));
        let (subject, predicate) = (
            subject.as_ref().map(PackedTerm::node),
            predicate.as_ref().map(PackedTerm::iri),
        );
        // A literal is no subject, and only an IRI is a predicate.
        if subject == Some(None) || predicate == Some(None) {
            return Ok(());
        }
        let object = object.as_ref().map(PackedTerm::term);
        for quad in self.store.quads(
            subject.flatten(),
            predicate.flatten(),
            object,
            Some(graph.into()),
        ) {
            let quad = quad?;
            found([
                pattern[0].unwrap_or_else(|| terms.id(&quad.subject)),
                pattern[1].unwrap_or_else(|| terms.id(&quad.predicate)),
                pattern[2].unwrap_or_else(|| terms.id(&quad.object)),
            ]);
        }
        Ok(())
    }
}
