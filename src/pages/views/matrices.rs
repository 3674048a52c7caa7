//! The matrices before and after treatment: one pair for each set of scales in use.

use super::View;
use crate::Result;
use crate::pages::diagram::{MatrixCell, MatrixRow, RiskMatrix};
use crate::pages::markup::{Cell, Html, colour_of};
use crate::risk::read::Stage;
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
    stages: [(RiskMatrix, Cell); 2],
}

/// Gives the address of the register under a filter, where there is a register to go to.
type Listing<'a> = &'a dyn Fn(&[(&str, &str)]) -> Option<String>;

impl View<'_> {
    pub fn matrices(self, risks: &[usize], listing: Listing<'_>) -> Result<Html> {
        let summaries = &self.risk_index.summaries;
        let mut by_scales = BTreeMap::<usize, Vec<usize>>::new();
        for risk in risks {
            by_scales
                .entry(summaries[*risk].scales)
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
            Pair {
                models: (by_scales.len() > 1).then(|| models.join(", ")),
                stages: [Stage::Before, Stage::After].map(stage),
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
        for risk in risks {
            let ratings = self.risk_index.summaries[*risk].ratings(stage);
            let cells: BTreeSet<_> = ratings.iter().filter_map(|rating| rating.cell()).collect();
            unplaced += usize::from(cells.is_empty());
            cells
                .into_iter()
                .for_each(|cell| *counts.entry(cell).or_default() += 1);
        }
        let (title, stage_name) = match stage {
            Stage::Before => ("Before treatment", ""),
            Stage::After => ("After treatment", "after"),
        };
        let cell = |likelihood: usize, severity: usize| {
            let band = scales.band(likelihood, severity);
            let steps = [likelihood, severity].map(|step| step.to_string());
            let mut filter = vec![
                ("likelihood", &*steps[0]),
                ("severity", &*steps[1]),
                ("stage", stage_name),
            ];
            filter.extend(models.iter().map(|model| ("model", *model)));
            MatrixCell {
                band: band.name.clone(),
                colour: colour_of(band).to_owned(),
                risks: counts.get(&(likelihood, severity)).copied().unwrap_or(0),
                link: listing(&filter),
            }
        };
        let severities = 1..=scales.severity.size();
        let row = |likelihood| MatrixRow {
            likelihood: scales.likelihood.label(likelihood),
            cells: severities
                .clone()
                .map(|severity| cell(likelihood, severity))
                .collect(),
        };
        RiskMatrix {
            title,
            severities: severities
                .clone()
                .map(|step| scales.severity.label(step))
                .collect(),
            rows: (1..=scales.likelihood.size()).rev().map(row).collect(),
            unplaced,
        }
    }
}
