//! Puts new triples in the place of a graph's, or the old ones back.
//!
//! No server is relied on to be atomic, or to store what it is given. So the old triples are first
//! copied to a backup, which is verified and then stands in for the graph. The graph is filled,
//! read back, and only then shown again.

use super::catalogue::{HAS_GRAPH, SCHEMA_REVISION, STORE, SWITCH};
use super::journal::{Journal, Phase};
use super::operations::{TRIPLES_PER_DELETION, TRIPLES_PER_OPERATION, deleting, lines};
use super::schemas::SCHEMAS;
use super::upload::Listing;
use super::verify::Contents;
use super::watch::LEASE;
use super::{Remote, read};
use crate::{Error, Result};
use oxigraph::model::{NamedNode, Triple};
use std::collections::BTreeSet;

impl Journal<'_> {
    /// Takes the staged triples, which should be `staged`, into the graphs.
    pub fn switch(&mut self, staged: &[Contents], listing: &Listing) -> Result<()> {
        let (selector, graphs) = (&self.remote.selector, self.entry.graphs.clone());
        let old: Vec<_> =
            (graphs.iter().map(|it| Contents::read(selector, it))).collect::<Result<_>>()?;
        let had_triples = old.iter().any(|it| !it.is_empty());
        let backups: Vec<_> = graphs.iter().map(|it| self.entry.backup(it)).collect();
        if had_triples {
            self.step(self.copying(&graphs, &backups), Phase::Staging, &[])?;
            for (old, backup) in old.iter().zip(&backups) {
                old.ensure_held_by(selector, backup)?;
            }
        }
        // A model that a bulk loader has added is known only by its triples, which are about to go.
        let known = self.remote.catalogue()?;
        let adopted = graphs.iter().filter(|graph| known.graphs.contains(*graph));
        let marks: &[_] = if had_triples { &[SWITCH] } else { &[] };
        self.step(self.listing("INSERT", adopted), Phase::Switching, marks)?;
        wait_for_readers(had_triples);

        let sources: Vec<_> = graphs.iter().map(|it| self.entry.staging(it)).collect();
        self.fill(&sources, staged, had_triples)?;
        let mut operations = self.listing("INSERT", &listing.added);
        operations.extend(self.listing("DELETE", &listing.removed));
        let mut marks = marks.to_vec();
        marks.extend(graphs.contains(&SCHEMAS.into()).then_some(SCHEMA_REVISION));
        self.step(operations, Phase::Done, &marks)?;
        wait_for_readers(had_triples);
        Ok(())
    }

    /// Ends an entry that has failed or was cut off, with the graphs as they were before it. The
    /// `unwanted` ones are emptied instead.
    pub fn undo(mut self, unwanted: &BTreeSet<NamedNode>) -> Result<()> {
        match self.entry.phase {
            Phase::Staging => self.step(Vec::new(), Phase::Done, &[])?,
            Phase::Switching => {
                self.step(Vec::new(), Phase::Switching, &[])?;
                let source = |graph| match unwanted.contains(graph) {
                    true => self.entry.backup(&self.entry.backup(graph)),
                    false => self.entry.backup(graph),
                };
                let sources: Vec<_> = self.entry.graphs.iter().map(source).collect();
                let old = sources
                    .iter()
                    .map(|it| Contents::read(&self.remote.selector, it));
                self.fill(&sources, &old.collect::<Result<Vec<_>>>()?, true)?;
                self.step(Vec::new(), Phase::Done, &[SWITCH])?;
                wait_for_readers(true);
            }
            Phase::Done => {}
        }
        self.close();
        Ok(())
    }

    /// Makes each graph a copy of its source, and verifies it.
    fn fill(&mut self, sources: &[NamedNode], wanted: &[Contents], clears: bool) -> Result<()> {
        let graphs = self.entry.graphs.clone();
        let mut operations = Vec::new();
        if clears && self.remote.confuses_values()? {
            graphs.iter().try_for_each(|graph| self.clear(graph))?;
        } else if clears {
            // In one request, other clients of an atomic server see the old triples or the new.
            operations.extend(
                graphs
                    .iter()
                    .map(|graph| deleting(graph, &self.guard(), None)),
            );
        }
        operations.extend(self.copying(sources, &graphs));
        self.step(operations, Phase::Switching, &[])?;
        let mut graphs = graphs.iter().zip(wanted);
        graphs.try_for_each(|(graph, wanted)| wanted.ensure_held_by(&self.remote.selector, graph))
    }

    /// Empties a graph, in parts if the server refuses the whole. DROP would be quicker, but cannot
    /// be made conditional.
    fn clear(&mut self, graph: &NamedNode) -> Result<()> {
        let (selector, mut most) = (&self.remote.selector, None);
        let mut left = read::count(selector, std::slice::from_ref(graph))?;
        while left > 0 {
            let operation = deleting(graph, &self.guard(), most);
            if let Err(failure) = self.try_step(vec![operation], Phase::Switching, &[])? {
                let smaller = most.map_or(TRIPLES_PER_DELETION, |most| most / 3);
                if !failure.is_refusal() || smaller < 100 {
                    return Err(failure.into());
                }
                most = Some(smaller);
                continue;
            }
            let before = std::mem::replace(
                &mut left,
                read::count(selector, std::slice::from_ref(graph))?,
            );
            if left >= before {
                let message = format!("the server does not delete the triples of {graph}");
                return Err(selector.client.fault(message));
            }
        }
        Ok(())
    }

    fn copying(&self, sources: &[NamedNode], targets: &[NamedNode]) -> Vec<String> {
        let guard = self.guard();
        let copy = |(from, to)| {
            format!(
                "INSERT {{ GRAPH {to} {{ ?s ?p ?o }} }} WHERE {{ {guard} GRAPH {from} {{ ?s ?p ?o }} }}"
            )
        };
        sources.iter().zip(targets).map(copy).collect()
    }

    fn listing<'a>(
        &self,
        verb: &str,
        graphs: impl IntoIterator<Item = &'a NamedNode>,
    ) -> Vec<String> {
        let listed = |graph: &NamedNode| Triple::new(STORE, HAS_GRAPH, graph.clone());
        let triples: Vec<_> = graphs.into_iter().map(listed).collect();
        let operation = |triples| {
            let (lines, guard) = (lines(triples), self.guard());
            format!("{verb} {{ GRAPH {STORE} {{ {lines} }} }} WHERE {{ {guard} }}")
        };
        triples
            .chunks(TRIPLES_PER_OPERATION)
            .map(operation)
            .collect()
    }
}

fn wait_for_readers(may_be_read: bool) {
    if may_be_read {
        std::thread::sleep(LEASE);
    }
}

impl Remote {
    /// Undoes the unfinished replacements of these graphs, before they are written to. One that is
    /// still running fails.
    pub(super) fn settle(
        &self,
        graphs: &[NamedNode],
        unwanted: &BTreeSet<NamedNode>,
    ) -> Result<()> {
        self.watch.expire();
        for entry in &self.catalogue()?.journal {
            if entry.graphs.iter().any(|graph| graphs.contains(graph)) {
                let undone = Journal::of(self, entry.clone()).undo(unwanted);
                undone.map_err(held_in_backup)?;
            }
        }
        Ok(())
    }
}

pub(super) fn held_in_backup(error: Error) -> Error {
    error.with_hint(
        "the old model is whole; if it is read from its backup for now, the next write to it puts it back",
    )
}
