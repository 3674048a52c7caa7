//! The triples of a file, in sorted arrays.

use super::{Id, Pattern, Triples};
use std::cell::OnceCell;

/// A set of triples that no longer changes.
pub(crate) struct MemoryGraph {
    by_subject: Index,
    by_predicate: OnceCell<Index>,
    by_object: OnceCell<Index>,
}

impl MemoryGraph {
    pub fn new(triples: Vec<[Id; 3]>) -> Self {
        Self {
            by_subject: Index::new(triples, 0),
            by_predicate: OnceCell::new(),
            by_object: OnceCell::new(),
        }
    }

    pub fn rows(&self) -> &[[Id; 3]] {
        &self.by_subject.rows
    }

    fn index(&self, first: usize) -> &Index {
        let build = || Index::new(self.by_subject.rows.clone(), first);
        match first {
            0 => &self.by_subject,
            1 => self.by_predicate.get_or_init(build),
            _ => self.by_object.get_or_init(build),
        }
    }
}

impl Triples for MemoryGraph {
    fn matching(&self, pattern: Pattern, found: &mut dyn FnMut([Id; 3])) {
        let first = match pattern {
            [None, Some(_), _] => 1,
            [_, None, Some(_)] => 2,
            _ => 0,
        };
        for row in self.index(first).starting_with(rotated(pattern, first)) {
            found(rotated(*row, 3 - first));
        }
    }
}

fn rotated<T: Copy>(row: [T; 3], first: usize) -> [T; 3] {
    [row[first % 3], row[(first + 1) % 3], row[(first + 2) % 3]]
}

/// Triples rotated so that one position comes first, and sorted.
struct Index {
    rows: Vec<[Id; 3]>,
    /// Where the rows of each term start.
    starts: Vec<usize>,
}

impl Index {
    fn new(mut rows: Vec<[Id; 3]>, first: usize) -> Self {
        for row in &mut rows {
            *row = rotated(*row, first);
        }
        rows.sort_unstable();
        rows.dedup();
        let mut starts = Vec::new();
        for (position, row) in rows.iter().enumerate() {
            starts.resize(row[0].index() + 1, position);
        }
        starts.push(rows.len());
        Self { rows, starts }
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

#[cfg(test)]
mod tests {
    use super::super::Terms;
    use super::*;

    #[test]
    fn every_pattern_finds_what_a_scan_finds() {
        let terms = Terms::default();
        let ids: Vec<Id> = (0..5).map(|n| terms.iri(&format!("urn:x:{n}"))).collect();
        let all = (0..64).map(|n: usize| [ids[n % 4], ids[n / 4 % 4], ids[n / 16]]);
        let mut triples: Vec<_> = all.step_by(3).filter(|row| row[0] != ids[1]).collect();
        let graph = MemoryGraph::new(triples.repeat(2));
        triples.sort();
        for n in 0..216 {
            let pattern = [n % 6, n / 6 % 6, n / 36].map(|index| ids.get(index).copied());
            let fits = |row: &[Id; 3]| (0..3).all(|i| pattern[i].is_none_or(|id| id == row[i]));
            let mut found = Vec::new();
            graph.matching(pattern, &mut |row| found.push(row));
            found.sort();
            assert_eq!(
                found,
                triples.iter().copied().filter(fits).collect::<Vec<_>>()
            );
        }
    }
}
