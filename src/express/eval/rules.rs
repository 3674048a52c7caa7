//! The interpreter's entry points for validation. Each call has its own budget.

use super::code::{Condition, Context};
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::population::Position;
use super::reading::Site;
use super::value::{Data, Value};
use crate::express::{
    AttributeId, AttributeKind, Bound, EntityId, GlobalRule, Type, TypeId, UniqueRule, WhereRule,
};
use crate::part21;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// How many members of an aggregate a message shows.
const SHOWN_MEMBERS: usize = 6;

/// Only FALSE violates a rule, so UNKNOWN passes.
#[derive(Debug)]
pub(crate) enum Verdict {
    Passed,
    /// Holds the instances to blame, if a global rule has the form `SIZEOF(QUERY(...)) = 0`.
    Violated(Vec<Position>),
    NotEvaluated(Fault),
}

impl Verdict {
    fn of(result: Result<Value>) -> Self {
        match result.and_then(|value| value.logical()) {
            Ok(Some(false)) => Self::Violated(Vec::new()),
            Ok(_) => Self::Passed,
            Err(fault) => Self::NotEvaluated(fault),
        }
    }
}

impl<'a> Machine<'a> {
    pub fn entity_rule(
        &mut self,
        rule: &'a WhereRule,
        entity: EntityId,
        instance: Position,
    ) -> Verdict {
        Verdict::of(self.metered(Some(&rule.condition), |machine| {
            machine
                .population
                .readable_combination(instance)
                .ok_or(Fault::UnknownRecord)?;
            machine.formula(
                &rule.condition,
                Context::Entity(entity),
                Value::instance(instance),
            )
        }))
    }

    pub fn type_rule(
        &mut self,
        rule: &'a WhereRule,
        ty: TypeId,
        written: &part21::Value,
        site: Site,
    ) -> Verdict {
        Verdict::of(self.metered(Some(&rule.condition), |machine| {
            let value = machine.read_defined(written, ty, site)?;
            machine.formula(&rule.condition, Context::Type(ty), value)
        }))
    }

    pub fn computed_type_rule(
        &mut self,
        rule: &'a WhereRule,
        ty: TypeId,
        value: &Value,
    ) -> Verdict {
        Verdict::of(self.metered(Some(&rule.condition), |machine| {
            machine.formula(&rule.condition, Context::Type(ty), value.clone())
        }))
    }

    /// Computes a derived attribute for checking. The value is not cached, since no rule has asked
    /// for it.
    pub fn derived(&mut self, attribute: AttributeId, instance: Position) -> Result<Value> {
        let declared = &self.schema[attribute];
        if let Some(known) = self.attributes.get(&(instance, declared.original)) {
            return Ok(known.clone());
        }
        let account = match &declared.kind {
            AttributeKind::Derived(expr) => Some(&**expr),
            _ => None,
        };
        self.metered(account, |machine| {
            machine.compute(&Value::instance(instance), attribute)
        })
    }

    /// One verdict for each rule of its WHERE clause.
    pub fn global_rule(&mut self, rule: &'a GlobalRule) -> Vec<Verdict> {
        let routine = self.routine(rule.algorithm.index());
        let accounts = rule.where_rules.iter().map(|clause| &*clause.condition);
        let verdicts = self.scratch(|machine, base| {
            machine.in_frame(&routine, base, |machine| {
                machine.metered(accounts.clone().next(), |machine| {
                    machine.block(&routine.body)
                })?;
                let judge = |(condition, account)| {
                    machine
                        .metered(Some(account), |machine| machine.judge(condition))
                        .unwrap_or_else(Verdict::NotEvaluated)
                };
                Ok(routine
                    .conditions
                    .iter()
                    .zip(accounts.clone())
                    .map(judge)
                    .collect())
            })
        });
        verdicts.unwrap_or_else(|fault| {
            accounts
                .map(|_| Verdict::NotEvaluated(fault.clone()))
                .collect()
        })
    }

    fn judge(&mut self, condition: &Condition) -> Result<Verdict> {
        let culprits = match condition {
            Condition::Holds(node) => return Ok(Verdict::of(self.evaluate(node))),
            Condition::IsEmpty(node) => self.evaluate(node)?,
        };
        if !culprits.exists() || culprits.members()?.is_empty() {
            return Ok(Verdict::Passed);
        }
        Ok(Verdict::Violated(
            culprits
                .members()?
                .iter()
                .filter_map(Value::position)
                .collect(),
        ))
    }

    /// Checks a UNIQUE rule. Returns each duplicate with the earlier instance that it repeats, and
    /// each unreadable instance with its fault.
    pub fn unique_rule(
        &mut self,
        rule: &UniqueRule,
        entity: EntityId,
    ) -> Vec<(Position, Result<Position>)> {
        let mut seen = Seen::default();
        let mut found = Vec::new();
        for position in self.population.extent(entity) {
            let instance = Value::instance(position);
            let key = self.metered(None, |machine| {
                rule.attributes
                    .iter()
                    .map(|attribute| machine.attribute(&instance, *attribute))
                    .collect::<Result<Vec<_>>>()
            });
            match key {
                Ok(key) => found.extend(
                    seen.earlier(key, position)
                        .map(|earlier| (position, Ok(earlier))),
                ),
                Err(fault) => found.push((position, Err(fault))),
            }
        }
        found
    }

    pub fn first_written_repeat(
        &mut self,
        members: &[part21::Value],
        element: &'a Type,
        site: Site,
    ) -> Result<Option<usize>> {
        let members = self.metered(None, |machine| machine.read_all(members, element, site))?;
        Ok(first_repeat(&members))
    }

    /// Evaluates the bound of an aggregate; `None` if it is absent or indeterminate.
    pub fn bound(&mut self, bound: &'a Bound, site: Site) -> Result<Option<i64>> {
        match bound {
            Bound::Computed(expr) => {
                self.metered(Some(expr), |machine| machine.bound_at(bound, site))
            }
            _ => Ok(bound.known()),
        }
    }

    /// `name = value` for each attribute of the instance that the rule names.
    pub fn evidence(
        &mut self,
        rule: &'a WhereRule,
        entity: EntityId,
        instance: Position,
    ) -> Vec<String> {
        let routine = self.bound_formula(&rule.condition, Context::Entity(entity));
        let mut shown = Vec::new();
        for mention in &routine.mentions {
            let attribute = &self.schema[*mention];
            let value = self.metered(Some(&rule.condition), |machine| {
                machine.attribute(&Value::instance(instance), attribute.original)
            });
            let pair = value.map(|value| format!("{} = {}", attribute.name, self.show(&value)));
            shown.extend(pair.ok().filter(|pair| !shown.contains(pair)));
        }
        shown
    }

    pub fn show(&self, value: &Value) -> String {
        self.spell(value, true)
    }

    fn spell(&self, value: &Value, is_outermost: bool) -> String {
        match &value.data {
            Data::Indeterminate => "$".to_owned(),
            Data::Logical(truth) => truth
                .map_or("UNKNOWN", |truth| if truth { "TRUE" } else { "FALSE" })
                .to_owned(),
            Data::Integer(integer) => integer.to_string(),
            Data::Real(real) => part21::Value::Real(*real).to_string(),
            Data::String(text) => format!("'{text}'"),
            Data::Binary(bits) => format!("%{bits}"),
            Data::Item(item) => format!(".{}.", self.schema.text(*item).to_ascii_uppercase()),
            Data::Instance(position) => format!("#{}", self.population.instance(*position).id),
            Data::Constructed(_) | Data::Symbolic(_) => "a constructed instance".to_owned(),
            Data::Aggregate(members) if is_outermost => {
                let shown: Vec<_> = members
                    .iter()
                    .take(SHOWN_MEMBERS)
                    .map(|member| self.spell(member, false))
                    .collect();
                format!(
                    "({}{})",
                    shown.join(","),
                    if members.len() > SHOWN_MEMBERS {
                        ",..."
                    } else {
                        ""
                    }
                )
            }
            Data::Aggregate(_) => "(...)".to_owned(),
        }
    }
}

/// The offset of the first member that is the same as an earlier one.
pub(crate) fn first_repeat(members: &[Value]) -> Option<usize> {
    let mut seen = Seen::default();
    members
        .iter()
        .position(|member| seen.earlier(vec![member.clone()], 0).is_some())
}

/// The keys met so far, by their fingerprints.
#[derive(Default)]
struct Seen(FxHashMap<u64, Vec<(Vec<Value>, Position)>>);

impl Seen {
    /// Records a key, and returns the earlier instance that has it. A key with an indeterminate
    /// part matches none.
    fn earlier(&mut self, key: Vec<Value>, position: Position) -> Option<Position> {
        if !key.iter().all(Value::exists) {
            return None;
        }
        let hash = key.iter().fold(0, |hash, part| {
            FxBuildHasher.hash_one((hash, part.fingerprint()))
        });
        let alike = self.0.entry(hash).or_default();
        let is_same = |other: &[Value]| other.iter().zip(&key).all(|(a, b)| a.is_same(b));
        let earlier = alike
            .iter()
            .find(|(other, _)| is_same(other))
            .map(|(_, earlier)| *earlier);
        if earlier.is_none() {
            alike.push((key, position));
        }
        earlier
    }
}
