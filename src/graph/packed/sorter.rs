//! Sorts any number of rows in bounded memory: full runs go to a spool, and are merged at the end.

use super::blocks::{BlockReader, BlockWriter, Extent};
use super::rows::{Order, Row};
use super::table::{Cursor, Source, Table, write_rows};
use crate::Result;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::path::PathBuf;
use std::thread::JoinHandle;

/// 64 MB. One run is being filled while another is sorted.
pub(super) const RUN_ROWS: usize = 4 << 20;

/// The runs so far, each in every order.
struct Spool {
    out: BlockWriter,
    runs: Vec<[Extent; 3]>,
}

/// The spool, and the emptied memory of the run that was last written to it.
type Spooled = (Spool, Vec<u128>);

pub(super) struct Sorter {
    /// Where the spool's file is made; none to keep it in memory.
    folder: Option<PathBuf>,
    pub run_rows: usize,
    rows: Vec<u128>,
    /// The thread that writes the last full run.
    spooling: Option<JoinHandle<Result<Spooled>>>,
}

impl Sorter {
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self {
            folder,
            run_rows: RUN_ROWS,
            rows: Vec::new(),
            spooling: None,
        }
    }

    #[inline]
    pub fn push(&mut self, row: Row) -> Result<()> {
        self.rows.push(Order::Spo.pack(row));
        if self.rows.len() < self.run_rows {
            return Ok(());
        }
        self.spool_run()
    }

    fn wait(&mut self) -> Result<Option<Spooled>> {
        let joined = self.spooling.take().map(JoinHandle::join).transpose();
        joined
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            .transpose()
    }

    fn spool_run(&mut self) -> Result<()> {
        let (mut spool, spare) = match self.wait()? {
            Some(both) => both,
            None => {
                let file = self.folder.as_ref().map(tempfile::tempfile_in);
                let (out, runs) = (BlockWriter::new(0, file.transpose()?), Vec::new());
                (Spool { out, runs }, Vec::new())
            }
        };
        let mut rows = std::mem::replace(&mut self.rows, spare);
        self.spooling = Some(std::thread::Builder::new().spawn(move || {
            spool.runs.push(write_orders(&mut rows, &mut spool.out)?.0);
            rows.clear();
            Ok((spool, rows))
        })?);
        Ok(())
    }

    /// Writes a table for each order. Tells where they are, and how many distinct rows they have.
    pub fn finish(mut self, out: &mut BlockWriter) -> Result<([Extent; 3], u64)> {
        let Some((mut spool, _)) = self.wait()? else {
            return write_orders(&mut self.rows, out);
        };
        let last = write_orders(&mut std::mem::take(&mut self.rows), &mut spool.out)?;
        spool.runs.push(last.0);
        let source = Source::new(BlockReader::new(0, spool.out.finish()?)?);
        let (mut places, mut count) = ([Extent::default(); 3], 0);
        for order in Order::ALL {
            let runs = spool.runs.iter().map(|run| Table::at(run[order as usize]));
            let rows = merged(&source, order, runs.collect())?;
            (places[order as usize], count) = write_rows(order, rows, out)?;
        }
        Ok((places, count))
    }
}

/// Sorts SPO rows into each order in turn, in place.
fn write_orders(rows: &mut [u128], out: &mut BlockWriter) -> Result<([Extent; 3], u64)> {
    let (mut places, mut count, mut current) = ([Extent::default(); 3], 0, Order::Spo);
    for order in Order::ALL {
        for row in rows.iter_mut() {
            *row = order.pack(current.unpack(*row));
        }
        rows.sort_unstable();
        (places[order as usize], count) = write_rows(order, rows.iter().copied().map(Ok), out)?;
        current = order;
    }
    Ok((places, count))
}

fn merged(
    source: &Source,
    order: Order,
    runs: Vec<Table>,
) -> Result<impl Iterator<Item = Result<u128>>> {
    let (mut cursors, mut heads) = (Vec::new(), BinaryHeap::new());
    for (index, run) in runs.iter().enumerate() {
        let mut cursor = Cursor::new(source, run, order, [0, u128::MAX])?;
        heads.extend(cursor.next(source, run)?.map(|row| Reverse((row, index))));
        cursors.push(cursor);
    }
    Ok(std::iter::from_fn(move || {
        let mut head = heads.peek_mut()?;
        let Reverse((row, index)) = *head;
        match cursors[index].next(source, &runs[index]) {
            Ok(Some(next)) => *head = Reverse((next, index)),
            Ok(None) => drop(PeekMut::pop(head)),
            Err(error) => return Some(Err(error)),
        }
        Some(Ok(row))
    }))
}
