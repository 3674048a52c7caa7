//! An open `data-N` folder, and bulk writes to it.

use super::folder::entries;
use crate::error::InFile;
use crate::mapping::SinkFn;
use crate::store::local::Place;
use crate::store::{QuadFeed, embedded};
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{GraphNameRef, NamedNode, NamedOrBlankNode, Triple, TripleRef};
use oxigraph::sparql::SparqlEvaluator;
use oxigraph::store::Store;
use spargebra::term::{GraphName, GroundQuad};
use spargebra::{GraphUpdateOperation, Update};
use std::path::PathBuf;
use std::sync::Arc;
use tempfile::TempDir;

/// Each loading thread holds a batch, at about a kilobyte a quad, and one more is being filled.
const LOAD_BATCH: usize = 600_000;
const LOAD_THREADS: usize = 2;
const DELETE_BATCH: usize = 20_000;

pub(super) struct Database {
    pub store: Store,
    pub number: u64,
    /// Declared after `store`, so that the files are closed before they are deleted.
    place: Place,
    /// The copy of a served store that the database lies in.
    pub within: Option<Arc<TempDir>>,
}

impl Database {
    pub fn open(path: PathBuf, number: u64, writable: bool) -> Result<Self> {
        // RocksDB would make an empty database in the place of a lost one.
        if !path.join("CURRENT").exists() {
            return Err(Error::new(ErrorKind::Store, "the store's data is missing")
                .in_file(path.display())
                .with_hint("restore the store from a backup"));
        }
        let store = if writable {
            Store::open(&path)
        } else {
            Store::open_read_only(&path)
        };
        Ok(Self {
            store: store.in_file(path.display())?,
            number,
            place: Place::new(path, true),
            within: None,
        })
    }

    /// A new database: what lies at `path`, or a hard-linked copy of another. It is deleted when dropped, unless
    /// it is kept.
    pub fn draft(path: PathBuf, number: u64, copy_of: Option<&Self>) -> Result<Self> {
        let place = Place::new(path, false);
        copy_of.map_or(Ok(()), |original| original.store.backup(&place.path))?;
        Ok(Self {
            store: Store::open(&place.path)?,
            number,
            place,
            within: None,
        })
    }

    pub fn set_kept(&self, is_kept: bool) {
        self.place.set_kept(is_kept);
    }

    /// Puts committed transactions on the disk: oxigraph leaves that to the system's cache.
    pub fn sync(&self) -> Result<()> {
        for (_, log) in entries(&self.place.path).filter(|(name, _)| name.ends_with(".log")) {
            match std::fs::File::options().append(true).open(&log) {
                // A log that has gone was flushed, and so synced, by RocksDB.
                Err(error) if error.kind() == std::io::ErrorKind::NotFound => {}
                file => file
                    .and_then(|file| file.sync_data())
                    .in_file(log.display())?,
            }
        }
        Ok(())
    }

    /// Adds all that `feed` gives, or nothing.
    pub fn load(&self, feed: &mut QuadFeed<'_>) -> Result<()> {
        let loader = self.store.bulk_loader().with_num_threads(LOAD_THREADS);
        let mut loader = loader.with_max_memory_size_in_megabytes(LOAD_BATCH * LOAD_THREADS / 1000);
        let mut batch = Vec::new();
        // Batches start small, so that a short file keeps all threads busy, and grow fast, since
        // each one is a file that every look-up must search.
        let mut size = LOAD_BATCH / 12;
        feed(&mut |quad| {
            batch.push(quad.into_owned());
            if batch.len() >= size {
                size = LOAD_BATCH.min(size * 5);
                loader.load_quads(batch.drain(..))?;
            }
            Ok(())
        })?;
        loader.load_quads(batch)?;
        Ok(loader.commit()?)
    }

    /// Compacts the files that a load has left, since each look-up must search them all.
    ///
    /// That adds a fifth to the load's time, and rewrites the whole store. So it is done only if
    /// the load is a good part of the store, and either has much derived data, which queries walk
    /// node by node, or left so many files that RocksDB would stall the next write.
    pub fn compact_after_load(&self, own: usize, derived: usize) {
        let loaded = own + derived;
        let pays = derived > 50_000 || loaded > 10 * LOAD_BATCH;
        if pays && self.store.len().is_ok_and(|all| all < 4 * loaded) {
            // The load is committed, and this only makes reading it quicker.
            let _ = self.store.optimize();
        }
    }

    /// Copies all but some graphs from another database.
    pub fn copy_from(&self, other: &Self, except: &[NamedNode]) -> Result<()> {
        let mut graphs = other.store.named_graphs().collect::<Result<Vec<_>, _>>()?;
        graphs.retain(
            |graph| !matches!(graph, NamedOrBlankNode::NamedNode(graph) if except.contains(graph)),
        );
        self.load(&mut |sink| {
            let mut names = graphs
                .iter()
                .map(|graph| graph.as_ref().into())
                .chain([GraphNameRef::DefaultGraph]);
            names.try_for_each(|graph| other.for_each(graph, |triple| sink(triple.in_graph(graph))))
        })?;
        Ok(graphs
            .iter()
            .try_for_each(|graph| self.store.insert_named_graph(graph))?)
    }

    /// Visits quads of a graph. Only the one writer may call this.
    fn for_each(
        &self,
        graph: GraphNameRef<'_>,
        take: impl FnMut(TripleRef<'_>) -> Result<()>,
    ) -> Result<()> {
        embedded::scan_at_rest(&self.store, graph, &mut SinkFn(take))
    }

    /// Removes a graph from a draft, in many transactions.
    pub fn delete(&self, graph: &NamedNode, original: &Self) -> Result<()> {
        let mut batch = Vec::new();
        original.for_each(graph.into(), |triple| {
            batch.push(triple.into_owned());
            if batch.len() < DELETE_BATCH {
                return Ok(());
            }
            self.delete_batch(std::mem::take(&mut batch), graph)
        })?;
        self.delete_batch(batch, graph)?;
        Ok(self.store.remove_named_graph(graph)?)
    }

    /// `DELETE DATA` is oxigraph's one way to a transaction that builds no index of its own
    /// writes. It cannot name blank nodes, which are left for `remove_named_graph`.
    fn delete_batch(&self, batch: Vec<Triple>, graph: &NamedNode) -> Result<()> {
        let ground = |triple: Triple| match triple.subject {
            NamedOrBlankNode::NamedNode(subject) => Some(GroundQuad {
                subject,
                predicate: triple.predicate,
                object: triple.object.try_into().ok()?,
                graph_name: GraphName::NamedNode(graph.clone()),
            }),
            NamedOrBlankNode::BlankNode(_) => None,
        };
        let data = batch.into_iter().filter_map(ground).collect();
        let update = Update {
            base_iri: None,
            operations: vec![GraphUpdateOperation::DeleteData { data }],
        };
        let done = SparqlEvaluator::new()
            .for_update(update)
            .on_store(&self.store)
            .execute();
        done.map_err(|error| Error::because(ErrorKind::Store, "the store failed", error))
    }
}
