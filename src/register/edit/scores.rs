//! Keeps the owner's own score, such as an RPN, in step with the ratings that it is made of.

use super::{Editable, Rows};
use crate::register::entry::drop_repeats;
use crate::register::role::Role;
use crate::risk::rating::scale::numbered_step;
use crate::risk::{Factor, Stage};
use crate::sheet::cell::{number, number_text, quoted, rounded};

impl Editable {
    /// Computes each score again that was the product of its ratings, unless the user typed it.
    /// `meant` are the `rows` with the cells that hold from above, and `before` has the stored row
    /// that each was. Gives a warning for each score or level that is not in step.
    pub(super) fn follow_ratings(
        &self,
        rows: &mut Rows,
        meant: &Rows,
        before: &[Option<&Vec<String>>],
    ) -> Vec<String> {
        let mut stale = Vec::new();
        for stage in [Stage::Before, Stage::After] {
            let column = |factor, stage| self.layout.position(Role::Rating(factor, stage));
            // A rating that is not given again after treatment is as it was before.
            let inputs = |row: &[String]| -> Vec<String> {
                let cell =
                    |factor, stage| row.get(column(factor, stage)?).filter(|it| !it.is_empty());
                let factors = || self.register.scales.factors();
                let is_rated = factors().any(|factor| cell(factor, stage).is_some());
                let cells = factors().map(|it| cell(it, stage).or(cell(it, Stage::Before)));
                let cells = cells.map(|it| it.filter(|_| is_rated));
                cells.map(|it| it.cloned().unwrap_or_default()).collect()
            };
            let product = |row: &[String]| {
                let value =
                    |cell: &String| number(cell).or(numbered_step(cell).map(|it| it as f64));
                inputs(row)
                    .iter()
                    .map(value)
                    .product::<Option<f64>>()
                    .map(rounded)
            };
            for verdict in [Factor::StatedScore, Factor::StatedRating] {
                let Some(column) = column(verdict, stage) else {
                    continue;
                };
                let is_product = |row: &Vec<String>| {
                    let stated = number(&row[column]).filter(|_| verdict == Factor::StatedScore);
                    stated.is_some() && stated == product(row)
                };
                for ((row, meant), before) in rows.iter_mut().zip(meant).zip(before) {
                    let stated = before.map_or("", |it| &it[column]);
                    let (is_typed, header) = (row[column] != stated, quoted(&self.label(column)));
                    if !is_typed && before.is_some_and(|it| inputs(it) == inputs(meant)) {
                        continue;
                    }
                    let follows = match before.filter(|_| !stated.is_empty()) {
                        Some(before) => is_product(before),
                        None => self.register.rows.iter().any(is_product),
                    };
                    let computed = product(meant).map(number_text).unwrap_or_default();
                    if follows && !is_typed {
                        row[column] = computed;
                    } else if follows
                        && !row[column].is_empty()
                        && !computed.is_empty()
                        && !is_product(meant)
                    {
                        let typed = quoted(&row[column]);
                        stale.push(format!(
                            "{header} is {typed}, but the ratings give {computed}"
                        ));
                    } else if !is_typed && !stated.is_empty() {
                        stale.push(format!("the ratings have changed, but {header} has not"));
                    }
                }
            }
        }
        drop_repeats(&mut stale);
        stale
    }
}
