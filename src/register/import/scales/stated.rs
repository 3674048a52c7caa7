//! The order of the owner's own levels and scores, where it can be told.

use super::agreement::Agreement;
use super::words::{self, Level};
use super::{Finder, Found, standards};
use crate::register::import::header::Term;
use crate::register::import::score::product;
use crate::register::import::table::Line;
use crate::register::import::values::{Code, Notation, amount};
use crate::risk::{Factor, Method, Scale, Scales, Stage};
use crate::sheet::cell::{number, percentage, quoted};
use std::collections::BTreeMap;

const ASILS: [&str; 5] = ["QM", "ASIL A", "ASIL B", "ASIL C", "ASIL D"];
const PERFORMANCE_LEVELS: [&str; 5] = ["PL a", "PL b", "PL c", "PL d", "PL e"];
/// More different words than this are no scale.
const MOST_LEVELS: usize = 12;

impl Finder<'_> {
    /// The factors of a row, each as a number that rises with the risk.
    fn factors_of(&self, line: &Line, scales: &Scales) -> Option<Vec<f64>> {
        let value = |(factor, column): &(Factor, usize)| {
            let cell = &line.cells[*column];
            let step = || Some(scales.scale(*factor)?.step_of_name(cell)? as f64);
            if self.is_probability(*column) {
                amount(cell)
            } else {
                step()
            }
        };
        self.inputs
            .iter()
            .map(value)
            .collect::<Option<Vec<_>>>()
            .filter(|it| !it.is_empty())
    }

    fn has_term(&self, factor: Factor, term: Term) -> bool {
        let column = self.columns_of(factor).next();
        column.is_some_and(|it| self.columns.evidence[it].meaning.terms.has(term))
    }

    fn agreement(
        &self,
        column: usize,
        scales: &Scales,
        verdict: impl Fn(&str) -> Option<f64>,
    ) -> Agreement {
        let rows = self.table.values(column);
        Agreement::of(
            rows.filter_map(|(line, cell)| Some((self.factors_of(line, scales)?, verdict(cell)?))),
        )
    }

    pub(super) fn stated_rating(&self, scales: &Scales) -> Option<Found> {
        let factor = Factor::StatedRating;
        let cells = self.cells(factor);
        let standard = match scales.method {
            Method::Iso26262 => standard_scale(ASILS, &cells),
            Method::Iso13849 => standard_scale(PERFORMANCE_LEVELS, &cells),
            _ => None,
        };
        let standard = standard.or_else(|| {
            standard_scale(ASILS, &cells)
                .filter(|_| self.header(factor).to_lowercase().contains("asil"))
        });
        if let Some(scale) = standard {
            return Some(Found::new(scale, "the levels of the standard"));
        }
        if let Some(scale) =
            standards::assessment_codes(&cells).filter(|_| self.has_term(factor, Term::RiskLevel))
        {
            let header = quoted(self.header(factor));
            return Some(Found {
                assumed: vec![(
                    format!("{header} has the codes of MIL-STD-882, with 1A as the worst"),
                    "[stated_rating] in --settings".to_owned(),
                )],
                ..Found::new(scale, "the matrix of MIL-STD-882")
            });
        }
        let mut levels = words::levels(factor, &cells);
        let known: usize = levels.iter().map(|level| level.cells.len()).sum();
        if known == 0 || known * 2 < cells.len() {
            return self.ordered_by_factors(&cells, scales);
        }
        // A sheet with only high risks must not have its mildest level shown as green.
        for (name, place, span) in [
            ("Low", 2.0, 0.0..2.5),
            ("Medium", 3.0, 2.1..3.7),
            ("High", 4.0, 3.7..9.0),
        ] {
            if !levels.iter().any(|level| span.contains(&level.place)) {
                levels.push(Level {
                    place,
                    name,
                    cells: Vec::new(),
                });
            }
        }
        levels.sort_by(|a, b| a.place.total_cmp(&b.place));
        let mut scale = Scale::new(factor, levels.iter().map(|it| it.name.to_owned()).collect());
        let cells = levels
            .iter()
            .zip(1..)
            .flat_map(|(level, step)| level.cells.iter().map(move |it| (*it, step)));
        words::add_aliases(&mut scale, cells);
        Some(Found::new(scale, "the owner's words"))
    }

    /// Orders classes such as I to V, or words that are not known, by the factors of their rows.
    fn ordered_by_factors(&self, cells: &[&str], scales: &Scales) -> Option<Found> {
        let column = self.columns.rating(Factor::StatedRating, Stage::Before)?;
        if !(2..=MOST_LEVELS).contains(&cells.len()) {
            return None;
        }
        let code = |cell: &str| {
            Code::of_cell(cell)
                .map(|it| it.0)
                .filter(|it| it.notation != Notation::Number)
        };
        let mut order: Vec<(f64, &str)> = if cells.iter().all(|cell| code(cell).is_some()) {
            cells
                .iter()
                .filter_map(|cell| Some((code(cell)?.number as f64, *cell)))
                .collect()
        } else {
            let mut sums: BTreeMap<&str, (f64, f64)> = BTreeMap::new();
            for (line, cell) in self
                .table
                .values(column)
                .take(500)
                .filter(|it| cells.contains(&it.1))
            {
                if let Some(factors) = self.factors_of(line, scales) {
                    let (sum, count) = sums.entry(cell).or_default();
                    (*sum, *count) = (*sum + factors.iter().product::<f64>(), *count + 1.0);
                }
            }
            sums.into_iter()
                .map(|(cell, (sum, count))| (sum / count, cell))
                .collect()
        };
        let verdict = |cell: &str| order.iter().find(|it| it.1 == cell).map(|it| it.0);
        let rises = self
            .agreement(column, scales, verdict)
            .rises()
            .filter(|_| order.len() > 1)?;
        order.sort_by(|a, b| {
            if rises {
                a.0.total_cmp(&b.0)
            } else {
                b.0.total_cmp(&a.0)
            }
        });
        let scale = Scale::new(
            Factor::StatedRating,
            order.iter().map(|it| it.1.to_owned()).collect(),
        );
        Some(Found::new(scale, "the other ratings of the same rows"))
    }

    pub(super) fn stated_score(&self, scales: &Scales) -> Option<Found> {
        let factor = Factor::StatedScore;
        let value = |cell: &str| number(cell).or_else(|| percentage(cell));
        let greatest = self
            .cells(factor)
            .into_iter()
            .filter_map(value)
            .fold(0.0, f64::max);
        let column = self.columns_of(factor).next().filter(|_| greatest > 0.0)?;
        let inputs: Vec<usize> = self.inputs.iter().map(|it| it.1).collect();
        let mut assumed = Vec::new();
        let (rises, top, evidence) = if let Some(product) =
            product(self.table, &inputs, column).filter(|_| inputs.len() > 1)
        {
            let scales = self
                .inputs
                .iter()
                .filter(|it| !self.is_probability(it.1))
                .filter_map(|it| scales.scale(it.0));
            let top = scales
                .clone()
                .map(|it| it.top_number() as f64)
                .product::<f64>();
            let is_in_percent =
                self.inputs.iter().any(|it| self.is_percent(it.1)) && !product.is_hundredth;
            let top =
                match product.is_hundredth && !self.inputs.iter().any(|it| self.is_percent(it.1)) {
                    true => top / 100.0,
                    false if is_in_percent && greatest > top => top * 100.0,
                    false => top,
                };
            (
                !scales.clone().any(|it| it.lowest_is_worst),
                top,
                "the product of the factors",
            )
        } else {
            let agreement = self.agreement(column, scales, value);
            // A priority of 1 may be the first or the least, but a score of 1 is low.
            let is_rank =
                self.has_term(factor, Term::Priority) || self.has_term(factor, Term::Class);
            match agreement
                .rises()
                .filter(|rises| *rises || is_rank || agreement.falling > 2)
            {
                Some(rises) => (rises, greatest, "the other ratings of the same rows"),
                None if is_rank && !self.has_term(factor, Term::RiskScore) => return None,
                None => {
                    assumed.extend((agreement.falling > 2).then(|| {
                        let header = quoted(self.header(factor));
                        (
                            format!("{header} ranks the risks with its greatest as the worst, though it does not follow their ratings"),
                            "[stated_score] or [columns] in --settings".to_owned(),
                        )
                    }));
                    (true, greatest, "its header")
                }
            }
        };

        let range = Some(if rises { (0.0, top) } else { (top + 1.0, 1.0) });
        let scale = Scale {
            factor,
            range,
            ..Scale::default()
        };
        Some(Found {
            assumed,
            ..Found::new(scale, evidence)
        })
    }
}

/// The scale of a standard's levels, if most cells are among them, with or without the prefix.
fn standard_scale(names: [&str; 5], cells: &[&str]) -> Option<Scale> {
    let step = |cell: &str| {
        let cell =
            crate::sheet::cell::fold(crate::risk::rating::level_words::before_explanation(cell));
        let is_name = |name: &&str| {
            let (name, letter) = (name.to_lowercase(), name.rsplit(' ').next().unwrap_or(name));
            cell == name.replace(' ', "") || cell == letter.to_lowercase()
        };
        Some(names.iter().position(is_name)? + 1)
    };
    let steps: Vec<(&str, usize)> = cells
        .iter()
        .filter_map(|cell| Some((*cell, step(cell)?)))
        .collect();
    let mut scale = Scale::new(Factor::StatedRating, names.map(str::to_owned).into());
    let fits = !steps.is_empty() && steps.len() * 2 >= cells.len();
    words::add_aliases(&mut scale, steps.into_iter());
    fits.then_some(scale)
}
