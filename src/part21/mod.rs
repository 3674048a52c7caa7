//! ISO 10303-21 bytes to instances and back. Knows nothing of schemas or RDF.

mod fault;
mod malformed;
mod model;
mod parser;
mod reader;
mod statement;
mod string;
mod window;
mod writer;

#[cfg(test)]
pub(crate) mod arbitrary;
#[cfg(test)]
mod tests;

pub(crate) use model::*;
pub(crate) use parser::{MAX_NESTING, is_binary, is_external, is_keyword};
pub(crate) use reader::{Ending, Reader};
pub(crate) use writer::{Writer, write_document};

/// Reads a whole file from text.
#[cfg(test)]
pub(crate) fn parse_document(text: &str) -> crate::Result<Document> {
    Ok(Reader::new(text.as_bytes(), None, false)?
        .read_document()?
        .0)
}
