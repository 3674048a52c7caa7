//! The report as JSON.

use super::Report;
use crate::validate::{Finding, FindingKind, NotEvaluated, Severity};
use oxigraph::model::Term;
use serde::Serialize;
use std::io::{self, Write};

#[derive(Serialize)]
struct JsonReport<'a> {
    conforms: bool,
    schema: Option<&'a str>,
    rule_evaluations: u64,
    results: Vec<JsonFinding<'a>>,
    not_evaluated: Vec<JsonNotEvaluated<'a>>,
}

#[derive(Serialize)]
struct JsonFinding<'a> {
    severity: Severity,
    kind: FindingKind,
    rule: &'a str,
    instance: Option<String>,
    line: Option<u64>,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    attribute: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    focus: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    clause: Option<&'a str>,
}

#[derive(Serialize)]
struct JsonNotEvaluated<'a> {
    rule: &'a str,
    reason: &'a str,
    count: u64,
    instance: Option<String>,
    line: Option<u64>,
}

pub(super) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let json = JsonReport {
        conforms: report.conforms(),
        schema: report.subject.schema.as_deref(),
        rule_evaluations: report.outcome.rule_evaluations,
        results: report.findings().iter().map(finding).collect(),
        not_evaluated: report.not_evaluated().iter().map(not_evaluated).collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &json)?;
    writeln!(out)
}

fn finding(finding: &Finding) -> JsonFinding<'_> {
    let focus = finding.focus.as_ref().map(|node| match node {
        Term::NamedNode(iri) => iri.as_str().to_owned(),
        other => other.to_string(),
    });
    JsonFinding {
        severity: finding.severity,
        kind: finding.kind,
        rule: &finding.rule,
        instance: instance(finding.instance).or_else(|| focus.clone()),
        line: finding.line,
        message: &finding.message,
        attribute: finding.attribute.as_deref(),
        focus,
        clause: finding.clause.as_deref(),
    }
}

fn not_evaluated(check: &NotEvaluated) -> JsonNotEvaluated<'_> {
    JsonNotEvaluated {
        rule: &check.rule,
        reason: &check.reason,
        count: check.count,
        instance: instance(check.instance),
        line: check.line,
    }
}

fn instance(number: Option<u64>) -> Option<String> {
    number.map(|number| format!("#{number}"))
}
