//! The header, anchors, references and sections of a file, as four lists of records.

use super::vocabulary::{P21, p21};
use crate::part21::{Anchor, ExternalReference, Header, Record, Value};
use oxigraph::model::NamedNodeRef;

/// The properties that lead from the model to each list's entries.
pub(super) const LISTS: [NamedNodeRef<'_>; 4] =
    [p21::HEADER, p21::ANCHOR, p21::REFERENCE, p21::SECTION];

const FIELDS: &[(&str, &[&str])] = &[
    ("FILE_DESCRIPTION", &["description", "implementation_level"]),
    (
        "FILE_NAME",
        &[
            "name",
            "time_stamp",
            "author",
            "organization",
            "preprocessor_version",
            "originating_system",
            "authorization",
        ],
    ),
    ("FILE_SCHEMA", &["schema_identifiers"]),
    ("ANCHOR", &["name", "value", "tags"]),
    ("REFERENCE", &["name", "resource"]),
    ("DATA", &["name", "schemas"]),
];

/// The properties of a record's first values, such as `p21:file_name.author`.
pub(super) fn field_properties(keyword: &str) -> Vec<String> {
    let fields = FIELDS
        .iter()
        .filter(|(known, _)| *known == keyword)
        .flat_map(|(_, names)| *names);
    fields
        .map(|field| format!("{P21}{}.{field}", keyword.to_ascii_lowercase()))
        .collect()
}

/// The header's entries as records, in the order of [`LISTS`].
pub(super) fn to_records(header: &Header) -> [Vec<Record>; 4] {
    let text = |text: &String| Value::String(text.clone());
    let anchor = |anchor: &Anchor| {
        let mut values = vec![text(&anchor.name), anchor.value.clone()];
        if !anchor.tags.is_empty() {
            let pair = |(tag, value): &(String, Value)| Value::List(vec![text(tag), value.clone()]);
            values.push(Value::List(anchor.tags.iter().map(pair).collect()));
        }
        Record::new("ANCHOR", values)
    };
    let reference = |reference: &ExternalReference| {
        Record::new(
            "REFERENCE",
            vec![reference.name.clone(), text(&reference.resource)],
        )
    };
    let sections = match header.sections.as_slice() {
        [only] if only.is_empty() => &[],
        sections => sections,
    };
    [
        header
            .records
            .iter()
            .map(|(record, _)| record.clone())
            .collect(),
        header.anchors.iter().map(anchor).collect(),
        header.references.iter().map(reference).collect(),
        sections
            .iter()
            .map(|values| Record::new("DATA", values.clone()))
            .collect(),
    ]
}

/// The reverse of [`to_records`]. Fails with the record that is a malformed anchor or reference.
pub(super) fn from_records(lists: [Vec<Record>; 4]) -> Result<Header, Record> {
    let [records, anchors, references, sections] = lists;
    Ok(Header {
        records: records.into_iter().map(|record| (record, 0)).collect(),
        anchors: anchors
            .into_iter()
            .map(|r| anchor(&r.values).ok_or(r))
            .collect::<Result<_, _>>()?,
        references: references
            .into_iter()
            .map(|r| reference(&r.values).ok_or(r))
            .collect::<Result<_, _>>()?,
        sections: sections.into_iter().map(|record| record.values).collect(),
    })
}

fn uri(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.contains(['<', '>']) => Some(text.clone()),
        _ => None,
    }
}

fn anchor(values: &[Value]) -> Option<Anchor> {
    let tag = |pair: &Value| match pair {
        Value::List(pair) => match pair.as_slice() {
            [Value::String(tag), value] if crate::part21::is_keyword(tag) => {
                Some((tag.clone(), value.clone()))
            }
            _ => None,
        },
        _ => None,
    };
    let (name, value, tags) = match values {
        [name, value] => (name, value, Vec::new()),
        [name, value, Value::List(tags)] => {
            (name, value, tags.iter().map(tag).collect::<Option<_>>()?)
        }
        _ => return None,
    };
    Some(Anchor {
        name: uri(name)?,
        value: value.clone(),
        tags,
    })
}

fn reference(values: &[Value]) -> Option<ExternalReference> {
    match values {
        [name @ (Value::Reference(_) | Value::External(_)), resource] => Some(ExternalReference {
            name: name.clone(),
            resource: uri(resource)?,
        }),
        _ => None,
    }
}
