//! Finds the factors by the sheet's own score, which is their product.

use super::ratings::Input;
use super::{Draft, Evidence};
use crate::register::import::header::{Term, Timing};
use crate::register::import::score::product;
use crate::register::role::Role;
use crate::risk::{Factor, Stage};
use crate::sheet::cell::quoted;

/// How many columns of numbers under unknown headers are tried as factors.
const MOST_UNKNOWN: usize = 10;

impl Draft<'_> {
    /// Takes the first columns of which another is the product, whatever their headers are.
    pub(super) fn follow_score(&mut self, inputs: &[Input]) {
        let is_free = |column: &usize| {
            let Evidence {
                meaning, profile, ..
            } = &self.evidence[*column];
            profile.holds_numbers()
                && !matches!(meaning.timing, Some(Timing::After | Timing::Target))
                && !matches!(
                    meaning.role(),
                    Some(Role::Id | Role::Date | Role::Products | Role::Version)
                )
                && !inputs
                    .iter()
                    .any(|it| it.column == *column && it.stage == Stage::After)
        };
        let mut free: Vec<usize> = self.open().into_iter().filter(is_free).collect();
        free.sort_by_key(|it| {
            self.evidence[*it]
                .meaning
                .factor
                .filter(|it| it.0.is_verdict())
                .map_or(u8::MAX, |it| it.1)
        });
        free.truncate(2 * MOST_UNKNOWN);
        let named = |factor| -> Vec<usize> {
            let given = self.position(Role::Rating(factor, Stage::Before));
            let found = inputs
                .iter()
                .filter(|it| it.factor == factor && it.stage == Stage::Before);
            given.map_or_else(
                || found.map(|it| it.column).take(4).collect(),
                |it| vec![it],
            )
        };
        let is_unknown = |it: &usize| {
            self.evidence[*it].profile.greatest <= 10.0
                && inputs.iter().all(|input| input.column != *it)
        };
        let mut unknown: Vec<usize> = free
            .iter()
            .copied()
            .filter(is_unknown)
            .take(MOST_UNKNOWN)
            .collect();
        unknown.sort_unstable();
        let or_unknown = |factor| {
            Some(named(factor))
                .filter(|it| !it.is_empty())
                .unwrap_or_else(|| unknown.clone())
        };
        let thirds = [Factor::Detection, Factor::Exposure].into_iter();
        let thirds =
            thirds.flat_map(|factor| named(factor).into_iter().map(move |it| Some((factor, it))));
        let has_rpn = self
            .evidence
            .iter()
            .any(|it| it.meaning.terms.has(Term::RiskScore));
        let unknown_thirds = unknown
            .iter()
            .filter(|_| has_rpn)
            .map(|it| Some((Factor::Detection, *it)));
        let mut sets = Vec::new();
        for third in thirds.chain([None]).chain(unknown_thirds) {
            for likelihood in or_unknown(Factor::Likelihood) {
                for severity in or_unknown(Factor::Severity) {
                    let pair = [
                        (Factor::Likelihood, likelihood),
                        (Factor::Severity, severity),
                    ];
                    if likelihood != severity
                        && third.is_none_or(|it| it.1 != likelihood && it.1 != severity)
                    {
                        sets.push(pair.into_iter().chain(third).collect::<Vec<_>>());
                    }
                }
            }
        }
        let found = sets.into_iter().find_map(|set| {
            let columns: Vec<usize> = set.iter().map(|it| it.1).collect();
            let guessed: Vec<_> = set
                .iter()
                .copied()
                .filter(|(factor, it)| !named(*factor).contains(it))
                .collect();
            let is_score = |score: &&usize| {
                // One row that fits may be chance, unless the headers say so too.
                let is_named = self.evidence[**score]
                    .meaning
                    .factor
                    .is_some_and(|it| it.0.is_verdict() || it.0 == Factor::Exposure);
                let least = 1 + guessed.len() + usize::from(!is_named);
                let varies = guessed
                    .iter()
                    .all(|it| self.evidence[it.1].profile.distinct > 1);
                !columns.contains(score)
                    && varies
                    && product(self.table, &columns, **score).is_some_and(|it| it.rows >= least)
            };
            let fit = |score: &&usize| {
                std::cmp::Reverse(product(self.table, &columns, **score).map(|it| it.fitting))
            };
            Some((*free.iter().filter(is_score).min_by_key(fit)?, set, guessed))
        });
        let Some((score, set, guessed)) = found else {
            return;
        };
        let header = |column: usize| quoted(&self.table.headers[column]);
        let mut again = Vec::new();
        for (factor, column) in guessed {
            let headers = &self.table.headers;
            let is_repeat = |it: &usize| {
                *it > score && !headers[*it].is_empty() && headers[*it] == headers[column]
            };
            again.extend(
                self.open()
                    .into_iter()
                    .find(is_repeat)
                    .map(|it| (it, factor)),
            );
            self.remarks.assume(format!(
                "{} is taken as the {}, since it is a factor of {}; [columns] in --settings can say otherwise",
                header(column), factor.names().key, header(score)
            ));
        }
        for (column, factor) in again {
            self.claim(column, Role::Rating(factor, Stage::After));
        }
        for (factor, column) in set.into_iter().chain([(Factor::StatedScore, score)]) {
            let role = Role::Rating(factor, Stage::Before);
            if self.position(role).is_none() {
                self.claim(column, role);
            }
        }
    }
}
