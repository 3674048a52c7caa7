//! Risks as the rows of a table.

use super::rating::level;
use super::{View, label};
use crate::pages::markup::{Cell, Column, Item, Table};
use crate::risk::{Factor, QuantityKind, Stage};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::pages) enum RegisterColumn {
    Id,
    Name,
    Factor(Factor),
    Rating,
    Expected(QuantityKind),
    Residual,
    Category,
    Owner,
    Status,
    Model,
}

impl RegisterColumn {
    pub fn all() -> impl Iterator<Item = Self> {
        // The rating's chip has the owner's own.
        let factors = Factor::all()
            .filter(|it| !it.is_verdict())
            .map(Self::Factor);
        let last = [
            Self::Residual,
            Self::Category,
            Self::Owner,
            Self::Status,
            Self::Model,
        ];
        [Self::Id, Self::Name, Self::Rating]
            .into_iter()
            .chain(factors)
            .chain(QuantityKind::AMOUNTS.map(Self::Expected))
            .chain(last)
    }

    /// Its name in addresses, its heading, and the class of its cells.
    pub fn description(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Id => ("id", "Id", "tight"),
            Self::Name => ("name", "Risk", "wide"),
            Self::Factor(factor) => (factor.names().key, factor.names().title, "tight"),
            Self::Rating => ("rating", "Rating", "tight"),
            Self::Expected(QuantityKind::Cost) => ("loss", "Expected loss", "number"),
            Self::Expected(_) => ("delay", "Expected delay", "number"),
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
        let mut shown = RegisterColumn::all().collect::<Vec<_>>();
        shown.retain(|column| has_several_models || *column != RegisterColumn::Model);
        let is_fmea = risks.iter().all(|risk| self.is_fmea(*risk));
        let heading = |column: &RegisterColumn| {
            let (_, heading, class) = column.description();
            let heading = match (column, risks.first().filter(|_| is_fmea)) {
                (RegisterColumn::Name, Some(_)) => "Failure mode",
                (RegisterColumn::Rating, Some(_)) => "RPN",
                (RegisterColumn::Factor(factor), Some(risk)) => {
                    self.risk_index.scales_of(*risk).title(*factor)
                }
                _ => heading,
            };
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
        match column {
            RegisterColumn::Id => Cell::text(&risk.identity.id),
            RegisterColumn::Name => Item::new(label(&risk.identity))
                .linked(self.links.risk(risk_index, index))
                .into(),
            RegisterColumn::Factor(factor) => {
                let rating = risk_index.rating(index, Stage::Before);
                Cell::from_iter(rating.map(|it| level(it, factor, risk_index.scales_of(index))))
            }
            RegisterColumn::Rating => self.rating_chip(index, Stage::Before).into(),
            RegisterColumn::Residual => self.rating_chip(index, Stage::After).into(),
            RegisterColumn::Expected(kind) => {
                let expected = risk_index.risk_model.expected(risk, kind, Stage::Before);
                Cell::texts(expected.map(ToString::to_string))
            }
            RegisterColumn::Category => Cell::texts(&risk.categories),
            RegisterColumn::Owner => Cell::texts(&summary.owners),
            RegisterColumn::Status => Cell::texts(&summary.statuses),
            RegisterColumn::Model => Cell::text(&summary.model),
        }
    }
}
