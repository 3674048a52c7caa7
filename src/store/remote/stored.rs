//! The stored quads that a transaction reads.
//!
//! Deriving again after an update looks up thousands of single nodes. Once those requests have cost
//! as much as the whole graph would, it is fetched and answers the rest.

use super::Remote;
use super::terms::normal;
use crate::Result;
use crate::store::{Backend, Quads};
use oxigraph::model::{
    Dataset, GraphName, GraphNameRef, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, QuadRef,
    TermRef,
};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// About as many triples arrive in the time of one request.
const TRIPLES_PER_REQUEST: u64 = 200;
/// Before this many requests, a graph is not even counted.
const FEW_REQUESTS: u64 = 8;

pub(super) struct Stored<'a> {
    remote: &'a Remote,
    /// `None` stands for all graphs.
    scopes: RefCell<FxHashMap<Option<GraphName>, Scope>>,
}

#[derive(Default)]
struct Scope {
    requests: u64,
    size: Option<u64>,
    whole: Option<Dataset>,
}

impl<'a> Stored<'a> {
    pub fn new(remote: &'a Remote) -> Self {
        Self {
            remote,
            scopes: RefCell::default(),
        }
    }

    pub fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'static> {
        let mut scopes = self.scopes.borrow_mut();
        let scope = scopes
            .entry(graph.map(GraphNameRef::into_owned))
            .or_default();
        if let Err(error) = self.fetch_if_cheaper(scope, graph) {
            return Box::new(std::iter::once(Err(error)));
        }
        match &scope.whole {
            Some(whole) => matching(whole, subject, predicate, object, None),
            None => self.remote.quads(subject, predicate, object, graph),
        }
    }

    fn fetch_if_cheaper(&self, scope: &mut Scope, graph: Option<GraphNameRef<'_>>) -> Result<()> {
        scope.requests += 1;
        if scope.whole.is_some() || scope.requests < FEW_REQUESTS {
            return Ok(());
        }
        let size = match scope.size {
            Some(size) => size,
            None => *scope.size.insert(self.remote.count_in(graph)?),
        };
        if size <= scope.requests * TRIPLES_PER_REQUEST {
            let quads = self.remote.quads(None, None, None, graph);
            scope.whole = Some(quads.collect::<Result<_>>()?);
        }
        Ok(())
    }
}

/// Looks up quads that are spelled as on the server.
pub(super) fn matching(
    quads: &Dataset,
    subject: Option<NamedOrBlankNodeRef<'_>>,
    predicate: Option<NamedNodeRef<'_>>,
    object: Option<TermRef<'_>>,
    graph: Option<GraphNameRef<'_>>,
) -> Quads<'static> {
    let subject = subject.and_then(|node| NamedOrBlankNode::try_from(normal(node.into())).ok());
    let object = object.map(normal);
    let found = quads.quads_for_pattern(
        subject.as_ref().map(Into::into),
        predicate,
        object.as_ref().map(Into::into),
        graph,
    );
    let found: Vec<_> = found.map(QuadRef::into_owned).collect();
    Box::new(found.into_iter().map(Ok))
}
