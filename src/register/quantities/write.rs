//! Writes an estimate into the cells of a row.

use super::columns::{ColumnSet, Context};
use super::digits::required_mark;
use super::shape::{FIXED, is_amount, positional};
use super::tokens::is_sign_of;
use super::{Part, QuantityHeader, QuantitySettings, Written};
use crate::register::layout::Column;
use crate::register::role::Role;
use crate::risk::{Estimate, QuantityKind};
use crate::sheet::cell::{number_text, rounded};

impl ColumnSet {
    /// Tries the spellings from the plainest on, and keeps the first that reads back as the estimate.
    pub fn write(&self, estimate: &Estimate, cells: &mut [String], settings: &QuantitySettings) {
        let context = Context {
            settings,
            decimal_mark: None,
            is_workbook: false,
        };
        let family = if estimate.family.is_empty() {
            FIXED
        } else {
            &estimate.family
        };
        for (part, text) in [
            (Part::Distribution, family),
            (Part::Unit, &estimate.unit.name),
        ] {
            if let Some((column, _)) = self.column(part) {
                text.clone_into(&mut cells[column]);
            }
        }
        for spelling in self.spellings(estimate) {
            self.positions().for_each(|column| cells[column].clear());
            for (column, text) in spelling {
                cells[column] = text;
            }
            if matches!(self.read(cells, context), Ok(Some((read, _))) if read == *estimate) {
                return;
            }
        }
    }

    /// The last spelling has the whole estimate in one cell, with the names of its parameters.
    fn spellings<'a>(
        &'a self,
        estimate: &'a Estimate,
    ) -> impl Iterator<Item = Vec<(usize, String)>> + 'a {
        use Part::*;
        let number = move |part: Part, (name, value): &(String, f64)| {
            let (column, header) = self.column(part)?;
            let multiplier = header.multiplier.filter(|_| is_amount(name));
            Some((
                column,
                plain(multiplier.map_or(*value, |it| rounded(value / it))),
            ))
        };
        let layouts: &[&[Part]] = match estimate.parameters.len() {
            1 => &[
                &[Value],
                &[MostLikely],
                &[Minimum, Maximum],
                &[Parameter1],
                &[Minimum],
                &[Maximum],
            ],
            2 => &[&[Minimum, Maximum], &[Parameter1, Parameter2]],
            _ => &[&Part::POINTS, &Part::PARAMETERS],
        };
        let spread = layouts.iter().filter_map(move |parts| {
            let cells = parts.iter().zip(estimate.parameters.iter().cycle());
            cells
                .map(|(part, it)| number(*part, it))
                .collect::<Option<Vec<_>>>()
        });
        let first = self.columns.first().map_or(Value, |it| it.0);
        let usual_names = estimate
            .parameters
            .iter()
            .map(|it| &it.0)
            .eq(positional(&estimate.family));
        let has_plain_order = usual_names && !["log-normal", "gamma"].contains(&&*estimate.family);
        let whole = std::iter::once_with(move || {
            let listed = estimate.parameters.iter().filter_map(|parameter| {
                let (_, text) = number(first, parameter)?;
                Some(if has_plain_order {
                    text
                } else {
                    format!("{}={text}", parameter.0)
                })
            });
            let text = format!("{}({})", estimate.family, Vec::from_iter(listed).join(", "));
            Vec::from_iter(self.column(first).map(|(column, _)| (column, text)))
        });
        let whole = whole.filter(|_| !estimate.family.is_empty());
        // A bare frequency is per year only until another cell names a period.
        let needs_unit = self.kind == QuantityKind::Frequency
            && self.columns.iter().all(|it| it.2.time.is_none());
        spread.chain(whole).flat_map(move |bare| {
            let with_unit = bare
                .iter()
                .map(|(column, it)| (*column, estimate.unit.after(it)));
            let with_unit = with_unit.collect();
            [bare, with_unit].into_iter().skip(needs_unit.into())
        })
    }
}

/// A number of a workbook with the text that its format shows beside it; `None` unless that text is
/// a unit of the column's quantity, and another than the header's.
pub(in crate::register) fn with_label(
    number: &str,
    label: &str,
    column: &Column,
) -> Option<String> {
    let Role::Quantity(kind, ..) = column.role else {
        return None;
    };
    let shown = format!("{} {label}", plain(number.parse().ok()?));
    let written = Written::parse(&shown).filter(|it| it.fits(kind) && !it.is_bare())?;
    let (own, header) = (
        &written.amounts[0].marks,
        QuantityHeader::of(&column.header).marks,
    );
    let units = own.unit(kind).zip(header.unit(kind));
    let is_known =
        units.is_some_and(|(own, header)| own == header || is_sign_of(&own.name, &header.name));
    (!is_known || own.multiplier.is_some()).then_some(shown)
}

/// The number in a spelling that reads one way only: 1.125 could be over a thousand.
fn plain(value: f64) -> String {
    let text = number_text(value);
    let is_unclear = text.contains('.') && required_mark(text.trim_start_matches('-')).is_none();
    if is_unclear { text + "0" } else { text }
}
