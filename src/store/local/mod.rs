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
pub(super) use home::{Database, Home, Memory};
pub(super) use place::Place;

use super::{Backend, Edit, Feed, Quads, embedded, evaluation_error, over_union};
use crate::Result;
use crate::mapping::{Base, TripleSink};
use crate::schemas::KeptSchema;
use catalogue::Catalogue;
use oxigraph::model::{GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use snapshot::State;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use view::View;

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

    /// Begins a read. While nothing is packed, `direct` does so on oxigraph alone, and must take
    /// its snapshot before it returns.
    fn begin<T>(&self, direct: impl FnOnce(&Database) -> T) -> Result<T, View<'static>> {
        let mut state = self.state();
        match state.database_alone() {
            Some(database) => Ok(direct(database)),
            None => Err(state.view()),
        }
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
        self.begin(|database| database.quads(subject, predicate, object, graph))
            .unwrap_or_else(|view| view.quads(subject, predicate, object, graph))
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
        let lists_graphs = self.home.folder().is_none() && embedded::lists_graphs(&query);
        let begun = self.begin(|database| -> Result<_> {
            let mut prepared = over_union(evaluator.clone(), query.clone());
            let dataset = prepared.dataset_mut();
            // In memory, oxigraph locks its list of graphs while iterating it. A slowly read
            // answer would block writes, and deadlock those of its own thread.
            if lists_graphs && dataset.available_named_graphs().is_none() {
                let graphs = database.store.named_graphs().collect::<Result<_, _>>()?;
                dataset.set_available_named_graphs(graphs);
            }
            Ok((prepared.on_store(&database.store), database.clone()))
        });
        match begun {
            Ok(bound) => {
                let (query, database) = bound?;
                let results = query.execute().map_err(evaluation_error)?;
                Ok(database.kept_for(results))
            }
            Err(view) => view.query(evaluator, query),
        }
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

    fn may_repeat_triples(&self) -> bool {
        // A view's union gives each triple once.
        let state = self.state();
        let (database, is_packed) = (state.database.clone(), !state.catalogue.graphs.is_empty());
        drop(state);
        !is_packed && embedded::may_repeat_triples(&database.store)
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
}
