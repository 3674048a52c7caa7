//! Named graphs in memory, on disk or on a SPARQL server, behind one interface.

#[cfg(feature = "rocksdb")]
mod disk;
mod embedded;
mod http;
mod memory;
mod remote;
mod sparql_text;
pub(crate) mod walk;

pub(crate) use http::http_agent;
pub(crate) use sparql_text::sparql_text;

use crate::mapping::{Base, TripleSink};
use crate::schemas::KeptSchema;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{
    GraphName, GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Quad, QuadRef, TermRef,
};
use oxigraph::sparql::{
    PreparedSparqlQuery, QueryEvaluationError, QueryResults, QuerySolution, SparqlEvaluator,
};
use std::path::Path;
use std::sync::Arc;

pub(crate) type Store = Arc<dyn Backend>;
pub(crate) type Quads<'a> = Box<dyn Iterator<Item = Result<Quad>> + 'a>;
pub(crate) type QuadSink<'a> = dyn FnMut(QuadRef<'_>) -> Result<()> + 'a;
/// Gives quads to a sink. It may be called again, and then starts anew.
pub(crate) type Feed<'a> = dyn FnMut(&mut QuadSink<'_>) -> Result<()> + 'a;

/// Each read sees one committed state, and each write is whole or absent.
/// The caller lets one write run at a time.
pub(crate) trait Backend: Send + Sync {
    fn base(&self) -> &Base;

    fn is_remote(&self) -> bool {
        false
    }

    /// The quads that match. A `graph` of `None` means all graphs.
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'static>;

    /// Gives all triples of a graph, exactly, or fails.
    fn scan(&self, graph: GraphNameRef<'_>, sink: &mut dyn TripleSink) -> Result<()>;

    /// Without a dataset of its own, the query sees the union of all graphs as its default graph.
    fn query(
        &self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<QueryResults<'static>>;

    fn graphs(&self) -> Result<Vec<NamedNode>>;

    fn count(&self, graph: GraphNameRef<'_>) -> Result<u64>;

    /// Whether a triple can be in two graphs. A model and its derived graph share none.
    fn may_repeat_triples(&self) -> bool;

    /// Makes the graphs hold what `feed` gives and nothing else. The first exists afterwards even
    /// if it is empty.
    fn replace(&self, graphs: &[NamedNode], feed: &mut Feed<'_>) -> Result<()>;

    fn remove(&self, graphs: &[NamedNode]) -> Result<()>;

    /// Commits what `work` does if it succeeds.
    fn edit(&self, work: &mut dyn FnMut(&mut dyn Edit) -> Result<()>) -> Result<()>;

    fn kept_schemas(&self) -> Result<Vec<KeptSchema>>;

    fn keep_schema(&self, schema: &KeptSchema) -> Result<()>;

    fn backup(&self, _folder: &Path) -> Result<()> {
        Err(
            Error::new(ErrorKind::Usage, "only a store on disk can be backed up")
                .with_hint("export the models, or use the server's own backup"),
        )
    }

    /// Tells other processes which server holds the store.
    fn announce(&self, _address: &str) -> Result<()> {
        Ok(())
    }
}

/// A transaction, whose reads see its own writes.
pub(crate) trait Edit {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'_>;

    fn select(
        &mut self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<Vec<QuerySolution>>;

    fn graphs(&self) -> Result<Vec<NamedNode>>;

    fn insert(&mut self, quad: QuadRef<'_>);

    fn remove(&mut self, quad: QuadRef<'_>);

    fn create_graph(&mut self, graph: NamedNodeRef<'_>);

    /// Empties the graph, and removes it if it is a named one.
    fn drop_graph(&mut self, graph: &GraphName) -> Result<()>;
}

pub(crate) fn in_memory(base: Base) -> Result<Store> {
    Ok(Arc::new(memory::Memory::new(base)?))
}

/// What a store is opened for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Reading only, which several processes can do at once.
    Read,
    /// Reading and writing a store that exists.
    Write,
    /// Reading and writing, and making the store if there is none.
    #[default]
    Create,
}

/// Opens a folder, or the store on the server at an HTTP address.
pub(crate) fn open(location: &Path, access: Access, base: Option<&Base>) -> Result<Store> {
    match location.to_str().filter(|text| text.contains("://")) {
        Some(address) => Ok(Arc::new(remote::Remote::open(address, access, base)?)),
        #[cfg(feature = "rocksdb")]
        None => Ok(Arc::new(disk::Disk::open(location, access, base)?)),
        #[cfg(not(feature = "rocksdb"))]
        None => Err(
            Error::new(ErrorKind::Usage, "this build has no stores on disk")
                .with_hint("use --data to work in memory, or build with the default features"),
        ),
    }
}

/// Copies a store that this process has not opened, whether or not a server holds it.
pub(crate) fn back_up(location: &Path, to: &Path) -> Result<()> {
    #[cfg(feature = "rocksdb")]
    if disk::backup::through_server(location, to)? {
        return Ok(());
    }
    // RocksDB copies only a database that is open for writing.
    open(location, Access::Write, None)?.backup(to)
}

/// The base to use. It can be changed only while the store holds nothing.
fn choose_base(recorded: Option<Base>, wanted: Option<&Base>, is_unused: bool) -> Result<Base> {
    match (recorded, wanted) {
        (Some(recorded), Some(wanted)) if recorded != *wanted && !is_unused => {
            let message = format!(
                "the store's base is {}, not {}",
                recorded.as_str(),
                wanted.as_str()
            );
            Err(Error::new(ErrorKind::Usage, message)
                .with_hint("leave out --base, or use another store"))
        }
        (_, Some(wanted)) => Ok(wanted.clone()),
        (recorded, None) => Ok(recorded.unwrap_or_default()),
    }
}

fn no_store() -> Error {
    Error::new(ErrorKind::NotFound, "there is no store here yet")
        .with_hint("make one with `steprdf import FILE`, or name another with --store")
}

fn read_only() -> Error {
    Error::new(ErrorKind::Usage, "the store is open for reading only")
}

fn newer_format(found: u64, known: u64) -> Error {
    let message =
        format!("the store has format {found}, and this version reads up to format {known}");
    Error::new(ErrorKind::Store, message).with_hint("use a newer steprdf")
}

impl From<oxigraph::store::StorageError> for Error {
    fn from(error: oxigraph::store::StorageError) -> Self {
        Self::because(ErrorKind::Store, "the store failed", error)
    }
}

pub(crate) fn evaluation_error(error: QueryEvaluationError) -> Error {
    let ours = |cause: Box<dyn std::error::Error + Send + Sync>, kind| match cause.downcast() {
        Ok(ours) => *ours,
        Err(other) => Error::wrapping(kind, other),
    };
    match error {
        QueryEvaluationError::Cancelled => Error::new(ErrorKind::Limit, "the query was cancelled"),
        QueryEvaluationError::Dataset(cause) => ours(cause, ErrorKind::Store),
        QueryEvaluationError::Service(cause) => ours(cause, ErrorKind::Query),
        QueryEvaluationError::UnsupportedCustomFunction(name) => {
            Error::new(ErrorKind::Usage, format!("there is no function {name}"))
                .with_hint("beside those of SPARQL there are p21:at and p21:size")
        }
        other => Error::wrapping(ErrorKind::Query, other),
    }
}

fn over_union(evaluator: SparqlEvaluator, query: spargebra::Query) -> PreparedSparqlQuery {
    let has_dataset = query.dataset().is_some();
    let mut prepared = evaluator.for_query(query);
    if !has_dataset {
        prepared.dataset_mut().set_default_graph_as_union();
    }
    prepared
}

fn rows(results: QueryResults<'_>) -> Result<Vec<QuerySolution>> {
    match results {
        QueryResults::Solutions(rows) => rows.map(|row| row.map_err(evaluation_error)).collect(),
        _ => Err(Error::new(
            ErrorKind::Store,
            "a SELECT query was not answered with rows",
        )),
    }
}

/// A pattern in SPARQL for all triples of a graph, as `?s ?p ?o`.
fn all_triples(graph: GraphNameRef<'_>) -> String {
    match graph {
        GraphNameRef::DefaultGraph => "?s ?p ?o".to_owned(),
        named => format!("GRAPH {named} {{ ?s ?p ?o }}"),
    }
}

/// The number in the only cell of an answer.
fn counted(rows: &[QuerySolution]) -> Result<u64> {
    match rows.first().and_then(|row| row.get(0)) {
        Some(oxigraph::model::Term::Literal(number)) => number.value().parse().ok(),
        _ => None,
    }
    .ok_or_else(|| Error::new(ErrorKind::Store, "a count was not answered with a number"))
}
