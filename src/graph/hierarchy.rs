//! What EXPRESS schemas entail for RDF: the supertypes and subtypes of each class, and the
//! attributes that a subtype has RENAMED. Queries, rules, shapes and `--infer` all ask here.

use crate::express::{EntityId, Schema};
use crate::mapping::{Namespace, renamed_properties};
use crate::schemas::{Schemas, bundled_arm, bundled_mim};
use oxigraph::model::NamedNode;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

/// Queries can name any number of namespaces that have no schema; only so many are cached.
const MAX_CACHED: usize = 256;

/// For the IRI of each class, other classes in the order of their IRIs.
type Relatives = FxHashMap<Box<str>, Arc<[NamedNode]>>;

/// The classes of some schemas of one namespace, taken together since their data meets in one graph.
#[derive(Default)]
pub(crate) struct Hierarchy {
    schemas: Vec<Arc<Schema>>,
    /// Has every entity, even one with no supertype.
    supertypes: Relatives,
    subtypes: Relatives,
    renamed: BTreeMap<NamedNode, Renamed>,
}

/// What the new name of a RENAMED attribute stands for.
#[derive(Clone)]
pub(crate) struct Renamed {
    /// The property that the values are stored under.
    pub original: NamedNode,
    /// The entity that gives the new name, and whose instances alone have it.
    pub entity: NamedNode,
}

impl Hierarchy {
    pub fn new(namespace: &Namespace, schemas: Vec<Arc<Schema>>) -> Self {
        let mut supertypes = FxHashMap::<Box<str>, Vec<NamedNode>>::default();
        let mut subtypes = supertypes.clone();
        let mut renamed = BTreeMap::new();
        for schema in &schemas {
            let class_of = |entity: EntityId| (entity, namespace.class(&schema[entity].name));
            let classes: FxHashMap<_, _> = schema.entity_ids().map(class_of).collect();
            for (entity, class) in &classes {
                let above = supertypes.entry(class.as_str().into()).or_default();
                for supertype in schema[*entity].lineage.iter().filter(|it| *it != entity) {
                    let supertype = &classes[supertype];
                    above.push(supertype.clone());
                    let below = subtypes.entry(supertype.as_str().into()).or_default();
                    below.push(class.clone());
                }
            }
            for (entity, name, original) in renamed_properties(schema) {
                let meaning = Renamed {
                    original: namespace.class(&original),
                    entity: namespace.class(&entity),
                };
                renamed.insert(namespace.member(&entity, &name), meaning);
            }
        }
        Self {
            schemas,
            supertypes: sorted(supertypes),
            subtypes: sorted(subtypes),
            renamed,
        }
    }

    /// The hierarchy of the bundled MIM or ARM alone. Other namespaces have none.
    pub fn bundled(namespace: &Namespace) -> Option<&'static Self> {
        static MIM: LazyLock<Hierarchy> =
            LazyLock::new(|| Hierarchy::new(&Namespace::mim(), vec![bundled_mim()]));
        static ARM: LazyLock<Hierarchy> =
            LazyLock::new(|| Hierarchy::new(&Namespace::arm(), vec![bundled_arm()]));
        match namespace.as_str() {
            crate::mapping::vocabulary::MIM => Some(&MIM),
            crate::mapping::vocabulary::ARM => Some(&ARM),
            _ => None,
        }
    }

    pub fn schemas(&self) -> &[Arc<Schema>] {
        &self.schemas
    }

    /// The supertypes at any distance, without the class. `None` unless the class is an entity here.
    pub fn supertypes(&self, class: &str) -> Option<&Arc<[NamedNode]>> {
        self.supertypes.get(class)
    }

    /// The subtypes at any distance, without the class. `None` if it has none.
    pub fn subtypes(&self, class: &str) -> Option<&Arc<[NamedNode]>> {
        self.subtypes.get(class)
    }

    /// The new name of each RENAMED attribute, with what it stands for.
    pub fn renamed(&self) -> &BTreeMap<NamedNode, Renamed> {
        &self.renamed
    }
}

fn sorted(groups: FxHashMap<Box<str>, Vec<NamedNode>>) -> Relatives {
    let sort = |(class, mut relatives): (_, Vec<NamedNode>)| {
        relatives.sort_unstable();
        relatives.dedup();
        (class, relatives.into())
    };
    groups.into_iter().map(sort).collect()
}

/// The hierarchy of each namespace over all the schemas at hand. Each is built when it is first
/// asked for, since that compiles its schemas.
pub(crate) struct Hierarchies {
    schemas: Schemas,
    built: RwLock<FxHashMap<Namespace, Arc<Hierarchy>>>,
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
        let built = self.built.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = built.get(namespace) {
            return Arc::clone(known);
        }
        drop(built);
        let schemas = self.schemas.for_namespace(namespace);
        let hierarchy = Arc::new(Hierarchy::new(namespace, schemas));
        let mut built = self.built.write().unwrap_or_else(PoisonError::into_inner);
        if built.len() < MAX_CACHED || !hierarchy.schemas.is_empty() {
            built.insert(namespace.clone(), Arc::clone(&hierarchy));
        }
        hierarchy
    }

    fn of_term(&self, term: &NamedNode) -> Option<Arc<Hierarchy>> {
        Namespace::split(term.as_str()).map(|(namespace, _)| self.of(&namespace))
    }

    /// The supertypes at any distance, without the class.
    pub fn supertypes(&self, class: &NamedNode) -> Arc<[NamedNode]> {
        self.of_term(class)
            .and_then(|hierarchy| hierarchy.supertypes(class.as_str()).cloned())
            .unwrap_or_default()
    }

    /// The subtypes at any distance, without the class.
    pub fn subtypes(&self, class: &NamedNode) -> Arc<[NamedNode]> {
        self.of_term(class)
            .and_then(|hierarchy| hierarchy.subtypes(class.as_str()).cloned())
            .unwrap_or_default()
    }

    /// The most supertypes and the most subtypes that a class has, in the hierarchies built so far.
    pub fn most_relatives(&self) -> (usize, usize) {
        let built = self.built.read().unwrap_or_else(PoisonError::into_inner);
        let most = |of: fn(&Hierarchy) -> &Relatives| {
            let groups = built.values().flat_map(|known| of(known).values());
            groups.map(|all| all.len()).max().unwrap_or(0)
        };
        (
            most(|known| &known.supertypes),
            most(|known| &known.subtypes),
        )
    }

    pub fn renamed(&self, property: &NamedNode) -> Option<Renamed> {
        self.of_term(property)?.renamed.get(property).cloned()
    }
}
