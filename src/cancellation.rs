//! Stopping long work from another thread.
//!
//! The token belongs to the thread that works, so the functions in between need no argument for it.
//! A loop that may run long takes a [`Watch`] and checks it.

use crate::mapping::TripleSink;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::TripleRef;
use oxigraph::sparql::CancellationToken;
use std::cell::RefCell;
use std::io::{self, Read};

thread_local! {
    static CURRENT: RefCell<Watch> = const { RefCell::new(Watch(None)) };
}

/// Runs `work`, whose calls to this library end with [`ErrorKind::Limit`] soon after the token is
/// cancelled. A query or an update needs [`Query::cancelled_by`](crate::Query::cancelled_by) too.
///
/// A file that is being imported is then stored whole or not at all.
///
/// ```
/// use steprdf::oxigraph::sparql::CancellationToken;
/// use steprdf::{ErrorKind, ReadOptions, Schemas, Source};
///
/// let source = Source::open("examples/assembly.stp", &ReadOptions::default())?;
/// let token = CancellationToken::new();
/// token.cancel();
/// let report = steprdf::cancellable(&token, || source.validate(&Schemas::default(), None));
/// assert_eq!(report.unwrap_err().kind(), ErrorKind::Limit);
/// # Ok::<(), steprdf::Error>(())
/// ```
pub fn cancellable<T>(token: &CancellationToken, work: impl FnOnce() -> T) -> T {
    Watch(Some(token.clone())).within(work)
}

/// The token that a thread works under, if any. It can be passed to other threads.
#[derive(Clone, Default)]
pub(crate) struct Watch(Option<CancellationToken>);

/// Puts the outer token back when dropped, so after a panic too.
struct Restore(Watch);

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.set(std::mem::take(&mut self.0));
    }
}

impl Watch {
    pub fn current() -> Self {
        CURRENT.with_borrow(Clone::clone)
    }

    pub fn within<T>(self, work: impl FnOnce() -> T) -> T {
        let _outer = Restore(CURRENT.replace(self));
        work()
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.as_ref().is_some_and(CancellationToken::is_cancelled)
    }

    pub fn check(&self) -> Result<()> {
        match self.is_cancelled() {
            true => Err(Error::new(ErrorKind::Limit, "the work was cancelled")),
            false => Ok(()),
        }
    }
}

/// Fails if this thread's work is cancelled. Code that stops early with a partial result relies on
/// its caller to call this afterwards.
pub(crate) fn check() -> Result<()> {
    CURRENT.with_borrow(Watch::check)
}

/// A sink that fails once this thread's work is cancelled.
pub(crate) fn watched_sink(sink: &mut dyn TripleSink) -> impl TripleSink {
    WatchedSink(sink, Watch::current())
}

struct WatchedSink<'a>(&'a mut dyn TripleSink, Watch);

impl TripleSink for WatchedSink<'_> {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        self.1.check()?;
        self.0.triple(triple)
    }

    // Without this promise, an export holds the whole model in memory.
    fn expect_instances_in_order(&mut self) {
        self.0.expect_instances_in_order();
    }
}

/// A reader that fails once the work of the thread that made it is cancelled.
pub(crate) struct WatchedReader<R>(R, Watch);

impl<R> WatchedReader<R> {
    pub fn new(reader: R) -> Self {
        Self(reader, Watch::current())
    }
}

impl<R: Read> Read for WatchedReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.check()?;
        self.0.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_watched_sink_passes_on_the_promise_of_order() {
        struct Promised(bool);
        impl TripleSink for Promised {
            fn triple(&mut self, _: TripleRef<'_>) -> Result<()> {
                Ok(())
            }
            fn expect_instances_in_order(&mut self) {
                self.0 = true;
            }
        }
        let mut sink = Promised(false);
        watched_sink(&mut sink).expect_instances_in_order();
        assert!(sink.0);
    }
}
