//! Where the risks lie in the matrix, before and after treatment.

use crate::register::entry::{Consequence, Likelihood, Perception, Risk};
use crate::register::{Scales, Stage};
use std::collections::HashMap;

/// The ids of the risks in each cell, by likelihood and severity, and of those that have no cell.
#[derive(Default)]
pub(super) struct Matrix<'a> {
    pub cells: HashMap<(usize, usize), Vec<&'a str>>,
    pub unrated: Vec<&'a str>,
}

impl<'a> Matrix<'a> {
    pub fn new(risks: &'a [Risk], scales: &Scales, stage: Stage) -> Self {
        let mut matrix = Self::default();
        for risk in risks {
            let mut cells: Vec<_> = risk
                .perceptions
                .iter()
                .filter_map(|it| cell(it, scales, stage))
                .collect();
            cells.sort_unstable();
            cells.dedup();
            if cells.is_empty() {
                matrix.unrated.push(&risk.id);
            }
            for cell in cells {
                matrix.cells.entry(cell).or_default().push(&risk.id);
            }
        }
        matrix
    }
}

/// The worst consequence counts. A residual rating that is missing is the one before treatment.
fn cell(perception: &Perception, scales: &Scales, stage: Stage) -> Option<(usize, usize)> {
    let residual = perception
        .residual_likelihood
        .as_ref()
        .filter(|_| stage == Stage::After);
    let likelihood = match residual.or(perception.likelihood.as_ref())? {
        Likelihood::Probability(value) => scales.likelihood.step_of_probability(*value),
        Likelihood::Named(name) => scales.likelihood.step_of_name(name),
    };
    let severity = |consequence: &Consequence| {
        let step = |name| scales.severity.step_of_name(name);
        let residual = step(&consequence.residual_severity).filter(|_| stage == Stage::After);
        residual.or_else(|| step(&consequence.severity))
    };
    likelihood.zip(perception.consequences.iter().filter_map(severity).max())
}
