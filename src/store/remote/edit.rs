//! A transaction on a server: changes are gathered here, and sent as one request.

use super::catalogue::{data, listing};
use super::select::Care;
use super::terms::{graph_iri, normal, normal_triple};
use super::upload::dropping;
use super::{Remote, read};
use crate::store::{Backend, Edit, Quads, evaluation_error, rows};
use crate::{Error, Result};
use oxigraph::model::{
    Dataset, GraphName, GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNode,
    NamedOrBlankNodeRef, Quad, QuadRef, Term, TermRef, Triple,
};
use oxigraph::sparql::{QuerySolution, SparqlEvaluator};
use spareval::{InternalQuad, QueryableDataset};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct PendingEdit<'a> {
    remote: &'a Remote,
    /// They are applied in this order.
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
            .push(quad.into_owned().into())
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

    /// The server cannot see pending changes, so after the first the query runs here.
    fn select(
        &mut self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<Vec<QuerySolution>> {
        if self.dropped.is_empty() && self.removed.is_empty() && self.added.is_empty() {
            return rows(read::query(
                &self.remote.selector,
                &self.remote.visible_graphs(),
                query,
                Care::Counted,
            )?);
        }
        let prepared = crate::store::over_union(evaluator, query);
        rows(
            prepared
                .on_queryable_dataset(&*self)
                .execute()
                .map_err(evaluation_error)?,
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

impl<'a> QueryableDataset<'a> for &'a PendingEdit<'a> {
    type InternalTerm = Term;
    type Error = Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Term>,
        predicate: Option<&Term>,
        object: Option<&Term>,
        graph: Option<Option<&Term>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Term>>> + use<'a> {
        // The outer `None` is a term that cannot stand in the place.
        fn iri(term: Option<&Term>) -> Option<Option<NamedNodeRef<'_>>> {
            match term {
                Some(Term::NamedNode(iri)) => Some(Some(iri.as_ref())),
                Some(_) => None,
                None => Some(None),
            }
        }
        let edit: &'a PendingEdit<'a> = self;
        let look_up = || {
            let graph = match graph {
                Some(named) => Some(iri(named)?.map_or(GraphNameRef::DefaultGraph, Into::into)),
                None => None,
            };
            Some(edit.quads(
                iri(subject)?.map(Into::into),
                iri(predicate)?,
                object.map(Term::as_ref),
                graph,
            ))
        };
        let internal = |quad: Quad| InternalQuad {
            subject: quad.subject.into(),
            predicate: quad.predicate.into(),
            object: quad.object,
            graph_name: (!quad.graph_name.is_default_graph())
                .then(|| graph_iri(quad.graph_name.as_ref()).into()),
        };
        look_up()
            .into_iter()
            .flatten()
            .map(move |quad| quad.map(internal))
    }

    fn internalize_term(&self, term: Term) -> Result<Term> {
        Ok(normal(term.as_ref()))
    }

    fn externalize_term(&self, term: Term) -> Result<Term> {
        Ok(term)
    }
}
