//! RDF literals as Part 21 values.

use crate::mapping::numbers;
use crate::mapping::vocabulary::{RDF_JSON, p21};
use crate::part21::{self, Value};
use oxigraph::model::vocab::xsd;
use oxigraph::model::{LiteralRef, NamedNodeRef};

const INTEGER_TYPES: [NamedNodeRef<'_>; 13] = [
    xsd::INTEGER,
    xsd::LONG,
    xsd::INT,
    xsd::SHORT,
    xsd::BYTE,
    xsd::NON_NEGATIVE_INTEGER,
    xsd::POSITIVE_INTEGER,
    xsd::NON_POSITIVE_INTEGER,
    xsd::NEGATIVE_INTEGER,
    xsd::UNSIGNED_LONG,
    xsd::UNSIGNED_INT,
    xsd::UNSIGNED_SHORT,
    xsd::UNSIGNED_BYTE,
];

/// `None` if the text does not fit its datatype. Dates, tagged text and other datatypes that
/// Part 21 lacks become strings.
pub(super) fn read(literal: LiteralRef<'_>) -> Option<Value> {
    let (text, datatype) = (literal.value(), literal.datatype());
    let item = |item: &str| Some(Value::Enumeration(item.to_ascii_uppercase()));
    match datatype {
        xsd::STRING => Some(Value::String(text.to_owned())),
        xsd::DOUBLE | xsd::DECIMAL | xsd::FLOAT => text.trim().parse().ok().map(Value::Real),
        RDF_JSON => numbers::read_json(text),
        xsd::BOOLEAN => match text.trim() {
            "true" | "1" => item("T"),
            "false" | "0" => item("F"),
            _ => None,
        },
        p21::ENUMERATION => {
            item(text).filter(|_| part21::is_keyword(text) && !text.starts_with('!'))
        }
        p21::BINARY => part21::is_binary(text).then(|| Value::Binary(text.to_ascii_uppercase())),
        p21::EXTERNAL => part21::is_external(text).then(|| Value::External(text.to_owned())),
        _ if INTEGER_TYPES.contains(&datatype) => text.trim().parse().ok().map(Value::Integer),
        _ => Some(Value::String(text.to_owned())),
    }
}
