//! A stored model and its derived graph, read in place.

use super::{Id, MemoryGraph, Packed, Pattern, Terms, Triples};
use crate::mapping::{ModelIri, SinkFn, TripleSink};
use crate::store::Store;
use crate::{Error, Result};
use oxigraph::model::{NamedNode, TripleRef};
use std::cell::OnceCell;

pub(crate) struct StoredGraph<'a> {
    terms: &'a Terms,
    place: Place<'a>,
    /// The first look-up that failed. It voids whatever was concluded.
    failure: OnceCell<Error>,
}

/// The model's own graph, then the derived one. They have no triple in common.
enum Place<'a> {
    Embedded(&'a Store, [NamedNode; 2]),
    /// A remote model is fetched once, since each look-up would be a request.
    Fetched(Box<[MemoryGraph; 2]>),
}

impl<'a> StoredGraph<'a> {
    pub fn new(store: &'a Store, model: &ModelIri, terms: &'a Terms) -> Result<Self> {
        let graphs = [model.graph().into_owned(), model.derived_graph()];
        let fetch = |graph: &NamedNode| -> Result<MemoryGraph> {
            let mut rows = Vec::new();
            store.scan(
                graph.into(),
                &mut SinkFn(|triple: TripleRef<'_>| {
                    rows.push(terms.triple(triple));
                    Ok(())
                }),
            )?;
            Ok(MemoryGraph::new(rows))
        };
        let place = if store.is_remote() {
            Place::Fetched(Box::new([fetch(&graphs[0])?, fetch(&graphs[1])?]))
        } else {
            Place::Embedded(store, graphs)
        };
        Ok(Self {
            terms,
            place,
            failure: OnceCell::new(),
        })
    }

    /// Gives the model's own triples.
    pub fn feed(&self, sink: &mut dyn TripleSink) -> Result<()> {
        match &self.place {
            Place::Embedded(store, [own, _]) => store.scan(own.into(), sink),
            Place::Fetched(graphs) => graphs[0]
                .rows()
                .iter()
                .try_for_each(|row| self.terms.give(*row, sink)),
        }
    }

    pub fn finish(self) -> Result<()> {
        self.failure.into_inner().map_or(Ok(()), Err)
    }
}

impl Triples for StoredGraph<'_> {
    fn matching(&self, pattern: Pattern, found: &mut dyn FnMut([Id; 3])) {
        match &self.place {
            Place::Fetched(graphs) => graphs
                .iter()
                .for_each(|graph| graph.matching(pattern, found)),
            Place::Embedded(store, graphs) => {
                let look = |graph| look_up(store, graph, self.terms, pattern, found);
                if let Err(error) = graphs.iter().try_for_each(look) {
                    self.failure.get_or_init(|| error);
                }
            }
        }
    }
}

fn look_up(
    store: &Store,
    graph: &NamedNode,
    terms: &Terms,
    pattern: Pattern,
    found: &mut dyn FnMut([Id; 3]),
) -> Result<()> {
    let [subject, predicate, object] = pattern.map(|id| id.map(|id| terms.get(id)));
    let (subject, predicate) = (
        subject.as_ref().map(Packed::node),
        predicate.as_ref().map(Packed::iri),
    );
    // A literal is no subject, and only an IRI is a predicate.
    if subject == Some(None) || predicate == Some(None) {
        return Ok(());
    }
    let object = object.as_ref().map(Packed::term);
    for quad in store.quads(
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
