//! What a file's reader refused or put up with, as findings.

use super::shacl::Names;
use super::{Finding, FindingKind, Severity};
use crate::mapping::MappingError;
use crate::{Error, Warnings};

/// The topics of the reader's warnings that are breaches of the grammar, each with its rule.
const GRAMMAR_FAULTS: [(&str, &str); 4] = [
    ("malformed escapes", "escape"),
    ("missing commas", "comma"),
    ("reals that are not finite", "real"),
    ("skipped records", "grammar"),
];
/// The topic of the warnings that the check against the schema reports as findings of its own.
const REPORTED_BY_SCHEMA_CHECK: &str = "header faults";

pub(super) fn syntax_finding(error: &Error) -> Finding {
    let column = error
        .column()
        .map(|column| format!(" (column {column})"))
        .unwrap_or_default();
    Finding::violation(
        FindingKind::Syntax,
        "grammar",
        format!("{}{column}", error.message()),
    )
    .at_line(error.line().unwrap_or_default())
}

/// Gives the breaches as findings, and adds what else was odd to `remarks`.
pub(super) fn tolerated_faults(warnings: &Warnings, remarks: &mut Warnings) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (topic, shown, count) in warnings
        .topics()
        .filter(|(topic, ..)| *topic != REPORTED_BY_SCHEMA_CHECK)
    {
        let hidden = count - shown.len() as u64;
        let Some((_, rule)) = GRAMMAR_FAULTS.iter().find(|(breach, _)| *breach == topic) else {
            shown
                .iter()
                .for_each(|message| remarks.add(topic, || message.clone()));
            (0..hidden).for_each(|_| remarks.add(topic, String::new));
            continue;
        };
        for (index, message) in shown.iter().enumerate() {
            let (line, message) = split_line(message).unwrap_or((0, message));
            let is_last = index + 1 == shown.len();
            let more = if is_last && hidden > 0 {
                format!(" (and {hidden} more like this)")
            } else {
                String::new()
            };
            findings.push(
                Finding::violation(FindingKind::Syntax, *rule, format!("{message}{more}"))
                    .at_line(line),
            );
        }
    }
    findings
}

/// What is wrong with RDF in a way that Part 21 has no form for.
pub(super) fn mapping_error_finding(error: MappingError, names: &Names) -> Finding {
    let (id, mut finding) = match error {
        MappingError::Node { id, cause } => (
            id,
            Finding::violation(FindingKind::Structure, "rdf-instance", cause),
        ),
        MappingError::Property { id, property } => {
            let message = format!(
                "expected an attribute of its class, found {}",
                names.iri(property.as_str())
            );
            let finding = Finding::violation(FindingKind::Structure, "rdf-property", message);
            (id, finding.with_severity(Severity::Warning))
        }
    };
    finding.instance = Some(id);
    finding
}

fn split_line(message: &str) -> Option<(u64, &str)> {
    let (line, rest) = message.strip_prefix("line ")?.split_once(": ")?;
    Some((line.parse().ok()?, rest))
}
