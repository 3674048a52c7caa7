//! One revision's instances as a network of references, free of instance numbers.

use super::hashing::{combine, hash_text, hash_value};
use super::slots::{RecordSlots, SlotTable};
use crate::part21::{Instance, Record, Value};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The place of an instance in its [`Network`].
pub(in crate::diff) type Index = usize;

/// A reference, seen from one of its ends.
#[derive(Clone, Copy, Default)]
pub(in crate::diff) struct Link {
    pub other: Index,
    /// A hash of where the reference stands in its record. The members of a SET share one.
    pub place: u64,
}

pub(in crate::diff) struct Network {
    pub instances: Vec<Instance>,
    /// The name of each file among the parts of its assembly, and where its instances end.
    files: Vec<(String, Index)>,
    /// The index of each instance, by its file's position and its instance number.
    by_number: FxHashMap<(usize, u64), Index>,
    slots: Grouped<Arc<RecordSlots>>,
    references: Grouped<Link>,
    referrers: Grouped<Link>,
}

/// A list for each instance, all in one array.
struct Grouped<T> {
    items: Vec<T>,
    ends: Vec<usize>,
}

impl<T> Grouped<T> {
    fn build(count: usize, mut fill: impl FnMut(Index, &mut Vec<T>)) -> Self {
        let (mut items, mut ends) = (Vec::new(), Vec::with_capacity(count));
        for index in 0..count {
            fill(index, &mut items);
            ends.push(items.len());
        }
        Self { items, ends }
    }

    fn of(&self, index: Index) -> &[T] {
        let start = index.checked_sub(1).map_or(0, |last| self.ends[last]);
        &self.items[start..self.ends[index]]
    }
}

impl Grouped<Link> {
    fn reversed(&self) -> Self {
        // Each entry starts at the beginning of its list, and has reached the end when all is filled.
        let mut ends = vec![0; self.ends.len()];
        self.items.iter().for_each(|link| ends[link.other] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut items = vec![Link::default(); total];
        for other in 0..ends.len() {
            for link in self.of(other) {
                items[ends[link.other]] = Link { other, ..*link };
                ends[link.other] += 1;
            }
        }
        Self { items, ends }
    }
}

impl Network {
    /// `parts` has the name and the instances of each file.
    pub fn new(parts: Vec<(String, Vec<Instance>)>, table: &mut SlotTable) -> Self {
        let (mut instances, mut files) = (Vec::new(), Vec::new());
        let mut by_number = FxHashMap::default();
        for (name, own) in parts {
            by_number.extend(
                own.iter()
                    .map(|it| (files.len(), it.id))
                    .zip(instances.len()..),
            );
            if instances.is_empty() {
                instances = own;
            } else {
                instances.extend(own);
            }
            files.push((name, instances.len()));
        }
        let count = instances.len();
        let slots = Grouped::build(count, |index, slots| {
            let instance = &instances[index];
            slots.extend(instance.records.iter().map(|it| table.of(instance, it)));
        });
        let references = Grouped::build(count, |index, links| {
            let file = file_of(&files, index);
            let mut found = |number, place| {
                links.extend(
                    by_number
                        .get(&(file, number))
                        .map(|&other| Link { other, place }),
                );
            };
            for (record, slots) in instances[index].records.iter().zip(slots.of(index)) {
                let keyword = hash_text(&slots.keyword);
                for (slot, value) in record.values.iter().enumerate() {
                    let place = combine(keyword, slot as u64);
                    find_references(value, place, slots.is_unordered(slot), &mut found);
                }
            }
        });
        Self {
            referrers: references.reversed(),
            instances,
            files,
            by_number,
            slots,
            references,
        }
    }

    pub fn len(&self) -> usize {
        self.instances.len()
    }

    pub fn numbered(&self, file: usize, number: u64) -> Option<Index> {
        self.by_number.get(&(file, number)).copied()
    }

    /// The instance that a reference in another one means.
    pub fn resolve(&self, referrer: Index, number: u64) -> Option<Index> {
        self.numbered(file_of(&self.files, referrer), number)
    }

    /// The name of an instance's file among the parts of its assembly; empty for the top file.
    pub fn part_name(&self, index: Index) -> &str {
        &self.files[file_of(&self.files, index)].0
    }

    pub fn instances_of(&self, file: usize) -> &[Instance] {
        let start = file.checked_sub(1).map_or(0, |last| self.files[last].1);
        &self.instances[start..self.files[file].1]
    }

    pub fn references(&self, index: Index) -> &[Link] {
        self.references.of(index)
    }

    pub fn referrers(&self, index: Index) -> &[Link] {
        self.referrers.of(index)
    }

    pub fn records(&self, index: Index) -> impl Iterator<Item = (&Record, &RecordSlots)> {
        let slots = self.slots.of(index).iter().map(Arc::as_ref);
        self.instances[index].records.iter().zip(slots)
    }

    pub fn keywords(&self, index: Index) -> impl Iterator<Item = &str> {
        self.slots.of(index).iter().map(|it| it.keyword.as_str())
    }

    pub fn is_a(&self, index: Index, keyword: &str) -> bool {
        self.keywords(index).any(|own| own == keyword)
    }

    /// The instance that a slot of the first record refers to.
    pub fn reference_in(&self, index: Index, slot: usize) -> Option<Index> {
        match self.instances[index].records.first()?.values.get(slot)? {
            Value::Reference(number) => self.resolve(index, *number),
            _ => None,
        }
    }

    /// A hash of an instance's keywords and values. `leaf` may stand in for any single value, and
    /// must do so for references if they are to differ.
    pub fn hash(&self, index: Index, leaf: &impl Fn(&Value) -> Option<u64>) -> u64 {
        let of_record = |(record, slots): (&Record, &RecordSlots)| {
            let values = record.values.iter().enumerate();
            let values = values.filter(|(slot, _)| !slots.is_time_stamp(*slot));
            let hashes = values.map(|(slot, it)| hash_value(it, slots.is_unordered(slot), leaf));
            hashes.fold(hash_text(&slots.keyword), combine)
        };
        // A sum, since short names put the records of a complex instance in another order.
        self.records(index)
            .map(of_record)
            .fold(0, u64::wrapping_add)
    }
}

fn file_of(files: &[(String, Index)], index: Index) -> usize {
    files.partition_point(|(_, end)| *end <= index)
}

fn find_references(value: &Value, place: u64, is_set: bool, found: &mut impl FnMut(u64, u64)) {
    match value {
        Value::Reference(number) => found(*number, place),
        Value::Typed(_, inner) => find_references(inner, place, is_set, found),
        Value::List(members) => {
            for (member, position) in members.iter().zip(1..) {
                if matches!(
                    member,
                    Value::Reference(_) | Value::Typed(..) | Value::List(_)
                ) {
                    let place = combine(place, if is_set { 0 } else { position });
                    find_references(member, place, false, found);
                }
            }
        }
        _ => {}
    }
}
