//! Makes an estimate of the numbers of a row, and refuses those that are impossible.

use super::columns::{Fault, Notes};
use super::{QuantitySettings, Range, ThreePoint};
use crate::risk::probability::family_named;
use crate::risk::quantity::Word;
use crate::risk::{Estimate, QuantityKind, Unit};
use crate::text::figure;

pub(super) const FIXED: &str = "fixed";
const THREE_POINTS: [&str; 3] = ["minimum", "mode", "maximum"];
const BOUNDS: [&str; 2] = ["minimum", "maximum"];
const PERCENTILES: [&str; 2] = ["5th percentile", "95th percentile"];

/// The family's name in the reference data. Add-ins for spreadsheets put "Risk" before it.
pub(super) fn family(written: &str) -> Option<&'static str> {
    let fixed = || Word::Fixed.is(written).then_some(FIXED);
    family_named(written.trim_start_matches("Risk")).or_else(fixed)
}

pub(in crate::register) fn is_family(written: &str) -> bool {
    written.len() < 40 && family(written).is_some()
}

/// The parameters of a family, in the order in which a sheet lists them without their names.
pub(super) fn positional(family: &str) -> &'static [&'static str] {
    match family {
        "triangular" | "PERT" => &THREE_POINTS,
        "uniform" => &BOUNDS,
        "log-normal" => &PERCENTILES,
        "normal" => &["mean", "standard deviation"],
        "Weibull" | "gamma" => &["shape", "scale"],
        "beta" => &["alpha", "beta"],
        "binomial" => &["trials", "probability"],
        _ => &["mean"],
    }
}

/// Whether a parameter is in the unit of the quantity, so that "in thousands" holds for it.
pub(super) fn is_amount(parameter: &str) -> bool {
    let others = ["", "mean", "standard deviation", "scale"];
    (THREE_POINTS.iter().chain(&PERCENTILES).chain(&others)).any(|it| *it == parameter)
}

/// A number of an estimate, with the column that it stands in.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub value: f64,
    pub column: usize,
}

/// What decides the distribution of a row's numbers.
pub(super) struct Shape<'a> {
    pub kind: QuantityKind,
    pub unit: Unit,
    /// The family that the row names.
    pub family: Option<&'static str>,
    /// The header says that a low and a high value are the ends of a 90% range.
    pub is_range: bool,
    /// The sheet has a column for the most likely value, so the other two are bounds.
    pub has_three_columns: bool,
    pub settings: &'a QuantitySettings,
}

impl Shape<'_> {
    /// From the least, the most likely and the greatest value.
    pub fn of_points(
        &self,
        points: [Option<Point>; 3],
        notes: &mut Notes,
    ) -> Result<Estimate, Fault> {
        let (low, likely, high) = match points {
            [None, Some(only), None] => {
                return match self.family {
                    Some(family @ ("exponential" | "Poisson")) => {
                        self.checked(family, &[("mean", only)])
                    }
                    _ => self.checked(FIXED, &[("", only)]),
                };
            }
            // A saving of 10 to 50 may be written as -10 to -50.
            [Some(a), likely, Some(b)] if b.value < a.value && a.value <= 0.0 => (b, likely, a),
            [Some(low), likely, Some(high)] => (low, likely, high),
            _ => {
                let column = points.iter().flatten().next().map_or(0, |it| it.column);
                let cause = "is part of an estimate that lacks its minimum or its maximum";
                return Err(Fault::Unreadable(column, cause.to_owned()));
            }
        };
        let family = self
            .family
            .unwrap_or_else(|| self.usual_family(low, likely, high, notes));
        let names = match (family, likely) {
            ("triangular" | "PERT", Some(likely)) => {
                return self.checked(
                    family,
                    &Vec::from_iter(THREE_POINTS.into_iter().zip([low, likely, high])),
                );
            }
            (FIXED, Some(likely)) => return self.checked(FIXED, &[("", likely)]),
            ("uniform", _) => BOUNDS,
            ("log-normal" | "normal", _) => PERCENTILES,
            _ => {
                let cause = format!(
                    "is part of an estimate that lacks a parameter of the {family} distribution"
                );
                return Err(Fault::Unreadable(low.column, cause));
            }
        };
        if names == PERCENTILES && self.family.is_some() && !self.is_range {
            notes.add(
                low.column,
                "and its maximum are taken as the ends of a 90% range",
            );
        }
        if let Some(likely) = likely {
            check_order(&[low, likely, high])?;
            notes.add(
                likely.column,
                format!("is not used, as the two ends settle a {family} distribution"),
            );
        }
        self.checked(family, &[(names[0], low), (names[1], high)])
    }

    fn usual_family(
        &self,
        low: Point,
        likely: Option<Point>,
        high: Point,
        notes: &mut Notes,
    ) -> &'static str {
        const SETTLE: &str = "range under [quantities] in --settings can say otherwise";
        match (self.settings.range, self.settings.three_point) {
            (_, Some(ThreePoint::Pert)) if likely.is_some() && !self.is_range => "PERT",
            _ if likely.is_some() && !self.is_range => "triangular",
            (Some(Range::Normal), _) => "normal",
            (Some(Range::Uniform), _) if !self.is_range => "uniform",
            (Some(Range::LogNormal), _) => "log-normal",
            _ if self.is_range || low.value == high.value => "log-normal",
            _ if self.has_three_columns || low.value * high.value <= 0.0 => {
                notes.add(
                    low.column,
                    format!("is taken as uniform up to its maximum; {SETTLE}"),
                );
                "uniform"
            }
            _ => {
                notes.add(
                    low.column,
                    format!("is taken as part of a 90% range, which is log-normal; {SETTLE}"),
                );
                "log-normal"
            }
        }
    }

    /// The estimate with these parameters, unless it is impossible.
    pub fn checked(&self, family: &str, parameters: &[(&str, Point)]) -> Result<Estimate, Fault> {
        let impossible =
            |point: Point, cause: &str| Err(Fault::Impossible(point.column, cause.to_owned()));
        let first = parameters[0].1;
        let is_frequency = self.kind == QuantityKind::Frequency;
        let mut amounts = parameters.iter().filter(|(name, _)| is_amount(name));
        if let Some((_, point)) = amounts.find(|(_, it)| is_frequency && it.value < 0.0) {
            return impossible(*point, "is negative, which a frequency cannot be");
        }
        let is_point = |name: &str| THREE_POINTS.contains(&name) || PERCENTILES.contains(&name);
        let points = parameters.iter().filter(|(name, _)| is_point(name));
        let points: Vec<Point> = points.map(|(_, point)| *point).collect();
        check_order(&points)?;
        let (low, high) = (points.first().copied(), points.last().copied());
        let is_one_value = match (low, high) {
            (Some(low), Some(high)) if low.value == high.value => {
                points.len() == parameters.len() && points.len() > 1
            }
            (Some(low), Some(high)) if family == "log-normal" && low.value * high.value <= 0.0 => {
                return impossible(
                    low,
                    "starts a range that reaches zero, which a log-normal one cannot; range under [quantities] in --settings can make it normal",
                );
            }
            // Events are counted by a Poisson distribution anyway, and its mean is their frequency.
            _ => family == FIXED || (is_frequency && family == "Poisson"),
        };
        let estimate = if is_one_value {
            Estimate::fixed(first.value, self.unit.clone())
        } else {
            let named = parameters
                .iter()
                .map(|(name, it)| ((*name).to_owned(), it.value));
            Estimate::distributed(family, named.collect(), self.unit.clone())
        };
        match estimate.variate() {
            Err(reason) => impossible(first, &format!("is an impossible estimate: {reason}")),
            Ok(variate) if is_frequency && variate.can_be_negative() => impossible(
                first,
                "is a distribution with negative values, which a frequency cannot have",
            ),
            Ok(_) => Ok(estimate),
        }
    }
}

fn check_order(points: &[Point]) -> Result<(), Fault> {
    let [low, .., high] = points else {
        return Ok(());
    };
    let [least, most] = [low, high].map(|it| figure(it.value));
    if low.value > high.value {
        let cause = format!("gives a minimum of {least}, which is above the maximum of {most}");
        return Err(Fault::Impossible(low.column, cause));
    }
    match points
        .iter()
        .find(|it| !(low.value..=high.value).contains(&it.value))
    {
        Some(likely) => Err(Fault::Impossible(
            likely.column,
            format!(
                "gives a most likely value that is not between the minimum of {least} and the maximum of {most}"
            ),
        )),
        None => Ok(()),
    }
}
