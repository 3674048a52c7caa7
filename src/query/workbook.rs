//! The rows of an answer as an XLSX workbook. Text stays text, whatever it looks like.

use crate::Result;
use crate::sheet::xlsx::{
    DATE_FORMAT, MAX_COLUMNS, MAX_ROWS, check_length, column_width, exact_date, heading, too_large,
    unwritable,
};
use crate::store::evaluation_error;
use oxigraph::model::vocab::xsd;
use oxigraph::model::{Literal, Term};
use oxigraph::sparql::QuerySolutionIter;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use std::borrow::Cow;
use std::io::Write;

/// A workbook is built in memory, so an answer with more cells or more text than this is refused.
const MOST_CELLS: usize = 2_000_000;
const MOST_TEXT_MEGABYTES: usize = 100;
/// A spreadsheet keeps 15 digits of a number.
const LEAST_ROUNDED: f64 = 1e15;
/// The datatypes of XML Schema whose values are decimal numbers.
const DECIMALS: &str = "decimal integer long int short byte nonNegativeInteger positiveInteger \
    nonPositiveInteger negativeInteger unsignedLong unsignedInt unsignedShort unsignedByte";

enum Value {
    Text,
    Number(f64),
    Truth(bool),
    Day(ExcelDateTime),
}

pub(super) fn write(rows: QuerySolutionIter<'_>, out: &mut impl Write) -> Result<()> {
    let names: Vec<String> = rows
        .variables()
        .iter()
        .map(|it| it.as_str().into())
        .collect();
    let most_rows = most_rows(names.len())?;
    let mut workbook = Workbook::new();
    let sheet = workbook
        .add_worksheet()
        .set_name("Results")
        .map_err(unwritable)?;
    sheet
        .write_row_with_format(0, 0, &names, &heading())
        .map_err(unwritable)?;
    // The quote prefix keeps the cell a text when someone edits it.
    let (guarded, date) = (
        Format::new().set_quote_prefix(),
        Format::new().set_num_format(DATE_FORMAT),
    );
    let mut widths: Vec<usize> = names
        .iter()
        .map(|name| column_width(name, [].into_iter()))
        .collect();
    let (mut last_row, mut text_bytes) = (0, 0);
    for (row, solution) in (1_u32..).zip(rows) {
        let solution = solution.map_err(evaluation_error)?;
        if row as usize > most_rows {
            return Err(too_large(format!(
                "the answer has more than {most_rows} rows, which is too many for a workbook of its width"
            )));
        }
        for ((column, name), width) in (0_u16..).zip(&names).zip(&mut widths) {
            let Some(term) = solution.get(name.as_str()) else {
                continue;
            };
            let text = text_of(term);
            check_length(&text, row as usize + 1, column.into())?;
            text_bytes += text.len();
            *width = column_width(name, [&*text].into_iter()).max(*width);
            match value_of(term) {
                Value::Text => sheet.write_string_with_format(row, column, text, &guarded),
                Value::Number(number) => sheet.write_number(row, column, number),
                Value::Truth(truth) => sheet.write_boolean(row, column, truth),
                Value::Day(day) => sheet.write_datetime_with_format(row, column, day, &date),
            }
            .map_err(unwritable)?;
        }
        if text_bytes > MOST_TEXT_MEGABYTES * 1_000_000 {
            return Err(too_large(format!(
                "the answer has more than {MOST_TEXT_MEGABYTES} MB of text, which is too much for a workbook"
            )));
        }
        last_row = row;
    }
    for (column, width) in (0_u16..).zip(&widths) {
        sheet
            .set_column_width(column, *width as f64)
            .map_err(unwritable)?;
    }
    if let Some(last_column) = names.len().checked_sub(1) {
        sheet
            .autofilter(0, 0, last_row, last_column as u16)
            .map_err(unwritable)?;
    }
    sheet.set_freeze_panes(1, 0).map_err(unwritable)?;
    Ok(out.write_all(&workbook.save_to_buffer().map_err(unwritable)?)?)
}

/// How many rows may follow the header.
fn most_rows(columns: usize) -> Result<usize> {
    if columns > MAX_COLUMNS {
        return Err(too_large(format!(
            "the answer has more than a sheet's {MAX_COLUMNS} columns"
        )));
    }
    Ok((MOST_CELLS / columns.max(1)).min(MAX_ROWS - 1))
}

/// The term as CSV has it.
fn text_of(term: &Term) -> Cow<'_, str> {
    match term {
        Term::NamedNode(iri) => iri.as_str().into(),
        Term::Literal(literal) => literal.value().into(),
        Term::BlankNode(node) => node.to_string().into(),
    }
}

/// Only its datatype makes a value a number, a truth value or a date.
fn value_of(term: &Term) -> Value {
    let Term::Literal(literal) = term else {
        return Value::Text;
    };
    let value = match (literal.datatype(), literal.value()) {
        (xsd::BOOLEAN, "true" | "1") => Some(Value::Truth(true)),
        (xsd::BOOLEAN, "false" | "0") => Some(Value::Truth(false)),
        (xsd::DATE, text) => exact_date(text).map(Value::Day),
        _ => exact_number(literal).map(Value::Number),
    };
    value.unwrap_or(Value::Text)
}

/// `None` also where a spreadsheet would change a digit before the point. Later digits may be
/// rounded, so that a quotient such as 1/3 is a number.
fn exact_number(literal: &Literal) -> Option<f64> {
    let datatype = literal.datatype().as_str();
    let name = datatype.strip_prefix("http://www.w3.org/2001/XMLSchema#")?;
    let number = literal
        .value()
        .parse()
        .ok()
        .filter(|it: &f64| it.is_finite())?;
    let is_decimal = DECIMALS.split_whitespace().any(|known| known == name);
    (matches!(name, "double" | "float") || (is_decimal && number.abs() < LEAST_ROUNDED))
        .then_some(number)
}
