//! A Part 21 file's instances, parsed on one core while another maps them.

use super::geometry::GeometryFilter;
use crate::Result;
use crate::part21::{Ending, Instance, Reader};
use std::io::Read;
use std::sync::mpsc::{channel, sync_channel};

/// The text that a batch of instances is cut at. Bytes, not a count, since instances can be huge.
const BATCH_BYTES: u64 = 64 << 10;
const BATCHES_AHEAD: usize = 8;

pub(super) struct Instances {
    pub reader: Reader<Box<dyn Read + Send>>,
    pub filter: Option<GeometryFilter>,
}

impl Instances {
    /// Fills the batch, and tells whether more may follow.
    fn fill(&mut self, batch: &mut Vec<Instance>) -> Result<bool> {
        let end = self.reader.bytes_read() + BATCH_BYTES;
        while self.reader.bytes_read() < end {
            let Some(instance) = self.reader.next_instance()? else {
                return Ok(false);
            };
            if !self
                .filter
                .as_mut()
                .is_some_and(|filter| filter.is_geometry(&instance))
            {
                batch.push(instance);
            }
        }
        Ok(true)
    }

    pub fn collect(mut self) -> Result<(Vec<Instance>, Ending)> {
        let mut instances = Vec::new();
        while self.fill(&mut instances)? {}
        Ok((instances, self.reader.finish()))
    }

    pub fn for_each(mut self, mut take: impl FnMut(&Instance) -> Result<()>) -> Result<Ending> {
        std::thread::scope(|scope| {
            let (send_full, full) = sync_channel(BATCHES_AHEAD);
            // Batches go back to be freed: the allocator is slow across threads.
            let (send_spent, spent) = channel::<Vec<Instance>>();
            let parser = scope.spawn(move || {
                loop {
                    let mut batch = spent.try_recv().unwrap_or_default();
                    batch.clear();
                    let more = self.fill(&mut batch)?;
                    if send_full.send(batch).is_err() || !more {
                        return Ok(self.reader.finish());
                    }
                }
            });
            for batch in full {
                batch.iter().try_for_each(&mut take)?;
                // The parser is gone once the file has ended.
                let _ = send_spent.send(batch);
            }
            parser
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}
