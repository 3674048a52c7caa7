//! The values of literals: whether they are well formed, and their order.

use oxigraph::model::LiteralRef;
use oxsdatatypes::{
    Date, DateTime, DayTimeDuration, Decimal, Double, Duration, Float, GDay, GMonth, GMonthDay,
    GYear, GYearMonth, Time, YearMonthDuration,
};
use std::cmp::Ordering;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// Values of different variants have no order.
enum Value<'a> {
    Decimal(Decimal),
    Float(Float),
    Double(Double),
    Text(&'a str),
    Boolean(bool),
    DateTime(DateTime),
    Date(Date),
    Time(Time),
    Year(GYear),
    YearMonth(GYearMonth),
    Duration(Duration),
    Unordered,
}

/// Whether the text is one that its datatype allows. Any is, for a datatype outside XSD.
pub(super) fn is_well_formed(literal: LiteralRef<'_>) -> bool {
    value(literal).is_some()
}

/// The order that SPARQL's `<` gives, if it gives one.
pub(super) fn compare(left: LiteralRef<'_>, right: LiteralRef<'_>) -> Option<Ordering> {
    use Value as V;
    match (value(left)?, value(right)?) {
        (V::Decimal(a), V::Decimal(b)) => a.partial_cmp(&b),
        (V::Decimal(a), V::Float(b)) => Float::from(a).partial_cmp(&b),
        (V::Float(a), V::Decimal(b)) => a.partial_cmp(&Float::from(b)),
        (V::Text(a), V::Text(b)) => a.partial_cmp(b),
        (V::Boolean(a), V::Boolean(b)) => a.partial_cmp(&b),
        (V::DateTime(a), V::DateTime(b)) => a.partial_cmp(&b),
        (V::Date(a), V::Date(b)) => a.partial_cmp(&b),
        (V::Time(a), V::Time(b)) => a.partial_cmp(&b),
        (V::Year(a), V::Year(b)) => a.partial_cmp(&b),
        (V::YearMonth(a), V::YearMonth(b)) => a.partial_cmp(&b),
        (V::Duration(a), V::Duration(b)) => a.partial_cmp(&b),
        (a, b) => double(a, left)?.partial_cmp(&double(b, right)?),
    }
}

fn double(value: Value<'_>, literal: LiteralRef<'_>) -> Option<Double> {
    match value {
        // From the text, which rounds once.
        Value::Decimal(_) => literal.value().parse().ok(),
        Value::Float(number) => Some(number.into()),
        Value::Double(number) => Some(number),
        _ => None,
    }
}

fn value(literal: LiteralRef<'_>) -> Option<Value<'_>> {
    let text = literal.value();
    let Some(datatype) = literal.datatype().as_str().strip_prefix(XSD) else {
        return Some(Value::Unordered);
    };
    let unordered = |well_formed: bool| well_formed.then_some(Value::Unordered);
    match datatype {
        "string" => Some(Value::Text(text)),
        "boolean" => match text {
            "true" | "1" => Some(Value::Boolean(true)),
            "false" | "0" => Some(Value::Boolean(false)),
            _ => None,
        },
        "decimal" if is_decimal(text) => exact(text),
        "float" if is_floating(text) => text.parse().ok().map(Value::Float),
        "double" if is_floating(text) => text.parse().ok().map(Value::Double),
        "decimal" | "float" | "double" => None,
        "dateTime" => text.parse().ok().map(Value::DateTime),
        "dateTimeStamp" => {
            let zoned = |time: &DateTime| time.timezone_offset().is_some();
            text.parse().ok().filter(zoned).map(Value::DateTime)
        }
        "date" => text.parse().ok().map(Value::Date),
        "time" => text.parse().ok().map(Value::Time),
        "gYear" => text.parse().ok().map(Value::Year),
        "gYearMonth" => text.parse().ok().map(Value::YearMonth),
        "duration" => text.parse().ok().map(Value::Duration),
        "dayTimeDuration" => Some(Value::Duration(
            text.parse::<DayTimeDuration>().ok()?.into(),
        )),
        "yearMonthDuration" => Some(Value::Duration(
            text.parse::<YearMonthDuration>().ok()?.into(),
        )),
        "gMonth" => unordered(text.parse::<GMonth>().is_ok()),
        "gMonthDay" => unordered(text.parse::<GMonthDay>().is_ok()),
        "gDay" => unordered(text.parse::<GDay>().is_ok()),
        "hexBinary" => {
            unordered(text.len().is_multiple_of(2) && text.bytes().all(|b| b.is_ascii_hexdigit()))
        }
        "base64Binary" => unordered(is_base64(text)),
        _ => match integer_range(datatype) {
            Some(range) => integer(text)
                .filter(|n| range.contains(n))
                .and_then(|_| exact(text)),
            None => Some(Value::Unordered),
        },
    }
}

/// XSD sets no limit on digits, so what a `Decimal` cannot hold is compared as a double.
fn exact(text: &str) -> Option<Value<'_>> {
    let decimal = text.parse().ok().map(Value::Decimal);
    decimal.or_else(|| text.parse().ok().map(Value::Double))
}

fn integer_range(datatype: &str) -> Option<std::ops::RangeInclusive<i128>> {
    let signed = |bits: u32| -(1 << (bits - 1))..=(1 << (bits - 1)) - 1;
    let unsigned = |bits: u32| 0..=(1 << bits) - 1;
    Some(match datatype {
        "integer" => i128::MIN..=i128::MAX,
        "nonNegativeInteger" => 0..=i128::MAX,
        "positiveInteger" => 1..=i128::MAX,
        "nonPositiveInteger" => i128::MIN..=0,
        "negativeInteger" => i128::MIN..=-1,
        "long" => signed(64),
        "int" => signed(32),
        "short" => signed(16),
        "byte" => signed(8),
        "unsignedLong" => unsigned(64),
        "unsignedInt" => unsigned(32),
        "unsignedShort" => unsigned(16),
        "unsignedByte" => unsigned(8),
        _ => return None,
    })
}

/// The integer, or the nearest that an `i128` holds.
pub(super) fn integer(text: &str) -> Option<i128> {
    let digits = without_sign(text);
    let nearest = if text.starts_with('-') {
        i128::MIN
    } else {
        i128::MAX
    };
    (!digits.is_empty() && all_digits(digits)).then(|| text.parse().unwrap_or(nearest))
}

fn without_sign(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_decimal(text: &str) -> bool {
    let digits = without_sign(text);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    whole.len() + fraction.len() > 0 && all_digits(whole) && all_digits(fraction)
}

fn is_floating(text: &str) -> bool {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    is_decimal(mantissa) && integer(exponent).is_some()
        || without_sign(text) == "INF"
        || text == "NaN"
}

fn is_base64(text: &str) -> bool {
    use base64::Engine;
    let digits: String = text.split_ascii_whitespace().collect();
    base64::engine::general_purpose::STANDARD
        .decode(digits)
        .is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxigraph::model::{Literal, NamedNode};

    fn literal(written: &str) -> Literal {
        let (text, datatype) = written.split_once('^').unwrap();
        Literal::new_typed_literal(text, NamedNode::new(format!("{XSD}{datatype}")).unwrap())
    }

    #[test]
    fn lexical_forms_follow_xsd() {
        let huge = format!("{}^integer", "9".repeat(60));
        for good in [
            "-128^byte",
            "+5^positiveInteger",
            ".5^decimal",
            "-INF^double",
            &huge,
        ] {
            assert!(is_well_formed(literal(good).as_ref()), "{good}");
        }
        for bad in [
            "128^byte",
            "0^positiveInteger",
            "1.0^integer",
            "1e3^decimal",
            "inf^double",
            ".^decimal",
            "2027-02-30^date",
            "2027-02-03T10:00:00^dateTimeStamp",
            "yes^boolean",
            "ABC^hexBinary",
        ] {
            assert!(!is_well_formed(literal(bad).as_ref()), "{bad}");
        }
    }

    #[test]
    fn numbers_compare_across_datatypes() {
        let order = |a: &str, b: &str| compare(literal(a).as_ref(), literal(b).as_ref());
        assert_eq!(order("0.1^decimal", "1e-1^double"), Some(Ordering::Equal));
        assert_eq!(order("0.1^decimal", "0.1^float"), Some(Ordering::Equal));
        let (odd, even) = ("9007199254740993^long", "9007199254740992^integer");
        assert_eq!(order(odd, even), Some(Ordering::Greater));
        assert_eq!(order("NaN^double", "1^integer"), None);
        assert_eq!(order("1^string", "1^integer"), None);
    }
}
