//! Reads a record's attributes the same way whether a schema has named them or they are positional.

use crate::graph::{Id, Node};
use crate::mapping::vocabulary::{ROOT, p21};
use oxigraph::model::vocab::{rdf, xsd};
use oxigraph::model::{Literal, LiteralRef, TermRef};
use rustc_hash::{FxHashMap, FxHashSet};

/// An attribute: its position in the record, from 1, and its name in lower case.
pub(super) type Attribute<'a> = (u8, &'a str);

/// The properties that the records have, looked up once.
#[derive(Default)]
pub(super) struct Properties {
    by_name: FxHashMap<Box<str>, Id>,
    by_position: FxHashMap<u8, Id>,
    class: Option<Id>,
    value: Option<Id>,
    first: Option<Id>,
    rest: Option<Id>,
}

impl Properties {
    /// `name` is an IRI, or an attribute's name after `scratch:`.
    pub fn note(&mut self, name: &str, id: Id) {
        let position = name.strip_prefix(p21::ARGUMENT_PREFIX).map(str::parse);
        match (name.strip_prefix("scratch:"), position) {
            (Some(attribute), _) => drop(self.by_name.insert(attribute.into(), id)),
            (_, Some(Ok(position))) => drop(self.by_position.insert(position, id)),
            _ if name == rdf::TYPE.as_str() => self.class = Some(id),
            _ if name == rdf::VALUE.as_str() => self.value = Some(id),
            _ if name == rdf::FIRST.as_str() => self.first = Some(id),
            _ if name == rdf::REST.as_str() => self.rest = Some(id),
            _ => {}
        }
    }
}

/// An instance, or a value of one.
#[derive(Clone, Copy)]
pub(super) struct Record<'g> {
    pub properties: &'g Properties,
    pub node: Node<'g>,
}

impl<'g> Record<'g> {
    /// Its class in lower case. A typed value has its type here.
    pub fn class(self) -> &'g str {
        self.node
            .get_by_id(self.properties.class)
            .map_or("", local_name)
    }

    /// The value of an attribute, or its members if it is an aggregate.
    pub fn all(self, (position, name): Attribute<'_>) -> Vec<Self> {
        let mut values = self
            .node
            .all_by_id(self.properties.by_name.get(name).copied());
        if values.is_empty() {
            values = self
                .node
                .all_by_id(self.properties.by_position.get(&position).copied());
        }
        values
            .into_iter()
            .flat_map(|value| self.at(value).members())
            .collect()
    }

    pub fn get(self, attribute: Attribute<'_>) -> Option<Self> {
        self.all(attribute).into_iter().next()
    }

    /// The attribute's text; empty if it is unset or no string.
    pub fn text(self, attribute: Attribute<'_>) -> &'g str {
        let value = self.get(attribute).and_then(Self::plain);
        value
            .filter(|literal| literal.datatype() == xsd::STRING)
            .map_or("", LiteralRef::value)
    }

    /// The members of a list, also of one inside a typed value. Any other value is its own member.
    fn members(self) -> Vec<Self> {
        let list = self
            .node
            .get_by_id(self.properties.value)
            .filter(|inner| inner.get_by_id(self.properties.first).is_some());
        let mut cell = list.unwrap_or(self.node);
        if cell.get_by_id(self.properties.first).is_none() {
            return Vec::from_iter((cell.as_str() != rdf::NIL.as_str()).then_some(self));
        }
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(first) = cell
            .get_by_id(self.properties.first)
            .filter(|_| seen.insert(cell.id))
        {
            members.push(self.at(first));
            cell = cell.get_by_id(self.properties.rest).unwrap_or(cell);
        }
        members
    }

    fn plain(self) -> Option<LiteralRef<'g>> {
        match self.node.term() {
            TermRef::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// The number, text or truth value, without its type. An enumeration item is text in capitals.
    pub fn literal(self) -> Option<Literal> {
        let value = self.at(self
            .node
            .get_by_id(self.properties.value)
            .unwrap_or(self.node));
        match value.plain() {
            Some(item) if item.datatype() == p21::ENUMERATION => {
                Some(item.value().to_uppercase().into())
            }
            // A store spells a real otherwise than a file's reader does, and texts are made of it.
            Some(real) if real.datatype() == xsd::DOUBLE => {
                let number = real.value().parse::<f64>().ok().filter(|it| it.is_finite());
                Some(number.map_or_else(
                    || real.into_owned(),
                    |number| {
                        Literal::new_typed_literal(ryu::Buffer::new().format(number), xsd::DOUBLE)
                    },
                ))
            }
            Some(literal) => Some(literal.into_owned()),
            None if value.node.as_str() == p21::UNKNOWN.as_str() => Some("UNKNOWN".into()),
            None => {
                let (_, local) = value.node.as_str().strip_prefix(ROOT)?.split_once('#')?;
                Some(local.split_once('.')?.1.to_uppercase().into())
            }
        }
    }

    /// The attribute's text or enumeration item, in lower case.
    pub fn word(self, attribute: Attribute<'_>) -> String {
        let value = self.get(attribute).and_then(Self::literal);
        value
            .map(|value| value.value().to_lowercase())
            .unwrap_or_default()
    }

    pub fn number(self, attribute: Attribute<'_>) -> Option<f64> {
        self.get(attribute)?.literal()?.value().parse().ok()
    }

    fn at(self, node: Node<'g>) -> Self {
        Self { node, ..self }
    }
}

pub(super) fn local_name(term: Node<'_>) -> &str {
    term.as_str().rsplit('#').next().unwrap_or_default()
}
