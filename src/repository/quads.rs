//! All that a repository holds, as a stream of quads.

use super::Repository;
use super::links::LINKS;
use crate::cancellation::watched_sink;
use crate::convert::{GraphSink, QuadOptions, QuadTaker, give_graph};
use crate::mapping::{ModelIri, TripleSink};
use crate::{Error, Result};
use oxigraph::model::{GraphNameRef, QuadRef};

impl Repository {
    /// Gives the quads of every graph to `take`, until it fails. Writes wait meanwhile, so `take`
    /// must not use the repository.
    ///
    /// The derived quads include the links from the parts that risks name to the products of other
    /// models, which [`Source::try_for_each_quad`](crate::Source::try_for_each_quad) cannot know.
    pub fn try_for_each_quad<E: From<Error>>(
        &self,
        options: &QuadOptions,
        take: impl FnMut(QuadRef<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        if options.derived {
            self.ensure_current()?;
        }
        let schemas = self.schemas();
        let give = |graph: GraphNameRef<'_>, out: &mut dyn TripleSink| {
            let scan = |sink: &mut dyn TripleSink| self.store.scan(graph, &mut watched_sink(sink));
            give_graph(scan, options.inferred.then_some(&*schemas), out)
        };
        QuadTaker::run(take, |out| {
            self.at_rest(|| {
                let mut graphs = self.store.graphs()?;
                if !options.derived {
                    let models = self.model_iris()?;
                    let derived = Vec::from_iter(models.iter().map(ModelIri::derived_graph));
                    graphs.retain(|graph| *graph != LINKS && !derived.contains(graph));
                }
                graphs.sort();
                give(GraphNameRef::DefaultGraph, out)?;
                graphs.into_iter().try_for_each(|graph| {
                    out.enter_graph(graph.clone());
                    give(graph.as_ref().into(), out)
                })
            })
        })
    }
}
