//! Where a local store lives. A folder is one home, and memory is the other.

use crate::Result;
use crate::mapping::Base;
use crate::schemas::KeptSchema;
use crate::store::{QuadFeed, Quads, embedded, memory};
use oxigraph::model::{GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use oxigraph::sparql::{QueryEvaluationError, QueryResults, QuerySolutionIter, QueryTripleIter};
use oxigraph::store::{Store, Transaction};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// An oxigraph store, whose files stay for as long as the value does.
#[derive(Clone)]
pub(in crate::store) struct Database {
    pub store: Store,
    /// Declared after `store`, so that the files are closed before they are deleted.
    pub owner: Arc<dyn Send + Sync>,
}

impl Database {
    pub fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'static> {
        let quads = self
            .store
            .quads_for_pattern(subject, predicate, object, graph);
        Box::new(self.clone().kept_during(embedded::quads(quads)))
    }

    fn kept_during<I: Iterator>(self, items: I) -> impl Iterator<Item = I::Item> {
        let mut held = (items, self);
        std::iter::from_fn(move || {
            let (items, _database) = &mut held;
            items.next()
        })
    }

    /// Keeps the files for as long as the answer is read.
    pub fn kept_for(self, results: QueryResults<'static>) -> QueryResults<'static> {
        // Whoever reads the answer may gather it.
        fn checked<T>(item: Result<T, QueryEvaluationError>) -> Result<T, QueryEvaluationError> {
            memory::check().map_err(|error| QueryEvaluationError::Dataset(Box::new(error)))?;
            item
        }
        match results {
            QueryResults::Solutions(rows) => {
                let variables = rows.variables().into();
                QuerySolutionIter::new(variables, self.kept_during(rows).map(checked)).into()
            }
            QueryResults::Graph(triples) => {
                QueryTripleIter::new(self.kept_during(triples).map(checked)).into()
            }
            boolean @ QueryResults::Boolean(_) => boolean,
        }
    }
}

/// The store's side of taking over a command's database.
#[cfg_attr(not(feature = "rocksdb"), expect(dead_code))]
pub(in crate::store) trait Adopter {
    /// The packs that the offered database needs beyond the store's, at their places in the store.
    fn missing_packs(&mut self, offered: &Store) -> Result<Vec<PathBuf>>;

    /// Called when the switch has been tried, and before the command is told.
    fn follow(&mut self, is_durable: bool);
}

pub(in crate::store) trait Home: Send + Sync {
    fn base(&self) -> &Base;

    fn database(&self) -> Database;

    fn is_writable(&self) -> bool;

    /// The store's folder; none in memory.
    fn folder(&self) -> Option<&Path>;

    /// Records that the store may hold packs, which an older program would not see.
    fn allow_packs(&self) -> Result<()> {
        Ok(())
    }

    fn commit(&self, transaction: Transaction<'_>) -> Result<()> {
        Ok(transaction.commit()?)
    }

    /// Makes what is committed last through a loss of power.
    fn sync(&self) -> Result<()> {
        Ok(())
    }

    /// Switches to a new database, which has what `feed` gives in place of these graphs. This is
    /// for writes that are too large for a transaction, and only a folder is asked to do it.
    fn rewrite(&self, graphs: &[NamedNode], feed: Option<&mut QuadFeed<'_>>) -> Result<()>;

    fn kept_schemas(&self) -> Result<Vec<KeptSchema>>;

    fn keep_schema(&self, schema: &KeptSchema) -> Result<()>;

    fn backup(&self, _folder: &Path) -> Result<()> {
        Err(crate::store::not_on_disk("backed up"))
    }

    fn announce(&self, _address: &str) -> Result<()> {
        Ok(())
    }

    fn exclude_commands(&self) -> Result<Option<std::fs::File>> {
        Ok(None)
    }

    fn has_offer(&self) -> bool {
        false
    }

    /// Switches to the database that a command offers, if one does.
    fn adopt(&self, _adopter: &mut dyn Adopter) -> Result<()> {
        Ok(())
    }
}

/// A home that lasts as long as the process.
pub(in crate::store) struct Memory {
    base: Base,
    database: Database,
    schemas: Mutex<BTreeMap<String, KeptSchema>>,
}

impl Memory {
    pub fn new(base: Base) -> Result<Self> {
        let (store, owner) = (Store::new()?, Arc::new(()));
        Ok(Self {
            base,
            database: Database { store, owner },
            schemas: Mutex::default(),
        })
    }
}

impl Home for Memory {
    fn base(&self) -> &Base {
        &self.base
    }

    fn database(&self) -> Database {
        self.database.clone()
    }

    fn is_writable(&self) -> bool {
        true
    }

    fn folder(&self) -> Option<&Path> {
        None
    }

    fn rewrite(&self, _: &[NamedNode], _: Option<&mut QuadFeed<'_>>) -> Result<()> {
        Err(crate::store::not_on_disk("rewritten"))
    }

    fn kept_schemas(&self) -> Result<Vec<KeptSchema>> {
        let schemas = self.schemas.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(schemas.values().cloned().collect())
    }

    fn keep_schema(&self, schema: &KeptSchema) -> Result<()> {
        let mut schemas = self.schemas.lock().unwrap_or_else(PoisonError::into_inner);
        schemas.insert(schema.name.clone(), schema.clone());
        Ok(())
    }
}
