//! The triples from and to a resource, a page at a time.

use crate::Result;
use crate::store::Snapshot;
use oxigraph::model::{NamedNodeRef, Triple};
use rustc_hash::FxHashSet;

const PAGE_SIZE: usize = 500;

pub(crate) struct Description {
    /// Those that have the resource as their subject come first.
    pub triples: Vec<Triple>,
    /// Whether another page follows.
    pub more: bool,
}

/// Pages count from 1.
pub(crate) fn describe(
    snapshot: &Snapshot,
    resource: NamedNodeRef<'_>,
    page: usize,
) -> Result<Description> {
    let outgoing = snapshot.quads(Some(resource.into()), None, None, None);
    let incoming = snapshot.quads(None, None, Some(resource.into()), None);
    let skipped = page.saturating_sub(1).saturating_mul(PAGE_SIZE);
    let mut seen = FxHashSet::default();
    let mut triples = Vec::new();
    for quad in outgoing.chain(incoming) {
        let triple = Triple::from(quad?);
        if !seen.insert(triple.clone()) || seen.len() <= skipped {
            continue;
        }
        if triples.len() == PAGE_SIZE {
            return Ok(Description {
                triples,
                more: true,
            });
        }
        triples.push(triple);
    }
    Ok(Description {
        triples,
        more: false,
    })
}
