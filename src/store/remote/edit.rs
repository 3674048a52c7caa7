//! A transaction on a server: changes are gathered here, and sent as one request.

use super::catalogue::{data, listing};
use super::select::RowCheck;
use super::terms::{graph_iri, normal, normal_triple};
use super::upload::dropping;
use super::{Remote, local, query};
use crate::Result;
use crate::store::{Backend, Edit, Quads, rows};
use oxigraph::model::{
    Dataset, GraphName, GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNode,
    NamedOrBlankNodeRef, Quad, QuadRef, TermRef, Triple,
};
use oxigraph::sparql::{QuerySolution, SparqlEvaluator};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct PendingEdit<'a> {
    remote: &'a Remote,
    /// The pending changes, which are applied in the order of these fields.
    dropped: BTreeSet<NamedNode>,
    removed: Dataset,
    added: Dataset,
    created: BTreeSet<NamedNode>,
}

impl<'a> PendingEdit<'a> {
    pub fn new(remote: &'a Remote) -> Self {
        Self {
            remote,
            dropped: BTreeSet::new(),
            removed: Dataset::new(),
            added: Dataset::new(),
            created: BTreeSet::new(),
        }
    }

    pub fn commit(self) -> Result<()> {
        self.added
            .iter()
            .try_for_each(|quad| self.remote.ensure_storable(&quad.into_owned().into()))?;
        let operations = [
            dropping(&self.dropped),
            listing("DELETE", &self.dropped),
            operations("DELETE", &self.removed),
            operations("INSERT", &self.added),
            listing("INSERT", &self.created),
        ];
        self.remote.writable()?.update(&operations.concat())?;
        self.remote.note(&self.dropped, &self.created);
        Ok(())
    }
}

fn operations(verb: &str, quads: &Dataset) -> Vec<String> {
    let mut graphs = BTreeMap::<NamedNode, Vec<Triple>>::new();
    quads.iter().for_each(|quad| {
        graphs
            .entry(graph_iri(quad.graph_name))
            .or_default()
            .push(quad.into_owned().into());
    });
    graphs
        .iter()
        .flat_map(|(graph, triples)| data(verb, graph.as_ref(), triples))
        .collect()
}

fn normal_quad(quad: QuadRef<'_>) -> Quad {
    normal_triple(quad.into()).in_graph(quad.graph_name)
}

impl Edit for PendingEdit<'_> {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'_> {
        let is_untouched = |quad: &Quad| {
            !self.dropped.contains(&graph_iri(quad.graph_name.as_ref()))
                && !self.removed.contains(quad)
                && !self.added.contains(quad)
        };
        let stored = self
            .remote
            .quads(subject, predicate, object, graph)
            .filter(move |quad| quad.as_ref().map_or(true, is_untouched));
        let subject = subject.and_then(|node| NamedOrBlankNode::try_from(normal(node.into())).ok());
        let object = object.map(normal);
        let added = self.added.quads_for_pattern(
            subject.as_ref().map(Into::into),
            predicate,
            object.as_ref().map(Into::into),
            graph,
        );
        Box::new(stored.chain(added.map(|quad| Ok(quad.into_owned())).collect::<Vec<_>>()))
    }

    /// Runs a WHERE clause. The server cannot see pending changes, so once there are any it is
    /// evaluated locally.
    fn select(
        &mut self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<Vec<QuerySolution>> {
        if self.dropped.is_empty() && self.removed.is_empty() && self.added.is_empty() {
            return rows(query::run(
                &self.remote.selector,
                &self.remote.visible_graphs(),
                evaluator,
                query,
                RowCheck::Counted,
            )?);
        }
        local::select(
            &|s, p, o| self.quads(s.map(Into::into), p, o, None),
            evaluator,
            query,
        )
    }

    fn graphs(&self) -> Result<Vec<NamedNode>> {
        let kept = self
            .remote
            .graphs()?
            .into_iter()
            .filter(|graph| !self.dropped.contains(graph));
        Ok(kept
            .chain(self.created.iter().cloned())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect())
    }

    fn insert(&mut self, quad: QuadRef<'_>) {
        let quad = normal_quad(quad);
        if let GraphName::NamedNode(graph) = &quad.graph_name {
            self.create_graph(graph.as_ref());
        }
        self.removed.remove(&quad);
        self.added.insert(&quad);
    }

    fn remove(&mut self, quad: QuadRef<'_>) {
        let quad = normal_quad(quad);
        self.added.remove(&quad);
        self.removed.insert(&quad);
    }

    fn create_graph(&mut self, graph: NamedNodeRef<'_>) {
        self.created.insert(graph.into_owned());
    }

    fn drop_graph(&mut self, graph: &GraphName) -> Result<()> {
        self.added = self
            .added
            .iter()
            .filter(|quad| quad.graph_name != graph.as_ref())
            .collect();
        self.created.remove(&graph_iri(graph.as_ref()));
        self.dropped.insert(graph_iri(graph.as_ref()));
        Ok(())
    }
}
