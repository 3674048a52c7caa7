//! The RDF mapping: the vocabulary, and instances to triples and back.

mod iri;
pub(crate) mod vocabulary;

pub(crate) use iri::{Base, ModelIri};
pub(crate) use vocabulary::Namespace;

use oxigraph::model::TripleRef;

/// Takes triples, so that writing, loading and counting are interchangeable.
pub(crate) trait TripleSink {
    fn triple(&mut self, triple: TripleRef<'_>) -> crate::Result<()>;
}

impl TripleSink for Vec<oxigraph::model::Triple> {
    fn triple(&mut self, triple: TripleRef<'_>) -> crate::Result<()> {
        self.push(triple.into_owned());
        Ok(())
    }
}

/// Makes a sink of a closure.
pub(crate) struct SinkFn<F>(pub F);

impl<F: FnMut(TripleRef<'_>) -> crate::Result<()>> TripleSink for SinkFn<F> {
    fn triple(&mut self, triple: TripleRef<'_>) -> crate::Result<()> {
        (self.0)(triple)
    }
}
