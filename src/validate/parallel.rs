//! Runs two jobs on two cores.

use crate::Result;
use crate::query::STACK_SIZE;
use crate::store::memory;
use std::panic::resume_unwind;
use std::thread;

/// Runs two jobs at once. If both fail, the error is that of the second.
pub(crate) fn in_parallel<A: Send, B>(
    first: impl FnOnce() -> Result<A> + Send,
    second: impl FnOnce() -> Result<B>,
) -> Result<(A, B)> {
    thread::scope(|scope| {
        let first = thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, memory::carried(first))?;
        let second = second();
        let first = first.join().unwrap_or_else(|panic| resume_unwind(panic));
        second.and_then(|second| Ok((first?, second)))
    })
}
