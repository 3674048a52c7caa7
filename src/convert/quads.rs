//! A model as a stream of quads, with the derived and the inferred ones on request.

use super::infer::Closure;
use crate::derive::Deriver;
use crate::mapping::{ModelIri, SinkFn, TripleSink};
use crate::schemas::Schemas;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::{GraphName, NamedNode, QuadRef, TripleRef};

/// Which quads are given beside the stated ones. Another SPARQL engine needs both kinds to answer
/// the bundled queries.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct QuadOptions {
    /// Adds the derived graphs: the ARM view, the `risk:` shortcuts, ratings and permalinks.
    pub derived: bool,
    /// Adds each instance's supertypes, and its values under RENAMED properties.
    pub inferred: bool,
}

/// Takes triples graph by graph.
pub(crate) trait GraphSink: TripleSink {
    /// The triples that follow are in this graph.
    fn enter_graph(&mut self, graph: NamedNode);
}

/// Gives the model's own graph, which `feed` has, and with a `deriver` its derived graph.
pub(super) fn give_model(
    model: &ModelIri,
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    mut deriver: Option<Deriver>,
    inferred_by: Option<&Schemas>,
    out: &mut impl GraphSink,
) -> Result<Warnings> {
    let own = |sink: &mut dyn TripleSink| match &mut deriver {
        None => feed(sink),
        Some(deriver) => feed(&mut SinkFn(|triple: TripleRef<'_>| {
            deriver.triple(triple)?;
            sink.triple(triple)
        })),
    };
    give_graph(own, inferred_by, out)?;
    let mut warnings = Warnings::default();
    if let Some(deriver) = deriver {
        let derived = deriver.finish(&mut warnings)?;
        out.enter_graph(model.derived_graph());
        let feed = |sink: &mut dyn TripleSink| derived.triples().try_for_each(|it| sink.triple(it));
        give_graph(feed, inferred_by, out)?;
    }
    Ok(warnings)
}

/// What follows from a graph goes into that graph, where a query with GRAPH finds it here too.
pub(crate) fn give_graph(
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    inferred_by: Option<&Schemas>,
    out: &mut dyn TripleSink,
) -> Result<()> {
    let Some(mut closure) = inferred_by.map(Closure::new) else {
        return feed(out);
    };
    feed(&mut SinkFn(|triple: TripleRef<'_>| {
        closure.triple(triple)?;
        out.triple(triple)
    }))?;
    closure.finish(out)
}

/// Passes quads to a caller's function, and keeps that function's own error.
pub(crate) struct QuadTaker<F, E> {
    take: F,
    graph: GraphName,
    failure: Option<E>,
}

impl<F: FnMut(QuadRef<'_>) -> Result<(), E>, E: From<Error>> QuadTaker<F, E> {
    /// Runs `work` with a sink that starts in the default graph.
    pub fn run<T>(take: F, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T, E> {
        let mut taker = Self {
            take,
            graph: GraphName::DefaultGraph,
            failure: None,
        };
        let done = work(&mut taker);
        taker.failure.map_or_else(|| Ok(done?), Err)
    }
}

impl<F: FnMut(QuadRef<'_>) -> Result<(), E>, E> TripleSink for QuadTaker<F, E> {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        (self.take)(triple.in_graph(&self.graph)).map_err(|failure| {
            self.failure = Some(failure);
            Error::new(ErrorKind::Limit, "the caller has stopped the stream")
        })
    }
}

impl<F: FnMut(QuadRef<'_>) -> Result<(), E>, E> GraphSink for QuadTaker<F, E> {
    fn enter_graph(&mut self, graph: NamedNode) {
        self.graph = graph.into();
    }
}
