//! A sorted table: blocks, pages that list the blocks, and a root that lists the pages.

use super::blocks::{BlockReader, BlockWriter, Extent, damaged};
use super::rows::{self, Order};
use super::texts::TextBlock;
use crate::Result;
use quick_cache::Weighter;
use quick_cache::sync::Cache;
use rustc_hash::FxBuildHasher;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};

/// A look-up that misses the cache decodes a whole block, so blocks are small.
const ROWS_A_BLOCK: usize = 256;
const BLOCKS_A_PAGE: usize = 128;
const ENTRY_BYTES: usize = 32;
const CACHE_BYTES: u64 = 96 << 20;

/// A block or a page, with its lowest key.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub first: u128,
    pub extent: Extent,
}

fn write_entries(entries: &[Entry], out: &mut BlockWriter) -> Result<Extent> {
    let mut bytes = Vec::with_capacity(entries.len() * ENTRY_BYTES);
    for Entry { first, extent } in entries {
        bytes.extend(first.to_le_bytes());
        bytes.extend(extent.offset.to_le_bytes());
        bytes.extend(extent.length.to_le_bytes());
    }
    out.append(&bytes)
}

fn read_entries(bytes: &[u8]) -> Option<Arc<[Entry]>> {
    let entry = |bytes: &[u8]| {
        let (first, place) = bytes.split_first_chunk()?;
        let (offset, length) = place.split_first_chunk()?;
        let extent = Extent {
            offset: u64::from_le_bytes(*offset),
            length: u64::from_le_bytes(length.try_into().ok()?),
        };
        let first = u128::from_le_bytes(*first);
        Some(Entry { first, extent })
    };
    let entries: Arc<[Entry]> = bytes
        .chunks(ENTRY_BYTES)
        .map(entry)
        .collect::<Option<_>>()?;
    let ascends = entries.is_sorted_by(|a, b| a.first < b.first);
    ascends.then_some(entries)
}

#[derive(Default)]
pub(super) struct TableWriter {
    page: Vec<Entry>,
    root: Vec<Entry>,
}

impl TableWriter {
    pub fn add_block(&mut self, first: u128, block: &[u8], out: &mut BlockWriter) -> Result<()> {
        let extent = out.append(block)?;
        self.page.push(Entry { first, extent });
        if self.page.len() == BLOCKS_A_PAGE {
            self.end_page(out)?;
        }
        Ok(())
    }

    fn end_page(&mut self, out: &mut BlockWriter) -> Result<()> {
        if let Some(&Entry { first, .. }) = self.page.first() {
            let extent = write_entries(&self.page, out)?;
            self.root.push(Entry { first, extent });
            self.page.clear();
        }
        Ok(())
    }

    /// Tells where the root is.
    pub fn finish(mut self, out: &mut BlockWriter) -> Result<Extent> {
        self.end_page(out)?;
        write_entries(&self.root, out)
    }
}

/// Writes ascending rows as a table, each once. Tells where it is, and how many rows it has.
pub(super) fn write_rows(
    order: Order,
    rows: impl Iterator<Item = Result<u128>>,
    out: &mut BlockWriter,
) -> Result<(Extent, u64)> {
    let (mut table, mut bytes, mut count) = (TableWriter::default(), Vec::new(), 0);
    let mut write = |block: &[u128]| {
        bytes.clear();
        rows::encode(order, block, &mut bytes);
        count += block.len() as u64;
        let first = block.first();
        first.map_or(Ok(()), |first| table.add_block(*first, &bytes, out))
    };
    let (mut block, mut last) = (Vec::with_capacity(ROWS_A_BLOCK), None);
    for row in rows {
        let row = row?;
        if last.replace(row) != Some(row) {
            block.push(row);
        }
        if block.len() == ROWS_A_BLOCK {
            write(&block)?;
            block.clear();
        }
    }
    write(&block)?;
    Ok((table.finish(out)?, count))
}

#[derive(Clone)]
enum Decoded {
    Page(Arc<[Entry]>),
    Rows(Arc<Vec<u128>>),
    Texts(Arc<TextBlock>),
}

#[derive(Clone)]
struct BySize;

impl Weighter<(u64, u64), Decoded> for BySize {
    fn weight(&self, _: &(u64, u64), block: &Decoded) -> u64 {
        let bytes = match block {
            Decoded::Page(entries) => size_of_val(&**entries),
            Decoded::Rows(rows) => size_of::<u128>() * rows.capacity(),
            Decoded::Texts(texts) => texts.size(),
        };
        bytes as u64 + 100
    }
}

/// The decoded blocks of all open packs, by the pack's serial number and their offset.
static CACHE: LazyLock<Cache<(u64, u64), Decoded, BySize, FxBuildHasher>> = LazyLock::new(|| {
    let blocks = CACHE_BYTES as usize / (ROWS_A_BLOCK * size_of::<u128>());
    Cache::with(
        blocks,
        CACHE_BYTES,
        BySize,
        FxBuildHasher,
        Default::default(),
    )
});

/// The decoded blocks of one file.
pub(super) struct Source {
    pub blocks: BlockReader,
    serial: u64,
}

impl Source {
    pub fn new(blocks: BlockReader) -> Self {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        let serial = OPENED.fetch_add(1, Ordering::Relaxed);
        Self { blocks, serial }
    }

    fn decoded(
        &self,
        extent: Extent,
        is_kept: bool,
        decode: impl FnOnce(&[u8]) -> Option<Decoded>,
    ) -> Result<Decoded> {
        let key = (self.serial, extent.offset);
        if let Some(known) = CACHE.get(&key) {
            return Ok(known);
        }
        let decoded = decode(&self.blocks.read(extent)?).ok_or_else(|| malformed(extent))?;
        if is_kept {
            CACHE.insert(key, decoded.clone());
        }
        Ok(decoded)
    }

    fn page(&self, extent: Extent) -> Result<Arc<[Entry]>> {
        match self.decoded(extent, true, |bytes| read_entries(bytes).map(Decoded::Page))? {
            Decoded::Page(entries) if !entries.is_empty() => Ok(entries),
            _ => Err(malformed(extent)),
        }
    }

    fn rows(&self, order: Order, extent: Extent, is_kept: bool) -> Result<Arc<Vec<u128>>> {
        let decode = |bytes: &[u8]| {
            let rows = rows::decode(order, bytes, ROWS_A_BLOCK.min(bytes.len()))?;
            Some(Decoded::Rows(Arc::new(rows)))
        };
        match self.decoded(extent, is_kept, decode)? {
            Decoded::Rows(rows) => Ok(rows),
            _ => Err(malformed(extent)),
        }
    }

    pub fn texts(&self, Entry { first, extent }: Entry) -> Result<Arc<TextBlock>> {
        let decode =
            |bytes: &[u8]| Some(Decoded::Texts(Arc::new(TextBlock::decode(first, bytes)?)));
        match self.decoded(extent, true, decode)? {
            Decoded::Texts(texts) => Ok(texts),
            _ => Err(malformed(extent)),
        }
    }
}

fn malformed(extent: Extent) -> crate::Error {
    damaged(&format!("the block at byte {} is malformed", extent.offset))
}

pub(super) struct Table {
    place: Extent,
    root: OnceLock<Arc<[Entry]>>,
}

/// A block of a table, from which the next one is found.
pub(super) struct Position {
    page: Arc<[Entry]>,
    page_number: usize,
    block_number: usize,
}

impl Position {
    pub fn entry(&self) -> Entry {
        self.page[self.block_number]
    }
}

impl Table {
    pub fn at(place: Extent) -> Self {
        let root = OnceLock::new();
        Self { place, root }
    }

    fn root(&self, source: &Source) -> Result<&[Entry]> {
        if let Some(root) = self.root.get() {
            return Ok(root);
        }
        let root = read_entries(&source.blocks.read(self.place)?);
        let root = root.ok_or_else(|| malformed(self.place))?;
        Ok(self.root.get_or_init(|| root))
    }

    /// The block that the key would be in; none if the table is empty.
    pub fn seek(&self, source: &Source, key: u128) -> Result<Option<Position>> {
        let holder = |entries: &[Entry]| {
            let after = entries.partition_point(|entry| entry.first <= key);
            after.saturating_sub(1)
        };
        let root = self.root(source)?;
        let page_number = holder(root);
        let Some(entry) = root.get(page_number) else {
            return Ok(None);
        };
        let page = source.page(entry.extent)?;
        Ok(Some(Position {
            block_number: holder(&page),
            page,
            page_number,
        }))
    }

    fn after(&self, source: &Source, mut position: Position) -> Result<Option<Position>> {
        position.block_number += 1;
        if position.block_number == position.page.len() {
            position.page_number += 1;
            let Some(entry) = self.root(source)?.get(position.page_number) else {
                return Ok(None);
            };
            (position.page, position.block_number) = (source.page(entry.extent)?, 0);
        }
        Ok(Some(position))
    }
}

/// Reads a range of a table of rows. It ends after an error.
pub(super) struct Cursor {
    order: Order,
    highest: u128,
    block: Option<(Position, Arc<Vec<u128>>)>,
    next: usize,
    /// A long scan would push the blocks that look-ups need out of the cache.
    blocks_to_keep: u8,
}

impl Cursor {
    pub fn new(
        source: &Source,
        table: &Table,
        order: Order,
        [lowest, highest]: [u128; 2],
    ) -> Result<Self> {
        let mut cursor = Self {
            order,
            highest,
            block: None,
            next: 0,
            blocks_to_keep: 8,
        };
        cursor.enter(source, table.seek(source, lowest)?)?;
        if let Some((_, rows)) = &cursor.block {
            cursor.next = rows.partition_point(|row| *row < lowest);
        }
        Ok(cursor)
    }

    fn enter(&mut self, source: &Source, position: Option<Position>) -> Result<()> {
        if let Some(position) = position.filter(|it| it.entry().first <= self.highest) {
            self.blocks_to_keep = self.blocks_to_keep.saturating_sub(1);
            let (extent, is_kept) = (position.entry().extent, self.blocks_to_keep > 0);
            self.block = Some((position, source.rows(self.order, extent, is_kept)?));
            self.next = 0;
        }
        Ok(())
    }

    #[inline]
    pub fn next(&mut self, source: &Source, table: &Table) -> Result<Option<u128>> {
        while let Some((_, rows)) = &self.block {
            if let Some(&row) = rows.get(self.next) {
                self.next += usize::from(row <= self.highest);
                return Ok((row <= self.highest).then_some(row));
            }
            if let Some((position, _)) = self.block.take() {
                self.enter(source, table.after(source, position)?)?;
            }
        }
        Ok(None)
    }
}
