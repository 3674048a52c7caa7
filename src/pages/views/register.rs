//! Risks as the rows of a table.

use super::{View, label, likelihood, rating_chip};
use crate::pages::markup::{Cell, Column, Item, Table};
use crate::risk::read::Stage;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::pages) enum RegisterColumn {
    Id,
    Name,
    Likelihood,
    Severity,
    Rating,
    Residual,
    Category,
    Owner,
    Status,
    Model,
}

impl RegisterColumn {
    pub const ALL: [Self; 10] = [
        Self::Id,
        Self::Name,
        Self::Rating,
        Self::Likelihood,
        Self::Severity,
        Self::Residual,
        Self::Category,
        Self::Owner,
        Self::Status,
        Self::Model,
    ];

    /// Its name in addresses, its heading, and the class of its cells.
    pub fn description(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Id => ("id", "Id", "tight"),
            Self::Name => ("name", "Risk", "wide"),
            Self::Likelihood => ("likelihood", "Likelihood", "tight"),
            Self::Severity => ("severity", "Severity", "tight"),
            Self::Rating => ("rating", "Rating", "tight"),
            Self::Residual => ("residual", "After treatment", "tight"),
            Self::Category => ("category", "Category", ""),
            Self::Owner => ("owner", "Owner", ""),
            Self::Status => ("status", "Status", ""),
            Self::Model => ("model", "Model", ""),
        }
    }
}

impl View<'_> {
    /// `head` may turn a heading into a link that sorts.
    pub fn register(
        self,
        risks: &[usize],
        head: impl Fn(RegisterColumn, Column) -> Column,
    ) -> Table {
        let model = |risk: &usize| &self.risk_index.summaries[*risk].model;
        let has_several_models = risks
            .windows(2)
            .any(|pair| model(&pair[0]) != model(&pair[1]));
        let mut shown = RegisterColumn::ALL.to_vec();
        shown.retain(|column| has_several_models || *column != RegisterColumn::Model);
        let heading = |column: &RegisterColumn| {
            let (_, heading, class) = column.description();
            head(*column, Column::new(heading, class))
        };
        let row = |risk: &usize| {
            shown
                .iter()
                .map(|column| self.register_cell(*risk, *column))
                .collect()
        };
        let table = Table {
            class: "cards register",
            columns: shown.iter().map(heading).collect(),
            rows: risks.iter().map(row).collect(),
        };
        table.without_empty_columns()
    }

    fn register_cell(self, index: usize, column: RegisterColumn) -> Cell {
        let risk_index = self.risk_index;
        let (risk, summary) = (
            &risk_index.risk_model.risks[index],
            &risk_index.summaries[index],
        );
        let (rating, scales) = (summary.rating(Stage::Before), risk_index.scales_of(index));
        let worst = summary
            .worst
            .map(|perception| &risk_index.risk_model.perceptions[perception]);
        match column {
            RegisterColumn::Id => Cell::text(&risk.identity.id),
            RegisterColumn::Name => Item::new(label(&risk.identity))
                .linked(self.links.risk(risk_index, index))
                .into(),
            RegisterColumn::Likelihood => {
                let probability = worst.and_then(|perception| perception.probability.as_ref());
                likelihood(probability, rating.likelihood, scales).into()
            }
            RegisterColumn::Severity => {
                Cell::texts(rating.severity.map(|step| scales.severity.label(step)))
            }
            RegisterColumn::Rating => rating_chip(rating, scales).into(),
            RegisterColumn::Residual if summary.has_residual => {
                rating_chip(summary.rating(Stage::After), scales).into()
            }
            RegisterColumn::Residual => Cell::default(),
            RegisterColumn::Category => Cell::texts(&risk.categories),
            RegisterColumn::Owner => Cell::texts(&summary.owners),
            RegisterColumn::Status => Cell::texts(&summary.statuses),
            RegisterColumn::Model => Cell::text(&summary.model),
        }
    }
}
