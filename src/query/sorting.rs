//! A total order for ORDER BY in the embedded store.
//!
//! The evaluator compares two literals by value where SPARQL defines that, and otherwise by their
//! text. The mixture has cycles, such as 9 < 10 < "5" < 9, on which a sort goes wrong or panics. So
//! each literal is replaced by a string that sorts as it should: its kind, then its value.

use super::algebra::{call, extend, helper_variable};
use super::functions::SORT_KEY;
use oxigraph::model::vocab::xsd;
use oxigraph::model::{Literal, Term};
use oxsdatatypes::{Date, DateTime, Decimal, Duration, Time, TimezoneOffset};
use spargebra::algebra::{GraphPattern, OrderExpression};
use std::cmp::Ordering;

/// The average length of a month in the Gregorian calendar.
const SECONDS_A_MONTH: i64 = 2_629_746;

/// Computes each key once for a row, and not at every comparison.
pub(super) fn order_by(mut rows: GraphPattern, keys: Vec<OrderExpression>) -> GraphPattern {
    let mut expression = Vec::new();
    for (place, key) in keys.into_iter().enumerate() {
        let (direction, value): (fn(_) -> _, _) = match key {
            OrderExpression::Asc(value) => (OrderExpression::Asc, value),
            OrderExpression::Desc(value) => (OrderExpression::Desc, value),
        };
        let variable = helper_variable(format_args!("key{place}"));
        rows = extend(rows, variable.clone(), call(SORT_KEY, vec![value]));
        expression.push(direction(variable.into()));
    }
    GraphPattern::OrderBy {
        inner: Box::new(rows),
        expression,
    }
}

/// An IRI gets a string too: as its own key, it would be read from disk at every comparison.
pub(super) fn sort_key(term: &Term) -> Term {
    let key = match term {
        Term::BlankNode(node) => ["0", node.as_str()].concat(),
        Term::NamedNode(iri) => ["1", iri.as_str()].concat(),
        Term::Literal(literal) => value_key(literal).unwrap_or_else(|| text_key(literal)),
    };
    Literal::new_simple_literal(key).into()
}

fn text_key(literal: &Literal) -> String {
    match literal.language() {
        _ if literal.datatype() == xsd::STRING => ["t", literal.value()].concat(),
        language => {
            let qualifier = language.unwrap_or(literal.datatype().as_str());
            ["t", literal.value(), "\0", qualifier].concat()
        }
    }
}

/// The key of a number, a date, a time of day or a duration. Its first letter ranks the kinds.
fn value_key(literal: &Literal) -> Option<String> {
    let text = literal.value();
    let day = |date: Date| instant_key(date.try_into().ok()?);
    match literal.datatype() {
        xsd::INTEGER | xsd::DECIMAL => {
            // Two long exact numbers can round to one double, and what was lost tells them apart.
            let nearest: f64 = text.parse().ok()?;
            if text.len() <= f64::DIGITS as usize {
                return Some(number_key(nearest, Decimal::default()));
            }
            let exact = |text: &str| text.parse::<Decimal>().ok();
            let lost = || exact(text)?.checked_sub(exact(&nearest.to_string())?);
            Some(number_key(nearest, lost().unwrap_or_default()))
        }
        xsd::DOUBLE | xsd::FLOAT => Some(number_key(text.parse().ok()?, Decimal::default())),
        xsd::DATE_TIME => instant_key(text.parse().ok()?),
        xsd::DATE => day(text.parse().ok()?),
        xsd::G_YEAR_MONTH => day(format!("{text}-01").parse().ok()?),
        xsd::G_YEAR => day(format!("{text}-01-01").parse().ok()?),
        xsd::TIME => {
            let time: Time = text.parse().ok()?;
            let zone = time.timezone_offset().unwrap_or(TimezoneOffset::UTC);
            let since = time
                .adjust(Some(zone))?
                .checked_sub("00:00:00Z".parse::<Time>().ok()?)?;
            Some(format!("c{}", sortable(since.as_seconds())))
        }
        xsd::DURATION | xsd::DAY_TIME_DURATION | xsd::YEAR_MONTH_DURATION => {
            Some(format!("d{}", sortable(seconds_in(text.parse().ok()?)?)))
        }
        _ => None,
    }
}

/// NaN comes after infinity, and -0 equals 0.
fn number_key(number: f64, lost: Decimal) -> String {
    let bits = if number.is_nan() {
        f64::NAN.abs()
    } else {
        number + 0.0
    }
    .to_bits();
    let ordered = if bits >> 63 == 1 {
        !bits
    } else {
        bits | 1 << 63
    };
    match lost.cmp(&Decimal::default()) {
        Ordering::Less => format!("a{ordered:016x}<{}", sortable(lost)),
        Ordering::Equal => format!("a{ordered:016x}="),
        Ordering::Greater => format!("a{ordered:016x}>{}", sortable(lost)),
    }
}

/// A moment with no zone counts as UTC.
fn instant_key(moment: DateTime) -> Option<String> {
    let zone = moment.timezone_offset().unwrap_or(TimezoneOffset::UTC);
    let epoch: DateTime = "1970-01-01T00:00:00Z".parse().ok()?;
    let since = moment.adjust(Some(zone))?.checked_sub(epoch)?;
    Some(format!("b{}", sortable(since.as_seconds())))
}

fn seconds_in(duration: Duration) -> Option<Decimal> {
    let parts = [
        (duration.years(), 12 * SECONDS_A_MONTH),
        (duration.months(), SECONDS_A_MONTH),
        (duration.days(), 86_400),
        (duration.hours(), 3_600),
        (duration.minutes(), 60),
    ];
    parts
        .into_iter()
        .try_fold(duration.seconds(), |sum, (count, unit)| {
            sum.checked_add(Decimal::from(count).checked_mul(unit)?)
        })
}

/// Hexadecimal digits whose order as text is the order of the numbers.
fn sortable(number: Decimal) -> String {
    format!(
        "{:032x}",
        u128::from_be_bytes(number.to_be_bytes()) ^ 1 << 127
    )
}
