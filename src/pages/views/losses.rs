//! The simulated cost and delay of some risks, with their charts.

use super::{View, label};
use crate::Result;
use crate::pages::diagram::{Contributor, ExceedanceCurve, Tornado};
use crate::pages::markup::{Cell, Html, Item, Table, grouped};
use crate::simulation::{Effort, Simulation, SimulationOptions, Total};
use crate::text::{percent, with_error};
use askama::Template;

const MOST_BARS: usize = 10;
const MOST_LEFT_OUT: usize = 50;

#[derive(Template)]
#[template(path = "losses.html")]
struct Losses {
    warnings: Vec<String>,
    hit: Option<String>,
    totals: Vec<TotalView>,
    method: String,
    left_out: Table,
    more_left_out: usize,
}

struct TotalView {
    title: String,
    figures: Table,
    curve: Option<ExceedanceCurve>,
    tornado: Option<Tornado>,
    is_treated: bool,
}

impl View<'_> {
    /// `None` if none of the risks has a cost or a delay.
    pub fn losses(self, risks: &[usize], product: Option<&str>) -> Result<Option<Html>> {
        if !self.has_amounts(risks) {
            return Ok(None);
        }
        let options = SimulationOptions {
            product: product.map(str::to_owned),
            ..SimulationOptions::default()
        };
        let model = &self.risk_index.risk_model;
        let losses = match Simulation::run(model, risks, &options, Effort::QUICK) {
            Ok(simulation) => self.simulated(&simulation),
            // The rest of a report does not depend on this part.
            Err(error) => Losses {
                warnings: vec![format!("Nothing is simulated: {}.", error.message())],
                hit: None,
                totals: Vec::new(),
                method: String::new(),
                left_out: Table::cards(&[], []),
                more_left_out: 0,
            },
        };
        Html::of(&losses).map(Some)
    }

    pub fn has_amounts(self, risks: &[usize]) -> bool {
        let model = &self.risk_index.risk_model;
        let mut consequences = risks.iter().flat_map(|it| &model.risks[*it].consequences);
        consequences.any(|it| !model.consequences[*it].amounts.is_empty())
    }

    fn simulated(self, simulation: &Simulation) -> Losses {
        let left_out = simulation.left_out.iter().take(MOST_LEFT_OUT).map(|it| {
            let name = label(&self.risk_index.risk_model.risks[it.risk].identity);
            vec![
                self.risk_chip(it.risk).into(),
                Cell::text(name),
                Cell::text(it.from.join(", ")),
                Cell::text(&it.reason),
            ]
        });
        let columns = [
            ("Id", "tight"),
            ("Risk", "wide"),
            ("Left out of", ""),
            ("Because", ""),
        ];
        // The frame of every page has the remarks already.
        let mut warnings = simulation.warnings().messages();
        warnings.retain(|it| !self.risk_index.remarks.contains(it));
        Losses {
            warnings,
            hit: simulation.hit_sentence(),
            totals: Vec::from_iter(
                simulation
                    .totals()
                    .map(|(before, after)| self.total(before, after)),
            ),
            method: format!(
                "From {} trials; ± is the sampling error, at 95% confidence. {}",
                grouped(simulation.trials as u64),
                simulation.assumptions.join(" ")
            ),
            left_out: Table::cards(&columns, left_out),
            more_left_out: simulation.left_out.len().saturating_sub(MOST_LEFT_OUT),
        }
    }

    fn total(self, before: &Total, after: Option<&Total>) -> TotalView {
        let row = |name: &str, total: &Total| {
            let figures = total
                .figures()
                .map(|(_, value, error)| Cell::text(with_error(value, error)));
            Vec::from_iter([Item::new(name).into()].into_iter().chain(figures))
        };
        let mut rows = vec![row(after.map_or("Total", |_| "Before treatment"), before)];
        rows.extend(after.map(|after| row("After treatment", after)));
        let figures = before.figures().map(|(name, ..)| (name, "number"));
        let columns = Vec::from_iter([("Stage", "wide")].into_iter().chain(figures));
        let largest = before.shares.iter().take(MOST_BARS);
        let contributors = largest
            .filter(|it| it.expected != 0.0)
            .map(|it| Contributor {
                label: format!("{} {}", it.risk_id, it.name),
                link: self.links.risk(self.risk_index, it.risk),
                before: it.expected,
                after: after.map(|after| after.expected_of(it.risk)),
                share: percent(it.share),
            });
        let title = before.title();
        let treated = after.map_or(&[][..], |it| &it.exceedance);
        TotalView {
            figures: Table::cards(&columns, rows),
            curve: ExceedanceCurve::new(title.clone(), &before.exceedance, treated),
            tornado: Tornado::new(
                format!(
                    "Expected {}{}",
                    before.kind.key(),
                    &title[before.kind.key().len()..]
                ),
                contributors.collect(),
            ),
            is_treated: after.is_some(),
            title,
        }
    }
}
