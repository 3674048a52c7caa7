//! The matrices before and after treatment: one pair for each set of scales in use.

use super::View;
use crate::Result;
use crate::pages::diagram::{MatrixCell, MatrixRow, RiskMatrix};
use crate::pages::markup::{Cell, Html, colour_of};
use crate::risk::Stage;
use askama::Template;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Template)]
#[template(path = "matrices.html")]
struct Matrices {
    pairs: Vec<Pair>,
}

struct Pair {
    /// The models that share these scales, if others have other ones.
    models: Option<String>,
    /// Each matrix with the number of risks in each band.
    stages: Vec<(RiskMatrix, Cell)>,
    /// The headers of the columns that may hold ratings after treatment, and were kept as text.
    unread: String,
}

/// Gives the address of the register under a filter, where there is a register to go to.
type Listing<'a> = &'a dyn Fn(&[(&str, &str)]) -> Option<String>;

impl View<'_> {
    pub fn matrices(self, risks: &[usize], listing: Listing<'_>) -> Result<Html> {
        let summaries = &self.risk_index.summaries;
        let mut by_scales = BTreeMap::<usize, Vec<usize>>::new();
        for risk in risks {
            by_scales
                .entry(self.risk_index.risk_model.risks[*risk].scales)
                .or_default()
                .push(*risk);
        }
        let pair = |members: &Vec<usize>| {
            let models: BTreeSet<&str> = members
                .iter()
                .map(|risk| &*summaries[*risk].model)
                .collect();
            let models = Vec::from_iter(models);
            let scope = if by_scales.len() == 1 {
                &[]
            } else {
                &models[..]
            };
            let stage = |stage| {
                (
                    self.matrix(members, stage, scope, listing),
                    self.band_counts(members, stage),
                )
            };
            // With no residual rating at all, a second matrix would claim that nothing helps.
            let is_rated_again =
                |risk: &usize| self.risk_index.rating(*risk, Stage::After).is_some();
            let after = members.iter().any(is_rated_again).then_some(Stage::After);
            Pair {
                unread: self.unread_columns(members, |it| &it.notes.may_hold_residual),
                models: (by_scales.len() > 1).then(|| models.join(", ")),
                stages: [Stage::Before]
                    .into_iter()
                    .chain(after)
                    .map(stage)
                    .collect(),
            }
        };
        Html::of(&Matrices {
            pairs: by_scales.values().map(pair).collect(),
        })
    }

    /// The risks share their scales. Each counts once in every cell that a perception of it has.
    fn matrix(
        self,
        risks: &[usize],
        stage: Stage,
        models: &[&str],
        listing: Listing<'_>,
    ) -> RiskMatrix {
        let scales = self.risk_index.scales_of(risks[0]);
        let mut counts = FxHashMap::<(usize, usize), usize>::default();
        let mut unplaced = 0;
        let risk_model = &self.risk_index.risk_model;
        let all = risks.iter().map(|risk| &risk_model.risks[*risk]);
        for risk in all.filter(|risk| !risk.is_opportunity) {
            let cells = risk_model.cells(risk, stage);
            unplaced += usize::from(cells.is_empty());
            cells
                .into_iter()
                .for_each(|cell| *counts.entry(cell).or_default() += 1);
        }
        let (title, stage_name) = match stage {
            Stage::Before => ("Before treatment", ""),
            Stage::After => ("After treatment", "after"),
        };
        let [rows, columns] = scales.axes();
        let cell = |likelihood: usize, severity: usize| {
            let band = scales.cell_band(likelihood, severity);
            let steps = [likelihood, severity].map(|step| step.to_string());
            let mut filter = vec![
                (rows.names().key, &*steps[0]),
                (columns.names().key, &*steps[1]),
                ("stage", stage_name),
            ];
            filter.extend(models.iter().map(|model| ("model", *model)));
            MatrixCell {
                band: band.map(|band| (band.name.clone(), colour_of(band).to_owned())),
                risks: counts.get(&(likelihood, severity)).copied().unwrap_or(0),
                link: listing(&filter),
            }
        };
        let likelihoods = shown_steps(scales.size(rows), counts.keys().map(|cell| cell.0));
        let severities = shown_steps(scales.size(columns), counts.keys().map(|cell| cell.1));
        let row = |likelihood| MatrixRow {
            likelihood: scales.label(rows, likelihood),
            cells: severities
                .iter()
                .map(|severity| cell(likelihood, *severity))
                .collect(),
        };
        RiskMatrix {
            title,
            axes: scales.axes().map(|factor| scales.title(factor)),
            severities: severities
                .iter()
                .map(|step| scales.label(columns, *step))
                .collect(),
            rows: likelihoods.iter().copied().rev().map(row).collect(),
            skips_steps: likelihoods.len() + severities.len()
                < scales.size(rows) + scales.size(columns),
            unplaced,
        }
    }
}

/// All steps of a scale, or of a long one such as 0 to 100 only its ends and those in use.
fn shown_steps(size: usize, used: impl Iterator<Item = usize>) -> BTreeSet<usize> {
    const MOST_STEPS: usize = 12;
    if size <= MOST_STEPS {
        (1..=size).collect()
    } else {
        used.chain([1, size]).collect()
    }
}
