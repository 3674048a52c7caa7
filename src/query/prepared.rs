//! Keeps the rewritten form of recent queries, since clients send the same ones again and again.

use super::request::{Origin, Query};
use crate::Warnings;
use spargebra::algebra::QueryDataset;
use spargebra::term::NamedNodePattern;
use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

const MAX_ENTRIES: usize = 256;
const MAX_KEY_BYTES: usize = 16 << 10;

pub(super) struct Prepared {
    pub algebra: spargebra::Query,
    pub silent_services: Vec<NamedNodePattern>,
    pub guests: crate::store::GuestGraphs,
    pub warnings: Warnings,
}

/// All that a query's rewriting depends on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key {
    generation: u64,
    text: String,
    is_bundled: bool,
    parameters: Vec<(String, String)>,
    entailment: bool,
    dataset: Option<QueryDataset>,
    base: Option<String>,
}

impl Key {
    /// `None` for a query that is too large to keep.
    pub fn new(query: &Query, generation: u64) -> Option<Self> {
        let parameters = query
            .parameters
            .iter()
            .map(|(name, value)| name.len() + value.len());
        let dataset = query
            .dataset
            .as_ref()
            .map_or(0, |dataset| dataset.to_string().len());
        (query.text.len() + dataset + parameters.sum::<usize>() <= MAX_KEY_BYTES).then(|| Self {
            generation,
            text: query.text.to_string(),
            is_bundled: matches!(query.origin, Origin::Bundled(_)),
            parameters: query.parameters.clone(),
            entailment: query.entailment,
            dataset: query.dataset.clone(),
            base: query.base.clone(),
        })
    }
}

#[derive(Default)]
pub(super) struct Recent(RwLock<HashMap<Key, Arc<Prepared>>>);

impl Recent {
    pub fn get(&self, key: &Key) -> Option<Arc<Prepared>> {
        self.0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(key)
            .cloned()
    }

    pub fn keep(&self, key: Key, prepared: Arc<Prepared>) {
        let mut entries = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if entries.len() >= MAX_ENTRIES {
            entries.clear();
        }
        entries.insert(key, prepared);
    }
}
