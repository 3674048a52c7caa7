//! The terms that a namespace has, for telling a query's author of one that it lacks.

use crate::express::{Attribute, AttributeKind, EntityId, Schema, TypeKind};
use crate::graph::{Hierarchies, Hierarchy};
use crate::mapping::Namespace;
use crate::mapping::vocabulary::{P21, RISK};
use crate::ontology::Vocabulary;
use crate::schemas::Schemas;
use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

pub(super) enum Meaning {
    Stored,
    Derived,
    /// With the local name of the attribute that it is the inverse of.
    Inverse(String),
}

/// The local names in one namespace.
pub(super) enum KnownTerms {
    Schemas(Arc<Hierarchy>),
    /// Those of `risk:` or `p21:`, which are not made from a schema.
    Ontology(&'static BTreeSet<String>),
}

impl KnownTerms {
    /// The terms in the namespace of this one.
    pub fn beside(term: &str, hierarchies: &Hierarchies) -> Self {
        type Names = LazyLock<BTreeSet<String>>;
        static RISK_NAMES: Names = LazyLock::new(|| ontology_names("risk"));
        static P21_NAMES: Names = LazyLock::new(|| ontology_names("p21"));
        match Namespace::split(term) {
            Some((namespace, _)) => Self::Schemas(hierarchies.of(&namespace)),
            None if term.starts_with(RISK) => Self::Ontology(&RISK_NAMES),
            None if term.starts_with(P21) => Self::Ontology(&P21_NAMES),
            None => Self::Schemas(Arc::default()),
        }
    }

    fn schemas(&self) -> impl DoubleEndedIterator<Item = &Arc<Schema>> {
        match self {
            Self::Schemas(hierarchy) => hierarchy.schemas().iter(),
            Self::Ontology(_) => [].iter(),
        }
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        if let Self::Ontology(names) = self {
            return names.contains(name).then_some(Meaning::Stored);
        }
        let owner = name.split('.').next()?;
        let mut terms = self.schemas().rev().flat_map(|it| terms_under(it, owner));
        terms.find_map(|(known, meaning)| (known == name).then_some(meaning))
    }

    pub fn names(&self) -> BTreeSet<String> {
        if let Self::Ontology(names) = self {
            return BTreeSet::clone(names);
        }
        let terms = self.schemas().flat_map(|schema| {
            let entities = schema.entity_ids().map(|id| &schema[id].name);
            let owners = entities.chain(schema.type_ids().map(|id| &schema[id].name));
            owners.flat_map(|owner| terms_under(schema, owner))
        });
        terms.map(|(name, _)| name).collect()
    }

    /// The local names of an entity's attributes, with the inherited ones.
    pub fn attributes_of(&self, entity: &str) -> Vec<String> {
        let attributes = self.schemas().flat_map(|schema| {
            let entity = schema.entity_named(entity).into_iter();
            let lineage = entity.flat_map(|entity| &schema[entity].lineage);
            lineage.flat_map(|owner| attributes(schema, *owner))
        });
        attributes.map(|(name, _)| name).collect()
    }
}

fn ontology_names(prefix: &str) -> BTreeSet<String> {
    let ontology = Vocabulary::find(prefix, &Schemas::default());
    let names = ontology.iter().flat_map(Vocabulary::local_names);
    names.map(str::to_owned).collect()
}

/// An entity with the attributes that it declares, or a type with the items that it declares.
fn terms_under(schema: &Schema, owner: &str) -> Vec<(String, Meaning)> {
    let stored = |name: &str| (name.to_ascii_lowercase(), Meaning::Stored);
    let mut terms = Vec::new();
    if let Some(entity) = schema.entity_named(owner) {
        terms.push(stored(&schema[entity].name));
        terms.extend(attributes(schema, entity));
    } else if let Some(id) = schema.type_named(owner) {
        let name = &schema[id].name;
        terms.push(stored(name));
        if let TypeKind::Enumeration(items) = &schema[id].kind {
            let own = items.iter().filter(|item| item.declared_by == id);
            terms.extend(own.map(|item| stored(&format!("{name}.{}", item.name))));
        }
    }
    terms
}

/// The attributes that an entity declares or renames.
fn attributes(schema: &Schema, entity: EntityId) -> impl Iterator<Item = (String, Meaning)> {
    let name_of = |attribute: &Attribute| {
        format!("{}.{}", schema[attribute.owner].name, attribute.name).to_ascii_lowercase()
    };
    schema[entity].attributes.iter().filter_map(move |id| {
        let attribute = &schema[*id];
        let meaning = match &schema[attribute.original].kind {
            _ if attribute.original != *id && !attribute.renamed => return None,
            AttributeKind::Explicit => Meaning::Stored,
            AttributeKind::Derived(_) => Meaning::Derived,
            AttributeKind::Inverse { attribute, .. } => {
                Meaning::Inverse(name_of(&schema[*attribute]))
            }
        };
        Some((name_of(attribute), meaning))
    })
}
