//! Turns the engine's faults into SHACL's validation results.

use super::engine::{Evidence, Fault};
use super::path::Path;
use super::reader::Reader;
use super::shape::{CompiledShape, Test};
use super::sparql::Answer;
use super::wording;
use crate::graph::{EntailedGraph, Id};
use oxigraph::model::{Literal, NamedNode, Term};
use std::sync::Arc;

const DCT_SOURCE: &str = "http://purl.org/dc/terms/source";

/// A `sh:ValidationResult`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ShapeResult {
    pub focus: Term,
    pub path: Option<Arc<Path>>,
    pub value: Option<Term>,
    pub severity: NamedNode,
    pub shape: Term,
    pub component: NamedNode,
    pub constraint: Option<Term>,
    /// The shape's own messages, or else one that says what was expected and found.
    pub messages: Vec<Literal>,
    /// The nearest shape with an IRI.
    pub named_shape: Option<NamedNode>,
    /// The property that declares the constraint, such as `sh:minCount`.
    pub parameter: Term,
    /// The `dct:source` of the named shape.
    pub source: Option<String>,
}

pub(super) struct Reporter<'a> {
    pub shapes: &'a [CompiledShape],
    pub reader: &'a Reader<'a>,
    pub data: &'a EntailedGraph<'a>,
}

impl Reporter<'_> {
    pub fn result(&self, fault: &Fault) -> ShapeResult {
        let terms = self.data.terms;
        let shape = &self.shapes[fault.constraint.0];
        let constraint = &shape.constraints[fault.constraint.1];
        let mut result = ShapeResult {
            focus: terms.owned(fault.focus),
            path: shape.path.clone(),
            value: None,
            severity: shape.severity.clone(),
            shape: terms.owned(shape.node),
            component: constraint.component.clone(),
            constraint: None,
            messages: shape.messages.clone(),
            named_shape: terms.get(shape.named).iri().map(NamedNode::from),
            parameter: terms.owned(constraint.parameter),
            source: self.source(shape.named),
        };
        match (&fault.evidence, &constraint.test) {
            (Evidence::Value(value) | Evidence::Pair(value, _), _) => {
                result.value = Some(terms.owned(*value));
            }
            (Evidence::Statement(property, value), _) => {
                result.path = self.predicate_path(&terms.owned(*property));
                result.value = Some(terms.owned(*value));
            }
            (Evidence::Answer(answer), Test::Sparql(sparql)) => {
                result.constraint = sparql.source.map(|node| terms.owned(node));
                self.take_bindings(&mut result, answer, &sparql.messages);
            }
            _ => {}
        }
        if result.messages.is_empty() {
            result
                .messages
                .push(wording::message(self, constraint, &fault.evidence, &result).into());
        }
        result
    }

    fn source(&self, shape: Id) -> Option<String> {
        let sources = self
            .reader
            .graph
            .objects(shape, self.data.terms.iri(DCT_SOURCE));
        self.data
            .terms
            .get(*sources.first()?)
            .text()
            .map(str::to_owned)
    }

    fn predicate_path(&self, property: &Term) -> Option<Arc<Path>> {
        match property {
            Term::NamedNode(iri) => Some(Arc::new(Path::Predicate(
                iri.clone(),
                self.data.terms.id(iri),
            ))),
            _ => None,
        }
    }

    fn take_bindings(&self, result: &mut ShapeResult, answer: &Answer, templates: &[Literal]) {
        let of_node_shape = result.path.is_none().then_some(&result.focus);
        result.value = answer.get("value").or(of_node_shape).cloned();
        if let Some(path) = answer
            .get("path")
            .and_then(|path| self.predicate_path(path))
        {
            result.path = Some(path);
        }
        let templates = if templates.is_empty() {
            &result.messages
        } else {
            templates
        };
        result.messages = match answer.get("message") {
            Some(Term::Literal(message)) => vec![message.clone()],
            _ => templates
                .iter()
                .map(|template| self.filled(template, answer))
                .collect(),
        };
    }

    /// The template with a variable's value in place of each `{?name}` and `{$name}`.
    fn filled(&self, template: &Literal, answer: &Answer) -> Literal {
        let mut parts = template.value().split('{');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let block = part
                .strip_prefix(['?', '$'])
                .and_then(|part| part.split_once('}'));
            match block.and_then(|(name, rest)| Some((answer.get(name)?, rest))) {
                Some((Term::Literal(value), rest)) => text.extend([value.value(), rest]),
                Some((node, rest)) => text.extend([&self.reader.names.show(node.as_ref()), rest]),
                None => text.extend(["{", part]),
            }
        }
        match template.language() {
            Some(language) => Literal::new_language_tagged_literal_unchecked(text, language),
            None => text.into(),
        }
    }
}
