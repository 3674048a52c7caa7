//! The report as text, like a compiler's.

use super::Report;
use crate::text::printable;
use crate::validate::{Finding, NotEvaluated};
use std::io::{self, Write};

/// How many entries of one group are shown before the rest are only counted.
const SHOWN_PER_GROUP: usize = 10;

pub(super) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let same_rule =
        |a: &Finding, b: &Finding| (a.severity, a.kind, &a.rule) == (b.severity, b.kind, &b.rule);
    let mut lines = Vec::new();
    for group in report.findings().chunk_by(same_rule) {
        lines.push(heading(group));
        lines.extend(entries(group, |finding| finding_lines(report, finding)));
    }
    if !report.not_evaluated().is_empty() {
        lines.push("not evaluated".to_owned());
        lines.extend(entries(report.not_evaluated(), |check| {
            vec![not_evaluated_line(check)]
        }));
    }
    lines.push(totals(report));
    lines
        .iter()
        .try_for_each(|line| writeln!(out, "{}", printable(line)))
}

fn heading(group: &[Finding]) -> String {
    let Finding {
        severity,
        kind,
        rule,
        clause,
        ..
    } = &group[0];
    let clause = clause
        .as_ref()
        .map(|clause| format!(" ({clause})"))
        .unwrap_or_default();
    let times = if group.len() > 1 {
        format!(", {} times", group.len())
    } else {
        String::new()
    };
    format!("{severity}[{kind}]: {rule}{clause}{times}")
}

/// The first few of a group, indented, then a count of the others and an empty line.
fn entries<T>(group: &[T], describe: impl Fn(&T) -> Vec<String>) -> Vec<String> {
    let shown = group.iter().take(SHOWN_PER_GROUP).flat_map(describe);
    let mut lines: Vec<String> = shown.map(|line| format!("  {line}")).collect();
    if group.len() > SHOWN_PER_GROUP {
        let more = group.len() - SHOWN_PER_GROUP;
        let line = format!("  and {more} more; --format json lists them all");
        lines.push(crate::text::for_caller(line));
    }
    lines.push(String::new());
    lines
}

fn finding_lines(report: &Report, finding: &Finding) -> Vec<String> {
    let subject = &report.subject;
    let mut parts = vec![match finding.line {
        Some(line) => format!("{}:{line}", subject.name),
        None => subject.name.clone(),
    }];
    let node = finding
        .focus
        .as_ref()
        .filter(|node| Some(*node) != subject.node.as_ref());
    let number = finding.instance.map(|number| format!("#{number}"));
    parts.extend(number.or_else(|| node.map(|node| subject.names.show(node.as_ref()))));
    parts.extend(attribute_unless_named(finding));
    parts.push(finding.message.clone());
    let excerpt = finding
        .excerpt
        .iter()
        .map(|excerpt| format!("  | {excerpt}"));
    std::iter::once(parts.join(": ")).chain(excerpt).collect()
}

fn attribute_unless_named(finding: &Finding) -> Option<String> {
    let attribute = finding.attribute.as_ref()?;
    let (message, own_name) = (
        finding.message.to_lowercase(),
        attribute.rsplit('.').next()?,
    );
    (!message.contains(attribute) && !message.starts_with(own_name)).then(|| attribute.clone())
}

fn not_evaluated_line(check: &NotEvaluated) -> String {
    let mut details = Vec::new();
    details.extend((check.count > 1).then(|| format!("{} times", check.count)));
    details.extend(check.instance.map(|number| format!("first at #{number}")));
    details.extend(check.line.map(|line| format!("line {line}")));
    let details = if details.is_empty() {
        String::new()
    } else {
        format!(" ({})", details.join(", "))
    };
    format!("{}: {}{details}", check.rule, check.reason)
}

fn totals(report: &Report) -> String {
    let subject = &report.subject;
    let scope = match (&subject.schema, subject.lacks_schema) {
        (Some(schema), false) => format!("; checked against {schema}"),
        (Some(schema), true) => format!("; checked in part, against {schema}"),
        (None, true) => "; unchecked, for want of a schema".to_owned(),
        (None, false) => String::new(),
    };
    format!("{}: {}{scope}", subject.name, report.summary())
}
