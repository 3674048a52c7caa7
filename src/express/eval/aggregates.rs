//! The operators on aggregates, which all compare members as instances.

use super::collection::Collection;
use super::fault::Result;
use super::machine::Machine;
use super::value::{Data, Logical, Tag, Value};
use crate::express::AggregateKind;
use std::iter::successors;
use std::slice;

impl Machine<'_> {
    pub(super) fn is_in(&mut self, value: &Value, members: &Collection) -> Result<Logical> {
        self.charge(value.weight())?;
        self.memo.add_exceptions(value.position());
        if members.has(value) {
            return Ok(Some(true));
        }
        // Only arrays and initializers can have gaps.
        let may_have_gaps = matches!(members.kind, None | Some(AggregateKind::Array));
        Ok((!(may_have_gaps && members.has(&Value::default()))).then_some(false))
    }

    pub(super) fn union(&mut self, left: Value, right: Value) -> Result<Value> {
        if !matches!(left.data, Data::Aggregate(_)) {
            let members = right.members()?;
            if members.is_unordered() {
                return self.union(right, left);
            }
            self.charge(members.len())?;
            let all = [left].into_iter().chain(members.iter().cloned());
            return self.built(Collection::gather(members.kind, all).into());
        }
        self.charge(right.weight())?;
        let mut members = self.own_members(left)?;
        if members.kind.is_none()
            && let Data::Aggregate(others) = &right.data
            && others.kind.is_some()
        {
            members = Collection::gather(others.kind, members.iter().cloned());
        }
        for member in operand_members(&members, &right) {
            members.add(member.clone());
        }
        self.built(members.into())
    }

    pub(super) fn difference(&mut self, members: &Collection, right: &Value) -> Result<Value> {
        self.charge(members.weight().saturating_add(right.weight()))?;
        let kept = match operand_members(members, right) {
            [only] => {
                let mut kept = members.to_vec();
                if let Some(offset) = kept.iter().position(|member| member.is_same(only)) {
                    kept.remove(offset);
                }
                kept
            }
            others => members.split(others).1,
        };
        Ok(Collection::new(members.kind, kept).into())
    }

    pub(super) fn intersection(&mut self, left: &Collection, right: &Collection) -> Result<Value> {
        if !left.is_set() && !right.is_set() {
            self.charge(left.weight().saturating_add(right.weight()))?;
            return Ok(Collection::new(Some(AggregateKind::Bag), left.split(right).0).into());
        }
        let (fewer, more) = if left.len() <= right.len() {
            (left, right)
        } else {
            (right, left)
        };
        self.charge(fewer.weight())?;
        let common = fewer.iter().filter(|member| more.has(member)).cloned();
        Ok(Collection::gather(Some(AggregateKind::Set), common).into())
    }

    pub(super) fn is_subset(&mut self, part: &Collection, whole: &Collection) -> Result<bool> {
        self.charge(part.weight())?;
        if part.is_set() {
            return Ok(part.iter().all(|member| whole.has(member)));
        }
        self.charge(whole.weight())?;
        Ok(part.split(whole).1.is_empty())
    }
}

/// The members that a right operand adds or removes. If the left operand holds aggregates, an
/// aggregate on the right counts as one member.
fn operand_members<'v>(left: &Collection, right: &'v Value) -> &'v [Value] {
    let is_aggregate = |value: &Value| matches!(value.data, Data::Aggregate(_));
    match &right.data {
        Data::Aggregate(others) => {
            let depth = || {
                successors(Some(right), |outer| outer.members().ok()?.first())
                    .take_while(|value| is_aggregate(value))
                    .count()
            };
            let is_member =
                left.is_empty() && !others.is_empty() && depth() == left.member_depth as usize
                    || matches!(right.tag, Tag::Selected(_))
                        && left.first().is_some_and(|first| first.tag == right.tag)
                    || left.first().is_some_and(is_aggregate)
                        && left.nesting() > others.nesting()
                        && !others.is_empty()
                        && !matches!(left[0].tag, Tag::Selected(_));
            if is_member {
                slice::from_ref(right)
            } else {
                others
            }
        }
        _ => slice::from_ref(right),
    }
}
