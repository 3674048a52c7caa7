//! Reading and editing an oxigraph store, whether it is in memory or on disk.

use super::{Edit, Quads, all_triples, counted, evaluation_error, over_union, rows};
use crate::mapping::{ModelIri, TripleSink};
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{
    GraphName, GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef,
    QuadRef, Term, TermRef, TripleRef,
};
use oxigraph::sparql::{QueryResults, QuerySolution, SparqlEvaluator};
use oxigraph::store::{GraphNameIter, QuadIter, Store, Transaction};
use std::collections::VecDeque;
use std::sync::mpsc::{SyncSender, sync_channel};

const SCAN_BATCH: usize = 2048;

pub(super) fn quads(found: QuadIter<'_>) -> Quads<'_> {
    Box::new(found.map(|quad| Ok(quad?)))
}

pub(super) fn graphs(found: GraphNameIter<'_>) -> Result<Vec<NamedNode>> {
    let named = found.filter_map(|graph| match graph {
        Ok(NamedOrBlankNode::NamedNode(graph)) => Some(Ok(graph)),
        Ok(NamedOrBlankNode::BlankNode(_)) => None,
        Err(error) => Some(Err(error.into())),
    });
    named.collect()
}

fn select(store: &Store, text: &str) -> Result<QueryResults<'static>> {
    let query = SparqlEvaluator::new().parse_query(text);
    let query = query.map_err(|error| Error::wrapping(ErrorKind::Store, error))?;
    query.on_store(store).execute().map_err(evaluation_error)
}

/// Counts a graph's triples with a query, which does not have to decode any term.
pub(super) fn count(store: &Store, graph: GraphNameRef<'_>) -> Result<u64> {
    counted(&rows(select(
        store,
        &format!("SELECT (COUNT(*) AS ?n) {{ {} }}", all_triples(graph)),
    )?)?)
}

/// Reads on a thread of its own. A query saves the look-up of the graph's name for each triple.
pub(super) fn scan(
    store: &Store,
    graph: GraphNameRef<'_>,
    sink: &mut dyn TripleSink,
) -> Result<()> {
    scan_slices(store, graph, &[String::new()], sink)
}

/// Reads the two halves of a graph at once. Each has its own snapshot, so nobody may be writing.
#[cfg(feature = "rocksdb")]
pub(super) fn scan_at_rest(
    store: &Store,
    graph: GraphNameRef<'_>,
    sink: &mut dyn TripleSink,
) -> Result<()> {
    match count(store, graph)? / 2 {
        half if half < SCAN_BATCH as u64 => scan(store, graph, sink),
        half => scan_slices(
            store,
            graph,
            &[format!("LIMIT {half}"), format!("OFFSET {half}")],
            sink,
        ),
    }
}

fn scan_slices(
    store: &Store,
    graph: GraphNameRef<'_>,
    slices: &[String],
    sink: &mut dyn TripleSink,
) -> Result<()> {
    std::thread::scope(|scope| {
        let start = |slice| {
            let (send, batches) = sync_channel(8);
            let text = format!("SELECT ?s ?p ?o {{ {} }} {slice}", all_triples(graph));
            scope.spawn(move || {
                send_rows(store, &text, &send).map_err(|error| send.send(Err(error)).is_ok())
            });
            batches
        };
        let mut readers: VecDeque<_> = slices.iter().map(start).collect();
        // The readers take turns, so that the order is the same each time.
        while let Some(reader) = readers.pop_front() {
            let Ok(batch) = reader.recv() else { continue };
            for row in batch? {
                let malformed =
                    || Error::new(ErrorKind::Store, "the store holds a malformed triple");
                sink.triple(as_triple(&row).ok_or_else(malformed)?)?;
            }
            readers.push_back(reader);
        }
        Ok(())
    })
}

fn send_rows(
    store: &Store,
    query: &str,
    send: &SyncSender<Result<Vec<QuerySolution>>>,
) -> Result<()> {
    if let QueryResults::Solutions(mut rows) = select(store, query)? {
        loop {
            let batch = rows
                .by_ref()
                .take(SCAN_BATCH)
                .collect::<Result<Vec<_>, _>>();
            let batch = batch.map_err(evaluation_error)?;
            if batch.is_empty() || send.send(Ok(batch)).is_err() {
                break;
            }
        }
    }
    Ok(())
}

fn as_triple(row: &QuerySolution) -> Option<TripleRef<'_>> {
    let [
        Some(subject),
        Some(Term::NamedNode(predicate)),
        Some(object),
    ] = row.values()
    else {
        return None;
    };
    match subject {
        Term::NamedNode(subject) => Some(TripleRef::new(subject, predicate, object)),
        Term::BlankNode(subject) => Some(TripleRef::new(subject, predicate, object)),
        Term::Literal(_) => None,
    }
}

pub(super) fn may_repeat_triples(store: &Store) -> bool {
    let named: Vec<_> = store.named_graphs().take(3).collect();
    let derives = |own: &NamedNode, derived: &NamedNode| {
        ModelIri::new(own.clone()).derived_graph() == *derived
    };
    let is_one_model = match &named[..] {
        [] => return false,
        [Ok(_)] => true,
        [
            Ok(NamedOrBlankNode::NamedNode(a)),
            Ok(NamedOrBlankNode::NamedNode(b)),
        ] => derives(a, b) || derives(b, a),
        _ => false,
    };
    !is_one_model
        || store
            .quads_for_pattern(None, None, None, Some(GraphNameRef::DefaultGraph))
            .next()
            .is_some()
}

/// Empties the graphs and fills them again, in one transaction.
pub(super) fn replace(
    transaction: &mut Transaction<'_>,
    graphs: &[NamedNode],
    feed: &mut super::Feed<'_>,
) -> Result<()> {
    graphs
        .iter()
        .try_for_each(|graph| transaction.remove_named_graph(graph))?;
    graphs
        .iter()
        .take(1)
        .for_each(|graph| transaction.insert_named_graph(graph));
    feed(&mut |quad| {
        transaction.insert(quad);
        Ok(())
    })
}

impl Edit for Transaction<'_> {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'_> {
        quads(self.quads_for_pattern(subject, predicate, object, graph))
    }

    fn select(
        &mut self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<Vec<QuerySolution>> {
        rows(
            over_union(evaluator, query)
                .on_transaction(self)
                .execute()
                .map_err(evaluation_error)?,
        )
    }

    fn graphs(&self) -> Result<Vec<NamedNode>> {
        graphs(self.named_graphs())
    }

    fn insert(&mut self, quad: QuadRef<'_>) {
        Transaction::insert(self, quad);
    }

    fn remove(&mut self, quad: QuadRef<'_>) {
        Transaction::remove(self, quad);
    }

    fn create_graph(&mut self, graph: NamedNodeRef<'_>) {
        self.insert_named_graph(graph);
    }

    fn drop_graph(&mut self, graph: &GraphName) -> Result<()> {
        match graph {
            GraphName::NamedNode(named) => Ok(self.remove_named_graph(named)?),
            other => Ok(self.clear_graph(other)?),
        }
    }
}
