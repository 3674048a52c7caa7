//! Finds the columns that hold costs, delays and frequencies.

use super::Draft;
use super::quantity_candidates::Candidate;
use crate::register::import::header::Term;
use crate::register::quantities::{Part, QuantityHeader};
use crate::register::role::Role;
use crate::risk::quantity::Word;
use crate::risk::{Factor, QuantityKind, Stage};
use crate::sheet::cell::{fold, quoted};

const OTHERWISE: &str = "[columns] in --settings can say otherwise";

impl Draft<'_> {
    pub(super) fn find_quantities(&mut self) {
        let headers = Vec::from_iter(self.evidence.iter().map(|it| it.meaning.quantity.clone()));
        let first_parameter = usize::from(headers.iter().all(|it| it.parameter != Some(0)));
        let open = self.open().into_iter();
        let all = open.filter_map(|it| self.candidate(it, &headers[it], first_parameter));
        let (mut clear, unclear): (Vec<_>, Vec<_>) = all.partition(|it| it.is_clear);
        self.settle_kinds(&mut clear, &headers);
        self.find_repeated_sets(&mut clear);
        // "Cost exposure" is the cost in some sheets and the expected cost in others.
        clear.sort_by_key(|it| (it.header.has(Word::Exposure), !it.header.has(Word::Impact)));
        // Small numbers, units and frequencies count only beside amounts that are beyond doubt.
        for is_beside_amounts in [false, true] {
            if is_beside_amounts && !self.has_amounts() {
                break;
            }
            for candidate in &clear {
                if self.roles[candidate.column].is_none()
                    && self.is_quantity(candidate, &clear, is_beside_amounts)
                {
                    self.take(candidate);
                }
            }
        }
        for candidate in clear.iter().chain(&unclear) {
            self.warn_if_unread(candidate);
            // The sheet's own expected loss is no severity.
            let is_product = candidate.holds_amounts() || candidate.has_fractions;
            if candidate.header.has(Word::Expected) && is_product && self.has_amounts() {
                self.roles[candidate.column].get_or_insert(Role::Property);
            }
        }
    }

    fn has_amounts(&self) -> bool {
        self.roles.iter().flatten().any(|role| role.is_amount())
    }

    /// Gives a kind to headers such as "Max" or "Currency", by the columns around them.
    fn settle_kinds(&mut self, candidates: &mut [Candidate], headers: &[QuantityHeader]) {
        for index in 0..candidates.len() {
            let own = &candidates[index];
            if own.kind.is_some() || own.part == Part::Value {
                continue;
            }
            // A run of adjacent columns, such as "Cost min", "Likely" and "Max".
            let is_near = |other: &&Candidate| {
                let is_taken = |it: &Candidate| {
                    (it.kind, it.stage, it.part) == (other.kind, other.stage, own.part)
                        && own.stage == other.stage
                };
                other
                    .kind
                    .is_some_and(|it| it != QuantityKind::Frequency || !own.header.says_loss())
                    && other.column.abs_diff(own.column) == 1
                    && !candidates.iter().any(is_taken)
            };
            let near = candidates
                .iter()
                .find(is_near)
                .map(|it| (it.kind, it.stage));
            let is_currency = own.part == Part::Unit
                && !fold(&self.table.headers[own.column]).starts_with("unit");
            if let Some((kind, stage)) = near.filter(|_| !is_currency) {
                candidates[index].stage = own.stage.max(stage);
                candidates[index].kind = kind;
            } else if is_currency {
                candidates[index].kind = Some(QuantityKind::Cost);
            }
        }
        let open = candidates.iter().filter(|it| it.kind.is_none());
        let has = |part| open.clone().any(|it| it.part == part);
        let is_estimate = (has(Part::Minimum)
            && has(Part::Maximum)
            && (has(Part::MostLikely)
                || open.clone().any(|it| it.is_point() && it.holds_amounts())))
            || has(Part::Parameter1)
            || open
                .clone()
                .any(|it| it.header.has(Word::Impact) && (it.has_unit || it.greatest > 100.0));
        let is_amount = |it: &&mut Candidate| {
            it.kind.is_none()
                && (it.part != Part::Value || (it.header.has(Word::Impact) && it.holds_amounts()))
        };
        let mut amounts = candidates
            .iter_mut()
            .filter(is_amount)
            .filter(|_| is_estimate)
            .peekable();
        let Some(first) = amounts.peek().map(|it| it.column) else {
            return;
        };
        // The sheet's own "Expected impact (days)" tells what its impacts are.
        let expected = headers.iter().filter(|it| it.has(Word::Expected));
        let kind = expected
            .filter_map(QuantityHeader::kind)
            .find(|it| *it != QuantityKind::Frequency);
        let kind = kind.unwrap_or(QuantityKind::Cost);
        amounts.for_each(|it| it.kind = Some(kind));
        let header = quoted(&self.table.headers[first]);
        self.remarks.assume(format!(
            "{header} names no unit, and is taken as a {}; {OTHERWISE}",
            kind.key()
        ));
    }

    /// Columns that come a second time under the same headers are those after treatment.
    fn find_repeated_sets(&self, candidates: &mut [Candidate]) {
        let key = |it: &Candidate| (it.kind, it.stage, fold(&self.table.headers[it.column]));
        let keys: Vec<_> = candidates.iter().map(key).collect();
        for (index, candidate) in candidates.iter_mut().enumerate() {
            if keys[..index].contains(&keys[index]) {
                candidate.stage = Stage::After;
            }
        }
    }

    fn is_quantity(
        &self,
        candidate: &Candidate,
        all: &[Candidate],
        is_beside_amounts: bool,
    ) -> bool {
        let Candidate { header, part, .. } = candidate;
        let Some(kind) = candidate.kind else {
            return false;
        };
        let alike = all
            .iter()
            .filter(|it| it.kind == candidate.kind && it.part.holds_numbers());
        let siblings = alike
            .clone()
            .filter(|it| it.stage == candidate.stage)
            .count();
        let is_spread = *part != Part::Value && siblings > 1;
        let is_taken = |role: &Role| matches!(role, Role::Quantity(own, ..) if *own == kind);
        let has_kind = self.roles.iter().flatten().any(is_taken);
        match kind {
            _ if !part.holds_numbers() => {
                has_kind || (*part == Part::Distribution && is_spread && is_beside_amounts)
            }
            QuantityKind::Frequency => {
                let is_rated = |it: usize| {
                    self.roles[it].is_none()
                        && self.evidence[it].meaning.input_factor() == Some(Factor::Severity)
                        && self.evidence[it].profile.holds_ratings()
                };
                let may_be_steps =
                    !candidate.holds_amounts() && !candidate.has_fractions && !is_spread;
                let is_given_as_rating = self.settings.numbers.is_some() && !candidate.has_unit;
                is_beside_amounts
                    && !is_given_as_rating
                    && (has_kind || !may_be_steps || !(0..self.roles.len()).any(is_rated))
            }
            // "Budget" and "Duration" may be those of the work, and "Cost" that of a treatment.
            _ if !(header.says_loss() || is_spread) || self.follows_treatment(candidate) => false,
            _ if candidate.holds_amounts() || is_spread => true,
            _ => {
                is_beside_amounts
                    && ((has_kind && candidate.stage == Stage::After)
                        || (header.has(Word::Delay) && !header.has(Word::Impact)))
            }
        }
    }

    /// Whether a plain "Cost" stands among the columns of the treatments.
    fn follows_treatment(&self, candidate: &Candidate) -> bool {
        let is_plain = candidate.part == Part::Value
            && !candidate.header.has(Word::Delay)
            && candidate.stage == Stage::Before
            && !candidate.header.has(Word::Impact)
            && !candidate.header.has(Word::Exposure);
        let before = self.evidence[..candidate.column].iter().rev();
        let mut since_likelihood = before.take_while(|it| it.meaning.input_factor().is_none());
        is_plain
            && !fold(&self.table.headers[candidate.column]).contains("loss")
            && since_likelihood.any(|it| it.meaning.role() == Some(Role::Treatments))
    }

    fn take(&mut self, candidate: &Candidate) {
        let Some(kind) = candidate.kind else {
            return;
        };
        let (column, role) = (
            candidate.column,
            Role::Quantity(kind, candidate.stage, candidate.part),
        );
        let header = quoted(&self.table.headers[column]);
        if candidate.header.has(Word::Exposure) && !candidate.header.has(Word::Impact) {
            let is_same = |it: &Role| matches!(it, Role::Quantity(own, stage, _) if (*own, *stage) == (kind, candidate.stage));
            if self.roles.iter().flatten().any(is_same) {
                self.roles[column] = Some(Role::Property);
                return;
            }
            self.remarks.assume(format!("{header} is taken as the {} if the risk occurs, and not as weighted by its probability; {OTHERWISE}", kind.key()));
        } else if candidate.part == Part::Value
            && !candidate.holds_amounts()
            && !candidate.has_fractions
            && candidate.stage == Stage::Before
        {
            self.remarks.assume(format!(
                "{header} is taken as a {}, and not as steps on a scale; {OTHERWISE}",
                kind.key()
            ));
        }
        self.claim(column, role);
    }

    /// A sum that lacks a column of losses must not pass for the whole.
    fn warn_if_unread(&mut self, candidate: &Candidate) {
        let Candidate { column, header, .. } = candidate;
        let Some(kind) = candidate.kind.filter(|it| *it != QuantityKind::Frequency) else {
            return;
        };
        let is_of_kind = |role: &Role| matches!(role, Role::Quantity(own, stage, _) if (*own, *stage) == (kind, candidate.stage));
        let has_kind = self.roles.iter().flatten().any(is_of_kind);
        let is_of_treatment = self.evidence[*column].meaning.terms.has_any(&[
            Term::Treatment,
            Term::Control,
            Term::Prevention,
        ]);
        let is_derived = header.has(Word::Expected) || !header.marks.fits(kind);
        let is_known_otherwise =
            is_of_treatment || (has_kind && (is_derived || candidate.is_clear));
        if self.roles[*column].is_none()
            && candidate.holds_amounts()
            && header.says_loss()
            && !is_known_otherwise
        {
            let (place, key) = (self.table.column_place(*column), kind.key());
            let message = format!(
                "{place} is not read as a {key}; if it is the {key} when the risk occurs, say so under [columns] in --settings"
            );
            self.remarks.add("amounts under other headers", message);
        }
    }
}
