//! Terms to values: references, items, lists and typed values.

use super::graph::{Edge, Graph, Node, Object};
use super::plan::Planner;
use super::terms::Terms;
use crate::mapping::vocabulary::p21;
use crate::mapping::{Namespace, numbers};
use crate::part21::{self, MAX_NESTING, Value};
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// More values than any record has: a position past this is a mistake, not a reason to allocate.
const MOST_ARGUMENTS: usize = 1 << 24;

/// Why a subject cannot be written.
pub(super) type Outcome<T> = Result<T, String>;

pub(super) struct ValueReader<'a> {
    pub graph: &'a Graph,
    pub terms: &'a Terms,
    pub planner: &'a Planner<'a>,
    pub namespace: &'a Namespace,
    pub numbers: &'a [Option<u64>],
    /// The position of each `p21:arg` predicate, from 0.
    pub positions: FxHashMap<Node, usize>,
    /// Lists that share their members can unfold without bound; this stops them.
    pub budget: Cell<usize>,
    /// Whether integers become reals where the schema wants reals.
    pub widens: Cell<bool>,
}

pub(super) fn argument_positions(graph: &Graph) -> FxHashMap<Node, usize> {
    let position = |node| {
        let number: usize = graph
            .name(node)
            .strip_prefix(p21::ARGUMENT_PREFIX)?
            .parse()
            .ok()?;
        Some((node, number.checked_sub(1)?))
    };
    graph.predicates().filter_map(position).collect()
}

impl ValueReader<'_> {
    /// The one object of the predicate, if it has any.
    pub fn only(&self, subject: Node, predicate: Node) -> Outcome<Option<&Object>> {
        match self.graph.take(subject, predicate) {
            [] => Ok(None),
            [edge] => Ok(Some(&edge.object)),
            edges => Err(self.too_many(edges.len(), predicate)),
        }
    }

    pub fn too_many(&self, count: usize, predicate: Node) -> String {
        format!(
            "it has {count} values for {}, which takes one",
            self.graph.show(predicate)
        )
    }

    /// The value of a triple; `None` for a link to something outside the model.
    pub fn carry(&self, edge: &Edge) -> Outcome<Option<Value>> {
        let value = self.value(&edge.object, 0)?;
        edge.carried.set(value.is_some());
        Ok(value)
    }

    pub fn is_positional(&self, subject: Node) -> bool {
        self.graph.edges_of(subject).iter().any(|edge| {
            edge.predicate == self.terms.arity || self.positions.contains_key(&edge.predicate)
        })
    }

    /// Values by position. The first may have the given properties.
    pub fn arguments(&self, subject: Node, named: &[Option<Node>]) -> Outcome<Vec<Value>> {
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
            reach(arity.count().ok_or("its p21:arity is not a count")?)?;
        }
        let position = |edge: &Edge| {
            let field = || named.iter().position(|name| *name == Some(edge.predicate));
            self.positions.get(&edge.predicate).copied().or_else(field)
        };
        let edges = self.graph.edges_of(subject);
        reach(
            edges
                .iter()
                .filter_map(position)
                .max()
                .map_or(0, |last| last + 1),
        )?;
        for edge in edges {
            if let Some(position) = position(edge)
                && let Some(value) = self.carry(edge)?
                && std::mem::replace(&mut values[position], value) != Value::Unset
            {
                let count = self.graph.objects(subject, edge.predicate).len().max(2);
                return Err(self.too_many(count, edge.predicate));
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

    fn value(&self, object: &Object, depth: usize) -> Outcome<Option<Value>> {
        if depth > MAX_NESTING {
            return Err(format!(
                "a value contains itself, or is nested deeper than {MAX_NESTING}"
            ));
        }
        self.spend(1)?;
        let node = match object {
            Object::Literal(value) => return Ok(Some(value.clone())),
            Object::Malformed(text) => {
                return Err(format!(
                    "{text} is not a value of its datatype that Part 21 can hold"
                ));
            }
            Object::Node(node) => *node,
        };
        let terms = self.terms;
        let has = |predicate| !self.graph.objects(node, predicate).is_empty();
        Ok(Some(match self.numbers[node as usize] {
            Some(id) => Value::Reference(id),
            None if node == terms.unset => Value::Unset,
            None if node == terms.derived => Value::Derived,
            None if node == terms.unknown => Value::Enumeration("U".to_owned()),
            None if node == terms.nil || has(terms.first) || has(terms.rest) => {
                self.list(node, depth)?
            }
            None if has(terms.value) => self.typed_value(node, depth)?,
            None if self.is_hollow(node) => {
                return Err(format!(
                    "{} has no class, value or members",
                    self.graph.show(node)
                ));
            }
            None => return self.item(node),
        }))
    }

    /// Whether the node can only be a value of this model, yet nothing says what it is.
    fn is_hollow(&self, node: Node) -> bool {
        let is_ours = self.graph.is_blank(node)
            || self.planner.model.owner_id(self.graph.name(node)).is_some();
        is_ours
            && self
                .graph
                .objects(node, self.terms.a)
                .iter()
                .all(|edge| self.class_name(edge).is_some())
    }

    fn item(&self, node: Node) -> Outcome<Option<Value>> {
        let Some(local) = self.graph.name(node).strip_prefix(self.namespace.as_str()) else {
            return Ok(None);
        };
        match local.split_once('.') {
            Some((_, item)) if part21::is_keyword(item) && !item.starts_with('!') => {
                Ok(Some(Value::Enumeration(item.to_ascii_uppercase())))
            }
            _ => Err(format!("{} is no enumeration item", self.graph.show(node))),
        }
    }

    /// The local name of an `rdf:type` edge's class, if that is in the model's namespace.
    pub fn class_name(&self, edge: &Edge) -> Option<&str> {
        self.graph
            .name(edge.object.node()?)
            .strip_prefix(self.namespace.as_str())
    }

    fn member(&self, object: &Object, depth: usize) -> Outcome<Value> {
        self.value(object, depth + 1)?.ok_or_else(|| {
            let shown = object
                .node()
                .map(|node| self.graph.show(node))
                .unwrap_or_default();
            format!("a list or typed value holds {shown}, which is not an instance of this model")
        })
    }

    fn list(&self, head: Node, depth: usize) -> Outcome<Value> {
        let mut members = Vec::new();
        let (mut cell, mut milestone) = (head, head);
        while cell != self.terms.nil {
            let broken = |cause: &str| format!("the list cell {} {cause}", self.graph.show(cell));
            let part = |predicate, name: &str| match self.graph.take(cell, predicate) {
                [edge] => Ok(&edge.object),
                edges => Err(broken(&format!(
                    "has {} {name}, so the list is broken",
                    edges.len()
                ))),
            };
            members.push(self.member(part(self.terms.first, "rdf:first")?, depth)?);
            let next = part(self.terms.rest, "rdf:rest")?.node();
            let next =
                next.ok_or_else(|| broken("has a literal as rdf:rest, so the list is broken"))?;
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

    fn typed_value(&self, node: Node, depth: usize) -> Outcome<Value> {
        let types = self.graph.objects(node, self.terms.a).iter();
        let mut names = types.filter_map(|edge| Some((edge, self.class_name(edge)?)));
        let (edge, name) = match (names.next(), names.next()) {
            (Some((edge, name)), None) if part21::is_keyword(name) => (edge, name),
            _ => {
                return Err(format!(
                    "the typed value {} needs exactly one type",
                    self.graph.show(node)
                ));
            }
        };
        edge.carried.set(true);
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
