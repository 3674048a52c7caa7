//! Reading an oxigraph store, whether it is in memory or on disk.

use super::walk::descendants;
use super::{Quads, all_triples, counted, evaluation_error, rows};
use crate::mapping::{ModelIri, TripleSink};
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{GraphNameRef, NamedNode, NamedOrBlankNode, Term, TripleRef};
use oxigraph::sparql::{QueryResults, QuerySolution, SparqlEvaluator};
use oxigraph::store::{QuadIter, Store};
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern};
use std::collections::VecDeque;
use std::sync::mpsc::{SyncSender, sync_channel};

const SCAN_BATCH: usize = 2048;

pub(super) fn quads(found: QuadIter<'_>) -> Quads<'_> {
    Box::new(found.map(|quad| Ok(quad?)))
}

/// The graphs that an IRI names.
pub(super) fn named(graphs: Vec<NamedOrBlankNode>) -> Vec<NamedNode> {
    let iris = graphs.into_iter().map(|graph| Term::from(graph).try_into());
    iris.flatten().collect()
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

pub(super) fn count_all(store: &Store, graphs: &[NamedNode]) -> Result<u64> {
    graphs.iter().map(|graph| count(store, graph.into())).sum()
}

/// Reads the two halves of a graph at once. Each has its own snapshot, so nobody may be writing.
/// A query saves the look-up of the graph's name for each triple.
pub(super) fn scan_at_rest(
    store: &Store,
    graph: GraphNameRef<'_>,
    sink: &mut dyn TripleSink,
) -> Result<()> {
    match count(store, graph)? / 2 {
        half if half < SCAN_BATCH as u64 => scan_slices(store, graph, &[String::new()], sink),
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

/// Whether no triple can be in two of these graphs. A model and its derived graph share none.
pub(super) fn is_one_model(graphs: &[NamedOrBlankNode]) -> bool {
    let derives = |own: &NamedNode, derived: &NamedNode| {
        ModelIri::new(own.clone()).derived_graph() == *derived
    };
    match graphs {
        [] | [_] => true,
        [
            NamedOrBlankNode::NamedNode(a),
            NamedOrBlankNode::NamedNode(b),
        ] => derives(a, b) || derives(b, a),
        _ => false,
    }
}

/// Whether oxigraph alone answers the query rightly. Its union of graphs repeats triples, it passes
/// over a failed read in an expression, MINUS and OFFSET, and it gathers rows with no bound.
pub(super) fn answers_alone(store: &Store, query: &spargebra::Query) -> bool {
    use spargebra::Query::{Ask, Construct, Describe, Select};
    let pattern = match query {
        Select { pattern, .. } | Construct { pattern, .. } | Ask { pattern, .. } => pattern,
        Describe { .. } => return false,
    };
    let has_one_model = || {
        let named = store.named_graphs().take(3).collect::<Result<Vec<_>, _>>();
        let default = Some(GraphNameRef::DefaultGraph);
        let mut unnamed = store.quads_for_pattern(None, None, None, default);
        named.is_ok_and(|named| is_one_model(&named)) && unnamed.next().is_none()
    };
    descendants(pattern).all(only_looks_up) && has_one_model()
}

fn only_looks_up(pattern: &GraphPattern) -> bool {
    use GraphPattern as P;
    match pattern {
        // With no pattern, GRAPH lists the graphs. In memory that would block writes.
        P::Bgp { patterns } => patterns.len() == 1,
        P::Lateral { .. } | P::Graph { .. } | P::Project { .. } | P::Union { .. } => true,
        P::Slice { start, .. } => *start == 0,
        P::Extend { expression, .. } => matches!(expression, Expression::Variable(_)),
        P::Group {
            variables,
            aggregates,
            ..
        } => {
            let count = AggregateExpression::CountSolutions { distinct: false };
            variables.is_empty() && aggregates.iter().all(|(_, it)| *it == count)
        }
        _ => false,
    }
}
