//! Ends an evaluation from inside it.
//!
//! A function cannot give the evaluator an error. One from a service is dropped in MINUS and
//! OFFSET, and counts as a match in EXISTS. So both unwind to the caller of the evaluator.

use crate::{Error, Result};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Unwinds to [`evaluating`] with the error. It returns only in a build with `panic = "abort"`,
/// where the evaluation goes on.
pub(super) fn abort(error: Error) -> Error {
    if cfg!(panic = "unwind") {
        resume_unwind(Box::new(error));
    }
    error
}

/// Runs the evaluator and catches an [`abort`]. After one, the evaluator's iterators must not be
/// used again.
pub(super) fn evaluating<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|cause| match cause.downcast::<Error>() {
        Ok(error) => *error,
        Err(panic) => resume_unwind(panic),
    })
}
