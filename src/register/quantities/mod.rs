//! Costs, delays and frequencies as sheets write them.
//!
//! Under the header `Cost max (kEUR)`, the cell `2,400` is read in four steps:
//!
//! 1. [`tokens`] cuts each text into numbers, known words and marks.
//! 2. [`header`] finds a cost, its maximum, and the [`Marks`] "thousands of EUR".
//! 3. [`cell`] finds one amount, and [`numbers`] gives it its value by the sheet's decimal mark.
//! 4. [`ColumnSet::read`] joins it with the other cost cells of the row, and [`shape`] makes a
//!    triangular distribution of the three. [`ColumnSet::write`] goes the other way.

mod cell;
mod columns;
mod digits;
mod header;
mod numbers;
mod parameters;
mod shape;
mod tokens;
mod write;

pub(super) use cell::Written;
pub(super) use columns::{ColumnSet, Context, Fault};
pub(super) use digits::decimal_mark_of;
pub(super) use header::QuantityHeader;
pub(super) use shape::is_family;
pub(super) use write::with_label;

use serde::{Deserialize, Serialize};

/// What one column holds of an estimate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Part {
    /// The whole estimate, most often one number.
    Value,
    Minimum,
    MostLikely,
    Maximum,
    Parameter1,
    Parameter2,
    Parameter3,
    Distribution,
    Unit,
}

impl Part {
    pub const POINTS: [Self; 3] = [Self::Minimum, Self::MostLikely, Self::Maximum];
    pub const PARAMETERS: [Self; 3] = [Self::Parameter1, Self::Parameter2, Self::Parameter3];
    /// Each part, with the end of its role's name.
    pub const ALL: [(Self, &str); 9] = [
        (Self::Value, ""),
        (Self::Minimum, "_min"),
        (Self::MostLikely, "_most_likely"),
        (Self::Maximum, "_max"),
        (Self::Parameter1, "_parameter_1"),
        (Self::Parameter2, "_parameter_2"),
        (Self::Parameter3, "_parameter_3"),
        (Self::Distribution, "_distribution"),
        (Self::Unit, "_unit"),
    ];

    pub fn holds_numbers(self) -> bool {
        self < Self::Distribution
    }
}

/// The `[quantities]` of the settings.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct QuantitySettings {
    pub three_point: Option<ThreePoint>,
    pub range: Option<Range>,
    /// The currency of the costs that name none.
    pub currency: Option<String>,
    /// The unit of the delays that name none.
    pub delay_unit: Option<String>,
    /// Settles a number such as 1,200 or 1.200.
    pub decimal_mark: Option<DecimalMark>,
}

/// The distribution of a minimum, a most likely value and a maximum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ThreePoint {
    Triangular,
    #[serde(alias = "PERT")]
    Pert,
}

/// The distribution of a low and a high value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Range {
    #[serde(alias = "lognormal")]
    LogNormal,
    Normal,
    Uniform,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum DecimalMark {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

impl QuantitySettings {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// These settings, with what they leave open taken from `saved`.
    pub(super) fn or(self, saved: Self) -> Self {
        Self {
            three_point: self.three_point.or(saved.three_point),
            range: self.range.or(saved.range),
            currency: self.currency.or(saved.currency),
            delay_unit: self.delay_unit.or(saved.delay_unit),
            decimal_mark: self.decimal_mark.or(saved.decimal_mark),
        }
    }

    /// Says what is wrong with the settings.
    pub(super) fn check(&self) -> Result<(), String> {
        let is_unknown =
            |name: &&String| tokens::unit_named(name, crate::risk::QuantityKind::Delay).is_none();
        match self.delay_unit.as_ref().filter(is_unknown) {
            Some(name) => Err(format!(
                "the delay_unit '{name}' is none of hour, day, working day, week, month and year"
            )),
            None => Ok(()),
        }
    }
}
