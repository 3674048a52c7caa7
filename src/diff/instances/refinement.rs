//! Splits the cells of a partition by keys and by references, tolerating differences.
//!
//! This is colour refinement over both revisions at once, with one change: a group leaves its cell
//! only if it has as many old members as new ones. What differs so stays pooled, and does not make
//! its neighbours differ too. As in Hopcroft's algorithm, the largest part of a split cell is not
//! looked at again, which bounds the work by `references × log(instances)`.

use super::hashing::combine;
use super::network::Network;
use super::partition::{CellId, Member, Partition};

pub(super) struct Refiner<'a> {
    networks: [&'a Network; 2],
    pub partition: Partition,
    /// The cells whose neighbours are yet to be split by their links to them.
    waiting: Vec<CellId>,
    is_waiting: Vec<bool>,
    /// How many groups with unequal sides the references have shown.
    pub mismatches: usize,
    /// How many links have been followed.
    pub work: usize,
}

/// A member with its cell and the key to split by, in an order that sorts them into groups.
type Keyed = (CellId, u64, Member);

impl<'a> Refiner<'a> {
    /// Starts with one cell for each key. Members with different keys are never matched.
    pub fn new(networks: [&'a Network; 2], key: impl Fn(Member) -> u64) -> Self {
        let mut partition = Partition::new(networks[0].len(), networks[1].len());
        let mut keyed: Vec<_> = partition.members(0).map(|it| (key(it), it)).collect();
        keyed.sort_unstable();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            partition.split_off(0, group.iter().map(|it| it.1));
        }
        let mut refiner = Self {
            networks,
            partition,
            waiting: Vec::new(),
            is_waiting: Vec::new(),
            mismatches: 0,
            work: 0,
        };
        for cell in 1..refiner.partition.cell_count() {
            refiner.enqueue(cell);
        }
        refiner
    }

    /// The members that one is linked to, each with a hash of the link's place and direction.
    pub fn neighbours(&self, member: Member) -> impl Iterator<Item = (Member, u64)> + use<'a> {
        let side = self.partition.side(member);
        let (network, offset) = (self.networks[side], side * self.networks[0].len());
        let references = network.references(member - offset).iter();
        let referrers = network.referrers(member - offset).iter();
        let references = references.map(move |link| (link.other + offset, link.place));
        references.chain(referrers.map(move |link| (link.other + offset, !link.place)))
    }

    /// Splits every open cell by a key, and tells whether any was split. A member with no key stays.
    pub fn split_by(&mut self, key: impl Fn(&Self, Member) -> Option<u64>) -> bool {
        let partition = &self.partition;
        let count = partition.cell_count();
        let open = (0..count).filter(|cell| partition.is_open(*cell));
        let members = open.flat_map(|cell| partition.members(cell).map(move |it| (cell, it)));
        let keyed = members.filter_map(|(cell, it)| Some((cell, key(self, it)?, it)));
        self.split(&mut keyed.collect::<Vec<_>>());
        self.partition.cell_count() > count
    }

    /// Matches an old and a new member of one cell.
    pub fn pair(&mut self, old: Member, new: Member) {
        let cell = self.partition.cell_of(old);
        self.split(&mut [(cell, 0, old), (cell, 0, new)]);
    }

    /// Splits cells until their members agree in how they are linked to every balanced cell.
    pub fn refine(&mut self) {
        let mut keyed: Vec<Keyed> = Vec::new();
        while let Some(splitter) = self.waiting.pop() {
            self.is_waiting[splitter] = false;
            keyed.clear();
            for member in self.partition.members(splitter) {
                for (neighbour, link) in self.neighbours(member) {
                    self.work += 1;
                    let cell = self.partition.cell_of(neighbour);
                    if self.partition.is_open(cell) {
                        keyed.push((cell, combine(0, link), neighbour));
                    }
                }
            }
            // A member's key is the sum over all its links to the splitter.
            keyed.sort_unstable_by_key(|(_, _, member)| *member);
            keyed.dedup_by(|next, first| {
                let is_same = next.2 == first.2;
                if is_same {
                    first.1 = first.1.wrapping_add(next.1);
                }
                is_same
            });
            self.mismatches += self.split(&mut keyed);
        }
    }

    /// Splits off each balanced group of equal keys, and counts the groups that are not balanced.
    fn split(&mut self, keyed: &mut [Keyed]) -> usize {
        keyed.sort_unstable();
        let mut unbalanced = 0;
        for of_cell in keyed.chunk_by(|a, b| a.0 == b.0) {
            let (cell, first_new) = (of_cell[0].0, self.partition.cell_count());
            for group in of_cell.chunk_by(|a, b| a.1 == b.1) {
                let members = group.iter().map(|it| it.2);
                let new: usize = members.clone().map(|it| self.partition.side(it)).sum();
                if 2 * new != group.len() {
                    unbalanced += 1;
                } else if group.len() < self.partition.size(cell) {
                    self.partition.split_off(cell, members);
                }
            }
            let parts = (first_new..self.partition.cell_count()).chain([cell]);
            let was_used = self.partition.is_balanced(cell) && !self.is_queued(cell);
            let largest = parts.clone().max_by_key(|it| self.partition.size(*it));
            for part in parts.filter(|it| !was_used || Some(*it) != largest) {
                self.enqueue(part);
            }
        }
        unbalanced
    }

    fn is_queued(&self, cell: CellId) -> bool {
        self.is_waiting.get(cell) == Some(&true)
    }

    /// Only a balanced cell is evidence about its neighbours.
    fn enqueue(&mut self, cell: CellId) {
        if self.partition.is_balanced(cell) && !self.is_queued(cell) {
            self.is_waiting
                .resize(self.is_waiting.len().max(cell + 1), false);
            self.is_waiting[cell] = true;
            self.waiting.push(cell);
        }
    }
}
