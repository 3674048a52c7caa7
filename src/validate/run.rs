//! One run of validation: takes each layer's findings and makes the report.

use super::conformance::Coverage;
use super::constraints::Constraints;
use super::instances::Instances;
use super::report::Subject;
use super::shape_findings::ShapeFindings;
use super::{Finding, NotEvaluated, Outcome, Report, conformance, merge, reading};
use crate::convert::{Format, Loaded, Source};
use crate::graph::EntailedGraph;
use crate::mapping::{MappingError, ModelIri};
use crate::schemas::Origin;
use crate::{Error, Result, Warnings};
use std::collections::BTreeMap;

/// Longer excerpts are cut.
const EXCERPT_CHARACTERS: usize = 160;

pub(super) struct Run {
    subject: Subject,
    outcome: Outcome,
    /// Kept apart until it is known which of them the schema has found too.
    from_shapes: Vec<Finding>,
}

impl Run {
    pub fn new(name: &str) -> Self {
        let subject = Subject {
            name: name.to_owned(),
            ..Subject::default()
        };
        Self {
            subject,
            outcome: Outcome::default(),
            from_shapes: Vec::new(),
        }
    }

    /// Ends a run whose file could not be read.
    pub fn refuse(&mut self, error: &Error) {
        self.outcome.findings.push(reading::syntax_finding(error));
        let reason = "reading stopped at the syntax fault";
        self.outcome
            .not_evaluated
            .push(NotEvaluated::new("all other checks", reason));
    }

    pub fn take_warnings(&mut self, warnings: &Warnings) {
        self.outcome.findings.extend(reading::tolerated_faults(
            warnings,
            &mut self.subject.warnings,
        ));
    }

    pub fn take_mapping_errors(&mut self, errors: Vec<MappingError>) {
        let finding = |error| reading::mapping_error_finding(error, &self.subject.names);
        self.outcome
            .findings
            .extend(errors.into_iter().map(finding));
    }

    pub fn lacks_schema(&mut self, reason: String) {
        self.subject.lacks_schema = true;
        self.subject
            .warnings
            .add("unchecked data", || reason.clone());
        self.outcome
            .not_evaluated
            .push(NotEvaluated::new("schema", reason));
    }

    pub fn check_schema(&mut self, loaded: &Loaded) {
        let Loaded {
            document, choice, ..
        } = loaded;
        let name = document
            .header
            .schema_names()
            .first()
            .map_or(choice.name.clone(), |name| (*name).to_owned());
        let advice = choice.advice.as_ref();
        let or_fetch = advice.map(|it| format!(", or {it}")).unwrap_or_default();
        let checked = match &choice.schema {
            Some(schema) => {
                self.subject.schema = Some(schema.name().to_owned());
                conformance::check(document, schema, coverage(loaded))
            }
            None => {
                self.lacks_schema(format!(
                    "the data is unchecked: give the EXPRESS file of '{name}' with --schema{or_fetch}"
                ));
                conformance::check_header(&document.header)
            }
        };
        if loaded.partial {
            self.lacks_schema("the geometry was skipped, and so is unchecked".to_owned());
        } else if matches!(choice.origin, Origin::Fallback) {
            self.lacks_schema(format!(
                "only what the bundled schema knows is checked: give the EXPRESS file of '{name}' with --schema{or_fetch}"
            ));
        }
        self.outcome.findings.extend(checked.findings);
        let skipped = checked.not_evaluated.into_iter();
        self.outcome
            .not_evaluated
            .extend(skipped.filter(|check| check.rule != MappingError::KEYWORD));
        self.outcome.rule_evaluations = checked.rule_evaluations;
    }

    pub fn take(&mut self, found: ShapeFindings) {
        self.from_shapes.extend(found.findings);
        self.outcome.not_evaluated.extend(found.not_evaluated);
        self.subject.names = found.names;
    }

    /// Ties each finding to its instance and its node, and drops those that repeat another.
    pub fn locate(
        &mut self,
        model: &ModelIri,
        loaded: &Loaded,
        graph: &EntailedGraph<'_>,
    ) -> Result<()> {
        if self.outcome.findings.is_empty() && self.from_shapes.is_empty() {
            return Ok(());
        }
        self.subject.node = Some(model.graph().into());
        let instances = Instances::new(model, loaded, graph);
        let mut from_shapes = std::mem::take(&mut self.from_shapes);
        for finding in &mut from_shapes {
            finding.instance = finding
                .focus
                .as_ref()
                .and_then(|node| instances.number(node));
        }
        let from_schema = std::mem::take(&mut self.outcome.findings);
        self.outcome.findings = merge::merge(
            from_schema,
            from_shapes,
            Constraints::bundled()?,
            &instances,
        );
        for finding in &mut self.outcome.findings {
            finding
                .focus
                .get_or_insert_with(|| instances.node(finding.instance));
            finding.instance = finding
                .instance
                .filter(|number| !instances.is_renumbered(*number));
            if let Some(instance) = finding.instance.and_then(|number| instances.get(number)) {
                finding.line = finding
                    .line
                    .or(Some(instance.line).filter(|line| *line > 0));
                let is_placeholder = instance
                    .records
                    .iter()
                    .any(|record| record.keyword == MappingError::KEYWORD);
                finding.excerpt = (!is_placeholder).then(|| excerpt(&instance.to_string()));
            }
        }
        Ok(())
    }

    /// Quotes the file's own line wherever that shows the whole of what is at fault.
    pub fn quote(&mut self, source: &Source) {
        let findings = &mut self.outcome.findings;
        let numbers: Vec<u64> = findings.iter().filter_map(|finding| finding.line).collect();
        let is_text = source.format() == Format::Part21 || source.format().rdf().is_some();
        // Bytes that cannot be decoded have been reported, and leave nothing to quote.
        let lines = if is_text {
            source.lines(&numbers).unwrap_or_default()
        } else {
            BTreeMap::new()
        };
        for finding in findings {
            let Some(line) = finding
                .line
                .and_then(|number| lines.get(&number))
                .map(|line| line.trim())
                .filter(|line| !line.is_empty())
            else {
                continue;
            };
            let is_whole = |number| line.starts_with(&format!("#{number}=")) && line.ends_with(';');
            if finding.instance.is_none_or(is_whole) {
                finding.excerpt = Some(excerpt(line));
            }
        }
    }

    pub fn report(mut self) -> Report {
        self.outcome.findings.append(&mut self.from_shapes);
        Report::new(self.subject, self.outcome)
    }
}

/// Only the schema that a file names can show that a keyword is wrong.
fn coverage(loaded: &Loaded) -> Coverage {
    let choice = &loaded.choice;
    let is_own = match choice.origin {
        Origin::Given | Origin::Kept | Origin::Fetched => choice.warning.is_none(),
        _ => loaded
            .document
            .header
            .schema_names()
            .iter()
            .any(|name| name.eq_ignore_ascii_case(&choice.name)),
    };
    if loaded.partial {
        Coverage::Excerpt
    } else if is_own {
        Coverage::Whole
    } else {
        Coverage::Partial
    }
}

/// The start of a text that may be as long as a whole mesh.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(EXCERPT_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
