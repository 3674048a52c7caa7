//! The units of an IFC project, which hold for every value that names none.

use super::record::Record;
use super::units::{MOST_STEPS, Unit};
use rustc_hash::FxHashMap;

/// A project's units by the kind of quantity, such as `length` or `massdensity`.
pub(super) struct Units(FxHashMap<String, Unit>);

impl Units {
    pub fn of(project: Option<Record<'_>>) -> Self {
        let assignment = project.and_then(|project| project.get((9, "unitsincontext")));
        let units = assignment
            .into_iter()
            .flat_map(|list| list.all((1, "units")));
        let entry = |unit: Record<'_>| {
            let kind = match unit.class() {
                "ifcmonetaryunit" => "monetary".to_owned(),
                _ => unit
                    .word((2, "unittype"))
                    .trim_end_matches("unit")
                    .to_owned(),
            };
            (kind, unit_of(unit))
        };
        Self(units.map(entry).collect())
    }

    /// The unit of a measure type, such as `ifcpositivelengthmeasure`.
    pub fn of_measure(&self, measure: &str) -> Unit {
        let kind = measure
            .strip_prefix("ifc")
            .and_then(|name| name.strip_suffix("measure"));
        let kind = kind.unwrap_or_default().trim_start_matches("positive");
        self.of_kind(match kind.trim_start_matches("nonnegative") {
            "thermalconductivity" => "thermalconductance",
            "sectionalareaintegral" => "sectionareaintegral",
            kind => kind,
        })
    }

    pub fn into_symbols(self) -> impl Iterator<Item = (String, String)> {
        self.0.into_iter().map(|(kind, unit)| (kind, unit.symbol))
    }

    pub fn of_kind(&self, kind: &str) -> Unit {
        self.0
            .get(kind)
            .filter(|_| !kind.is_empty())
            .cloned()
            .unwrap_or_default()
    }
}

pub(super) fn unit_of(record: Record<'_>) -> Unit {
    within(record, MOST_STEPS)
}

fn within(record: Record<'_>, steps_left: u8) -> Unit {
    let Some(steps_left) = steps_left.checked_sub(1) else {
        return Unit::default();
    };
    match record.class() {
        "ifcsiunit" => Unit::named(&(record.word((3, "prefix")) + &record.word((4, "name")))),
        "ifcderivedunit" => {
            let power = |element: Record<'_>| {
                Some((
                    within(element.get((1, "unit"))?, steps_left),
                    element.number((2, "exponent"))?,
                ))
            };
            Unit::derived(
                record
                    .all((1, "elements"))
                    .into_iter()
                    .filter_map(power)
                    .collect(),
            )
        }
        "ifcmonetaryunit" => {
            let mut currency = Unit::default();
            currency.symbol = record.word((1, "currency")).to_uppercase();
            currency
        }
        _ => {
            let factor = record.get((4, "conversionfactor")).and_then(|factor| {
                Some((
                    factor.number((1, "valuecomponent"))?,
                    within(factor.get((2, "unitcomponent"))?, steps_left),
                ))
            });
            Unit::converted(record.text((3, "name")), factor)
        }
    }
}
