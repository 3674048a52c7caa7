//! Finds the columns that hold ratings, and whether each is from before or after treatment.

use super::{Draft, Evidence};
use crate::register::import::header::{Term, Timing, spell_out};
use crate::register::import::values::{Code, Notation};
use crate::register::role::Role;
use crate::risk::{Factor, Stage};
use crate::sheet::cell::{fold, quoted};

/// The rank of a severity in one dimension, such as "Cost impact".
pub(super) const ONE_DIMENSION: u8 = 12;

/// A column that may hold a factor of the score.
#[derive(Clone, Copy)]
pub(super) struct Input {
    pub column: usize,
    pub factor: Factor,
    pub stage: Stage,
    pub rank: u8,
}

impl Draft<'_> {
    pub(super) fn find_ratings(&mut self) {
        let mut inputs = self.inputs();
        self.find_repeats(&mut inputs);
        self.check_stages(&mut inputs);
        self.sort(&mut inputs);
        self.follow_score(&inputs);
        self.sort(&mut inputs);
        let is_by_dimension =
            |it: &&Input| it.rank >= ONE_DIMENSION && it.factor == Factor::Severity;
        let has_dimensions = inputs
            .iter()
            .filter(is_by_dimension)
            .filter(|it| it.stage == Stage::Before)
            .count()
            > 1;
        let has_classes = [Factor::Exposure, Factor::Controllability]
            .map(|factor| inputs.iter().any(|it| it.factor == factor));
        let mut rivals = Vec::new();
        for input in &inputs {
            let role = Role::Rating(input.factor, input.stage);
            let is_alone = match input.factor {
                Factor::Exposure | Factor::Controllability => {
                    has_classes != [true; 2]
                        && self
                            .position(Role::Rating(input.factor, Stage::Before))
                            .is_none()
                }
                _ => has_dimensions && is_by_dimension(&input),
            };
            match self.position(role) {
                _ if self.roles[input.column].is_some() || is_alone => {}
                None => self.claim(input.column, role),
                Some(_) => rivals.push(*input),
            }
        }
        self.find_degree_of_hazard();
        self.find_verdicts();
        self.find_in_long_headers();
        for rival in rivals {
            let stated = Role::Rating(Factor::StatedRating, rival.stage);
            if self.position(stated).is_none() && self.follows_from_factors(rival) {
                self.claim(rival.column, stated);
            } else if self.roles[rival.column].is_none()
                && self.evidence[rival.column].profile.filled > 0
            {
                self.claim(rival.column, Role::Rating(rival.factor, rival.stage));
            }
        }
        self.find_level_by_values();
    }

    /// The open columns whose header or letters name a factor, and whose values bear it out.
    fn inputs(&self) -> Vec<Input> {
        let named: Vec<_> = (0..self.roles.len())
            .map(|it| self.named_factor(it))
            .collect();
        let given = self.roles.iter().filter_map(|role| (*role)?.factor());
        let known: Vec<Factor> = named.iter().flatten().map(|it| it.0).chain(given).collect();
        let letters = self.evidence.iter().map(|it| {
            let fits = it.given.is_none()
                && it.profile.mostly(it.profile.ratings)
                && (it.profile.filled > 0 || known.len() < 2 || it.meaning.timing.is_some());
            it.meaning.abbreviation.as_deref().filter(|_| fits)
        });
        let mut factors = self.evidence.iter().filter_map(|it| it.meaning.factor);
        let has_verdict = factors.any(|it| it.0.is_verdict());
        let fits = |column: usize, factor| match factor {
            Factor::Exposure => self.evidence[column].profile.greatest <= 4.0,
            Factor::Controllability => {
                self.evidence[column].profile.greatest <= 3.0 && self.holds_classes(column)
            }
            Factor::Likelihood => true,
            Factor::Severity if has_verdict => self.evidence[column].profile.greatest <= 100.0,
            _ => self.evidence[column].profile.greatest <= 10.0,
        };
        let lettered = spell_out(&letters.collect::<Vec<_>>(), &known, fits);
        let input = |column: usize| {
            let (factor, rank) = named[column].or(lettered[column].map(|factor| (factor, 1)))?;
            // A target stands in for a missing residual rating, and a current for a missing inherent one.
            let (stage, stands_in) = match self.evidence[column].meaning.timing {
                Some(Timing::After) => (Stage::After, 0),
                Some(Timing::Target) => (Stage::After, 1),
                Some(Timing::Current) => (Stage::Before, 1),
                _ => (Stage::Before, 0),
            };
            let rank = rank + stands_in;
            Some(Input {
                column,
                factor,
                stage,
                rank,
            })
        };
        self.open().into_iter().filter_map(input).collect()
    }

    /// Whether the column is headed C, or has cells such as P1: a P with bare numbers is a probability.
    fn holds_classes(&self, column: usize) -> bool {
        let is_class = |cell| {
            Code::of_cell(cell).is_some_and(|it| matches!(it.0.notation, Notation::Class(_)))
        };
        fold(&self.table.headers[column]).starts_with('c')
            || self.table.values(column).take(8).any(|it| is_class(it.1))
    }

    fn named_factor(&self, column: usize) -> Option<(Factor, u8)> {
        let Evidence {
            meaning,
            profile,
            given,
        } = &self.evidence[column];
        let (factor, rank) = meaning
            .factor
            .filter(|it| !it.0.is_verdict() && given.is_none())?;
        let is_on_given_scale = self.settings.scale(factor).is_some_and(|scale| {
            let cells = self.table.values(column).take(50);
            let steps: Vec<bool> = cells.map(|it| scale.step_of_name(it.1).is_some()).collect();
            steps.iter().filter(|it| **it).count() * 2 >= steps.len().max(1)
        });
        // Under a header that can mean nothing else, words are ratings even if they are not known.
        let is_certain = rank == 0
            && (profile.filled == 0
                || (meaning.text.is_none()
                    && !profile.mostly(profile.sentences + profile.amounts)));
        // Greater numbers are money, days or a percentage of coverage.
        let greatest = match factor {
            Factor::Likelihood => f64::MAX,
            Factor::Severity if rank < ONE_DIMENSION => 100.0,
            _ => 10.0,
        };
        let fits = (profile.holds_ratings() || is_certain)
            && (profile.greatest <= greatest || !profile.holds_numbers());
        (fits || is_on_given_scale).then_some((factor, rank))
    }

    /// Beside a likelihood and no severity, a "Degree of hazard" is the severity.
    fn find_degree_of_hazard(&mut self) {
        let is_degree = |column: &usize| {
            let Evidence {
                meaning, profile, ..
            } = &self.evidence[*column];
            meaning.factor.is_some_and(|it| it.0.is_verdict())
                && meaning.terms.has(Term::Hazard)
                && !meaning.terms.has(Term::Risk)
                && profile.holds_ratings()
                && profile.greatest <= 10.0
        };
        let roles = [Role::LIKELIHOOD, Role::SEVERITY].map(|it| self.position(it));
        if let ([Some(_), None], Some(column)) = (roles, self.open().into_iter().find(is_degree)) {
            self.claim(column, Role::SEVERITY);
        }
    }

    /// A header that is a whole sentence, such as "Say how likely that is", may name a missing factor.
    fn find_in_long_headers(&mut self) {
        let pairs = [
            (
                Factor::Likelihood,
                Factor::Severity,
                &[Term::Likelihood][..],
            ),
            (
                Factor::Severity,
                Factor::Likelihood,
                &[Term::Severity, Term::Effect, Term::Harm],
            ),
        ];
        for (factor, other, terms) in pairs {
            let [role, other] = [factor, other].map(|it| Role::Rating(it, Stage::Before));
            let fits = |column: &usize| {
                let Evidence {
                    meaning, profile, ..
                } = &self.evidence[*column];
                let is_other = meaning
                    .terms
                    .has_any(&[Term::Remark, Term::Dimension, Term::Id])
                    || meaning.factor.is_some();
                meaning.terms.has_any(terms)
                    && !is_other
                    && profile.holds_ratings()
                    && profile.greatest <= 10.0
            };
            let found: Vec<usize> = self.open().into_iter().filter(fits).collect();
            if let ([column], None, Some(_)) =
                (&found[..], self.position(role), self.position(other))
            {
                self.claim(*column, role);
                let (header, key) = (quoted(&self.table.headers[*column]), factor.names().key);
                self.remarks.assume(format!(
                    "{header} is taken as the {key}; [columns] in --settings can say otherwise"
                ));
            }
        }
    }

    /// Best first: with values, of the same kind as the other ratings, and with the surest header.
    fn sort(&self, inputs: &mut [Input]) {
        let profile = |it: &Input| &self.evidence[it.column].profile;
        let likelihood = inputs.iter().find(|it| it.factor == Factor::Likelihood);
        let is_numeric = likelihood.map(|it| profile(it).holds_numbers());
        inputs.sort_by_key(|it| {
            let before = self.position(Role::Rating(it.factor, Stage::Before));
            let is_numeric = before
                .map(|it| self.evidence[it].profile.holds_numbers())
                .or(is_numeric.filter(|_| it.factor == Factor::Severity));
            let is_other_kind = is_numeric.is_some_and(|is| is != profile(it).holds_numbers());
            let is_empty = profile(it).filled == 0;
            let may_be_text = !self.evidence[it.column]
                .meaning
                .terms
                .has_any(&[Term::Severity, Term::Level]);
            (
                is_empty,
                it.rank >= ONE_DIMENSION,
                is_other_kind,
                it.rank,
                may_be_text && profile(it).level_words == 0 && !profile(it).holds_numbers(),
            )
        });
    }

    pub(super) fn factor_columns(&self, stage: Stage) -> Vec<usize> {
        let inputs = Factor::all().filter(|factor| !factor.is_verdict());
        inputs
            .filter_map(|factor| self.position(Role::Rating(factor, stage)))
            .collect()
    }
}
