//! Assignment: fitting a value to a declared type, and changing a part of a variable.
//!
//! Values are copied on write, so code never changes an instance of the population.

use super::code::{AttributeName, Coercion, ExprNode, Step};
use super::collection::Collection;
use super::combination::Field;
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::value::{Data, Tag, Value};
use crate::express::{AggregateKind, Type, TypeId, TypeKind};
use std::mem::{replace, take};
use std::rc::Rc;

/// One qualifier on the left of an assignment: an index or an attribute.
enum Key {
    Attribute(AttributeName),
    Index(Option<i64>),
}

impl Machine<'_> {
    pub(super) fn coerce(&mut self, value: Value, coercion: &Coercion) -> Result<Value> {
        match (coercion, &value.data) {
            (Coercion::Keep, _)
            | (_, Data::Instance(_) | Data::Constructed(_) | Data::Indeterminate) => Ok(value),
            (Coercion::Declared(ty), _) => self.fit(value, ty),
            (Coercion::Outer(level, coercion), _) => {
                let inner = replace(&mut self.base, self.bases[*level]);
                let coerced = self.coerce(value, coercion);
                self.base = inner;
                coerced
            }
            (Coercion::Aggregate(kind, bounds, element), Data::Aggregate(members)) => {
                // Only an array changes with its bounds.
                if members.kind == Some(*kind)
                    && (*kind != AggregateKind::Array || bounds.is_none())
                {
                    return Ok(value);
                }
                let bounds = match bounds.as_deref() {
                    Some([lower, upper]) => (
                        self.evaluate(lower)?.integer()?,
                        self.evaluate(upper)?.integer()?,
                    ),
                    None => (None, None),
                };
                let depth = self.declared_depth(element);
                self.recast(value, (*kind, depth), bounds, |machine, member| {
                    machine.coerce(member, element)
                })
            }
            _ => Ok(value),
        }
    }

    /// Like `coerce`, but to the declared type of an attribute. Computed bounds are not evaluated.
    pub(super) fn fit(&mut self, value: Value, ty: &Type) -> Result<Value> {
        match (ty, &value.data) {
            (_, Data::Instance(_) | Data::Constructed(_) | Data::Indeterminate) => Ok(value),
            (Type::Defined(ty), _) => self.fit_defined(value, *ty),
            (Type::Aggregate(aggregate), Data::Aggregate(members))
                if members.kind != Some(aggregate.kind) =>
            {
                let bounds = (aggregate.lower.known(), aggregate.upper.known());
                let depth = self.type_depth(&aggregate.element);
                self.recast(value, (aggregate.kind, depth), bounds, |machine, member| {
                    machine.fit(member, &aggregate.element)
                })
            }
            _ => Ok(value),
        }
    }

    fn fit_defined(&mut self, value: Value, ty: TypeId) -> Result<Value> {
        let data = match &self.schema[ty].kind {
            _ if value.tag != Tag::None => return Ok(value),
            TypeKind::Select(_) => return Ok(value),
            TypeKind::Alias(inner) => self.fit(value, inner)?.data,
            TypeKind::Enumeration(_) => value.data,
        };
        Ok(Value {
            data,
            tag: Tag::Declared(ty),
        })
    }

    /// How deeply the declared type nests aggregates: 2 for a LIST OF SET OF REAL.
    fn declared_depth(&self, coercion: &Coercion) -> u32 {
        match coercion {
            Coercion::Keep => 0,
            Coercion::Declared(ty) => self.type_depth(ty),
            Coercion::Aggregate(.., member) => 1 + self.declared_depth(member),
            Coercion::Outer(_, coercion) => self.declared_depth(coercion),
        }
    }

    fn type_depth(&self, ty: &Type) -> u32 {
        match self.schema.underlying(ty) {
            Type::Aggregate(aggregate) => 1 + self.type_depth(&aggregate.element),
            _ => 0,
        }
    }

    fn recast(
        &mut self,
        value: Value,
        (kind, member_depth): (AggregateKind, u32),
        (lower, upper): (Option<i64>, Option<i64>),
        mut fit: impl FnMut(&mut Self, Value) -> Result<Value>,
    ) -> Result<Value> {
        let members = value.members()?;
        if members.kind == Some(kind) && lower.is_none_or(|lower| lower == members.lower) {
            return Ok(value);
        }
        self.charge(members.weight())?;
        let mut recast = Collection::new(Some(kind), Vec::with_capacity(members.len()));
        for member in members.iter() {
            recast.add(fit(self, member.clone())?);
        }
        (recast.lower, recast.upper) = (lower.unwrap_or(recast.lower), upper);
        recast.member_depth = member_depth;
        Ok(Value {
            tag: value.tag,
            ..recast.into()
        })
    }

    /// Takes the members of an aggregate for changing. Copying shared ones is charged to the
    /// budget.
    pub(super) fn own_members(&mut self, value: Value) -> Result<Collection> {
        if let Data::Aggregate(members) = &value.data
            && Rc::strong_count(members) > 1
        {
            self.charge(members.len())?;
        }
        value.into_members()
    }

    pub(super) fn assign(&mut self, target: &ExprNode, value: Value) -> Result<()> {
        self.update(target, |_, _| Ok(value))
    }

    pub(super) fn update(
        &mut self,
        target: &ExprNode,
        change: impl FnOnce(&mut Self, Value) -> Result<Value>,
    ) -> Result<()> {
        let mut keys = Vec::new();
        let slot = self.locate(target, &mut keys)?;
        let old = take(&mut self.stack[slot]);
        self.stack[slot] = self.update_within(old, &keys, change)?;
        Ok(())
    }

    fn locate(&mut self, target: &ExprNode, keys: &mut Vec<Key>) -> Result<usize> {
        match target {
            ExprNode::Local(slot) => Ok(self.base + slot),
            ExprNode::Outer { level, slot } => Ok(self.bases[*level] + slot),
            ExprNode::Alias(target) => self.locate(target, keys),
            ExprNode::Fail(fault) => Err(fault.clone()),
            ExprNode::Path(base, steps) => {
                let slot = self.locate(base, keys)?;
                for step in steps {
                    match step {
                        Step::Attribute(name) => keys.push(Key::Attribute(*name)),
                        Step::Index(index) => {
                            keys.push(Key::Index(self.evaluate(index)?.integer()?));
                        }
                        Step::Group(_) | Step::Partial(_) => {}
                        Step::Range(..) => return Err(Fault::failed("it assigns to a range")),
                    }
                }
                Ok(slot)
            }
            _ => Err(Fault::failed("it assigns to something that is no variable")),
        }
    }

    fn update_within(
        &mut self,
        whole: Value,
        keys: &[Key],
        change: impl FnOnce(&mut Self, Value) -> Result<Value>,
    ) -> Result<Value> {
        let Some((key, rest)) = keys.split_first() else {
            return change(self, whole);
        };
        let tag = whole.tag;
        let changed = match key {
            Key::Index(index) => {
                let mut members = self.own_members(whole)?;
                // Published functions fill a list by assigning to the place after its end.
                let places =
                    members.len() + usize::from(members.kind != Some(AggregateKind::Array));
                let offset = index
                    .and_then(|index| members.offset(index))
                    .filter(|offset| *offset < places);
                let offset = offset
                    .ok_or_else(|| Fault::failed("it assigns to an index outside the aggregate"))?;
                if offset == members.len() {
                    members.insert(offset, Value::default());
                }
                let old = members.replace(offset, Value::default());
                let new = self.deeper(1, |machine| machine.update_within(old, rest, change))?;
                members.replace(offset, new);
                Value::from(members)
            }
            Key::Attribute(name) => {
                let mut made = self.own_entity(whole)?;
                let Some((
                    _,
                    Field::Stored {
                        offset, declared, ..
                    },
                )) = made.combination.field_named(*name)
                else {
                    return Err(Fault::failed(format!(
                        "it assigns to {}, which is no explicit attribute",
                        self.schema.text(name.symbol)
                    )));
                };
                let old = take(&mut made.values[offset as usize]);
                let new = self.deeper(1, |machine| machine.update_within(old, rest, change))?;
                made.nesting = made.nesting.max(new.nesting() + 1);
                made.values[offset as usize] = self.fit(new, &self.schema[declared].ty)?;
                Data::Constructed(Rc::new(made)).into()
            }
        };
        self.built(Value { tag, ..changed })
    }
}
