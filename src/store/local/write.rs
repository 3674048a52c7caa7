//! Writes: choosing what is packed, and committing so that readers see one state or the next.

use super::Local;
use super::catalogue::{Catalogue, PackFile, PackedGraph, instance_prefix};
use super::edit::{LocalEdit, Written, ensure_not_reserved};
use crate::Result;
use crate::graph::GraphBuilder;
use crate::graph::packed::PackWriter;
use crate::mapping::vocabulary::{DERIVED_BY, p21};
use crate::mapping::{SinkFn, TripleSink};
use crate::store::{Backend, Edit, Feed, QuadFeed, QuadSink, canonical, embedded};
use oxigraph::model::vocab::rdfs;
use oxigraph::model::{GraphName, NamedNode, NamedOrBlankNodeRef, Quad, TripleRef};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// More quads than this are loaded or removed in bulk, in a new database.
const MOST_IN_A_TRANSACTION: u64 = 50_000;
/// A graph is packed again when its edits pass a tenth of its pack, or this many.
const MOST_EDITS: u64 = 200_000;
/// The pointer and the triples that describe a model are loose, and are no edits.
const ALWAYS_LOOSE: u64 = 6;

/// Every command reads these for every model, and need not open a pack for that.
fn describes_the_model(graph: &NamedNode, triple: TripleRef<'_>) -> bool {
    let NamedOrBlankNodeRef::NamedNode(subject) = triple.subject else {
        return false;
    };
    let properties = [
        p21::SCHEMA,
        p21::NAMESPACE,
        p21::PARTIAL,
        p21::FILE_SET,
        DERIVED_BY,
    ];
    subject == *graph && properties.contains(&triple.predicate)
        || triple.predicate == rdfs::LABEL
            && subject.as_str().strip_prefix(graph.as_str()) == Some("/source")
}

/// Holds a graph's triples until they prove to be many, and packs them from then on.
struct Intake<'a> {
    store: &'a Local,
    graph: &'a NamedNode,
    /// How many more triples the write may have and stay loose.
    room: &'a mut u64,
    loose: GraphBuilder,
    writer: Option<PackWriter>,
}

impl TripleSink for Intake<'_> {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        ensure_not_reserved(triple.predicate)?;
        if self.writer.is_none() && *self.room == 0 {
            let (base, folder) = (self.store.base(), self.store.home.folder());
            let prefix = instance_prefix(base, self.graph);
            self.writer = Some(PackWriter::new(
                base.as_str(),
                prefix,
                folder.map(Into::into),
            ));
            std::mem::take(&mut self.loose).feed(self)?;
        }
        match &mut self.writer {
            Some(writer) if !describes_the_model(self.graph, triple) => {
                let canonical = canonical(triple.object);
                let object = canonical.as_ref().map_or(triple.object, Into::into);
                writer.triple(TripleRef { object, ..triple })
            }
            _ => {
                *self.room = self.room.saturating_sub(1);
                self.loose.triple(triple)
            }
        }
    }
}

impl Local {
    pub(super) fn ensure_writable(&self) -> Result<()> {
        if !self.home.is_writable() {
            return Err(crate::store::read_only());
        }
        Ok(())
    }

    pub(super) fn replace_graphs(&self, graphs: &[NamedNode], feed: &mut Feed<'_>) -> Result<()> {
        self.ensure_writable()?;
        if self.pack_above == u64::MAX && self.home.folder().is_some() {
            let mut quads = |sink: &mut QuadSink<'_>| {
                graphs.iter().try_for_each(|graph| {
                    let take = |triple: TripleRef<'_>| {
                        ensure_not_reserved(triple.predicate)?;
                        sink(triple.in_graph(graph))
                    };
                    feed(graph.as_ref(), &mut SinkFn(take))
                })
            };
            return self.rewrite(graphs, Some(&mut quads), Vec::new());
        }
        let (loose, packed) = self.take_in(graphs, feed)?;
        if !packed.is_empty() {
            self.home.allow_packs()?;
        }
        let pointers: Vec<Quad> = packed.iter().map(PackedGraph::pointer).collect();
        let mut quads = |sink: &mut QuadSink<'_>| {
            for (graph, triples) in graphs.iter().zip(&loose) {
                triples.feed(&mut SinkFn(|it: TripleRef<'_>| sink(it.in_graph(graph))))?;
            }
            pointers.iter().try_for_each(|quad| sink(quad.as_ref()))
        };
        if self.is_bulk(graphs, loose.iter().map(|it| it.facts.len() as u64).sum())? {
            return self.rewrite(graphs, Some(&mut quads), packed);
        }
        self.commit(|edit| {
            write_difference(edit, graphs, &mut quads)?;
            edit.catalogue = Arc::new(edit.catalogue.replacing(graphs, packed));
            Ok(())
        })
        .map(drop)
    }

    /// The triples of each graph that stay loose, and the packs of the rest. A pack is sorted and
    /// written while the next graph is being fed.
    fn take_in(
        &self,
        graphs: &[NamedNode],
        feed: &mut Feed<'_>,
    ) -> Result<(Vec<GraphBuilder>, Vec<PackedGraph>)> {
        let (mut loose, mut packed, mut room) = (Vec::new(), Vec::new(), self.pack_above);
        std::thread::scope(|scope| -> Result<()> {
            let mut writing = None;
            for graph in graphs.iter().map(Some).chain([None]) {
                let mut writer = None;
                if let Some(graph) = graph {
                    let mut intake = Intake {
                        store: self,
                        graph,
                        room: &mut room,
                        loose: GraphBuilder::default(),
                        writer: None,
                    };
                    feed(graph.as_ref(), &mut intake)?;
                    loose.push(intake.loose);
                    writer = intake.writer.map(|writer| (graph.clone(), writer));
                }
                let next = writer.map(|(name, writer)| {
                    scope.spawn(move || {
                        PackFile::write(writer, self.home.folder()).map(|file| PackedGraph {
                            name,
                            file: Arc::new(file),
                            has_removals: false,
                        })
                    })
                });
                if let Some(earlier) = std::mem::replace(&mut writing, next) {
                    let joined = earlier.join();
                    packed.push(joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
                }
            }
            Ok(())
        })?;
        Ok((loose, packed))
    }

    pub(super) fn remove_graphs(&self, graphs: &[NamedNode]) -> Result<()> {
        self.ensure_writable()?;
        if self.is_bulk(graphs, 0)? {
            return self.rewrite(graphs, None, Vec::new());
        }
        let drop_each = |edit: &mut LocalEdit<'_>| {
            let mut names = graphs.iter().map(|graph| graph.clone().into());
            names.try_for_each(|graph| edit.drop_graph(&graph))
        };
        self.commit(drop_each).map(drop)
    }

    /// Whether it is too much for a transaction to put `added` quads in the place of these graphs'.
    fn is_bulk(&self, graphs: &[NamedNode], added: u64) -> Result<bool> {
        if self.home.folder().is_none() {
            return Ok(false);
        }
        let stored = embedded::count_all(&self.home.database().store, graphs)?;
        Ok(stored.max(added) > MOST_IN_A_TRANSACTION)
    }

    /// Readers go on in the old database, so they need to be told nothing.
    fn rewrite(
        &self,
        graphs: &[NamedNode],
        quads: Option<&mut QuadFeed<'_>>,
        packed: Vec<PackedGraph>,
    ) -> Result<()> {
        let done = self.home.rewrite(graphs, quads);
        self.follow_home(|old| old.replacing(graphs, packed), done.is_ok());
        done
    }

    /// Goes over to the home's database, if that has been switched.
    pub(super) fn follow_home(&self, next: impl FnOnce(&Catalogue) -> Catalogue, is_durable: bool) {
        let (database, mut state) = (self.home.database(), self.state());
        if !Arc::ptr_eq(&database.owner, &state.database.owner) {
            let new = Arc::new(next(&state.catalogue));
            let old = std::mem::replace(&mut state.catalogue, Arc::clone(&new));
            let _old_database = std::mem::replace(&mut state.database, database);
            drop(state);
            keep_files(&old, &new, is_durable);
        }
    }

    /// Runs a transaction.
    pub(super) fn commit(
        &self,
        work: impl FnOnce(&mut LocalEdit<'_>) -> Result<()>,
    ) -> Result<Written> {
        self.ensure_writable()?;
        let (database, old) = (self.home.database(), Arc::clone(&self.state().catalogue));
        let mut edit = LocalEdit::new(database.store.start_transaction()?, Arc::clone(&old));
        work(&mut edit)?;
        edit.failure.take().map_or(Ok(()), Err)?;
        let new = Arc::clone(&edit.catalogue);
        let mut state = self.state();
        let committed = if old.graphs.is_empty() && new.graphs.is_empty() && !state.has_readers() {
            // Nobody needs an undo, provided that no view begins before the commit.
            self.home.commit(edit.transaction)
        } else {
            drop(state);
            let undo = edit.undo(&database.store)?;
            self.state().announce(undo);
            let committed = self.home.commit(edit.transaction);
            state = self.state();
            committed
        };
        state.pending = None;
        if committed.is_ok() {
            state.catalogue = Arc::clone(&new);
        }
        drop(state);
        let done = committed.and_then(|()| self.home.sync());
        keep_files(&old, &new, done.is_ok());
        done.map(|()| edit.written)
    }

    /// Packs the graphs that an edit has made large, and those whose edits have become many.
    pub(super) fn repack_after(&self, written: &Written) -> Result<()> {
        let (database, catalogue) = (self.home.database(), Arc::clone(&self.state().catalogue));
        for (graph, count) in written {
            let GraphName::NamedNode(name) = graph else {
                continue;
            };
            let most = match catalogue.find(graph.as_ref()) {
                Some(pack) => {
                    let packed = catalogue.graphs[pack].file.summary.triples;
                    (packed / 10).min(MOST_EDITS) + ALWAYS_LOOSE
                }
                None if *count > self.pack_above => self.pack_above,
                None => continue,
            };
            if embedded::count(&database.store, graph.as_ref())? > most {
                self.store_again(std::slice::from_ref(name))?;
            }
        }
        Ok(())
    }

    /// Puts every graph where the threshold says, with its edits. Tells how many it has written.
    pub(super) fn repack_all(&self) -> Result<usize> {
        let (database, catalogue) = (self.home.database(), Arc::clone(&self.state().catalogue));
        let mut graphs = Vec::new();
        for graph in self.graphs()? {
            let is_due = match catalogue.find((&graph).into()) {
                Some(pack) => {
                    let name = Some((&graph).into());
                    let loose = database.quads(None, None, None, name);
                    let is_edit = |quad: &Quad| {
                        *quad != catalogue.graphs[pack].pointer()
                            && !describes_the_model(&graph, quad.as_ref().into())
                    };
                    self.pack_above == u64::MAX || loose.flatten().any(|quad| is_edit(&quad))
                }
                None => embedded::count(&database.store, (&graph).into())? > self.pack_above,
            };
            graphs.extend(is_due.then_some(graph));
        }
        drop((database, catalogue));
        if !graphs.is_empty() {
            self.store_again(&graphs)?;
        }
        Ok(graphs.len())
    }

    fn store_again(&self, graphs: &[NamedNode]) -> Result<()> {
        tracing::info!(graphs = graphs.len(), "packing again");
        self.replace_graphs(graphs, &mut |graph, sink| self.scan(graph.into(), sink))
    }
}

/// Leaves a file for the next opening to judge, unless it is sure which catalogue will last.
fn keep_files(old: &Catalogue, new: &Catalogue, is_durable: bool) {
    new.files_beyond(old).for_each(|file| file.set_kept(true));
    old.files_beyond(new)
        .for_each(|file| file.set_kept(!is_durable));
}

/// Makes oxigraph's graphs hold these quads, and writes only those that differ.
fn write_difference(
    edit: &mut LocalEdit<'_>,
    graphs: &[NamedNode],
    quads: &mut QuadFeed<'_>,
) -> Result<()> {
    let mut stale = FxHashSet::default();
    for graph in graphs {
        for quad in (edit.transaction).quads_for_pattern(None, None, None, Some(graph.into())) {
            stale.insert(quad?);
        }
    }
    let mut unused: FxHashSet<&str> = graphs.iter().skip(1).map(NamedNode::as_str).collect();
    quads(&mut |quad| {
        let mut quad = quad.into_owned();
        if let (false, GraphName::NamedNode(graph)) = (unused.is_empty(), &quad.graph_name) {
            unused.remove(graph.as_str());
        }
        if !stale.is_empty() {
            quad.object = canonical(quad.object.as_ref()).unwrap_or(quad.object);
        }
        if !stale.remove(&quad) {
            edit.set_loose(quad, true);
        }
        Ok(())
    })?;
    stale.into_iter().for_each(|it| edit.set_loose(it, false));
    graphs
        .iter()
        .take(1)
        .for_each(|it| edit.create_graph(it.into()));
    let mut unused = unused.into_iter().map(NamedNode::new_unchecked);
    unused.try_for_each(|graph| edit.drop_graph(&graph.into()))
}
