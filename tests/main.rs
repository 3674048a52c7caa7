//! The integration tests, as one binary with a module for each area.

mod conformance;
mod convert;
mod diff;
mod library;
mod manual;
mod ontology;
mod pages;
mod products;
mod quantities;
mod query;
mod register;
mod revisions;
mod risk;
mod schemas;
mod server;
mod snapshots;
mod store;
mod support;
mod validate;
