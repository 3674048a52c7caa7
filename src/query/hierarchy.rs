//! What the schemas say of a namespace's terms: subtypes, supertypes and new names.

use crate::express::{Attribute, AttributeKind, EntityId, Schema, TypeKind};
use crate::mapping::Namespace;
use crate::ontology::Vocabulary;
use crate::schemas::Schemas;
use oxigraph::model::NamedNode;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, PoisonError, RwLock};

/// Queries can name any number of namespaces that have no schema.
const MAX_REMEMBERED: usize = 256;

type Relatives = FxHashMap<NamedNode, Arc<[NamedNode]>>;

/// All schemas of one namespace together, since their data meets in one graph.
#[derive(Default)]
pub(super) struct Hierarchy {
    /// By local name.
    pub terms: BTreeMap<String, Meaning>,
    supertypes: Relatives,
    subtypes: Relatives,
    renamed: FxHashMap<NamedNode, Renamed>,
}

pub(super) enum Meaning {
    Stored,
    Derived,
    /// With the local name of the attribute that it is the inverse of.
    Inverse(String),
}

#[derive(Clone)]
pub(super) struct Renamed {
    pub original: NamedNode,
    /// The entity that gives the new name.
    pub entity: NamedNode,
}

impl Hierarchy {
    fn of_schemas(namespace: &Namespace, schemas: &[Arc<Schema>]) -> Self {
        let mut hierarchy = Self::default();
        let mut pairs = BTreeSet::new();
        for schema in schemas {
            let class = |entity: EntityId| namespace.class(&schema[entity].name);
            for entity in schema.entity_ids() {
                let supertypes = schema[entity]
                    .lineage
                    .iter()
                    .filter(|other| **other != entity);
                pairs.extend(supertypes.map(|supertype| (class(entity), class(*supertype))));
                hierarchy.add_entity(namespace, schema, entity);
            }
            hierarchy.add_types(schema);
        }
        hierarchy.supertypes = grouped(pairs.iter().map(|(sub, sup)| (sub, sup)));
        hierarchy.subtypes = grouped(pairs.iter().map(|(sub, sup)| (sup, sub)));
        hierarchy
    }

    fn add_entity(&mut self, namespace: &Namespace, schema: &Schema, entity: EntityId) {
        let name_of = |attribute: &Attribute| {
            format!("{}.{}", schema[attribute.owner].name, attribute.name).to_ascii_lowercase()
        };
        self.add(&schema[entity].name);
        for id in &schema[entity].attributes {
            let attribute = &schema[*id];
            let original = &schema[attribute.original];
            let meaning = match &original.kind {
                _ if attribute.original != *id && !attribute.renamed => continue,
                AttributeKind::Explicit => Meaning::Stored,
                AttributeKind::Derived(_) => Meaning::Derived,
                AttributeKind::Inverse { attribute, .. } => {
                    Meaning::Inverse(name_of(&schema[*attribute]))
                }
            };
            if attribute.renamed {
                let original = namespace.class(&name_of(original));
                let renamed = Renamed {
                    original,
                    entity: namespace.class(&schema[entity].name),
                };
                self.renamed
                    .insert(namespace.class(&name_of(attribute)), renamed);
            }
            self.terms.insert(name_of(attribute), meaning);
        }
    }

    fn add_types(&mut self, schema: &Schema) {
        for id in schema.type_ids() {
            self.add(&schema[id].name);
            if let TypeKind::Enumeration(items) = &schema[id].kind {
                for item in items {
                    self.add(&format!("{}.{}", schema[item.declared_by].name, item.name));
                }
            }
        }
    }

    fn add(&mut self, name: &str) {
        self.terms
            .insert(name.to_ascii_lowercase(), Meaning::Stored);
    }

    /// The local names of an entity's attributes, with the inherited ones.
    pub fn attributes_of(&self, entity: &NamedNode) -> Vec<&str> {
        let supertypes = self
            .supertypes
            .get(entity)
            .into_iter()
            .flat_map(|all| all.iter());
        let owners = supertypes
            .chain([entity])
            .filter_map(|owner| owner.as_str().split_once('#'));
        let declared = owners
            .flat_map(|(_, owner)| self.terms.range(format!("{owner}.")..format!("{owner}/")));
        declared.map(|(name, _)| name.as_str()).collect()
    }
}

fn grouped<'a>(pairs: impl Iterator<Item = (&'a NamedNode, &'a NamedNode)>) -> Relatives {
    let mut groups: FxHashMap<&NamedNode, Vec<NamedNode>> = FxHashMap::default();
    for (class, relative) in pairs {
        groups.entry(class).or_default().push(relative.clone());
    }
    groups
        .into_iter()
        .map(|(class, relatives)| (class.clone(), relatives.into()))
        .collect()
}

/// The hierarchy of each namespace, built when a query first names it.
pub(super) struct Hierarchies {
    schemas: Schemas,
    built: RwLock<FxHashMap<String, Arc<Hierarchy>>>,
}

impl Hierarchies {
    pub fn new(schemas: Schemas) -> Self {
        Self {
            schemas,
            built: RwLock::default(),
        }
    }

    pub fn schemas(&self) -> &Schemas {
        &self.schemas
    }

    pub fn of(&self, namespace: &Namespace) -> Arc<Hierarchy> {
        self.remembered(namespace.as_str(), || {
            Hierarchy::of_schemas(namespace, &self.schemas.for_namespace(namespace))
        })
    }

    /// The terms of `risk:` or `p21:`, which are not made from a schema.
    pub fn of_ontology(&self, prefix: &str) -> Arc<Hierarchy> {
        self.remembered(prefix, || {
            let ontology = Vocabulary::find(prefix, &self.schemas);
            let names = ontology.iter().flat_map(Vocabulary::local_names);
            let terms = names
                .map(|name| (name.to_owned(), Meaning::Stored))
                .collect();
            Hierarchy {
                terms,
                ..Hierarchy::default()
            }
        })
    }

    fn remembered(&self, key: &str, build: impl FnOnce() -> Hierarchy) -> Arc<Hierarchy> {
        if let Some(known) = self
            .built
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(key)
        {
            return Arc::clone(known);
        }
        let hierarchy = Arc::new(build());
        let mut built = self.built.write().unwrap_or_else(PoisonError::into_inner);
        if built.len() < MAX_REMEMBERED || !hierarchy.terms.is_empty() {
            built.insert(key.to_owned(), Arc::clone(&hierarchy));
        }
        hierarchy
    }

    fn around(&self, term: &NamedNode) -> Option<Arc<Hierarchy>> {
        Namespace::split(term.as_str()).map(|(namespace, _)| self.of(&namespace))
    }

    /// All of them, without the class itself.
    pub fn supertypes(&self, class: &NamedNode) -> Arc<[NamedNode]> {
        self.around(class)
            .and_then(|known| known.supertypes.get(class).cloned())
            .unwrap_or_default()
    }

    /// All of them, without the class itself.
    pub fn subtypes(&self, class: &NamedNode) -> Arc<[NamedNode]> {
        self.around(class)
            .and_then(|known| known.subtypes.get(class).cloned())
            .unwrap_or_default()
    }

    /// The most supertypes and the most subtypes that a class has, in the hierarchies built so far.
    pub fn most_relatives(&self) -> (usize, usize) {
        let built = self.built.read().unwrap_or_else(PoisonError::into_inner);
        let most = |of: fn(&Hierarchy) -> &Relatives| {
            built
                .values()
                .flat_map(|known| of(known).values())
                .map(|all| all.len())
                .max()
                .unwrap_or(0)
        };
        (
            most(|known| &known.supertypes),
            most(|known| &known.subtypes),
        )
    }

    pub fn renamed(&self, property: &NamedNode) -> Option<Renamed> {
        self.around(property)?.renamed.get(property).cloned()
    }

    pub fn use_original_name(&self, property: &mut NamedNode) {
        if let Some(renamed) = self.renamed(property) {
            *property = renamed.original;
        }
    }
}
