//! A transaction on a server: changes are gathered here, and sent as one request.

use super::catalogue::listing;
use super::operations::{data, dropping};
use super::read::graph_name;
use super::select::RowCheck;
use super::stored::{Stored, matching};
use super::terms::{graph_iri, normal_triple};
use super::upload::Listing;
use super::{Remote, local, query};
use crate::Result;
use crate::store::{Backend, Edit, Quads, rows};
use oxigraph::model::{
    Dataset, GraphName, GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Quad, QuadRef,
    TermRef, Triple,
};
use oxigraph::sparql::{QuerySolution, SparqlEvaluator};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct PendingEdit<'a> {
    remote: &'a Remote,
    stored: Stored<'a>,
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
            stored: Stored::new(remote),
            dropped: BTreeSet::new(),
            removed: Dataset::new(),
            added: Dataset::new(),
            created: BTreeSet::new(),
        }
    }

    pub fn commit(self) -> Result<()> {
        let remote = self.remote;
        remote.writable()?;
        let mut graphs = self.dropped.clone();
        let changed = self.removed.iter().chain(&self.added);
        graphs.extend(changed.map(|quad| graph_iri(quad.graph_name)));
        graphs.extend(self.created.iter().cloned());
        if graphs.is_empty() {
            return Ok(());
        }
        let graphs: Vec<_> = graphs.into_iter().collect();
        remote.try_values(&self.added)?;
        remote.settle(&graphs, &BTreeSet::new())?;
        if remote.would_confuse_values(&self.dropped, &self.removed, &self.added)? {
            return self.rewrite(&graphs);
        }
        let operations = [
            dropping(&self.dropped),
            listing("DELETE", &self.dropped),
            operations("DELETE", &self.removed),
            operations("INSERT", &self.added),
            listing("INSERT", &self.created),
        ];
        remote.write_once(operations.concat())?;
        remote.ensure_values_changed(&self.removed, &self.added)
    }

    /// Makes the changes by replacing the graphs whole, which is slow, but is verified.
    fn rewrite(&self, graphs: &[NamedNode]) -> Result<()> {
        let listing = Listing {
            added: self.created.iter().cloned().collect(),
            removed: self.dropped.difference(&self.created).cloned().collect(),
        };
        self.remote.upload(graphs, &listing, &mut |graph, sink| {
            self.scan(graph_name(graph.into_owned()).as_ref(), sink)
        })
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
        let stored = (self.stored.quads(subject, predicate, object, graph))
            .filter(move |quad| quad.as_ref().map_or(true, is_untouched));
        Box::new(stored.chain(matching(&self.added, subject, predicate, object, graph)))
    }

    /// Runs a WHERE clause. The server cannot see pending changes, so once there are any it is
    /// evaluated locally.
    fn select(
        &mut self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<Vec<QuerySolution>> {
        if self.dropped.is_empty() && self.removed.is_empty() && self.added.is_empty() {
            return rows(self.remote.read(|view| {
                query::run(view, evaluator.clone(), query.clone(), RowCheck::Counted)
            })?);
        }
        local::select(
            &|s, p, o| self.quads(s.map(Into::into), p, o, None),
            &self.graphs()?,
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
