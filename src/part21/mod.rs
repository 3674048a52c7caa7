//! ISO 10303-21 bytes to instances and back. Knows nothing of schemas or RDF.

mod model;

pub(crate) use model::*;
