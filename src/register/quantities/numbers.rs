//! The values of a cell's amounts, by the sheet's decimal mark and the multipliers around them.

use super::cell::{Amount, Written};
use super::columns::{Context, Fault, Notes};
use super::digits::value_with;
use super::shape::Point;
use super::tokens::Marks;
use super::{DecimalMark, Part};
use crate::risk::QuantityKind;
use crate::sheet::cell::{number_text, rounded};
use crate::text::figure;

/// A cell that has numbers.
pub(super) struct Filled<'a> {
    pub part: Part,
    pub column: usize,
    pub header: &'a Marks,
    pub written: Written,
}

/// A number as it is written, and what it is to be multiplied by if it is an amount.
pub(super) struct Number {
    pub point: Point,
    pub factor: f64,
}

impl Number {
    pub fn scaled(&self) -> Point {
        // Rounding to a spreadsheet's digits makes 1.1k exactly 1,100.
        let value = match self.factor {
            1.0 => self.point.value,
            factor => rounded(self.point.value * factor),
        };
        Point {
            value,
            ..self.point
        }
    }
}

impl Filled<'_> {
    pub fn values(
        &self,
        text: &str,
        of_row: Option<f64>,
        kind: QuantityKind,
        context: Context<'_>,
        notes: &mut Notes,
    ) -> Result<Vec<Number>, Fault> {
        let column = self.column;
        let mut numbers: Vec<Number> = Vec::new();
        for amount in self.written.amounts.iter().rev() {
            let mut value_of = |digits: &str| {
                let value = self.value_of(digits, amount, text, kind, context, notes);
                value.ok_or_else(|| {
                    Fault::Unreadable(
                        column,
                        "has marks between its digits that make no number".to_owned(),
                    )
                })
            };
            let divisor = amount.divisor.as_deref().map_or(Ok(1.0), &mut value_of)?;
            let size = value_of(&amount.digits)? / divisor;
            let outer = self.header.multiplier.or(of_row);
            if let (Some(outer), None, Some(_)) =
                (outer, amount.marks.multiplier, &amount.marks.currency)
            {
                notes.add(
                    column,
                    format!("is multiplied by {}, as its column says", figure(outer)),
                );
            }
            // The k of "10-20k" holds for both ends, and that of "500-2k" does not.
            let next = numbers
                .last()
                .filter(|next| self.written.family.is_none() && size <= next.point.value.abs());
            let factor = amount
                .marks
                .multiplier
                .or(next.map(|it| it.factor))
                .or(outer);
            let value = if amount.is_negative { 0.0 - size } else { size };
            numbers.push(Number {
                point: Point { value, column },
                factor: factor.unwrap_or(1.0),
            });
        }
        numbers.reverse();
        Ok(numbers)
    }

    /// Settles a number such as 1,200 or 1.200 by the sheet, or else says how it is taken.
    fn value_of(
        &self,
        digits: &str,
        amount: &Amount,
        cell: &str,
        kind: QuantityKind,
        context: Context<'_>,
        notes: &mut Notes,
    ) -> Option<f64> {
        let both = [DecimalMark::Point, DecimalMark::Comma].map(|mark| value_with(digits, mark));
        let [Some(with_point), Some(with_comma)] = both else {
            return both[0].or(both[1]);
        };
        let may_be_numeric = number_text(with_point) == cell.trim_start_matches('-');
        let is_numeric = context.is_workbook && may_be_numeric;
        let given = context.settings.decimal_mark;
        let multiplier = amount.marks.multiplier.or(self.header.multiplier);
        let is_plain_money = kind == QuantityKind::Cost && multiplier.is_none();
        let mark = match given.or(context.decimal_mark) {
            _ if with_point == with_comma || (is_numeric && given != Some(DecimalMark::Comma)) => {
                return Some(with_point);
            }
            Some(mark) if !is_numeric => return both[mark as usize],
            Some(mark) => mark,
            // Nobody writes a sum of money as 4,000 or 4.000 and means four.
            None if is_plain_money && digits.ends_with("00") && digits.contains(',') => {
                return Some(with_point);
            }
            None if is_plain_money && digits.contains('.') && !may_be_numeric => DecimalMark::Comma,
            None => DecimalMark::Point,
        };
        let role = if digits.contains('.') == (mark == DecimalMark::Point) {
            "is the decimal mark"
        } else {
            "parts the thousands"
        };
        notes.add(self.column, format!("is read as if its mark {role}; decimal_mark under [quantities] in --settings can say otherwise"));
        both[mark as usize]
    }
}
