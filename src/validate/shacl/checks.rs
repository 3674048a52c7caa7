//! What each constraint component means.

use super::engine::{Engine, Evidence};
use super::literal;
use super::shape::{Comparison, Constraint, Logic, ShapeIndex, Test, ValueTest};
use super::sparql::SparqlConstraint;
use crate::graph::{Id, PackedTerm, Triples, distinct};
use oxigraph::model::LiteralRef;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

impl Engine<'_> {
    /// The ways in which the value nodes break a constraint. They must be in ascending order.
    pub fn check(&mut self, constraint: &Constraint, focus: Id, values: &[Id]) -> Vec<Evidence> {
        let argument = constraint.argument;
        let data = self.data;
        let others = || distinct(data.objects(focus, argument));
        let unless = |holds: bool, evidence| if holds { Vec::new() } else { vec![evidence] };
        match &constraint.test {
            Test::Each(test) => failing(values, |value| self.passes(test, argument, value)),
            Test::Property(shape) => failing(values, |value| self.conforms(*shape, value)),
            Test::Count(bound) => unless(bound.allows(values.len()), Evidence::Count(values.len())),
            Test::HasValue => unless(has(values, argument), Evidence::Absence),
            Test::UniqueLang => self.repeated_languages(values),
            Test::Equals => {
                let others = others();
                let mut faults = failing(values, |value| has(&others, value));
                faults.extend(failing(&others, |other| has(values, other)));
                faults
            }
            Test::Disjoint => failing(&others(), |other| !has(values, other)),
            Test::Ordered(comparison) => self.out_of_order(*comparison, values, &others()),
            Test::Closed(allowed) => self.other_statements(allowed, values),
            Test::Qualified {
                shape,
                siblings,
                bound,
            } => {
                let qualifies = |value: &&Id| {
                    self.conforms(*shape, **value) && self.fits(Logic::None, siblings, **value)
                };
                let count = values.iter().filter(qualifies).count();
                unless(bound.allows(count), Evidence::Count(count))
            }
            Test::Sparql(sparql) => self.ask(sparql, focus, values),
        }
    }

    fn passes(&mut self, test: &ValueTest, argument: Id, value: Id) -> bool {
        let terms = self.data.terms;
        let text = |holds: &dyn Fn(&str) -> bool| terms.get(value).text().is_some_and(holds);
        let literal =
            |holds: &dyn Fn(LiteralRef<'_>) -> bool| terms.get(value).literal().is_some_and(holds);
        match test {
            ValueTest::Class => self.data.is_instance(value, argument),
            ValueTest::In(members) => members.contains(&value),
            ValueTest::Shapes(logic, shapes) => self.fits(*logic, shapes, value),
            ValueTest::Datatype(datatype) => {
                literal(&|value| value.datatype() == *datatype && literal::is_well_formed(value))
            }
            ValueTest::Range(comparison, limit) => {
                literal(&|value| comparison.allows(literal::compare(value, limit.as_ref())))
            }
            ValueTest::LanguageIn(ranges) => literal(&|value| {
                value
                    .language()
                    .is_some_and(|tag| ranges.iter().any(|range| language_matches(tag, range)))
            }),
            ValueTest::Length(bound) => text(&|text| bound.allows(text.chars().count())),
            ValueTest::Pattern(pattern) => text(&|text| pattern.is_match(text)),
            ValueTest::NodeKind {
                iri,
                blank,
                literal,
            } => match terms.get(value) {
                term if term.iri().is_some() => *iri,
                term if term.is_blank() => *blank,
                _ => *literal,
            },
        }
    }

    fn fits(&mut self, logic: Logic, shapes: &[ShapeIndex], value: Id) -> bool {
        let mut verdicts = shapes.iter().map(|shape| self.conforms(*shape, value));
        match logic {
            Logic::All => verdicts.all(|conforms| conforms),
            Logic::Any => verdicts.any(|conforms| conforms),
            Logic::None => !verdicts.any(|conforms| conforms),
            Logic::ExactlyOne => verdicts.filter(|conforms| *conforms).count() == 1,
        }
    }

    fn repeated_languages(&self, values: &[Id]) -> Vec<Evidence> {
        let mut counts: BTreeMap<String, usize> = BTreeMap::new();
        for value in values.iter().map(|value| self.data.terms.get(*value)) {
            if let Some(language) = value.literal().and_then(LiteralRef::language) {
                *counts.entry(language.to_owned()).or_default() += 1;
            }
        }
        counts.retain(|_, count| *count > 1);
        counts.into_keys().map(Evidence::Language).collect()
    }

    fn out_of_order(&self, comparison: Comparison, values: &[Id], others: &[Id]) -> Vec<Evidence> {
        let order =
            |a: PackedTerm<'_>, b: PackedTerm<'_>| literal::compare(a.literal()?, b.literal()?);
        let terms = self.data.terms;
        let pairs = values
            .iter()
            .flat_map(|value| others.iter().map(move |other| (*value, *other)));
        pairs
            .filter(|(value, other)| {
                !comparison.allows(order(terms.get(*value), terms.get(*other)))
            })
            .map(|(value, other)| Evidence::Pair(value, other))
            .collect()
    }

    fn other_statements(&self, allowed: &FxHashSet<Id>, values: &[Id]) -> Vec<Evidence> {
        let mut faults = Vec::new();
        for value in values {
            self.data
                .matching([Some(*value), None, None], &mut |[_, property, object]| {
                    if !allowed.contains(&property) {
                        faults.push(Evidence::Statement(property, object));
                    }
                });
        }
        faults
    }

    fn ask(&mut self, sparql: &SparqlConstraint, focus: Id, values: &[Id]) -> Vec<Evidence> {
        let answers = sparql.answers(self.graphs, &sparql.inputs(focus, values));
        let answers = answers.unwrap_or_else(|error| {
            self.failure.get_or_insert(error);
            Vec::new()
        });
        answers
            .into_iter()
            .map(|answer| Evidence::Answer(Box::new(answer)))
            .collect()
    }
}

fn has(ascending: &[Id], node: Id) -> bool {
    ascending.binary_search(&node).is_ok()
}

fn failing(values: &[Id], mut passes: impl FnMut(Id) -> bool) -> Vec<Evidence> {
    values
        .iter()
        .copied()
        .filter(|value| !passes(*value))
        .map(Evidence::Value)
        .collect()
}

/// SPARQL's `langMatches`.
fn language_matches(tag: &str, range: &str) -> bool {
    range == "*"
        || tag
            .split_at_checked(range.len())
            .is_some_and(|(head, rest)| {
                head.eq_ignore_ascii_case(range) && (rest.is_empty() || rest.starts_with('-'))
            })
}
