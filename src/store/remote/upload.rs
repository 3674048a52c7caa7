//! Replaces graphs by way of staging graphs, so that a failure leaves the old ones.

use super::Remote;
use super::journal::{Journal, Phase};
use super::operations::TRIPLES_PER_OPERATION;
use super::switch::held_in_backup;
use super::terms::{normal_triple, write_line};
use super::verify::Contents;
use crate::Result;
use crate::mapping::SinkFn;
use crate::store::Feed;
use oxigraph::model::{NamedNode, TripleRef};
use std::collections::BTreeSet;

const TRIPLES_PER_UPLOAD: usize = 50_000;
const BYTES_PER_UPLOAD: usize = 4 << 20;

/// How a replacement changes the list of graphs that queries see.
#[derive(Default)]
pub(super) struct Listing {
    pub added: Vec<NamedNode>,
    pub removed: Vec<NamedNode>,
}

impl Remote {
    pub(super) fn upload(
        &self,
        graphs: &[NamedNode],
        listing: &Listing,
        feed: &mut Feed<'_>,
    ) -> Result<()> {
        self.writable()?;
        self.settle(graphs, &BTreeSet::new())?;
        let mut journal = Journal::begin(self, graphs)?;
        let stage = |graph| self.stage(graph, &journal.entry.staging(graph), feed);
        let staged: Result<Vec<_>> = graphs.iter().map(stage).collect();
        let Err(error) = staged.and_then(|staged| journal.switch(&staged, listing)) else {
            journal.close();
            return Ok(());
        };
        let is_ours = journal.catch_up().is_ok();
        match journal.entry.phase {
            // The last step was made, and only its answer was lost.
            Phase::Done => {
                journal.close();
                Ok(())
            }
            Phase::Switching if is_ours => match journal.undo(&BTreeSet::new()) {
                Ok(()) => Err(error),
                Err(_) => Err(held_in_backup(error)),
            },
            Phase::Staging if is_ours => journal.undo(&BTreeSet::new()).or(Ok(())).and(Err(error)),
            _ => Err(error),
        }
    }

    fn stage(
        &self,
        graph: &NamedNode,
        staging: &NamedNode,
        feed: &mut Feed<'_>,
    ) -> Result<Contents> {
        let client = &self.selector.client;
        let most = if client.has_graph_store() {
            TRIPLES_PER_UPLOAD
        } else {
            TRIPLES_PER_OPERATION
        };
        let (mut contents, mut lines, mut count) = (Contents::default(), String::new(), 0);
        let mut take = SinkFn(|triple: TripleRef<'_>| {
            let triple = normal_triple(triple);
            self.ensure_storable(&triple)?;
            contents.insert(&triple);
            write_line(&triple, &mut lines);
            count += 1;
            if count == most || lines.len() > BYTES_PER_UPLOAD {
                count = 0;
                client.upload(staging, &std::mem::take(&mut lines))?;
            }
            Ok(())
        });
        feed(graph.as_ref(), &mut take)?;
        if count > 0 {
            client.upload(staging, &lines)?;
        }
        Ok(contents)
    }
}
