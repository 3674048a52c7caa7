//! A store in a folder: oxigraph on RocksDB.

pub(super) mod backup;
mod database;
mod digests;
mod edit;
mod folder;
mod lock;
mod replace;

use super::{Access, Backend, Edit, Feed, Quads, embedded, evaluation_error, over_union};
use crate::mapping::{Base, TripleSink};
use crate::schemas::KeptSchema;
use crate::{Error, ErrorKind, Result};
use database::Database;
use edit::NotingEdit;
use folder::{Folder, Manifest};
use lock::Lock;
use oxigraph::model::{GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use oxigraph::sparql::{QueryResults, QuerySolutionIter, QueryTripleIter, SparqlEvaluator};
use std::path::Path;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

type Current = Arc<RwLock<Arc<Database>>>;

fn current(database: &Current) -> Arc<Database> {
    Arc::clone(&database.read().unwrap_or_else(PoisonError::into_inner))
}

pub(super) struct Disk {
    folder: Folder,
    base: Base,
    is_writable: bool,
    watcher: OnceLock<backup::Watcher>,
    current: Current,
    /// Declared last, so that the database is closed before another process may open it.
    lock: Lock,
}

impl Disk {
    pub fn open(path: &Path, access: Access, base: Option<&Base>) -> Result<Self> {
        let folder = Folder(path.to_owned());
        // Checked before the lock file is made, so that a folder that is not ours stays untouched.
        if folder.manifest()?.is_none() {
            if access != Access::Create {
                return Err(super::no_store().in_file(path.display()));
            }
            folder.create()?;
        }
        let is_writable = access != Access::Read;
        let lock = Lock::take(path, is_writable)?;
        let manifest = folder.manifest()?;
        let database = match &manifest {
            Some(manifest) => {
                let database =
                    Database::open(folder.data(manifest.data), manifest.data, is_writable)?;
                // Only now is it sure that the other data folders are leftovers.
                folder.clean(Some(manifest.data));
                database
            }
            None => first_database(&folder)?,
        };
        let recorded = manifest
            .map(|manifest| Base::new(&manifest.base))
            .transpose()?;
        let is_unused = is_writable && database.store.is_empty()?;
        let base = super::choose_base(recorded.clone(), base, is_unused)
            .map_err(|error| error.in_file(path.display()))?;
        if recorded.as_ref() != Some(&base) {
            folder.switch_to(&Manifest::new(base.as_str(), database.number))?;
            database.set_kept(true);
        }
        Ok(Self {
            folder,
            base,
            is_writable,
            watcher: OnceLock::new(),
            current: Arc::new(RwLock::new(Arc::new(database))),
            lock,
        })
    }

    fn database(&self) -> Arc<Database> {
        current(&self.current)
    }

    /// The database, made ready for a change to these graphs.
    fn writable(&self, graphs: &[NamedNode]) -> Result<Arc<Database>> {
        if !self.is_writable {
            return Err(super::read_only());
        }
        graphs
            .iter()
            .try_for_each(|graph| digests::forget(&self.folder.0, graph.as_str()))?;
        Ok(self.database())
    }

    /// Makes a draft the current database. Running readers keep the old one, which is deleted after
    /// the last of them.
    fn switch_to(&self, draft: Database) -> Result<()> {
        draft.store.flush()?;
        let switched = self
            .folder
            .switch_to(&Manifest::new(self.base.as_str(), draft.number));
        // The switch may have happened though a later step of it failed.
        let is_current = |manifest: Manifest| manifest.data == draft.number;
        if switched.is_ok()
            || self
                .folder
                .manifest()
                .ok()
                .flatten()
                .is_some_and(is_current)
        {
            draft.set_kept(true);
            let mut current = self.current.write().unwrap_or_else(PoisonError::into_inner);
            let old = std::mem::replace(&mut *current, Arc::new(draft));
            drop(current);
            old.set_kept(false);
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
        return Err(Error::new(
            ErrorKind::Store,
            "the store has data, but its store.json is missing",
        )
        .in_file(folder.0.display())
        .with_hint("restore the store from a backup"));
    }
    folder.clean(None);
    Database::draft(folder.data(1), 1, None)
}

impl Drop for Disk {
    /// Flushes the log, which a read-only opening cannot do and would replay each time.
    fn drop(&mut self) {
        if self.is_writable {
            let _ = self.database().store.flush();
        }
    }
}

/// Keeps a database's files for as long as an iterator reads them.
fn holding<I: Iterator>(database: Arc<Database>, items: I) -> impl Iterator<Item = I::Item> {
    let mut held = (items, database);
    std::iter::from_fn(move || {
        let (items, _database) = &mut held;
        items.next()
    })
}

impl Backend for Disk {
    fn base(&self) -> &Base {
        &self.base
    }

    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'static> {
        let database = self.database();
        let quads = embedded::quads(
            database
                .store
                .quads_for_pattern(subject, predicate, object, graph),
        );
        Box::new(holding(database, quads))
    }

    fn scan(&self, graph: GraphNameRef<'_>, sink: &mut dyn TripleSink) -> Result<()> {
        let scan = if self.is_writable {
            embedded::scan
        } else {
            embedded::scan_at_rest
        };
        scan(&self.database().store, graph, sink)
    }

    fn query(
        &self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<QueryResults<'static>> {
        let database = self.database();
        let prepared = over_union(evaluator, query).on_store(&database.store);
        Ok(match prepared.execute().map_err(evaluation_error)? {
            QueryResults::Solutions(rows) => {
                QuerySolutionIter::new(rows.variables().into(), holding(database, rows)).into()
            }
            QueryResults::Graph(triples) => QueryTripleIter::new(holding(database, triples)).into(),
            boolean @ QueryResults::Boolean(_) => boolean,
        })
    }

    fn graphs(&self) -> Result<Vec<NamedNode>> {
        embedded::graphs(self.database().store.named_graphs())
    }

    fn count(&self, graph: GraphNameRef<'_>) -> Result<u64> {
        embedded::count(&self.database().store, graph)
    }

    fn may_repeat_triples(&self) -> bool {
        embedded::may_repeat_triples(&self.database().store)
    }

    fn replace(&self, graphs: &[NamedNode], feed: &mut Feed<'_>) -> Result<()> {
        self.replace_graphs(graphs, feed)
    }

    fn remove(&self, graphs: &[NamedNode]) -> Result<()> {
        self.remove_graphs(graphs)
    }

    fn edit(&self, work: &mut dyn FnMut(&mut dyn Edit) -> Result<()>) -> Result<()> {
        let database = self.writable(&[])?;
        let mut edit = NotingEdit {
            transaction: database.store.start_transaction()?,
            changed: Vec::new(),
        };
        work(&mut edit)?;
        self.writable(&edit.changed)?;
        edit.transaction.commit()?;
        database.sync()
    }

    fn kept_schemas(&self) -> Result<Vec<KeptSchema>> {
        self.folder.schemas()
    }

    fn keep_schema(&self, schema: &KeptSchema) -> Result<()> {
        self.writable(&[])?;
        self.folder.keep_schema(schema)
    }

    fn backup(&self, to: &Path) -> Result<()> {
        let database = self.writable(&[])?;
        backup::write(&self.folder, self.base.as_str(), to, |data| {
            Ok(database.store.backup(data)?)
        })
    }

    fn announce(&self, address: &str) -> Result<()> {
        self.watcher
            .get_or_init(|| backup::Watcher::start(&self.folder.0, Arc::clone(&self.current)));
        self.lock.announce(address)
    }
}
