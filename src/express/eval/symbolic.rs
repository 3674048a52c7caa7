//! Finds the few instances that can meet a query's condition, without trying them all.
//!
//! In `QUERY(c <* context | c IN p.contexts)`, the condition is evaluated once with `c` bound to a
//! *symbolic instance*, a placeholder for any `context`. The test `c IN [#7, #9]` gives FALSE, and
//! records `#7` and `#9` as the exceptions for which it would be TRUE. So only those two are tried.
//!
//! Code may pass the placeholder to a function, and test whether it or one of its inverse attributes
//! is among other instances. Any other use fails, and the query then tries every instance.

use super::code::{ExprNode, Query, Step};
use super::collection::Collection;
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::population::Position;
use super::value::{Data, Value};
use crate::express::syntax::Operator;
use crate::express::{AttributeId, AttributeKind, EntityId, Type};
use std::slice;

/// The value that a symbolic operand has for every instance but the exceptions.
struct SymbolicOperand {
    value: Value,
    /// For an inverse attribute, the attribute by which its members refer.
    link: Option<AttributeId>,
}

impl Value {
    /// Fails on a symbolic instance, which only the operations of this module can handle.
    pub(super) fn concrete(self) -> Result<Self> {
        match self.data {
            Data::Symbolic(_) => Err(Fault::Symbolic),
            _ => Ok(self),
        }
    }

    pub(super) fn is_symbolic(&self) -> bool {
        matches!(self.data, Data::Symbolic(_))
    }
}

impl Machine<'_> {
    /// The instances that can meet the query's condition; `None` if that cannot be narrowed.
    pub(super) fn candidates(&mut self, query: &Query, entity: EntityId) -> Option<Vec<Position>> {
        self.stack[self.base + query.slot] = Data::Symbolic(entity).into();
        let (truth, exceptions) = self
            .collecting_exceptions(|machine| machine.truth(&query.condition))
            .ok()?;
        let is_member = |exception: &Position| {
            self.population
                .combination(*exception)
                .is_some_and(|combination| combination.is_a(entity))
        };
        (truth != Some(true)).then(|| exceptions.iter().copied().filter(is_member).collect())
    }

    pub(super) fn symbolic_at(&self, node: &ExprNode) -> Option<EntityId> {
        match node {
            ExprNode::Local(slot)
                if let Data::Symbolic(entity) = self.stack[self.base + slot].data =>
            {
                Some(entity)
            }
            _ => None,
        }
    }

    /// Applies an operator to a symbolic operand and records the exceptions. `None` if neither
    /// operand is symbolic, or the operator does not support it.
    pub(super) fn apply_to_symbolic(
        &mut self,
        left: &ExprNode,
        operator: Operator,
        right: &ExprNode,
    ) -> Result<Option<Value>> {
        let (symbolic_operand, other, is_left) =
            match (self.symbolic_operand(left), self.symbolic_operand(right)) {
                (Some(symbolic_operand), None) => (symbolic_operand, right, true),
                (None, Some(symbolic_operand)) => (symbolic_operand, left, false),
                _ => return Ok(None),
            };
        let is_among_members = match (operator, symbolic_operand.link, is_left) {
            (Operator::Same | Operator::NotSame, None, _) | (Operator::In, Some(_), false) => false,
            (Operator::In, None, true) | (Operator::Multiply, Some(_), _) => true,
            _ => return Ok(None),
        };
        let other = self.evaluate(other)?;
        let others = other
            .as_slice()
            .filter(|_| is_among_members)
            .unwrap_or(slice::from_ref(&other));
        self.charge(others.len())?;
        for instance in others.iter().filter_map(Value::position) {
            match symbolic_operand.link {
                Some(link) => self
                    .memo
                    .add_exceptions(self.population.used_by(instance, link)?),
                None => self.memo.add_exceptions([instance]),
            }
        }
        if is_left {
            self.apply(symbolic_operand.value, operator, other)
                .map(Some)
        } else {
            self.apply(other, operator, symbolic_operand.value)
                .map(Some)
        }
    }

    fn symbolic_operand(&self, node: &ExprNode) -> Option<SymbolicOperand> {
        let ExprNode::Path(base, steps) = node else {
            let value = Data::Symbolic(self.symbolic_at(node)?).into();
            return Some(SymbolicOperand { value, link: None });
        };
        let entity = self.symbolic_at(base)?;
        let [Step::Attribute(name)] = &steps[..] else {
            return None;
        };
        let inverse = &self.schema[name.original?];
        match (&inverse.kind, &inverse.ty) {
            (AttributeKind::Inverse { attribute, .. }, Type::Aggregate(aggregate))
                if self.schema.is_a(entity, inverse.owner) =>
            {
                Some(SymbolicOperand {
                    value: Collection::new(Some(aggregate.kind), Vec::new()).into(),
                    link: Some(*attribute),
                })
            }
            _ => None,
        }
    }
}
