//! What every layer of validation reports: a finding, or a check that could not be made.

use super::shacl::ShapeResult;
use oxigraph::model::Term;
use serde::Serialize;
use std::fmt;

/// How much a finding weighs. Only a violation makes data fail.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The data breaks a rule.
    Violation,
    /// The data is allowed, but is probably not what was meant.
    Warning,
    /// A remark.
    Info,
}

/// The layer that made a finding, from the lowest up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FindingKind {
    /// The grammar of the file's format.
    Syntax,
    /// Types, slot counts, bounds, references, subtype constraints, INVERSE and UNIQUE.
    Structure,
    /// WHERE rules and global rules.
    Rule,
    /// The constraints of the risk modules' mappings.
    Mapping,
    /// The caller's own SHACL shapes.
    Shape,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Violation => "violation",
            Self::Warning => "warning",
            Self::Info => "info",
        })
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "syntax",
            Self::Structure => "structure",
            Self::Rule => "rule",
            Self::Mapping => "mapping",
            Self::Shape => "shape",
        })
    }
}

/// One fault: what is wrong, where, and which rule says so.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// How much it weighs.
    pub severity: Severity,
    /// The layer that found it.
    pub kind: FindingKind,
    /// The rule's name. Reports group by it.
    pub rule: String,
    /// What was expected and what was found.
    pub message: String,
    /// The number of the Part 21 instance at fault.
    pub instance: Option<u64>,
    /// The RDF node at fault.
    pub focus: Option<Term>,
    /// The attribute at fault, as `entity.attribute` after the entity that first declares it.
    pub attribute: Option<String>,
    /// The line of the file, counted from 1.
    pub line: Option<u64>,
    /// The text of that line, or the instance as it would be written.
    pub excerpt: Option<String>,
    /// The clause of the standard that the rule comes from.
    pub clause: Option<String>,
    pub(crate) shape_result: Option<Box<ShapeResult>>,
}

impl Finding {
    pub(crate) fn violation(
        kind: FindingKind,
        rule: impl Into<String>,
        message: impl Into<String>,
    ) -> Self {
        Self {
            severity: Severity::Violation,
            kind,
            rule: rule.into(),
            message: message.into(),
            instance: None,
            focus: None,
            attribute: None,
            line: None,
            excerpt: None,
            clause: None,
            shape_result: None,
        }
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    pub(crate) fn on(mut self, instance: &crate::part21::Instance) -> Self {
        self.instance = Some(instance.id);
        self.at_line(instance.line)
    }

    /// Line 0 stands for no line.
    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.line = Some(line).filter(|line| *line > 0);
        self
    }

    pub(crate) fn in_attribute(mut self, entity: &str, attribute: &str) -> Self {
        self.attribute = Some(format!("{entity}.{attribute}").to_ascii_lowercase());
        self
    }
}

/// A check that could not be made, and so neither passed nor failed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct NotEvaluated {
    /// The rule's name, or the keyword of records that no schema knows.
    pub rule: String,
    /// Why it could not be made.
    pub reason: String,
    /// How many evaluations or records this stands for.
    pub count: u64,
    /// The first instance that it concerns.
    pub instance: Option<u64>,
    /// The line of that instance.
    pub line: Option<u64>,
}

impl NotEvaluated {
    pub(crate) fn new(rule: impl Into<String>, reason: impl Into<String>) -> Self {
        Self {
            rule: rule.into(),
            reason: crate::text::for_caller(reason),
            count: 1,
            instance: None,
            line: None,
        }
    }

    pub(crate) fn on(mut self, instance: &crate::part21::Instance) -> Self {
        self.instance = Some(instance.id);
        self.line = Some(instance.line).filter(|line| *line > 0);
        self
    }
}

/// What one layer of validation gives.
#[derive(Debug, Clone, Default)]
pub(crate) struct Outcome {
    pub findings: Vec<Finding>,
    pub not_evaluated: Vec<NotEvaluated>,
    /// How many evaluations of WHERE and global rules were tried, those not evaluated included.
    pub rule_evaluations: u64,
}
