//! Copies of a store, also of one that a server holds.
//!
//! No other process may open a served database. So it asks for a copy by making an empty folder
//! in the store, which the server fills.

use super::folder::{Folder, Manifest, REQUEST, entries};
use super::lock::Lock;
use super::{Current, current};
use crate::error::InFile;
use crate::{Error, ErrorKind, Result};
use std::fs;
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

const PAUSE: Duration = Duration::from_millis(200);
const DONE: &str = "data";
const FAILED: &str = "failed";

/// Writes a backup. The manifest comes last, so that a partial copy is not taken for a store.
pub(super) fn write(
    store: &Folder,
    base: &str,
    to: &Path,
    copy_data: impl FnOnce(&Path) -> Result<()>,
) -> Result<()> {
    if to.is_file() || entries(to).next().is_some() {
        return Err(
            Error::new(ErrorKind::Conflict, "a backup needs a new or empty folder")
                .in_file(to.display())
                .with_hint("give a name that is not in use, such as today's date"),
        );
    }
    let copy = Folder(to.to_owned());
    copy.create()?;
    copy_data(&copy.data(1))?;
    store
        .schemas()?
        .iter()
        .try_for_each(|schema| copy.keep_schema(schema))?;
    copy.switch_to(&Manifest::new(base, 1))
}

/// Asks the server that holds the store for a backup. Returns false if no server holds it.
pub(in crate::store) fn through_server(store: &Path, to: &Path) -> Result<bool> {
    let folder = Folder(store.to_owned());
    let Some(manifest) = folder.manifest()?.filter(|_| Lock::is_served(store)) else {
        return Ok(false);
    };
    write(&folder, &manifest.base, to, |data| {
        let request = tempfile::Builder::new()
            .prefix(REQUEST)
            .tempdir_in(store)
            .in_file(store.display())?;
        let made = request.path().join(DONE);
        while !made.exists() {
            let failure = fs::read_to_string(request.path().join(FAILED)).ok();
            if let Some(cause) =
                failure.or_else(|| (!Lock::is_served(store)).then(|| "it has stopped".to_owned()))
            {
                return Err(Error::new(
                    ErrorKind::Store,
                    format!("the server made no copy: {cause}"),
                )
                .in_file(store.display()));
            }
            std::thread::sleep(PAUSE / 4);
        }
        fs::rename(&made, data)
            .or_else(|_| copy_files(&made, data))
            .in_file(data.display())
    })?;
    Ok(true)
}

fn copy_files(from: &Path, to: &Path) -> std::io::Result<()> {
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let mut copy = fs::File::create_new(to.join(entry.file_name()))?;
        std::io::copy(&mut fs::File::open(entry.path())?, &mut copy)?;
        copy.sync_all()?;
    }
    super::folder::sync_folder(to)
}

/// Answers requests for copies until it is dropped.
pub(super) struct Watcher {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Watcher {
    pub fn start(store: &Path, database: Current) -> Self {
        let (store, (stop, stopped)) = (store.to_owned(), channel());
        let thread = std::thread::spawn(move || {
            while stopped.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {
                let requests = entries(&store).filter(|(name, path)| {
                    name.starts_with(REQUEST) && entries(path).next().is_none()
                });
                for (_, request) in requests {
                    // RocksDB gives the folder its name only when it is whole.
                    if let Err(cause) = current(&database).store.backup(request.join(DONE)) {
                        let _ = fs::write(request.join(FAILED), cause.to_string());
                    }
                }
            }
        });
        Self {
            stop,
            thread: Some(thread),
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
