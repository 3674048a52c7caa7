//! The scales and the matrix of MIL-STD-882, and the bands of a small matrix.

use super::words::{self, Level};
use crate::register::import::values::{Code, Notation};
use crate::risk::{Band, Factor, Method, Scale, Scales};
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

/// The levels of MIL-STD-882, if every cell is one of its risk assessment codes, such as 1C or II-D.
pub(super) fn assessment_codes(cells: &[&str]) -> Option<Scale> {
    let scale = |factor| {
        let steps = names(factor).iter().map(|&it| it.to_owned());
        (factor, Scale::new(factor, steps.collect()))
    };
    let axes = BTreeMap::from([Factor::Likelihood, Factor::Severity].map(scale));
    let matrix = Scales::new(Method::Matrix, axes.clone(), bands(&axes));
    let band = |cell: &str| {
        let (severity, letter) = cell.split_at_checked(cell.len().checked_sub(1)?)?;
        let (severity, _) = Code::of_cell(severity.trim_end_matches([' ', '-', '/']))?;
        let (letter, _) = Code::of_cell(letter).filter(|it| it.0.notation == Notation::Letter)?;
        matrix.band(|factor| {
            let code = if factor == Factor::Severity {
                severity
            } else {
                letter
            };
            let size = names(factor).len();
            (1..=size)
                .contains(&code.number)
                .then(|| size + 1 - code.number)
        })
    };
    let steps = cells.iter().map(|cell| Some((*cell, band(cell)? + 1)));
    let steps: Vec<_> = steps.collect::<Option<_>>()?;
    let levels = matrix.bands.iter().map(|it| it.name.clone());
    let mut scale = Scale::new(Factor::StatedRating, levels.collect());
    words::add_aliases(&mut scale, steps.into_iter());
    Some(scale).filter(|_| !cells.is_empty())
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
