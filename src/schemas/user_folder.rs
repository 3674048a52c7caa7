//! The folder of a user's fetched schemas. Each is in a file named `<schema>.exp`.

use super::published::Published;
use super::{Kept, KeptSchema, library};
use crate::error::InFile;
use crate::express::Schema;
use crate::{Error, ErrorKind, Result, Warnings};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

const VARIABLE: &str = "STEPRDF_SCHEMAS";

/// A schema in the folder. It is read only when a file needs it.
pub(super) struct Fetched {
    pub name: String,
    path: PathBuf,
    loaded: OnceLock<Result<Kept>>,
}

impl Fetched {
    pub fn load(&self) -> Result<&Kept> {
        let read = || {
            let source = KeptSchema {
                name: self.name.clone(),
                text: crate::text::read_file(&self.path, &mut Warnings::default())?,
            };
            Ok(Kept::new(source, self.path.display().to_string()))
        };
        self.loaded.get_or_init(read).as_ref().map_err(Error::clone)
    }

    pub fn if_loaded(&self) -> Option<&Kept> {
        self.loaded.get()?.as_ref().ok()
    }
}

/// `STEPRDF_SCHEMAS`, or a folder in the system's place for a user's data.
fn location() -> Option<PathBuf> {
    let variable = |name| {
        Some(PathBuf::from(
            std::env::var_os(name).filter(|it| !it.is_empty())?,
        ))
    };
    let data = || {
        if cfg!(windows) {
            variable("LOCALAPPDATA")
        } else if cfg!(target_os = "macos") {
            Some(variable("HOME")?.join("Library/Application Support"))
        } else {
            Some(variable("HOME")?.join(".local/share"))
        }
    };
    variable(VARIABLE).or_else(|| {
        let stated = variable("XDG_DATA_HOME").filter(|path| path.is_absolute());
        Some(stated.or_else(data)?.join("steprdf").join("schemas"))
    })
}

/// A folder that is missing, or closed to this user, holds no schema of theirs.
pub(super) fn list() -> Vec<Fetched> {
    let entries = location().and_then(|folder| folder.read_dir().ok());
    let paths = entries.into_iter().flatten().flatten().map(|it| it.path());
    let fetched = |path: PathBuf| {
        let name = path.file_name()?.to_str()?.strip_suffix(".exp")?;
        Some(Fetched {
            name: name.to_ascii_lowercase(),
            path,
            loaded: OnceLock::new(),
        })
    };
    let mut all: Vec<_> = paths.filter_map(fetched).collect();
    all.sort_by(|a, b| a.name.cmp(&b.name));
    all
}

/// The folder, which is made if need be.
pub(crate) fn make_user_folder() -> Result<PathBuf> {
    let folder = location().ok_or_else(|| {
        Error::new(
            ErrorKind::NotFound,
            "there is no home folder to keep schemas in",
        )
        .with_hint(format!("name a folder in {VARIABLE}"))
    })?;
    std::fs::create_dir_all(&folder).in_file(folder.display())?;
    Ok(folder)
}

/// Checks and compiles a download, and only then puts it in the folder. `origin` names it in errors.
pub(crate) fn install(
    published: &Published,
    origin: &str,
    download: &[u8],
    folder: &Path,
) -> Result<(PathBuf, Arc<Schema>)> {
    let file = published.verified(origin, download)?;
    let name = file.declares.first().cloned().unwrap_or_default();
    let schema = library::compile(&[&file], &name)?;
    let path = folder.join(format!("{name}.exp"));
    let write = || -> std::io::Result<()> {
        // Another command never sees half a schema.
        let mut unfinished = tempfile::NamedTempFile::new_in(folder)?;
        unfinished.write_all(file.text.as_bytes())?;
        unfinished.as_file().sync_all()?;
        unfinished.persist(&path)?;
        Ok(())
    };
    write().in_file(path.display())?;
    Ok((path, schema))
}
