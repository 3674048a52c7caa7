//! The records and slots of a set of classes, from the graph's layouts or else from a schema.

use super::source::SourceGraph;
use crate::express::Schema;
use crate::graph::Id;
use crate::mapping::layout::{self, EntityLayout, Layout, SlotLayout};
use crate::mapping::{ModelIri, Namespace, SchemaLookup, original_property, schema_terms};
use crate::text::closest;
use oxigraph::model::vocab::rdfs;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

pub(super) struct Plan {
    /// The keyword, if there is a single leaf.
    pub leaf: Option<String>,
    /// Each entity's keyword and own slots, supertypes first.
    pub records: Vec<(String, Vec<SlotPlan>)>,
}

pub(super) struct SlotPlan {
    /// The attribute's name, as `entity.attribute`.
    pub attribute: String,
    /// The slot's property, or `None` if the graph never mentions it.
    pub property: Option<Id>,
    /// Other properties in the graph that mean this slot, such as a RENAMED one.
    pub aliases: Vec<Id>,
    pub layout: SlotLayout,
    pub derived: bool,
}

pub(super) struct Planner<'a> {
    graph: &'a SourceGraph,
    pub model: &'a ModelIri,
    namespace: &'a Namespace,
    entities: FxHashMap<String, EntityLayout>,
    real_types: FxHashSet<String>,
    lookup: &'a SchemaLookup<'a>,
    schemas: OnceCell<Vec<Arc<Schema>>>,
    aliases: FxHashMap<String, Vec<Id>>,
    plans: RefCell<FxHashMap<Vec<String>, Rc<Plan>>>,
}

impl<'a> Planner<'a> {
    pub fn new(
        graph: &'a SourceGraph,
        model: &'a ModelIri,
        namespace: &'a Namespace,
        layouts: Vec<Layout>,
        lookup: &'a SchemaLookup<'a>,
    ) -> Self {
        let mut planner = Self {
            graph,
            model,
            namespace,
            entities: FxHashMap::default(),
            real_types: FxHashSet::default(),
            lookup,
            schemas: OnceCell::new(),
            aliases: FxHashMap::default(),
            plans: RefCell::default(),
        };
        for layout in layouts {
            match layout {
                Layout::Entity(entity) => {
                    drop(planner.entities.insert(entity.name.clone(), entity));
                }
                Layout::RealType(name) => drop(planner.real_types.insert(name)),
            }
        }
        planner.aliases = planner.find_aliases();
        planner
    }

    /// Compiling a large schema takes a while, and some graphs never need it.
    pub fn schemas(&self) -> &[Arc<Schema>] {
        self.schemas.get_or_init(|| (self.lookup)(self.namespace))
    }

    fn find_aliases(&self) -> FxHashMap<String, Vec<Id>> {
        let mut aliases: FxHashMap<String, Vec<Id>> = FxHashMap::default();
        for node in self.graph.predicates() {
            let local = self.graph.iri(node).strip_prefix(self.namespace.as_str());
            let Some((entity, attribute)) = local.and_then(|local| local.split_once('.')) else {
                continue;
            };
            let has_slot =
                |entity: &EntityLayout| entity.slots.iter().any(|slot| slot.name == attribute);
            if !self.entities.get(entity).is_some_and(has_slot)
                && let Some(original) = original_property(self.schemas(), entity, attribute)
            {
                aliases.entry(original).or_default().push(node);
            }
        }
        aliases
    }

    pub fn is_real_type(&self, name: &str) -> bool {
        self.real_types.contains(name)
            || self.schemas().iter().any(|schema| {
                schema_terms::type_kind(schema, self.namespace, name)
                    .is_some_and(|(_, kind)| kind.holds_reals())
            })
    }

    /// The supertypes, at any distance, that the graph itself records for these entities.
    pub fn recorded_supertypes<'n>(&'n self, names: &[&'n str]) -> FxHashSet<&'n str> {
        let (mut found, mut pending) = (FxHashSet::default(), names.to_vec());
        while let Some(name) = pending.pop() {
            let supertypes = self
                .entities
                .get(name)
                .into_iter()
                .flat_map(|entity| &entity.supertypes);
            pending.extend(
                supertypes
                    .map(String::as_str)
                    .filter(|name| found.insert(*name)),
            );
        }
        found
    }

    pub fn is_recorded(&self, name: &str) -> bool {
        self.entities.contains_key(name)
    }

    /// Whether the graph or some schema makes the class a supertype of one of these entities.
    pub fn is_above_any(&self, class: &str, names: &[&str]) -> bool {
        let others = || names.iter().filter(|name| **name != class);
        others().any(|name| self.states_subclass(name, class))
            || others()
                .flat_map(|name| {
                    let schemas = self.schemas().iter();
                    schemas.filter_map(|schema| schema_terms::entity_lineage(schema, name))
                })
                .flatten()
                .any(|above| above.eq_ignore_ascii_case(class))
    }

    fn states_subclass(&self, below: &str, above: &str) -> bool {
        let node = |name| self.graph.find(self.namespace.class(name).as_ref());
        let link = self.graph.find(rdfs::SUB_CLASS_OF);
        let (Some(link), Some(below), Some(above)) = (link, node(below), node(above)) else {
            return false;
        };
        self.graph
            .facts_with(below, link)
            .contains(&[below, link, above])
    }

    pub fn plan(&self, classes: &[&str]) -> Result<Rc<Plan>, String> {
        let classes: Vec<String> = classes
            .iter()
            .map(|name| name.to_ascii_lowercase())
            .collect();
        if let Some(plan) = self.plans.borrow().get(&classes) {
            return Ok(plan.clone());
        }
        let lineage_of = |classes: &[String]| {
            layout::lineage(classes, |name| self.layout(name)).map_err(|name| self.unknown(&name))
        };
        let mut lineage = lineage_of(&classes)?;
        let leaf = match layout::leaves(&lineage).as_slice() {
            [leaf] => Some((*leaf).to_owned()),
            _ => None,
        };
        // The leaf alone orders the slots. A stated supertype would put its own first.
        if let Some(leaf) = &leaf {
            lineage = lineage_of(std::slice::from_ref(leaf))?;
        }
        let record = |entity: &EntityLayout| {
            let slots = entity
                .slots
                .iter()
                .map(|slot| self.slot(&entity.name, slot, &lineage));
            (entity.name.to_ascii_uppercase(), slots.collect())
        };
        let plan = Rc::new(Plan {
            leaf: leaf.map(|leaf| leaf.to_ascii_uppercase()),
            records: lineage.iter().map(record).collect(),
        });
        self.plans.borrow_mut().insert(classes, plan.clone());
        Ok(plan)
    }

    fn layout(&self, name: &str) -> Option<EntityLayout> {
        let from_schema = || {
            self.schemas()
                .iter()
                .find_map(|s| schema_terms::entity_layout(s, name))
        };
        self.entities.get(name).cloned().or_else(from_schema)
    }

    fn slot(&self, entity: &str, slot: &SlotLayout, lineage: &[EntityLayout]) -> SlotPlan {
        let attribute = format!("{entity}.{}", slot.name);
        let name = self.namespace.member(entity, &slot.name);
        let mut aliases = self.aliases.get(&attribute).cloned().unwrap_or_default();
        if !self.graph.has_predicate(name.as_ref()) {
            aliases.extend(self.inherited_property(entity, &slot.name, lineage));
        }
        SlotPlan {
            property: self.graph.find(name.as_ref()),
            aliases,
            layout: slot.clone(),
            derived: layout::is_derived(lineage, &attribute),
            attribute,
        }
    }

    /// The property that holds the slot's values if another protocol makes the attribute an
    /// inherited one, since reading RDF stores an attribute under the entity that declares it.
    fn inherited_property(&self, entity: &str, slot: &str, lineage: &[EntityLayout]) -> Option<Id> {
        let original = original_property(self.schemas(), entity, slot)?;
        let (owner, attribute) = original.split_once('.')?;
        let has_it = |other: &EntityLayout| {
            other.name == owner && other.slots.iter().any(|slot| slot.name == attribute)
        };
        let node = self.graph.find(self.namespace.class(&original).as_ref());
        node.filter(|_| !lineage.iter().any(has_it))
    }

    fn unknown(&self, name: &str) -> String {
        let known = self
            .schemas()
            .iter()
            .flat_map(|schema| schema_terms::entity_names(schema));
        let advice = match closest(name, known) {
            Some(other) => format!("did you mean {other}?"),
            None => "name its schema with --schema".to_owned(),
        };
        format!(
            "no known schema has its class {}; {advice}",
            self.namespace.class(name)
        )
    }
}
