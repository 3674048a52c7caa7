//! An index that takes triples one at a time, and can be read between them.

use super::{Fact, Id, Pattern};
use rustc_hash::{FxHashMap, FxHashSet};
use std::iter::successors;

#[derive(Default)]
pub(super) struct GrowingIndex {
    by_predicate: FxHashMap<Id, PredicateRows>,
}

/// The triples of one predicate. Rows with the same subject form a linked list, newest first, and
/// so do rows with the same object.
#[derive(Default)]
struct PredicateRows {
    rows: Vec<Row>,
    pairs: FxHashSet<(Id, Id)>,
    last_of_subject: FxHashMap<Id, u32>,
    last_of_object: FxHashMap<Id, u32>,
}

struct Row {
    subject: Id,
    object: Id,
    same_subject: Option<u32>,
    same_object: Option<u32>,
}

type Facts<'a> = Box<dyn Iterator<Item = Fact> + 'a>;

impl GrowingIndex {
    pub fn is_empty(&self) -> bool {
        self.by_predicate.is_empty()
    }

    /// Adds a fact, and tells whether it is new.
    pub fn insert(&mut self, [subject, predicate, object]: Fact) -> bool {
        let table = self.by_predicate.entry(predicate).or_default();
        if !table.pairs.insert((subject, object)) {
            return false;
        }
        let index = table.rows.len() as u32;
        table.rows.push(Row {
            subject,
            object,
            same_subject: table.last_of_subject.insert(subject, index),
            same_object: table.last_of_object.insert(object, index),
        });
        true
    }

    pub fn has(&self, [subject, predicate, object]: Fact) -> bool {
        let table = self.by_predicate.get(&predicate);
        table.is_some_and(|table| table.pairs.contains(&(subject, object)))
    }

    pub fn pairs(&self, predicate: Id) -> impl Iterator<Item = (Id, Id)> + use<'_> {
        let table = self.by_predicate.get(&predicate);
        let rows = table.map_or(&[][..], |table| &table.rows);
        rows.iter().map(|row| (row.subject, row.object))
    }

    pub fn objects(&self, subject: Id, predicate: Id) -> impl Iterator<Item = Id> + use<'_> {
        self.linked_rows(
            predicate,
            move |table| table.last_of_subject.get(&subject),
            |row| row.same_subject,
        )
        .map(|row| row.object)
    }

    pub fn subjects(&self, predicate: Id, object: Id) -> impl Iterator<Item = Id> + use<'_> {
        self.linked_rows(
            predicate,
            move |table| table.last_of_object.get(&object),
            |row| row.same_object,
        )
        .map(|row| row.subject)
    }

    fn linked_rows(
        &self,
        predicate: Id,
        first: impl FnOnce(&PredicateRows) -> Option<&u32>,
        next: fn(&Row) -> Option<u32>,
    ) -> impl Iterator<Item = &Row> {
        let table = self.by_predicate.get(&predicate);
        let row = move |index: u32| table?.rows.get(index as usize);
        let first = table.and_then(first).copied().and_then(row);
        successors(first, move |current| row(next(current)?))
    }

    pub fn facts_matching(&self, pattern: Pattern) -> Facts<'_> {
        match pattern {
            [s, None, o] => {
                let predicates = self.by_predicate.keys();
                Box::new(predicates.flat_map(move |p| self.facts_matching([s, Some(*p), o])))
            }
            [Some(s), Some(p), Some(o)] => {
                Box::new(self.has([s, p, o]).then_some([s, p, o]).into_iter())
            }
            [Some(s), Some(p), None] => Box::new(self.objects(s, p).map(move |o| [s, p, o])),
            [None, Some(p), Some(o)] => Box::new(self.subjects(p, o).map(move |s| [s, p, o])),
            [None, Some(p), None] => Box::new(self.pairs(p).map(move |(s, o)| [s, p, o])),
        }
    }
}
