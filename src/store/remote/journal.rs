//! The record in the catalogue of a replacement that is under way.
//!
//! ```text
//! <urn:steprdf:write:4f> <urn:steprdf:replaces> <https://example.org/pump> ;
//!                        <urn:steprdf:step> <urn:steprdf:step:switching:9c> .
//! ```
//!
//! Each request of the replacement acts only where the catalogue has the step that it was made for,
//! and ends by moving on to the next. So a copy that a gateway delivers late does nothing, and a
//! process that takes the entry over stops the one that began it.

use super::Remote;
use super::catalogue::{self, REVISION, STORE, new_mark, renewing};
use super::client::{Failure, Resend};
use super::operations::{TRIPLES_PER_DELETION, data, deleting, dropping, unique};
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{NamedNode, NamedNodeRef, NamedOrBlankNode, Quad, Term, Triple};
use std::collections::BTreeMap;

const REPLACES: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:replaces");
const HAS_STEP: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:step");

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// The graphs are untouched.
    Staging,
    /// The graphs may hold anything, and their backups stand in for them.
    Switching,
    /// The graphs are whole again, and only the working graphs are left to drop.
    Done,
}

impl Phase {
    fn prefix(self) -> &'static str {
        match self {
            Self::Staging => "urn:steprdf:step:staging:",
            Self::Switching => "urn:steprdf:step:switching:",
            Self::Done => "urn:steprdf:step:done:",
        }
    }

    fn of(step: &NamedNode) -> Self {
        let mut phases = [Self::Staging, Self::Switching].into_iter();
        let phase = phases.find(|phase| step.as_str().starts_with(phase.prefix()));
        phase.unwrap_or(Self::Done)
    }
}

#[derive(Clone)]
pub(super) struct Entry {
    id: NamedNode,
    pub graphs: Vec<NamedNode>,
    pub phase: Phase,
    step: Option<NamedNode>,
}

impl Entry {
    /// The entries among the quads of the catalogue.
    pub fn all(quads: &[Quad]) -> Vec<Self> {
        let mut entries = BTreeMap::new();
        for quad in quads {
            let property = quad.predicate.as_ref();
            if let (NamedOrBlankNode::NamedNode(id), REPLACES | HAS_STEP, Term::NamedNode(value)) =
                (&quad.subject, property, &quad.object)
            {
                let entry = entries.entry(id).or_insert_with(|| Self {
                    id: id.clone(),
                    graphs: Vec::new(),
                    phase: Phase::Done,
                    step: None,
                });
                if property == REPLACES {
                    entry.graphs.push(value.clone());
                } else {
                    (entry.phase, entry.step) = (Phase::of(value), Some(value.clone()));
                }
            }
        }
        entries.into_values().collect()
    }

    pub fn staging(&self, graph: &NamedNode) -> NamedNode {
        NamedNode::new_unchecked(format!("{}:staging:{}", self.id.as_str(), graph.as_str()))
    }

    pub fn backup(&self, graph: &NamedNode) -> NamedNode {
        NamedNode::new_unchecked(format!("{}:backup:{}", self.id.as_str(), graph.as_str()))
    }
}

/// An entry that this process works on.
pub(super) struct Journal<'a> {
    pub remote: &'a Remote,
    pub entry: Entry,
    /// The step that a request was to move on to, whose fate is not known.
    attempted: Option<NamedNode>,
}

impl<'a> Journal<'a> {
    pub fn begin(remote: &'a Remote, graphs: &[NamedNode]) -> Result<Self> {
        let (id, step) = (
            unique("urn:steprdf:write:"),
            unique(Phase::Staging.prefix()),
        );
        let about = |property, value: &NamedNode| Triple::new(id.clone(), property, value.clone());
        let mut triples: Vec<_> = graphs.iter().map(|it| about(REPLACES, it)).collect();
        triples.push(about(HAS_STEP, &step));
        remote.write_once(data("INSERT", STORE, &triples))?;
        let entry = Entry {
            id,
            graphs: graphs.to_vec(),
            phase: Phase::Staging,
            step: Some(step),
        };
        Ok(Self::of(remote, entry))
    }

    pub fn of(remote: &'a Remote, entry: Entry) -> Self {
        Self {
            remote,
            entry,
            attempted: None,
        }
    }

    /// A pattern that matches until the next step is made.
    pub fn guard(&self) -> String {
        let step = self.entry.step.as_ref().map_or(STORE, NamedNode::as_ref);
        format!("GRAPH {STORE} {{ ?write {HAS_STEP} {step} }}")
    }

    /// Sends operations that are conditional on the guard, and moves on to a phase. The `marks` and
    /// the revision get new values. The inner error is the server's refusal of the operations.
    pub fn try_step(
        &mut self,
        mut operations: Vec<String>,
        phase: Phase,
        marks: &[NamedNodeRef<'_>],
    ) -> Result<Result<(), Failure>> {
        let (guard, next) = (self.guard(), unique(phase.prefix()));
        operations.push(format!(
            "DELETE {{ {guard} }} INSERT {{ GRAPH {STORE} {{ ?write {HAS_STEP} {next} }} }} WHERE {{ {guard} }}"
        ));
        for mark in marks.iter().chain([&REVISION]) {
            operations.extend(renewing(*mark, new_mark()));
        }
        self.attempted = Some(next);
        let sent = self.remote.writable()?.update(&operations, Resend::Freely);
        self.remote.watch.expire();
        match (self.catch_up(), sent) {
            (Ok(true), _) => Ok(Ok(())),
            (Ok(false), Err(failure)) => Ok(Err(failure)),
            (Ok(false), Ok(())) => Err((self.remote.selector.client)
                .fault("the server has accepted an update, and has not made it")),
            (Err(error), Ok(())) => Err(error),
            (Err(_), Err(failure)) => Err(failure.into()),
        }
    }

    pub fn step(
        &mut self,
        operations: Vec<String>,
        phase: Phase,
        marks: &[NamedNodeRef<'_>],
    ) -> Result<()> {
        Ok(self.try_step(operations, phase, marks)??)
    }

    /// Tells whether the attempted step has been made. Fails if another process has taken over.
    pub fn catch_up(&mut self) -> Result<bool> {
        let steps = catalogue::values(&self.remote.selector, self.entry.id.as_ref(), HAS_STEP)?;
        if let Some(step) = self.attempted.take_if(|it| steps.contains(&it.to_string())) {
            (self.entry.phase, self.entry.step) = (Phase::of(&step), Some(step));
            return Ok(true);
        }
        if (self.entry.step.iter()).all(|step| steps.contains(&step.to_string())) {
            return Ok(false);
        }
        let message = "another process has begun to write to the same model";
        Err(Error::new(ErrorKind::Conflict, message).with_hint("try again when it has finished"))
    }

    /// Drops the working graphs and the entry. If this fails, they stay unseen until the next write.
    pub fn close(self) {
        let entry = &self.entry;
        let working = entry.graphs.iter().flat_map(|graph| {
            let of_older_versions = format!("urn:steprdf:staging:{}", graph.as_str());
            let of_older_versions = NamedNode::new_unchecked(of_older_versions);
            [entry.staging(graph), entry.backup(graph), of_older_versions]
        });
        let (client, working) = (&self.remote.selector.client, working.collect::<Vec<_>>());
        // Virtuoso takes seconds to drop a graph of many properties, and far less to empty it.
        let emptying = |graph| deleting(graph, "", Some(TRIPLES_PER_DELETION));
        let _ = client.update(
            &working.iter().map(emptying).collect::<Vec<_>>(),
            Resend::Freely,
        );
        let mut operations = dropping(&working);
        let triples = format!("GRAPH {STORE} {{ {} ?p ?o }}", entry.id);
        operations.push(format!("DELETE {{ {triples} }} WHERE {{ {triples} }}"));
        operations.extend(renewing(REVISION, new_mark()));
        if let Err(failure) = client.update(&operations, Resend::Freely) {
            tracing::info!(cause = failure.error.message(), "working graphs are left");
        }
        self.remote.watch.expire();
    }
}
