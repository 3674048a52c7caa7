//! Files that outputs are written to until they are whole.

use crate::{Error, ErrorKind, Result};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes the unfinished outputs. A process that exits on a signal runs no destructors.
#[cfg(unix)]
pub(crate) fn remove_unfinished() {
    for path in unfinished().drain(..) {
        let _ = std::fs::remove_file(path);
    }
}

pub(super) fn temporary_beside(target: &Path) -> Result<(File, TempPath)> {
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    if !folder.is_dir() {
        let message = format!("there is no folder {}", folder.display());
        return Err(
            Error::new(ErrorKind::Io, message).with_hint("make it first, or write somewhere else")
        );
    }
    let mut unfinished = unfinished();
    // Made like any other file, so that the user's umask decides who may read it.
    let made = tempfile::Builder::new()
        .prefix(".steprdf-")
        .make_in(folder, |path| File::create_new(path))?;
    unfinished.push(made.path().to_owned());
    Ok(made.into_parts())
}
