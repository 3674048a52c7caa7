//! Turns ISO 10303 (STEP) data into RDF and back.
//!
//! | To | Use |
//! |---|---|
//! | Load EXPRESS schemas | [`Schemas::from_paths`] |
//! | Read a Part 21 file, an RDF file or a risk register | [`Source::open`] |
//! | Read one from a stream | [`Source::from_reader`] |
//! | Get quads, with the derived and inferred ones | [`Source::try_for_each_quad`], [`Repository::try_for_each_quad`] |
//! | Write it as Part 21, RDF or a register | [`Source::convert`] |
//! | Open a store | [`Repository::open`], [`Repository::in_memory`] |
//! | Put models in and get them out | [`Repository::import`], [`Repository::import_all`], [`Repository::export`] |
//! | Query and edit them | [`Repository::query`], [`Repository::update`] |
//! | Write an answer as CSV, JSON, Turtle and so on | [`Answer::write`] |
//! | Validate | [`Repository::validate`], [`Source::validate`] |
//! | Compare two revisions, and find the risks to review | [`Diff::between`] |
//! | Simulate the cost and delay of risks | [`Repository::simulate`] |
//! | Write a schema as OWL or SHACL | [`Schemas::write_owl`], [`Schemas::write_shapes`] |
//! | Stop long work from another thread | [`cancellable`] |
//!
//! RDF terms are those of [`oxigraph`], which is re-exported. [`namespaces`] has our own IRIs.

mod cancellation;
#[doc(hidden)]
pub mod cli;
mod convert;
mod derive;
mod diff;
mod error;
mod express;
mod graph;
mod mapping;
pub mod namespaces;
mod ontology;
mod pages;
mod pairing;
mod part21;
mod product;
mod query;
mod register;
mod repository;
mod risk;
mod schemas;
mod server;
mod sheet;
mod simulation;
mod store;
mod text;
mod validate;
mod warnings;

pub use cancellation::cancellable;
pub use convert::{Destination, Format, QuadOptions, ReadOptions, Source, Summary, WriteOptions};
pub use derive::{CausalOrder, Layer};
pub use diff::{
    Diff, FieldChange, InstanceChange, ProductChange, Review, Revision, RiskChange, Section,
};
pub use error::{Error, ErrorKind, Result};
pub use oxigraph;
pub use query::{Answer, Format as AnswerFormat, Query};
pub use register::Settings as RegisterSettings;
pub use repository::{ImportOptions, Imported, Model, OpenOptions, Repository};
pub use schemas::Schemas;
pub use simulation::{Simulation, SimulationOptions, Total};
pub use store::Access;
pub use validate::{Finding, FindingKind, NotEvaluated, Report, ReportFormat, Severity, Shapes};
pub use warnings::Warnings;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
