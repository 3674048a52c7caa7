//! QUERY, and the extents that global rules query.

use super::code::{ExprNode, Need, Query};
use super::collection::Collection;
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::population::Position;
use super::value::Value;
use crate::express::{AggregateKind, EntityId};

/// After this many members, a query's cost so far is used to estimate its total.
const SAMPLE: usize = 32;
/// Up to this size it is quicker to try each instance of an extent than to find candidates.
const FEW_INSTANCES: usize = 16;

impl Machine<'_> {
    pub(super) fn extent(&mut self, entity: EntityId) -> Value {
        let gather = || set_of(self.population.extent(entity));
        self.extents.entry(entity).or_insert_with(gather).clone()
    }

    pub(super) fn query(&mut self, query: &Query) -> Result<Value> {
        if let Some((index, variable)) = query.memo
            && let Some(instance) = self.stack[self.base + variable].position()
        {
            return self.memoised((index, [instance; 3]), |machine| machine.select(query));
        }
        self.select(query)
    }

    /// The query's source, less the members that cannot meet the condition. The fault, if any, says
    /// why some that do meet it may be missing.
    fn narrowed_source(&mut self, query: &Query) -> Result<(Value, Option<Fault>)> {
        let source = self.evaluate(&query.source)?;
        let ExprNode::Extent(entity) = query.source else {
            return Ok((source, None));
        };
        if let Some((other, attribute)) = query.join
            && let Some(used) = self.stack[self.base + other].clone().concrete()?.position()
        {
            let (mut users, deferred_fault) =
                self.population.known_users(used, entity, attribute)?;
            users.dedup();
            return Ok((set_of(users), deferred_fault));
        }
        if source.members()?.len() > FEW_INSTANCES
            && let Some(candidates) = self.candidates(query, entity)
        {
            return Ok((set_of(candidates), None));
        }
        Ok((source, None))
    }

    /// Fails early if the members tried so far show that the query will far exceed its budget.
    fn check_pace(&self, steps_at_start: usize, done: usize, all: usize) -> Result<()> {
        let spent = steps_at_start - self.steps_left;
        let is_hopeless = spent > steps_at_start / 16
            && done >= SAMPLE
            && (spent / done).saturating_mul(all - done) / 4 > self.steps_left;
        if is_hopeless {
            Err(Fault::Steps)
        } else {
            Ok(())
        }
    }

    fn select(&mut self, query: &Query) -> Result<Value> {
        let (source, mut deferred_fault) = self.narrowed_source(query)?;
        if !source.exists() {
            return Ok(source);
        }
        let members = source.members()?;
        let is_array = members.kind == Some(AggregateKind::Array);
        let need = if is_array { Need::All } else { query.need };
        let mut chosen = Vec::new();
        let steps_at_start = self.steps_left;
        for (done, member) in members.iter().enumerate() {
            let truth = self.check_pace(steps_at_start, done, members.len());
            match truth.and_then(|()| self.truth_for(query, member)) {
                Ok(true) => chosen.push(member.clone()),
                Ok(false) => chosen.extend(is_array.then(Value::default)),
                Err(fault) if need == Need::All || fault.is_limit() => {
                    deferred_fault = Some(fault);
                    break;
                }
                Err(fault) => deferred_fault = deferred_fault.or(Some(fault)),
            }
            if need == Need::One && !chosen.is_empty() {
                break;
            }
        }
        if let Some(fault) = deferred_fault.filter(|_| need == Need::All || chosen.is_empty()) {
            return Err(fault);
        }
        let mut chosen = Collection::new(members.kind, chosen);
        chosen.upper = members.upper;
        if is_array {
            chosen.lower = members.lower;
        }
        Ok(chosen.into())
    }

    fn truth_for(&mut self, query: &Query, member: &Value) -> Result<bool> {
        self.charge(1)?;
        self.stack[self.base + query.slot] = member.clone();
        Ok(member.exists() && self.truth(&query.condition)? == Some(true))
    }
}

fn set_of(instances: Vec<Position>) -> Value {
    let members = instances.into_iter().map(Value::instance).collect();
    Collection::new(Some(AggregateKind::Set), members).into()
}
