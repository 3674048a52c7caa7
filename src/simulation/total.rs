//! The figures of one total: its mean and quantiles with their errors, and the share of each risk.

use super::portfolio::Group;
use super::sampling;
use crate::risk::{QuantityKind, RiskModel, Stage};
use crate::{Error, ErrorKind, Result};
use serde::Serialize;

/// How many standard errors a 95% confidence interval reaches to each side.
const Z_95: f64 = 1.959_963_984_540_054;
const QUANTILES: [f64; 3] = [0.5, 0.8, 0.9];
const CURVE_POINTS: usize = 200;

/// The total of the costs in one currency, or of the delays.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Total {
    /// The currency, or the unit of time in the plural; empty if the data names none.
    pub unit: String,
    /// The mean of the trials.
    pub mean: f64,
    /// The amount that half of the trials do not exceed.
    pub p50: f64,
    /// The amount that 80% of the trials do not exceed.
    pub p80: f64,
    /// The amount that 90% of the trials do not exceed.
    pub p90: f64,
    /// The exact mean, which is the sum of the expected losses.
    pub expected: f64,
    pub(crate) error: SamplingError,
    /// The largest first.
    #[serde(rename = "risks")]
    pub(crate) shares: Vec<Share>,
    #[serde(skip)]
    pub(crate) kind: QuantityKind,
    /// Rising amounts, each with the probability of a greater total.
    #[serde(skip)]
    pub(crate) exceedance: Vec<(f64, f64)>,
}

/// How far each figure may be from the true one, with 95% confidence.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct SamplingError {
    mean: f64,
    p50: f64,
    p80: f64,
    p90: f64,
}

/// What one risk adds to a total. These figures are exact.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Share {
    #[serde(skip)]
    pub risk: usize,
    pub risk_id: String,
    pub name: String,
    pub expected: f64,
    /// Of the expected losses and savings together, so that a saving's share is negative.
    pub share: f64,
    pub variance_share: f64,
}

impl Total {
    pub(super) fn simulate(
        model: &RiskModel,
        group: &Group,
        stage: Stage,
        trials: usize,
        seed: u64,
    ) -> Result<Self> {
        let members = group.members.iter();
        let losses = Vec::from_iter(members.map(|it| (it.stream, it.loss(stage))));
        let mut totals = sampling::totals(&losses, trials, seed);
        crate::cancellation::check()?;
        let mean = totals.iter().sum::<f64>() / trials as f64;
        let variance: f64 = losses.iter().map(|(_, loss)| loss.variance()).sum();
        if !mean.is_finite() || !variance.is_finite() {
            let message = format!("a {} is too extreme to simulate", group.kind.key());
            return Err(Error::new(ErrorKind::Data, message)
                .with_hint("check the parameters of the distributions"));
        }
        totals.sort_unstable_by(f64::total_cmp);
        let [p50, p80, p90] = QUANTILES.map(|level| quantile(&totals, level));
        let shares = shares(model, group, stage, variance);
        Ok(Self {
            unit: group.unit.plural(),
            mean,
            p50: p50.0,
            p80: p80.0,
            p90: p90.0,
            expected: shares.iter().map(|it| it.expected).sum(),
            error: SamplingError {
                // The variance of the trials would miss a heavy tail that none of them reached.
                mean: Z_95 * (variance / trials as f64).sqrt(),
                p50: p50.1,
                p80: p80.1,
                p90: p90.1,
            },
            shares,
            kind: group.kind,
            exceedance: exceedance(&totals),
        })
    }

    /// The name, the value and the sampling error of each figure.
    pub(crate) fn figures(&self) -> [(&'static str, f64, f64); 4] {
        [
            ("Mean", self.mean, self.error.mean),
            ("P50", self.p50, self.error.p50),
            ("P80", self.p80, self.error.p80),
            ("P90", self.p90, self.error.p90),
        ]
    }

    /// "Cost in EUR"
    pub(crate) fn title(&self) -> String {
        match self.unit.as_str() {
            "" => self.kind.title().to_owned(),
            unit => format!("{} in {unit}", self.kind.title()),
        }
    }
}

/// A quantile and its error. The number of trials below the true quantile is binomial, which gives
/// an interval between two order statistics whatever the distribution.
fn quantile(sorted: &[f64], level: f64) -> (f64, f64) {
    let count = sorted.len() as f64;
    let at = |rank: f64| sorted[(rank.ceil() as usize).clamp(1, sorted.len()) - 1];
    let (rank, reach) = (count * level, Z_95 * (count * level * (1.0 - level)).sqrt());
    let value = at(rank);
    (
        value,
        (value - at(rank - reach)).max(at(rank + reach) - value),
    )
}

fn shares(model: &RiskModel, group: &Group, stage: Stage, variance: f64) -> Vec<Share> {
    let members = group.members.iter();
    let all: f64 = members.clone().map(|it| it.loss(stage).mean().abs()).sum();
    let share_of = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
    let shares = members.map(|member| {
        let (identity, loss) = (&model.risks[member.risk].identity, member.loss(stage));
        Share {
            risk: member.risk,
            risk_id: identity.id.clone(),
            name: identity.name.clone(),
            expected: loss.expected().value,
            share: share_of(loss.mean(), all),
            variance_share: share_of(loss.variance(), variance),
        }
    });
    let mut shares: Vec<Share> = shares.collect();
    shares.sort_by(|a, b| {
        let by_size = b.expected.abs().total_cmp(&a.expected.abs());
        by_size.then(a.risk.cmp(&b.risk))
    });
    shares
}

/// The curve starts after the trials with the least total, which for rare risks are nearly all, and
/// ends before the last hundredth of the others, whose reach would flatten the rest.
fn exceedance(sorted: &[f64]) -> Vec<(f64, f64)> {
    let above = |value: f64| sorted.len() - sorted.partition_point(|it| *it <= value);
    let least = sorted[0];
    let most = sorted[sorted.len() - 1 - above(least) / 100];
    let step = (most - least) / CURVE_POINTS as f64;
    let amounts = (0..CURVE_POINTS).map(|index| least + step * index as f64);
    let point = |amount| (amount, above(amount) as f64 / sorted.len() as f64);
    let mut points: Vec<_> = amounts.chain([most]).map(point).collect();
    points.dedup();
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quantile_is_a_trial_and_has_no_error_inside_a_run_of_equal_totals() {
        let rising = Vec::from_iter((1..=100).map(f64::from));
        assert_eq!(quantile(&rising, 0.8), (80.0, 8.0));
        let rare = [vec![0.0; 90], vec![5.0; 10]].concat();
        assert_eq!(quantile(&rare, 0.5), (0.0, 0.0));
        assert_eq!(quantile(&rare, 0.9), (0.0, 5.0));
    }

    #[test]
    fn the_curve_of_a_rare_risk_starts_at_its_probability() {
        let curve = exceedance(&[vec![0.0; 998], vec![5.0; 2]].concat());
        assert_eq!([curve[0], curve[CURVE_POINTS]], [(0.0, 0.002), (5.0, 0.0)]);
        assert_eq!(exceedance(&[3.0; 100]), [(3.0, 0.0)]);
    }
}
