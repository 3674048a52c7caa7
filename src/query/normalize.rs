//! Brings patterns to the form that entailment works on: no blank nodes, no RENAMED or
//! inherited names of attributes, and every `a` of a property path in a triple pattern of its own.

use super::algebra::{
    helper_variable, in_scope, join, rewrite_all, select_distinct, single, type_triple, union,
};
use super::inherited::stored_as;
use crate::graph::Hierarchies;
use crate::store::Restricted;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{BlankNode, NamedNode, Variable};
use rustc_hash::FxHashMap;
use spargebra::algebra::{GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

/// Without `hierarchies` it only names the blank nodes.
pub(super) fn normalize(pattern: &mut GraphPattern, hierarchies: Option<&Hierarchies>) {
    let mut normalizer = Normalizer {
        hierarchies,
        blank_nodes: FxHashMap::default(),
        variables: 0,
    };
    rewrite_all(pattern, &mut |pattern| match pattern {
        GraphPattern::Bgp { patterns } => GraphPattern::Bgp {
            patterns: patterns
                .into_iter()
                .flat_map(|triple| normalizer.triple(triple))
                .collect(),
        },
        GraphPattern::Path {
            subject,
            path,
            object,
        } => {
            let (subject, object) = (normalizer.term(subject), normalizer.term(object));
            normalizer.path(subject, path, object)
        }
        other => other,
    });
}

/// The properties that a path names.
pub(super) fn properties(path: &Path) -> Vec<&NamedNode> {
    match path {
        Path::NamedNode(property) => vec![property],
        Path::NegatedPropertySet(properties) => properties.iter().collect(),
        Path::Sequence(a, b) | Path::Alternative(a, b) => [properties(a), properties(b)].concat(),
        Path::Reverse(a) | Path::ZeroOrMore(a) | Path::OneOrMore(a) | Path::ZeroOrOne(a) => {
            properties(a)
        }
    }
}

/// The properties that a path steps along, which leaves out those that it excludes.
pub(super) fn properties_mut(path: &mut Path) -> Vec<&mut NamedNode> {
    match path {
        Path::NamedNode(property) => vec![property],
        Path::NegatedPropertySet(_) => Vec::new(),
        Path::Sequence(a, b) | Path::Alternative(a, b) => [a, b]
            .into_iter()
            .flat_map(|it| properties_mut(it))
            .collect(),
        Path::Reverse(a) | Path::ZeroOrMore(a) | Path::OneOrMore(a) | Path::ZeroOrOne(a) => {
            properties_mut(a)
        }
    }
}

struct Normalizer<'a> {
    hierarchies: Option<&'a Hierarchies>,
    blank_nodes: FxHashMap<BlankNode, Variable>,
    variables: usize,
}

impl Normalizer<'_> {
    fn new_variable(&mut self) -> Variable {
        self.variables += 1;
        helper_variable(self.variables)
    }

    fn term(&mut self, term: TermPattern) -> TermPattern {
        let TermPattern::BlankNode(node) = term else {
            return term;
        };
        let variable = self.new_variable();
        self.blank_nodes
            .entry(node)
            .or_insert(variable)
            .clone()
            .into()
    }

    /// A RENAMED or inherited name implies its entity, so the subject must be of that class.
    fn triple(&mut self, triple: TriplePattern) -> impl Iterator<Item = TriplePattern> + use<> {
        let (subject, object) = (self.term(triple.subject), self.term(triple.object));
        let renamed = match (&triple.predicate, self.hierarchies) {
            (NamedNodePattern::NamedNode(property), Some(hierarchies)) => {
                stored_as(hierarchies, property)
            }
            _ => None,
        };
        let (predicate, class) = match renamed {
            Some(renamed) => (
                renamed.original.into(),
                Some(type_triple(subject.clone(), renamed.entity)),
            ),
            None => (triple.predicate, None),
        };
        std::iter::once(TriplePattern {
            subject,
            predicate,
            object,
        })
        .chain(class)
    }

    fn path(&mut self, subject: TermPattern, path: Path, object: TermPattern) -> GraphPattern {
        let Some(hierarchies) = self.hierarchies else {
            return GraphPattern::Path {
                subject,
                path,
                object,
            };
        };
        let has_type = properties(&path)
            .iter()
            .any(|property| **property == rdf::TYPE);
        if !has_type
            && properties(&path)
                .iter()
                .all(|property| stored_as(hierarchies, property).is_none())
        {
            return GraphPattern::Path {
                subject,
                path,
                object,
            };
        }
        match path {
            Path::NamedNode(property) => {
                let triple = TriplePattern {
                    subject,
                    predicate: property.into(),
                    object,
                };
                self.triple(triple)
                    .map(single)
                    .reduce(join)
                    .unwrap_or_default()
            }
            Path::Reverse(path) => self.path(object, *path, subject),
            Path::Sequence(first, second) => {
                let middle = TermPattern::from(self.new_variable());
                join(
                    self.path(subject, *first, middle.clone()),
                    self.path(middle, *second, object),
                )
            }
            Path::Alternative(one, other) => union(
                self.path(subject.clone(), *one, object.clone()),
                self.path(subject, *other, object),
            ),
            mut closure => {
                use_stored_names(&mut closure, hierarchies);
                self.closure(subject, closure, object, has_type)
            }
        }
    }

    /// Rewrites a path with `*`, `+` or `?`. A class has no attributes, so only the last step can
    /// gain from entailment.
    fn closure(
        &mut self,
        subject: TermPattern,
        path: Path,
        object: TermPattern,
        has_type: bool,
    ) -> GraphPattern {
        let entailed = match path.clone() {
            Path::ZeroOrOne(step) if has_type => self.path(subject.clone(), *step, object.clone()),
            Path::ZeroOrMore(step) | Path::OneOrMore(step) if has_type => {
                let middle = TermPattern::from(self.new_variable());
                let last_step = self.path(middle.clone(), (*step).clone(), object.clone());
                let (subject, path) = (subject.clone(), Path::ZeroOrMore(step));
                join(
                    GraphPattern::Path {
                        subject,
                        path,
                        object: middle,
                    },
                    last_step,
                )
            }
            _ => {
                return GraphPattern::Path {
                    subject,
                    path,
                    object,
                };
            }
        };
        let stored = GraphPattern::Path {
            subject,
            path,
            object,
        };
        select_distinct(
            in_scope(&stored).into_iter().collect(),
            union(stored, entailed),
        )
    }
}

/// A RENAMED or inherited name implies its entity at every step that it makes.
fn use_stored_names(path: &mut Path, hierarchies: &Hierarchies) {
    match path {
        Path::NamedNode(property) => {
            if let Some(stored) = stored_as(hierarchies, property) {
                let subtypes = hierarchies.subtypes(&stored.entity);
                let classes = [&stored.entity].into_iter().chain(subtypes.iter());
                *property = Restricted::term(&stored.original, classes);
            }
        }
        Path::NegatedPropertySet(properties) => {
            for property in properties {
                if let Some(stored) = stored_as(hierarchies, property) {
                    *property = stored.original;
                }
            }
        }
        Path::Sequence(a, b) | Path::Alternative(a, b) => {
            use_stored_names(a, hierarchies);
            use_stored_names(b, hierarchies);
        }
        Path::Reverse(a) | Path::ZeroOrMore(a) | Path::OneOrMore(a) | Path::ZeroOrOne(a) => {
            use_stored_names(a, hierarchies);
        }
    }
}
