//! Validation: the schema's own rules, the mapping constraints and SHACL, in one report.

pub(crate) mod conformance;
mod finding;

pub(crate) use finding::Outcome;
pub use finding::{Finding, FindingKind, NotEvaluated, Severity};
