//! USEDIN and ROLESOF.

use super::collection::Collection;
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::population::Place;
use super::types::{qualified, qualified_name};
use super::value::Value;
use crate::express::{AggregateKind, AttributeId, EntityId, Named, Schema};

/// The result of USEDIN is cached for an instance with more references than this.
const MANY_USES: usize = 8;

/// The second argument of USEDIN.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Any,
    /// An entity, and the first declaration of one of its attributes.
    Attribute(EntityId, AttributeId),
    /// A role of an entity that the schema lacks, which long forms often name. It has no users.
    OfUnknownEntity,
}

impl Role {
    /// A role that is misspelt fails, because an empty result would blame the data.
    pub fn named(schema: &Schema, text: &str) -> Result<Self> {
        let misspelt = || {
            Fault::failed(format!(
                "USEDIN is given '{text}', which names no attribute"
            ))
        };
        match text.split('.').collect::<Vec<_>>()[..] {
            [""] => Ok(Self::Any),
            [prefix, entity, attribute] => match qualified(schema, prefix, entity) {
                Some(Named::Entity(entity)) => {
                    let attribute = schema
                        .attribute_named(entity, attribute)
                        .ok_or_else(misspelt)?;
                    Ok(Self::Attribute(entity, schema[attribute].original))
                }
                _ => Ok(Self::OfUnknownEntity),
            },
            _ => Err(misspelt()),
        }
    }

    pub fn entity(self) -> Option<EntityId> {
        match self {
            Self::Attribute(entity, _) => Some(entity),
            _ => None,
        }
    }
}

impl Machine<'_> {
    /// USEDIN. A user appears once for each attribute by which it refers to `used`.
    pub(super) fn used_in(&mut self, used: &Value, role: Role) -> Result<Value> {
        let bag = |users| Value::from(Collection::new(Some(AggregateKind::Bag), users));
        let Some(position) = used.position() else {
            return Ok(if used.exists() {
                bag(Vec::new())
            } else {
                Value::default()
            });
        };
        let uses = self.population.uses(position)?;
        let is_kept = uses.len() > MANY_USES;
        if is_kept && let Some(users) = self.usages.get(&(position, role)) {
            return Ok(users.clone());
        }
        self.charge(uses.len())?;
        let users = bag(match role {
            Role::Any => uses
                .chunk_by(PartialEq::eq)
                .map(|alike| Value::instance(alike[0].user))
                .collect(),
            Role::Attribute(entity, attribute) => {
                let users = self.population.users(position, entity, attribute)?;
                users
                    .chunk_by(PartialEq::eq)
                    .map(|alike| Value::instance(alike[0]))
                    .collect()
            }
            Role::OfUnknownEntity => Vec::new(),
        });
        if is_kept {
            self.usages.insert((position, role), users.clone());
        }
        Ok(users)
    }

    pub(super) fn roles_of(&mut self, used: &Value) -> Result<Value> {
        let uses = used
            .position()
            .map_or(Ok(&[][..]), |position| self.population.uses(position))?;
        self.charge(uses.len())?;
        let roles = uses.iter().map(|usage| match usage.place {
            Place::Attribute(role) => Ok(role),
            Place::Unread(_) => Err(Fault::UnknownRecord),
        });
        let mut roles = roles.collect::<Result<Vec<_>>>()?;
        roles.sort();
        roles.dedup();
        let names = roles.into_iter().map(|role| {
            let attribute = &self.schema[role];
            let entity = qualified_name(self.schema, Named::Entity(attribute.owner));
            Value::from(format!("{entity}.{}", attribute.name.to_ascii_uppercase()).as_str())
        });
        Ok(Collection::new(Some(AggregateKind::Set), names.collect()).into())
    }
}
