//! Writing on a thread of its own, so that compression and system calls overlap the mapping.

use crate::Result;
use std::io::{self, Write};
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};

const CHUNK: usize = 256 << 10;
const CHUNKS_AHEAD: usize = 8;

pub(super) struct BackgroundWriter {
    /// The pending bytes. Callers may append to them directly, and then call `pass_on_if_full`.
    pub buffer: Vec<u8>,
    full: SyncSender<Vec<u8>>,
    spent: Receiver<Vec<u8>>,
}

pub(super) fn write_in_background<T>(
    out: &mut (dyn Write + Send),
    produce: impl FnOnce(&mut BackgroundWriter) -> Result<T>,
) -> Result<T> {
    std::thread::scope(|scope| {
        let (full, chunks) = sync_channel::<Vec<u8>>(CHUNKS_AHEAD);
        let (give_back, spent) = channel();
        let thread = scope.spawn(move || {
            for chunk in chunks {
                out.write_all(&chunk)?;
                // The producer has gone once it has sent its last chunk, so this may fail.
                let _ = give_back.send(chunk);
            }
            out.flush()
        });
        let mut writer = BackgroundWriter {
            buffer: Vec::new(),
            full,
            spent,
        };
        let produced = produce(&mut writer).and_then(|value| Ok(writer.flush().map(|()| value)?));
        drop(writer);
        // If the write failed, that is the cause of any error that the producer saw.
        thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        produced
    })
}

impl BackgroundWriter {
    pub fn pass_on_if_full(&mut self) -> io::Result<()> {
        if self.buffer.len() >= CHUNK {
            self.flush()
        } else {
            Ok(())
        }
    }
}

impl Write for BackgroundWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.extend_from_slice(bytes);
        self.pass_on_if_full().map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut next = self.spent.try_recv().unwrap_or_default();
        next.clear();
        let chunk = std::mem::replace(&mut self.buffer, next);
        self.full
            .send(chunk)
            .map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}
