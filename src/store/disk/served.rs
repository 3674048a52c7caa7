//! Commands on a store that a server holds.
//!
//! No other process may open the server's database. So a command works on a copy, which the server
//! makes with hard links. After each write it *offers* the copy, and the server switches to it as
//! to the draft of any large write. The lock `writer` lets one of them write at a time, so an offer
//! always follows from the server's state.
//!
//! ```text
//! .copy-*/             the store that a command has open
//! .offer-*/ready/      a backup of that copy, for the server to take
//! .offer-*/outcome     the server's answer: empty, or the cause of a failure
//! .taken/              the offer that the server is taking
//! ```

use super::database::Database;
use super::folder::{COPY, FORMAT, Folder, OFFER, TAKEN, entries, write_whole};
use super::lock::{self, Lock};
use super::{Disk, backup, locked};
use crate::error::InFile;
use crate::store::local::{Adopter, Home, PACKS};
use crate::store::sync_folder;
use crate::{Error, ErrorKind, Result};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use tempfile::TempDir;

const READY: &str = "ready";
const OUTCOME: &str = "outcome";
const PAUSE: Duration = Duration::from_millis(10);
/// How long an offer waits to be taken. The server may be validating, or be an older version.
const PATIENCE: Duration = Duration::from_secs(120);
/// A copy is locked within this time of its making, unless its command was killed.
const TIME_TO_LOCK: Duration = Duration::from_secs(60);

/// A command's copy of a served store.
pub(super) struct Loan {
    store: PathBuf,
    pub copy: Arc<TempDir>,
    /// Set once the copy has a write that the server has not, which no later offer may bring in.
    has_diverged: AtomicBool,
    _writer: Option<File>,
}

impl Loan {
    /// `None` if no server holds the store.
    pub fn take(store: &Path, writes: bool) -> Result<Option<Self>> {
        let Some(address) = Lock::server(store) else {
            return Ok(None);
        };
        let copy =
            folder_in(store, COPY).map_err(|_| lock::served(&address).in_file(store.display()))?;
        let writer = writes.then(|| exclude_writers(store)).transpose()?;
        Ok(backup::through_server(store, copy.path())?.then(|| Self {
            store: store.to_owned(),
            copy: Arc::new(copy),
            has_diverged: AtomicBool::default(),
            _writer: writer,
        }))
    }

    pub fn refuse_second_server(&self) -> Error {
        let address = Lock::server(&self.store).unwrap_or_default();
        lock::served(&address).in_file(self.store.display())
    }

    /// Returns when the server has stored what `copy` holds.
    pub fn offer(&self, copy: &Disk) -> Result<()> {
        if self.has_diverged.swap(true, Ordering::SeqCst) {
            return Err(self.not_stored("an earlier write failed"));
        }
        let offer = folder_in(&self.store, OFFER).in_file(self.store.display())?;
        let [draft, ready] = ["draft", READY].map(|name| offer.path().join(name));
        copy.backup(&draft)?;
        fs::rename(&draft, &ready).in_file(ready.display())?;
        let start = Instant::now();
        loop {
            let is_served = Lock::server(&self.store).is_some();
            match fs::read_to_string(offer.path().join(OUTCOME)) {
                Ok(cause) if cause.is_empty() => break,
                Ok(cause) => return Err(self.not_stored(&cause)),
                Err(_) if is_served && start.elapsed() < PATIENCE => {}
                Err(_) if fs::rename(&ready, &draft).is_ok() => {
                    let cause = ["it has stopped", "it is busy, or an older version"];
                    return Err(self.not_stored(cause[usize::from(is_served)]));
                }
                Err(_) if is_served => {}
                Err(_) => {
                    let message = "the server stopped while it stored the change";
                    return Err(Error::new(ErrorKind::Store, message)
                        .in_file(self.store.display())
                        .with_hint(
                            "the store has all of the change or none; see `steprdf models`",
                        ));
                }
            }
            std::thread::sleep(PAUSE);
        }
        self.has_diverged.store(false, Ordering::SeqCst);
        Ok(())
    }

    fn not_stored(&self, cause: &str) -> Error {
        let message = format!("the store's server did not take the change: {cause}");
        Error::new(ErrorKind::Conflict, message)
            .in_file(self.store.display())
            .with_hint("run the command again")
    }
}

/// The folder gets the usual permissions, since the server may run as another user of the group.
pub(super) fn folder_in(store: &Path, prefix: &str) -> std::io::Result<TempDir> {
    let folder = tempfile::Builder::new().prefix(prefix).tempdir_in(store)?;
    fs::set_permissions(folder.path(), fs::metadata(store)?.permissions())?;
    Ok(folder)
}

/// Takes the lock `writer`, and withdraws the offers of commands that were killed.
pub(super) fn exclude_writers(store: &Path) -> Result<File> {
    let lock = lock::for_writer(store)?;
    for (_, offer) in entries(store).filter(|(name, _)| name.starts_with(OFFER)) {
        // Renamed first, so that the server cannot take half of it.
        match fs::rename(offer.join(READY), offer.join("withdrawn")) {
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                return Err(error).in_file(offer.display());
            }
            _ => drop(fs::remove_dir_all(offer)),
        }
    }
    Ok(lock)
}

/// Removes the copies that killed commands have left.
pub(super) fn remove_abandoned_copies(store: &Path) {
    for (_, copy) in entries(store).filter(|(name, _)| name.starts_with(COPY)) {
        let age = fs::metadata(&copy)
            .ok()
            .and_then(|it| it.modified().ok()?.elapsed().ok());
        if age.is_some_and(|age| age > TIME_TO_LOCK) && !Lock::is_held(&copy) {
            let _ = fs::remove_dir_all(copy);
        }
    }
}

pub(super) fn waiting_offer(store: &Path) -> Option<PathBuf> {
    let offers = entries(store).filter(|(name, _)| name.starts_with(OFFER));
    offers
        .map(|(_, path)| path)
        .find(|it| it.join(READY).exists())
}

impl Disk {
    pub(super) fn take_offer(&self, adopter: &mut dyn Adopter) -> Result<()> {
        let (offer, taken) = (waiting_offer(&self.folder.0), self.folder.0.join(TAKEN));
        let _ = fs::remove_dir_all(&taken);
        // The offer may have been withdrawn meanwhile.
        let Some(offer) = offer.filter(|it| fs::rename(it.join(READY), &taken).is_ok()) else {
            return Ok(());
        };
        let done = self.switch_to_copy(&Folder(taken.clone()), adopter);
        adopter.follow(done.is_ok());
        let cause = done.as_ref().err().map_or("", Error::message);
        if offer.exists() {
            let answer = |file: &mut File| std::io::Write::write_all(file, cause.as_bytes());
            write_whole(&offer.join(OUTCOME), answer)?;
        }
        let _ = fs::remove_dir_all(taken);
        done
    }

    fn switch_to_copy(&self, copy: &Folder, adopter: &mut dyn Adopter) -> Result<()> {
        let manifest = copy.manifest()?.ok_or_else(crate::store::no_store)?;
        let number = locked(&self.current).manifest.data + 1;
        let data = self.folder.data(number);
        fs::rename(copy.data(manifest.data), &data).in_file(data.display())?;
        let draft = Database::draft(data, number, None)?;
        let packs = self.folder.0.join(PACKS);
        fs::create_dir_all(&packs).in_file(packs.display())?;
        for pack in adopter.missing_packs(&draft.store)? {
            let offered = copy
                .0
                .join(PACKS)
                .join(pack.file_name().unwrap_or_default());
            fs::rename(offered, &pack).in_file(pack.display())?;
        }
        sync_folder(&packs).in_file(packs.display())?;
        let kept = self.folder.schemas()?;
        for schema in copy.schemas()?.iter().filter(|it| !kept.contains(it)) {
            self.folder.keep_schema(schema)?;
        }
        if manifest.format == FORMAT {
            self.allow_packs()?;
        }
        locked(&self.current).manifest.pack_above = manifest.pack_above;
        self.switch_to(draft)
    }
}
