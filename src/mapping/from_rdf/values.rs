//! Terms to values: references, items, lists and typed values.

use super::literals;
use super::plan::Planner;
use super::source::SourceGraph;
use super::terms::MappingTerms;
use crate::graph::{Fact, Id};
use crate::mapping::vocabulary::p21;
use crate::mapping::{Namespace, numbers};
use crate::part21::{self, MAX_NESTING, Value};
use oxigraph::model::TermRef;
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// More values than any record has: a position past this is a mistake, not a reason to allocate.
const MOST_ARGUMENTS: usize = 1 << 24;

/// Why a subject cannot be written.
pub(super) type Outcome<T> = Result<T, String>;

pub(super) struct ValueReader<'a> {
    pub graph: &'a SourceGraph,
    pub terms: &'a MappingTerms,
    pub planner: &'a Planner<'a>,
    pub namespace: &'a Namespace,
    pub numbers: &'a [Option<u64>],
    /// The position of each `p21:arg` predicate, from 0.
    pub positions: FxHashMap<Id, usize>,
    /// Lists that share their members can unfold without bound; this stops them.
    pub budget: Cell<usize>,
    /// Whether integers become reals where the schema wants reals.
    pub widens: Cell<bool>,
}

pub(super) fn argument_positions(graph: &SourceGraph) -> FxHashMap<Id, usize> {
    let position = |node| {
        let number: usize = graph
            .iri(node)
            .strip_prefix(p21::ARGUMENT_PREFIX)?
            .parse()
            .ok()?;
        Some((node, number.checked_sub(1)?))
    };
    graph.predicates().filter_map(position).collect()
}

impl ValueReader<'_> {
    /// The one object of the predicate, if it has any.
    pub fn only(&self, subject: Id, predicate: Id) -> Outcome<Option<Id>> {
        let object = self.graph.take_one(subject, predicate);
        object.map_err(|count| self.too_many(count, predicate))
    }

    pub fn too_many(&self, count: usize, predicate: Id) -> String {
        format!(
            "it has {count} values for {}, which takes one",
            self.graph.term(predicate)
        )
    }

    /// The value of a triple; `None` for a link to something outside the model.
    pub fn carry(&self, fact: &Fact) -> Outcome<Option<Value>> {
        let value = self.value(fact[2], 0)?;
        if value.is_some() {
            self.graph.mark_carried(fact);
        }
        Ok(value)
    }

    pub fn is_positional(&self, subject: Id) -> bool {
        self.graph
            .facts_of(subject)
            .iter()
            .any(|fact| fact[1] == self.terms.arity || self.positions.contains_key(&fact[1]))
    }

    /// The values of a record by position. `named` has the properties that may stand for the first few.
    pub fn arguments(&self, subject: Id, named: &[Option<Id>]) -> Outcome<Vec<Value>> {
        let mut values = Vec::new();
        let mut reach = |length: usize| {
            if length > MOST_ARGUMENTS {
                return Err(format!("it claims {length} values"));
            }
            self.spend(length.saturating_sub(values.len()))?;
            values.resize(values.len().max(length), Value::Unset);
            Ok(())
        };
        if let Some(arity) = self.only(subject, self.terms.arity)? {
            reach(
                self.graph
                    .count(arity)
                    .ok_or("its p21:arity is not a count")?,
            )?;
        }
        let position = |fact: &Fact| {
            let field = || named.iter().position(|name| *name == Some(fact[1]));
            self.positions.get(&fact[1]).copied().or_else(field)
        };
        let facts = self.graph.facts_of(subject);
        reach(
            facts
                .iter()
                .filter_map(position)
                .max()
                .map_or(0, |last| last + 1),
        )?;
        for fact in facts {
            if let Some(position) = position(fact)
                && let Some(value) = self.carry(fact)?
            {
                if values[position] != Value::Unset && values[position] != value {
                    let count = self.graph.facts_with(subject, fact[1]).len().max(2);
                    return Err(self.too_many(count, fact[1]));
                }
                values[position] = value;
            }
        }
        Ok(values)
    }

    fn spend(&self, values: usize) -> Outcome<()> {
        let left = self.budget.get().checked_sub(values);
        self.budget
            .set(left.ok_or("its values unfold to many times the size of the graph")?);
        Ok(())
    }

    fn value(&self, node: Id, depth: usize) -> Outcome<Option<Value>> {
        if depth > MAX_NESTING {
            return Err(format!(
                "a value contains itself, or is nested deeper than {MAX_NESTING}"
            ));
        }
        self.spend(1)?;
        if let TermRef::Literal(literal) = self.graph.term(node) {
            return literals::read(literal).map(Some).ok_or_else(|| {
                format!("{literal} is not a value of its datatype that Part 21 can hold")
            });
        }
        let terms = self.terms;
        let has = |predicate| !self.graph.facts_with(node, predicate).is_empty();
        Ok(Some(match self.numbers[node.index()] {
            Some(id) => Value::Reference(id),
            None if node == terms.unset => Value::Unset,
            None if node == terms.derived => Value::Derived,
            None if node == terms.unknown => Value::Enumeration("U".to_owned()),
            None if node == terms.nil || has(terms.first) || has(terms.rest) => {
                self.list(node, depth)?
            }
            None if has(terms.value) => self.typed_value(node, depth)?,
            None if self.is_undescribed(node) => {
                return Err(format!(
                    "{} has no class, value or members",
                    self.graph.term(node)
                ));
            }
            None => return self.item(node),
        }))
    }

    /// Whether the node can only be a value of this model, yet nothing says what it is.
    fn is_undescribed(&self, node: Id) -> bool {
        let is_ours = self.graph.term(node).is_blank_node()
            || self.planner.model.owner_id(self.graph.iri(node)).is_some();
        is_ours
            && self
                .graph
                .facts_with(node, self.terms.a)
                .iter()
                .all(|fact| self.class_name(fact).is_some())
    }

    fn item(&self, node: Id) -> Outcome<Option<Value>> {
        let Some(local) = self.graph.iri(node).strip_prefix(self.namespace.as_str()) else {
            return Ok(None);
        };
        match local.split_once('.') {
            Some((_, item)) if part21::is_keyword(item) && !item.starts_with('!') => {
                Ok(Some(Value::Enumeration(item.to_ascii_uppercase())))
            }
            _ => Err(format!("{} is no enumeration item", self.graph.term(node))),
        }
    }

    /// The local name of an `rdf:type` fact's class, if that is in the model's namespace.
    pub fn class_name(&self, fact: &Fact) -> Option<&str> {
        self.graph
            .iri(fact[2])
            .strip_prefix(self.namespace.as_str())
    }

    fn member(&self, object: Id, depth: usize) -> Outcome<Value> {
        self.value(object, depth + 1)?.ok_or_else(|| {
            let shown = self.graph.term(object);
            format!("a list or typed value holds {shown}, which is not an instance of this model")
        })
    }

    fn list(&self, head: Id, depth: usize) -> Outcome<Value> {
        let mut members = Vec::new();
        let (mut cell, mut milestone) = (head, head);
        while cell != self.terms.nil {
            let broken = |cause: &str| format!("the list cell {} {cause}", self.graph.term(cell));
            let part = |predicate, name: &str| match self.graph.take_one(cell, predicate) {
                Ok(Some(object)) => Ok(object),
                other => {
                    let count = other.err().unwrap_or(0);
                    Err(broken(&format!(
                        "has {count} {name}, so the list is broken"
                    )))
                }
            };
            members.push(self.member(part(self.terms.first, "rdf:first")?, depth)?);
            let next = part(self.terms.rest, "rdf:rest")?;
            if self.graph.term(next).is_literal() {
                return Err(broken("has a literal as rdf:rest, so the list is broken"));
            }
            // Brent's cycle test: no memory, however long the list.
            if next == milestone {
                return Err(broken("leads back into its list, which is a cycle"));
            }
            if members.len().is_power_of_two() {
                milestone = next;
            }
            cell = next;
        }
        Ok(Value::List(members))
    }

    fn typed_value(&self, node: Id, depth: usize) -> Outcome<Value> {
        let types = self.graph.facts_with(node, self.terms.a).iter();
        let mut names = types.filter_map(|fact| Some((fact, self.class_name(fact)?)));
        let (fact, name) = match (names.next(), names.next()) {
            (Some((fact, name)), None) if part21::is_keyword(name) => (fact, name),
            _ => {
                return Err(format!(
                    "the typed value {} needs exactly one type",
                    self.graph.term(node)
                ));
            }
        };
        self.graph.mark_carried(fact);
        let object = self
            .only(node, self.terms.value)?
            .ok_or("a typed value has no rdf:value")?;
        let mut value = self.member(object, depth)?;
        if self.widens.get()
            && !matches!(value, Value::Real(_) | Value::String(_))
            && self.planner.is_real_type(name)
        {
            numbers::widen(&mut value);
        }
        Ok(Value::Typed(name.to_ascii_uppercase(), Box::new(value)))
    }
}
