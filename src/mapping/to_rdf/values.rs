//! Values to terms, with the nodes that lists and typed values need.

use super::plan::{Planner, SlotPlan};
use crate::Result;
use crate::mapping::schema_terms::ValueKind;
use crate::mapping::vocabulary::{RDF_JSON, p21};
use crate::mapping::{TripleSink, numbers, set_order};
use crate::part21::Value;
use oxigraph::model::vocab::{rdf, xsd};
use oxigraph::model::{LiteralRef, NamedNodeRef, TermRef, TripleRef};

/// Text buffers that outlive an instance, so that most triples allocate nothing.
#[derive(Default)]
pub(super) struct Scratch {
    text: String,
    pub triples: u64,
}

pub(super) struct Emitter<'a> {
    pub model: &'a str,
    pub planner: &'a mut Planner,
    pub scratch: &'a mut Scratch,
    pub sink: &'a mut dyn TripleSink,
    /// Whether an integer stood where `from_rdf` would write a real.
    pub met_integer_for_real: bool,
}

/// The subject and predicate of a value, and the path below the subject for a node of its own.
#[derive(Clone, Copy)]
struct Link<'a> {
    subject: &'a str,
    predicate: NamedNodeRef<'a>,
    segment: &'a str,
}

pub(super) fn iri(text: &str) -> NamedNodeRef<'_> {
    NamedNodeRef::new_unchecked(text)
}

fn below(parent: &str, segment: &str) -> String {
    [parent, "/", segment].concat()
}

fn numbered(parent: &str, number: usize) -> String {
    below(parent, itoa::Buffer::new().format(number))
}

impl Emitter<'_> {
    pub fn triple<'t>(
        &mut self,
        subject: &'t str,
        predicate: NamedNodeRef<'t>,
        object: impl Into<TermRef<'t>>,
    ) -> Result<()> {
        self.scratch.triples += 1;
        self.sink
            .triple(TripleRef::new(iri(subject), predicate, object))
    }

    pub fn text(&mut self, subject: &str, predicate: NamedNodeRef<'_>, text: &str) -> Result<()> {
        self.triple(subject, predicate, LiteralRef::new_simple_literal(text))
    }

    pub fn count(
        &mut self,
        subject: &str,
        predicate: NamedNodeRef<'_>,
        count: usize,
    ) -> Result<()> {
        let mut digits = itoa::Buffer::new();
        let literal = LiteralRef::new_typed_literal(digits.format(count), xsd::INTEGER);
        self.triple(subject, predicate, literal)
    }

    pub fn flag(&mut self, subject: &str, predicate: NamedNodeRef<'_>) -> Result<()> {
        self.triple(
            subject,
            predicate,
            LiteralRef::new_typed_literal("true", xsd::BOOLEAN),
        )
    }

    pub fn slot(&mut self, subject: &str, slot: &SlotPlan, value: &Value) -> Result<()> {
        let link = Link {
            subject,
            predicate: slot.property.as_ref(),
            segment: &slot.segment,
        };
        let marker = match (value, &slot.kind) {
            (Value::Derived, _) if slot.derived => return Ok(()),
            (Value::Derived, _) => p21::DERIVED,
            // With no triple these would come back as `*` and `()`.
            (Value::Unset, _) if slot.derived || slot.set && !slot.optional => p21::UNSET,
            (Value::Unset, _) => return Ok(()),
            (Value::List(members), _) if slot.set && members.is_empty() => p21::EMPTY,
            (Value::List(members), ValueKind::Aggregate(kind)) if slot.set => {
                return self.set(link, &slot.attribute, members, kind);
            }
            _ => return self.value(link, value, &slot.kind),
        };
        self.triple(subject, marker, &slot.property)
    }

    /// Values by position. The first may have properties of their own.
    pub fn arguments(&mut self, subject: &str, values: &[Value], named: &[String]) -> Result<()> {
        let mut property = String::from(p21::ARGUMENT_PREFIX);
        let segment_start = property.len() - "arg".len();
        for (index, value) in values
            .iter()
            .enumerate()
            .filter(|(_, v)| **v != Value::Unset)
        {
            property.truncate(p21::ARGUMENT_PREFIX.len());
            property.push_str(itoa::Buffer::new().format(index + 1));
            let predicate = iri(named.get(index).unwrap_or(&property));
            let link = Link {
                subject,
                predicate,
                segment: &property[segment_start..],
            };
            self.value(link, value, &ValueKind::Any)?;
        }
        match values.last() {
            None | Some(Value::Unset) => self.count(subject, p21::ARITY, values.len()),
            Some(_) => Ok(()),
        }
    }

    fn set(
        &mut self,
        link: Link<'_>,
        attribute: &str,
        members: &[Value],
        kind: &ValueKind,
    ) -> Result<()> {
        if set_order::is_ascending(members) {
            return self.set_members(link, members.iter(), kind);
        }
        let distinct = set_order::distinct(members);
        let order = set_order::describe(attribute, members, &distinct);
        self.set_members(link, distinct.into_iter(), kind)?;
        self.text(link.subject, p21::ORDER, &order)
    }

    fn set_members<'v>(
        &mut self,
        link: Link<'_>,
        members: impl Iterator<Item = &'v Value>,
        kind: &ValueKind,
    ) -> Result<()> {
        for (index, member) in members.enumerate() {
            if matches!(member, Value::List(_) | Value::Typed(..)) {
                let segment = &numbered(link.segment, index + 1);
                self.value(Link { segment, ..link }, member, kind)?;
            } else {
                self.value(link, member, kind)?;
            }
        }
        Ok(())
    }

    fn value(&mut self, link: Link<'_>, value: &Value, kind: &ValueKind) -> Result<()> {
        let Link {
            subject,
            predicate,
            segment,
        } = link;
        let typed = LiteralRef::new_typed_literal;
        match value {
            Value::Reference(id) => {
                let mut target = self.take_text();
                target.extend([self.model, "/", itoa::Buffer::new().format(*id)]);
                self.triple(subject, predicate, iri(&target))?;
                self.scratch.text = target;
                Ok(())
            }
            Value::String(text) => self.text(subject, predicate, text),
            Value::Integer(integer) => {
                self.met_integer_for_real |= matches!(kind, ValueKind::Real);
                let mut digits = itoa::Buffer::new();
                self.triple(
                    subject,
                    predicate,
                    typed(digits.format(*integer), xsd::INTEGER),
                )
            }
            Value::Real(real) => {
                let mut buffer = ryu::Buffer::new();
                let digits = match buffer.format(*real) {
                    "inf" => "INF",
                    "-inf" => "-INF",
                    digits => digits,
                };
                self.triple(
                    subject,
                    predicate,
                    LiteralRef::new_typed_literal(digits, xsd::DOUBLE),
                )
            }
            Value::Enumeration(item) => self.triple(subject, predicate, item_term(item, kind)),
            Value::Binary(digits) => self.triple(
                subject,
                predicate,
                LiteralRef::new_typed_literal(digits, p21::BINARY),
            ),
            Value::External(name) => self.triple(
                subject,
                predicate,
                LiteralRef::new_typed_literal(name, p21::EXTERNAL),
            ),
            Value::Unset => self.triple(subject, predicate, p21::UNSET),
            Value::Derived => self.triple(subject, predicate, p21::DERIVED),
            Value::List(members) => self.list(link, members, kind),
            Value::Typed(keyword, inner) => {
                let node = below(subject, segment);
                let plan = self.planner.type_plan(keyword);
                self.triple(subject, predicate, iri(&node))?;
                self.triple(&node, rdf::TYPE, &plan.class)?;
                let link = Link {
                    subject: &node,
                    predicate: rdf::VALUE,
                    segment: "value",
                };
                self.value(link, inner, plan.kind.as_ref().unwrap_or(&ValueKind::Any))
            }
        }
    }

    fn list(&mut self, link: Link<'_>, members: &[Value], kind: &ValueKind) -> Result<()> {
        let Link {
            subject,
            predicate,
            segment,
        } = link;
        if numbers::are_all_numbers(members) || members.is_empty() && kind.holds_numbers() {
            self.met_integer_for_real |= kind.holds_reals() && has_integer(members);
            let mut json = self.take_text();
            numbers::write_json(members, &mut json);
            self.triple(
                subject,
                predicate,
                LiteralRef::new_typed_literal(&json, RDF_JSON),
            )?;
            self.scratch.text = json;
            return Ok(());
        }
        if members.is_empty() {
            return self.triple(subject, predicate, rdf::NIL);
        }
        let kind = match kind {
            ValueKind::Aggregate(kind) => kind,
            _ => &ValueKind::Any,
        };
        let parent = below(subject, segment);
        let mut cell = numbered(&parent, 1);
        self.triple(subject, predicate, iri(&cell))?;
        for (index, member) in members.iter().enumerate() {
            let link = Link {
                subject: &cell,
                predicate: rdf::FIRST,
                segment: "first",
            };
            self.value(link, member, kind)?;
            if index + 1 < members.len() {
                let next = numbered(&parent, index + 2);
                self.triple(&cell, rdf::REST, iri(&next))?;
                cell = next;
            }
        }
        self.triple(&cell, rdf::REST, rdf::NIL)
    }

    fn take_text(&mut self) -> String {
        self.scratch.text.clear();
        std::mem::take(&mut self.scratch.text)
    }
}

fn item_term<'a>(item: &'a str, kind: &'a ValueKind) -> TermRef<'a> {
    if let ValueKind::Enumeration(items) = kind
        && let Some(term) = items.get(item)
    {
        return term.into();
    }
    match item {
        "T" => LiteralRef::new_typed_literal("true", xsd::BOOLEAN).into(),
        "F" => LiteralRef::new_typed_literal("false", xsd::BOOLEAN).into(),
        "U" => p21::UNKNOWN.into(),
        _ => LiteralRef::new_typed_literal(item, p21::ENUMERATION).into(),
    }
}

fn has_integer(members: &[Value]) -> bool {
    members.iter().any(|member| match member {
        Value::List(inner) => has_integer(inner),
        other => matches!(other, Value::Integer(_)),
    })
}
