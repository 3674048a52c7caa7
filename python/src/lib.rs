//! The native half of the Python module. It passes calls on to the library, and `steprdf/` gives
//! them their Python types.

mod answer;
mod files;
mod options;
mod repository;
mod worker;

use alloc_metrics::MetricAlloc;
use pyo3::prelude::*;
use std::alloc::System;
use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

/// Counts what each thread holds, for the server's `--max-memory`. It is the system's allocator,
/// since mimalloc would have to replace the interpreter's `malloc` too.
#[global_allocator]
static ALLOCATOR: MetricAlloc<System> = MetricAlloc::new(System);

/// Makes this process the `steprdf` command, and gives its exit code.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let code = py.detach(|| steprdf::cli::run(&arguments));
    // Only a Rust program flushes this buffer when it ends.
    let _ = std::io::stdout().flush();
    let mut numbers = 0..=u8::MAX;
    numbers.find(|it| ExitCode::from(*it) == code).unwrap_or(2)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("PREFIXES", steprdf::namespaces::PREFIXES)?;
    module.add_class::<repository::Repository>()?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(files::convert, module)?)?;
    module.add_function(wrap_pyfunction!(files::validate, module)?)?;
    module.add_function(wrap_pyfunction!(files::diff, module)?)
}
