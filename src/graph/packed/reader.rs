//! Looks up triples and texts in a pack.

use super::blocks::{BlockReader, BlockWriter, Bytes, Extent, damaged};
use super::rows::{Key, Order, Row};
use super::table::{Cursor, Source, Table};
use super::texts::{TextReader, Texts};
use crate::Result;
use std::sync::Arc;

const MAGIC: &[u8; 16] = b"steprdf pack 1\r\n";
/// Three orders of rows, and two tables for each section of texts.
const TABLES: usize = 9;
const TRAILER_BYTES: usize = MAGIC.len() + TABLES * 16;

/// The kinds of text, which are numbered apart. Each text is in the dictionary's packed form, in
/// which a path is written as an IRI is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Section {
    Terms,
    Predicates,
    Paths,
}

/// Ends a pack with the places of its tables: the orders of rows, then the sections.
pub(super) fn write_trailer(tables: &[Extent], out: &mut BlockWriter) -> Result<()> {
    let mut bytes = MAGIC.to_vec();
    for table in tables {
        bytes.extend(table.offset.to_le_bytes());
        bytes.extend(table.length.to_le_bytes());
    }
    out.append(&bytes).map(drop)
}

pub(crate) struct Pack {
    source: Source,
    rows: [Table; 3],
    texts: [Texts; 3],
}

impl Pack {
    /// `id` is the one that the pack was written with.
    pub fn open(id: u64, bytes: Bytes) -> Result<Self> {
        let blocks = BlockReader::new(id, bytes)?;
        let trailer = blocks.last(TRAILER_BYTES)?;
        let places = trailer.strip_prefix(MAGIC);
        let places = places.ok_or_else(|| damaged("the file does not end as a pack does"))?;
        let (numbers, _) = places.as_chunks();
        let place = |table: usize| Extent {
            offset: u64::from_le_bytes(numbers[2 * table]),
            length: u64::from_le_bytes(numbers[2 * table + 1]),
        };
        Ok(Self {
            source: Source::new(blocks),
            rows: [0, 1, 2].map(|table| Table::at(place(table))),
            texts: [3, 5, 7].map(|table| Texts::at([place(table), place(table + 1)])),
        })
    }

    /// The number of a text, whose [`text_hash`](super::text_hash) is given.
    pub fn find(&self, section: Section, text: &str, hash: u32) -> Result<Option<u32>> {
        self.texts[section as usize].find(&self.source, text, hash)
    }

    pub fn text<'r>(
        &self,
        section: Section,
        id: u32,
        reader: &'r mut TextReader,
    ) -> Result<&'r str> {
        reader.read(&self.source, &self.texts[section as usize], id)
    }

    /// With nothing given, the rows come by subject.
    pub fn matching(
        self: &Arc<Self>,
        subject: Option<Key>,
        predicate: Option<u32>,
        object: Option<Key>,
    ) -> Result<Matches> {
        let (order, unsorted_object) = match (subject, predicate, object) {
            (Some(_), None, _) => (Order::Spo, object),
            (None, _, Some(_)) => (Order::Ops, None),
            (None, Some(_), None) => (Order::Pso, None),
            _ => (Order::Spo, None),
        };
        let range = order.range(subject, predicate, object.xor(unsorted_object));
        Ok(Matches {
            cursor: Cursor::new(&self.source, &self.rows[order as usize], order, range)?,
            pack: Arc::clone(self),
            order,
            unsorted_object,
        })
    }
}

pub(crate) struct Matches {
    pack: Arc<Pack>,
    order: Order,
    cursor: Cursor,
    /// No order starts with subject and object, so that pattern filters the subject's rows.
    unsorted_object: Option<Key>,
}

impl Matches {
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<Row>> {
        let table = &self.pack.rows[self.order as usize];
        while let Some(packed) = self.cursor.next(&self.pack.source, table)? {
            let row = self.order.unpack(packed);
            if self.unsorted_object.is_none_or(|key| key == row.object) {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }
}
