//! SHACL Core and SHACL-SPARQL.

mod checks;
mod compile;
mod engine;
mod literal;
mod names;
mod parameters;
mod path;
mod pattern;
mod reader;
mod recursion;
mod result;
mod shape;
mod shapes;
mod sparql;
mod vocabulary;
mod wording;

pub(crate) use names::Names;
pub(crate) use path::Path;
pub(crate) use result::ShapeResult;
pub use shapes::Shapes;
pub(crate) use vocabulary::{SH, sh};

use crate::{Error, ErrorKind};

/// A fault in the shapes, which SHACL calls a failure.
fn ill_formed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Data, message)
}
