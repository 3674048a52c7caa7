//! Turns ISO 10303 (STEP) data into RDF and back.
//!
//! | To | Use |
//! |---|---|
//! | Load EXPRESS schemas | [`Schemas::from_paths`] |
//! | Read a Part 21 file, an RDF file or a risk register | [`Source::open`] |
//! | Get its quads | [`Source::for_each_quad`] |
//! | Write it as Part 21, RDF or a register | [`Source::convert`] |
//! | Open a store | [`Repository::open`], [`Repository::in_memory`] |
//! | Put models in and get them out | [`Repository::import`], [`Repository::export`] |
//! | Query and edit them | [`Repository::query`], [`Repository::update`] |
//! | Validate | [`Repository::validate`], [`Source::validate`] |
//! | Simulate the cost and delay of risks | [`Repository::simulate`] |
//!
//! RDF terms are those of [`oxigraph`], which is re-exported.

#[doc(hidden)]
pub mod cli;
mod convert;
mod derive;
mod diff;
mod error;
mod express;
mod graph;
mod mapping;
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

pub use convert::{Format, ReadOptions, Source, Summary, WriteOptions};
pub use derive::{CausalOrder, Layer};
pub use error::{Error, ErrorKind, Result};
pub use oxigraph;
pub use query::{Answer, Query};
pub use register::Settings as RegisterSettings;
pub use repository::{ImportOptions, Model, OpenOptions, Repository};
pub use schemas::Schemas;
pub use simulation::{Simulation, SimulationOptions, Total};
pub use store::Access;
pub use validate::{Finding, FindingKind, NotEvaluated, Report, ReportFormat, Severity, Shapes};
pub use warnings::Warnings;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
