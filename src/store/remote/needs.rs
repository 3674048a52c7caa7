//! What a server must get right to be given a pattern.
//!
//! Triple patterns, their joins, DISTINCT, a LIMIT on the whole and COUNT are asked of any server.

use super::probes::Behaviour;
use crate::mapping::vocabulary::{P21, RISK};
use crate::store::walk::{descendants, parts, subexpressions};
use oxigraph::model::Variable;
use oxigraph::model::vocab::{rdf, xsd};
use rustc_hash::{FxHashMap, FxHashSet};
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, Function, GraphPattern,
    PropertyPathExpression as Path,
};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern};
use std::collections::BTreeSet;

pub(super) fn behaviours(whole: &GraphPattern) -> BTreeSet<Behaviour> {
    use Behaviour as B;
    use GraphPattern as P;
    let mut needs = BTreeSet::new();
    for pattern in descendants(whole) {
        let more: &[B] = match pattern {
            P::Bgp { patterns } if patterns.is_empty() => &[B::Expressions],
            P::Path { path, .. } if repeats(path) => &[B::RepeatedPaths, B::Union],
            P::Path { .. } | P::Union { .. } => &[B::Union],
            P::LeftJoin { expression, .. } if expression.is_some() => {
                &[B::Optional, B::Expressions]
            }
            P::LeftJoin { .. } => &[B::Optional],
            P::Minus { .. } => &[B::Minus],
            P::Extend {
                inner, expression, ..
            } if names_aggregate(inner, expression) => &[],
            P::Filter { .. } | P::Extend { .. } => &[B::Expressions],
            P::Project { inner, variables } if !binds_all(inner, variables) => &[B::Expressions],
            P::Graph { inner, .. } if !has_triples_only(inner) => &[B::GraphScope],
            P::OrderBy { .. } => &[B::Order, B::Expressions],
            P::Slice { .. } if !std::ptr::eq(pattern, whole) => &[B::Offset, B::Order],
            P::Slice { start: 1.., .. } => &[B::Offset],
            P::Group { aggregates, .. } if !aggregates.iter().all(|(_, it)| is_count(it)) => {
                &[B::Aggregates, B::Expressions]
            }
            _ => &[],
        };
        needs.extend(more);
    }
    let tables = descendants(whole).filter(|it| matches!(it, P::Values { .. }));
    if tables.count() > descendants(whole).filter(|it| is_narrowed(it)).count() {
        needs.insert(B::Values);
    }
    if compares_literals(whole) {
        needs.insert(B::TermMatching);
    }
    needs
}

fn repeats(path: &Path) -> bool {
    match path {
        Path::NamedNode(_) | Path::NegatedPropertySet(_) => false,
        Path::Reverse(inner) => repeats(inner),
        Path::Sequence(a, b) | Path::Alternative(a, b) => repeats(a) || repeats(b),
        Path::ZeroOrMore(_) | Path::OneOrMore(_) | Path::ZeroOrOne(_) => true,
    }
}

/// Whether this is the `AS ?name` of an aggregate.
fn names_aggregate(inner: &GraphPattern, expression: &Expression) -> bool {
    match (inner, expression) {
        (GraphPattern::Extend { inner, .. }, _) => names_aggregate(inner, expression),
        (GraphPattern::Group { aggregates, .. }, Expression::Variable(variable)) => {
            aggregates.iter().any(|(name, _)| name == variable)
        }
        _ => false,
    }
}

fn is_count(aggregate: &AggregateExpression) -> bool {
    matches!(
        aggregate,
        AggregateExpression::CountSolutions { distinct: false }
            | AggregateExpression::FunctionCall {
                name: AggregateFunction::Count,
                expr: Expression::Variable(_),
                ..
            }
    )
}

fn binds_all(pattern: &GraphPattern, variables: &[Variable]) -> bool {
    let mut missing: FxHashSet<&Variable> = variables.iter().collect();
    pattern.on_in_scope_variable(|variable| {
        missing.remove(variable);
    });
    missing.is_empty()
}

fn has_triples_only(pattern: &GraphPattern) -> bool {
    matches!(pattern, GraphPattern::Bgp { patterns } if !patterns.is_empty())
}

/// Triple patterns with a list of IRIs for one of their variables, as entailment writes them.
fn is_narrowed(pattern: &GraphPattern) -> bool {
    let GraphPattern::Join { left, right } = pattern else {
        return false;
    };
    let GraphPattern::Values {
        variables,
        bindings,
    } = &**left
    else {
        return false;
    };
    let iris = bindings.iter().filter_map(|row| match &row[..] {
        [Some(GroundTerm::NamedNode(iri))] => Some(iri),
        _ => None,
    });
    !bindings.is_empty()
        && iris.collect::<FxHashSet<_>>().len() == bindings.len()
        && has_triples_only(right)
        && binds_all(right, variables)
}

/// Whether a value that need not be a string is matched, joined on, grouped by or made distinct.
fn compares_literals(whole: &GraphPattern) -> bool {
    let mut uses = FxHashMap::<&Variable, usize>::default();
    let mut iris = FxHashSet::default();
    for pattern in descendants(whole) {
        let mut compared: Vec<&Variable> = Vec::new();
        match pattern {
            GraphPattern::Bgp { patterns } => {
                for triple in patterns {
                    let is_type =
                        triple.predicate == NamedNodePattern::from(rdf::TYPE.into_owned());
                    if let TermPattern::Variable(subject) = &triple.subject {
                        iris.insert(subject);
                    }
                    match &triple.object {
                        TermPattern::Literal(value) if is_by_value(value.as_ref()) => return true,
                        TermPattern::Variable(object) if !is_type => {
                            *uses.entry(object).or_default() += 1;
                        }
                        _ => {}
                    }
                }
            }
            GraphPattern::Group {
                variables,
                aggregates,
                ..
            } => {
                compared.extend(variables);
                compared.extend(aggregates.iter().filter_map(|(_, it)| match it {
                    AggregateExpression::FunctionCall {
                        expr: Expression::Variable(variable),
                        distinct: true,
                        ..
                    } => Some(variable),
                    _ => None,
                }));
            }
            GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } => {
                // A row that keeps all its variables is told apart by its subjects.
                if let GraphPattern::Project { inner, variables } = &**inner {
                    let mut drops_some = false;
                    inner.on_in_scope_variable(|it| drops_some |= !variables.contains(it));
                    compared.extend(variables.iter().filter(|_| drops_some));
                }
            }
            _ => {}
        }
        // One more use makes two with that as an object. Counted apart, since it may be none.
        for variable in compared {
            if is_object(whole, variable) {
                *uses.entry(variable).or_default() += 1;
            }
        }
    }
    uses.iter()
        .any(|(variable, count)| *count > 1 && !iris.contains(variable))
}

fn is_object(whole: &GraphPattern, variable: &Variable) -> bool {
    descendants(whole).any(|pattern| {
        matches!(pattern, GraphPattern::Bgp { patterns } if patterns.iter().any(|triple| {
            matches!(&triple.object, TermPattern::Variable(object) if object == variable)
        }))
    })
}

/// Whether a server may keep this literal as its value, and not as its text.
pub(super) fn is_by_value(literal: oxigraph::model::LiteralRef<'_>) -> bool {
    literal.language().is_none() && literal.datatype() != xsd::STRING
}

fn calls(pattern: &GraphPattern, is_sought: impl Fn(&Function) -> bool) -> bool {
    let is_call =
        |it: &Expression| matches!(it, Expression::FunctionCall(name, _) if is_sought(name));
    descendants(pattern).any(|part| subexpressions(parts(part).1).any(is_call))
}

/// Whether the pattern is more than SPARQL 1.1: it has a LATERAL, or calls one of our functions.
pub(super) fn is_extended(pattern: &GraphPattern) -> bool {
    descendants(pattern).any(|it| matches!(it, GraphPattern::Lateral { .. }))
        || calls_our_functions(pattern)
}

fn calls_our_functions(pattern: &GraphPattern) -> bool {
    calls(pattern, |function| {
        matches!(function, Function::Custom(name)
            if [P21, RISK, "urn:steprdf:"].iter().any(|ours| name.as_str().starts_with(ours)))
    })
}

/// Whether two runs of the pattern give different rows, so that their pages cannot be joined.
pub(super) fn is_volatile(pattern: &GraphPattern) -> bool {
    use Function::{BNode, Now, Rand, StrUuid, Uuid};
    calls(pattern, |function| {
        matches!(function, BNode | Now | Rand | StrUuid | Uuid)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(query: &str) -> GraphPattern {
        let text = format!("PREFIX : <urn:x:> PREFIX p21: <{P21}> SELECT {query}");
        match spargebra::SparqlParser::new().parse_query(&text).unwrap() {
            spargebra::Query::Select { pattern, .. } => pattern,
            _ => panic!("no SELECT query"),
        }
    }

    #[test]
    fn a_pattern_needs_what_it_uses() {
        for (query, expected) in [
            ("* { ?s :p ?o . ?o :q 'x' } LIMIT 5", "{}"),
            ("?t (COUNT(*) AS ?n) { ?s a ?t } GROUP BY ?t", "{}"),
            ("DISTINCT ?s { VALUES ?t { :a :b } ?s a ?t }", "{}"),
            ("* { VALUES ?t { :a :a } ?s a ?t }", "{Values}"),
            ("* { ?s :p 1 }", "{TermMatching}"),
            ("* { ?s :p ?o . ?t :q ?o }", "{TermMatching}"),
            ("DISTINCT ?o { ?s :p ?o }", "{TermMatching}"),
            (
                "(COUNT(*) AS ?n) { ?s :p ?o } GROUP BY ?o",
                "{TermMatching}",
            ),
            ("* { GRAPH ?g { ?s :p ?o } } OFFSET 1", "{Offset}"),
            (
                "* { ?s :p ?o FILTER EXISTS { ?s :p|^:q* ?t } }",
                "{Expressions, Union, RepeatedPaths}",
            ),
        ] {
            assert_eq!(
                format!("{:?}", behaviours(&parsed(query))),
                expected,
                "{query}"
            );
        }
    }

    #[test]
    fn calls_are_found_wherever_they_stand_and_not_in_strings() {
        let nested = "* { { SELECT (SUM(1 + p21:size(?o)) AS ?n) { ?s :p ?o } } }";
        assert!(calls_our_functions(&parsed(nested)));
        let quoted = format!("* {{ ?s :p ?o FILTER REGEX(?o, '<{P21}at>(') }}");
        assert!(!calls_our_functions(&parsed(&quoted)));
    }
}
