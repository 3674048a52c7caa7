//! Validation: the schema's own rules, the mapping constraints and SHACL, in one report.

pub(crate) mod conformance;
mod constraints;
mod finding;
mod graph;
mod instances;
mod merge;
mod reading;
mod report;
mod run;
mod shacl;
mod validator;

pub(crate) use finding::Outcome;
pub use finding::{Finding, FindingKind, NotEvaluated, Severity};
pub use report::{Report, ReportFormat};
pub use shacl::Shapes;
pub(crate) use validator::Validator;

fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> crate::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(128 << 20)
            .spawn_scoped(scope, work)?;
        Ok(thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
