//! A copy of what can be read only once, such as a pipe or a member of an archive.

use crate::Result;
use crate::error::InFile;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// Bytes in an unnamed temporary file, which the system deletes however the process ends. Each
/// clone has its own position.
#[derive(Clone)]
pub(super) struct Spool {
    file: Arc<Mutex<File>>,
    /// The part of the file that is this spool's.
    range: Range<u64>,
    position: u64,
}

impl Spool {
    pub fn of(once: impl Read) -> Result<Self> {
        let folder = std::env::temp_dir();
        let file = tempfile::tempfile_in(&folder).in_file(folder.display())?;
        Self::at_end_of(Arc::new(Mutex::new(file)), once)
    }

    /// Another spool in the same file.
    pub fn append(&self, once: impl Read) -> Result<Self> {
        Self::at_end_of(Arc::clone(&self.file), once)
    }

    fn at_end_of(file: Arc<Mutex<File>>, mut once: impl Read) -> Result<Self> {
        let mut open = file.lock().unwrap_or_else(PoisonError::into_inner);
        let start = open.seek(SeekFrom::End(0))?;
        let range = start..start + io::copy(&mut once, &mut *open)?;
        drop(open);
        Ok(Self {
            file,
            range,
            position: 0,
        })
    }

    fn length(&self) -> u64 {
        self.range.end - self.range.start
    }
}

impl Read for Spool {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.length().saturating_sub(self.position);
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.range.end - left))?;
        let length = file.by_ref().take(left).read(buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for Spool {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
