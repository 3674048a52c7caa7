//! How the instances of one keyword, or one combination of keywords, become triples.

use crate::express::Schema;
use crate::mapping::Namespace;
use crate::mapping::layout::{self, EntityLayout, Layout};
use crate::mapping::schema_terms::{self, ValueKind};
use crate::part21::{Instance, Value};
use oxigraph::model::NamedNode;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

pub(super) struct Plan {
    pub classes: Vec<NamedNode>,
    pub records: Vec<RecordPlan>,
}

pub(super) struct RecordPlan {
    /// The keyword in lower case, and in full where the file has a short name.
    pub keyword: String,
    /// `None` if the schema cannot name the values.
    pub slots: Option<Vec<SlotPlan>>,
}

pub(super) struct SlotPlan {
    pub property: NamedNode,
    /// The attribute's name, as `entity.attribute`.
    pub attribute: String,
    /// The path segment for the slot's list cells and typed values, unique within the instance.
    pub segment: String,
    pub kind: ValueKind,
    pub set: bool,
    pub optional: bool,
    pub derived: bool,
}

/// The keyword of a typed value.
pub(super) struct TypePlan {
    pub class: NamedNode,
    pub kind: Option<ValueKind>,
}

/// Makes plans, each once, and remembers the layouts that they rest on.
pub(super) struct Planner {
    schema: Option<Arc<Schema>>,
    pub namespace: Namespace,
    plans: FxHashMap<String, Arc<Plan>>,
    types: FxHashMap<String, Arc<TypePlan>>,
    pub layouts: BTreeSet<String>,
}

impl Planner {
    pub fn new(schema: Option<Arc<Schema>>, namespace: Namespace) -> Self {
        Self {
            schema,
            namespace,
            plans: FxHashMap::default(),
            types: FxHashMap::default(),
            layouts: BTreeSet::new(),
        }
    }

    pub fn plan(&mut self, instance: &Instance) -> Arc<Plan> {
        let joined: String;
        let key = match instance.records.as_slice() {
            [only] if !instance.complex => &only.keyword,
            records => {
                joined = records
                    .iter()
                    .flat_map(|record| [" ", &record.keyword])
                    .collect();
                &joined
            }
        };
        if let Some(plan) = self.plans.get(key) {
            return plan.clone();
        }
        let plan = Arc::new(self.new_plan(instance));
        self.plans.insert(key.clone(), plan.clone());
        plan
    }

    fn new_plan(&mut self, instance: &Instance) -> Plan {
        let layout_of = |name: &str| schema_terms::entity_layout(self.schema.as_deref()?, name);
        let own: Vec<_> = instance
            .records
            .iter()
            .map(|r| layout_of(&r.keyword))
            .collect();
        let known: Vec<String> = own
            .iter()
            .flatten()
            .map(|entity| entity.name.clone())
            .collect();
        let lineage = layout::lineage(&known, layout_of).unwrap_or_default();
        // Leaf types could not bring back a complex instance that lacks a supertype's record.
        let is_whole = lineage.len() == known.len()
            && lineage.iter().all(|entity| known.contains(&entity.name));

        let mut classes: Vec<_> = layout::leaves(&lineage)
            .into_iter()
            .map(|name| self.namespace.class(name))
            .collect();
        let mut records = Vec::new();
        for (record, entity) in instance.records.iter().zip(&own) {
            let slots = match entity {
                None => {
                    classes.push(self.namespace.class(&record.keyword));
                    None
                }
                Some(_) if !instance.complex => Some(self.slots(&lineage, &lineage)),
                Some(entity) => {
                    is_whole.then(|| self.slots(std::slice::from_ref(entity), &lineage))
                }
            };
            let keyword = entity
                .as_ref()
                .map_or(&record.keyword, |entity| &entity.name);
            records.push(RecordPlan {
                keyword: keyword.to_ascii_lowercase(),
                slots,
            });
        }
        self.layouts.extend(
            lineage
                .into_iter()
                .map(|entity| Layout::Entity(entity).to_string()),
        );
        Plan { classes, records }
    }

    fn slots(&self, owners: &[EntityLayout], lineage: &[EntityLayout]) -> Vec<SlotPlan> {
        let all = || lineage.iter().flat_map(|entity| &entity.slots);
        let mut plans = Vec::new();
        for (owner, slot) in owners
            .iter()
            .flat_map(|o| o.slots.iter().map(move |slot| (o, slot)))
        {
            let attribute = format!("{}.{}", owner.name, slot.name);
            let is_ambiguous = all().filter(|other| other.name == slot.name).count() > 1;
            let kind = self.schema.as_deref().and_then(|schema| {
                schema_terms::slot_kind(schema, &self.namespace, &owner.name, &slot.name)
            });
            plans.push(SlotPlan {
                property: self.namespace.member(&owner.name, &slot.name),
                segment: if is_ambiguous {
                    attribute.clone()
                } else {
                    slot.name.clone()
                },
                kind: kind.unwrap_or(ValueKind::Any),
                set: slot.set,
                optional: slot.optional,
                derived: layout::is_derived(lineage, &attribute),
                attribute,
            });
        }
        plans
    }

    pub fn type_plan(&mut self, keyword: &str) -> Arc<TypePlan> {
        if let Some(plan) = self.types.get(keyword) {
            return plan.clone();
        }
        let schema = self.schema.as_deref();
        let known =
            schema.and_then(|schema| schema_terms::type_kind(schema, &self.namespace, keyword));
        if let Some((name, _)) = known.as_ref().filter(|(_, kind)| kind.holds_reals()) {
            self.layouts
                .insert(Layout::RealType(name.clone()).to_string());
        }
        let plan = Arc::new(TypePlan {
            class: self
                .namespace
                .class(known.as_ref().map_or(keyword, |(name, _)| name)),
            kind: known.map(|(_, kind)| kind),
        });
        self.types.insert(keyword.to_owned(), plan.clone());
        plan
    }

    /// Whether every record that the plan names has values of the right number and kinds.
    pub fn fits(&mut self, instance: &Instance, plan: &Plan) -> bool {
        instance
            .records
            .iter()
            .zip(&plan.records)
            .all(|(record, plan)| {
                plan.slots.as_ref().is_none_or(|slots| {
                    slots.len() == record.values.len()
                        && slots.iter().zip(&record.values).all(|(slot, value)| {
                            (!slot.set || !matches!(value, Value::External(_)))
                                && self.value_fits(value, &slot.kind)
                        })
                })
            })
    }

    fn value_fits(&mut self, value: &Value, kind: &ValueKind) -> bool {
        match (value, kind) {
            (Value::Unset | Value::Derived | Value::External(_), _)
            | (_, ValueKind::Any)
            | (Value::Reference(_), ValueKind::Entity | ValueKind::Select)
            | (Value::Integer(_), ValueKind::Integer | ValueKind::Real | ValueKind::Number)
            | (Value::Real(_), ValueKind::Real | ValueKind::Number)
            | (Value::String(_), ValueKind::String)
            | (Value::Binary(_), ValueKind::Binary) => true,
            (Value::Enumeration(item), ValueKind::Logical) => {
                matches!(item.as_str(), "T" | "F" | "U")
            }
            (Value::Enumeration(item), ValueKind::Enumeration(items)) => items.contains_key(item),
            (Value::List(members), ValueKind::Aggregate(kind)) => {
                members.iter().all(|member| self.value_fits(member, kind))
            }
            (Value::Typed(keyword, inner), ValueKind::Select) => {
                let plan = self.type_plan(keyword);
                plan.kind
                    .as_ref()
                    .is_some_and(|kind| self.value_fits(inner, kind))
            }
            _ => false,
        }
    }
}
