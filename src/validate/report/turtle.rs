//! The report as a `sh:ValidationReport`.

use super::Report;
use crate::mapping::vocabulary::ROOT;
use crate::validate::shacl::{Path, SH, ShapeResult};
use crate::validate::{Finding, NotEvaluated, Severity};
use oxigraph::model::{Literal, NamedNode};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use std::io::{self, Write};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

/// Properties and their values, both written as Turtle.
type Statements = Vec<(&'static str, String)>;

pub(super) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    writeln!(
        out,
        "@prefix sh: <{SH}> .\n@prefix report: <{ROOT}report#> .\n"
    )?;
    // For SHACL, a result of any severity keeps data from conforming.
    write!(
        out,
        "[] a sh:ValidationReport ;\n    sh:conforms {}",
        report.findings().is_empty()
    )?;
    for finding in report.findings() {
        write_node(out, "sh:result", &result(finding))?;
    }
    for check in report.not_evaluated() {
        write_node(out, "report:notEvaluated", &not_evaluated(check))?;
    }
    writeln!(out, " .")
}

fn write_node(out: &mut impl Write, property: &str, statements: &Statements) -> io::Result<()> {
    write!(out, " ;\n    {property} [")?;
    for (property, value) in statements {
        write!(out, "\n        {property} {value} ;")?;
    }
    write!(out, "\n    ]")
}

fn result(finding: &Finding) -> Statements {
    let mut statements = vec![("a", "sh:ValidationResult".to_owned())];
    statements.extend(match &finding.shape_result {
        Some(result) => shape_result(result),
        None => schema_result(finding),
    });
    statements.extend(finding.line.map(|line| ("report:line", line.to_string())));
    statements
}

fn shape_result(result: &ShapeResult) -> Statements {
    let mut statements = vec![
        ("sh:focusNode", result.focus.to_string()),
        ("sh:resultSeverity", iri(&result.severity)),
        ("sh:sourceShape", result.shape.to_string()),
        ("sh:sourceConstraintComponent", iri(&result.component)),
    ];
    statements.extend(
        result
            .constraint
            .iter()
            .map(|node| ("sh:sourceConstraint", node.to_string())),
    );
    statements.extend(
        result
            .path
            .iter()
            .map(|steps| ("sh:resultPath", path(steps))),
    );
    statements.extend(
        result
            .value
            .iter()
            .map(|value| ("sh:value", value.to_string())),
    );
    statements.extend(
        result
            .messages
            .iter()
            .map(|message| ("sh:resultMessage", message.to_string())),
    );
    statements
}

/// A finding that no shape made. Its layer stands as the component, and its rule as the shape.
fn schema_result(finding: &Finding) -> Statements {
    let severity = match finding.severity {
        Severity::Violation => "sh:Violation",
        Severity::Warning => "sh:Warning",
        Severity::Info => "sh:Info",
    };
    let rule = utf8_percent_encode(&finding.rule, ESCAPED);
    vec![
        (
            "sh:focusNode",
            finding
                .focus
                .as_ref()
                .map_or_else(|| "report:file".to_owned(), ToString::to_string),
        ),
        ("sh:resultSeverity", severity.to_owned()),
        ("sh:sourceShape", format!("<{ROOT}rule/{rule}>")),
        (
            "sh:sourceConstraintComponent",
            format!("report:{}", finding.kind),
        ),
        ("sh:resultMessage", string(&finding.message)),
    ]
}

fn not_evaluated(check: &NotEvaluated) -> Statements {
    vec![
        ("report:check", string(&check.rule)),
        ("report:reason", string(&check.reason)),
        ("report:count", check.count.to_string()),
    ]
}

fn path(steps: &Path) -> String {
    let list = |paths: &[Path]| {
        format!(
            "( {} )",
            paths.iter().map(path).collect::<Vec<_>>().join(" ")
        )
    };
    match steps {
        Path::Predicate(property, _) => property.to_string(),
        Path::Sequence(paths) => list(paths),
        Path::Alternative(paths) => format!("[ sh:alternativePath {} ]", list(paths)),
        Path::Unary(operator, inner) => format!("[ sh:{} {} ]", operator.property(), path(inner)),
    }
}

fn iri(node: &NamedNode) -> String {
    let name = node
        .as_str()
        .strip_prefix(SH)
        .filter(|name| name.bytes().all(|b| b.is_ascii_alphabetic()));
    name.map_or_else(|| node.to_string(), |name| format!("sh:{name}"))
}

fn string(text: &str) -> String {
    Literal::from(text).to_string()
}
