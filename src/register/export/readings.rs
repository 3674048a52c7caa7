//! Tells from a risk's values how the cells were read that can be read in two ways, so that an
//! export reads back the same.

use crate::register::dates::{self, DateText};
use crate::register::entry::{Likelihood, Risk};
use crate::register::layout::Layout;
use crate::register::role::Role;
use crate::register::spelling::PlacedRow;
use crate::register::{DateOrder, Numbers};
use crate::sheet::cell::{number, number_text, rounded};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub(in crate::register) struct Readings {
    /// What the bare numbers are, by likelihood column.
    numbers: BTreeMap<usize, BTreeSet<Numbers>>,
    /// `None` for a date that was kept as text.
    orders: BTreeSet<Option<DateOrder>>,
}

impl Readings {
    pub fn note(&mut self, layout: &Layout, risk: &Risk, rows: &[PlacedRow]) {
        for (index, column) in layout.columns.iter().enumerate() {
            let cells = rows.iter().map(|(_, cells)| cells[index].as_str());
            match column.role {
                Role::LIKELIHOOD | Role::RESIDUAL_LIKELIHOOD => {
                    for value in cells.filter_map(number).filter(|value| *value != 0.0) {
                        let kind = kind_of(value, column.role, risk);
                        self.numbers.entry(index).or_default().insert(kind);
                    }
                }
                Role::Date => {
                    let dates = cells.filter_map(dates::spellings).flatten();
                    self.orders
                        .extend(dates.filter_map(|date| order_of(date, risk)));
                }
                _ => {}
            }
        }
    }

    /// Among bare percentages, the 0.15 of a changed risk would read back as 0.15%.
    pub fn respell(&self, rows: &mut [PlacedRow]) {
        let columns = self.numbers.iter();
        for (&column, _) in columns.filter(|(_, kinds)| kinds.contains(&Numbers::Percent)) {
            for (_, cells) in rows.iter_mut() {
                if let Some(value) = number(&cells[column]).filter(|value| *value < 1.0) {
                    cells[column] = format!("{}%", number_text(rounded(value * 100.0)));
                }
            }
        }
    }

    /// What all bare likelihoods are. Fractions need no setting, unless a header says otherwise.
    pub fn numbers(&self, layout: &Layout) -> Option<Numbers> {
        let is_percent = |column: &usize| layout.columns[*column].header.contains('%');
        let kinds = self.numbers.values().flatten().copied().collect();
        only(&kinds)
            .filter(|kind| *kind != Numbers::Probability || self.numbers.keys().any(is_percent))
    }

    /// What the bare numbers of a likelihood column are, if they are one thing.
    pub fn numbers_in(&self, column: usize) -> Option<Numbers> {
        only(self.numbers.get(&column)?)
    }

    pub fn date_order(&self) -> Option<DateOrder> {
        only(&self.orders).flatten()
    }
}

fn only<T: Copy + Ord>(set: &BTreeSet<T>) -> Option<T> {
    set.first().copied().filter(|_| set.len() == 1)
}

/// A number that the risk has neither as a step nor as a probability was read as a percentage.
fn kind_of(value: f64, role: Role, risk: &Risk) -> Numbers {
    let likelihoods = risk.perceptions.iter().flat_map(|it| match role {
        Role::LIKELIHOOD => &it.likelihood,
        _ => &it.residual_likelihood,
    });
    let mut kinds = likelihoods.filter_map(|likelihood| match likelihood {
        Likelihood::Named(name) => (number(name) == Some(value)).then_some(Numbers::Step),
        Likelihood::Probability(known) => (*known == value).then_some(Numbers::Probability),
    });
    kinds.next().unwrap_or(Numbers::Percent)
}

/// `None` if the date does not tell.
fn order_of(date: DateText, risk: &Risk) -> Option<Option<DateOrder>> {
    let DateText::Numeric { dmy, mdy, .. } = date else {
        return None;
    };
    let known = || risk.perceptions.iter().flat_map(|it| &it.dates);
    match [dmy, mdy].map(|date| known().any(|(_, known)| Some(*known) == date)) {
        [true, true] => None,
        [true, false] => Some(Some(DateOrder::Dmy)),
        [false, true] => Some(Some(DateOrder::Mdy)),
        [false, false] => Some(None),
    }
}
