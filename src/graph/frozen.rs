//! An index of triples that no longer change: three sorted arrays, which threads can share.

use super::{Fact, Id, Pattern, Triples};
use std::sync::OnceLock;

/// The triples in the orders SPO, POS and OSP, so that every pattern is a prefix of one order.
/// The last two are sorted when a pattern first needs them.
#[derive(Default)]
pub(crate) struct FrozenIndex {
    by_subject: SortedRows,
    by_predicate: OnceLock<SortedRows>,
    by_object: OnceLock<SortedRows>,
}

impl FrozenIndex {
    pub fn new(facts: Vec<Fact>) -> Self {
        Self {
            by_subject: SortedRows::new(&facts),
            ..Self::default()
        }
    }

    /// All facts, each once, in the order of their ids.
    pub fn facts(&self) -> &[Fact] {
        &self.by_subject.rows
    }

    /// The part of [`Self::facts`] that has this subject, and this predicate if one is given.
    pub fn facts_of(&self, subject: Id, predicate: Option<Id>) -> &[Fact] {
        let prefix = [Some(subject), predicate, None];
        self.by_subject.starting_with(prefix)
    }

    pub fn has(&self, fact: Fact) -> bool {
        !self.by_subject.starting_with(fact.map(Some)).is_empty()
    }

    pub fn facts_matching(&self, pattern: Pattern) -> impl Iterator<Item = Fact> + use<'_> {
        let first = match pattern {
            [None, Some(_), _] => 1,
            [_, None, Some(_)] => 2,
            _ => 0,
        };
        let rows = self.sorted_by(first).starting_with(rotated(pattern, first));
        rows.iter().map(move |row| rotated(*row, 3 - first))
    }

    /// The order that has this position of a triple first.
    fn sorted_by(&self, position: usize) -> &SortedRows {
        match position {
            0 => &self.by_subject,
            1 => self
                .by_predicate
                .get_or_init(|| self.sorted_by(2).by_last_column()),
            _ => self
                .by_object
                .get_or_init(|| self.by_subject.by_last_column()),
        }
    }
}

impl Triples for FrozenIndex {
    fn matching(&self, pattern: Pattern, found: &mut dyn FnMut(Fact)) {
        self.facts_matching(pattern).for_each(found);
    }
}

fn rotated<T: Copy>(row: [T; 3], first: usize) -> [T; 3] {
    [row[first % 3], row[(first + 1) % 3], row[(first + 2) % 3]]
}

/// Triples rotated so that one position comes first, and sorted.
#[derive(Default)]
struct SortedRows {
    rows: Vec<[Id; 3]>,
    /// For each id, where the rows that begin with it start.
    starts: Vec<usize>,
}

impl SortedRows {
    fn new(rows: &[[Id; 3]]) -> Self {
        let Self { mut rows, starts } = Self::grouped(rows, 0);
        for group in starts.windows(2) {
            rows[group[0]..group[1]].sort_unstable();
        }
        rows.dedup();
        Self {
            starts: group_starts(&rows, 0),
            rows,
        }
    }

    /// Moves the last column to the front. One stable pass sorts the result, since the other two
    /// columns are in order already.
    fn by_last_column(&self) -> Self {
        Self::grouped(&self.rows, 2)
    }

    /// A stable counting sort by one column, which it rotates to the front.
    fn grouped(rows: &[[Id; 3]], first: usize) -> Self {
        let starts = group_starts(rows, first);
        let (mut next, mut grouped) = (starts.clone(), rows.to_vec());
        for row in rows {
            let place = &mut next[row[first].index()];
            grouped[*place] = rotated(*row, first);
            *place += 1;
        }
        Self {
            rows: grouped,
            starts,
        }
    }

    fn starting_with(&self, prefix: Pattern) -> &[[Id; 3]] {
        let Some(first) = prefix[0] else {
            return &self.rows;
        };
        let Some(&[start, end]) = self.starts.get(first.index()..first.index() + 2) else {
            return &[];
        };
        let mut rows = &self.rows[start..end];
        for column in [1, 2] {
            let Some(wanted) = prefix[column] else { break };
            rows = &rows[rows.partition_point(|row| row[column] < wanted)..];
            rows = &rows[..rows.partition_point(|row| row[column] == wanted)];
        }
        rows
    }
}

/// For each id, how many rows have a lower one in the column.
fn group_starts(rows: &[[Id; 3]], column: usize) -> Vec<usize> {
    let ids = || rows.iter().map(|row| row[column].index());
    let mut starts = vec![0; ids().max().unwrap_or(0) + 2];
    ids().for_each(|id| starts[id + 1] += 1);
    for id in 1..starts.len() {
        starts[id] += starts[id - 1];
    }
    starts
}
