//! An FMEA as its form lays it out: a row for each cause of each failure mode.

use super::rating::{level, rating_chip};
use super::{View, label};
use crate::pages::markup::{Cell, Item, Table};
use crate::risk::{Factor, Measure, Method, Perception, Rating};

const COLUMNS: [(&str, &str); 12] = [
    ("Id", "tight"),
    ("Item", ""),
    ("Failure mode", ""),
    ("Effects", ""),
    ("S", "number"),
    ("Causes", ""),
    ("O", "number"),
    ("Controls", ""),
    ("D", "number"),
    ("RPN", "tight"),
    ("Actions", ""),
    ("After the actions", "tight"),
];

impl View<'_> {
    pub fn is_fmea(self, risk: usize) -> bool {
        self.risk_index.scales_of(risk).method == Method::Fmea
    }

    /// The rows of those risks that come from an FMEA.
    pub fn worksheet(self, risks: &[usize]) -> Table {
        let risk_model = &self.risk_index.risk_model;
        let modes = risks.iter().copied().filter(|risk| self.is_fmea(*risk));
        let rows = modes.flat_map(|risk| {
            let causes = risk_model.current(&risk_model.risks[risk]);
            causes.map(move |cause| self.worksheet_row(risk, cause))
        });
        Table {
            class: "cards worksheet",
            ..Table::cards(&COLUMNS, rows).without_empty_columns()
        }
    }

    fn worksheet_row(self, risk: usize, cause: &Perception) -> Vec<Cell> {
        let View { risk_index, links } = self;
        let (risk_model, scales) = (&risk_index.risk_model, risk_index.scales_of(risk));
        let identity = &risk_model.risks[risk].identity;
        let effects = risk_model.chain(&cause.consequences).into_iter();
        let effects = effects.map(|index| &risk_model.consequences[index].identity.name);
        let items = risk_index.summaries[risk].products.iter();
        let factor = |factor| Cell::from(level(&cause.before, factor, scales));
        let measures = |all: &[Measure]| Cell::texts(all.iter().map(|it| label(&it.identity)));
        let after = |rating: &Rating| {
            let steps = scales
                .factors()
                .map(|it| rating.level(it).map_or("?", |it| &it.text));
            let steps: Vec<&str> = steps.collect();
            rating_chip(rating, scales).noted(steps.join(" × "))
        };
        vec![
            Cell::text(&identity.id),
            items.map(|product| self.part(*product)).collect(),
            Item::new(label(identity))
                .linked(links.risk(risk_index, risk))
                .into(),
            Cell::texts(effects),
            factor(Factor::Severity),
            Cell::texts(cause.sources.iter().map(|it| label(&it.identity))),
            factor(Factor::Likelihood),
            measures(&cause.controls),
            factor(Factor::Detection),
            rating_chip(&cause.before, scales).into(),
            measures(&cause.treatments),
            cause.after.iter().map(after).collect(),
        ]
    }
}
