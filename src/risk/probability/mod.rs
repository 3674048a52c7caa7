//! Computes a derived probability from its distribution, and compares it with the stated one.

mod bounds;
mod distribution;
mod families;
mod table;
mod variate;

pub(crate) use families::{canonical, family_named};
pub(crate) use variate::{Generator, Variate};

use crate::graph::Node;
use bounds::Interval;
use distribution::Distribution;
use std::sync::Arc;
use table::Table;

/// The family of a distribution that is given as a table of values.
const BY_VALUE: &str = "by value";

/// The most by which a rounded figure may be off, as a share of the computed one.
const ROUNDING_SHARE: f64 = 0.05;

/// Why a probability cannot be computed.
type Reason = String;

/// A distribution as a model states it, with its arithmetic if the reference data covers it.
#[derive(Clone)]
pub(crate) struct StatedDistribution {
    pub name: String,
    /// The name of the family in the reference data; for an unknown one, the name as written.
    pub family: String,
    pub parameters: Vec<(String, f64)>,
    distribution: Result<Arc<dyn Distribution>, Reason>,
}

impl StatedDistribution {
    /// Reads a `risk:Distribution`.
    pub fn read(node: Node<'_>) -> Self {
        let parameters = parameters(node);
        let written = node.text("risk:distributionName").unwrap_or_default();
        let (family, distribution) = match node.text("risk:function") {
            Some(function) => (BY_VALUE, table(node, function)),
            None => {
                let moments = [
                    ("mean", node.number("risk:mean")),
                    ("variance", node.number("risk:variance")),
                ];
                families::distribution(written, &parameters, &moments)
            }
        };
        Self {
            name: node.text("risk:name").unwrap_or_default().to_owned(),
            family: family.to_owned(),
            parameters,
            distribution,
        }
    }

    pub fn named(family: &str, parameters: &[(String, f64)]) -> Self {
        let (family, distribution) = families::distribution(family, parameters, &[]);
        Self {
            name: String::new(),
            family: family.to_owned(),
            parameters: parameters.to_vec(),
            distribution,
        }
    }

    pub fn variate(&self) -> Result<Variate, Reason> {
        Variate::random(self.distribution.clone()?)
    }

    pub fn is_discrete(&self) -> bool {
        self.distribution
            .as_ref()
            .is_ok_and(|distribution| distribution.is_discrete())
    }

    /// Points of the density, or of the mass function; none if the distribution is unknown.
    pub fn curve(&self) -> Vec<(f64, f64)> {
        let mut points = self
            .distribution
            .as_ref()
            .map(|distribution| distribution.curve())
            .unwrap_or_default();
        points.retain(|(x, y)| x.is_finite() && y.is_finite());
        points
    }

    /// The probability that the derivation parameters pick.
    fn compute(&self, parameters: &[(String, f64)]) -> Result<Computed, Reason> {
        let distribution = self.distribution.as_deref().map_err(Clone::clone)?;
        let interval = Interval::picked_by(parameters, distribution)?;
        let value = interval.probability(distribution);
        if value.is_nan() {
            return Err("the distribution gives no value at these bounds".to_owned());
        }
        let (lower, upper) = interval.ends(distribution);
        Ok(Computed {
            value: value.clamp(0.0, 1.0),
            lower,
            upper,
        })
    }
}

/// A probability, and the values of the variable between which it lies.
pub(crate) struct Computed {
    pub value: f64,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl Computed {
    /// Computes a `risk:Probability` from its distribution.
    pub fn of(probability: Node<'_>, distribution: &StatedDistribution) -> Result<Self, Reason> {
        distribution.compute(&parameters(probability))
    }

    /// Whether the stated figure is this one, rounded or cut off at its last digit.
    pub fn agrees_with(&self, stated: f64) -> bool {
        let decimals = stated
            .to_string()
            .split_once('.')
            .map_or(0, |(_, digits)| digits.len());
        let last_digit = 10f64.powi(-(decimals as i32));
        let tolerance = last_digit
            .min(ROUNDING_SHARE * self.value)
            .max(1e-9 * self.value);
        (stated - self.value).abs() <= tolerance
    }
}

fn parameters(node: Node<'_>) -> Vec<(String, f64)> {
    let parameter = |item: Node<'_>| {
        let name = item.text("risk:name").unwrap_or_default();
        (
            name.to_owned(),
            item.number("risk:value").unwrap_or(f64::NAN),
        )
    };
    node.all("risk:parameter")
        .into_iter()
        .map(parameter)
        .collect()
}

fn table(node: Node<'_>, function: &str) -> Result<Arc<dyn Distribution>, Reason> {
    let point = |pair: Node<'_>| Some((pair.number("risk:variable")?, pair.number("risk:value")?));
    let points = node
        .all("risk:point")
        .into_iter()
        .map(point)
        .collect::<Option<_>>();
    let points = points.ok_or("a pair of the value function lacks a number")?;
    let discrete = node.text("risk:discrete") == Some("true");
    Ok(Arc::new(Table::new(function, discrete, points)?))
}

/// The name in lower case, with single spaces between its words.
fn plain(name: &str) -> String {
    let lower = name.to_lowercase();
    let words = lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

/// Whether a plain name is the pattern. A pattern that ends in `*` takes any further words.
fn is_called(name: &str, pattern: &str) -> bool {
    match pattern.strip_suffix('*') {
        Some(start) => name
            .strip_prefix(start)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(' ')),
        None => name == pattern,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stated_figure_may_be_rounded_but_not_wrong() {
        let agrees = |stated, value| {
            Computed {
                value,
                lower: None,
                upper: None,
            }
            .agrees_with(stated)
        };
        for stated in [0.6827, 0.6826, 0.68, 0.7] {
            assert!(agrees(stated, 0.682_689_492), "{stated}");
        }
        assert!(!agrees(0.67, 0.682_689_492));
        assert!(!agrees(0.2, 0.171_875));
        assert!(!agrees(0.0, 1e-7));
        assert!(!agrees(2e-7, 1e-7));
        assert!(agrees(0.1 + 0.2, 0.3));
    }
}
