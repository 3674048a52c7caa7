//! IFC property and quantity sets. A type's properties hold unless the object overrides them.

use super::ifc_classes::{is_length, predefined_properties};
use super::ifc_units::{Units, unit_of};
use super::record::{Attribute, Record};
use super::units::{Unit, mass_rank};
use super::{Output, below};
use crate::graph::Id;
use oxigraph::model::{Literal, NamedNode};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Complex properties nest no deeper than this in any real file.
const MOST_LEVELS: usize = 16;

struct Set {
    iri: NamedNode,
    name: String,
    members: Vec<Rc<Member>>,
}

struct Member {
    iri: NamedNode,
    name: String,
    /// How well the property stands for the object's mass, and that mass.
    mass: Option<(usize, f64)>,
}

/// Writes each set and each property once, however many objects share it.
pub(super) struct PropertySets {
    units: Units,
    sets: FxHashMap<Id, Rc<Set>>,
    members: FxHashMap<Id, Rc<Member>>,
}

impl PropertySets {
    pub fn new(units: Units) -> Self {
        Self {
            units,
            sets: FxHashMap::default(),
            members: FxHashMap::default(),
        }
    }

    /// Gives an object its own sets, what is left of its type's, and its mass.
    pub fn assign(
        &mut self,
        object: Record<'_>,
        own: &[Record<'_>],
        inherited: &[Record<'_>],
        out: &mut Output,
    ) {
        let iri = object.node.iri();
        let [own, inherited] = [own, inherited]
            .map(|records| Vec::from_iter(records.iter().map(|record| self.set(*record, out))));
        for set in &own {
            out.add(&iri, "risk:propertySet", set.iri.clone());
        }
        for set in &inherited {
            let namesakes = own.iter().filter(|other| other.name == set.name);
            let overridden: FxHashSet<&str> = namesakes
                .flat_map(|other| &other.members)
                .map(|member| member.name.as_str())
                .collect();
            let left: Vec<_> = set
                .members
                .iter()
                .filter(|member| !overridden.contains(member.name.as_str()))
                .collect();
            if left.len() == set.members.len() {
                out.add(&iri, "risk:propertySet", set.iri.clone());
            } else if !left.is_empty() {
                let number = set
                    .iri
                    .as_str()
                    .rsplit(['/', '#'])
                    .next()
                    .unwrap_or_default();
                let remainder = below(&iri, format_args!("inherits/{number}"));
                write_set(&remainder, &set.name, left, out);
                out.add(&iri, "risk:propertySet", remainder);
            }
        }
        let mass = [own, inherited].into_iter().find_map(|sets| {
            let masses = sets
                .iter()
                .flat_map(|set| &set.members)
                .filter_map(|member| member.mass);
            masses.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
        });
        if let Some((_, kilograms)) = mass {
            out.add(&iri, "risk:massKg", Literal::from(kilograms));
        }
    }

    fn set(&mut self, record: Record<'_>, out: &mut Output) -> Rc<Set> {
        if let Some(known) = self.sets.get(&record.node.id) {
            return Rc::clone(known);
        }
        let iri = record.node.iri();
        let members = match (record.class(), predefined_properties(record.class())) {
            (_, Some(attributes)) => self.predefined(record, attributes, out),
            ("ifcpropertyset", _) => self.listed(&iri, record.all((5, "hasproperties")), out),
            ("ifcelementquantity", _) => self.listed(&iri, record.all((6, "quantities")), out),
            _ => Vec::new(),
        };
        let name = record.text((3, "name")).to_owned();
        write_set(&iri, &name, &members, out);
        let set = Rc::new(Set { iri, name, members });
        self.sets.insert(record.node.id, Rc::clone(&set));
        set
    }

    fn predefined(&self, set: Record<'_>, attributes: &str, out: &mut Output) -> Vec<Rc<Member>> {
        let member = |(position, name): (u8, &str)| {
            let value = set.get((position, &name.to_lowercase()))?.literal()?;
            let unit = self
                .units
                .of_kind(if is_length(name) { "length" } else { "" });
            Some(write_member(
                below(&set.node.iri(), name),
                name.to_owned(),
                (Some(value), unit),
                out,
            ))
        };
        (5..)
            .zip(attributes.split_whitespace())
            .filter_map(member)
            .collect()
    }

    /// The members of a complex property are named `Outer.Inner`.
    fn listed(
        &mut self,
        set: &NamedNode,
        records: Vec<Record<'_>>,
        out: &mut Output,
    ) -> Vec<Rc<Member>> {
        let mut pending: Vec<_> = records
            .into_iter()
            .map(|record| (record, Vec::new()))
            .collect();
        let (mut members, mut opened) = (Vec::new(), FxHashSet::default());
        while let Some((record, mut path)) = pending.pop() {
            path.push(record);
            let inner = match record.class() {
                "ifccomplexproperty" => record.all((4, "hasproperties")),
                "ifcphysicalcomplexquantity" => record.all((3, "hasquantities")),
                _ => {
                    members.push(self.member(set, &path, out));
                    continue;
                }
            };
            if path.len() < MOST_LEVELS && opened.insert(record.node.id) {
                pending.extend(inner.into_iter().map(|record| (record, path.clone())));
            }
        }
        members
    }

    /// `path` has the complex properties that lead to a property, and then that property.
    fn member(&mut self, set: &NamedNode, path: &[Record<'_>], out: &mut Output) -> Rc<Member> {
        let record = path[path.len() - 1];
        let name = || Vec::from_iter(path.iter().map(|step| step.text((1, "name")))).join(".");
        if path.len() > 1 {
            let numbers = path
                .iter()
                .filter_map(|step| step.node.as_str().rsplit(['/', '#']).next());
            let iri = below(set, Vec::from_iter(numbers).join("/"));
            return write_member(iri, name(), value_of(record, &self.units), out);
        }
        let written = || {
            write_member(
                record.node.iri(),
                name(),
                value_of(record, &self.units),
                out,
            )
        };
        Rc::clone(self.members.entry(record.node.id).or_insert_with(written))
    }
}

fn write_set<'a>(
    iri: &NamedNode,
    name: &str,
    members: impl IntoIterator<Item = &'a Rc<Member>>,
    out: &mut Output,
) {
    out.text(iri, "risk:name", name);
    for member in members {
        out.add(iri, "risk:member", member.iri.clone());
    }
}

fn write_member(
    iri: NamedNode,
    name: String,
    (value, unit): (Option<Literal>, Unit),
    out: &mut Output,
) -> Rc<Member> {
    let number = value.as_ref().and_then(|value| value.value().parse().ok());
    let kilograms = number.and_then(|number| unit.in_kilograms(number));
    let mass = kilograms.and_then(|kilograms| Some((mass_rank(&name)?, kilograms)));
    out.property(&iri, &name, value, &unit.symbol);
    Rc::new(Member { iri, name, mass })
}

fn value_of(record: Record<'_>, units: &Units) -> (Option<Literal>, Unit) {
    let class = record.class();
    if let Some(kind) = class.strip_prefix("ifcquantity") {
        let value = record
            .get((4, &format!("{kind}value")))
            .and_then(Record::literal);
        let default = || units.of_kind(if kind == "weight" { "mass" } else { kind });
        return (value, record.get((3, "unit")).map_or_else(default, unit_of));
    }
    let text = |value: Record<'_>| {
        value
            .literal()
            .map_or_else(String::new, |value| value.value().to_owned())
    };
    let list = |attribute: Attribute<'_>| {
        let values = record.all(attribute);
        let joined = match values[..] {
            [] => None,
            [one] => one.literal(),
            _ => Some(
                Vec::from_iter(values.iter().copied().map(text))
                    .join("; ")
                    .into(),
            ),
        };
        (joined, values.first().copied())
    };
    let ((value, sample), unit) = match class {
        "ifcpropertysinglevalue" => (list((3, "nominalvalue")), record.get((4, "unit"))),
        "ifcpropertylistvalue" => (list((3, "listvalues")), record.get((4, "unit"))),
        "ifcpropertyenumeratedvalue" => {
            let enumeration = record.get((4, "enumerationreference"));
            (
                list((3, "enumerationvalues")),
                enumeration.and_then(|list| list.get((3, "unit"))),
            )
        }
        "ifcpropertyboundedvalue" => {
            let [lower, upper] =
                [(4, "lowerboundvalue"), (3, "upperboundvalue")].map(|bound| record.get(bound));
            let [from, to] = [lower, upper].map(|bound| bound.map(text).unwrap_or_default());
            let range = (
                Some(format!("{from} .. {to}").trim().into()),
                lower.or(upper),
            );
            let value = if range.1.is_some() {
                range
            } else {
                list((6, "setpointvalue"))
            };
            (value, record.get((5, "unit")))
        }
        "ifcpropertytablevalue" => {
            let values = record.all((4, "definedvalues"));
            let rows = record.all((3, "definingvalues")).into_iter().zip(&values);
            let rows: Vec<String> = rows
                .map(|(key, value)| format!("{}: {}", text(key), text(*value)))
                .collect();
            (
                (Some(rows.join("; ").into()), values.first().copied()),
                record.get((7, "definedunit")),
            )
        }
        _ => return (None, Unit::default()),
    };
    let default = || units.of_measure(sample.map_or("", Record::class));
    (value, unit.map_or_else(default, unit_of))
}
