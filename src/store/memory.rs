//! A store that lasts as long as the process.

use super::walk::{descendants, parts};
use super::{Backend, Edit, Feed, Quads, embedded, evaluation_error, over_union};
use crate::Result;
use crate::mapping::{Base, TripleSink};
use crate::schemas::KeptSchema;
use oxigraph::model::{GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::{Store, Transaction};
use spargebra::algebra::GraphPattern;
use spargebra::term::NamedNodePattern;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

pub(super) struct Memory {
    base: Base,
    store: Store,
    schemas: Mutex<BTreeMap<String, KeptSchema>>,
}

impl Memory {
    pub fn new(base: Base) -> Result<Self> {
        Ok(Self {
            base,
            store: Store::new()?,
            schemas: Mutex::default(),
        })
    }

    fn write(&self, work: impl FnOnce(&mut Transaction<'_>) -> Result<()>) -> Result<()> {
        let mut transaction = self.store.start_transaction()?;
        work(&mut transaction)?;
        Ok(transaction.commit()?)
    }
}

/// Whether the query has a `GRAPH ?g` with no triple pattern to start from, so that it lists the
/// graphs.
fn lists_graphs(query: &spargebra::Query) -> bool {
    use spargebra::Query::{Ask, Construct, Describe, Select};
    let (Select { pattern, .. }
    | Construct { pattern, .. }
    | Describe { pattern, .. }
    | Ask { pattern, .. }) = query;
    descendants(pattern).any(|part| match part {
        GraphPattern::Graph {
            name: NamedNodePattern::Variable(_),
            inner,
        } => std::iter::successors(Some(&**inner), |outer| parts(outer).0.first().copied())
            .any(|start| *start == GraphPattern::default()),
        _ => false,
    })
}

impl Backend for Memory {
    fn base(&self) -> &Base {
        &self.base
    }

    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'static> {
        embedded::quads(
            self.store
                .quads_for_pattern(subject, predicate, object, graph),
        )
    }

    fn scan(&self, graph: GraphNameRef<'_>, sink: &mut dyn TripleSink) -> Result<()> {
        embedded::scan(&self.store, graph, sink)
    }

    fn query(
        &self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<QueryResults<'static>> {
        let lists_graphs = lists_graphs(&query);
        let mut prepared = over_union(evaluator, query);
        let dataset = prepared.dataset_mut();
        // Oxigraph locks its list of graphs while iterating it. A slowly read answer would block
        // writes, and deadlock those of its own thread.
        if lists_graphs && dataset.available_named_graphs().is_none() {
            dataset
                .set_available_named_graphs(self.store.named_graphs().collect::<Result<_, _>>()?);
        }
        prepared
            .on_store(&self.store)
            .execute()
            .map_err(evaluation_error)
    }

    fn graphs(&self) -> Result<Vec<NamedNode>> {
        embedded::graphs(self.store.named_graphs())
    }

    fn count(&self, graph: GraphNameRef<'_>) -> Result<u64> {
        embedded::count(&self.store, graph)
    }

    fn may_repeat_triples(&self) -> bool {
        embedded::may_repeat_triples(&self.store)
    }

    fn replace(&self, graphs: &[NamedNode], feed: &mut Feed<'_>) -> Result<()> {
        self.write(|transaction| embedded::replace(transaction, graphs, feed))
    }

    fn remove(&self, graphs: &[NamedNode]) -> Result<()> {
        self.write(|transaction| {
            Ok(graphs
                .iter()
                .try_for_each(|graph| transaction.remove_named_graph(graph))?)
        })
    }

    fn edit(&self, work: &mut dyn FnMut(&mut dyn Edit) -> Result<()>) -> Result<()> {
        self.write(|transaction| work(transaction))
    }

    fn kept_schemas(&self) -> Result<Vec<KeptSchema>> {
        Ok(self
            .schemas
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .values()
            .cloned()
            .collect())
    }

    fn keep_schema(&self, schema: &KeptSchema) -> Result<()> {
        let mut schemas = self.schemas.lock().unwrap_or_else(PoisonError::into_inner);
        schemas.insert(schema.name.clone(), schema.clone());
        Ok(())
    }
}
