//! Replaces graphs by way of staging graphs, so that a failure leaves the old ones.

use super::catalogue::{TRIPLES_PER_OPERATION, listing};
use super::select::RowCheck;
use super::terms::{as_double, normal_triple, write_line};
use super::{Remote, read};
use crate::Result;
use crate::mapping::SinkFn;
use crate::store::Feed;
use oxigraph::model::TripleRef;
use oxigraph::model::{NamedNode, Triple};
use rustc_hash::FxHashSet;
use std::hash::{BuildHasher, RandomState};

const TRIPLES_PER_UPLOAD: usize = 50_000;
const BYTES_PER_UPLOAD: usize = 4 << 20;

/// The staging graph of a graph. Its name is fixed, so the next write clears what a killed one has
/// left.
pub(super) fn staging(graph: &NamedNode) -> NamedNode {
    NamedNode::new_unchecked(format!("urn:steprdf:staging:{}", graph.as_str()))
}

pub(super) fn dropping<'a>(graphs: impl IntoIterator<Item = &'a NamedNode>) -> Vec<String> {
    graphs
        .into_iter()
        .map(|graph| format!("DROP SILENT GRAPH {graph}"))
        .collect()
}

#[derive(Default)]
struct Outbox {
    lines: String,
    count: usize,
    /// The hash of every triple so far.
    hashes: FxHashSet<u64>,
}

impl Remote {
    /// `is_listed` says whether the graphs are data, which queries see.
    pub(super) fn upload(
        &self,
        graphs: &[NamedNode],
        is_listed: bool,
        feed: &mut Feed<'_>,
    ) -> Result<()> {
        let client = self.writable()?;
        let staged: Vec<NamedNode> = graphs.iter().map(staging).collect();
        client.update(&dropping(&staged))?;
        let switch = || {
            // Unlike MOVE, this can be sent again when its answer is lost.
            let copy = |(from, to)| {
                format!(
                    "INSERT {{ GRAPH {to} {{ ?s ?p ?o }} }} WHERE {{ GRAPH {from} {{ ?s ?p ?o }} }}"
                )
            };
            let copies = staged.iter().zip(graphs).map(copy).collect();
            client.update(
                &[
                    dropping(graphs),
                    copies,
                    listing("INSERT", graphs.iter().filter(|_| is_listed)),
                ]
                .concat(),
            )
        };
        let done = self.stage(graphs, &staged, feed);
        if done.is_ok() {
            // A server that did not answer may still run the switch, and must find the staged data.
            switch()?;
        }
        // If this fails, the staging graphs stay unseen until the next write.
        let _ = client.update(&dropping(&staged));
        done
    }

    fn stage(&self, graphs: &[NamedNode], staged: &[NamedNode], feed: &mut Feed<'_>) -> Result<()> {
        let (client, hasher) = (&self.selector.client, RandomState::new());
        let most = if client.has_graph_store() {
            TRIPLES_PER_UPLOAD
        } else {
            TRIPLES_PER_OPERATION
        };
        let mut outboxes: Vec<Outbox> = graphs.iter().map(|_| Outbox::default()).collect();
        let mut take = |place: usize, triple: TripleRef<'_>| {
            let (triple, outbox) = (normal_triple(triple), &mut outboxes[place]);
            self.ensure_storable(&triple)?;
            outbox.hashes.insert(hasher.hash_one(&triple));
            write_line(&triple, &mut outbox.lines);
            outbox.count += 1;
            if outbox.count == most || outbox.lines.len() > BYTES_PER_UPLOAD {
                outbox.count = 0;
                client.upload(&staged[place], &std::mem::take(&mut outbox.lines))?;
            }
            Ok(())
        };
        for (place, graph) in graphs.iter().enumerate() {
            feed(
                graph.as_ref(),
                &mut SinkFn(|it: TripleRef<'_>| take(place, it)),
            )?;
        }
        for (mut outbox, graph) in outboxes.into_iter().zip(staged) {
            if outbox.count > 0 {
                client.upload(graph, &outbox.lines)?;
            }
            // A server may change a value as it stores it, and only reading it back shows that.
            for quad in read::matching(
                &self.selector,
                std::slice::from_ref(graph),
                [None; 3],
                RowCheck::Counted,
            )? {
                let triple = Triple::from(quad);
                if !outbox.hashes.remove(&hasher.hash_one(&triple)) {
                    return Err(client.fault(format!(
                        "the server does not keep the data as it was sent: it gives back {triple}"
                    )));
                }
            }
            if !outbox.hashes.is_empty() {
                return Err(client.fault(format!(
                    "the server has lost {} of the triples that it was sent",
                    outbox.hashes.len()
                )));
            }
        }
        Ok(())
    }

    pub(super) fn ensure_storable(&self, triple: &Triple) -> Result<()> {
        if as_double(&triple.object).is_some_and(f64::is_nan)
            && self.selector.quirks()?.breaks_on_nan
        {
            let message = format!(
                "{} has the value NaN, which this server cannot be trusted with",
                triple.subject
            );
            return Err(self.selector.client.fault(message));
        }
        Ok(())
    }
}
