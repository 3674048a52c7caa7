//! Turns ISO 10303 (STEP) data into RDF and back.

#[doc(hidden)]
pub mod cli;
mod convert;
mod error;
mod express;
mod mapping;
mod ontology;
mod pages;
mod part21;
mod query;
mod repository;
mod risk;
mod schemas;
mod server;
mod store;
mod text;
mod validate;
mod warnings;

pub use error::{Error, ErrorKind, Result};
pub use oxigraph;
pub use warnings::Warnings;
