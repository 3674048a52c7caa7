//! A store's home in a folder: oxigraph on RocksDB.

pub(super) mod backup;
mod database;
mod folder;
mod lock;
mod rewrite;
mod served;

use super::local::{self, Adopter, Home};
use super::{Access, QuadFeed};
use crate::Result;
use crate::mapping::Base;
use crate::schemas::KeptSchema;
use database::Database;
use folder::{FORMAT, Folder, Manifest};
use lock::Lock;
use oxigraph::model::NamedNode;
use oxigraph::store::Transaction;
use served::Loan;
use std::fs::File;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// The database and the manifest that names it. A commit holds the lock, and so does a backup.
struct Current {
    database: Arc<Database>,
    manifest: Manifest,
}

type Shared = Arc<Mutex<Current>>;

fn locked(current: &Shared) -> MutexGuard<'_, Current> {
    current.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Disk {
    folder: Folder,
    base: Base,
    is_writable: bool,
    watcher: OnceLock<backup::Watcher>,
    current: Shared,
    /// Declared after `current`, so that the database is closed before another process may open it.
    lock: Lock,
    /// Present if a server holds the store, and `folder` is a copy.
    loan: Option<Loan>,
}

impl Disk {
    pub fn open(
        path: &Path,
        access: Access,
        base: Option<&Base>,
        pack_above: Option<u64>,
    ) -> Result<Self> {
        let folder = Folder(path.to_owned());
        // Checked before the lock file is made, so that a folder that is not ours stays untouched.
        if folder.manifest()?.is_none() {
            if access != Access::Create {
                return Err(super::no_store().in_file(path.display()));
            }
            folder.create()?;
        }
        let is_writable = access != Access::Read;
        let loan = Loan::take(path, is_writable)?;
        let folder = (loan.as_ref()).map_or(folder, |loan| Folder(loan.copy.path().to_owned()));
        let lock = Lock::take(&folder.0, is_writable)?;
        let manifest = folder.manifest()?;
        let mut database = match &manifest {
            Some(manifest) => {
                let database =
                    Database::open(folder.data(manifest.data), manifest.data, is_writable)?;
                // Only now is it sure that the other data folders are leftovers.
                folder.clean(Some(manifest.data));
                served::remove_abandoned_copies(&folder.0);
                database
            }
            None => first_database(&folder)?,
        };
        database.within = loan.as_ref().map(|loan| Arc::clone(&loan.copy));
        let recorded = manifest.as_ref().map(|manifest| Base::new(&manifest.base));
        let is_unused = is_writable && loan.is_none() && database.store.is_empty()?;
        let base = super::choose_base(recorded.transpose()?, base, is_unused)
            .map_err(|error| error.in_file(path.display()))?;
        let wanted = Manifest {
            format: manifest.as_ref().map_or(FORMAT, |it| it.format),
            base: base.as_str().to_owned(),
            data: database.number,
            pack_above: (pack_above.filter(|_| is_writable))
                .or(manifest.as_ref().and_then(|it| it.pack_above)),
        };
        if manifest.as_ref() != Some(&wanted) {
            folder.switch_to(&wanted)?;
            database.set_kept(true);
        }
        let current = Current {
            database: Arc::new(database),
            manifest: wanted,
        };
        Ok(Self {
            folder,
            base,
            is_writable,
            watcher: OnceLock::new(),
            current: Arc::new(Mutex::new(current)),
            lock,
            loan,
        })
    }

    pub fn recorded_threshold(&self) -> Option<u64> {
        locked(&self.current).manifest.pack_above
    }

    fn current_database(&self) -> Arc<Database> {
        Arc::clone(&locked(&self.current).database)
    }

    /// Hands a write on to the server, if one holds the store.
    fn pass_on(&self) -> Result<()> {
        self.loan.as_ref().map_or(Ok(()), |loan| loan.offer(self))
    }

    /// Makes a draft the current database. Running readers keep the old one, which is deleted after
    /// the last of them.
    fn switch_to(&self, draft: Database) -> Result<()> {
        draft.store.flush()?;
        let mut current = locked(&self.current);
        let manifest = Manifest {
            data: draft.number,
            ..current.manifest.clone()
        };
        let switched = self.folder.switch_to(&manifest);
        // The switch may have happened though a later step of it failed.
        if switched.is_ok() || self.folder.manifest().ok().flatten().as_ref() == Some(&manifest) {
            draft.set_kept(true);
            let database = Arc::new(draft);
            let old = std::mem::replace(&mut *current, Current { database, manifest });
            drop(current);
            old.database.set_kept(false);
        }
        switched
    }
}

/// The database of a new store. An interrupted start leaves an empty one; one with data has lost
/// its manifest.
fn first_database(folder: &Folder) -> Result<Database> {
    if let Ok(found) = Database::open(folder.data(1), 1, false)
        && !found.store.is_empty()?
    {
        return Err(folder.lost_manifest());
    }
    folder.clean(None);
    Database::draft(folder.data(1), 1, None)
}

impl Drop for Disk {
    /// Flushes the log, which a read-only opening cannot do and would replay each time.
    fn drop(&mut self) {
        if self.is_writable {
            let _ = self.current_database().store.flush();
        }
    }
}

impl Home for Disk {
    fn base(&self) -> &Base {
        &self.base
    }

    fn database(&self) -> local::Database {
        let database = self.current_database();
        local::Database {
            store: database.store.clone(),
            owner: database,
        }
    }

    fn is_writable(&self) -> bool {
        self.is_writable
    }

    fn folder(&self) -> Option<&Path> {
        Some(&self.folder.0)
    }

    fn allow_packs(&self) -> Result<()> {
        let manifest = &mut locked(&self.current).manifest;
        if manifest.format < FORMAT {
            let raised = Manifest {
                format: FORMAT,
                ..manifest.clone()
            };
            self.folder.switch_to(&raised)?;
            *manifest = raised;
        }
        Ok(())
    }

    fn commit(&self, transaction: Transaction<'_>) -> Result<()> {
        let _no_backup = locked(&self.current);
        Ok(transaction.commit()?)
    }

    fn sync(&self) -> Result<()> {
        self.current_database().sync()?;
        self.pass_on()
    }

    fn rewrite(&self, graphs: &[NamedNode], feed: Option<&mut QuadFeed<'_>>) -> Result<()> {
        self.switch_to(self.draft_with(graphs, feed)?)?;
        self.pass_on()
    }

    fn kept_schemas(&self) -> Result<Vec<KeptSchema>> {
        self.folder.schemas()
    }

    fn keep_schema(&self, schema: &KeptSchema) -> Result<()> {
        self.folder.keep_schema(schema)?;
        self.pass_on()
    }

    fn backup(&self, to: &Path) -> Result<()> {
        backup::write(&self.folder, to, |copy| {
            backup::copy_data(&self.folder.0, &self.current, &copy.0, &copy.data(1))
        })
    }

    fn announce(&self, address: &str) -> Result<()> {
        if let Some(loan) = &self.loan {
            return Err(loan.refuse_second_server());
        }
        if !self.is_writable {
            return Ok(());
        }
        self.watcher
            .get_or_init(|| backup::Watcher::start(&self.folder.0, Arc::clone(&self.current)));
        self.lock.announce(address)
    }

    fn exclude_commands(&self) -> Result<Option<File>> {
        let exclude = |_| served::exclude_writers(&self.folder.0);
        self.watcher.get().map(exclude).transpose()
    }

    fn has_offer(&self) -> bool {
        self.watcher.get().is_some() && served::waiting_offer(&self.folder.0).is_some()
    }

    fn adopt(&self, adopter: &mut dyn Adopter) -> Result<()> {
        self.take_offer(adopter)
    }
}
