//! What the header and the cells of one column say of a quantity.

use super::Draft;
use crate::register::dates;
use crate::register::import::header::{Phrase, Term, Terms, Timing};
use crate::register::import::values::is_significant;
use crate::register::quantities::{Part, QuantityHeader, Written, is_family};
use crate::risk::quantity::Word;
use crate::risk::{Factor, QuantityKind, Stage};
use crate::sheet::cell::number;

/// How many cells of a column are looked at.
const SAMPLE: usize = 200;
/// Bare numbers up to this are the steps of a scale, unless something says otherwise.
const TOP_STEP: f64 = 10.0;

/// A column whose header and cells fit a part of an estimate.
pub(super) struct Candidate {
    pub column: usize,
    pub header: QuantityHeader,
    /// By the header, or else by the units in the cells.
    pub kind: Option<QuantityKind>,
    pub stage: Stage,
    pub part: Part,
    /// The header or the cells have a unit, a multiplier or a distribution.
    pub has_unit: bool,
    /// The greatest of the bare numbers, without its sign.
    pub greatest: f64,
    pub has_fractions: bool,
    /// The header has no word that we do not know, and none that makes it another amount.
    pub is_clear: bool,
}

impl Candidate {
    /// Whether the numbers could not be ratings.
    pub fn holds_amounts(&self) -> bool {
        self.has_unit || self.greatest > TOP_STEP
    }

    pub fn is_point(&self) -> bool {
        Part::POINTS.contains(&self.part)
    }
}

impl Draft<'_> {
    pub(super) fn candidate(
        &self,
        column: usize,
        header: &QuantityHeader,
        first_parameter: usize,
    ) -> Option<Candidate> {
        let part = header.part(first_parameter)?;
        let meaning = &self.evidence[column].meaning;
        let is_likelihood = meaning.input_factor() == Some(Factor::Likelihood);
        let is_about_amounts = header.says_loss()
            || header.has(Word::Expected)
            || header.kind().is_some()
            || part != Part::Value;
        let cells = self.table.values(column).map(|it| it.1);
        let cells = cells.filter(|it| (is_about_amounts || is_likelihood) && is_significant(it));
        let cells: Vec<&str> = cells.take(SAMPLE).collect();
        let is_date = |cell: &str| {
            number(cell).is_none()
                && cell.len() >= 8
                && !cell.contains(' ')
                && dates::spellings(cell).is_some()
        };
        let written = cells
            .iter()
            .filter(|it| !is_date(it))
            .filter_map(|it| Written::parse(it));
        let written: Vec<Written> = written.collect();
        let fitting = match part {
            Part::Distribution => cells.iter().filter(|it| is_family(it)).count(),
            Part::Unit => cells
                .iter()
                .filter(|it| it.len() <= 16 && number(it).is_none())
                .count(),
            _ => written.len(),
        };
        if fitting == 0 || fitting * 2 < cells.len() {
            return None;
        }
        let shown =
            |kind| written.iter().filter(|it| it.kind() == Some(kind)).count() * 2 > written.len();
        let by_cells = QuantityKind::ALL.into_iter().find(|kind| shown(*kind));
        let by_header = header.kind().filter(|_| header.marks.kind().is_some());
        let kind = by_header.or(by_cells).or(header.kind());
        let others = Phrase::of(&header.other_words.join(" "));
        let mut allowed = vec![
            Term::Risk,
            Term::Before,
            Term::Current,
            Term::After,
            Term::Target,
        ];
        // "Cost after mitigation" is a loss, and "Mitigation cost" is not.
        if others.terms.has_any(&[Term::Before, Term::After]) {
            allowed.extend([Term::Treatment, Term::Control]);
        }
        // An "Annual probability" is a probability, unless its cells are such as "2 per year".
        let shows_frequency = by_cells == Some(QuantityKind::Frequency);
        allowed.extend(shows_frequency.then_some(Term::Likelihood));
        if kind == Some(QuantityKind::Frequency) && !shows_frequency && !header.has(Word::Frequency)
        {
            return None;
        }
        let is_after =
            others.terms.has_any(&[Term::After, Term::Target]) && !others.terms.has(Term::Before);
        let numbers = written
            .iter()
            .flat_map(|it| &it.amounts)
            .map(|it| &it.digits);
        // Digits with several marks between them are in the thousands.
        let numbers: Vec<f64> = numbers
            .map(|it| number(it).filter(|_| !is_grouped(it)).unwrap_or(f64::MAX))
            .collect();
        let has_marks = |it: &Written| {
            it.family.is_some()
                || it.kind().is_some()
                || it.amounts.iter().any(|it| it.marks.multiplier.is_some())
        };
        Some(Candidate {
            column,
            header: header.clone(),
            kind,
            stage: if is_after || meaning.timing == Some(Timing::After) {
                Stage::After
            } else {
                Stage::Before
            },
            part,
            has_unit: header.marks.kind().is_some()
                || header.marks.multiplier.is_some()
                || written.iter().any(has_marks),
            greatest: numbers.iter().copied().fold(0.0, f64::max),
            has_fractions: numbers.iter().any(|it| it.fract() != 0.0 || *it == 0.0)
                || written
                    .iter()
                    .any(|it| it.amounts[0].is_negative || !it.is_bare()),
            is_clear: others.unknown == 0
                && others.terms.is_within(Terms::of(&allowed))
                && !header.is_other
                && !header.has(Word::Expected)
                && kind.is_none_or(|kind| header.marks.fits(kind)),
        })
    }
}

/// Whether the digits end in a mark and three more, as "60,000" does.
fn is_grouped(digits: &str) -> bool {
    let after = digits
        .rsplit_once([',', '.'])
        .filter(|it| !it.0.starts_with('0'));
    after.is_some_and(|it| it.1.len() == 3)
}
