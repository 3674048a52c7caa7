//! The attributes of entity values, and the values that constructors make.

use super::code::{AttributeName, Context, ExprNode};
use super::collection::Collection;
use super::combination::{Combination, Field};
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::population::Position;
use super::reading::Site;
use super::types::alias_chain;
use super::value::{Constructed, Data, Tag, Value};
use crate::express::{AggregateKind, AttributeId, AttributeKind, Bound, EntityId, Type};
use crate::part21;
use std::rc::Rc;

/// A flat list up to this length is read again each time, which is cheaper than caching it.
const REREAD: usize = 4;

impl<'a> Machine<'a> {
    /// The entities of an instance or a constructed value; `None` for any other value.
    pub(super) fn combination_of<'v>(&self, value: &'v Value) -> Result<Option<&'v Combination>>
    where
        'a: 'v,
    {
        match &value.data {
            Data::Instance(position) => self
                .population
                .combination(*position)
                .ok_or(Fault::UnknownRecord)
                .map(Some),
            Data::Constructed(made) => Ok(Some(&made.combination)),
            _ => Ok(None),
        }
    }

    /// The value of an attribute. It is indeterminate if the owner lacks the attribute, as one
    /// member of a select may.
    pub(super) fn attribute_named(&mut self, owner: &Value, name: AttributeName) -> Result<Value> {
        if let (Data::Aggregate(_), None) = (&owner.data, owner.tag.ty()) {
            return Err(owner.is_not("an entity instance"));
        }
        match self
            .combination_of(owner)?
            .and_then(|combination| combination.field_named(name))
        {
            Some((original, field)) => self.field(owner, original, field),
            None => Ok(Value::default()),
        }
    }

    pub(super) fn attribute(&mut self, owner: &Value, original: AttributeId) -> Result<Value> {
        self.attribute_named(
            owner,
            AttributeName {
                symbol: self.schema[original].symbol,
                original: Some(original),
            },
        )
    }

    fn field(&mut self, owner: &Value, original: AttributeId, field: Field) -> Result<Value> {
        match (&owner.data, field) {
            (Data::Constructed(made), Field::Stored { offset, .. }) => {
                Ok(made.values[offset as usize].clone())
            }
            (
                &Data::Instance(position),
                Field::Stored {
                    declared,
                    record,
                    slot,
                    ..
                },
            ) => {
                self.population
                    .readable_combination(position)
                    .ok_or(Fault::UnknownRecord)?;
                let written = &self.population.instance(position).records[record as usize].values
                    [slot as usize];
                let declared = &self.schema[declared];
                let site = Site {
                    owner: position,
                    context: Context::Entity(declared.owner),
                };
                if is_small(written) {
                    return self.read(written, &declared.ty, site);
                }
                self.remembered(position, original, |machine| {
                    machine.read(written, &declared.ty, site)
                })
            }
            (&Data::Instance(position), Field::Derived(declared) | Field::Inverse(declared)) => {
                self.remembered(position, original, |machine| {
                    machine.compute(owner, declared)
                })
            }
            (_, Field::Derived(declared) | Field::Inverse(declared)) => {
                self.compute(owner, declared)
            }
            _ => Ok(Value::default()),
        }
    }

    fn remembered(
        &mut self,
        owner: Position,
        attribute: AttributeId,
        find: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        if let Some(value) = self.attributes.get(&(owner, attribute)) {
            return Ok(value.clone());
        }
        let value = find(self)?;
        self.attributes.insert((owner, attribute), value.clone());
        Ok(value)
    }

    pub(super) fn compute(&mut self, owner: &Value, declared: AttributeId) -> Result<Value> {
        let declared = &self.schema[declared];
        let mut users = match (&declared.kind, owner.position()) {
            (AttributeKind::Derived(expr), _) => {
                let context = Context::Entity(declared.owner);
                let value = self.formula(expr, context, owner.clone())?;
                return self.derived_as(value, &declared.ty, owner, context);
            }
            (AttributeKind::Inverse { entity, attribute }, Some(used)) => {
                self.population.users(used, *entity, *attribute)?
            }
            _ => Vec::new(),
        };
        if !matches!(&declared.ty, Type::Aggregate(aggregate) if aggregate.kind == AggregateKind::Bag)
        {
            users.dedup();
        }
        match (&declared.ty, &users[..]) {
            (Type::Aggregate(aggregate), _) => {
                let mut users = Collection::new(
                    Some(aggregate.kind),
                    users.into_iter().map(Value::instance).collect(),
                );
                (users.lower, users.upper) = (
                    aggregate.lower.known().unwrap_or(0),
                    aggregate.upper.known(),
                );
                Ok(users.into())
            }
            (_, []) => Ok(Value::default()),
            (_, [only]) => Ok(Value::instance(*only)),
            _ => Err(Fault::Damaged),
        }
    }

    /// A derived value has its attribute's type, whatever it was computed from.
    fn derived_as(
        &mut self,
        mut value: Value,
        ty: &'a Type,
        owner: &Value,
        context: Context,
    ) -> Result<Value> {
        if let (Type::Defined(declared), Some(given)) = (ty, value.tag.ty())
            && self.schema.select_members(*declared).is_none()
            && !alias_chain(self.schema, given).any(|general| general == *declared)
        {
            value.tag = Tag::None;
        }
        let value = self.fit(value, ty)?;
        let (Type::Aggregate(aggregate), Data::Aggregate(members)) = (ty, &value.data) else {
            return Ok(value);
        };
        let lower = match &aggregate.lower {
            _ if aggregate.kind != AggregateKind::Array => None,
            Bound::Computed(expr) => self.formula(expr, context, owner.clone())?.integer()?,
            known => known.known(),
        };
        let lower = lower.unwrap_or(members.lower);
        if lower == members.lower && !matches!(aggregate.element, Type::Aggregate(_)) {
            return Ok(value);
        }
        let mut members = self.own_members(value)?;
        members.lower = lower;
        for offset in 0..members.len() {
            let member =
                self.derived_as(members[offset].clone(), &aggregate.element, owner, context)?;
            members.replace(offset, member);
        }
        Ok(members.into())
    }

    fn constructed_combination(
        &mut self,
        entities: Vec<EntityId>,
        complex: bool,
    ) -> Rc<Combination> {
        let id = self.population.combinations.len() + self.constructed_combinations.len();
        let combination = self
            .constructed_combinations
            .entry((entities, complex))
            .or_insert_with_key(|(entities, _)| {
                Rc::new(Combination::new(
                    self.schema,
                    &self.population.types,
                    id,
                    entities,
                    complex,
                ))
            });
        combination.clone()
    }

    fn make(&self, combination: Rc<Combination>, values: Vec<Value>) -> Result<Value> {
        let nesting = values.iter().map(Value::nesting).max().unwrap_or(0) + 1;
        self.built(
            Data::Constructed(Rc::new(Constructed {
                combination,
                values,
                nesting,
            }))
            .into(),
        )
    }

    /// A constructor takes the entity's own attributes. Some schemas give the inherited too.
    pub(super) fn construct(&mut self, entity: EntityId, arguments: &[ExprNode]) -> Result<Value> {
        let mut combination = self.constructed_combination(vec![entity], true);
        if combination.slots().count() != arguments.len() {
            combination = self.constructed_combination(vec![entity], false);
        }
        if combination.slots().count() != arguments.len() {
            return Err(Fault::failed(format!(
                "{} is constructed with the wrong number of values",
                self.schema[entity].name
            )));
        }
        let mut values = Vec::with_capacity(arguments.len());
        for (slot, argument) in combination.slots().zip(arguments) {
            let value = self.evaluate(argument)?;
            values.push(self.fit(value, &self.schema[slot.effective].ty)?);
        }
        self.make(combination, values)
    }

    /// Builds a complex value of these partial entities. Each comes from the last of `sources` that
    /// has it.
    fn assemble(&mut self, entities: Vec<EntityId>, sources: &[&Value]) -> Result<Value> {
        let combination = self.constructed_combination(entities, true);
        let mut values = Vec::new();
        for slot in combination.slots() {
            let mut value = Value::default();
            for source in sources {
                if let Some(field @ Field::Stored { .. }) = self
                    .combination_of(source)?
                    .and_then(|combination| combination.fields.get(&slot.attribute))
                {
                    value = self.field(source, slot.attribute, *field)?;
                }
            }
            values.push(value);
        }
        self.charge(values.len())?;
        self.make(combination, values)
    }

    fn partial_entities(&self, value: &Value) -> Result<Vec<EntityId>> {
        let combination = self
            .combination_of(value)?
            .ok_or_else(|| value.is_not("an entity instance"))?;
        Ok(if combination.complex {
            combination
                .records
                .iter()
                .map(|(entity, _)| *entity)
                .collect()
        } else {
            combination.lineage.clone()
        })
    }

    pub(super) fn combine(&mut self, left: Value, right: Value) -> Result<Value> {
        let mut entities = self.partial_entities(&left)?;
        entities.append(&mut self.partial_entities(&right)?);
        entities.sort();
        entities.dedup();
        self.assemble(entities, &[&left, &right])
    }

    pub(super) fn partial(&mut self, value: &Value, entity: EntityId) -> Result<Value> {
        if !self
            .combination_of(value)?
            .is_some_and(|combination| combination.is_a(entity))
        {
            return Ok(Value::default());
        }
        self.assemble(vec![entity], &[value])
    }

    /// An entity value that can be changed: an instance of the population is copied.
    pub(super) fn own_entity(&mut self, value: Value) -> Result<Constructed> {
        if let Data::Constructed(made) = value.data {
            return Ok(Rc::unwrap_or_clone(made));
        }
        let copy = self.assemble(self.partial_entities(&value)?, &[&value])?;
        self.own_entity(copy)
    }
}

fn is_small(written: &part21::Value) -> bool {
    match written {
        part21::Value::Typed(_, inner) => is_small(inner),
        part21::Value::String(text) | part21::Value::Binary(text) => text.len() < 256,
        part21::Value::List(members) => {
            members.len() <= REREAD
                && members
                    .iter()
                    .all(|member| !matches!(member, part21::Value::List(_)) && is_small(member))
        }
        _ => true,
    }
}
