//! Parameters, bound in the algebra as RDF terms and never pasted into the text.

use super::algebra::{
    filter, in_scope, is_type, join, mentioned, read_by, rewrite_all, union, values,
};
use super::prefixes;
use super::request::{Origin, Query};
use crate::store::walk::{descendants, parts, parts_mut};
use crate::text::closest;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::vocab::xsd;
use oxigraph::model::{Literal, NamedNode, Variable};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{GroundTerm, TermPattern, TriplePattern};
use std::collections::BTreeSet;

/// A parameter with its values, of which a solution has to match one.
pub(super) struct Binding {
    name: String,
    variable: Variable,
    /// Each value as it was given, and as a term.
    values: Vec<(String, GroundTerm)>,
}

/// Decides which variable each of the query's parameters binds, and to what.
pub(super) fn resolve(query: &Query, variables: &BTreeSet<&str>) -> Result<Vec<Binding>> {
    let mut bindings: Vec<Binding> = Vec::new();
    for (name, value) in &query.parameters {
        let name = name.trim_start_matches(['?', '$']);
        let id = format!("{name}_id");
        check_name(query, name, variables.contains(&*id), variables)?;
        let (variable, term) = match iri(value)? {
            Some(iri) if variables.contains(name) => (name, iri.into()),
            _ if variables.contains(&*id) => (&*id, Literal::from(unquoted(value)).into()),
            _ if name.ends_with("_id") => (name, Literal::from(unquoted(value)).into()),
            _ => (name, literal(value).into()),
        };
        let variable = Variable::new_unchecked(variable);
        let value = (value.clone(), term);
        match bindings.iter_mut().find(|binding| binding.name == name) {
            Some(binding) if binding.variable != variable => {
                let message = format!("the values of '{name}' mix ids and IRIs");
                return Err(Error::new(ErrorKind::Usage, message).with_hint("give one kind"));
            }
            Some(binding) if binding.values.iter().any(|(_, term)| *term == value.1) => {}
            Some(binding) => binding.values.push(value),
            None => bindings.push(Binding {
                name: name.to_owned(),
                variable,
                values: vec![value],
            }),
        }
    }
    Ok(bindings)
}

fn check_name(query: &Query, name: &str, has_id: bool, variables: &BTreeSet<&str>) -> Result<()> {
    let known: Vec<&str> = match &query.origin {
        Origin::Bundled(bundled) => bundled.parameters.iter().map(|known| known.name).collect(),
        _ if has_id => return Ok(()),
        _ => variables.iter().copied().collect(),
    };
    if known.contains(&name) {
        return Ok(());
    }
    let hint = match closest(name, &known) {
        Some(similar) => format!("did you mean '{similar}'?"),
        None if known.is_empty() => "it takes none".to_owned(),
        None => format!("it takes: {}", known.join(", ")),
    };
    Err(Error::new(
        ErrorKind::Usage,
        format!("the query has no parameter '{name}'"),
    )
    .with_hint(hint))
}

/// The IRI that a value is written as. A colon alone does not make one, since ids have them too.
fn iri(value: &str) -> Result<Option<NamedNode>> {
    if let Some(iri) = value
        .strip_prefix('<')
        .and_then(|rest| rest.strip_suffix('>'))
    {
        return Ok(NamedNode::new(iri).ok());
    }
    let Some((scheme, rest)) = value.split_once(':') else {
        return Ok(None);
    };
    if let Some(namespace) = prefixes::fixed(scheme) {
        return Ok(NamedNode::new(format!("{namespace}{rest}")).ok());
    }
    if !matches!(scheme, "http" | "https" | "urn") {
        return Ok(None);
    }
    NamedNode::new(value).map(Some).map_err(|cause| {
        Error::new(
            ErrorKind::Usage,
            format!("'{value}' is not a valid IRI: {cause}"),
        )
        .with_hint("put it in double quotes if it is an id")
    })
}

/// The text of a value that is written as `"text"` or `"text"^^xsd:string`, or else the value.
pub(crate) fn unquoted(value: &str) -> &str {
    let between = |close| value.strip_prefix('"')?.strip_suffix(close);
    (between("\"").or(between("\"^^xsd:string"))).unwrap_or(value)
}

/// A number, a boolean or a literal as Turtle writes it; failing that, a string.
fn literal(value: &str) -> Literal {
    let datatype = value.rsplit_once("\"^^xsd:").and_then(|(text, name)| {
        let datatype = NamedNode::new(format!("{}{name}", prefixes::fixed("xsd")?)).ok()?;
        Some(Literal::new_typed_literal(
            text.strip_prefix('"')?,
            datatype,
        ))
    });
    // "007" is a name: as a number it would lose its zeros.
    let is_number = |literal: &Literal| literal.datatype() == xsd::INTEGER;
    let keeps_its_form = |literal: &Literal| {
        !is_number(literal) || value.starts_with('"') || value == "0" || !value.starts_with('0')
    };
    datatype
        .or_else(|| value.parse().ok().filter(keeps_its_form))
        .unwrap_or_else(|| Literal::from(unquoted(value)))
}

impl Binding {
    /// Narrows every place where the pattern uses the variable, so that each starts from an index.
    pub fn apply(&self, pattern: &mut GraphPattern) {
        let terms = || self.values.iter().map(|(_, term)| term.clone());
        let narrow = |pattern: &mut GraphPattern| {
            *pattern = join(
                values(self.variable.clone(), terms()),
                std::mem::take(pattern),
            );
        };
        // The variable may stand in a template or a projection alone.
        if !mentioned(pattern).contains(&self.variable) {
            return narrow(below_modifiers(pattern, &self.variable));
        }
        rewrite_all(pattern, &mut |mut pattern| {
            let (inner, expressions) = parts(&pattern);
            if inner.is_empty() && in_scope(&pattern).contains(&self.variable) {
                narrow(&mut pattern);
            } else if read_by(expressions).contains(&self.variable)
                && !inner
                    .iter()
                    .any(|inner| in_scope(inner).contains(&self.variable))
                && let Some(last) = parts_mut(&mut pattern).0.pop()
            {
                narrow(last);
            } else if matches!(&pattern, GraphPattern::Graph { name, .. } if *name == self.variable.clone().into())
            {
                narrow(&mut pattern);
            } else if matches!(&pattern, GraphPattern::Extend { variable, .. } if *variable == self.variable)
            {
                let assigned = Box::new(self.variable.clone().into());
                return filter(
                    pattern,
                    Expression::In(assigned, terms().map(constant).collect()),
                );
            }
            pattern
        });
    }

    /// For each value, a pattern that matches if the value names something, and the warning to give
    /// if not. An empty answer alone does not tell a wrong id from an object with no results.
    pub fn probes(&self, pattern: &GraphPattern) -> Vec<(GraphPattern, String)> {
        let id = TermPattern::from(Variable::new_unchecked(format!("{}_id", self.name)));
        let anchors = descendants(pattern).filter_map(|pattern| anchor(pattern, &id));
        let anchors = anchors.filter(|anchor| in_scope(anchor).contains(&self.variable));
        let Some(anchors) = anchors.reduce(union) else {
            return Vec::new();
        };
        let probe = |(given, term): &(String, GroundTerm)| {
            let key = if matches!(term, GroundTerm::Literal(_)) {
                "id"
            } else {
                "IRI"
            };
            let value = values(self.variable.clone(), [term.clone()]);
            (
                join(value, anchors.clone()),
                format!(
                    "no {} has the {key} '{}'; leave the parameter out to see all",
                    self.name,
                    unquoted(given)
                ),
            )
        };
        self.values.iter().map(probe).collect()
    }
}

fn constant(term: GroundTerm) -> Expression {
    match term {
        GroundTerm::NamedNode(iri) => iri.into(),
        GroundTerm::Literal(literal) => literal.into(),
    }
}

/// The outermost place where a binding of the variable reaches the query's result.
fn below_modifiers<'a>(pattern: &'a mut GraphPattern, variable: &Variable) -> &'a mut GraphPattern {
    if !in_scope(pattern).contains(variable) {
        return pattern;
    }
    match pattern {
        GraphPattern::Slice { inner, .. }
        | GraphPattern::Distinct { inner }
        | GraphPattern::Reduced { inner }
        | GraphPattern::Project { inner, .. }
        | GraphPattern::OrderBy { inner, .. } => below_modifiers(inner, variable),
        other => other,
    }
}

/// The part of the pattern that gives an object's id and its class.
fn anchor(pattern: &GraphPattern, id: &TermPattern) -> Option<GraphPattern> {
    match pattern {
        GraphPattern::Path { object, .. } if object == id => Some(pattern.clone()),
        GraphPattern::Bgp { patterns } => {
            let owner = &patterns.iter().find(|triple| triple.object == *id)?.subject;
            let identifies = |triple: &&TriplePattern| {
                triple.subject == *owner && (triple.object == *id || is_type(triple))
            };
            Some(GraphPattern::Bgp {
                patterns: patterns.iter().filter(identifies).cloned().collect(),
            })
        }
        _ => None,
    }
}
