//! A MIM document that can be walked by attribute names, both ways, and knows what was not exported.

use crate::part21::{Document, Instance, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// What the schema says of a record, in lower case.
struct Shape {
    /// The entity and its supertypes.
    entities: Vec<String>,
    slots: Vec<String>,
}

pub(super) struct Model<'a> {
    instances: BTreeMap<u64, &'a Instance>,
    /// By keyword, and by whether the record is part of a complex instance.
    shapes: FxHashMap<(&'a str, bool), Option<Shape>>,
    /// For each instance, the instances that refer to it, with the record and the slot that do.
    users: FxHashMap<u64, Vec<(&'a Instance, usize, usize)>>,
    kept: RefCell<FxHashSet<u64>>,
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    model: &'a Model<'a>,
    instance: &'a Instance,
}

impl<'a> Model<'a> {
    pub fn new(document: &'a Document) -> Self {
        let instances: BTreeMap<_, _> = document.instances.iter().map(|it| (it.id, it)).collect();
        let mut shapes = FxHashMap::default();
        let mut users: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for &instance in instances.values() {
            for (part, record) in instance.records.iter().enumerate() {
                let key = (record.keyword.as_str(), instance.complex);
                if shapes
                    .entry(key)
                    .or_insert_with(|| shape(key.0, key.1))
                    .is_none()
                {
                    continue;
                }
                for (slot, value) in record.values.iter().enumerate() {
                    for target in references(value) {
                        users
                            .entry(target)
                            .or_default()
                            .push((instance, part, slot));
                    }
                }
            }
        }
        Self {
            instances,
            shapes,
            users,
            kept: RefCell::default(),
        }
    }

    /// The instances of an entity and its subtypes, by number.
    pub fn all(&'a self, entity: &'static str) -> impl Iterator<Item = Node<'a>> {
        let nodes = self.instances.values().map(|instance| Node {
            model: self,
            instance,
        });
        nodes.filter(move |node| node.is(entity))
    }

    /// Counts, by entity, the instances that no exported one leads to.
    pub fn left_out(&self) -> Option<String> {
        const LISTED: usize = 8;
        let mut reached = self.kept.take();
        let mut pending: Vec<u64> = reached.iter().copied().collect();
        while let Some(id) = pending.pop() {
            let records = self
                .instances
                .get(&id)
                .into_iter()
                .flat_map(|instance| &instance.records);
            let targets = records
                .flat_map(|record| &record.values)
                .flat_map(references);
            pending.extend(targets.filter(|target| reached.insert(*target)));
        }
        let mut counts: BTreeMap<_, u64> = BTreeMap::new();
        let others = self
            .instances
            .values()
            .filter(|instance| !reached.contains(&instance.id));
        for record in others.filter_map(|instance| instance.records.first()) {
            let keyword = record.keyword.to_lowercase();
            let is_about_risk = keyword.starts_with("risk") || keyword.starts_with("probability");
            *counts.entry((!is_about_risk, keyword)).or_default() += 1;
        }
        let total = crate::text::counted(counts.values().sum(), "instance");
        let listed: Vec<_> = counts
            .iter()
            .take(LISTED)
            .map(|((_, name), count)| format!("{count} {name}"))
            .collect();
        let more = if counts.len() > LISTED {
            " and others"
        } else {
            ""
        };
        (!counts.is_empty()).then(|| format!("{total}: {}{more}", listed.join(", ")))
    }
}

fn shape(keyword: &str, is_partial: bool) -> Option<Shape> {
    let schema = crate::schemas::bundled_mim();
    let entity = schema.entity_named(keyword)?;
    let slots = if is_partial {
        schema.own_slots(entity, &[entity])
    } else {
        schema.slots(entity)
    };
    Some(Shape {
        entities: schema[entity]
            .lineage
            .iter()
            .map(|id| schema[*id].name.clone())
            .collect(),
        slots: slots
            .iter()
            .map(|slot| schema[slot.attribute].name.clone())
            .collect(),
    })
}

/// The instances that a value, or an aggregate of values, refers to.
fn references(value: &Value) -> impl Iterator<Item = u64> {
    let value = if let Value::Typed(_, inner) = value {
        inner
    } else {
        value
    };
    let members = if let Value::List(members) = value {
        members
    } else {
        std::slice::from_ref(value)
    };
    members.iter().filter_map(|member| {
        if let Value::Reference(id) = member {
            Some(*id)
        } else {
            None
        }
    })
}

impl<'a> Node<'a> {
    pub fn id(&self) -> u64 {
        self.instance.id
    }

    /// Notes that the register shows this instance, and so all that it refers to.
    pub fn kept(self) -> Self {
        self.model.kept.borrow_mut().insert(self.id());
        self
    }

    /// A record with the wrong number of values has no shape: its values could mean anything.
    fn shape(self, part: usize) -> Option<&'a Shape> {
        let record = &self.instance.records[part];
        let shape = self
            .model
            .shapes
            .get(&(record.keyword.as_str(), self.instance.complex))?
            .as_ref();
        shape.filter(|shape| shape.slots.len() == record.values.len())
    }

    pub fn is(self, entity: &str) -> bool {
        let mut shapes = (0..self.instance.records.len()).filter_map(|part| self.shape(part));
        shapes.any(|shape| shape.entities.iter().any(|name| name == entity))
    }

    /// Of two attributes with one name the last counts: the perception's, not the characterized object's.
    fn value(self, attribute: &str) -> Option<&'a Value> {
        self.instance
            .records
            .iter()
            .enumerate()
            .rev()
            .find_map(|(part, record)| {
                record.values.get(
                    self.shape(part)?
                        .slots
                        .iter()
                        .rposition(|slot| slot == attribute)?,
                )
            })
    }

    /// Empty if there is none.
    pub fn text(self, attribute: &str) -> &'a str {
        if let Some(Value::String(text)) = self.value(attribute) {
            text
        } else {
            ""
        }
    }

    /// The text of an attribute of the instance that `link` refers to.
    pub fn text_of(self, link: &str, attribute: &str) -> &'a str {
        self.target(link)
            .map_or("", |target| target.text(attribute))
    }

    pub fn number(self, attribute: &str) -> Option<f64> {
        let value = self.value(attribute)?;
        match if let Value::Typed(_, inner) = value {
            inner
        } else {
            value
        } {
            Value::Real(number) => Some(*number),
            Value::Integer(number) => Some(*number as f64),
            _ => None,
        }
    }

    pub fn target(self, attribute: &str) -> Option<Self> {
        self.targets(attribute).next()
    }

    pub fn targets(self, attribute: &str) -> impl Iterator<Item = Self> + use<'a> {
        let ids = self.value(attribute).into_iter().flat_map(references);
        ids.filter_map(move |id| {
            Some(Self {
                instance: self.model.instances.get(&id)?,
                ..self
            })
        })
    }

    /// The instances of an entity whose attribute refers to this one, by number.
    pub fn users(
        self,
        entity: &'static str,
        attribute: &'static str,
    ) -> impl Iterator<Item = Self> {
        let users = self.model.users.get(&self.id()).into_iter().flatten();
        users.filter_map(move |&(instance, part, slot)| {
            let user = Self { instance, ..self };
            (user.shape(part)?.slots[slot] == attribute && user.is(entity)).then_some(user)
        })
    }
}
