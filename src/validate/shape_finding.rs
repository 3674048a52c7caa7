//! A SHACL result as a finding.

use super::shacl::{Names, Path, ShapeResult, sh};
use super::{Finding, FindingKind, Severity, constraints};
use crate::mapping::Namespace;
use oxigraph::model::Literal;

pub(super) fn shape_finding(result: ShapeResult, kind: FindingKind, names: &Names) -> Finding {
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
