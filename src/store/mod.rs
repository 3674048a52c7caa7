//! Named graphs in memory, on disk or on a SPARQL server, behind one interface.

#[cfg(feature = "rocksdb")]
mod disk;
mod embedded;
mod http;
mod local;
pub(crate) mod memory;
mod remote;
mod restricted;
mod sparql_text;
pub(crate) mod walk;

pub(crate) use http::http_agent;
pub(crate) use restricted::Restricted;
pub(crate) use sparql_text::sparql_text;

use crate::mapping::{Base, TripleSink};
use crate::schemas::KeptSchema;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{
    GraphName, GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Quad, QuadRef, Term,
    TermRef,
};
use oxigraph::sparql::{
    PreparedSparqlQuery, QueryEvaluationError, QueryResults, QuerySolution, SparqlEvaluator,
};
use std::path::Path;
use std::sync::Arc;

pub(crate) type Store = Arc<dyn Backend>;
pub(crate) type Quads<'a> = Box<dyn Iterator<Item = Result<Quad>> + 'a>;
/// Graphs that one query may name beside the store's, each in a store of its own.
pub(crate) type GuestGraphs = Vec<(NamedNode, oxigraph::store::Store)>;
type QuadSink<'a> = dyn FnMut(QuadRef<'_>) -> Result<()> + 'a;
type QuadFeed<'a> = dyn FnMut(&mut QuadSink<'_>) -> Result<()> + 'a;
/// Gives the triples of a graph to a sink. It is called once for each graph, in their order.
pub(crate) type Feed<'a> = dyn FnMut(NamedNodeRef<'_>, &mut dyn TripleSink) -> Result<()> + 'a;

/// Up to this many triples, a model loads into oxigraph in a fraction of a second.
const PACK_ABOVE: u64 = 20_000;
const PACK_ABOVE_VARIABLE: &str = "STEPRDF_PACK_ABOVE";

/// Each read sees one committed state, and each write is whole or absent.
/// The caller lets one write run at a time.
pub(crate) trait Backend: Send + Sync {
    fn base(&self) -> &Base;

    fn is_remote(&self) -> bool {
        false
    }

    /// Counts the changes that have been seen in a store that other processes write to.
    fn changes(&self) -> Changes {
        Changes::default()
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

    /// Like [`Self::query`]. The guests are named graphs, but stay out of the union.
    fn query_with(
        &self,
        guests: &GuestGraphs,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<QueryResults<'static>> {
        let Some((name, _)) = guests.first() else {
            return self.query(evaluator, query);
        };
        let message = format!("the remote store does not hold the ontology {name}");
        Err(Error::new(ErrorKind::Usage, message)
            .with_hint("load what `steprdf ontology` writes into a graph of that name"))
    }

    fn graphs(&self) -> Result<Vec<NamedNode>>;

    fn count(&self, graph: GraphNameRef<'_>) -> Result<u64>;

    /// Whether a query's union of all graphs can give a triple twice.
    fn may_repeat_triples(&self) -> bool {
        false
    }

    /// Makes the graphs hold what `feed` gives and nothing else. The first exists afterwards even
    /// if it is empty.
    fn replace(&self, graphs: &[NamedNode], feed: &mut Feed<'_>) -> Result<()>;

    fn remove(&self, graphs: &[NamedNode]) -> Result<()>;

    /// Commits what `work` does if it succeeds.
    fn edit(&self, work: &mut dyn FnMut(&mut dyn Edit) -> Result<()>) -> Result<()>;

    /// Packs the graphs that are large or edited, and tells how many it has written.
    fn repack(&self) -> Result<usize> {
        Err(Error::new(
            ErrorKind::Usage,
            "a SPARQL server packs nothing",
        ))
    }

    fn kept_schemas(&self) -> Result<Vec<KeptSchema>>;

    fn keep_schema(&self, schema: &KeptSchema) -> Result<()>;

    fn backup(&self, _folder: &Path) -> Result<()> {
        Err(not_on_disk("backed up"))
    }

    /// Tells other processes which server holds the store.
    fn announce(&self, _address: &str) -> Result<()> {
        Ok(())
    }

    /// In a server: keeps commands from writing for as long as the value lives.
    fn exclude_commands(&self) -> Result<Option<std::fs::File>> {
        Ok(None)
    }

    /// In a server: whether a command waits for its write to be taken over.
    fn has_offer(&self) -> bool {
        false
    }

    /// Takes over the write of a command, which learns how that went. This is a write.
    fn adopt_offer(&self) -> Result<()> {
        Ok(())
    }
}

/// How often a store's graphs and its kept schemas have been seen to change.
#[derive(Clone, Copy, Default)]
pub(crate) struct Changes {
    pub graphs: u64,
    pub schemas: u64,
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

    /// As [`Backend::scan`].
    fn scan(&self, graph: GraphNameRef<'_>, sink: &mut dyn TripleSink) -> Result<()> {
        self.quads(None, None, None, Some(graph))
            .try_for_each(|quad| sink.triple(quad?.as_ref().into()))
    }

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

pub(crate) fn in_memory(base: Base, pack_above: Option<u64>) -> Result<Store> {
    let (home, threshold) = (local::Memory::new(base)?, threshold(pack_above, None)?);
    Ok(Arc::new(local::Local::new(home, threshold)?))
}

/// A number of triples, or `never`.
pub(crate) fn parse_threshold(text: &str) -> Result<u64, String> {
    match text.trim() {
        "never" => Ok(u64::MAX),
        number => (number.parse()).map_err(|_| "give a number of triples, or never".to_owned()),
    }
}

/// The size above which a graph is packed: as given, or by the environment, or as recorded.
fn threshold(given: Option<u64>, recorded: Option<u64>) -> Result<u64> {
    let variable = std::env::var(PACK_ABOVE_VARIABLE).ok();
    let variable = variable.filter(|text| !text.is_empty()).map(|text| {
        parse_threshold(&text).map_err(|hint| {
            let message = format!("{PACK_ABOVE_VARIABLE} cannot be {text:?}");
            Error::new(ErrorKind::Usage, message).with_hint(hint)
        })
    });
    let chosen = given.or(variable.transpose()?).or(recorded);
    Ok(chosen.unwrap_or(PACK_ABOVE))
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
pub(crate) fn open(
    location: &Path,
    access: Access,
    base: Option<&Base>,
    pack_above: Option<u64>,
) -> Result<Store> {
    threshold(pack_above, None)?;
    match location.to_str().filter(|text| text.contains("://")) {
        Some(address) => Ok(Arc::new(remote::Remote::open(address, access, base)?)),
        #[cfg(feature = "rocksdb")]
        None => {
            let disk = disk::Disk::open(location, access, base, pack_above)?;
            let threshold = threshold(pack_above, disk.recorded_threshold())?;
            Ok(Arc::new(local::Local::new(disk, threshold)?))
        }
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
    open(location, Access::Write, None, None)?.backup(to)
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

fn not_on_disk(done: &str) -> Error {
    Error::new(
        ErrorKind::Usage,
        format!("only a store on disk can be {done}"),
    )
    .with_hint("export the models, or use the server's own backup")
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

impl From<QueryEvaluationError> for Error {
    fn from(error: QueryEvaluationError) -> Self {
        evaluation_error(error)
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

/// The spelling in which oxigraph keeps a number, a date or a truth value, such as `7` for `007`.
/// `None` for a term that it keeps as it is.
pub(crate) fn canonical(term: TermRef<'_>) -> Option<Term> {
    const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
    let TermRef::Literal(literal) = term else {
        return None;
    };
    let name = literal.datatype().as_str().strip_prefix(XSD)?;
    (name != "string").then(|| spareval::ExpressionTerm::from(term.into_owned()).into())
}

fn sync_folder(folder: &Path) -> std::io::Result<()> {
    // Windows cannot open a folder as a file.
    if cfg!(unix) {
        std::fs::File::open(folder)?.sync_all()
    } else {
        Ok(())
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
pub(crate) fn counted(rows: &[QuerySolution]) -> Result<u64> {
    match rows.first().and_then(|row| row.get(0)) {
        Some(Term::Literal(number)) => number.value().parse().ok(),
        _ => None,
    }
    .ok_or_else(|| Error::new(ErrorKind::Store, "a count was not answered with a number"))
}
