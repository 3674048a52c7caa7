//! One report for all layers of validation.

mod json;
mod text;
mod turtle;

use super::shacl::Names;
use super::{Finding, NotEvaluated, Outcome, Severity};
use crate::text::counted;
use crate::{Result, Warnings};
use oxigraph::model::Term;
use std::io::{BufWriter, Write};

/// How a report is written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum ReportFormat {
    /// For people: grouped by rule, with source lines and totals
    #[default]
    Text,
    /// Every finding, for programs
    Json,
    /// A sh:ValidationReport in Turtle
    #[value(name = "ttl", alias = "turtle")]
    Turtle,
}

/// What is wrong with a file or a model, and what could not be checked.
#[derive(Debug, Clone, Default)]
pub struct Report {
    pub(super) subject: Subject,
    pub(super) outcome: Outcome,
}

/// What was validated, and against what.
#[derive(Debug, Clone, Default)]
pub(super) struct Subject {
    /// The name of the file or the model.
    pub name: String,
    /// The node of findings that concern the model as a whole.
    pub node: Option<Term>,
    /// The EXPRESS schema that it was checked against.
    pub schema: Option<String>,
    /// Whether all or part of it went unchecked for want of a schema.
    pub lacks_schema: bool,
    pub names: Names,
    pub warnings: Warnings,
}

impl Report {
    pub(super) fn new(subject: Subject, mut outcome: Outcome) -> Self {
        outcome.findings.sort_by(|a, b| order(a).cmp(&order(b)));
        let skipped = &mut outcome.not_evaluated;
        skipped.sort_by(|a, b| (&a.rule, &a.reason).cmp(&(&b.rule, &b.reason)));
        skipped.dedup_by(|later, first| {
            let is_repeat = later.rule == first.rule && later.reason == first.reason;
            first.count += if is_repeat { later.count } else { 0 };
            is_repeat
        });
        skipped.sort_by_key(|check| std::cmp::Reverse(check.count));
        Self { subject, outcome }
    }

    /// Whether there is no violation. See also [`Self::not_evaluated`].
    pub fn conforms(&self) -> bool {
        self.count(Severity::Violation) == 0
    }

    /// The findings: violations first, then by layer, rule and place.
    pub fn findings(&self) -> &[Finding] {
        &self.outcome.findings
    }

    /// The checks that could not be made, the most frequent first.
    pub fn not_evaluated(&self) -> &[NotEvaluated] {
        &self.outcome.not_evaluated
    }

    /// Remarks on the run and not on the data: a guessed encoding, a schema that is missing.
    pub fn warnings(&self) -> &Warnings {
        &self.subject.warnings
    }

    /// How many findings have this severity.
    pub fn count(&self, severity: Severity) -> usize {
        self.findings()
            .iter()
            .filter(|finding| finding.severity == severity)
            .count()
    }

    /// The totals, such as "2 violations, 1 warning, 3 checks not evaluated".
    pub fn summary(&self) -> String {
        let count = |severity| self.count(severity) as u64;
        let mut totals = vec![counted(count(Severity::Violation), "violation")];
        for (count, noun, rest) in [
            (count(Severity::Warning), "warning", ""),
            (count(Severity::Info), "remark", ""),
            (
                self.not_evaluated().iter().map(|check| check.count).sum(),
                "check",
                " not evaluated",
            ),
        ] {
            totals.extend((count > 0).then(|| counted(count, noun) + rest));
        }
        totals.join(", ")
    }

    /// Writes the report.
    pub fn write(&self, format: ReportFormat, out: impl Write) -> Result<()> {
        let mut out = BufWriter::new(out);
        match format {
            ReportFormat::Text => text::write(self, &mut out),
            ReportFormat::Json => json::write(self, &mut out),
            ReportFormat::Turtle => turtle::write(self, &mut out),
        }?;
        Ok(out.flush()?)
    }
}

fn order(finding: &Finding) -> impl Ord {
    (
        finding.severity,
        finding.kind,
        &finding.rule,
        finding.line,
        finding.instance,
    )
}
