//! The SHACL constraints on each form of value.

use super::description::{Statements, Value};
use super::form::{Size, ValueForm};
use super::terms::{SchemaTerms, sh};
use crate::express::{Schema, Type, TypeId, TypeKind};
use crate::mapping::vocabulary::{RDF_JSON, p21};
use oxigraph::model::vocab::{rdf, xsd};
use oxigraph::model::{NamedNode, NamedNodeRef};

/// Longer repetitions than this make some engines refuse a pattern.
const MOST_REPETITIONS: u64 = 255;

pub(super) fn constraints(terms: SchemaTerms<'_>, form: &ValueForm) -> Statements {
    match form {
        ValueForm::Text(length) => datatype(xsd::STRING)
            .with_each(sh::MIN_LENGTH, length.lower_bound())
            .with_each(sh::MAX_LENGTH, length.most),
        ValueForm::Integer => datatype(xsd::INTEGER),
        // An INTEGER is a REAL too, and keeps its datatype where a file writes one for the other.
        ValueForm::Real | ValueForm::Number => {
            any_of([datatype(xsd::DOUBLE), datatype(xsd::INTEGER)])
        }
        ValueForm::Boolean => datatype(xsd::BOOLEAN),
        ValueForm::Logical => any_of([
            datatype(xsd::BOOLEAN),
            Statements::one(sh::HAS_VALUE, p21::UNKNOWN),
        ]),
        ValueForm::Binary => datatype(p21::BINARY),
        ValueForm::Entity(entity) => class(terms.entity(*entity)),
        ValueForm::Item(defined) | ValueForm::Select(defined) => {
            Statements::one(sh::NODE, terms.shape(&terms.schema[*defined].name))
        }
        ValueForm::Typed(defined) => any_of(typed_value(terms, *defined)),
        ValueForm::Numbers(size) => {
            datatype(RDF_JSON).with_each(sh::PATTERN, size.and_then(numbers_pattern))
        }
        ValueForm::List(member, size) => Statements::one(sh::NODE, list(terms, member, *size)),
        ValueForm::Set(member, _) => constraints(terms, member),
        ValueForm::Any => Statements::default(),
    }
}

/// The constraint on a typed value where this type is expected: it has the type, or an alias of it.
pub(super) fn typed_value(terms: SchemaTerms<'_>, defined: TypeId) -> Vec<Statements> {
    let schema = terms.schema;
    let of_type = |own: TypeId| match ValueForm::of_value(schema, &Type::Defined(own)) {
        // The items are of the enumeration's class too, so it cannot be the target of a shape.
        item @ ValueForm::Item(_) => {
            let value = path(rdf::VALUE)
                .and(counts(Size::ONE))
                .and(constraints(terms, &item));
            class(terms.defined(own)).with(sh::PROPERTY, value)
        }
        _ => class(terms.defined(own)),
    };
    schema
        .type_ids()
        .filter(|own| renames(schema, *own, defined))
        .map(of_type)
        .collect()
}

fn renames(schema: &Schema, own: TypeId, other: TypeId) -> bool {
    let renamed = |id: &TypeId| match schema[*id].kind {
        TypeKind::Alias(Type::Defined(renamed)) => Some(renamed),
        _ => None,
    };
    std::iter::successors(Some(own), renamed).any(|id| id == other)
}

fn list(terms: SchemaTerms<'_>, member: &ValueForm, size: Size) -> Statements {
    let cells = || Value::from(Statements::one(sh::ZERO_OR_MORE_PATH, rdf::REST));
    // Cells are counted, as equal members would count once. rdf:nil is one more.
    let with_nil = Size {
        least: size.lower_bound().map_or(0, |least| least + 1),
        most: size.most.map(|most| most + 1),
    };
    let members = Some(constraints(terms, member)).filter(|constraints| !constraints.is_empty());
    let members =
        members.map(|constraints| path(Value::list([cells(), rdf::FIRST.into()])).and(constraints));
    Statements::one(
        sh::PROPERTY,
        path(cells())
            .with(sh::HAS_VALUE, rdf::NIL)
            .and(counts(with_nil)),
    )
    .with_each(sh::PROPERTY, members)
}

/// Matches a flat JSON array of that size.
fn numbers_pattern(size: Size) -> Option<String> {
    let commas = size
        .least
        .checked_sub(1)
        .filter(|commas| *commas <= MOST_REPETITIONS)?;
    let most = size
        .most
        .filter(|most| (size.least..=MOST_REPETITIONS).contains(most));
    let most = most.map(|most| (most - 1).to_string()).unwrap_or_default();
    Some(format!(r"^\[[^,\]]+(,[^,\]]+){{{commas},{most}}}\]$"))
}

pub(super) fn path(path: impl Into<Value>) -> Statements {
    Statements::one(sh::PATH, path)
}

pub(super) fn counts(size: Size) -> Statements {
    Statements::default()
        .with_each(sh::MIN_COUNT, size.lower_bound())
        .with_each(sh::MAX_COUNT, size.most)
}

pub(super) fn class(class: NamedNode) -> Statements {
    Statements::one(sh::CLASS, class)
}

fn datatype(datatype: NamedNodeRef<'_>) -> Statements {
    Statements::one(sh::DATATYPE, datatype)
}

/// An `sh:or` of the alternatives. If there are none, nothing conforms.
pub(super) fn any_of(alternatives: impl IntoIterator<Item = Statements>) -> Statements {
    match <[Statements; 1]>::try_from(Vec::from_iter(alternatives)) {
        Ok([only]) => only,
        Err(none) if none.is_empty() => Statements::one(sh::IN, Value::List(Vec::new())),
        Err(several) => Statements::one(sh::OR, Value::list(several)),
    }
}
