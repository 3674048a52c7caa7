//! The RDF mapping: the vocabulary, and instances to triples and back.

mod from_rdf;
mod header_records;
mod iri;
mod json_ld;
mod layout;
mod numbers;
mod schema_terms;
mod set_order;
mod to_rdf;
pub(crate) mod vocabulary;

#[cfg(test)]
mod tests;

pub(crate) use from_rdf::{LeftOut, MappingError, Rebuilder, Rebuilt};
pub(crate) use iri::{Base, ModelIri};
pub(crate) use json_ld::{JsonLdWriter, is_written_json_ld};
pub(crate) use layout::entity_of_layout;
pub(crate) use schema_terms::{
    SchemaLookup, entity_lineage, original_property, renamed_properties,
};
pub(crate) use to_rdf::{Mapper, Provenance, Tally, document_to_triples};
pub(crate) use vocabulary::Namespace;

use oxigraph::model::TripleRef;

/// Takes triples, so that writing, loading and counting are interchangeable.
pub(crate) trait TripleSink {
    fn triple(&mut self, triple: TripleRef<'_>) -> crate::Result<()>;

    /// A promise, made before the first triple: those that are about no instance come first, and
    /// then the instances by number, each with its classes first and with all the nodes that its values are made of.
    fn expect_instances_in_order(&mut self) {}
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
