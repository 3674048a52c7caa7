//! Shows a reader one state of oxigraph, for as long as it reads.
//!
//! Oxigraph takes a new snapshot for each look-up, and has no way to hold one. So before a write
//! commits, it tells every reader which quads it touches and whether each is there now. The reader
//! answers for those itself, which is right both before and after the commit.

use super::catalogue::Catalogue;
use super::home::Database;
use super::loose::Oxigraph;
use super::view::View;
use crate::Result;
use crate::store::{Quads, embedded};
use oxigraph::model::{
    GraphNameRef, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad, TermRef,
};
use oxigraph::store::Store;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// What a write touches, each with whether it was there before.
#[derive(Default)]
pub(super) struct Undo {
    pub quads: Vec<(Quad, bool)>,
    pub graphs: Vec<(NamedOrBlankNode, bool)>,
}

type Inbox = Mutex<Vec<Arc<Undo>>>;

/// The committed state, and those who read it or an earlier one.
pub(super) struct State {
    pub database: Database,
    pub catalogue: Arc<Catalogue>,
    readers: Vec<Weak<Inbox>>,
    /// The write that is being committed.
    pub pending: Option<Arc<Undo>>,
}

impl State {
    pub fn new(database: Database, catalogue: Catalogue) -> Self {
        Self {
            database,
            catalogue: Arc::new(catalogue),
            readers: Vec::new(),
            pending: None,
        }
    }

    /// The database, if a snapshot of it taken now is the whole store.
    pub fn database_alone(&self) -> Option<&Database> {
        (self.catalogue.graphs.is_empty() && self.pending.is_none()).then_some(&self.database)
    }

    pub fn view(&mut self) -> View<'static> {
        let inbox = Arc::new(Mutex::new(Vec::from_iter(self.pending.clone())));
        if self.readers.len() == self.readers.capacity() {
            self.readers.retain(|reader| reader.strong_count() > 0);
        }
        self.readers.push(Arc::downgrade(&inbox));
        let snapshot = Snapshot {
            database: self.database.clone(),
            inbox,
            past: Rc::default(),
        };
        View::new(Arc::clone(&self.catalogue), snapshot)
    }

    pub fn has_readers(&self) -> bool {
        self.readers.iter().any(|reader| reader.strong_count() > 0)
    }

    /// Tells the readers of a write, and those who begin before `pending` is taken away again.
    pub fn announce(&mut self, undo: Undo) {
        let undo = Arc::new(undo);
        for inbox in self.readers.iter().filter_map(Weak::upgrade) {
            let mut inbox = inbox.lock().unwrap_or_else(PoisonError::into_inner);
            inbox.push(Arc::clone(&undo));
        }
        self.pending = Some(undo);
    }
}

/// What has been touched since a reader began.
#[derive(Default)]
struct Past {
    /// Each quad with its place in the order in which they were touched.
    touched: FxHashMap<Quad, usize>,
    /// Those of them that were there at the beginning.
    present: Option<Store>,
    graphs: FxHashMap<NamedOrBlankNode, bool>,
}

struct Snapshot {
    database: Database,
    inbox: Arc<Inbox>,
    past: Rc<RefCell<Past>>,
}

impl Snapshot {
    /// Call it after reading oxigraph, so that it learns of every write which that read has seen.
    fn catch_up(&self) -> Result<()> {
        let mut inbox = self.inbox.lock().unwrap_or_else(PoisonError::into_inner);
        let writes = std::mem::take(&mut *inbox);
        drop(inbox);
        let past = &mut *self.past.borrow_mut();
        for undo in writes {
            let present = match &mut past.present {
                Some(present) => present,
                none => none.insert(Store::new()?),
            };
            for (quad, was_there) in &undo.quads {
                let place = past.touched.len();
                if let Entry::Vacant(first) = past.touched.entry(quad.clone()) {
                    first.insert(place);
                    if *was_there {
                        present.insert(quad)?;
                    }
                }
            }
            for (graph, was_there) in &undo.graphs {
                past.graphs.entry(graph.clone()).or_insert(*was_there);
            }
        }
        Ok(())
    }
}

impl Oxigraph<'static> for Snapshot {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'static> {
        let stored = self.database.quads(subject, predicate, object, graph);
        if let Err(error) = self.catch_up() {
            return Box::new(std::iter::once(Err(error)));
        }
        let Past {
            touched, present, ..
        } = &*self.past.borrow();
        let Some(present) = present else {
            return stored;
        };
        // A quad that is touched later is still as it was in both of these snapshots.
        let (known, past) = (touched.len(), Rc::clone(&self.past));
        let is_untouched = move |quad: &Quad| {
            let place = past.borrow().touched.get(quad).copied();
            place.is_none_or(|place| place >= known)
        };
        let untouched = stored.filter(move |quad| quad.as_ref().map_or(true, &is_untouched));
        let earlier = present.quads_for_pattern(subject, predicate, object, graph);
        Box::new(untouched.chain(embedded::quads(earlier)))
    }

    fn graphs(&self) -> Result<Vec<NamedOrBlankNode>> {
        let mut graphs: Vec<_> = self
            .database
            .store
            .named_graphs()
            .collect::<Result<_, _>>()?;
        self.catch_up()?;
        let touched = &self.past.borrow().graphs;
        graphs.retain(|graph| !touched.contains_key(graph));
        let earlier = touched.iter().filter(|(_, was_there)| **was_there);
        graphs.extend(earlier.map(|(graph, _)| graph.clone()));
        Ok(graphs)
    }

    fn has_graph(&self, graph: &NamedOrBlankNode) -> Result<bool> {
        let is_there = self.database.store.contains_named_graph(graph)?;
        self.catch_up()?;
        Ok(*self.past.borrow().graphs.get(graph).unwrap_or(&is_there))
    }
}
