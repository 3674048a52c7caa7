//! A Part 21 file's instances, parsed on one core while another maps them.

use super::read_ahead::{Batches, read_ahead};
use crate::Result;
use crate::graph::geometry::GeometryFilter;
use crate::part21::{Ending, Instance, Reader};
use std::io::Read;
use std::ops::ControlFlow;

/// The size of a batch, in bytes of text. It is not a number of instances, since one instance can
/// be huge.
const BATCH_BYTES: u64 = 64 << 10;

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
        let parse = |batches: Batches<Instance>| batches.fill_with(|batch| self.fill(batch));
        read_ahead(parse, |instance| take(instance).map(ControlFlow::Continue))?;
        Ok(self.reader.finish())
    }
}
