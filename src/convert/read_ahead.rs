//! Parsing on one core while another takes what was parsed.

use crate::Result;
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};

const BATCHES_AHEAD: usize = 8;
/// The JSON-LD parser recurses, and unoptimised it outgrows the default stack on allowed nesting.
const STACK_BYTES: usize = 32 << 20;

pub(super) struct Batches<T> {
    full: SyncSender<Vec<T>>,
    spent: Receiver<Vec<T>>,
}

impl<T> Batches<T> {
    /// Passes on batch after batch, until `fill` says that no more follow or nobody wants them.
    /// What came before an error is passed on too.
    pub fn fill_with(&self, mut fill: impl FnMut(&mut Vec<T>) -> Result<bool>) -> Result<()> {
        loop {
            // Batches return to this thread to be freed, since freeing on another thread is slow.
            let mut batch = self.spent.try_recv().unwrap_or_default();
            batch.clear();
            let more = fill(&mut batch);
            if self.full.send(batch).is_err() || !more? {
                return Ok(());
            }
        }
    }
}

/// Runs `parse` on a thread and calls `take` on each item. Returns the result of `parse`, or `None`
/// if `take` stopped early.
pub(super) fn read_ahead<T: Send, R: Send>(
    parse: impl FnOnce(Batches<T>) -> Result<R> + Send,
    mut take: impl FnMut(&mut T) -> Result<ControlFlow<()>>,
) -> Result<Option<R>> {
    std::thread::scope(|scope| {
        let (full, batches) = sync_channel(BATCHES_AHEAD);
        let (give_back, spent) = channel();
        let parser = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, move || parse(Batches { full, spent }))?;
        for mut batch in batches {
            for item in &mut batch {
                if take(item)?.is_break() {
                    return Ok(None);
                }
            }
            // The parser is gone once the file has ended.
            let _ = give_back.send(batch);
        }
        parser
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            .map(Some)
    })
}
