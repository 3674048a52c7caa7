//! Runs a call on a thread of its own, so that other Python threads go on and Ctrl-C is seen.

use pyo3::prelude::*;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use steprdf::oxigraph::sparql::CancellationToken;

/// Holds the deepest query that the library accepts. Only the pages in use cost memory.
const STACK_SIZE: usize = 128 << 20;
/// How often Python's signal handlers get to run.
const PAUSE: Duration = Duration::from_millis(50);

/// A result with the messages that Python is to warn of.
pub(crate) type Warned<T> = (T, Vec<String>);

/// The first Ctrl-C cancels the work and waits for it to end, so that the store is at rest when
/// `KeyboardInterrupt` is raised. A second one stops the waiting.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&CancellationToken) -> steprdf::Result<T> + Send + 'static,
) -> PyResult<T> {
    let token = CancellationToken::new();
    let (running, ended) = channel::<()>();
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn({
        let token = token.clone();
        move || {
            let _running = running;
            steprdf::cancellable(&token, || work(&token))
        }
    })?;
    let done = py.detach(move || {
        let mut interrupt = None;
        while ended.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {
            // A daemon thread cannot attach while the interpreter shuts down.
            if let Some(Err(signal)) = Python::try_attach(|py| py.check_signals()) {
                token.cancel();
                if let Some(first) = interrupt.replace(signal) {
                    return Err(first);
                }
            }
        }
        let done = thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        interrupt.map_or(Ok(done), Err)
    })?;
    done.map_err(|error| exception(py, &error))
}

/// The error as a `steprdf.Error`.
fn exception(py: Python<'_>, error: &steprdf::Error) -> PyErr {
    let arguments = (
        error.to_string(),
        format!("{:?}", error.kind()),
        error.message(),
        error.file(),
        error.line(),
        error.column(),
        error.hint(),
    );
    let made = (py.import("steprdf._errors")).and_then(|it| it.call_method1("Error", arguments));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

/// Results with many fields cross as the JSON that the command prints.
pub(crate) fn json(value: &impl serde::Serialize) -> steprdf::Result<String> {
    Ok(serde_json::to_string(value).map_err(std::io::Error::from)?)
}
