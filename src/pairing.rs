//! Pairs the items of two lists by one key after another.

use rustc_hash::FxHashMap;
use std::hash::Hash;

/// For each item of the old list and of the new, its counterpart in the other.
pub(crate) struct Pairing(pub [Vec<Option<usize>>; 2]);

impl Pairing {
    pub fn new(lengths: [usize; 2]) -> Self {
        Self(lengths.map(|length| vec![None; length]))
    }

    /// Pairs the remaining items that have the same key, in their order. `key` gets the side, 0 for
    /// old and 1 for new, and the item's index.
    pub fn by<K: Hash + Eq>(&mut self, key: impl Fn(usize, usize) -> Option<K>) {
        self.pair_groups(key, usize::MAX);
    }

    /// Pairs remaining items only where one on each side has the key.
    pub fn by_unique<K: Hash + Eq>(&mut self, key: impl Fn(usize, usize) -> Option<K>) {
        self.pair_groups(key, 1);
    }

    fn pair_groups<K: Hash + Eq>(&mut self, key: impl Fn(usize, usize) -> Option<K>, most: usize) {
        let mut groups = FxHashMap::<K, [Vec<usize>; 2]>::default();
        for side in [0, 1] {
            for (index, key) in self
                .unpaired(side)
                .filter_map(|it| Some((it, key(side, it)?)))
            {
                groups.entry(key).or_default()[side].push(index);
            }
        }
        let groups = groups.into_values();
        for [olds, news] in groups.filter(|group| group.iter().all(|it| it.len() <= most)) {
            for (old, new) in olds.into_iter().zip(news) {
                (self.0[0][old], self.0[1][new]) = (Some(new), Some(old));
            }
        }
    }

    pub fn unpaired(&self, side: usize) -> impl Iterator<Item = usize> {
        (0..self.0[side].len()).filter(move |index| self.0[side][*index].is_none())
    }

    /// The pairs, in the order of the new list.
    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let counterparts = self.0[1].iter().enumerate();
        counterparts.filter_map(|(new, old)| Some([(*old)?, new]))
    }

    /// A number that an item shares with its counterpart alone.
    pub fn identity(&self, side: usize, index: usize) -> usize {
        match side {
            0 => self.0[0][index].unwrap_or(self.0[1].len() + index),
            _ => index,
        }
    }
}
