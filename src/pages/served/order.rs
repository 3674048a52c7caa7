//! The order in which a request wants its risks.

use super::filter::Filter;
use crate::pages::views::{RegisterColumn, label};
use crate::risk::read::Stage;
use std::cmp::Ordering;

impl Filter<'_> {
    /// The column to sort by, and whether from the greatest down.
    pub fn order(&self) -> (RegisterColumn, bool) {
        let asked = self.request.get("sort").unwrap_or_default();
        let name = asked.trim_start_matches('-');
        let column = RegisterColumn::ALL
            .into_iter()
            .find(|column| column.description().0 == name);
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
        let [first, second] = [a, b].map(|risk| risk_index.summaries[risk].rating(Stage::Before));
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
            RegisterColumn::Severity => first.severity.cmp(&second.severity),
            RegisterColumn::Likelihood => {
                let [of_a, of_b] =
                    [a, b].map(|risk| risk_index.summaries[risk].probability.unwrap_or(-1.0));
                first
                    .likelihood
                    .cmp(&second.likelihood)
                    .then(of_a.total_cmp(&of_b))
            }
            _ => naturally(text(a), text(b)),
        }
    }
}

/// Text order without regard to case, in which R-2 comes before R-10.
pub(super) fn naturally(a: &str, b: &str) -> Ordering {
    fn pieces(mut text: &str) -> impl Iterator<Item = (char, usize, &str)> {
        std::iter::from_fn(move || {
            let first = text.chars().next()?;
            let digits = text
                .find(|c: char| !c.is_ascii_digit())
                .unwrap_or(text.len());
            let (piece, rest) = text.split_at(digits.max(first.len_utf8()));
            text = rest;
            let number = piece.trim_start_matches('0');
            Some(if digits > 0 {
                ('0', number.len(), number)
            } else {
                (first.to_lowercase().next()?, 0, "")
            })
        })
    }
    pieces(a).cmp(pieces(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_ids_are_compared_as_numbers() {
        let mut ids = ["R-10", "r-2", "R-2.10", "R-2.9", "R-001", "Ж-1", "", "Q"];
        ids.sort_by(|a, b| naturally(a, b));
        assert_eq!(
            ids,
            ["", "Q", "R-001", "r-2", "R-2.9", "R-2.10", "R-10", "Ж-1"]
        );
    }
}
