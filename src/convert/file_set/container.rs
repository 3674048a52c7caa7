//! The folder or zip archive that a set of files lives in. Nothing outside it is ever opened.

use crate::convert::archive::{Archive, is_hidden};
use crate::convert::input::Input;
use crate::error::InFile;
use crate::{Error, Result};
use std::fmt;
use std::path::{Path, PathBuf};

pub(super) enum Container {
    Folder {
        /// The path as the user wrote it, for messages.
        shown: PathBuf,
        /// The path with symbolic links resolved.
        real: PathBuf,
    },
    Zip(PathBuf, Archive),
    /// Standard input or a pipe, which has no neighbours.
    None,
}

/// Why a reference was not followed.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Unreached {
    Missing,
    Outside,
    Network,
    ReadAlone,
    NoAnchor,
    Unreadable(String),
}

impl fmt::Display for Unreached {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Missing => "not found, so the assembly is incomplete",
            Self::Outside => "not read, since only its own folder is searched; copy them there",
            Self::Network => "not read, since nothing is fetched from the network",
            Self::ReadAlone => "not read; `import` and `--data` follow references from a path",
            Self::NoAnchor => "no such anchor",
            Self::Unreadable(cause) => return write!(f, "not read, since {cause}"),
        })
    }
}

impl Container {
    pub fn folder(path: &Path) -> Result<Self> {
        let real = Path::new(".").join(path).canonicalize();
        Ok(Self::Folder {
            shown: path.to_owned(),
            real: real.map_err(Error::opening).in_file(path.display())?,
        })
    }

    /// The paths of all its files, sorted. Hidden files and links to folders are passed over.
    pub fn files(&self) -> Result<Vec<String>> {
        let mut files = Vec::new();
        match self {
            Self::Folder { shown, real } => list(real, "", &mut files).in_file(shown.display())?,
            Self::Zip(_, archive) => files.extend(archive.files().map(str::to_owned)),
            Self::None => {}
        }
        files.sort();
        Ok(files)
    }

    /// The path of the file that `location` names, seen from the file at `from`.
    pub fn find(&self, from: &str, location: &str) -> Result<String, Unreached> {
        if location.is_empty() {
            return Ok(from.to_owned());
        }
        let location = location.replace('\\', "/");
        let location = location.strip_prefix("file://").unwrap_or(&location);
        if location.contains("://") {
            return Err(Unreached::Network);
        }
        match self {
            Self::None => Err(Unreached::ReadAlone),
            Self::Folder { real, .. } => {
                let path = match Path::new(location).strip_prefix(real) {
                    Ok(inside) => joined("", &inside.to_string_lossy())?,
                    Err(_) => joined(from, location)?,
                };
                find_on_disk(real, &path)
            }
            Self::Zip(_, archive) => {
                let path = joined(from, location)?;
                spelt_like(&path, archive.files()).ok_or(Unreached::Missing)
            }
        }
    }

    /// What messages call a file.
    pub fn shown(&self, path: &str) -> String {
        match self {
            Self::Folder { shown, .. } | Self::Zip(shown, _) => {
                shown.join(path).display().to_string()
            }
            Self::None => path.to_owned(),
        }
    }

    /// The same for every way of naming one file.
    pub fn identity(&self, path: &str) -> PathBuf {
        match self {
            Self::Folder { real, .. } => real.join(path).canonicalize(),
            _ => Ok(self.shown(path).into()),
        }
        .unwrap_or_else(|_| self.shown(path).into())
    }

    /// Opens a path that `find` gave.
    pub fn open(&mut self, path: &str) -> Result<Input> {
        match self {
            Self::Zip(_, archive) => Input::from_spool(archive.unpack(path, u64::MAX)?),
            _ => Input::from_path(&self.identity(path)),
        }
    }
}

/// Whether a location starts at a root or a drive, and so describes the exporter's machine.
pub(super) fn is_absolute(location: &str) -> bool {
    let drive = matches!(location.as_bytes(), [_, b':', ..]);
    drive || location.starts_with(['/', '\\']) || location.starts_with("file:/")
}

/// Resolves `.` and `..` in the text, so that the path cannot climb out of the container.
fn joined(from: &str, location: &str) -> Result<String, Unreached> {
    if is_absolute(location) {
        return Err(Unreached::Outside);
    }
    let mut parts: Vec<&str> = from.split('/').collect();
    parts.pop();
    for part in location.split('/') {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop().ok_or(Unreached::Outside)?,
            _ => parts.push(part),
        }
    }
    Ok(parts.join("/"))
}

/// Goes down one name at a time, and stops at the first symbolic link that leads outside.
fn find_on_disk(root: &Path, path: &str) -> Result<String, Unreached> {
    let (mut real, mut found) = (root.to_owned(), Vec::new());
    for part in path.split('/') {
        let name = if real.join(part).symlink_metadata().is_ok() {
            part.to_owned()
        } else {
            let entries = real.read_dir().into_iter().flatten().flatten();
            let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
            spelt_like(part, names).ok_or(Unreached::Missing)?
        };
        let next = real.join(&name).canonicalize();
        real = next.map_err(|_| Unreached::Missing)?;
        if !real.starts_with(root) {
            return Err(Unreached::Outside);
        }
        found.push(name);
    }
    // Reading a named pipe could block for ever.
    let found = real.is_file().then(|| found.join("/"));
    found.ok_or(Unreached::Missing)
}

/// The name itself, or the only one that differs from it in case: exporters run on Windows.
fn spelt_like<S: AsRef<str>>(wanted: &str, names: impl Iterator<Item = S>) -> Option<String> {
    let lower = wanted.to_lowercase();
    let alike: Vec<S> = names
        .filter(|name| name.as_ref().to_lowercase() == lower)
        .collect();
    match alike.as_slice() {
        [only] => Some(only.as_ref().to_owned()),
        _ => (alike.iter().any(|name| name.as_ref() == wanted)).then(|| wanted.to_owned()),
    }
}

fn list(folder: &Path, prefix: &str, files: &mut Vec<String>) -> std::io::Result<()> {
    for entry in folder.read_dir()? {
        let entry = entry?;
        let path = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if is_hidden(&path) {
            continue;
        }
        if entry.file_type()?.is_dir() {
            list(&entry.path(), &format!("{path}/"), files)?;
        } else {
            files.push(path);
        }
    }
    Ok(())
}
