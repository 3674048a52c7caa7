//! The records of one instance, and its inverse attributes.

use super::checker::Checker;
use super::wording::{found, range};
use super::{Coverage, combination};
use crate::express::eval::{Combination, Context, Position, Site};
use crate::express::{AggregateKind, AttributeId, AttributeKind, Slot, Type};
use crate::part21::{Instance, Value};
use crate::text::counted;

impl<'a> Checker<'a> {
    pub fn check_instance(&mut self, position: Position) {
        self.instance = Some(position);
        let instance = self.population.instance(position);
        let Some(combination) = self.population.combination(position) else {
            return self.report_unknown(instance);
        };
        let faults = self
            .combinations
            .entry(combination.id)
            .or_insert_with(|| combination::faults(self.schema, combination));
        for (rule, message) in faults.clone() {
            self.fault(rule, message);
        }
        let earlier_findings = self.findings_so_far();
        for ((entity, slots), record) in combination.records.iter().zip(&instance.records) {
            if slots.len() == record.values.len() {
                for (slot, value) in slots.iter().zip(&record.values) {
                    self.in_attribute(slot.effective, |checker| {
                        checker.check_slot(slot, value, position);
                    });
                }
                continue;
            }
            let names: Vec<&str> = slots
                .iter()
                .map(|slot| self.schema[slot.attribute].name.as_str())
                .collect();
            let (entity, expected) = (
                &self.schema[*entity].name,
                counted(slots.len() as u64, "value"),
            );
            self.fault(
                "slot-count",
                format!(
                    "expected {expected} for {entity}({}), found {}",
                    names.join(", "),
                    record.values.len()
                ),
            );
        }
        let has_sound_values = self.findings_so_far() == earlier_findings;
        self.check_inverses(combination, position);
        self.check_entity_rules(combination, position);
        // A value derived from a faulty one would only repeat that fault.
        if has_sound_values {
            self.check_derived(combination, position);
        }
    }

    fn report_unknown(&mut self, instance: &Instance) {
        let schema = self.schema;
        for record in instance
            .records
            .iter()
            .filter(|record| schema.entity_named(&record.keyword).is_none())
        {
            let keyword = &record.keyword;
            self.skip(keyword, format!("{} has no such entity", schema.name()));
            if self.coverage == Coverage::Whole && !keyword.starts_with('!') {
                self.fault(
                    "unknown-entity",
                    format!("expected an entity of {}, found {keyword}", schema.name()),
                );
            }
        }
        for value in instance.records.iter().flat_map(|record| &record.values) {
            self.check_untyped(value);
        }
    }

    fn check_slot(&mut self, slot: &Slot, value: &Value, owner: Position) {
        let attribute = &self.schema[slot.effective];
        match (value, slot.derived) {
            (Value::Derived, true) => {}
            (_, true) => self.fault(
                "derived",
                format!(
                    "expected *, because a subtype derives it, found {}",
                    found(self.population, value)
                ),
            ),
            (Value::Unset, _) if slot.optional => {}
            _ => {
                self.fits(
                    value,
                    &attribute.ty,
                    &attribute.ty,
                    Site {
                        owner,
                        context: Context::Entity(attribute.owner),
                    },
                );
            }
        }
    }

    fn check_inverses(&mut self, combination: &Combination, position: Position) {
        for inverse in &combination.inverses {
            self.in_attribute(*inverse, |checker| {
                checker.check_inverse(*inverse, position);
            });
        }
    }

    fn check_inverse(&mut self, inverse: AttributeId, owner: Position) {
        let inverse = &self.schema[inverse];
        let AttributeKind::Inverse { entity, attribute } = inverse.kind else {
            return;
        };
        let site = Site {
            owner,
            context: Context::Entity(inverse.owner),
        };
        let (lower, upper, is_bag) = match &inverse.ty {
            Type::Aggregate(aggregate) => {
                let (lower, upper) = (
                    self.bound(&aggregate.lower, site),
                    self.bound(&aggregate.upper, site),
                );
                (
                    lower.unwrap_or(0),
                    upper,
                    aggregate.kind == AggregateKind::Bag,
                )
            }
            _ => (1, Some(1), false),
        };
        if lower <= 0 && upper.is_none() {
            return;
        }
        let mut users = match self.population.users(owner, entity, attribute) {
            Ok(users) => users,
            Err(fault) => {
                return self.skip(
                    &format!("{}.{}", self.schema[inverse.owner].name, inverse.name),
                    fault,
                );
            }
        };
        if !is_bag {
            users.dedup();
        }
        let count = users.len() as i64;
        if count < lower || upper.is_some_and(|upper| count > upper) {
            let (entity, attribute) = (&self.schema[entity].name, &self.schema[attribute].name);
            let named: String = users
                .iter()
                .take(4)
                .map(|user| format!(" #{}", self.population.instance(*user).id))
                .collect();
            let named = if users.is_empty() {
                named
            } else {
                format!(":{named}{}", if count > 4 { " ..." } else { "" })
            };
            self.fault(
                "inverse",
                format!(
                    "expected {} {entity} to refer to it by {attribute}, found {count}{named}",
                    range(lower, upper)
                ),
            );
        }
    }
}
