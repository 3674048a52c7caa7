//! An index that takes triples one at a time, and can be read between them.
//!
//! Ids are dense and ascend with time, so arrays by id keep what is read together close in memory.
//! Hash tables serve only the few nodes that have very many triples or predicates.

use super::{Fact, Id, Pattern};
use rustc_hash::{FxHashMap, FxHashSet};
use std::iter::successors;

/// A list up to this long is searched. A longer one has its entries in a hash table too.
const SHORT: u32 = 12;
/// The end of a linked list.
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct GrowingIndex {
    /// The subjects and objects of each predicate, oldest first.
    by_predicate: FxHashMap<Id, Vec<(Id, Id)>>,
    by_subject: Adjacency,
    by_object: Adjacency,
    /// The facts of the subjects that have many objects for one predicate.
    crowded: FxHashSet<Fact>,
}

/// For each node, a linked list of its predicates, each with a linked list of its neighbours. Both
/// have the newest first.
#[derive(Default)]
struct Adjacency {
    first_group: Vec<u32>,
    groups: Vec<Group>,
    /// Each neighbour with the place of the next.
    neighbours: Vec<(Id, u32)>,
    /// The groups of the nodes that have many predicates.
    crowded: FxHashMap<(Id, Id), u32>,
}

#[derive(Clone, Copy)]
struct Group {
    predicate: Id,
    first_neighbour: u32,
    next: u32,
    /// The lengths of the two lists from here on, as far as they fit.
    neighbours: u16,
    groups: u16,
}

impl Adjacency {
    fn groups(&self, node: Id) -> impl Iterator<Item = (u32, &Group)> + use<'_> {
        let at = |place: u32| Some((place, self.groups.get(place as usize)?));
        let first = self.first_group.get(node.index()).copied().and_then(at);
        successors(first, move |(_, group)| at(group.next))
    }

    #[inline]
    fn group(&self, node: Id, predicate: Id) -> Option<u32> {
        for (place, group) in self.groups(node) {
            if group.predicate == predicate {
                return Some(place);
            }
            if u32::from(group.groups) > SHORT {
                return self.crowded.get(&(node, predicate)).copied();
            }
        }
        None
    }

    fn members(&self, group: Option<u32>) -> impl Iterator<Item = Id> + use<'_> {
        let at = |place: u32| self.neighbours.get(place as usize);
        let first = group.and_then(|group| at(self.groups[group as usize].first_neighbour));
        successors(first, move |(_, next)| at(*next)).map(|(id, _)| *id)
    }

    fn size(&self, group: Option<u32>) -> u32 {
        group.map_or(0, |group| self.groups[group as usize].neighbours.into())
    }

    /// `group` is that of the node and the predicate, if it exists. Tells which it is now.
    fn add(&mut self, [node, predicate, neighbour]: Fact, group: Option<u32>) -> u32 {
        let place = group.unwrap_or_else(|| self.add_group(node, predicate));
        let group = &mut self.groups[place as usize];
        self.neighbours.push((neighbour, group.first_neighbour));
        group.first_neighbour = self.neighbours.len() as u32 - 1;
        group.neighbours = group.neighbours.saturating_add(1);
        place
    }

    fn add_group(&mut self, node: Id, predicate: Id) -> u32 {
        if self.first_group.len() <= node.index() {
            self.first_group.resize(node.index() + 1, NONE);
        }
        let place = self.groups.len() as u32;
        let next = std::mem::replace(&mut self.first_group[node.index()], place);
        let earlier = self.groups.get(next as usize).map_or(0, |it| it.groups);
        self.groups.push(Group {
            predicate,
            first_neighbour: NONE,
            next,
            neighbours: 0,
            groups: earlier.saturating_add(1),
        });
        let unhashed = self.groups(node).take(unhashed(earlier.into()));
        let entries: Vec<_> = unhashed
            .map(|(place, it)| ((node, it.predicate), place))
            .collect();
        self.crowded.extend(entries);
        place
    }

    /// Each predicate of a node with each of its neighbours.
    fn all(&self, node: Id) -> impl Iterator<Item = (Id, Id)> + use<'_> {
        self.groups(node).flat_map(|(place, group)| {
            let members = self.members(Some(place));
            members.map(|member| (group.predicate, member))
        })
    }
}

/// How many of a list's newest entries the hash table lacks, when one is added to `earlier` ones.
fn unhashed(earlier: u32) -> usize {
    match earlier {
        ..SHORT => 0,
        SHORT => SHORT as usize + 1,
        _ => 1,
    }
}

type Facts<'a> = Box<dyn Iterator<Item = Fact> + 'a>;

impl GrowingIndex {
    pub fn is_empty(&self) -> bool {
        self.by_predicate.is_empty()
    }

    /// Adds a fact, and tells whether it is new.
    pub fn insert(&mut self, fact: Fact) -> bool {
        let [subject, predicate, object] = fact;
        let group = self.by_subject.group(subject, predicate);
        if self.is_in(group, fact) {
            return false;
        }
        let count = unhashed(self.by_subject.size(group));
        let group = self.by_subject.add(fact, group);
        if count > 0 {
            let objects = self.by_subject.members(Some(group)).take(count);
            self.crowded
                .extend(objects.map(|it| [subject, predicate, it]));
        }
        let group = self.by_object.group(object, predicate);
        self.by_object.add([object, predicate, subject], group);
        let pairs = self.by_predicate.entry(predicate).or_default();
        pairs.push((subject, object));
        true
    }

    fn is_in(&self, group: Option<u32>, fact: Fact) -> bool {
        match self.by_subject.size(group) {
            ..=SHORT => self.by_subject.members(group).any(|it| it == fact[2]),
            _ => self.crowded.contains(&fact),
        }
    }

    pub fn has(&self, fact: Fact) -> bool {
        self.is_in(self.by_subject.group(fact[0], fact[1]), fact)
    }

    pub fn pairs(&self, predicate: Id) -> impl Iterator<Item = (Id, Id)> + use<'_> {
        let pairs = self.by_predicate.get(&predicate);
        pairs.map_or(&[][..], Vec::as_slice).iter().copied()
    }

    pub fn objects(&self, subject: Id, predicate: Id) -> impl Iterator<Item = Id> + use<'_> {
        let index = &self.by_subject;
        index.members(index.group(subject, predicate))
    }

    pub fn subjects(&self, predicate: Id, object: Id) -> impl Iterator<Item = Id> + use<'_> {
        let index = &self.by_object;
        index.members(index.group(object, predicate))
    }

    pub fn facts_matching(&self, pattern: Pattern) -> Facts<'_> {
        match pattern {
            [Some(s), Some(p), Some(o)] => {
                Box::new(self.has([s, p, o]).then_some([s, p, o]).into_iter())
            }
            [Some(s), Some(p), None] => Box::new(self.objects(s, p).map(move |o| [s, p, o])),
            [None, Some(p), Some(o)] => Box::new(self.subjects(p, o).map(move |s| [s, p, o])),
            [None, Some(p), None] => Box::new(self.pairs(p).map(move |(s, o)| [s, p, o])),
            [Some(s), None, Some(o)] => {
                let facts = self
                    .by_subject
                    .groups(s)
                    .map(move |(_, it)| [s, it.predicate, o]);
                Box::new(facts.filter(|fact| self.has(*fact)))
            }
            [Some(s), None, None] => Box::new(self.by_subject.all(s).map(move |(p, o)| [s, p, o])),
            [None, None, Some(o)] => Box::new(self.by_object.all(o).map(move |(p, s)| [s, p, o])),
            [None, None, None] => {
                let predicates = self.by_predicate.keys();
                Box::new(predicates.flat_map(|p| self.facts_matching([None, Some(*p), None])))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn short_lists_and_crowded_ones_answer_alike() {
        // Node n has n predicates, and n objects for each.
        let facts = (0..30).flat_map(|s| (0..s * s).map(move |n| [s, n % s, n / s].map(Id::at)));
        let (facts, mut index) = (BTreeSet::from_iter(facts), GrowingIndex::default());
        assert!(facts.iter().all(|it| index.insert(*it) && index.has(*it)));
        assert!(facts.iter().all(|it| !index.insert(*it)));
        let choices = [None, Some(0), Some(12), Some(13), Some(28), Some(40)];
        for n in 0..choices.len().pow(3) {
            let pattern = [n % 6, n / 6 % 6, n / 36].map(|it| choices[it].map(Id::at));
            let matches = |fact: &&Fact| (0..3).all(|i| pattern[i].is_none_or(|id| id == fact[i]));
            let mut found: Vec<_> = index.facts_matching(pattern).collect();
            found.sort_unstable();
            assert!(found.iter().eq(facts.iter().filter(matches)), "{pattern:?}");
        }
    }
}
