//! Zip archives, and the limit on what a compressed file may unpack to.

use super::format::{FileName, Format};
use super::spool::Spool;
use crate::{Error, ErrorKind, Result};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use zip::ZipArchive;

pub(super) const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// Edition 3's name for the main file of an archive.
pub(super) const ARCHIVE_ROOT: &str = "ISO-10303.p21";

pub(super) trait Seekable: Read + Seek + Send {}
impl<T: Read + Seek + Send> Seekable for T {}

pub(super) struct Archive {
    zip: ZipArchive<Box<dyn Seekable>>,
    /// The path of each member, in the archive's order.
    paths: Vec<String>,
    /// The latest member unpacked. All share its file, since open files are limited.
    latest: Option<Spool>,
}

impl Archive {
    pub fn new(bytes: Box<dyn Seekable>) -> Result<Self> {
        let mut zip = ZipArchive::new(bytes).map_err(damaged)?;
        let mut paths = Vec::new();
        for index in 0..zip.len() {
            let member = zip.by_index_raw(index).map_err(damaged)?;
            let path = String::from_utf8_lossy(member.name_raw()).replace('\\', "/");
            paths.push(path.trim_start_matches("./").to_owned());
        }
        Ok(Self {
            zip,
            paths,
            latest: None,
        })
    }

    /// The file as an archive, if it holds two or more Part 21 files. A fault in it is left for
    /// the ordinary reading to report.
    pub fn of_several_models(path: &Path) -> Option<Self> {
        let (mut file, mut start) = (File::open(path).ok()?, [0; ZIP_MAGIC.len()]);
        file.read_exact(&mut start)
            .ok()
            .filter(|()| start == ZIP_MAGIC)?;
        let archive = Self::new(Box::new(file)).ok()?;
        let is_part21 = |path: &&str| FileName::parse(path).format == Some(Format::Part21);
        let models = archive.files().filter(is_part21).count();
        (models > 1 && archive.workbook_format().is_none()).then_some(archive)
    }

    /// The paths of its files, apart from hidden ones.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        let paths = self.paths.iter().map(String::as_str);
        paths.filter(|path| !path.ends_with('/') && !is_hidden(path))
    }

    pub fn workbook_format(&self) -> Option<Format> {
        let has = |prefix: &str| self.paths.iter().any(|path| path.starts_with(prefix));
        if has("xl/workbook.") {
            Some(Format::Xlsx)
        } else {
            (has("content.xml") && has("mimetype")).then_some(Format::Ods)
        }
    }

    /// The path of the one model in the archive.
    pub fn main_file(&self) -> Result<String> {
        let tests: [&dyn Fn(&str) -> bool; 4] = [
            &|path| path.eq_ignore_ascii_case(ARCHIVE_ROOT),
            &|path| FileName::parse(path).format == Some(Format::Part21),
            &|path| FileName::parse(path).format.is_some(),
            &|_| true,
        ];
        for test in tests {
            match Vec::from_iter(self.files().filter(|path| test(path)))[..] {
                [] => {}
                [only] => return Ok(only.to_owned()),
                [first, second, ..] => {
                    let message =
                        format!("the archive holds several files, such as {first} and {second}");
                    return Err(Error::new(ErrorKind::Data, message)
                        .with_hint("unpack it and name the files"));
                }
            }
        }
        Err(Error::new(ErrorKind::Data, "the archive holds no file")
            .with_hint("pack the model in it again"))
    }

    pub fn unpack(&mut self, path: &str, limit: u64) -> Result<Spool> {
        let index = self.paths.iter().position(|known| known == path);
        let member = self.zip.by_index(index.unwrap_or(usize::MAX));
        let bytes = Unpacked::new(member.map_err(damaged)?, limit);
        let spool = match &self.latest {
            Some(latest) => latest.append(bytes)?,
            None => Spool::of(bytes)?,
        };
        Ok(self.latest.insert(spool).clone())
    }

    /// Unpacks every member and discards it, since the sizes that an archive states can lie.
    pub fn check_unpacked_size(&mut self, limit: u64) -> Result<()> {
        let mut left = limit;
        for index in (0..self.zip.len()).filter(|_| limit < u64::MAX) {
            let inner = self.zip.by_index(index).map_err(damaged)?;
            left -= io::copy(&mut Unpacked { inner, left, limit }, &mut io::sink())?;
        }
        Ok(())
    }
}

/// Whether a path is a dot file, or among the metadata that macOS adds to an archive.
pub(super) fn is_hidden(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or_default();
    name.starts_with('.') || path.starts_with("__MACOSX/")
}

fn damaged(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::because(
        ErrorKind::Data,
        "the archive is damaged or truncated",
        cause,
    )
    .with_hint("copy it again, or unpack it with another tool")
}

/// A decompressor with a limit on what comes out, and errors that say what failed.
pub(super) struct Unpacked<R> {
    inner: R,
    left: u64,
    limit: u64,
}

impl<R> Unpacked<R> {
    pub fn new(inner: R, limit: u64) -> Self {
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
