//! The instances of a file, indexed by number, by entity and by who refers to them.

use super::combination::Combination;
use super::fault::{Fault, Result};
use super::types::TypeIndex;
use super::unknown::SubtypePattern;
use crate::express::{AttributeId, EntityId, Schema, Slot};
use crate::part21::{Instance, Value};
use rustc_hash::FxHashMap;

/// The place of an instance in the file, counted from 0.
pub(crate) type Position = u32;

pub(crate) struct Population<'a> {
    pub schema: &'a Schema,
    pub instances: &'a [Instance],
    pub combinations: Vec<Combination>,
    pub(super) types: TypeIndex,
    /// How many values the instances hold.
    pub(super) size: usize,
    /// False if instances were left out, so that nothing can be counted.
    is_complete: bool,
    positions: FxHashMap<u64, Position>,
    entries: Vec<Entry>,
    /// The instances of each combination.
    members: Vec<Vec<Position>>,
    /// Every reference in the file, sorted by its target and then by the referring instance.
    uses: Vec<Use>,
    /// Where each instance's uses begin, and where the last one's end.
    first_uses: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Entry {
    combination: Option<u32>,
    /// Whether each record has as many values as slots.
    is_readable: bool,
}

/// One reference.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Use {
    used: Position,
    pub user: Position,
    pub place: Place,
}

/// Where a reference stands in its user.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// The reference is in an attribute, given by its first declaration.
    Attribute(AttributeId),
    /// At this offset among the values of an instance that does not fit the schema.
    Unread(u32),
}

impl<'a> Population<'a> {
    pub fn new(schema: &'a Schema, instances: &'a [Instance], is_complete: bool) -> Self {
        let mut population = Self {
            schema,
            instances,
            combinations: Vec::new(),
            types: TypeIndex::new(schema),
            size: 0,
            is_complete,
            positions: instances
                .iter()
                .map(|instance| instance.id)
                .zip(0..)
                .collect(),
            entries: Vec::with_capacity(instances.len()),
            members: Vec::new(),
            uses: Vec::new(),
            first_uses: Vec::new(),
        };
        population.find_combinations();
        population.index_uses();
        population
    }

    fn find_combinations(&mut self) {
        let mut simple: FxHashMap<&str, Option<u32>> = FxHashMap::default();
        let mut complex: FxHashMap<Vec<&str>, Option<u32>> = FxHashMap::default();
        for (position, instance) in (0..).zip(self.instances) {
            let combination = match &instance.records[..] {
                [record] if !instance.complex => *simple
                    .entry(&record.keyword)
                    .or_insert_with(|| self.add_combination(instance)),
                records => {
                    let keywords = records.iter().map(|record| record.keyword.as_str());
                    *complex
                        .entry(keywords.collect())
                        .or_insert_with(|| self.add_combination(instance))
                }
            };
            let is_readable = combination.is_some_and(|combination| {
                let mut records = self.combinations[combination as usize]
                    .records
                    .iter()
                    .zip(&instance.records);
                records.all(|((_, slots), record)| slots.len() == record.values.len())
            });
            if let Some(combination) = combination {
                self.members[combination as usize].push(position);
            }
            self.entries.push(Entry {
                combination,
                is_readable,
            });
        }
    }

    fn add_combination(&mut self, instance: &Instance) -> Option<u32> {
        let entities = instance
            .records
            .iter()
            .map(|record| self.schema.entity_named(&record.keyword));
        let entities: Vec<EntityId> = entities.collect::<Option<_>>()?;
        let id = self.combinations.len();
        self.combinations.push(Combination::new(
            self.schema,
            &self.types,
            id,
            &entities,
            instance.complex,
        ));
        self.members.push(Vec::new());
        Some(id as u32)
    }

    fn index_uses(&mut self) {
        let (mut uses, mut size) = (Vec::new(), 0);
        for (user, instance) in (0..).zip(self.instances) {
            let mut slots = self
                .readable_combination(user)
                .into_iter()
                .flat_map(Combination::slots);
            for (offset, value) in
                (0..).zip(instance.records.iter().flat_map(|record| &record.values))
            {
                let place = slots.next().map_or(Place::Unread(offset), |slot| {
                    Place::Attribute(slot.attribute)
                });
                size += visit_references(value, &mut |id| {
                    uses.extend(self.position(id).map(|used| Use { used, user, place }));
                });
            }
        }
        uses.sort_by_key(|usage| usage.used);
        self.first_uses = vec![0; self.instances.len() + 1];
        for usage in &uses {
            self.first_uses[usage.used as usize + 1] += 1;
        }
        for position in 0..self.instances.len() {
            self.first_uses[position + 1] += self.first_uses[position];
        }
        (self.uses, self.size) = (uses, size);
    }

    pub fn position(&self, id: u64) -> Option<Position> {
        self.positions.get(&id).copied()
    }

    pub fn instance(&self, position: Position) -> &'a Instance {
        &self.instances[position as usize]
    }

    /// The entities of an instance; `None` if the schema lacks one of its keywords.
    pub fn combination(&self, position: Position) -> Option<&Combination> {
        Some(&self.combinations[self.entries[position as usize].combination? as usize])
    }

    /// Like [`Self::combination`], but also `None` if a record has the wrong number of values.
    pub fn readable_combination(&self, position: Position) -> Option<&Combination> {
        self.combination(position)
            .filter(|_| self.entries[position as usize].is_readable)
    }

    /// Each slot with its value. None if the instance cannot be read.
    pub fn written_slots(
        &self,
        position: Position,
    ) -> Option<impl Iterator<Item = (&Slot, &'a Value)>> {
        let records = self.instance(position).records.iter();
        Some(
            self.readable_combination(position)?
                .slots()
                .zip(records.flat_map(|record| &record.values)),
        )
    }

    pub fn has_unknown_records(&self) -> bool {
        self.entries.iter().any(|entry| entry.combination.is_none())
    }

    /// The instances of an entity and its subtypes, in the order of the file.
    pub(super) fn extent(&self, entity: EntityId) -> Vec<Position> {
        let combinations = self
            .combinations
            .iter()
            .filter(|combination| combination.is_a(entity));
        let mut extent: Vec<_> = combinations
            .flat_map(|combination| &self.members[combination.id])
            .copied()
            .collect();
        extent.sort();
        extent
    }

    pub(super) fn uses(&self, used: Position) -> Result<&[Use]> {
        if !self.is_complete {
            return Err(Fault::Missing);
        }
        Ok(&self.uses[self.first_uses[used as usize]..self.first_uses[used as usize + 1]])
    }

    /// Every instance that refers to `used`, once for each reference.
    pub fn all_users(&self, used: Position) -> impl Iterator<Item = Position> {
        let uses = self.uses(used).unwrap_or_default();
        uses.iter().map(|usage| usage.user)
    }

    /// The instances that `user` refers to by `attribute`.
    pub(super) fn used_by(&self, user: Position, attribute: AttributeId) -> Result<Vec<Position>> {
        let slots = self.written_slots(user).ok_or(Fault::UnknownRecord)?;
        let mut used = Vec::new();
        for (_, value) in slots.filter(|(slot, _)| slot.attribute == attribute) {
            visit_references(value, &mut |id| used.extend(self.position(id)));
        }
        Ok(used)
    }

    /// The instances of `entity` that refer to `used` by `attribute`, once for each reference.
    pub fn users(
        &self,
        used: Position,
        entity: EntityId,
        attribute: AttributeId,
    ) -> Result<Vec<Position>> {
        let (users, deferred_fault) = self.known_users(used, entity, attribute)?;
        deferred_fault.map_or(Ok(users), Err)
    }

    /// Like [`Self::users`], but returns the known users together with the fault, if an unreadable
    /// record might be another.
    pub(super) fn known_users(
        &self,
        used: Position,
        entity: EntityId,
        attribute: AttributeId,
    ) -> Result<(Vec<Position>, Option<Fault>)> {
        let (mut users, mut deferred_fault) = (Vec::new(), None);
        let mut pattern = None;
        for usage in self.uses(used)? {
            let may_be_user = match (usage.place, self.combination(usage.user)) {
                (Place::Attribute(role), Some(combination))
                    if role == attribute && combination.is_a(entity) =>
                {
                    users.push(usage.user);
                    false
                }
                (Place::Attribute(_), _) => false,
                (Place::Unread(_), Some(combination)) => combination.is_a(entity),
                (Place::Unread(offset), None) => pattern
                    .get_or_insert_with(|| SubtypePattern::new(self.schema, entity, attribute))
                    .may_fit(self.instance(usage.user), offset as usize),
            };
            if may_be_user {
                deferred_fault = Some(Fault::UnknownRecord);
            }
        }
        Ok((users, deferred_fault))
    }
}

/// Calls `visit` on each reference inside a value. Returns the number of values traversed.
fn visit_references(value: &Value, visit: &mut impl FnMut(u64)) -> usize {
    match value {
        Value::Reference(id) => {
            visit(*id);
            1
        }
        Value::Typed(_, inner) => visit_references(inner, visit),
        Value::List(members) => {
            1 + members
                .iter()
                .map(|member| visit_references(member, visit))
                .sum::<usize>()
        }
        _ => 1,
    }
}
