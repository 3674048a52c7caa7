//! Recovers doubles that a server rounds: each is also asked for as text, with the remainder that
//! the text lacks.

use super::response::Table;
use super::terms::{as_double, normal};
use oxigraph::model::vocab::xsd;
use oxigraph::model::{Literal, Term, Variable};

const SUFFIX: &str = "_steprdf_exact";

/// The columns that hold a double.
pub(super) fn columns(table: &Table) -> Vec<Variable> {
    let has_double = |place: usize| {
        let mut cells = table.rows.iter().filter_map(|row| row[place].as_ref());
        cells.any(|cell| as_double(cell).is_some())
    };
    let columns = table.variables.iter().enumerate();
    columns
        .filter(|(place, _)| has_double(*place))
        .map(|(_, variable)| variable.clone())
        .collect()
}

/// The column to add to a query for a variable.
pub(super) fn exact_column(v: &Variable) -> String {
    let rest = format!("STR({v} - {}(STR({v})))", xsd::DOUBLE);
    format!(" (IF(isNumeric({v}), CONCAT(STR({v}), \" \", {rest}), \"\") AS {v}{SUFFIX})")
}

/// Puts the exact values in their places, and takes the added columns out.
pub(super) fn restore(mut table: Table, exact: &[Variable]) -> Result<Table, String> {
    for variable in exact {
        let added = table.column(&format!("{}{SUFFIX}", variable.as_str()));
        let missing = || format!("the server's answer lacks the column {variable}");
        let added = added.ok_or_else(missing)?;
        table.variables.remove(added);
        let place = table.column(variable.as_str()).ok_or_else(missing)?;
        for row in &mut table.rows {
            let parts = row.remove(added);
            let shown = row[place].as_ref().and_then(as_double);
            if let Some(shown) = shown.filter(|number| number.is_finite()) {
                let number = parts.as_ref().and_then(sum_of_parts).ok_or_else(|| {
                    format!("the server rounds the number {shown:e}, and cannot be made to give it whole")
                })?;
                row[place] = Some(normal(Literal::from(number).as_ref().into()));
            }
        }
    }
    Ok(table)
}

/// Adds a double's text and its remainder. The sum is exact only if the remainder is tiny.
fn sum_of_parts(parts: &Term) -> Option<f64> {
    let Term::Literal(parts) = parts else {
        return None;
    };
    let (text, rest) = parts.value().split_once(' ')?;
    let (text, rest): (f64, f64) = (text.parse().ok()?, rest.parse().ok()?);
    let sum = if rest == 0.0 { text } else { text + rest };
    (sum.is_finite() && rest.abs() <= text.abs() * 1e-12).then_some(sum)
}
