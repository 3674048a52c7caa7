//! Copies of a store, also of one that a server holds.
//!
//! No other process may open a served database. So it asks for a copy by making an empty folder
//! in the store, which the server fills.

use super::folder::{Folder, Manifest, REQUEST, entries};
use super::lock::Lock;
use super::{Shared, locked, served};
use crate::error::InFile;
use crate::store::local::{PACKS, is_pack};
use crate::store::sync_folder;
use crate::{Error, ErrorKind, Result};
use std::fs;
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

const PAUSE: Duration = Duration::from_millis(50);
const DONE: &str = "data";
const FAILED: &str = "failed";

/// Writes a backup. The manifest comes last, so that a partial copy is not taken for a store.
pub(super) fn write(
    store: &Folder,
    to: &Path,
    copy_data: impl FnOnce(&Folder) -> Result<()>,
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
    copy_data(&copy)?;
    store
        .schemas()?
        .iter()
        .try_for_each(|schema| copy.keep_schema(schema))?;
    // Read only now, since the format may have been raised while the data was copied.
    let manifest = store.manifest()?.ok_or_else(crate::store::no_store)?;
    copy.switch_to(&Manifest {
        data: 1,
        ..manifest
    })
}

/// Copies the packs into `to`, and then the database to `data`. No write is committed meanwhile, so
/// every pack that the copy points to is there.
pub(super) fn copy_data(store: &Path, current: &Shared, to: &Path, data: &Path) -> Result<()> {
    let (current, packs) = (locked(current), to.join(PACKS));
    fs::create_dir(&packs).in_file(packs.display())?;
    for (name, path) in entries(&store.join(PACKS)).filter(|(_, path)| is_pack(path)) {
        let copy = packs.join(name);
        match fs::hard_link(&path, &copy).or_else(|_| copy_file(&path, &copy)) {
            // The last reader of a replaced pack has just deleted it.
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {}
            copied => copied.in_file(copy.display())?,
        }
    }
    sync_folder(&packs).in_file(packs.display())?;
    Ok(current.database.store.backup(data)?)
}

/// Asks the server that holds the store for a backup. Returns false if no server holds it.
pub(in crate::store) fn through_server(store: &Path, to: &Path) -> Result<bool> {
    let folder = Folder(store.to_owned());
    if folder.manifest()?.is_none() || Lock::server(store).is_none() {
        return Ok(false);
    }
    write(&folder, to, |copy| {
        let request = served::folder_in(store, REQUEST).in_file(store.display())?;
        let made = request.path().join(DONE);
        while !made.exists() {
            let failure = fs::read_to_string(request.path().join(FAILED)).ok();
            if let Some(cause) = failure.or_else(|| {
                Lock::server(store)
                    .is_none()
                    .then(|| "it has stopped".to_owned())
            }) {
                return Err(Error::new(
                    ErrorKind::Store,
                    format!("the server made no copy: {cause}"),
                )
                .in_file(store.display()));
            }
            std::thread::sleep(PAUSE / 4);
        }
        let packs = (request.path().join(PACKS), copy.0.join(PACKS));
        // A server of a version without packs makes no such folder.
        let folders = [packs, (made, copy.data(1))].into_iter();
        folders
            .filter(|(from, _)| from.exists())
            .try_for_each(|(from, to)| {
                fs::rename(&from, &to)
                    .or_else(|_| copy_files(&from, &to))
                    .in_file(to.display())
            })
    })?;
    Ok(true)
}

fn copy_files(from: &Path, to: &Path) -> std::io::Result<()> {
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        copy_file(&entry.path(), &to.join(entry.file_name()))?;
    }
    sync_folder(to)
}

fn copy_file(from: &Path, to: &Path) -> std::io::Result<()> {
    let (mut original, mut copy) = (fs::File::open(from)?, fs::File::create_new(to)?);
    std::io::copy(&mut original, &mut copy)?;
    copy.sync_all()
}

/// Answers requests for copies until it is dropped.
pub(super) struct Watcher {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Watcher {
    pub fn start(store: &Path, current: Shared) -> Self {
        let (store, (stop, stopped)) = (store.to_owned(), channel());
        let thread = std::thread::spawn(move || {
            while stopped.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {
                served::remove_abandoned_copies(&store);
                let requests = entries(&store).filter(|(name, path)| {
                    name.starts_with(REQUEST) && entries(path).next().is_none()
                });
                for (_, request) in requests {
                    // RocksDB gives the folder its name only when it is whole.
                    if let Err(cause) = copy_data(&store, &current, &request, &request.join(DONE)) {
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
