//! The order in which a request wants its risks.

use super::filter::Filter;
use crate::pages::views::{RegisterColumn, label};
use crate::risk::Stage;
use crate::text::natural_order;
use std::cmp::Ordering;

impl Filter<'_> {
    /// The column to sort by, and whether from the greatest down.
    pub fn order(&self) -> (RegisterColumn, bool) {
        let asked = self.request.get("sort").unwrap_or_default();
        let name = asked.trim_start_matches('-');
        let column = RegisterColumn::all().find(|column| column.description().0 == name);
        column.map_or((RegisterColumn::Rating, true), |column| {
            (column, asked.starts_with('-'))
        })
    }

    /// Risks that are equal in the column stay worst first.
    pub fn sort(&self, risks: &mut [usize]) {
        let (column, is_descending) = self.order();
        risks.sort_by(|a, b| {
            if is_descending {
                self.compare(column, *b, *a)
            } else {
                self.compare(column, *a, *b)
            }
        });
    }

    fn compare(&self, column: RegisterColumn, a: usize, b: usize) -> Ordering {
        let risk_index = self.risk_index;
        let text = |risk: usize| match column {
            RegisterColumn::Id => &risk_index.risk_model.risks[risk].identity.id,
            RegisterColumn::Name => label(&risk_index.risk_model.risks[risk].identity),
            _ => self
                .values(column.description().0, risk)
                .first()
                .copied()
                .unwrap_or_default(),
        };
        match column {
            RegisterColumn::Rating => risk_index.compare(a, b, Stage::Before),
            RegisterColumn::Residual => risk_index.compare(a, b, Stage::After),
            RegisterColumn::Expected(kind) => {
                let model = &risk_index.risk_model;
                let [a, b] = [a, b].map(|risk| {
                    let expected = model.expected(&model.risks[risk], kind, Stage::Before)?;
                    // Each currency stays together.
                    let currency =
                        Some(&expected.unit.name).filter(|_| expected.unit.seconds.is_none());
                    Some((currency, expected.size().copysign(expected.value)))
                });
                a.partial_cmp(&b).unwrap_or(Ordering::Equal)
            }
            RegisterColumn::Factor(factor) => {
                let [a, b] =
                    [a, b].map(|risk| risk_index.rating(risk, Stage::Before)?.level(factor));
                let [step_a, step_b] = [a, b].map(|level| level?.step);
                let [a, b] =
                    [a, b].map(|level| level.and_then(|it| it.probability).unwrap_or(-1.0));
                step_a.cmp(&step_b).then(a.total_cmp(&b))
            }
            _ => natural_order(text(a), text(b)),
        }
    }
}
