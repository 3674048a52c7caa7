//! The bytes of an input, unpacked, and readable more than once.

use super::archive::{Archive, Seekable, Unpacked, ZIP_MAGIC};
use super::format::{FileName, Format};
use super::spool::Spool;
use crate::cancellation::WatchedReader;
use crate::{Error, ErrorKind, Result};
use flate2::read::MultiGzDecoder;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const GZIP_MAGIC: &[u8] = b"\x1F\x8B";
const OLD_WORKBOOK_MAGIC: &[u8] = b"\xD0\xCF\x11\xE0";
/// The deepest nesting of archives. A zipped workbook needs two, and an archive can be made to
/// contain itself.
const MOST_ARCHIVES: usize = 3;

enum Bytes {
    File(PathBuf),
    Memory(Arc<[u8]>),
    Spooled(Spool),
}

pub(super) struct Input {
    bytes: Bytes,
    /// The most bytes that it may unpack to.
    limit: u64,
    /// The format that the archive implies: a workbook, or the extension of the member that was
    /// taken.
    pub declared_format: Option<Format>,
    pub is_workbook: bool,
}

impl Input {
    pub fn from_path(path: &Path) -> Result<Self> {
        let bytes = if path == Path::new("-") {
            spool(io::stdin().lock())?
        } else {
            let file = File::open(path).map_err(Error::opening)?;
            let kind = file.metadata()?.file_type();
            if kind.is_dir() {
                return Err(Error::opening(io::ErrorKind::IsADirectory.into()));
            }
            if kind.is_file() {
                Bytes::File(path.to_owned())
            } else {
                spool(file)?
            }
        };
        Self::new(bytes, u64::MAX)
    }

    pub fn from_bytes(bytes: Vec<u8>, limit: u64) -> Result<Self> {
        Self::new(Bytes::Memory(bytes.into()), limit)
    }

    pub fn from_spool(spool: Spool) -> Result<Self> {
        Self::new(Bytes::Spooled(spool), u64::MAX)
    }

    fn new(bytes: Bytes, limit: u64) -> Result<Self> {
        let mut input = Self {
            bytes,
            limit,
            declared_format: None,
            is_workbook: false,
        };
        for _ in 0..=MOST_ARCHIVES {
            let start = input.read_at_most(ZIP_MAGIC.len() as u64)?;
            if start == OLD_WORKBOOK_MAGIC {
                (input.declared_format, input.is_workbook) = (Some(Format::Xls), true);
            }
            if input.is_workbook || start != ZIP_MAGIC {
                return Ok(input);
            }
            // An archive is read by seeking, which gzip does not allow.
            if input.is_gzip()? {
                input.bytes = spool(input.open()?)?;
            }
            input.unzip()?;
        }
        Err(Error::new(
            ErrorKind::Limit,
            "archives are packed in archives too many times",
        )
        .with_hint("unpack it and name the file"))
    }

    pub fn path(&self) -> Option<&Path> {
        match &self.bytes {
            Bytes::File(path) => Some(path),
            _ => None,
        }
    }

    fn raw(&self) -> io::Result<Box<dyn Seekable>> {
        Ok(match &self.bytes {
            Bytes::File(path) => Box::new(File::open(path)?),
            Bytes::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
            Bytes::Spooled(spool) => Box::new(spool.clone()),
        })
    }

    fn is_gzip(&self) -> io::Result<bool> {
        let mut start = Vec::new();
        self.raw()?
            .take(GZIP_MAGIC.len() as u64)
            .read_to_end(&mut start)?;
        Ok(start == GZIP_MAGIC)
    }

    /// The unpacked bytes, from their start.
    pub fn open(&self) -> Result<Box<dyn Read + Send>> {
        Ok(if self.is_gzip()? {
            let unpacked = Unpacked::new(MultiGzDecoder::new(self.raw()?), self.limit);
            Box::new(WatchedReader::new(unpacked))
        } else {
            Box::new(WatchedReader::new(self.raw()?))
        })
    }

    pub fn read_at_most(&self, length: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open()?.take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Takes the one model out of an archive, unless the archive is a workbook.
    fn unzip(&mut self) -> Result<()> {
        let mut archive = Archive::new(self.raw()?)?;
        if let Some(format) = archive.workbook_format() {
            (self.declared_format, self.is_workbook) = (Some(format), true);
            return archive.check_unpacked_size(self.limit);
        }
        let path = archive.main_file()?;
        self.bytes = Bytes::Spooled(archive.unpack(&path, self.limit)?);
        self.declared_format = FileName::parse(&path).format;
        Ok(())
    }
}

fn spool(once: impl Read) -> Result<Bytes> {
    Spool::of(once).map(Bytes::Spooled)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    fn zip(member: &str, bytes: &[u8]) -> Vec<u8> {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let options = zip::write::SimpleFileOptions::default();
        archive.start_file(member, options).unwrap();
        archive.write_all(bytes).unwrap();
        archive.finish().unwrap().into_inner()
    }

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn a_workbook_is_known_and_held_to_the_limit_however_it_is_packed() {
        let workbook = zip("xl/workbook.xml", &[b' '; 100_000]);
        for packed in [
            gzip(&workbook),
            zip("a.xlsx", &workbook),
            zip("a.bin", &workbook),
            zip("a.xlsx.gz", &gzip(&workbook)),
        ] {
            let input = Input::from_bytes(packed.clone(), 200_000).unwrap();
            assert_eq!(input.declared_format, Some(Format::Xlsx));
            assert_eq!(input.read_at_most(u64::MAX).unwrap(), workbook);
            let refused = Input::from_bytes(packed, 50_000).err();
            assert_eq!(refused.map(|error| error.kind()), Some(ErrorKind::Limit));
        }
    }

    #[test]
    fn archives_in_archives_are_followed_only_so_far() {
        let packed = |times| (0..times).fold(b"text".to_vec(), |inner, _| zip("a", &inner));
        let input = Input::from_bytes(packed(MOST_ARCHIVES), u64::MAX).unwrap();
        assert_eq!(input.read_at_most(u64::MAX).unwrap(), b"text");
        assert!(Input::from_bytes(packed(MOST_ARCHIVES + 1), u64::MAX).is_err());
    }
}
