//! Finds the columns that hold the owner's own score or level.

use super::ratings::Input;
use super::{Draft, Evidence};
use crate::register::import::header::{Term, Timing};
use crate::register::import::scales::{Agreement, rated_rows};
use crate::register::import::score::product;
use crate::register::import::values::is_significant;
use crate::register::role::Role;
use crate::risk::{Factor, Stage};
use crate::sheet::cell::number;
use rustc_hash::FxHashMap;

/// How many pairs of rows must bear out a level whose header says nothing.
const LEAST_PAIRS: usize = 4;
/// What else has levels such as "High".
const OTHER_LEVELS: &[Term] = &[
    Term::Control,
    Term::Treatment,
    Term::Dimension,
    Term::Remark,
    Term::Effect,
    Term::Likelihood,
];

impl Draft<'_> {
    pub(super) fn find_verdicts(&mut self) {
        let after = self.factor_columns(Stage::After);
        let mut found: Vec<(u8, usize, Factor, Stage)> = Vec::new();
        for column in self.open() {
            let is_product = after.len() > 1
                && self.evidence[column].profile.holds_numbers()
                && product(self.table, &after, column).is_some();
            let Some((factor, rank)) = self
                .verdict(column)
                .or(is_product.then_some((Factor::StatedScore, 0)))
            else {
                continue;
            };
            let has_earlier = found.iter().any(|it| it.2 == factor)
                || self
                    .position(Role::Rating(factor, Stage::Before))
                    .is_some_and(|it| it < column);
            let is_next = after.iter().any(|it| *it < column && column - it <= 2)
                && self
                    .factor_columns(Stage::Before)
                    .iter()
                    .all(|it| after.iter().all(|later| it < later));
            let (stage, stands_in) = match self.evidence[column].meaning.timing {
                Some(Timing::After) => (Stage::After, 0),
                Some(Timing::Target) => (Stage::After, 4),
                Some(Timing::Current) => (Stage::Before, 4),
                None if is_product
                    || is_next
                    || (has_earlier && after.iter().any(|it| *it < column)) =>
                {
                    (Stage::After, 0)
                }
                None if has_earlier && self.is_final_after_measures(column) => (Stage::After, 0),
                // The same header again, to the right of the measures.
                None if self.table.headers[..column].contains(&self.table.headers[column]) => {
                    (Stage::After, 0)
                }
                _ => (Stage::Before, 0),
            };
            found.push((rank + stands_in, column, factor, stage));
        }
        found.sort_by_key(|it| (self.evidence[it.1].profile.filled == 0, it.0, it.1));
        for (_, column, factor, stage) in found {
            if self.position(Role::Rating(factor, stage)).is_none() {
                self.claim(column, Role::Rating(factor, stage));
            }
        }
    }

    /// A "Final score" may only be a total, unless measures come between it and the ratings.
    fn is_final_after_measures(&self, column: usize) -> bool {
        let before = self.evidence[..column].iter().rev();
        let mut between = before.take_while(|it| it.meaning.factor.is_none() || it.is_measure());
        self.evidence[column].meaning.terms.has(Term::Final) && between.any(Evidence::is_measure)
    }

    /// Under any header, levels that follow from the factors and rise with them are the owner's.
    pub(super) fn find_level_by_values(&mut self) {
        let role = Role::Rating(Factor::StatedRating, Stage::Before);
        let inputs = Factor::all().filter(|factor| !factor.is_verdict());
        let inputs: Vec<(Factor, usize)> = inputs
            .filter_map(|it| Some((it, self.position(Role::Rating(it, Stage::Before))?)))
            .collect();
        if inputs.len() < 2 || self.position(role).is_some() {
            return;
        }
        let first_after = self.factor_columns(Stage::After).into_iter().min();
        let is_level = |column: &usize| {
            let Evidence {
                meaning, profile, ..
            } = &self.evidence[*column];
            let is_other = meaning.is_known()
                || meaning.timing.is_some()
                || meaning.terms.has_any(OTHER_LEVELS)
                || inputs.iter().any(|it| it.1 > *column)
                || first_after.is_some_and(|it| it < *column);
            if is_other || !profile.all(profile.level_words) {
                return false;
            }
            let agreement = Agreement::of(rated_rows(self.table, &inputs, *column).into_iter());
            agreement.falling == 0 && agreement.rising >= LEAST_PAIRS
        };
        if let Some(column) = self.open().into_iter().find(is_level) {
            self.claim(column, role);
            let place = self.table.column_place(column);
            self.remarks.assume(format!(
                "{place} is taken as the level of the risk, since it rises with the ratings; [columns] in --settings can say otherwise"
            ));
        }
    }

    /// Whether the column only counts the rows or cases, as an "Index" at the left edge does.
    fn is_counter(&self, column: usize) -> bool {
        let cells = self.table.values(column).filter_map(|it| number(it.1));
        let terms = self.evidence[column].meaning.terms;
        column == 0
            && !terms.has_any(&[Term::Risk, Term::RiskScore, Term::Priority])
            && cells.is_sorted()
    }

    /// Whether a column is the owner's score or level, with its rank.
    fn verdict(&self, column: usize) -> Option<(Factor, u8)> {
        let Evidence {
            meaning, profile, ..
        } = &self.evidence[column];
        let is_exposure = meaning.factor.is_some_and(|it| it.0 == Factor::Exposure);
        let (_, rank) = meaning
            .factor
            .filter(|it| it.0.is_verdict() || is_exposure)?;
        let is_rated = (profile.filled > 0 && profile.mostly(profile.level_words))
            || profile.holds_levels()
            || (meaning.terms.has(Term::Priority) && profile.all(profile.ratings));
        let is_certain = rank == 0
            && meaning.name.is_none_or(|it| it > 3)
            && meaning.text.is_none_or(|it| it.1 >= 8);
        match () {
            // "Class" in an FMEA marks special characteristics, and "Risk no." counts.
            _ if profile.holds_numbers() => {
                let is_count = meaning.role() == Some(Role::Id)
                    || self.is_counter(column)
                    || (rank > 2 && meaning.terms.has(Term::Class));
                let is_serial = meaning.name.is_some()
                    && column
                        < self
                            .factor_columns(Stage::Before)
                            .into_iter()
                            .min()
                            .unwrap_or(usize::MAX);
                (!is_count && !is_serial && meaning.role() != Some(Role::Category))
                    .then_some((Factor::StatedScore, rank))
            }
            _ if is_rated => Some((Factor::StatedRating, rank)),
            _ if !is_certain || is_exposure => None,
            _ if profile.filled == 0 && meaning.terms.has_any(&[Term::RiskScore, Term::Score]) => {
                Some((Factor::StatedScore, rank))
            }
            _ => (profile.sentences * 2 <= profile.filled && profile.distinct <= 30)
                .then_some((Factor::StatedRating, rank)),
        }
    }

    /// Whether a second "Severity" or "Impact" is really the level of the whole risk: it comes after
    /// the factors, is no number, and rows with the same factors have the same level.
    pub(super) fn follows_from_factors(&self, rival: Input) -> bool {
        let factors = self.factor_columns(rival.stage);
        let profile = &self.evidence[rival.column].profile;
        let severity = self.position(Role::Rating(Factor::Severity, rival.stage));
        let mut levels: FxHashMap<Vec<&str>, &str> = FxHashMap::default();
        let cells = self
            .table
            .values(rival.column)
            .take(200)
            .filter(|it| is_significant(it.1));
        let (alike, unlike): (Vec<_>, Vec<_>) = cells.partition(|(line, cell)| {
            let key = factors.iter().map(|it| line.cells[*it].as_str()).collect();
            *levels.entry(key).or_insert(cell) == *cell
        });
        let stated = self.position(Role::Rating(Factor::StatedRating, Stage::Before));
        let repeats_stated =
            stated.is_some_and(|it| self.evidence[it].meaning.input_factor() == Some(rival.factor));
        // Beside a severity in words, only a level that changes with the likelihood is told from it.
        let differs_from = |severity: usize| {
            let mut by_severity = FxHashMap::default();
            let mut cells = alike.iter();
            self.evidence[severity].profile.holds_numbers()
                || cells.any(|(line, cell)| {
                    by_severity.entry(&line.cells[severity]).or_insert(cell) != &cell
                })
        };
        rival.factor == Factor::Severity
            && factors.len() > 1
            && factors.iter().all(|it| *it < rival.column)
            && severity.is_some_and(differs_from)
            && profile.holds_ratings()
            && !profile.holds_numbers()
            && (repeats_stated || unlike.len() * 3 <= alike.len())
    }
}
