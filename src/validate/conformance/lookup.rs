//! Reading instances by the names of their entities and attributes, in whatever schema is in use.

use crate::express::eval::{Population, Position};
use crate::part21::Value;

/// An instance of a population. A name that the schema lacks matches nothing.
#[derive(Clone, Copy)]
pub(super) struct InstanceRef<'a> {
    population: &'a Population<'a>,
    pub position: Position,
}

pub(super) fn all_instances<'a>(
    population: &'a Population<'a>,
) -> impl Iterator<Item = InstanceRef<'a>> {
    (0..population.instances.len() as Position).map(|position| InstanceRef {
        population,
        position,
    })
}

impl<'a> InstanceRef<'a> {
    pub fn numbered(population: &'a Population<'a>, number: u64) -> Option<Self> {
        Some(Self {
            population,
            position: population.position(number)?,
        })
    }

    fn at(self, position: Position) -> Self {
        Self { position, ..self }
    }

    pub fn is_a(self, entity: &str) -> bool {
        let entity = self.population.schema.entity_named(entity);
        entity
            .zip(self.population.combination(self.position))
            .is_some_and(|(entity, combination)| combination.is_a(entity))
    }

    /// Whether it is of a subtype of the entity, and not merely of the entity itself.
    pub fn is_of_subtype(self, entity: &str) -> bool {
        let schema = self.population.schema;
        let pair = schema
            .entity_named(entity)
            .zip(self.population.combination(self.position));
        pair.is_some_and(|(entity, combination)| {
            let is_subtype = |other: &_| *other != entity && schema.is_a(*other, entity);
            combination.lineage.iter().any(is_subtype)
        })
    }

    /// Every value in its records, whether or not they fit the schema.
    pub fn values(self) -> impl Iterator<Item = &'a Value> {
        let records = &self.population.instance(self.position).records;
        records.iter().flat_map(|record| &record.values)
    }

    pub fn value(self, attribute: &str) -> Option<&'a Value> {
        let schema = self.population.schema;
        let mut slots = self.population.written_slots(self.position)?;
        let found =
            slots.find(|(slot, _)| schema[slot.attribute].name.eq_ignore_ascii_case(attribute));
        found.map(|(_, value)| value)
    }

    /// The instance that an attribute refers to.
    pub fn get(self, attribute: &str) -> Option<Self> {
        self.referred_to(self.value(attribute)?)
    }

    /// The instances in an aggregate attribute.
    pub fn members(self, attribute: &str) -> impl Iterator<Item = Self> {
        let members = match self.value(attribute) {
            Some(Value::List(members)) => members.as_slice(),
            _ => &[],
        };
        members.iter().filter_map(move |it| self.referred_to(it))
    }

    fn referred_to(self, value: &Value) -> Option<Self> {
        match value {
            Value::Reference(number) => Self::numbered(self.population, *number),
            _ => None,
        }
    }

    /// The instances of `entity` that refer to it by `attribute`.
    pub fn users(self, entity: &str, attribute: &str) -> impl Iterator<Item = Self> {
        let schema = self.population.schema;
        let users = schema.entity_named(entity).and_then(|entity| {
            let attribute = schema[schema.attribute_named(entity, attribute)?].original;
            self.population.users(self.position, entity, attribute).ok()
        });
        users.into_iter().flatten().map(move |user| self.at(user))
    }

    pub fn all_users(self) -> impl Iterator<Item = Self> {
        let users = self.population.all_users(self.position);
        users.map(move |user| self.at(user))
    }
}
