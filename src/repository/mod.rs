//! Models in a store: importing, exporting, querying and editing them, with derived graphs kept
//! in step.

mod change;
mod editing;
mod file_sets;
mod graphs;
mod import;
mod links;
mod mentions;
mod models;
mod permalinks;
mod placement;
mod product_queries;
mod quads;
mod replacement;
mod sharing;
mod simulation;
mod statistics;
mod template;
mod update;
mod upgrade;

pub use file_sets::Imported;
pub(crate) use file_sets::Observer;
pub use import::ImportOptions;
pub(crate) use import::LOST_EDITS;
pub use models::Model;
pub(crate) use statistics::Statistics;

use crate::mapping::{Base, ModelIri};
use crate::query::{Answer, Engine, Query, on_large_stack};
use crate::schemas::{KeptSchema, Schemas};
use crate::store::{self, Access, Store};
use crate::validate::{Report, Shapes, Validator};
use crate::{Error, ErrorKind, Result};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

/// How a repository is opened.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// Whether the store may be written or made.
    pub access: Access,
    /// The IRI that model names are appended to. A store keeps the one that it was made with.
    pub base: Option<String>,
    /// Schemas that win over those of the store.
    pub schemas: Schemas,
    /// A graph with more triples than this is kept packed, beside oxigraph. `u64::MAX` keeps all in
    /// oxigraph. A store that is opened for writing records the number for later writes.
    pub pack_above: Option<u64>,
}

/// Models in memory, in a folder or on a SPARQL server. It can be shared between threads.
///
/// ```
/// use steprdf::{ImportOptions, OpenOptions, Query, ReadOptions, Repository, Source};
///
/// let repository = Repository::in_memory(&OpenOptions::default())?;
/// for file in ["examples/risks.stp", "examples/assembly.stp"] {
///     let source = Source::open(file, &ReadOptions::default())?;
///     repository.import(&source, &ImportOptions::default())?;
/// }
/// let query = Query::bundled("risks-of-product")?.param("product", "pump-unit");
/// assert!(!repository.query(&query)?.rows()?.is_empty());
/// # Ok::<(), steprdf::Error>(())
/// ```
pub struct Repository {
    store: Store,
    /// The schemas with those that the store keeps, and the engine that knows them.
    knowledge: RwLock<(Arc<Schemas>, Engine)>,
    /// The store's count of changed schemas when `knowledge` was read.
    schema_changes: AtomicU64,
    /// Held for writing by each write, and for reading by work that reads more than once.
    turn: RwLock<()>,
    generation: AtomicU64,
    statistics: statistics::KnownStatistics,
    /// Why derived graphs of another version could not be brought up to date.
    outdated: Option<String>,
}

impl Repository {
    /// An empty repository that lasts as long as the value.
    pub fn in_memory(options: &OpenOptions) -> Result<Self> {
        Self::new(
            store::in_memory(
                options.checked_base()?.unwrap_or_default(),
                options.pack_above,
            )?,
            options,
        )
    }

    /// Opens the store in a folder, or on the SPARQL server at an `http` or `https` address.
    ///
    /// Models that another version of steprdf stored are derived again first. With [`Access::Read`]
    /// that is tried too; where it fails, the models can be exported, and queries about risks and
    /// products say what to do.
    pub fn open(location: impl AsRef<Path>, options: &OpenOptions) -> Result<Self> {
        Self::open_current(location.as_ref(), options)
    }

    /// Opens a store without refreshing it, for work that reads no derived graph.
    pub(crate) fn open_as_it_is(location: impl AsRef<Path>, options: &OpenOptions) -> Result<Self> {
        Self::new(
            store::open(
                location.as_ref(),
                options.access,
                options.checked_base()?.as_ref(),
                options.pack_above,
            )?,
            options,
        )
    }

    fn new(store: Store, options: &OpenOptions) -> Result<Self> {
        let schema_changes = AtomicU64::new(store.changes().schemas);
        let knowledge = RwLock::new(knowledge(&options.schemas, &store)?);
        Ok(Self {
            store,
            knowledge,
            schema_changes,
            turn: RwLock::default(),
            generation: AtomicU64::default(),
            statistics: Default::default(),
            outdated: None,
        })
    }

    /// Runs a query over the union of all models and their derived graphs.
    ///
    /// The rows are computed as they are read, from the state at this call. The query runs on the
    /// caller's stack, of which the deepest one that is accepted takes some tens of megabytes.
    pub fn query(&self, query: &Query) -> Result<Answer> {
        // The state is not known during a write, nor where others write too.
        let is_known = !self.store.is_remote() && self.turn.try_read().is_ok();
        let generation = is_known.then(|| self.generation());
        let mut warnings = self.ensure_current_for(query)?;
        let (query, of_products) = self.with_products(query)?;
        warnings.append(of_products);
        let mut answer = self.engine().run_at(&self.store, &query, generation)?;
        answer.warnings_mut().append(warnings);
        Ok(answer)
    }

    /// Checks a model against its schema, the mapping constraints and the given shapes.
    pub fn validate(&self, model: &str, shapes: Option<&Shapes>) -> Result<Report> {
        self.ensure_current()?;
        self.at_rest(|| {
            Validator::new(&self.schemas())
                .with_shapes(shapes)
                .model(&self.store, &self.model(model)?)
        })
    }

    /// Copies a store on disk to a new folder, which opens as a store. Writes may go on meanwhile.
    pub fn backup(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.store.backup(folder.as_ref())
    }

    /// Puts every graph where the store's threshold says, and tells how many were written.
    pub(crate) fn repack(&self) -> Result<usize> {
        self.write(|| self.store.repack())
    }

    pub(crate) fn store(&self) -> Store {
        Arc::clone(&self.store)
    }

    pub(crate) fn base(&self) -> &Base {
        self.store.base()
    }

    /// The schemas that it was opened with and those that its store keeps, to read other files by.
    pub fn schemas(&self) -> Arc<Schemas> {
        self.follow_schemas();
        Arc::clone(
            &self
                .knowledge
                .read()
                .unwrap_or_else(PoisonError::into_inner)
                .0,
        )
    }

    pub(crate) fn engine(&self) -> Engine {
        self.follow_schemas();
        self.knowledge
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .1
            .clone()
    }

    /// Grows with each write, so that a cache can tell when it is stale.
    pub(crate) fn generation(&self) -> u64 {
        self.generation.load(Ordering::SeqCst) + self.store.changes().graphs
    }

    /// Runs several reads with no write between them. `read` must not call this again.
    pub(crate) fn at_rest<T>(&self, read: impl FnOnce() -> T) -> T {
        let _turn = self.turn.read().unwrap_or_else(PoisonError::into_inner);
        read()
    }

    /// Notes in the store which server holds it, so that other commands can say so.
    pub(crate) fn announce(&self, address: &str) -> Result<()> {
        self.store.announce(address)
    }

    /// In a server: takes over what a command has written to the store, if one waits for that.
    pub(crate) fn adopt_offer(&self) -> Result<()> {
        if !self.store.has_offer() {
            return Ok(());
        }
        self.write_in_turn(|| {
            let kept = self.store.kept_schemas()?;
            let adopted = self.store.adopt_offer();
            if self.store.kept_schemas()? != kept {
                self.read_schemas()?;
            }
            adopted
        })
    }

    pub(crate) fn kept_schemas(&self) -> Result<Vec<KeptSchema>> {
        self.store.kept_schemas()
    }

    pub(crate) fn keep_schema(&self, schema: &KeptSchema) -> Result<()> {
        self.write(|| self.keep_schema_in_turn(schema))
    }

    fn keep_schema_in_turn(&self, schema: &KeptSchema) -> Result<()> {
        self.store.keep_schema(schema)?;
        self.read_schemas()
    }

    /// Takes up the schemas that another process has added to a remote store. After a failure, the
    /// next call tries again.
    fn follow_schemas(&self) {
        if self.store.changes().schemas != self.schema_changes.load(Ordering::SeqCst)
            && let Err(error) = self.read_schemas()
        {
            tracing::warn!(%error, "the store's new schemas cannot be read");
        }
    }

    fn read_schemas(&self) -> Result<()> {
        let changes = self.store.changes().schemas;
        let mut known = (self.knowledge.write()).unwrap_or_else(PoisonError::into_inner);
        *known = knowledge(&known.0, &self.store)?;
        self.schema_changes.store(changes, Ordering::SeqCst);
        Ok(())
    }

    fn write<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        // This comes before the turn, which the command that it waits for may need.
        let _alone = self.store.exclude_commands()?;
        self.write_in_turn(work)
    }

    fn write_in_turn<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let _turn = self.turn.write().unwrap_or_else(PoisonError::into_inner);
        let done = on_large_stack(work);
        self.generation.fetch_add(1, Ordering::SeqCst);
        done?
    }
}

impl OpenOptions {
    fn checked_base(&self) -> Result<Option<Base>> {
        self.base.as_deref().map(Base::new).transpose()
    }
}

fn knowledge(schemas: &Schemas, store: &Store) -> Result<(Arc<Schemas>, Engine)> {
    let schemas = Arc::new(schemas.clone().with_kept(store.kept_schemas()?));
    Ok((Arc::clone(&schemas), Engine::new(schemas)))
}

/// A model's own graph, then the derived one.
fn graphs_of(model: &ModelIri) -> [oxigraph::model::NamedNode; 2] {
    [model.graph().into_owned(), model.derived_graph()]
}

fn no_graph(graph: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::NotFound, format!("there is no graph {graph}"))
}
