//! Whether a record with an unknown keyword may be a subtype of a known entity.

use crate::express::{AttributeId, EntityId, Schema, Slot, Type, TypeKind};
use crate::part21::{Instance, Value};

/// The order of values that every subtype of an entity must have around one attribute.
///
/// Other supertypes may add values before and after. But each entity's own values stay together,
/// and follow those that it inherits.
pub(super) struct SubtypePattern<'a> {
    schema: &'a Schema,
    entity: EntityId,
    least_values: usize,
    /// The slots of the entity that declares the attribute.
    own: Vec<Slot>,
    inherited: usize,
    /// The attribute's offset among `own`. None if it has no slot.
    offset: Option<usize>,
}

impl<'a> SubtypePattern<'a> {
    pub fn new(schema: &'a Schema, entity: EntityId, attribute: AttributeId) -> Self {
        let owner = schema[attribute].owner;
        let own = schema.own_slots(owner, &[owner]);
        Self {
            schema,
            entity,
            least_values: schema.slots(entity).len(),
            inherited: schema.slots(owner).len() - own.len(),
            offset: own.iter().position(|slot| slot.attribute == attribute),
            own,
        }
    }

    /// Whether the instance may be of the entity, with its value at `offset` as the attribute.
    pub fn may_fit(&self, instance: &Instance, offset: usize) -> bool {
        let values = match &instance.records[..] {
            [record] if !instance.complex => &record.values,
            // A complex instance names all its supertypes.
            records => {
                let mut named = records
                    .iter()
                    .filter_map(|record| self.schema.entity_named(&record.keyword));
                return named.any(|named| self.schema.is_a(named, self.entity));
            }
        };
        let first = self.offset.and_then(|own| offset.checked_sub(own));
        let own_values = first
            .filter(|first| *first >= self.inherited && values.len() >= self.least_values)
            .and_then(|first| values.get(first..first + self.own.len()));
        own_values.is_some_and(|values| {
            let mut pairs = self.own.iter().zip(values);
            pairs.all(|(slot, value)| self.may_hold(&self.schema[slot.attribute].ty, value))
        })
    }

    /// Whether a value has the syntactic form of a type, which no redeclaration can change.
    fn may_hold(&self, ty: &Type, value: &Value) -> bool {
        match (self.schema.underlying(ty), value) {
            (_, Value::Unset | Value::Derived | Value::External(_) | Value::Typed(..))
            | (Type::Generic, _) => true,
            (Type::Defined(ty), _) if matches!(self.schema[*ty].kind, TypeKind::Select(_)) => true,
            (ty, Value::Reference(_)) => matches!(ty, Type::Entity(_)),
            (ty, Value::List(_)) => matches!(ty, Type::Aggregate(_)),
            (ty, Value::String(_)) => matches!(ty, Type::String(_)),
            (ty, Value::Binary(_)) => matches!(ty, Type::Binary(_)),
            (ty, Value::Enumeration(_)) => {
                matches!(ty, Type::Defined(_) | Type::Boolean | Type::Logical)
            }
            (ty, Value::Integer(_) | Value::Real(_)) => {
                matches!(ty, Type::Integer | Type::Real | Type::Number)
            }
        }
    }
}
