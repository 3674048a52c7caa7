//! The integration tests, as one binary with a module for each area.

mod conformance;
mod convert;
mod manual;
mod ontology;
mod pages;
mod query;
mod register;
mod risk;
mod schemas;
mod server;
mod store;
mod support;
mod validate;
