//! Numbered texts. One table holds them in the order of their numbers, and another finds a number
//! by the text's hash.

use super::blocks::{BlockWriter, Extent, damaged, put_varint, take_varint};
use super::rows::{Key, Order, Row};
use super::table::{Cursor, Source, Table, TableWriter, write_rows};
use crate::Result;
use std::sync::Arc;

const BLOCK_BYTES: usize = 4 << 10;
/// LZ4 cannot expand its input more than this.
const MOST_EXPANSION: usize = 255;

/// The hash is stored, so it must never change.
pub(crate) fn text_hash(text: &str) -> u32 {
    crc32fast::hash(text.as_bytes())
}

/// Writes both tables, and tells where they are.
pub(super) fn write_texts<'a>(
    texts: impl Iterator<Item = &'a str>,
    out: &mut BlockWriter,
) -> Result<[Extent; 2]> {
    let (mut table, mut hashes) = (TableWriter::default(), Vec::new());
    let (mut block, mut first) = (Vec::new(), 0);
    let mut texts = texts.peekable();
    while let Some(text) = texts.next() {
        hashes.push(u64::from(text_hash(text) >> 1) << 32 | hashes.len() as u64);
        put_varint(&mut block, text.len() as u64);
        block.extend_from_slice(text.as_bytes());
        let is_full = |next: &&str| block.len() + next.len() > BLOCK_BYTES;
        if texts.peek().is_none_or(is_full) {
            let mut compressed = Vec::new();
            put_varint(&mut compressed, block.len() as u64);
            compressed.extend(lz4_flex::block::compress(&block));
            table.add_block(first, &compressed, out)?;
            block.clear();
            first = hashes.len() as u128;
        }
    }
    let by_number = table.finish(out)?;
    hashes.sort_unstable();
    let rows = hashes.into_iter().map(|both| {
        Ok(Order::Spo.pack(Row {
            subject: Key::text((both >> 32) as u32),
            predicate: 0,
            object: Key::text(both as u32),
        }))
    });
    Ok([by_number, write_rows(Order::Spo, rows, out)?.0])
}

pub(super) struct TextBlock {
    first: u32,
    text: String,
    ends: Vec<usize>,
}

impl TextBlock {
    /// `None` unless each text starts with an ASCII character, as that tells its kind.
    pub fn decode(first: u128, mut bytes: &[u8]) -> Option<Self> {
        let size = usize::try_from(take_varint(&mut bytes)?).ok();
        let size = size.filter(|size| size / MOST_EXPANSION <= bytes.len())?;
        let plain = lz4_flex::block::decompress(bytes, size).ok()?;
        let (mut rest, mut text, mut ends) = (&plain[..], Vec::with_capacity(size), Vec::new());
        while !rest.is_empty() {
            let length = usize::try_from(take_varint(&mut rest)?).ok()?;
            let one = rest.split_off(..length)?;
            one.first().filter(|kind| kind.is_ascii())?;
            text.extend_from_slice(one);
            ends.push(text.len());
        }
        Some(Self {
            first: first.try_into().ok()?,
            text: String::from_utf8(text).ok()?,
            ends,
        })
    }

    pub fn size(&self) -> usize {
        self.text.capacity() + size_of::<usize>() * self.ends.capacity()
    }

    fn get(&self, id: u32) -> Option<&str> {
        let index = id.checked_sub(self.first)? as usize;
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.text.get(start..end)
    }
}

pub(super) struct Texts {
    by_number: Table,
    by_hash: Table,
}

impl Texts {
    pub fn at([by_number, by_hash]: [Extent; 2]) -> Self {
        Self {
            by_number: Table::at(by_number),
            by_hash: Table::at(by_hash),
        }
    }

    pub fn find(&self, source: &Source, text: &str, hash: u32) -> Result<Option<u32>> {
        let range = Order::Spo.range(Some(Key::text(hash >> 1)), None, None);
        let mut candidates = Cursor::new(source, &self.by_hash, Order::Spo, range)?;
        let mut reader = TextReader::default();
        while let Some(row) = candidates.next(source, &self.by_hash)? {
            let (Ok(id) | Err(id)) = Order::Spo.unpack(row).object.number();
            if reader.read(source, self, id)? == text {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }
}

/// Reads the texts of one section of one pack. It holds on to the last block, since the next text
/// is likely to be in it.
#[derive(Default)]
pub(crate) struct TextReader(Option<Arc<TextBlock>>);

impl TextReader {
    pub(super) fn read(&mut self, source: &Source, texts: &Texts, id: u32) -> Result<&str> {
        if self.0.as_ref().is_none_or(|block| block.get(id).is_none()) {
            let position = texts.by_number.seek(source, id.into())?;
            self.0 = position.map(|it| source.texts(it.entry())).transpose()?;
        }
        let text = self.0.as_ref().and_then(|block| block.get(id));
        text.ok_or_else(|| damaged("a row names a text that the file lacks"))
    }
}
