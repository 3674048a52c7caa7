//! Hashes of values, and of all that an instance refers to. They last for one comparison only.

use super::network::{Index, Link, Network};
use crate::part21::Value;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Hashes an ordered pair. It mixes well enough for a sum of results to stand for a multiset.
pub(in crate::diff) fn combine(first: u64, second: u64) -> u64 {
    // The finaliser of SplitMix64.
    fn mix(mut bits: u64) -> u64 {
        bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    }
    mix(mix(first) ^ second)
}

/// Hashes some hashes whatever their order.
pub(in crate::diff) fn combine_unordered(hashes: impl IntoIterator<Item = u64>) -> u64 {
    let mixed = hashes.into_iter().map(|hash| combine(0, hash));
    mixed.fold(0, u64::wrapping_add)
}

pub(in crate::diff) fn hash_text(text: &str) -> u64 {
    FxBuildHasher.hash_one(text)
}

/// `leaf` may stand in for any value that is no list. Without it, all references hash alike.
pub(in crate::diff) fn hash_value(
    value: &Value,
    is_set: bool,
    leaf: &impl Fn(&Value) -> Option<u64>,
) -> u64 {
    // Adding zero turns -0. into 0.
    let real = |number: f64| (1, (number + 0.0).to_bits());
    let (kind, content) = match (value, leaf(value)) {
        (_, Some(hash)) => (0, hash),
        (Value::Real(number), _) => real(*number),
        // `2` and `2.` are one number, as far as a double holds every integer.
        (Value::Integer(number), _) if number.unsigned_abs() <= 1 << 53 => real(*number as f64),
        (Value::Integer(number), _) => (2, *number as u64),
        (Value::Unset, _) => (3, 0),
        (Value::Derived, _) => (4, 0),
        (Value::Reference(_), _) => (5, 0),
        (Value::String(text), _) => (6, hash_text(text)),
        (Value::Binary(text), _) => (7, hash_text(text)),
        (Value::Enumeration(text), _) => (8, hash_text(text)),
        (Value::External(text), _) => (9, hash_text(text)),
        (Value::Typed(keyword, inner), _) => (hash_text(keyword), hash_value(inner, is_set, leaf)),
        (Value::List(members), _) => {
            let hashes = members.iter().map(|it| hash_value(it, false, leaf));
            match is_set {
                true => (10, combine_unordered(hashes)),
                false => (11, hashes.fold(0, combine)),
            }
        }
    };
    combine(kind, content)
}

/// For each instance, a hash of its label and, in turn, of all that it refers to. The instances of
/// a cycle each get their own label and the sum of the whole cycle.
pub(in crate::diff) fn deep_hashes<'n>(
    labels: &[u64],
    references: impl Fn(Index) -> &'n [Link],
) -> Vec<u64> {
    let mut hashes = vec![0; labels.len()];
    for_each_component(labels.len(), &references, |component| {
        // The members of the component still have the hash 0.
        let own = |index: Index| {
            let links = references(index).iter();
            let below = links.map(|link| combine(link.place, hashes[link.other]));
            combine(labels[index], combine_unordered(below))
        };
        if let [only] = *component {
            hashes[only] = own(only);
            return;
        }
        let owns: Vec<u64> = component.iter().copied().map(own).collect();
        let whole = combine_unordered(owns.iter().copied());
        for (index, own) in component.iter().zip(owns) {
            hashes[*index] = combine(own, whole);
        }
    });
    hashes
}

impl Network {
    /// For each instance, a hash of its keywords and values in which all references are alike.
    pub fn labels(&self) -> Vec<u64> {
        let indexes = 0..self.len();
        indexes.map(|index| self.hash(index, &|_| None)).collect()
    }
}

/// Gives each strongly connected component after all that it refers to. This is Tarjan's
/// algorithm with a stack of its own, since a chain of references may be as long as the file.
fn for_each_component<'n>(
    count: usize,
    references: &impl Fn(Index) -> &'n [Link],
    mut take: impl FnMut(&[Index]),
) {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    // For an open instance: the lowest height on `open`, from 1, that it is known to reach.
    let mut lowest = vec![UNSEEN; count];
    let mut open: Vec<Index> = Vec::new();
    // Each call: the instance, its height on `open`, and how many references it has followed.
    let mut calls: Vec<(Index, usize, usize)> = Vec::new();
    for root in 0..count {
        let mut next = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(index) = next.take() {
                open.push(index);
                lowest[index] = open.len();
                calls.push((index, open.len(), 0));
            }
            let Some((index, height, followed)) = calls.last_mut() else {
                break;
            };
            match references(*index).get(*followed) {
                Some(link) if lowest[link.other] == UNSEEN => next = Some(link.other),
                Some(link) => {
                    lowest[*index] = lowest[*index].min(lowest[link.other]);
                    *followed += 1;
                }
                None => {
                    if lowest[*index] == *height {
                        take(&open[*height - 1..]);
                        open.drain(*height - 1..).for_each(|it| lowest[it] = DONE);
                    }
                    calls.pop();
                }
            }
        }
    }
}
