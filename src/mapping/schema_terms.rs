//! What the mapping asks of a schema. Names are in lower case here, as in the IRIs.

use super::Namespace;
use super::layout::{EntityLayout, SlotLayout};
use crate::express::{AggregateKind, AttributeId, AttributeKind, Schema, Type, TypeKind};
use oxigraph::model::NamedNode;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Gives the schemas whose terms are in a namespace.
pub(crate) type SchemaLookup<'a> = dyn Fn(&Namespace) -> Vec<Arc<Schema>> + 'a;

/// An aggregate type can contain itself; below this depth anything fits it.
const MAX_DEPTH: usize = 8;

/// The kind of value that a slot takes.
pub(super) enum ValueKind {
    Any,
    Integer,
    Real,
    Number,
    String,
    Binary,
    Logical,
    Entity,
    Select,
    /// The items in upper case, with their terms.
    Enumeration(FxHashMap<String, NamedNode>),
    Aggregate(Box<ValueKind>),
}

impl ValueKind {
    fn new(schema: &Schema, namespace: &Namespace, ty: &Type, depth: usize) -> Self {
        match schema.underlying(ty) {
            Type::Integer => Self::Integer,
            Type::Real => Self::Real,
            Type::Number => Self::Number,
            Type::String(_) => Self::String,
            Type::Binary(_) => Self::Binary,
            Type::Boolean | Type::Logical => Self::Logical,
            Type::Entity(_) => Self::Entity,
            Type::Aggregate(aggregate) if depth < MAX_DEPTH => Self::Aggregate(Box::new(
                Self::new(schema, namespace, &aggregate.element, depth + 1),
            )),
            Type::Aggregate(_) | Type::Generic => Self::Any,
            Type::Defined(id) => match &schema[*id].kind {
                TypeKind::Enumeration(items) => {
                    let terms = items.iter().map(|item| {
                        let term = namespace.member(&schema[item.declared_by].name, &item.name);
                        (item.name.to_ascii_uppercase(), term)
                    });
                    Self::Enumeration(terms.collect())
                }
                TypeKind::Select(_) => Self::Select,
                TypeKind::Alias(_) => Self::Any,
            },
        }
    }

    fn innermost(&self) -> &Self {
        match self {
            Self::Aggregate(member) => member.innermost(),
            other => other,
        }
    }

    pub fn holds_numbers(&self) -> bool {
        matches!(self.innermost(), Self::Integer | Self::Real | Self::Number)
    }

    pub fn holds_reals(&self) -> bool {
        matches!(self.innermost(), Self::Real)
    }
}

fn attribute_name(schema: &Schema, attribute: AttributeId) -> String {
    let attribute = &schema[attribute];
    format!("{}.{}", schema[attribute.owner].name, attribute.name).to_ascii_lowercase()
}

/// A slot has the type of its first declaration, so that a property looks the same in subtypes.
pub(super) fn entity_layout(schema: &Schema, name: &str) -> Option<EntityLayout> {
    let entity = &schema[schema.entity_named(name)?];
    let mut layout = EntityLayout {
        name: entity.name.to_ascii_lowercase(),
        supertypes: entity
            .supertypes
            .iter()
            .map(|id| schema[*id].name.to_ascii_lowercase())
            .collect(),
        ..EntityLayout::default()
    };
    for &id in &entity.attributes {
        let attribute = &schema[id];
        let is_slot = matches!(schema[attribute.original].kind, AttributeKind::Explicit);
        if is_slot && attribute.original == id {
            layout.slots.push(slot_layout(schema, id));
        } else if is_slot && matches!(attribute.kind, AttributeKind::Derived(_)) {
            layout
                .derives
                .push(attribute_name(schema, attribute.original));
        }
    }
    Some(layout)
}

fn slot_layout(schema: &Schema, id: AttributeId) -> SlotLayout {
    let attribute = &schema[id];
    let kind = ValueKind::new(schema, &Namespace::mim(), &attribute.ty, 0);
    let is_set = matches!(schema.underlying(&attribute.ty), Type::Aggregate(a) if a.kind == AggregateKind::Set);
    let set = is_set && !kind.holds_numbers();
    SlotLayout {
        name: attribute.name.to_ascii_lowercase(),
        set,
        nested: set
            && matches!(&kind, ValueKind::Aggregate(member) if matches!(**member, ValueKind::Aggregate(_))),
        real: kind.holds_reals(),
        optional: attribute.optional,
    }
}

pub(super) fn slot_kind(
    schema: &Schema,
    namespace: &Namespace,
    owner: &str,
    name: &str,
) -> Option<ValueKind> {
    let mut attributes = schema[schema.entity_named(owner)?].attributes.iter();
    let id = attributes
        .find(|id| schema[**id].original == **id && schema[**id].name.eq_ignore_ascii_case(name))?;
    Some(ValueKind::new(schema, namespace, &schema[*id].ty, 0))
}

/// The full name of a defined type, and the values that it takes.
pub(super) fn type_kind(
    schema: &Schema,
    namespace: &Namespace,
    name: &str,
) -> Option<(String, ValueKind)> {
    let id = schema.type_named(name)?;
    Some((
        schema[id].name.to_ascii_lowercase(),
        ValueKind::new(schema, namespace, &Type::Defined(id), 0),
    ))
}

pub(super) fn entity_names(schema: &Schema) -> impl Iterator<Item = String> {
    schema
        .entity_ids()
        .map(|id| schema[id].name.to_ascii_lowercase())
}

/// The entity and all its supertypes.
pub(crate) fn entity_lineage(schema: &Schema, name: &str) -> Option<Vec<String>> {
    let lineage = schema[schema.entity_named(name)?].lineage.iter();
    Some(
        lineage
            .map(|id| schema[*id].name.to_ascii_lowercase())
            .collect(),
    )
}

/// The `entity.attribute` that a slot is stored under, if this RENAMED or inherited name differs.
pub(crate) fn original_property(
    schemas: &[Arc<Schema>],
    entity: &str,
    attribute: &str,
) -> Option<String> {
    let original = schemas.iter().find_map(|schema| {
        let original =
            schema[schema.attribute_named(schema.entity_named(entity)?, attribute)?].original;
        matches!(schema[original].kind, AttributeKind::Explicit)
            .then(|| attribute_name(schema, original))
    })?;
    (original.split_once('.') != Some((entity, attribute))).then_some(original)
}

/// For each RENAMED attribute: the entity, the new name and the original `entity.attribute`.
pub(crate) fn renamed_properties(schema: &Schema) -> Vec<(String, String, String)> {
    let attributes = schema
        .entity_ids()
        .flat_map(|id| &schema[id].attributes)
        .map(|id| &schema[*id]);
    attributes
        .filter(|attribute| attribute.renamed)
        .map(|attribute| {
            let original = attribute_name(schema, attribute.original);
            (
                schema[attribute.owner].name.clone(),
                attribute.name.clone(),
                original,
            )
        })
        .collect()
}
