//! Ratings: a value for each [`Factor`], its step on a [`Scale`], and the score, band and rank that
//! follow from the model's [`Scales`].

mod assess;
mod factor;
mod facts;
pub(crate) mod level_words;
pub(crate) mod scale;
mod scales;

pub(crate) use factor::{Factor, Stage};
pub(crate) use facts::rating_properties;
pub(crate) use scale::Scale;
pub(crate) use scales::{Band, Method, Scales};

use super::{Expected, QuantityKind};
use crate::sheet::cell::{number, number_text};
use std::fmt;

/// The value of one factor.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Level {
    /// The rating as the data states it.
    pub text: String,
    /// The value of a likelihood that is given as a number.
    pub probability: Option<f64>,
    /// Counted from 1 at the mildest; `None` if the value is not on the scale.
    pub step: Option<usize>,
}

impl Level {
    pub fn named(text: &str, scale: Option<&Scale>) -> Self {
        Self {
            text: text.to_owned(),
            probability: None,
            step: scale.and_then(|scale| scale.step_of_name(text)),
        }
    }

    pub fn of_probability(value: f64, scale: Option<&Scale>) -> Self {
        Self {
            text: number_text(value),
            probability: Some(value),
            step: scale.and_then(|scale| scale.step_of_probability(value)),
        }
    }
}

/// How a perception is rated at one stage.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Rating {
    levels: Vec<(Factor, Level)>,
    pub score: Option<usize>,
    /// An index into the bands of the scales.
    band: Option<usize>,
    /// The expected cost and delay.
    expected: [Option<Expected>; 2],
    pub key: RankKey,
}

impl Rating {
    pub fn new(
        levels: Vec<(Factor, Level)>,
        expected: [Option<Expected>; 2],
        scales: &Scales,
    ) -> Self {
        let mut rating = Self {
            levels,
            expected,
            ..Self::default()
        };
        rating.score = scales.score(|factor| rating.step(factor));
        rating.band = scales.band(|factor| rating.step(factor));
        rating.key = RankKey::of(&rating, scales);
        rating
    }

    pub fn levels(&self) -> impl Iterator<Item = (Factor, &Level)> {
        self.levels.iter().map(|(factor, level)| (*factor, level))
    }

    pub fn level(&self, factor: Factor) -> Option<&Level> {
        self.levels().find(|it| it.0 == factor).map(|it| it.1)
    }

    pub fn step(&self, factor: Factor) -> Option<usize> {
        self.level(factor)?.step
    }

    pub fn expected(&self, kind: QuantityKind) -> Option<&Expected> {
        self.expected.get(kind as usize)?.as_ref()
    }

    /// Its row and column in the matrix.
    pub fn cell(&self, scales: &Scales) -> Option<(usize, usize)> {
        let [row, column] = scales.axes().map(|factor| self.step(factor));
        row.zip(column)
    }

    /// The band that the score falls in.
    pub fn band<'s>(&self, scales: &'s Scales) -> Option<&'s Band> {
        scales.bands.get(self.band?)
    }

    /// The owner's level where it is on a scale, or else the band.
    pub fn verdict<'s>(&self, scales: &'s Scales) -> Option<&'s Band> {
        let stated = self.step(Factor::StatedRating);
        let stated = stated.and_then(|step| scales.stated_band(step));
        stated.or_else(|| self.band(scales))
    }

    /// The owner's level as written, or else the owner's score.
    pub fn stated(&self) -> Option<&str> {
        let level = self.level(Factor::StatedRating);
        Some(&level.or_else(|| self.level(Factor::StatedScore))?.text)
    }
}

/// Orders ratings: the worse is the greater. Its text sorts the same way, for SPARQL.
///
/// The parts are the verdict, the score that ranks, the computed score, the severity, the currency,
/// the expected cost and delay, the likelihood and the probability. A rating is a share of its scale's
/// top, so that models with different scales can be listed together. What is missing is 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RankKey([u64; 9]);

/// The value of a share of 1, which leaves 15 digits for a share of up to 9.
const WHOLE_SHARE: f64 = 1e14;

impl RankKey {
    fn of(rating: &Rating, scales: &Scales) -> Self {
        let share = |part: usize, whole: usize| part as f64 / whole as f64;
        let of_step = |factor| Some(share(rating.step(factor)?, scales.size(factor)));
        let of_band = |band: usize| share(band + 1, scales.bands.len());
        let computed = rating.score.map(|score| share(score, scales.top_score()));
        let stated = rating.level(Factor::StatedScore).and_then(|level| {
            let scale = scales.scale(Factor::StatedScore)?;
            scale.share_of_range(number(&level.text)?)
        });
        let (verdict, score) = if scales.method == Method::Fmea {
            // An FMEA ranks by its RPN, even where a severity of 9 lifts the band.
            // The owner's RPN counts, unless it is more than the scales can give.
            let score = stated.filter(|it| *it <= 1.0).or(computed);
            let rpn = score.map(|it| (it * scales.top_score() as f64).round() as usize);
            (rpn.map(|rpn| of_band(scales.band_of_score(rpn))), score)
        } else if scales.scale(Factor::StatedScore).is_some() {
            (stated.or(computed), stated.or(computed))
        } else {
            (rating.band.map(of_band), computed)
        };
        let likelihood = rating.level(Factor::Likelihood);
        let of_share = |share: Option<f64>| {
            share.map_or(0, |it| (it.clamp(0.0, 9.0) * WHOLE_SHARE) as u64 + 1)
        };
        let unless_by_loss = |share: Option<f64>| of_share(share.filter(|_| !scales.rank_by_loss));
        let [cost, delay] = QuantityKind::AMOUNTS.map(|kind| rating.expected(kind));
        // The bits of a positive number sort as it does, and the first 49 fit in 15 digits.
        let of_amount = |it: Option<&Expected>| it.map_or(0, |it| (it.size().to_bits() >> 14) + 1);
        // Amounts in different currencies are not compared: each currency stays together, from A to Z.
        let currency = cost.map_or(0, |it| {
            let letters = it.unit.name.bytes().chain([0; 6]).take(6);
            letters.fold(0, |key, letter| key << 8 | u64::from(!letter)) + 1
        });
        Self([
            unless_by_loss(of_step(Factor::StatedRating).or(verdict)),
            unless_by_loss(score),
            unless_by_loss(computed),
            unless_by_loss(of_step(Factor::Severity)),
            currency,
            of_amount(cost),
            of_amount(delay),
            of_share(of_step(scales.axes()[0])),
            of_share(likelihood.and_then(|level| level.probability)),
        ])
    }
}

impl fmt::Display for RankKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A space sorts before any digit, so the zeros at the end of a part can go.
        let parts = self.0.map(|part| match part {
            0 => "0".to_owned(),
            _ => format!("1{:015}", part - 1)
                .trim_end_matches('0')
                .to_owned(),
        });
        f.write_str(&parts.join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    fn part() -> impl Strategy<Value = u64> {
        prop_oneof![
            0..3_u64,
            (0..20_u64).prop_map(|it| it * 10_u64.pow(13) + 1),
            0..9 * 10_u64.pow(14)
        ]
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(58), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_text_of_a_key_sorts_as_the_key_does(a in prop::array::uniform9(part()), b in prop::array::uniform9(part())) {
            let (a, b) = (RankKey(a), RankKey(b));
            prop_assert_eq!(a.cmp(&b), a.to_string().cmp(&b.to_string()));
        }
    }
}
