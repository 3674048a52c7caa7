//! Tells whether a verdict rises with the factors, without assuming how they are combined.

use super::words::word_of;
use crate::register::import::table::Table;
use crate::register::import::values::{Code, amount};
use crate::risk::Factor;

/// How many different rows are compared, each with each.
const SAMPLE: usize = 80;

/// Of the pairs of rows where one is at least as high in every factor, how many have the higher
/// verdict on that row, and how many on the other.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::register) struct Agreement {
    pub rising: usize,
    pub falling: usize,
}

impl Agreement {
    /// Compares rows, each given as its factors and its verdict.
    pub fn of(rows: impl Iterator<Item = (Vec<f64>, f64)>) -> Self {
        let mut sample: Vec<(Vec<f64>, f64)> = Vec::new();
        for row in rows.take(SAMPLE * 5) {
            if sample.len() < SAMPLE && !sample.contains(&row) {
                sample.push(row);
            }
        }
        let mut agreement = Self::default();
        for (high, high_verdict) in &sample {
            let is_below = |it: &&(Vec<f64>, f64)| {
                it.0 != *high && it.0.iter().zip(high).all(|(low, high)| low <= high)
            };
            for (_, low_verdict) in sample.iter().filter(is_below) {
                agreement.rising += usize::from(high_verdict > low_verdict);
                agreement.falling += usize::from(high_verdict < low_verdict);
            }
        }
        agreement
    }

    /// Whether the verdict rises with the factors in four pairs of five, or falls so; `None` if neither.
    pub fn rises(self) -> Option<bool> {
        let (more, fewer) = (self.rising.max(self.falling), self.rising.min(self.falling));
        (more > 0 && more >= 4 * fewer).then_some(self.rising > self.falling)
    }
}

/// The factors of each row as the sheet writes them, with the place of its level in words.
pub(in crate::register) fn rated_rows(
    table: &Table,
    inputs: &[(Factor, usize)],
    level: usize,
) -> Vec<(Vec<f64>, f64)> {
    let rows = table.values(level).take(SAMPLE * 5);
    rows.filter_map(|(line, cell)| {
        let value = |(factor, column): &(Factor, usize)| {
            let cell = line.cells[*column].as_str();
            let code = Code::of_cell(cell).map(|it| it.0.number as f64);
            code.or_else(|| amount(cell))
                .or_else(|| Some(word_of(*factor, cell)?.1))
        };
        let factors = inputs.iter().map(value).collect::<Option<_>>()?;
        Some((factors, word_of(Factor::StatedRating, cell)?.1))
    })
    .collect()
}
