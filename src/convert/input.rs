//! The bytes of an input, unpacked, and readable more than once.

use super::format::{FileName, Format};
use crate::{Error, ErrorKind, Result};
use flate2::read::MultiGzDecoder;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tempfile::NamedTempFile;
use zip::ZipArchive;

const GZIP_MAGIC: &[u8] = b"\x1F\x8B";
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const OLD_WORKBOOK_MAGIC: &[u8] = b"\xD0\xCF\x11\xE0";
/// Edition 3's name for the main file of an archive.
const ARCHIVE_ROOT: &str = "ISO-10303.p21";

trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

enum Bytes {
    File(PathBuf),
    Memory(Arc<[u8]>),
    /// A copy of what can be read only once: a pipe, or a member of an archive.
    Spooled(NamedTempFile),
}

pub(super) struct Input {
    bytes: Bytes,
    /// The most bytes that it may unpack to.
    limit: u64,
    /// What the container tells: that it is a workbook, or the extension of the member taken.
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
                return Err(
                    Error::new(ErrorKind::Io, "this is a folder").with_hint("name the files in it")
                );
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

    fn new(bytes: Bytes, limit: u64) -> Result<Self> {
        let mut input = Self {
            bytes,
            limit,
            declared_format: None,
            is_workbook: false,
        };
        if input.starts_with(ZIP_MAGIC)? {
            input.unzip()?;
        }
        if input.starts_with(OLD_WORKBOOK_MAGIC)? {
            (input.declared_format, input.is_workbook) = (Some(Format::Xls), true);
        }
        Ok(input)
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
            Bytes::Spooled(file) => Box::new(file.reopen()?),
        })
    }

    fn starts_with(&self, magic: &[u8]) -> io::Result<bool> {
        let mut start = Vec::new();
        self.raw()?
            .take(magic.len() as u64)
            .read_to_end(&mut start)?;
        Ok(start == magic)
    }

    /// The unpacked bytes, from their start.
    pub fn open(&self) -> Result<Box<dyn Read + Send>> {
        Ok(if self.starts_with(GZIP_MAGIC)? {
            Box::new(Unpacked::new(MultiGzDecoder::new(self.raw()?), self.limit))
        } else {
            self.raw()?
        })
    }

    pub fn read_at_most(&self, length: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open()?.take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Takes the one model out of an archive, unless the archive is a workbook.
    fn unzip(&mut self) -> Result<()> {
        let mut archive = ZipArchive::new(self.raw()?).map_err(damaged)?;
        let mut names = Vec::new();
        for index in 0..archive.len() {
            let member = archive.by_index_raw(index).map_err(damaged)?;
            names.push(String::from_utf8_lossy(member.name_raw()).into_owned());
        }
        let has = |prefix: &str| names.iter().any(|name| name.starts_with(prefix));
        if has("xl/workbook.") || has("content.xml") && has("mimetype") {
            self.declared_format = Some(if has("xl/") {
                Format::Xlsx
            } else {
                Format::Ods
            });
            self.is_workbook = true;
            return self.check_unpacked_size(&mut archive);
        }
        let index = main_member(&names)?;
        let member = archive.by_index(index).map_err(damaged)?;
        self.bytes = spool(Unpacked::new(member, self.limit))?;
        self.declared_format = FileName::parse(&names[index]).format;
        self.is_workbook = self.starts_with(ZIP_MAGIC)?
            && self.declared_format.is_some_and(|f| f.register().is_some());
        if self.is_workbook {
            self.check_unpacked_size(&mut ZipArchive::new(self.raw()?).map_err(damaged)?)?;
        }
        Ok(())
    }

    /// Unpacks every member for nothing, since the sizes that an archive states can lie.
    fn check_unpacked_size(&self, archive: &mut ZipArchive<Box<dyn Seekable>>) -> Result<()> {
        let mut left = self.limit;
        for index in (0..archive.len()).filter(|_| self.limit < u64::MAX) {
            let member = archive.by_index(index).map_err(damaged)?;
            left -= io::copy(
                &mut Unpacked {
                    inner: member,
                    left,
                    limit: self.limit,
                },
                &mut io::sink(),
            )?;
        }
        Ok(())
    }
}

fn main_member(names: &[String]) -> Result<usize> {
    let is_content = |name: &str| {
        let file = name.rsplit('/').next().unwrap_or_default();
        !file.is_empty() && !file.starts_with('.') && !name.starts_with("__MACOSX/")
    };
    let tests: [&dyn Fn(&str) -> bool; 4] = [
        &|name| name.eq_ignore_ascii_case(ARCHIVE_ROOT),
        &|name| FileName::parse(name).format == Some(Format::Part21),
        &|name| FileName::parse(name).format.is_some(),
        &|_| true,
    ];
    for test in tests {
        let members = names
            .iter()
            .enumerate()
            .filter(|(_, name)| is_content(name) && test(name));
        match members.collect::<Vec<_>>().as_slice() {
            [] => {}
            [(index, _)] => return Ok(*index),
            [(_, first), (_, second), ..] => {
                let message =
                    format!("the archive holds several files, such as {first} and {second}");
                return Err(
                    Error::new(ErrorKind::Data, message).with_hint("unpack it and name the files")
                );
            }
        }
    }
    Err(Error::new(ErrorKind::Data, "the archive holds no file"))
}

fn spool(mut once: impl Read) -> Result<Bytes> {
    let mut file = NamedTempFile::new()?;
    io::copy(&mut once, &mut file)?;
    Ok(Bytes::Spooled(file))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Data,
        format!("the archive is damaged or truncated: {cause}"),
    )
}

/// A decompressor with a limit on what comes out, and errors that say what failed.
struct Unpacked<R> {
    inner: R,
    left: u64,
    limit: u64,
}

impl<R> Unpacked<R> {
    fn new(inner: R, limit: u64) -> Self {
        Self {
            inner,
            left: limit,
            limit,
        }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer).map_err(damaged)?;
        self.left = self.left.checked_sub(length as u64).ok_or_else(|| {
            Error::new(
                ErrorKind::Limit,
                format!("it unpacks to more than the limit of {} bytes", self.limit),
            )
        })?;
        Ok(length)
    }
}
