//! What all instances of one combination of entities have in common.

use super::code::AttributeName;
use super::types::TypeIndex;
use crate::express::{AttributeId, AttributeKind, EntityId, Named, Schema, Slot, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Debug)]
pub(crate) struct Combination {
    /// Its index among the population's combinations.
    pub id: usize,
    /// The entity of each record, with its slots.
    pub records: Vec<(EntityId, Vec<Slot>)>,
    /// Whether each record has its entity's own slots only.
    pub complex: bool,
    /// The entities with all their supertypes.
    pub lineage: Vec<EntityId>,
    /// The most specific declaration of each inverse attribute.
    pub inverses: Vec<AttributeId>,
    /// The most specific declaration of each derived attribute.
    pub derived: Vec<AttributeId>,
    /// The lineage, and the selects that admit it.
    pub(super) types: FxHashSet<Named>,
    /// Where each attribute's value comes from, by the attribute's first declaration.
    pub(super) fields: FxHashMap<AttributeId, Field>,
    /// The first declaration that a name stands for.
    names: FxHashMap<Symbol, AttributeId>,
}

/// Where an attribute's value comes from. Each holds the declaration that is in force.
#[derive(Debug, Clone, Copy)]
pub(super) enum Field {
    Stored {
        declared: AttributeId,
        record: u32,
        slot: u32,
        /// The value's index, counted through all the records.
        offset: u32,
    },
    Derived(AttributeId),
    Inverse(AttributeId),
}

impl Combination {
    pub(super) fn new(
        schema: &Schema,
        index: &TypeIndex,
        id: usize,
        entities: &[EntityId],
        complex: bool,
    ) -> Self {
        let slots = |entity| {
            if complex {
                schema.own_slots(entity, entities)
            } else {
                schema.slots(entity)
            }
        };
        let records: Vec<_> = entities
            .iter()
            .map(|entity| (*entity, slots(*entity)))
            .collect();
        let lineage = schema.lineage(entities);
        let mut fields = FxHashMap::default();
        let mut offset = 0;
        for (record, (_, slots)) in (0..).zip(&records) {
            for (
                slot,
                Slot {
                    attribute,
                    effective,
                    ..
                },
            ) in (0..).zip(slots)
            {
                fields.insert(
                    *attribute,
                    Field::Stored {
                        declared: *effective,
                        record,
                        slot,
                        offset,
                    },
                );
                offset += 1;
            }
        }
        let mut names = FxHashMap::default();
        for id in schema.attributes_of(&lineage) {
            let attribute = &schema[id];
            names.entry(attribute.symbol).or_insert(attribute.original);
            match attribute.kind {
                AttributeKind::Explicit => None,
                AttributeKind::Derived(_) => fields.insert(attribute.original, Field::Derived(id)),
                AttributeKind::Inverse { .. } => {
                    fields.insert(attribute.original, Field::Inverse(id))
                }
            };
        }
        let (mut inverses, mut derived) = (Vec::new(), Vec::new());
        for id in schema.attributes_of(&lineage) {
            match fields.get(&schema[id].original) {
                Some(Field::Inverse(last)) if *last == id => inverses.push(id),
                Some(Field::Derived(last)) if *last == id => derived.push(id),
                _ => {}
            }
        }
        let types = index.with_selects(lineage.iter().copied().map(Named::Entity));
        Self {
            id,
            records,
            complex,
            lineage,
            inverses,
            derived,
            types,
            fields,
            names,
        }
    }

    pub fn is_a(&self, entity: EntityId) -> bool {
        self.is_of(Named::Entity(entity))
    }

    /// Whether it includes the entity, or the select admits it.
    pub fn is_of(&self, named: Named) -> bool {
        self.types.contains(&named)
    }

    /// The first declaration of the named attribute, and where its value comes from.
    pub(super) fn field_named(&self, name: AttributeName) -> Option<(AttributeId, Field)> {
        let field = |original| Some((original, *self.fields.get(&original)?));
        name.original
            .and_then(field)
            .or_else(|| field(*self.names.get(&name.symbol)?))
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.records.iter().flat_map(|(_, slots)| slots)
    }
}
