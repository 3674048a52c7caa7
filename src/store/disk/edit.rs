//! A transaction that notes which graphs it changes.

use crate::Result;
use crate::store::{Edit, Quads};
use oxigraph::model::{
    GraphName, GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, QuadRef, TermRef,
};
use oxigraph::sparql::{QuerySolution, SparqlEvaluator};
use oxigraph::store::Transaction;

pub(super) struct NotingEdit<'a> {
    pub transaction: Transaction<'a>,
    pub changed: Vec<NamedNode>,
}

impl NotingEdit<'_> {
    fn note(&mut self, graph: GraphNameRef<'_>) {
        if let GraphNameRef::NamedNode(graph) = graph
            && !self.changed.iter().rev().any(|known| *known == graph)
        {
            self.changed.push(graph.into_owned());
        }
    }
}

impl Edit for NotingEdit<'_> {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'_> {
        self.transaction.quads(subject, predicate, object, graph)
    }

    fn select(
        &mut self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<Vec<QuerySolution>> {
        self.transaction.select(evaluator, query)
    }

    fn graphs(&self) -> Result<Vec<NamedNode>> {
        self.transaction.graphs()
    }

    fn insert(&mut self, quad: QuadRef<'_>) {
        self.note(quad.graph_name);
        self.transaction.insert(quad);
    }

    fn remove(&mut self, quad: QuadRef<'_>) {
        self.note(quad.graph_name);
        self.transaction.remove(quad);
    }

    fn create_graph(&mut self, graph: NamedNodeRef<'_>) {
        self.transaction.create_graph(graph);
    }

    fn drop_graph(&mut self, graph: &GraphName) -> Result<()> {
        self.note(graph.as_ref());
        self.transaction.drop_graph(graph)
    }
}
