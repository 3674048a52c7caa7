//! An aggregate of numbers as one JSON literal.

use crate::part21::Value;

/// Whether the members are finite numbers, or lists of them, and there is at least one.
pub(super) fn are_all_numbers(members: &[Value]) -> bool {
    !members.is_empty()
        && members.iter().all(|member| match member {
            Value::Integer(_) => true,
            Value::Real(real) => real.is_finite(),
            Value::List(inner) => are_all_numbers(inner),
            _ => false,
        })
}

/// A real always has a point or an exponent, so that it stays apart from an integer.
pub(super) fn write_json(members: &[Value], json: &mut String) {
    json.push('[');
    for (index, member) in members.iter().enumerate() {
        if index > 0 {
            json.push(',');
        }
        match member {
            Value::Integer(integer) => json.push_str(itoa::Buffer::new().format(*integer)),
            Value::Real(real) => json.push_str(ryu::Buffer::new().format_finite(*real)),
            Value::List(inner) => write_json(inner, json),
            _ => json.push_str("null"),
        }
    }
    json.push(']');
}

pub(super) fn read_json(json: &str) -> Option<Value> {
    fn convert(json: &serde_json::Value) -> Option<Value> {
        match json {
            serde_json::Value::Array(members) => members
                .iter()
                .map(convert)
                .collect::<Option<_>>()
                .map(Value::List),
            serde_json::Value::Number(number) if number.is_f64() => {
                number.as_f64().map(Value::Real)
            }
            number => number.as_i64().map(Value::Integer),
        }
    }
    convert(&serde_json::from_str(json).ok()?)
}

/// Turns integers into reals, at any depth of lists.
pub(super) fn widen(value: &mut Value) {
    match value {
        Value::Integer(integer) => *value = Value::Real(*integer as f64),
        Value::List(members) => members.iter_mut().for_each(widen),
        _ => {}
    }
}
