//! The OWL class or datatype of each form of value.

use super::description::{Description, Statements, Value};
use super::form::ValueForm;
use super::terms::{SchemaTerms, owl};
use crate::mapping::vocabulary::{RDF_JSON, p21};
use oxigraph::model::vocab::{rdf, rdfs, xsd};
use oxigraph::model::{NamedNode, NamedNodeRef, Term};
use std::collections::BTreeMap;

/// Gives ranges, and remembers the classes of lists that they needed.
pub(super) struct Ranges<'a> {
    terms: SchemaTerms<'a>,
    /// The list classes, each with the range of its members.
    list_classes: BTreeMap<NamedNode, NamedNode>,
}

impl<'a> Ranges<'a> {
    pub fn new(terms: SchemaTerms<'a>) -> Self {
        Self {
            terms,
            list_classes: BTreeMap::new(),
        }
    }

    /// `None` where OWL has no range, as for a LOGICAL, which is a literal or `p21:unknown`.
    pub fn of(&mut self, form: &ValueForm) -> Option<Value> {
        let named: NamedNode = match form {
            ValueForm::Logical | ValueForm::Any => return None,
            ValueForm::Number => {
                let either = Value::list([xsd::INTEGER, xsd::DOUBLE]);
                return Some(
                    Statements::of_type(rdfs::DATATYPE)
                        .with(owl::UNION_OF, either)
                        .into(),
                );
            }
            ValueForm::Text(_) => xsd::STRING.into(),
            ValueForm::Integer => xsd::INTEGER.into(),
            ValueForm::Real => xsd::DOUBLE.into(),
            ValueForm::Boolean => xsd::BOOLEAN.into(),
            ValueForm::Binary => p21::BINARY.into(),
            ValueForm::Numbers(_) => RDF_JSON.into(),
            ValueForm::Entity(entity) => self.terms.entity(*entity),
            ValueForm::Item(defined) | ValueForm::Select(defined) | ValueForm::Typed(defined) => {
                self.terms.defined(*defined)
            }
            ValueForm::Set(member, _) => return self.of(member),
            ValueForm::List(member, _) => self.list_of(member),
        };
        Some(named.into())
    }

    /// The class of a list. Its name has hyphens, so it cannot clash with an EXPRESS name.
    fn list_of(&mut self, member: &ValueForm) -> NamedNode {
        let Some(Value::Term(Term::NamedNode(member))) = self.of(member) else {
            return rdf::LIST.into();
        };
        let local = member.as_str().rsplit('#').next().unwrap_or_default();
        let is_own = member.as_str().starts_with(self.terms.namespace.as_str());
        let class = self.terms.namespace.class(&format!(
            "list-of-{local}{}",
            if is_own { "" } else { "-values" }
        ));
        self.list_classes.insert(class.clone(), member);
        class
    }

    pub fn into_list_classes(self) -> impl Iterator<Item = Description> {
        self.list_classes.into_iter().map(|(class, member)| {
            Statements::of_type(owl::CLASS)
                .with(rdfs::SUB_CLASS_OF, rdf::LIST)
                .with(rdfs::SUB_CLASS_OF, only(rdf::FIRST, member.into()))
                .with(rdfs::SUB_CLASS_OF, only(rdf::REST, class.clone().into()))
                .about(class)
        })
    }
}

pub(super) fn property_kind(value: &ValueForm) -> NamedNodeRef<'static> {
    use ValueForm::*;
    match value {
        Logical | Any => rdf::PROPERTY,
        Text(_) | Integer | Real | Number | Boolean | Binary | Numbers(_) => owl::DATATYPE_PROPERTY,
        Entity(_) | Item(_) | Select(_) | Typed(_) | List(..) | Set(..) => owl::OBJECT_PROPERTY,
    }
}

pub(super) fn restriction(property: impl Into<Value>) -> Statements {
    Statements::of_type(owl::RESTRICTION).with(owl::ON_PROPERTY, property)
}

pub(super) fn only(property: impl Into<Value>, range: Value) -> Statements {
    restriction(property).with(owl::ALL_VALUES_FROM, range)
}

/// OWL has no union of one class, so that is the class itself.
pub(super) fn union(classes: Vec<Value>) -> Value {
    match <[Value; 1]>::try_from(classes) {
        Ok([only]) => only,
        Err(classes) => Statements::of_type(owl::CLASS)
            .with(owl::UNION_OF, Value::List(classes))
            .into(),
    }
}
