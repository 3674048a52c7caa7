//! Reference data: the derivation parameters that pick a probability from a distribution.

use super::distribution::Distribution;
use super::{Reason, is_called, plain};

#[derive(Clone, Copy)]
enum Role {
    AtLeast,
    MoreThan,
    AtMost,
    LessThan,
    Exactly,
    /// Within so many standard deviations of the mean.
    Deviations,
}

/// The first role with a matching name counts.
const ROLES: &[(Role, &[&str])] = &[
    // The example in ISO/TS 10303-1252 calls "more than 6 heads" a minimum number of 6.
    (
        Role::MoreThan,
        &["more than*", "greater than", "above", "minimum number of*"],
    ),
    (
        Role::AtLeast,
        &["lower bound", "at least*", "lower limit", "minimum", "min"],
    ),
    (Role::LessThan, &["less than", "fewer than*", "below"]),
    (
        Role::AtMost,
        &[
            "upper bound",
            "at most*",
            "upper limit",
            "maximum",
            "max",
            "maximum number of*",
        ],
    ),
    (Role::Exactly, &["exactly*", "equal to"]),
];

fn role(written: &str) -> Result<Role, Reason> {
    let name = plain(written);
    let known = ROLES
        .iter()
        .find(|(_, names)| names.iter().any(|pattern| is_called(&name, pattern)));
    let one_sided = ["above", "below", "outside", "beyond"]
        .iter()
        .any(|word| name.contains(word));
    match known {
        _ if name.contains("standard deviation") && known.is_none() && !one_sided => {
            Ok(Role::Deviations)
        }
        Some((role, _)) if !name.contains("standard deviation") => Ok(*role),
        _ => Err(format!(
            "the derivation parameter '{written}' is not in the reference data"
        )),
    }
}

/// The values above `after`, up to and with `up_to`.
pub(super) struct Interval {
    after: Option<f64>,
    up_to: Option<f64>,
}

impl Interval {
    pub fn picked_by(
        parameters: &[(String, f64)],
        distribution: &dyn Distribution,
    ) -> Result<Self, Reason> {
        let mut interval = Self {
            after: None,
            up_to: None,
        };
        // Only a discrete distribution has any probability on the bound itself.
        let before = |x: f64| {
            if distribution.is_discrete() {
                x.next_down()
            } else {
                x
            }
        };
        for (name, value) in parameters {
            let value = *value;
            let (after, up_to) = match role(name)? {
                _ if value.is_nan() => {
                    return Err(format!("the parameter '{name}' is not a number"));
                }
                Role::AtLeast => (Some(before(value)), None),
                Role::MoreThan => (Some(value), None),
                Role::AtMost => (None, Some(value)),
                Role::LessThan => (None, Some(before(value))),
                Role::Exactly => (Some(before(value)), Some(value)),
                Role::Deviations => {
                    let (mean, deviation) = distribution.mean_and_deviation();
                    let reach = value.abs() * deviation;
                    if !reach.is_finite() {
                        return Err("the distribution has no standard deviation".to_owned());
                    }
                    (Some(before(mean - reach)), Some(mean + reach))
                }
            };
            interval.after = interval.after.into_iter().chain(after).reduce(f64::max);
            interval.up_to = interval.up_to.into_iter().chain(up_to).reduce(f64::min);
        }
        match (interval.after, interval.up_to) {
            (None, None) => Err("no derivation parameter gives a bound".to_owned()),
            (Some(after), Some(up_to)) if after > up_to => {
                Err("the lower bound is above the upper one".to_owned())
            }
            _ => Ok(interval),
        }
    }

    pub fn probability(&self, distribution: &dyn Distribution) -> f64 {
        match (self.after, self.up_to) {
            (None, None) => 1.0,
            (Some(after), None) => distribution.survival(after),
            (None, Some(up_to)) => distribution.cdf(up_to),
            (Some(after), Some(up_to)) if distribution.cdf(after) > 0.5 => {
                distribution.survival(after) - distribution.survival(up_to)
            }
            (Some(after), Some(up_to)) => distribution.cdf(up_to) - distribution.cdf(after),
        }
    }

    /// The least and the greatest value inside.
    pub fn ends(&self, distribution: &dyn Distribution) -> (Option<f64>, Option<f64>) {
        if distribution.takes_whole_numbers() {
            (
                self.after.map(|x| x.floor() + 1.0),
                self.up_to.map(f64::floor),
            )
        } else if distribution.is_discrete() {
            let values = || distribution.curve().into_iter().map(|(x, _)| x);
            (
                self.after.and_then(|after| values().find(|x| *x > after)),
                self.up_to.and_then(|up_to| values().rfind(|x| *x <= up_to)),
            )
        } else {
            (self.after, self.up_to)
        }
    }
}
