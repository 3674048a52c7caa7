//! The parts that messages are made of.

use crate::express::WhereRule;
use crate::express::eval::Population;
use crate::part21::Value;
use crate::text::printable;

const LONGEST_TEXT: usize = 300;
const MOST_CHOICES: usize = 8;

/// A parameter, with the entity of a reference.
pub(super) fn found(population: &Population<'_>, value: &Value) -> String {
    match value {
        Value::Reference(id) if let Some(position) = population.position(*id) => {
            let records = population.instance(position).records.iter();
            format!(
                "#{id} ({})",
                choices(records.map(|record| record.keyword.as_str()))
            )
        }
        Value::Integer(integer) => format!("the integer {integer}"),
        Value::String(text) => shortened(&format!("'{text}'")),
        _ => shortened(&value.to_string()),
    }
}

pub(super) fn expectation(rule: &WhereRule) -> String {
    match &rule.description {
        Some(description) => format!(
            "{} ({})",
            shortened(&rule.text),
            description.trim_end_matches('.')
        ),
        None => shortened(&rule.text),
    }
}

pub(super) fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => printable(&text[..end]) + "...",
        None => printable(text),
    }
}

pub(super) fn choices<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let shown = names
        .by_ref()
        .take(MOST_CHOICES)
        .collect::<Vec<_>>()
        .join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

pub(super) fn range(least: i64, most: Option<i64>) -> String {
    match most {
        Some(most) if most == least => format!("exactly {most}"),
        Some(most) if least <= 0 => format!("at most {most}"),
        Some(most) => format!("{least} to {most}"),
        None => format!("at least {least}"),
    }
}
