//! A store in memory or in a folder: oxigraph, with each large graph packed beside it.
//!
//! A packed graph is still a named graph of oxigraph. That graph holds the pointer to the pack, a
//! few triples that describe the model, and the edits since the pack was written:
//!
//! ```text
//! <house>     packed:pointer          '{"id": 7, ...}' .    the file packs/0000000000000007.pack
//! <house>     p21:schema              "IFC4" .
//! <house/12>  ifc:ifcroot.name        "North wall" .        added by an update
//! <house/12>  packed:removed:<name>   "Wall 1" .            in the pack, and removed by it
//! ```
//!
//! So one write of oxigraph commits any change. A [`View`](view::View) shows the packs and
//! oxigraph as one dataset, without the `packed:` triples.

mod adoption;
mod catalogue;
mod dataset;
mod edit;
mod found;
mod home;
mod loose;
mod place;
mod scan;
mod snapshot;
mod translator;
mod value;
mod view;
mod write;

#[cfg(feature = "rocksdb")]
pub(super) use catalogue::{PACKS, is_pack};
#[cfg(feature = "rocksdb")]
pub(super) use home::Adopter;
pub(super) use home::{Database, Home, Memory};
pub(super) use place::Place;

use super::{Backend, Edit, Feed, GuestGraphs, Quads, embedded, evaluation_error, over_union};
use crate::Result;
use crate::mapping::{Base, TripleSink};
use crate::schemas::KeptSchema;
use catalogue::Catalogue;
use oxigraph::model::{GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use snapshot::State;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) struct Local {
    /// Declared before `home`, so that the files are closed before their lock is given up.
    state: Mutex<State>,
    home: Box<dyn Home>,
    /// A graph with more triples than this is packed.
    pack_above: u64,
}

impl Local {
    pub fn new(home: impl Home + 'static, pack_above: u64) -> Result<Self> {
        let database = home.database();
        let catalogue = Catalogue::load(&database.store, &home)?;
        Ok(Self {
            state: Mutex::new(State::new(database, catalogue)),
            home: Box::new(home),
            pack_above,
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Backend for Local {
    fn base(&self) -> &Base {
        self.home.base()
    }

    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'static> {
        let mut state = self.state();
        if let Some(database) = state.database_alone() {
            return database.quads(subject, predicate, object, graph);
        }
        let view = state.view();
        drop(state);
        view.quads(subject, predicate, object, graph)
    }

    fn scan(&self, graph: GraphNameRef<'_>, sink: &mut dyn TripleSink) -> Result<()> {
        let (view, database) = {
            let mut state = self.state();
            (state.view(), state.database.clone())
        };
        // Where nobody writes, oxigraph can be read in two halves at once.
        if !self.home.is_writable() && view.catalogue().find(graph).is_none() {
            return embedded::scan_at_rest(&database.store, graph, sink);
        }
        view.scan(graph, sink)
    }

    fn query(
        &self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<QueryResults<'static>> {
        self.query_with(&GuestGraphs::new(), evaluator, query)
    }

    fn query_with(
        &self,
        guests: &GuestGraphs,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<QueryResults<'static>> {
        let mut state = self.state();
        let suffices =
            |it: &&Database| guests.is_empty() && embedded::answers_alone(&it.store, &query);
        let Some(database) = state.database_alone().filter(suffices).cloned() else {
            let view = state.view();
            drop(state);
            return view.query(guests, evaluator, query);
        };
        // This takes oxigraph's snapshot, before any write may commit.
        let bound = over_union(evaluator, query).on_store(&database.store);
        drop(state);
        Ok(database.kept_for(bound.execute().map_err(evaluation_error)?))
    }

    fn graphs(&self) -> Result<Vec<NamedNode>> {
        let view = self.state().view();
        view.graphs().map(embedded::named)
    }

    fn count(&self, graph: GraphNameRef<'_>) -> Result<u64> {
        let (view, database) = {
            let mut state = self.state();
            (state.view(), state.database.clone())
        };
        match view.catalogue().find(graph) {
            Some(pack) => view.count(pack),
            None => embedded::count(&database.store, graph),
        }
    }

    fn replace(&self, graphs: &[NamedNode], feed: &mut Feed<'_>) -> Result<()> {
        self.replace_graphs(graphs, feed)
    }

    fn remove(&self, graphs: &[NamedNode]) -> Result<()> {
        self.remove_graphs(graphs)
    }

    fn edit(&self, work: &mut dyn FnMut(&mut dyn Edit) -> Result<()>) -> Result<()> {
        let written = self.commit(|edit| work(edit))?;
        // The edit is committed, and packing only makes reading it quicker.
        if let Err(error) = self.repack_after(&written) {
            tracing::warn!(%error, "the edited graphs were not packed again");
        }
        Ok(())
    }

    fn repack(&self) -> Result<usize> {
        self.repack_all()
    }

    fn kept_schemas(&self) -> Result<Vec<KeptSchema>> {
        self.home.kept_schemas()
    }

    fn keep_schema(&self, schema: &KeptSchema) -> Result<()> {
        self.ensure_writable()?;
        self.home.keep_schema(schema)
    }

    fn backup(&self, folder: &Path) -> Result<()> {
        self.ensure_writable()?;
        self.home.backup(folder)
    }

    fn announce(&self, address: &str) -> Result<()> {
        self.home.announce(address)
    }

    fn exclude_commands(&self) -> Result<Option<std::fs::File>> {
        self.home.exclude_commands()
    }

    fn has_offer(&self) -> bool {
        self.home.has_offer()
    }

    fn adopt_offer(&self) -> Result<()> {
        self.adopt()
    }
}
