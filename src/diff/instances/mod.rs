//! The instances that were added, removed and changed, in any schema and whatever their numbers.

mod hashing;
mod matching;
mod network;
mod partition;
mod refinement;
mod slots;
#[cfg(test)]
mod tests;

pub(super) use hashing::{combine, combine_unordered, deep_hashes, hash_value};
pub(super) use network::{Index, Network};
pub(super) use slots::SlotTable;

use super::changes::{FieldChange, Section};
use crate::part21::Value;
use crate::validate::excerpt;

/// Two revisions, and which instance of one is which of the other.
pub(super) struct Matched {
    /// The old revision, then the new.
    pub networks: [Network; 2],
    /// For each old instance, its counterpart.
    pub counterparts: Vec<Option<Index>>,
}

impl Matched {
    pub fn new(networks: [Network; 2]) -> Self {
        Self {
            counterparts: matching::counterparts(networks.each_ref()),
            networks,
        }
    }

    /// The instances that differ, each as its place in the old revision and in the new.
    pub fn differences(&self) -> Section<[Option<Index>; 2]> {
        let [old, new] = &self.networks;
        let mut section = Section::default();
        let mut is_added = vec![true; new.len()];
        for (index, counterpart) in self.counterparts.iter().enumerate() {
            let Some(other) = *counterpart else {
                section.removed.push([Some(index), None]);
                continue;
            };
            is_added[other] = false;
            if old.hash(index, &self.identities(0, index))
                != new.hash(other, &self.identities(1, other))
            {
                section.changed.push([Some(index), Some(other)]);
            }
        }
        let added = (0..new.len()).filter(|index| is_added[*index]);
        section.added.extend(added.map(|index| [None, Some(index)]));
        section
    }

    /// Gives each reference of an instance a number that only its counterpart has in the other.
    fn identities(&self, side: usize, referrer: Index) -> impl Fn(&Value) -> Option<u64> {
        move |value| {
            let Value::Reference(number) = value else {
                return None;
            };
            let index = self.networks[side].resolve(referrer, *number)?;
            let in_new = match side {
                0 => self.counterparts[index].unwrap_or(self.networks[1].len() + index),
                _ => index,
            };
            Some(in_new as u64)
        }
    }

    /// The values in which two instances differ, among the slots that are wanted.
    pub fn changed_values(
        &self,
        indexes: [Index; 2],
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<FieldChange> {
        let [old, new] = [0, 1].map(|side| {
            let mut records: Vec<_> = self.networks[side].records(indexes[side]).collect();
            records.sort_by_key(|(_, slots)| &slots.keyword);
            records
        });
        let entities = [0, 1].map(|side| entity(&self.networks[side], indexes[side]));
        let mut changes = Vec::from_iter(FieldChange::between("entity", entities));
        for ((old, old_slots), (new, slots)) in old.into_iter().zip(new) {
            for slot in 0..old.values.len().max(new.values.len()) {
                let values = [old.values.get(slot), new.values.get(slot)];
                let hash = |side: usize, is_set| {
                    values[side]
                        .map(|it| hash_value(it, is_set, &self.identities(side, indexes[side])))
                };
                let is_same =
                    hash(0, old_slots.is_unordered(slot)) == hash(1, slots.is_unordered(slot));
                if !is_same && is_wanted(slot) && !slots.is_time_stamp(slot) {
                    let texts = self.show_difference(indexes, values, slots.is_unordered(slot));
                    changes.push(FieldChange::new(&slots.name(new, slot), texts));
                }
            }
        }
        changes
    }

    /// Two values as text. Of long lists only the members that differ are shown.
    fn show_difference(
        &self,
        indexes: [Index; 2],
        values: [Option<&Value>; 2],
        is_set: bool,
    ) -> [String; 2] {
        const SHORT: usize = 6;
        let lists = match values {
            [Some(Value::List(old)), Some(Value::List(new))]
                if old.len().max(new.len()) > SHORT =>
            {
                [old, new]
            }
            _ => return values.map(|it| excerpt(&it.map(Value::to_string).unwrap_or_default())),
        };
        let hashes = [0, 1].map(|side| {
            let members = lists[side].iter();
            let hashes =
                members.map(|it| hash_value(it, false, &self.identities(side, indexes[side])));
            hashes.collect::<Vec<_>>()
        });
        let [old, new] = &hashes;
        let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let tails = old[head..].iter().rev().zip(new[head..].iter().rev());
        let tail = tails.take_while(|(a, b)| a == b).count();
        [0, 1].map(|side| {
            let others: rustc_hash::FxHashSet<_> = hashes[1 - side].iter().collect();
            let differs = |place: &usize| match is_set {
                true => !others.contains(&hashes[side][*place]),
                false => (head..lists[side].len() - tail).contains(place),
            };
            let members = (0..lists[side].len()).filter(differs);
            let members: String = members.map(|it| format!("{},", lists[side][it])).collect();
            excerpt(&format!("(...,{members}...)"))
        })
    }
}

/// The instance's keyword, or those of a complex instance joined by `+`.
pub(super) fn entity(network: &Network, index: Index) -> String {
    let mut keywords: Vec<&str> = network.keywords(index).collect();
    keywords.sort_unstable();
    keywords.join("+")
}
