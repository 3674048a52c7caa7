//! The scales and the matrix of MIL-STD-882, and the bands of a small matrix.

use super::words::{self, Level};
use crate::risk::{Band, Factor, Scale};
use crate::sheet::cell::fold;
use std::collections::BTreeMap;

const SEVERITIES: [&str; 4] = ["Negligible", "Marginal", "Critical", "Catastrophic"];
const PROBABILITIES: [&str; 5] = ["Improbable", "Remote", "Occasional", "Probable", "Frequent"];

fn names(factor: Factor) -> &'static [&'static str] {
    match factor {
        Factor::Severity => &SEVERITIES,
        Factor::Likelihood => &PROBABILITIES,
        _ => &[],
    }
}

/// The scale of MIL-STD-882, if it has all these levels.
pub(super) fn military_scale(factor: Factor, levels: &[Level<'_>]) -> Option<Scale> {
    let names = names(factor);
    let step =
        |level: &Level<'_>| Some(names.iter().position(|it| fold(it) == fold(level.name))? + 1);
    let steps: Vec<usize> = levels.iter().map(step).collect::<Option<_>>()?;
    let mut scale = Scale::new(factor, names.iter().map(|&it| it.to_owned()).collect());
    let cells = levels
        .iter()
        .zip(steps)
        .flat_map(|(level, step)| level.cells.iter().map(move |it| (*it, step)));
    words::add_aliases(&mut scale, cells);
    Some(scale).filter(|_| !levels.is_empty())
}

/// Whether a scale is that of MIL-STD-882, by its words or by its codes, which start at the worst.
pub(super) fn is_military(scale: &Scale) -> bool {
    let (names, worst) = (
        names(scale.factor),
        scale.steps.last().map_or("", String::as_str),
    );
    let is_coded = scale.lowest_is_worst
        && matches!(
            (scale.factor, worst),
            (Factor::Severity, "I" | "1") | (Factor::Likelihood, "A")
        );
    scale.size() == names.len()
        && (is_coded || names.last().is_some_and(|it| fold(it) == fold(worst)))
}

/// The bands that go with these scales; none where the usual ones do.
pub(super) fn bands(scales: &BTreeMap<Factor, Scale>) -> Vec<Band> {
    let axes = [Factor::Likelihood, Factor::Severity].map(|factor| scales.get(&factor));
    let has_third = [Factor::Detection, Factor::Exposure]
        .iter()
        .any(|it| scales.contains_key(it));
    match axes {
        _ if has_third => Vec::new(),
        [Some(likelihood), Some(severity)] if is_military(likelihood) && is_military(severity) => {
            // The standard's matrix follows the product of the steps, but for two improbable cells.
            let medium = Band {
                cells: vec![(1, 2), (1, 3)],
                ..Band::new("Medium", 4)
            };
            vec![
                Band::new("Low", 1),
                medium,
                Band::new("Serious", 8),
                Band::new("High", 12),
            ]
        }
        [Some(likelihood), Some(severity)] if likelihood.size() == 3 && severity.size() == 3 => {
            vec![
                Band::new("Low", 1),
                Band::new("Medium", 3),
                Band::new("High", 6),
            ]
        }
        _ => Vec::new(),
    }
}
