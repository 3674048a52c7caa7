//! The length of a duration, in any unit of time.

use crate::graph::Node;

/// Units that convert through more units than this are taken to go round in a circle.
const LONGEST_CONVERSION: usize = 32;

/// Units that are known by name, with their length in seconds.
const UNITS: &[(&[&str], f64)] = &[
    (&["second", "s", "sec"], 1.0),
    (&["minute", "min"], 60.0),
    (&["hour", "h", "hr"], 3_600.0),
    (&["day", "d"], 86_400.0),
    (&["week", "wk"], 604_800.0),
];

/// A twelfth of 365.25 days, in seconds.
const MEAN_MONTH: f64 = 2_629_800.0;

const SI_PREFIXES: &[(&str, i32)] = &[
    ("exa", 18),
    ("peta", 15),
    ("tera", 12),
    ("giga", 9),
    ("mega", 6),
    ("kilo", 3),
    ("hecto", 2),
    ("deca", 1),
    ("deci", -1),
    ("centi", -2),
    ("milli", -3),
    ("micro", -6),
    ("nano", -9),
    ("pico", -12),
    ("femto", -15),
    ("atto", -18),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Offset {
    Seconds(f64),
    /// Calendar months, for a month or a year whose length the data does not give.
    Months(i32),
}

impl Offset {
    /// Reads an ARM `Duration`; none if its unit is not known as one of time.
    pub fn read(duration: Node<'_>) -> Option<Self> {
        let unit = duration.get("arm:value_with_unit.unit")?;
        Self::in_unit(duration.number("scratch:number")?, unit)
    }

    fn in_unit(mut amount: f64, mut unit: Node<'_>) -> Option<Self> {
        for _ in 0..LONGEST_CONVERSION {
            let Some(factor) = unit.get("arm:conversion_based_unit.conversion_factor") else {
                return Self::of(amount, unit.text("arm:unit.name")?);
            };
            amount *= factor.number("scratch:number")?;
            unit = factor.get("arm:value_with_unit.unit")?;
        }
        None
    }

    fn mean_seconds(self) -> f64 {
        match self {
            Self::Seconds(seconds) => seconds,
            Self::Months(months) => f64::from(months) * MEAN_MONTH,
        }
    }

    fn of(amount: f64, unit: &str) -> Option<Self> {
        let name = unit.trim().to_lowercase();
        let name = name
            .strip_suffix('s')
            .filter(|singular| singular.len() > 1)
            .unwrap_or(&name);
        let months = |months: f64| (months.fract() == 0.0).then_some(Self::Months(months as i32));
        match name {
            "month" => months(amount),
            "year" => months(amount * 12.0),
            _ => {
                let named = UNITS
                    .iter()
                    .find(|(names, _)| names.contains(&name))
                    .map(|(_, seconds)| *seconds);
                let prefixed = SI_PREFIXES
                    .iter()
                    .find(|(prefix, _)| name.strip_prefix(prefix) == Some("second"));
                let seconds = named.or(prefixed.map(|(_, power)| 10f64.powi(*power)))?;
                Some(Self::Seconds(amount * seconds))
            }
        }
    }
}

/// The length of an ARM `Unit`, with months and years at their mean length.
pub(crate) fn seconds_in(unit: Node<'_>) -> Option<f64> {
    Offset::in_unit(1.0, unit).map(Offset::mean_seconds)
}

/// The same for a unit that is known by its name.
pub(crate) fn seconds_named(name: &str) -> Option<f64> {
    Offset::of(1.0, name).map(Offset::mean_seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_known_by_name() {
        assert_eq!(Offset::of(-2.0, "Days"), Some(Offset::Seconds(-172_800.0)));
        assert_eq!(Offset::of(3.0, "s"), Some(Offset::Seconds(3.0)));
        assert_eq!(
            Offset::of(2.0, "kilosecond"),
            Some(Offset::Seconds(2_000.0))
        );
        assert_eq!(Offset::of(1.5, "year"), Some(Offset::Months(18)));
        assert_eq!(Offset::of(1.5, "month"), None);
        assert_eq!(Offset::of(1.0, "shift"), None);
    }
}
