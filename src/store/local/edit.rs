//! A transaction of oxigraph that also edits packed graphs.

use super::catalogue::{Catalogue, PackedGraph, REMOVED};
use super::loose::{Oxigraph, is_reserved};
use super::snapshot::Undo;
use super::view::View;
use crate::mapping::TripleSink;
use crate::store::{Edit, Quads, canonical, embedded, rows};
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{
    GraphName, GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad,
    QuadRef, TermRef,
};
use oxigraph::sparql::{QuerySolution, SparqlEvaluator};
use oxigraph::store::{Store, Transaction};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// How many quads a transaction has written to each graph that it touched.
pub(super) type Written = FxHashMap<GraphName, u64>;

pub(super) struct LocalEdit<'a> {
    pub transaction: Transaction<'a>,
    pub catalogue: Arc<Catalogue>,
    pub written: Written,
    touched: Vec<Quad>,
    emptied: Vec<GraphName>,
    /// Why the transaction must not be committed.
    pub failure: Option<Error>,
}

pub(super) fn ensure_not_reserved(property: NamedNodeRef<'_>) -> Result<()> {
    if is_reserved(property) {
        let message = format!("the property {property} is the store's own, and cannot be written");
        return Err(Error::new(ErrorKind::Data, message));
    }
    Ok(())
}

impl<'a> LocalEdit<'a> {
    pub fn new(transaction: Transaction<'a>, catalogue: Arc<Catalogue>) -> Self {
        Self {
            transaction,
            catalogue,
            written: Written::default(),
            touched: Vec::new(),
            emptied: Vec::new(),
            failure: None,
        }
    }

    fn view(&self) -> View<'_> {
        View::new(Arc::clone(&self.catalogue), &self.transaction)
    }

    /// Makes oxigraph have the quad, or not have it, whatever the packs hold.
    pub fn set_loose(&mut self, quad: Quad, is_present: bool) {
        if is_present {
            self.transaction.insert(&quad);
        } else {
            self.transaction.remove(&quad);
        }
        match self.written.get_mut(&quad.graph_name) {
            Some(count) => *count += 1,
            None => drop(self.written.insert(quad.graph_name.clone(), 1)),
        }
        self.touched.push(quad);
    }

    /// A triple is in the pack or loose and never both, so one that the pack has is only marked.
    fn set(&mut self, quad: QuadRef<'_>, is_present: bool) -> Result<()> {
        if is_present {
            ensure_not_reserved(quad.predicate)?;
        } else if is_reserved(quad.predicate) {
            return Ok(());
        }
        let pack = match self.catalogue.find(quad.graph_name) {
            Some(pack) if self.view().row_in(pack, quad)?.is_some() => pack,
            _ => {
                self.set_loose(quad.into_owned(), is_present);
                return Ok(());
            }
        };
        let mark = Quad {
            predicate: NamedNode::new_unchecked([REMOVED, quad.predicate.as_str()].concat()),
            ..quad.into_owned()
        };
        self.set_loose(mark, !is_present);
        let old = self.catalogue.graphs[pack].clone();
        if !is_present && !old.has_removals {
            let new = PackedGraph {
                has_removals: true,
                ..old.clone()
            };
            self.set_loose(old.pointer(), false);
            self.set_loose(new.pointer(), true);
            self.catalogue = Arc::new(self.catalogue.replacing(&[old.name], vec![new]));
        }
        Ok(())
    }

    fn set_or_fail(&mut self, quad: QuadRef<'_>, is_present: bool) {
        if let Err(error) = self.set(quad, is_present) {
            self.failure.get_or_insert(error);
        }
    }

    /// What a reader needs in order not to see this transaction. `store` has not seen it yet.
    pub fn undo(&mut self, store: &Store) -> Result<Undo> {
        let mut undo = Undo::default();
        for graph in &self.emptied {
            for quad in store.quads_for_pattern(None, None, None, Some(graph.into())) {
                undo.quads.push((quad?, true));
            }
        }
        for mut quad in std::mem::take(&mut self.touched) {
            quad.object = canonical(quad.object.as_ref()).unwrap_or(quad.object);
            let was_there = store.contains(&quad)?;
            undo.quads.push((quad, was_there));
        }
        for graph in self.written.keys() {
            let name = match graph.clone() {
                GraphName::NamedNode(name) => NamedOrBlankNode::from(name),
                GraphName::BlankNode(name) => name.into(),
                GraphName::DefaultGraph => continue,
            };
            let was_there = store.contains_named_graph(&name)?;
            undo.graphs.push((name, was_there));
        }
        Ok(undo)
    }
}

impl<'a> Oxigraph<'a> for &'a Transaction<'_> {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'a> {
        embedded::quads(self.quads_for_pattern(subject, predicate, object, graph))
    }

    fn graphs(&self) -> Result<Vec<NamedOrBlankNode>> {
        Ok(self.named_graphs().collect::<Result<_, _>>()?)
    }

    fn has_graph(&self, graph: &NamedOrBlankNode) -> Result<bool> {
        Ok(self.contains_named_graph(graph)?)
    }
}

impl Edit for LocalEdit<'_> {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'_> {
        if self.catalogue.graphs.is_empty() {
            return Oxigraph::quads(&&self.transaction, subject, predicate, object, graph);
        }
        self.view().quads(subject, predicate, object, graph)
    }

    fn scan(&self, graph: GraphNameRef<'_>, sink: &mut dyn TripleSink) -> Result<()> {
        self.view().scan(graph, sink)
    }

    fn select(
        &mut self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<Vec<QuerySolution>> {
        rows(self.view().query(&Vec::new(), evaluator, query)?)
    }

    fn graphs(&self) -> Result<Vec<NamedNode>> {
        Oxigraph::graphs(&&self.transaction).map(embedded::named)
    }

    fn insert(&mut self, quad: QuadRef<'_>) {
        self.set_or_fail(quad, true);
    }

    fn remove(&mut self, quad: QuadRef<'_>) {
        self.set_or_fail(quad, false);
    }

    fn create_graph(&mut self, graph: NamedNodeRef<'_>) {
        self.written.entry(graph.into_owned().into()).or_default();
        self.transaction.insert_named_graph(graph);
    }

    fn drop_graph(&mut self, graph: &GraphName) -> Result<()> {
        self.written.insert(graph.clone(), 0);
        self.emptied.push(graph.clone());
        let GraphName::NamedNode(name) = graph else {
            return Ok(self.transaction.clear_graph(graph)?);
        };
        if self.catalogue.find(graph.as_ref()).is_some() {
            let names = std::slice::from_ref(name);
            self.catalogue = Arc::new(self.catalogue.replacing(names, Vec::new()));
        }
        Ok(self.transaction.remove_named_graph(name)?)
    }
}
