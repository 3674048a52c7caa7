//! What the mapping needs to know of schemas: supertypes, and the slots of the layer that it writes.

use super::Layer;
use crate::express::{AggregateKind, EntityId, Named, Schema, Slot, Type};
use crate::graph::{Hierarchies, Hierarchy};
use crate::mapping::Namespace;
use crate::schemas;
use oxigraph::model::NamedNode;
use std::sync::Arc;

fn bundled(layer: Layer) -> Arc<Schema> {
    match layer {
        Layer::Mim => schemas::bundled_mim(),
        Layer::Arm => schemas::bundled_arm(),
    }
}

/// The layer of a term, and its local name.
fn split(iri: &str) -> Option<(Layer, &str)> {
    let (namespace, name) = Namespace::split(iri)?;
    Some((Layer::of(&namespace)?, name))
}

/// The bundled schemas, and those that may have subtypes of their entities.
pub(super) enum Vocabulary {
    All(Hierarchies),
    /// The schema of the one file that is translated.
    One(Hierarchy),
}

impl Vocabulary {
    /// Whether a bundled schema has this entity or type.
    pub fn is_bundled(class: &str) -> bool {
        split(class).is_some_and(|(layer, name)| {
            let schema = bundled(layer);
            schema.entity_named(name).is_some() || schema.type_named(name).is_some()
        })
    }

    /// Whether a bundled schema has this defined type.
    pub fn is_bundled_type(class: &str) -> bool {
        split(class).is_some_and(|(layer, name)| bundled(layer).type_named(name).is_some())
    }

    /// The bundled schemas decide for their own entities, since the rules are written against
    /// them. Other schemas are compiled only for an entity that the bundled ones lack.
    pub fn supertypes(&self, class: &str) -> Arc<[NamedNode]> {
        let Some((layer, _)) = split(class) else {
            return Arc::default();
        };
        let namespace = layer.namespace();
        let within = |hierarchy: &Hierarchy| hierarchy.supertypes(class).cloned();
        let elsewhere = || match self {
            _ if Self::is_bundled(class) => None,
            Self::All(hierarchies) => within(&hierarchies.of(&namespace)),
            Self::One(hierarchy) => within(hierarchy),
        };
        let bundled = Hierarchy::bundled(&namespace).and_then(within);
        bundled.or_else(elsewhere).unwrap_or_default()
    }
}

/// The bundled schema that a translation writes.
pub(super) struct Target {
    layer: Layer,
    namespace: Namespace,
    pub schema: Arc<Schema>,
}

pub(super) struct SlotDeclaration {
    pub property: NamedNode,
    pub required: bool,
    pub repeats: bool,
    pub is_text: bool,
    /// An instance in the slot has one of these classes.
    pub accepts: Vec<NamedNode>,
}

impl Target {
    pub fn new(layer: Layer) -> Self {
        Self {
            layer,
            namespace: layer.namespace(),
            schema: bundled(layer),
        }
    }

    pub fn layer_name(&self) -> String {
        self.namespace.prefix().to_ascii_uppercase()
    }

    pub fn file_schema(&self) -> &'static str {
        match self.layer {
            Layer::Mim => schemas::MIM_NAME,
            Layer::Arm => schemas::ARM_NAME,
        }
    }

    pub fn has(&self, term: &str) -> bool {
        term.starts_with(self.namespace.as_str())
    }

    pub fn entity(&self, class: &str) -> Option<EntityId> {
        self.schema
            .entity_named(class.strip_prefix(self.namespace.as_str())?)
    }

    /// The slots to fill in an instance of these classes; none if one of them is abstract.
    pub fn slots<'a>(
        &self,
        classes: impl Iterator<Item = &'a str>,
    ) -> Option<Vec<SlotDeclaration>> {
        let schema = &*self.schema;
        let concrete = |class| {
            self.entity(class)
                .filter(|entity| !schema[*entity].is_abstract)
        };
        let leaves: Vec<EntityId> = classes.map(concrete).collect::<Option<_>>()?;
        let slots = schema
            .lineage(&leaves)
            .into_iter()
            .flat_map(|entity| schema.own_slots(entity, &leaves));
        Some(
            slots
                .filter(|slot| !slot.derived)
                .map(|slot| self.declaration(slot))
                .collect(),
        )
    }

    fn declaration(&self, slot: Slot) -> SlotDeclaration {
        let schema = &*self.schema;
        let declared = &schema[slot.attribute];
        let kind = schema.underlying(&schema[slot.effective].ty);
        let (repeats, may_be_empty, single) = match kind {
            Type::Aggregate(aggregate) => (
                aggregate.kind == AggregateKind::Set,
                aggregate.lower.known() == Some(0),
                aggregate.upper.known() == Some(1),
            ),
            _ => (false, false, true),
        };
        SlotDeclaration {
            property: self
                .namespace
                .member(&schema[declared.owner].name, &declared.name),
            required: !slot.optional && !may_be_empty,
            repeats: repeats && !single,
            is_text: matches!(kind, Type::String(_)),
            accepts: self.classes_in(kind),
        }
    }

    fn classes_in(&self, kind: &Type) -> Vec<NamedNode> {
        let schema = &*self.schema;
        let class = |entity: EntityId| self.namespace.class(&schema[entity].name);
        match schema.underlying(kind) {
            Type::Entity(entity) => vec![class(*entity)],
            Type::Aggregate(aggregate) => self.classes_in(&aggregate.element),
            Type::Defined(select) => {
                let leaf = |leaf| match leaf {
                    Named::Entity(entity) => vec![class(entity)],
                    Named::Type(defined) => self.classes_in(&Type::Defined(defined)),
                };
                schema
                    .select_leaves(*select)
                    .into_iter()
                    .filter(|leaf| *leaf != Named::Type(*select))
                    .flat_map(leaf)
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Every class, property and enumeration item of the bundled schemas and of `ontology/risk.ttl`.
#[cfg(test)]
pub(super) fn all_terms() -> std::collections::BTreeSet<String> {
    use crate::express::TypeKind;
    let defined = include_str!("../../ontology/risk.ttl")
        .lines()
        .filter(|line| line.starts_with("risk:"));
    let mut terms: Vec<String> = defined
        .filter_map(|line| line.split(' ').next())
        .map(crate::graph::expand)
        .collect();
    for layer in [Layer::Mim, Layer::Arm] {
        let (schema, namespace) = (bundled(layer), layer.namespace());
        for entity in schema.entity_ids().map(|id| &schema[id]) {
            terms.push(namespace.class(&entity.name).into_string());
            let own = entity
                .attributes
                .iter()
                .map(|id| &schema[*id])
                .filter(|attribute| attribute.redeclares.is_none());
            terms.extend(own.map(|attribute| {
                namespace
                    .member(&entity.name, &attribute.name)
                    .into_string()
            }));
        }
        for defined in schema.type_ids().map(|id| &schema[id]) {
            terms.push(namespace.class(&defined.name).into_string());
            if let TypeKind::Enumeration(items) = &defined.kind {
                terms.extend(
                    items
                        .iter()
                        .map(|item| namespace.member(&defined.name, &item.name).into_string()),
                );
            }
        }
    }
    terms.into_iter().collect()
}
