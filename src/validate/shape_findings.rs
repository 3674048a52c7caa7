//! SHACL results as findings.

use super::shacl::{Names, Path, ShapeResult, sh};
use super::{Finding, FindingKind, NotEvaluated, Severity, Shapes, constraints};
use crate::Result;
use crate::graph::EntailedGraph;
use crate::mapping::{ModelIri, Namespace};
use oxigraph::model::Literal;

/// What one shapes graph has to say.
pub(super) struct ShapeFindings {
    pub findings: Vec<Finding>,
    pub not_evaluated: Vec<NotEvaluated>,
    pub names: Names,
}

impl ShapeFindings {
    pub fn of(
        shapes: &Shapes,
        kind: FindingKind,
        graph: &EntailedGraph<'_>,
        model: Option<&ModelIri>,
    ) -> Result<Self> {
        let names = shapes.names(model);
        let (results, not_evaluated) = shapes.validate(graph, &names)?;
        let findings = results
            .into_iter()
            .map(|result| finding(result, kind, &names));
        Ok(Self {
            findings: findings.collect(),
            not_evaluated,
            names,
        })
    }
}

fn finding(result: ShapeResult, kind: FindingKind, names: &Names) -> Finding {
    let shape = result.named_shape.as_ref().map(|shape| shape.as_str());
    let parameter = names.show(result.parameter.as_ref());
    let rule = match shape.map(|shape| shape.strip_prefix(constraints::NAMESPACE).ok_or(shape)) {
        Some(Ok(constraint)) => constraint.to_owned(),
        Some(Err(shape)) => format!("{} {parameter}", names.iri(shape)),
        None => parameter,
    };
    let is_english =
        |message: &&Literal| message.language().is_none_or(|tag| tag.starts_with("en"));
    let message = result
        .messages
        .iter()
        .find(is_english)
        .or(result.messages.first());
    let property = result.path.as_deref().and_then(Path::first_property);
    let severities = [("Warning", Severity::Warning), ("Info", Severity::Info)];
    let severity = severities
        .into_iter()
        .find(|(name, _)| result.severity == sh(name));
    let mut finding = Finding::violation(kind, rule, message.map_or("", Literal::value))
        .with_severity(severity.map_or(Severity::Violation, |(_, severity)| severity));
    finding.attribute = property.and_then(|iri| Some(Namespace::split(iri.as_str())?.1.to_owned()));
    finding.focus = Some(result.focus.clone());
    finding.clause = result.source.clone();
    finding.shape_result = Some(Box::new(result));
    finding
}
