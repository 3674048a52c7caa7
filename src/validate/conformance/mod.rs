//! Whether instances conform to an EXPRESS schema: their structure and the schema's own rules.

use super::{NotEvaluated, Outcome};
use crate::express::Schema;
use crate::part21::{Document, Header};

/// How much of a file the schema is meant to describe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coverage {
    /// It is the file's own schema, so a keyword that it lacks is a fault.
    Whole,
    /// It stands in for a larger schema, or instances were left out.
    Partial,
}

pub(crate) fn check(document: &Document, _schema: &Schema, _coverage: Coverage) -> Outcome {
    check_header(&document.header)
}

pub(crate) fn check_header(_header: &Header) -> Outcome {
    let mut outcome = Outcome::default();
    outcome.not_evaluated.push(NotEvaluated::new(
        "conformance",
        "the checker is not written yet",
    ));
    outcome
}
