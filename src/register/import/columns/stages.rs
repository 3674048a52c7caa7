//! Tells the ratings before treatment from those after it, by where they stand.

use super::ratings::{Input, ONE_DIMENSION};
use super::{Draft, Evidence};
use crate::register::import::header::Timing;
use crate::risk::{Factor, Stage};
use crate::sheet::cell::fold;

impl Draft<'_> {
    /// Ratings that come a second time under the same headers are those after treatment.
    pub(super) fn find_repeats(&self, inputs: &mut [Input]) {
        let is_untimed = |it: &Input| self.evidence[it.column].meaning.timing.is_none();
        let key = |it: &Input| {
            let mut header = fold(
                self.table.headers[it.column]
                    .split('(')
                    .next()
                    .unwrap_or_default(),
            );
            header.retain(|c| !c.is_ascii_digit());
            header
        };
        let first_of = |later: &Input| {
            let is_first = |it: &&Input| {
                it.column < later.column && it.factor == later.factor && it.stage == Stage::Before
            };
            let mut earlier = inputs.iter().filter(is_first);
            let first = earlier
                .next()
                .filter(|_| is_untimed(later) && later.rank < ONE_DIMENSION)?;
            Some((first.column, key(first) == key(later)))
        };
        let repeats: Vec<_> = inputs.iter().map(first_of).collect();
        let factors = inputs
            .iter()
            .zip(&repeats)
            .filter(|it| it.1.is_some())
            .map(|it| it.0.factor);
        let factors: std::collections::BTreeSet<Factor> = factors.collect();
        let is_measure = Evidence::is_measure;
        for (input, repeat) in inputs.iter_mut().zip(repeats) {
            let Some((first, is_same_header)) = repeat else {
                continue;
            };
            let follows_measures = self.evidence[first..input.column].iter().any(is_measure);
            let is_later = |it: &Evidence| it.meaning.timing == Some(Timing::After);
            let follows_residual = self.evidence[first..input.column].iter().any(is_later);
            let signs = [
                is_same_header,
                follows_measures || follows_residual,
                factors.len() > 1,
            ];
            // A copy of the ratings, as for a chart, in a sheet that has no measures.
            let is_copy = !self.evidence.iter().any(is_measure)
                && self
                    .table
                    .lines
                    .iter()
                    .all(|it| it.cells[first] == it.cells[input.column]);
            if signs.into_iter().filter(|sign| *sign).count() > 1 && !is_copy {
                input.stage = Stage::After;
            }
        }
    }

    /// Ratings after treatment need ratings before it, and follow them.
    pub(super) fn check_stages(&mut self, inputs: &mut Vec<Input>) {
        let is_filled = |it: &&Input| self.evidence[it.column].profile.filled > 0;
        let count = |stage| {
            inputs
                .iter()
                .filter(is_filled)
                .filter(|it| it.stage == stage)
                .count()
        };
        let first_before = inputs
            .iter()
            .filter(|it| it.stage == Stage::Before)
            .map(|it| it.column)
            .min();
        let has_given = self
            .roles
            .iter()
            .flatten()
            .any(|role| role.factor().is_some());
        match first_before {
            None if count(Stage::After) > 0 && !has_given => {
                inputs.iter_mut().for_each(|it| it.stage = Stage::Before);
                let message =
                    "the sheet rates its risks only after treatment, so those ratings rank them";
                self.remarks.assume(message.to_owned());
            }
            // "POST detect" before the ratings is a self-test, and no rating after treatment.
            Some(first) if count(Stage::After) == 1 && count(Stage::Before) > 1 => {
                inputs.retain(|it| it.stage == Stage::Before || it.column > first);
            }
            _ => {}
        }
    }
}
