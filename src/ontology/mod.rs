//! The ontology module.
