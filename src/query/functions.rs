//! SPARQL functions: two that read rdf:JSON aggregates, and those that rewritten queries call.

use super::abort::abort;
use super::answer::ensure_not_cancelled;
use super::controls::Controls;
use super::network::Services;
use super::sorting::sort_key;
use crate::graph::Hierarchies;
use crate::mapping::vocabulary::RDF_JSON;
use crate::store::memory;
use oxigraph::model::vocab::xsd;
use oxigraph::model::{Literal, NamedNode, NamedNodeRef, Term};
use oxigraph::sparql::SparqlEvaluator;
use serde_json::Value;
use spargebra::term::NamedNodePattern;
use std::sync::Arc;

const fn function(iri: &'static str) -> NamedNodeRef<'static> {
    NamedNodeRef::new_unchecked(iri)
}

/// `p21:at(aggregate, index, ...)`: the member at the indices, which count from 1.
const AT: NamedNodeRef<'_> = function("https://w3id.org/steprdf/p21#at");
/// `p21:size(aggregate, index, ...)`: the number of members, of a nested aggregate if indexed.
const SIZE: NamedNodeRef<'_> = function("https://w3id.org/steprdf/p21#size");
/// `()`: true, but aborts once the query is cancelled or holds too much memory.
pub(super) const ALIVE: NamedNodeRef<'_> = function("urn:steprdf:alive");
/// `(text)`: the text, but aborts if a copy would not fit into memory. `(text, replacement)`: the
/// same for a replacement at each of its characters.
pub(super) const ROOM_FOR: NamedNodeRef<'_> = function("urn:steprdf:roomFor");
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
        .with_custom_function(ALIVE.into(), move |_| {
            let alive = ensure_not_cancelled(&token).and_then(|()| memory::check());
            Some(boolean(alive.map_err(abort).is_ok()))
        })
        .with_custom_function(ROOM_FOR.into(), room_for)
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

fn room_for(texts: &[Term]) -> Option<Term> {
    let length = |text: &Term| match text {
        Term::Literal(text) => text.value().len() + 1,
        _ => 1,
    };
    let bytes = texts.iter().map(length).fold(1, usize::saturating_mul);
    memory::check_room_for(bytes).map_err(abort).ok()?;
    texts.first().cloned()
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
