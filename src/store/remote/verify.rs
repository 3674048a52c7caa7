//! Compares a graph on the server with what it should hold.

use super::read;
use super::select::{RowCheck, Selector};
use crate::Result;
use oxigraph::model::{NamedNode, Quad, Triple};
use rustc_hash::FxHashSet;
use std::hash::{BuildHasher, RandomState};

/// A set of triples, each kept as its hash.
#[derive(Default)]
pub(super) struct Contents {
    hasher: RandomState,
    hashes: FxHashSet<u64>,
}

impl Contents {
    pub fn read(selector: &Selector, graph: &NamedNode) -> Result<Self> {
        let mut contents = Self::default();
        for quad in quads(selector, graph)? {
            contents.insert(&quad.into());
        }
        Ok(contents)
    }

    pub fn insert(&mut self, triple: &Triple) {
        self.hashes.insert(self.hasher.hash_one(triple));
    }

    pub fn is_empty(&self) -> bool {
        self.hashes.is_empty()
    }

    /// A server may change a value as it stores it, and only reading it back shows that.
    pub fn ensure_held_by(&self, selector: &Selector, graph: &NamedNode) -> Result<()> {
        let mut missing = self.hashes.clone();
        for triple in quads(selector, graph)?.into_iter().map(Triple::from) {
            if !missing.remove(&self.hasher.hash_one(&triple)) {
                return Err(selector.client.fault(format!(
                    "the server does not keep the data as it was sent: it gives back {triple}"
                )));
            }
        }
        match missing.len() {
            0 => Ok(()),
            lost => Err(selector.client.fault(format!(
                "the server has lost {lost} of the triples that it was sent"
            ))),
        }
    }
}

fn quads(selector: &Selector, graph: &NamedNode) -> Result<Vec<Quad>> {
    let graphs = std::slice::from_ref(graph);
    read::matching(selector, graphs, [None; 3], RowCheck::Counted)
}
