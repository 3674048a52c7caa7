//! Where output goes. A file appears under its name only when it is whole.

use super::Format;
use super::format::{Compression, FileName};
use super::temporary::temporary_beside;
use crate::error::InFile;
use crate::{Error, ErrorKind, Result};
use flate2::write::GzEncoder;
use std::fs::File;
use std::io::{self, Write};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use tempfile::TempPath;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// This level takes a third of the default's time, and makes files only a little larger.
const GZIP_LEVEL: u32 = 3;

enum Stream {
    Stdout,
    Plain(File),
    Gzip(Box<GzEncoder<File>>),
    Zip(Box<ZipWriter<File>>),
}

struct Parts {
    lines_each: u64,
    lines_left: u64,
}

/// A file to write, which appears under its name only when [`Self::finish`] is called.
// For the command, it is also standard output, or a run of files with so many lines each.
pub struct Destination {
    path: PathBuf,
    format: Format,
    stream: Stream,
    /// Temporary files, with the names that they get at the end.
    pending: Vec<(TempPath, PathBuf)>,
    parts: Option<Parts>,
}

impl Destination {
    /// Starts a file of this format. An extension such as `.gz` or `.zip` compresses it.
    pub fn create(path: impl AsRef<Path>, format: Format) -> Result<Self> {
        Self::new(Some(path.as_ref()), format)
    }

    /// Standard output for `None` or `-`.
    pub(crate) fn new(path: Option<&Path>, format: Format) -> Result<Self> {
        let mut destination = Self::unopened(path.unwrap_or(Path::new("-")), format);
        if let Some(path) = path.filter(|path| *path != Path::new("-")) {
            destination.open(path).in_file(path.display())?;
        }
        Ok(destination)
    }

    /// `all.nq.gz` becomes `all-00001.nq.gz` and so on.
    pub(crate) fn in_parts(path: &Path, format: Format, lines_each: NonZeroU64) -> Result<Self> {
        let lines_each = lines_each.get();
        let mut destination = Self::unopened(path, format);
        destination.parts = Some(Parts {
            lines_each,
            lines_left: lines_each,
        });
        destination
            .open(&part_path(path, 1))
            .in_file(path.display())?;
        Ok(destination)
    }

    fn unopened(path: &Path, format: Format) -> Self {
        Self {
            path: path.to_owned(),
            format,
            stream: Stream::Stdout,
            pending: Vec::new(),
            parts: None,
        }
    }

    fn open(&mut self, path: &Path) -> Result<()> {
        let existing = std::fs::metadata(path).ok();
        let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if ends_as_folder || path.is_dir() {
            return Err(Error::new(ErrorKind::Io, "this names a folder")
                .with_hint("give -o the name of a file"));
        }
        let file = if existing.as_ref().is_some_and(|found| !found.is_file()) {
            // A device or a pipe must be written to, never replaced.
            File::create(path)?
        } else {
            if existing.is_some() {
                // Renaming would replace even a file that is protected from writing.
                File::options().write(true).open(path)?;
            }
            // Through a link, it is the target that is replaced.
            let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            let (file, temporary) = temporary_beside(&target)?;
            existing.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
            self.pending.push((temporary, target));
            file
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.stream = match FileName::parse(&name).compression {
            None => Stream::Plain(file),
            Some(Compression::Gzip) => Stream::Gzip(Box::new(GzEncoder::new(
                file,
                flate2::Compression::new(GZIP_LEVEL),
            ))),
            Some(Compression::Zip) => {
                let member = member_name(&name, self.format);
                let mut archive = ZipWriter::new(file);
                let options =
                    SimpleFileOptions::default().large_file(self.format != Format::Part21);
                archive
                    .start_file(member, options)
                    .map_err(io::Error::from)?;
                Stream::Zip(Box::new(archive))
            }
        };
        Ok(())
    }

    fn close(&mut self) -> io::Result<()> {
        let file = match std::mem::replace(&mut self.stream, Stream::Stdout) {
            Stream::Stdout => return io::stdout().flush(),
            Stream::Plain(file) => file,
            Stream::Gzip(encoder) => encoder.finish()?,
            Stream::Zip(archive) => archive.finish()?,
        };
        // Part 21 files and registers may be someone's only copy, so they are synced. RDF is far
        // larger, and can be made again.
        if self.format.rdf().is_none() && !self.pending.is_empty() {
            file.sync_all()
        } else {
            Ok(())
        }
    }

    /// Renames the temporary files to their final names. A destination that is dropped instead
    /// leaves nothing behind.
    pub fn finish(mut self) -> Result<()> {
        self.close().map_err(|error| self.named(error))?;
        let surplus = part_path(&self.path, self.pending.len() + 1);
        if self.parts.is_some() && surplus.exists() {
            let message =
                "this part is left from an earlier run, and would be loaded with the new ones";
            let error = Error::new(ErrorKind::Conflict, message).in_file(surplus.display());
            return Err(error.with_hint("remove the old parts, or write to another folder"));
        }
        for (temporary, target) in self.pending {
            temporary
                .persist(&target)
                .map_err(io::Error::from)
                .in_file(target.display())?;
        }
        Ok(())
    }

    fn named(&self, error: io::Error) -> Error {
        let error = Error::from(error);
        if self.path == Path::new("-") {
            error
        } else {
            error.in_file(self.path.display())
        }
    }

    /// How many of the bytes belong in the current part, after starting a new one if it is full.
    fn room(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(Parts {
            lines_each,
            mut lines_left,
        }) = self.parts
        else {
            return Ok(bytes.len());
        };
        if lines_left == 0 && !bytes.is_empty() {
            self.close()?;
            self.open(&part_path(&self.path, self.pending.len() + 1))?;
            lines_left = lines_each;
        }
        let last = memchr::memchr_iter(b'\n', bytes).find(|_| {
            lines_left -= 1;
            lines_left == 0
        });
        self.parts = Some(Parts {
            lines_each,
            lines_left,
        });
        Ok(last.map_or(bytes.len(), |end| end + 1))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..self.room(bytes)?];
        let written = match &mut self.stream {
            Stream::Stdout => io::stdout().write_all(bytes),
            Stream::Plain(file) => file.write_all(bytes),
            Stream::Gzip(encoder) => encoder.write_all(bytes),
            Stream::Zip(archive) => archive.write_all(bytes),
        };
        written
            .map(|()| bytes.len())
            .map_err(|error| self.named(error).into())
    }

    /// Files are flushed by `finish`.
    fn flush(&mut self) -> io::Result<()> {
        if matches!(self.stream, Stream::Stdout) {
            io::stdout().flush()
        } else {
            Ok(())
        }
    }
}

/// `a.ttl.zip` holds `a.ttl`, and `a.ifcZIP` holds `a.ifc`. `a.zip` takes the format's extension.
fn member_name(archive: &str, format: Format) -> String {
    let bare = archive[..archive.len() - "zip".len()].trim_end_matches('.');
    match FileName::parse(archive).format {
        Some(_) => bare.to_owned(),
        None => format!("{bare}.{}", format.extension()),
    }
}

fn part_path(path: &Path, number: usize) -> PathBuf {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let (stem, extensions) = name.split_at(FileName::parse(&name).stem.len());
    path.with_file_name(format!("{stem}-{number:05}{extensions}"))
}
