//! The EXPRESS compiler (ISO 10303-11): schema text to a resolved [`Schema`].
//!
//! Declarations are resolved here. Rules, functions and constants stay syntax trees, which
//! validation binds when it needs them, so a wrong name in a rule body costs only that rule.

pub(crate) mod eval;
mod lexer;
mod model;
mod parser;
mod resolve;
mod schema;
mod set;
mod source;
mod symbols;
pub(crate) mod syntax;

pub(crate) use model::*;
pub use schema::Schema;
pub(crate) use schema::reachable;
pub(crate) use set::{SchemaSet, SchemaText};
pub(crate) use symbols::Symbol;
pub(crate) use syntax::AggregateKind;

use crate::Result;

/// Compiles the schema named `root`, or all the schemas of the sources together.
pub(crate) fn compile(sources: &[SchemaText], root: Option<&str>) -> Result<Schema> {
    SchemaSet::parse(sources)?.resolve(root)
}

/// Compiles the schemas of one text.
pub(crate) fn compile_text(text: &str) -> Result<Schema> {
    let file = "schema.exp";
    compile(&[SchemaText { file, text }], None)
}

#[cfg(test)]
pub(crate) mod tests;
