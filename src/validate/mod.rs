//! Validation: the schema's own rules, the mapping constraints and SHACL, in one report.

pub(crate) mod conformance;
mod constraints;
mod data;
mod fast_turtle;
mod finding;
mod instances;
mod merge;
mod parallel;
mod rdf_file;
mod reading;
mod report;
mod run;
mod shacl;
mod shape_findings;
mod validator;

pub(crate) use finding::Outcome;
pub use finding::{Finding, FindingKind, NotEvaluated, Severity};
pub(crate) use parallel::in_parallel;
pub use report::{Report, ReportFormat};
pub(crate) use run::excerpt;
pub use shacl::Shapes;
pub(crate) use validator::Validator;
