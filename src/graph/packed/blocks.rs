//! Blocks of bytes in a file or in memory, each with a checksum.

use crate::{Error, ErrorKind, Result};
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

const CHECKSUM_BYTES: usize = 4;
const WRITE_BYTES: usize = 256 << 10;

pub(crate) enum Bytes {
    Memory(Vec<u8>),
    File(File),
    /// A file that is opened for each read, with its length.
    Closed(PathBuf, u64),
}

/// Where a block is, with its checksum.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Extent {
    pub offset: u64,
    pub length: u64,
}

pub(super) fn damaged(cause: &str) -> Error {
    Error::new(ErrorKind::Store, format!("its pack is damaged: {cause}"))
}

/// The pack's id and the offset count too, so a sound block in the wrong place or file fails.
fn checksum(id: u64, offset: u64, content: &[u8]) -> [u8; CHECKSUM_BYTES] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&id.to_le_bytes());
    hasher.update(&offset.to_le_bytes());
    hasher.update(content);
    hasher.finalize().to_le_bytes()
}

pub(super) struct BlockWriter {
    id: u64,
    file: Option<File>,
    /// The bytes not yet in the file, or all of them if there is none.
    pending: Vec<u8>,
    length: u64,
}

impl BlockWriter {
    pub fn new(id: u64, file: Option<File>) -> Self {
        Self {
            id,
            file,
            pending: Vec::new(),
            length: 0,
        }
    }

    pub fn append(&mut self, content: &[u8]) -> Result<Extent> {
        let extent = Extent {
            offset: self.length,
            length: (content.len() + CHECKSUM_BYTES) as u64,
        };
        self.pending.extend_from_slice(content);
        self.pending
            .extend(checksum(self.id, extent.offset, content));
        self.length += extent.length;
        if let Some(file) = &mut self.file
            && self.pending.len() >= WRITE_BYTES
        {
            file.write_all(&self.pending)?;
            self.pending.clear();
        }
        Ok(extent)
    }

    pub fn finish(mut self) -> Result<Bytes> {
        Ok(match self.file {
            Some(mut file) => {
                file.write_all(&self.pending)?;
                Bytes::File(file)
            }
            None => {
                self.pending.shrink_to_fit();
                Bytes::Memory(self.pending)
            }
        })
    }
}

pub(super) struct BlockReader {
    pub id: u64,
    bytes: Bytes,
    length: u64,
}

impl BlockReader {
    pub fn new(id: u64, bytes: Bytes) -> Result<Self> {
        let length = match &bytes {
            Bytes::Memory(bytes) => bytes.len() as u64,
            Bytes::File(file) => file.metadata()?.len(),
            Bytes::Closed(_, length) => *length,
        };
        Ok(Self { id, bytes, length })
    }

    /// The last block, whose size is known.
    pub fn last(&self, size: usize) -> Result<Vec<u8>> {
        let length = (size + CHECKSUM_BYTES) as u64;
        let offset = self.length.saturating_sub(length);
        self.read(Extent { offset, length })
    }

    pub fn read(&self, Extent { offset, length }: Extent) -> Result<Vec<u8>> {
        let end = offset.checked_add(length).filter(|end| *end <= self.length);
        let size = usize::try_from(length).ok();
        let (Some(end), Some(size @ CHECKSUM_BYTES..)) = (end, size) else {
            return Err(damaged("the file is cut short"));
        };
        let mut block = vec![0; size];
        match &self.bytes {
            Bytes::Memory(bytes) => block.copy_from_slice(&bytes[offset as usize..end as usize]),
            Bytes::File(file) => read_at(file, &mut block, offset)?,
            Bytes::Closed(path, _) => read_at(&File::open(path)?, &mut block, offset)?,
        }
        let (content, stored) = block.split_at(size - CHECKSUM_BYTES);
        // A fuzzer cannot guess checksums, and is to reach the decoders behind them.
        if stored != checksum(self.id, offset, content) && !cfg!(fuzzing) {
            return Err(damaged(&format!(
                "the block at byte {offset} fails its checksum"
            )));
        }
        block.truncate(size - CHECKSUM_BYTES);
        Ok(block)
    }
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(windows)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    let mut filled = 0;
    while filled < buffer.len() {
        let place = offset + filled as u64;
        match std::os::windows::fs::FileExt::seek_read(file, &mut buffer[filled..], place)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => filled += count,
        }
    }
    Ok(())
}

/// Writes seven bits a byte, lowest first. The top bit says that more follow.
pub(super) fn put_varint(out: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

#[inline]
pub(super) fn take_varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = *bytes.split_off_first()?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}
