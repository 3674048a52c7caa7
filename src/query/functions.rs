//! SPARQL functions: two that read rdf:JSON aggregates, and those that rewritten queries call.

use super::abort::abort;
use super::algebra::{call, extend, helper_variable, in_scope};
use super::controls::Controls;
use super::network::Services;
use super::sorting::sort_key;
use crate::graph::Hierarchies;
use crate::mapping::vocabulary::RDF_JSON;
use crate::{Error, ErrorKind};
use oxigraph::model::vocab::xsd;
use oxigraph::model::{Literal, NamedNode, NamedNodeRef, Term};
use oxigraph::sparql::SparqlEvaluator;
use serde_json::Value;
use spargebra::algebra::GraphPattern;
use spargebra::term::NamedNodePattern;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const fn function(iri: &'static str) -> NamedNodeRef<'static> {
    NamedNodeRef::new_unchecked(iri)
}

/// `p21:at(aggregate, index, ...)`: the member at the indices, which count from 1.
const AT: NamedNodeRef<'_> = function("https://w3id.org/steprdf/p21#at");
/// `p21:size(aggregate, index, ...)`: the number of members, of a nested aggregate if indexed.
const SIZE: NamedNodeRef<'_> = function("https://w3id.org/steprdf/p21#size");
/// `()`: false once the query is cancelled.
pub(super) const ALIVE: NamedNodeRef<'_> = function("urn:steprdf:alive");
/// `(n)`: adds n to the count of values held in memory, and aborts at the limit. Its result is
/// unbound.
const HOLD: NamedNodeRef<'_> = function("urn:steprdf:hold");
/// `(term)`: what ORDER BY compares in place of the term.
pub(super) const SORT_KEY: NamedNodeRef<'_> = function("urn:steprdf:sortKey");
/// `(class, other)`: whether the class is the other or one of its subtypes.
pub(super) const IS_A: NamedNodeRef<'_> = function("urn:steprdf:isA");
/// `(class, n)`: the class if n is 0, then each supertype. `(class)`: how many that makes.
pub(super) const SUPERTYPE: NamedNodeRef<'_> = function("urn:steprdf:supertype");
/// Like [`SUPERTYPE`], for subtypes.
pub(super) const SUBTYPE: NamedNodeRef<'_> = function("urn:steprdf:subtype");

/// The evaluator for one query or update, which must run inside `evaluating`. `silent_services` are
/// those of its SERVICE SILENT clauses.
pub(super) fn evaluator(
    hierarchies: &Arc<Hierarchies>,
    controls: &Controls,
    silent_services: &[NamedNodePattern],
) -> SparqlEvaluator {
    let (most, count) = (controls.most_held_values, AtomicUsize::new(0));
    let token = controls.cancellation.clone();
    let [for_is_a, for_supertypes, for_subtypes] = [(); 3].map(|()| Arc::clone(hierarchies));
    let mut evaluator = SparqlEvaluator::new();
    for (name, function) in controls.functions.iter().cloned() {
        evaluator = evaluator.with_custom_function(name, move |arguments| {
            function(arguments).map_err(abort).ok()?
        });
    }
    evaluator
        .with_cancellation_token(token.clone())
        .with_default_service_handler(Services::new(controls, silent_services))
        .with_custom_function(AT.into(), member_at)
        .with_custom_function(SIZE.into(), size_at)
        .with_custom_function(SORT_KEY.into(), |terms| terms.first().map(sort_key))
        .with_custom_function(ALIVE.into(), move |_| Some(boolean(!token.is_cancelled())))
        .with_custom_function(HOLD.into(), move |arguments| {
            let (most, width) = (most?, index(arguments.first()?)?);
            if count
                .fetch_add(width, Ordering::Relaxed)
                .saturating_add(width)
                > most
            {
                abort(too_many_values(most));
            }
            None
        })
        .with_custom_function(IS_A.into(), move |arguments| match arguments {
            [Term::NamedNode(class), Term::NamedNode(other)] => Some(boolean(
                class == other || for_is_a.supertypes(class).contains(other),
            )),
            [class, other] => Some(boolean(class == other)),
            _ => None,
        })
        .with_custom_function(SUPERTYPE.into(), move |arguments| {
            relative(arguments, |class| for_supertypes.supertypes(class))
        })
        .with_custom_function(SUBTYPE.into(), move |arguments| {
            relative(arguments, |class| for_subtypes.subtypes(class))
        })
}

/// Counts the pattern's rows against the limit on what is gathered in memory.
pub(super) fn held(rows: GraphPattern) -> GraphPattern {
    let width = Literal::from(in_scope(&rows).len() as u64 + 1);
    extend(
        rows,
        helper_variable("held"),
        call(HOLD, vec![width.into()]),
    )
}

fn too_many_values(most: usize) -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("the rows to sort or to update by have more than {most} values"),
    )
    .with_hint("look for patterns that share no variable, raise the server's --timeout, or run it on the command line")
}

fn member_at(arguments: &[Term]) -> Option<Term> {
    json_term(&member(arguments)?)
}

fn size_at(arguments: &[Term]) -> Option<Term> {
    integer(member(arguments)?.as_array()?.len())
}

fn relative(arguments: &[Term], of: impl Fn(&NamedNode) -> Arc<[NamedNode]>) -> Option<Term> {
    let (class, position) = arguments.split_first()?;
    let relatives = match class {
        Term::NamedNode(class) => of(class),
        _ => Arc::default(),
    };
    let Some(position) = position.first() else {
        return integer(relatives.len() + 1);
    };
    match index(position)?.checked_sub(1) {
        Some(position) => relatives.get(position).cloned().map(Term::from),
        None => Some(class.clone()),
    }
}

fn member(arguments: &[Term]) -> Option<Value> {
    let (Term::Literal(aggregate), indices) = arguments.split_first()? else {
        return None;
    };
    let mut value: Value = serde_json::from_str(aggregate.value()).ok()?;
    for position in indices {
        value = value.get_mut(index(position)?.checked_sub(1)?)?.take();
    }
    Some(value)
}

fn index(term: &Term) -> Option<usize> {
    match term {
        Term::Literal(literal) if literal.datatype() != xsd::STRING => literal.value().parse().ok(),
        _ => None,
    }
}

fn json_term(value: &Value) -> Option<Term> {
    let literal = match value {
        Value::Null => return None,
        Value::Bool(truth) => Literal::from(*truth),
        Value::Number(number) => number
            .as_i64()
            .map(Literal::from)
            .or(number.as_f64().map(Literal::from))?,
        Value::String(text) => Literal::from(text.as_str()),
        Value::Array(_) | Value::Object(_) => {
            Literal::new_typed_literal(value.to_string(), RDF_JSON)
        }
    };
    Some(literal.into())
}

fn integer(number: usize) -> Option<Term> {
    Some(Literal::from(i64::try_from(number).ok()?).into())
}

fn boolean(truth: bool) -> Term {
    Literal::from(truth).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{OpenOptions, Query, Repository};

    #[test]
    fn a_sort_or_an_update_gathers_only_so_many_values() {
        let repository = Repository::in_memory(&OpenOptions::default()).unwrap();
        let controls = Controls {
            most_held_values: Some(10_000),
            ..Controls::default()
        };
        let with_rows = |text: &str, digits| {
            let table = |n| format!("VALUES ?v{n} {{ 0 1 2 3 4 5 6 7 8 9 }}");
            Query::new(text.replace("ROWS", &(0..digits).map(table).collect::<String>()))
                .under(&controls)
        };
        let sort = |text, digits| repository.query(&with_rows(text, digits))?.rows();
        for text in [
            "SELECT * { ROWS } ORDER BY ?v0",
            "SELECT * { { ?no ?such ?triple } UNION { SELECT * { ROWS } ORDER BY ?v0 } }",
        ] {
            assert_eq!(sort(text, 3).unwrap().len(), 1000);
            assert_eq!(sort(text, 12).unwrap_err().kind(), ErrorKind::Limit);
        }
        assert_eq!(sort("SELECT * { ROWS }", 4).unwrap().len(), 10_000);
        let update = |digits| {
            repository.update(&with_rows(
                "INSERT { <a:s> <a:p> ?v0 } WHERE { ROWS }",
                digits,
            ))
        };
        assert_eq!(update(12).unwrap_err().kind(), ErrorKind::Limit);
        assert!(update(3).is_ok());
    }
}
