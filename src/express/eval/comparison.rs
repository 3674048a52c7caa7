//! Order, value equality and instance equality.

use super::collection::Collection;
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::population::Position;
use super::value::{Data, Logical, Value, and, not, or};
use crate::express::syntax::Operator;
use crate::express::{AggregateKind, Symbol, Type, TypeId, TypeKind};
use rustc_hash::FxHashSet;
use std::cmp::Ordering;

/// The pairs of instances under comparison. A pair that is met again is assumed equal, which ends
/// cycles.
type Assumed = FxHashSet<(Position, Position)>;

impl Machine<'_> {
    pub(super) fn compare(
        &mut self,
        left: &Value,
        operator: Operator,
        right: &Value,
    ) -> Result<Logical> {
        if !left.exists() || !right.exists() {
            return Ok(None);
        }
        Ok(match (operator, &left.data, &right.data) {
            (Operator::Equal, ..) => self.equal(left, right, &mut Assumed::default())?,
            (Operator::NotEqual, ..) => not(self.equal(left, right, &mut Assumed::default())?),
            (Operator::Same, ..) => self.same(left, right)?,
            (Operator::NotSame, ..) => not(self.same(left, right)?),
            (Operator::LessOrEqual, Data::Aggregate(part), Data::Aggregate(whole))
            | (Operator::GreaterOrEqual, Data::Aggregate(whole), Data::Aggregate(part)) => {
                Some(self.is_subset(part, whole)?)
            }
            (Operator::Less, ..) => Some(self.order(left, right)?.is_lt()),
            (Operator::Greater, ..) => Some(self.order(left, right)?.is_gt()),
            (Operator::LessOrEqual, ..) => Some(self.order(left, right)?.is_le()),
            _ => Some(self.order(left, right)?.is_ge()),
        })
    }

    fn order(&self, left: &Value, right: &Value) -> Result<Ordering> {
        let rank = |truth: &Logical| truth.map_or(1, |truth| 2 * u8::from(truth));
        let order = match (&left.data, &right.data) {
            (Data::Integer(a), Data::Integer(b)) => Some(a.cmp(b)),
            (Data::Integer(_) | Data::Real(_), Data::Integer(_) | Data::Real(_)) => {
                left.number()?.partial_cmp(&right.number()?)
            }
            (Data::String(a), Data::String(b)) | (Data::Binary(a), Data::Binary(b)) => {
                Some(a.cmp(b))
            }
            (Data::Logical(a), Data::Logical(b)) => Some(rank(a).cmp(&rank(b))),
            (Data::Item(a), Data::Item(b)) => {
                let within = |ty| Some(self.item_rank(ty, *a)?.cmp(&self.item_rank(ty, *b)?));
                left.tag
                    .ty()
                    .and_then(within)
                    .or_else(|| right.tag.ty().and_then(within))
            }
            _ => None,
        };
        order.ok_or_else(|| {
            Fault::failed(format!(
                "it asks for the order of {} and {}",
                left.kind(),
                right.kind()
            ))
        })
    }

    fn item_rank(&self, ty: TypeId, item: Symbol) -> Option<usize> {
        let Type::Defined(ty) = *self.schema.underlying(&Type::Defined(ty)) else {
            return None;
        };
        let TypeKind::Enumeration(items) = &self.schema[ty].kind else {
            return None;
        };
        items
            .iter()
            .position(|listed| listed.name.eq_ignore_ascii_case(self.schema.text(item)))
    }

    /// Instance equality (`:=:`). An indeterminate member of an ordered aggregate makes it UNKNOWN.
    fn same(&mut self, left: &Value, right: &Value) -> Result<Logical> {
        self.charge(left.weight())?;
        match (&left.data, &right.data) {
            (Data::Indeterminate, _) | (_, Data::Indeterminate) => Ok(None),
            (Data::Aggregate(a), Data::Aggregate(b))
                if a.len() == b.len()
                    && !(a.is_unordered() || b.is_unordered() || left.is_selected_apart(right)) =>
            {
                a.iter()
                    .zip(b.iter())
                    .try_fold(Some(true), |so_far, (a, b)| {
                        Ok(and(so_far, self.same(a, b)?))
                    })
            }
            _ => Ok(Some(left.is_same(right))),
        }
    }

    fn equal(&mut self, left: &Value, right: &Value, assumed: &mut Assumed) -> Result<Logical> {
        self.charge(1)?;
        match (&left.data, &right.data) {
            (Data::Indeterminate, _) | (_, Data::Indeterminate) => Ok(None),
            (Data::Aggregate(a), Data::Aggregate(b)) => {
                self.deeper(2, |machine| machine.equal_members(a, b, assumed))
            }
            _ if left.has_data_of(right) => Ok(Some(true)),
            (
                Data::Instance(_) | Data::Constructed(_),
                Data::Instance(_) | Data::Constructed(_),
            ) => {
                let pair = left.position().zip(right.position());
                if pair.is_some_and(|pair| !assumed.insert(pair)) {
                    return Ok(Some(true));
                }
                let equal =
                    self.deeper(2, |machine| machine.equal_entities(left, right, assumed))?;
                if let Some(pair) = pair.filter(|_| equal != Some(true)) {
                    assumed.remove(&pair);
                }
                Ok(equal)
            }
            _ => Ok(Some(false)),
        }
    }

    fn equal_entities(
        &mut self,
        left: &Value,
        right: &Value,
        assumed: &mut Assumed,
    ) -> Result<Logical> {
        let (Some(combination), Some(other)) =
            (self.combination_of(left)?, self.combination_of(right)?)
        else {
            return Ok(None);
        };
        if combination.id != other.id && combination.types != other.types {
            return Ok(Some(false));
        }
        let mut result = Some(true);
        for slot in combination.slots().filter(|slot| !slot.derived) {
            let (a, b) = (
                self.attribute(left, slot.attribute)?,
                self.attribute(right, slot.attribute)?,
            );
            // One has parts that the other lacks, or a select holds different types.
            if a.exists() != b.exists() && (a.has_parts() || b.has_parts())
                || a.is_selected_apart(&b)
            {
                return Ok(Some(false));
            }
            result = and(result, self.equal(&a, &b, assumed)?);
            if result == Some(false) {
                break;
            }
        }
        Ok(result)
    }

    fn equal_members(
        &mut self,
        left: &Collection,
        right: &Collection,
        assumed: &mut Assumed,
    ) -> Result<Logical> {
        let are_arrays = [left.kind, right.kind] == [Some(AggregateKind::Array); 2];
        if left.len() != right.len() || are_arrays && left.lower != right.lower {
            return Ok(Some(false));
        }
        if left.is_unordered() || right.is_unordered() {
            return self.equal_in_any_order(left, right, assumed);
        }
        let mut result = Some(true);
        for (a, b) in left.iter().zip(right.iter()) {
            result = and(result, self.equal(a, b, assumed)?);
            if result == Some(false) {
                break;
            }
        }
        Ok(result)
    }

    fn equal_in_any_order(
        &mut self,
        left: &Collection,
        right: &Collection,
        assumed: &mut Assumed,
    ) -> Result<Logical> {
        self.charge(left.weight().saturating_add(right.weight()))?;
        let mut unpaired = right.split(left).1;
        let mut result = Some(true);
        for member in left.split(right).1 {
            match self.find_equal(&member, &unpaired, assumed)? {
                (_, Some(partner)) => drop(unpaired.swap_remove(partner)),
                (None, _) => result = None,
                _ => return Ok(Some(false)),
            }
        }
        Ok(result)
    }

    /// Whether a member equals the value, with that member's offset.
    fn find_equal(
        &mut self,
        value: &Value,
        members: &[Value],
        assumed: &mut Assumed,
    ) -> Result<(Logical, Option<usize>)> {
        let mut found = Some(false);
        for (offset, member) in members.iter().enumerate() {
            found = or(found, self.equal(value, member, assumed)?);
            if found == Some(true) {
                return Ok((found, Some(offset)));
            }
        }
        Ok((found, None))
    }

    pub(super) fn value_in(&mut self, members: &[Value], value: &Value) -> Result<Logical> {
        Ok(self.find_equal(value, members, &mut Assumed::default())?.0)
    }

    pub(super) fn value_unique(&mut self, members: &Collection) -> Result<Logical> {
        if members.nesting() == 1
            && members
                .iter()
                .all(|member| member.exists() && member.position().is_none())
        {
            self.charge(members.weight())?;
            let distinct = Collection::gather(
                Some(AggregateKind::Set),
                members.iter().map(|member| member.data.clone().into()),
            );
            return Ok(Some(distinct.len() == members.len()));
        }
        let mut repeated = Some(false);
        for (offset, member) in members.iter().enumerate() {
            repeated = or(repeated, self.value_in(&members[..offset], member)?);
            if repeated == Some(true) {
                break;
            }
        }
        Ok(not(repeated))
    }
}
