//! Where the risks lie in the matrix, before and after treatment.

use crate::risk::{RiskModel, Stage};
use std::collections::HashMap;

/// The ids of the risks in each cell, by row and column, and of those that have no cell.
#[derive(Default)]
pub(super) struct Matrix<'a> {
    pub cells: HashMap<(usize, usize), Vec<&'a str>>,
    pub unrated: Vec<&'a str>,
}

impl<'a> Matrix<'a> {
    pub fn new(model: &'a RiskModel, stage: Stage) -> Self {
        let mut matrix = Self::default();
        for risk in model.risks.iter().filter(|risk| !risk.is_opportunity) {
            let cells = model.cells(risk, stage);
            if cells.is_empty() {
                matrix.unrated.push(&risk.identity.id);
            }
            for cell in cells {
                matrix
                    .cells
                    .entry(cell)
                    .or_default()
                    .push(&risk.identity.id);
            }
        }
        matrix
    }
}
