//! Tells which end of a counted scale is the worst.

use super::Finder;
use super::agreement::{Agreement, rated_rows};
use super::counted::Counted;
use crate::register::import::score::product;
use crate::register::import::values::{Code, Notation};
use crate::register::settings::End;
use crate::risk::{Factor, Stage};
use crate::{Error, ErrorKind, Result};

/// Which end is the worst, and what tells so.
#[derive(Debug, Clone, Copy)]
pub(super) struct Direction {
    pub lowest_is_worst: bool,
    /// `None` if nothing does, and the custom was followed.
    pub evidence: Option<&'static str>,
}

fn told(lowest_is_worst: bool, evidence: &'static str) -> Option<Direction> {
    let evidence = Some(evidence);
    Some(Direction {
        lowest_is_worst,
        evidence,
    })
}

impl Finder<'_> {
    /// The direction of each scale, or an error where it is in doubt.
    pub(super) fn directions(&self, counted: &[Counted]) -> Result<Vec<Direction>> {
        let mut known: Vec<Option<Direction>> =
            counted.iter().map(|it| self.stated_direction(it)).collect();
        let custom: Vec<Option<bool>> = counted
            .iter()
            .map(|it| custom(it, counted, &known))
            .collect();
        self.follow_stated_rating(counted, &custom, &mut known);
        let numbered = counted
            .iter()
            .zip(&known)
            .filter(|it| it.0.notation == Notation::Number && it.0.factor != Factor::Detection);
        let sibling = numbered
            .filter_map(|it| *it.1)
            .max_by_key(|it| it.lowest_is_worst);
        let inputs: Vec<usize> = self.inputs.iter().map(|it| it.1).collect();
        let score = self.columns.rating(Factor::StatedScore, Stage::Before);
        let is_product =
            score.is_some_and(|it| inputs.len() > 1 && product(self.table, &inputs, it).is_some());
        let decide = |((scale, known), custom): ((&Counted, Option<Direction>), Option<bool>)| {
            let falls = self.falls_with_treatment(scale.factor);
            let is_number = scale.notation == Notation::Number;
            let is_sibling_reversed = is_number && sibling.is_some_and(|it| it.lowest_is_worst);
            let direction = match (custom, falls.rises()) {
                _ if known.is_some() => known,
                _ if is_sibling_reversed && is_product => {
                    told(true, "the other factor of the sheet's score")
                }
                (Some(false), Some(false)) if falls.falling > 2 => {
                    return Err(self.doubt(scale, "its numbers rise after treatment"));
                }
                (_, Some(true)) => told(false, "the ratings after treatment"),
                (None | Some(true), Some(false)) => told(true, "the ratings after treatment"),
                _ if is_sibling_reversed => {
                    return Err(self.doubt(scale, "1 is the worst in another column"));
                }
                _ if is_number && is_beside_letters(scale, counted) => {
                    return Err(self.doubt(
                        scale,
                        "beside a likelihood in letters MIL-STD-882 has 1 as the worst, and other forms as the mildest",
                    ));
                }
                (None, _) => {
                    return Err(self.doubt(
                        scale,
                        "some sheets count letters from the worst and some from the mildest",
                    ));
                }
                (Some(false), _) if self.has_detection() => told(false, "the custom of FMEA"),
                (Some(false), _) if is_product => told(false, "the sheet's own score"),
                (Some(false), _) if sibling.is_some() => told(false, "the other rating columns"),
                (Some(true), _)
                    if counted.len() > 1
                        && counted.iter().all(|it| it.notation != Notation::Number) =>
                {
                    told(true, "the codes of MIL-STD-882")
                }
                _ => None,
            };
            let lowest_is_worst = custom.unwrap_or_default();
            Ok(direction.unwrap_or(Direction {
                lowest_is_worst,
                evidence: None,
            }))
        };
        counted.iter().zip(known).zip(custom).map(decide).collect()
    }

    fn stated_direction(&self, scale: &Counted) -> Option<Direction> {
        if let Some(end) = self.settings.worst.get(&scale.factor) {
            return told(*end == End::Lowest, "the settings");
        }
        // "10 - almost impossible" and "1 - very high" speak of the chance to detect, not of the risk.
        let keys = scale
            .keys
            .iter()
            .filter(|_| scale.factor != Factor::Detection);
        keys.into_iter()
            .find_map(|key| told(key.lowest_is_worst(scale.factor)?, key.source))
    }

    /// Tries each direction of the open scales against the owner's own levels.
    fn follow_stated_rating(
        &self,
        counted: &[Counted],
        custom: &[Option<bool>],
        known: &mut [Option<Direction>],
    ) {
        let open: Vec<usize> = (0..counted.len())
            .filter(|it| known[*it].is_none())
            .collect();
        let Some(stated) = self
            .columns
            .rating(Factor::StatedRating, Stage::Before)
            .filter(|_| !open.is_empty())
        else {
            return;
        };
        let rows = rated_rows(self.table, &self.inputs, stated);
        // Bit n of a choice says that the nth open scale has its lowest number as the worst.
        let is_reversed =
            |choice: usize, scale: usize| match open.iter().position(|it| *it == scale) {
                Some(bit) => choice >> bit & 1 == 1,
                None => known[scale].is_some_and(|it| it.lowest_is_worst),
            };
        let agreement = |choice: usize| {
            let sign = |(factor, _): &(Factor, usize)| {
                let scale = counted.iter().position(|it| it.factor == *factor);
                if scale.is_some_and(|it| is_reversed(choice, it)) {
                    -1.0
                } else {
                    1.0
                }
            };
            let signs: Vec<f64> = self.inputs.iter().map(sign).collect();
            Agreement::of(rows.iter().map(|(values, verdict)| {
                (
                    values.iter().zip(&signs).map(|it| it.0 * it.1).collect(),
                    *verdict,
                )
            }))
        };
        let all: Vec<Agreement> = (0..1 << open.len()).map(agreement).collect();
        let merit = |choice: &usize| all[*choice].rising as i64 - 3 * all[*choice].falling as i64;
        let is_customary = |choice: &usize| {
            open.iter()
                .all(|it| custom[*it].is_none_or(|custom| custom == is_reversed(*choice, *it)))
        };
        let sole_best = |choices: Vec<usize>| {
            let best = choices.iter().copied().max_by_key(merit)?;
            let is_sole = choices
                .iter()
                .filter(|it| merit(it) == merit(&best))
                .count()
                == 1;
            (is_sole && all[best].rises() == Some(true)).then_some(best)
        };
        let customary: Vec<usize> = (0..all.len()).filter(is_customary).collect();
        // An owner may rate a few rows against the matrix, so custom gives way only to many, or to
        // a high risk whose factors are all 1.
        let has_high_ones = rows
            .iter()
            .any(|(values, verdict)| *verdict >= 4.0 && values.iter().all(|it| *it == 1.0));
        let is_refuted = customary
            .iter()
            .all(|it| all[*it].falling > 2 || (has_high_ones && all[*it].falling > 0));
        let Some(choice) = sole_best(customary)
            .or_else(|| sole_best((0..all.len()).collect()).filter(|_| is_refuted))
        else {
            return;
        };
        for (bit, scale) in open.iter().enumerate() {
            known[*scale] = told(choice >> bit & 1 == 1, "the sheet's own rating");
        }
    }

    /// `rising` counts the rows whose number falls with treatment, as it does if it rises with the risk.
    fn falls_with_treatment(&self, factor: Factor) -> Agreement {
        let mut agreement = Agreement::default();
        if let [Some(before), Some(after)] =
            [Stage::Before, Stage::After].map(|it| self.columns.rating(factor, it))
        {
            for line in self.table.lines.iter().take(400) {
                if let [Some(before), Some(after)] =
                    [before, after].map(|it| Code::of_cell(&line.cells[it]))
                {
                    agreement.rising += usize::from(after.0.number < before.0.number);
                    agreement.falling += usize::from(after.0.number > before.0.number);
                }
            }
        }
        agreement
    }

    fn doubt(&self, scale: &Counted, cause: &str) -> Error {
        let place = self
            .columns_of(scale.factor)
            .next()
            .map(|it| self.table.column_place(it));
        let (key, first) = (
            scale.factor.names().key,
            Code {
                notation: scale.notation,
                number: 1,
            },
        );
        let message = format!(
            "{}: nothing tells whether {first} is the worst or the mildest, and {cause}",
            place.unwrap_or_default()
        );
        Error::new(ErrorKind::Data, message).with_hint(format!(
            "give --worst {key}=lowest if {first} is the worst, or --worst {key}=highest if it is the mildest"
        ))
    }
}

/// Whether the lowest is the worst by custom. Letters have one only beside the severities of MIL-STD-882.
fn custom(scale: &Counted, all: &[Counted], known: &[Option<Direction>]) -> Option<bool> {
    let is_military = |(it, known): (&Counted, &Option<Direction>)| {
        let is_reversed = known.map_or(it.notation == Notation::Roman, |it| it.lowest_is_worst);
        it.factor == Factor::Severity && is_reversed && it.greatest <= 4
    };
    match scale.notation {
        Notation::Number | Notation::Class(_) => Some(false),
        Notation::Roman => Some(true),
        Notation::Letter => (scale.factor == Factor::Likelihood
            && all.iter().zip(known).any(is_military))
        .then_some(true),
    }
}

/// Whether a severity has the numbers of MIL-STD-882, beside its letters for the likelihood.
fn is_beside_letters(scale: &Counted, all: &[Counted]) -> bool {
    let top = scale.keys.iter().find_map(|it| it.range);
    scale.factor == Factor::Severity
        && top.map_or(scale.greatest, |it| it.1) <= 4
        && all.iter().any(|it| it.notation == Notation::Letter)
}
