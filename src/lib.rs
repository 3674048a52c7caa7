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

pub use convert::{Format, ReadOptions, Source, Summary, WriteOptions};
pub use error::{Error, ErrorKind, Result};
pub use express::Schema;
pub use oxigraph;
pub use query::{Answer, Query};
pub use repository::{ImportOptions, Model, OpenOptions, Repository};
pub use risk::register::Settings as RegisterSettings;
pub use risk::{CausalOrder, Layer};
pub use schemas::Schemas;
pub use store::Access;
pub use validate::{Finding, FindingKind, NotEvaluated, Report, ReportFormat, Severity, Shapes};
pub use warnings::Warnings;
