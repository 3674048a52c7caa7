//! The instances of the target layer, as far as the mapped triples fill their slots.

use crate::derive::rules::Workspace;
use crate::derive::schema::{SlotDeclaration, Target};
use crate::graph::{Fact, Graph, Id};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Draft {
    pub classes: Vec<Id>,
    pub slots: Vec<Slot>,
}

pub(super) struct Slot {
    pub property: Id,
    pub required: bool,
    pub repeats: bool,
    pub values: Vec<Value>,
}

/// A value that has the type of its slot.
#[derive(Default)]
pub(super) struct Value {
    pub object: Id,
    /// The triples of its list cells and typed values.
    pub inner: Vec<Fact>,
    /// The instances that it refers to.
    pub needs: Vec<Id>,
}

/// A slot with its terms numbered.
struct InternedSlot {
    property: Id,
    accepts: Vec<Id>,
    declared: SlotDeclaration,
}

pub(super) fn drafts(workspace: &mut Workspace, target: &Target) -> FxHashMap<Id, Draft> {
    let mut classes = FxHashMap::<Id, Vec<Id>>::default();
    for (subject, class) in workspace.graph.pairs(workspace.rdf_type) {
        let node = workspace.graph.node(subject);
        if target
            .entity(workspace.graph.node(class).as_str())
            .is_some()
            && workspace.is_leaf_type(subject, class)
            && !node.is("scratch:Redundant")
        {
            classes.entry(subject).or_default().push(class);
        }
    }
    let graph = &mut workspace.graph;
    let mut slots = FxHashMap::<Vec<Id>, Option<Vec<InternedSlot>>>::default();
    for leaves in classes.values_mut() {
        leaves.sort_unstable();
        slots
            .entry(leaves.clone())
            .or_insert_with(|| slots_of(graph, leaves, target));
    }
    let filler = Filler {
        empty_text: graph.intern(oxigraph::model::LiteralRef::new_simple_literal("")),
        terms: ["rdf:type", "rdf:value", "rdf:first", "rdf:rest", "rdf:nil"]
            .map(|name| graph.intern_name(name)),
        graph,
        target,
    };
    let draft = |(subject, classes): (Id, Vec<Id>)| {
        let slots = slots[&classes]
            .as_ref()?
            .iter()
            .map(|slot| filler.slot(subject, slot))
            .collect();
        Some((subject, Draft { classes, slots }))
    };
    classes.into_iter().filter_map(draft).collect()
}

fn slots_of(graph: &mut Graph, leaves: &[Id], target: &Target) -> Option<Vec<InternedSlot>> {
    let slots = target.slots(leaves.iter().map(|class| graph.node(*class).as_str()))?;
    let numbered = slots.into_iter().map(|slot| InternedSlot {
        property: graph.intern(&slot.property),
        accepts: slot
            .accepts
            .iter()
            .map(|class| graph.intern(class))
            .collect(),
        declared: slot,
    });
    Some(numbered.collect())
}

struct Filler<'a> {
    graph: &'a Graph,
    target: &'a Target,
    terms: [Id; 5],
    empty_text: Id,
}

impl Filler<'_> {
    fn slot(&self, subject: Id, slot: &InternedSlot) -> Slot {
        let mut objects: Vec<_> = self
            .graph
            .objects(subject, slot.property)
            .map(|id| self.graph.node(id))
            .collect();
        objects.sort_by(|a, b| a.order(b));
        let mut values: Vec<Value> = objects
            .iter()
            .filter_map(|object| self.value(object.id, slot))
            .collect();
        // Where one layer demands a text that the other lacks, the text is empty.
        if values.is_empty() && slot.declared.required && slot.declared.is_text {
            values.push(Value {
                object: self.empty_text,
                ..Value::default()
            });
        }
        Slot {
            property: slot.property,
            required: slot.declared.required,
            repeats: slot.declared.repeats,
            values,
        }
    }

    /// Follows lists and typed values down to the instances. None if a part does not fit.
    fn value(&self, object: Id, slot: &InternedSlot) -> Option<Value> {
        let [rdf_type, rdf_value, first, rest, nil] = self.terms;
        let mut value = Value {
            object,
            ..Value::default()
        };
        let (mut waiting, mut seen) = (vec![object], FxHashSet::default());
        while let Some(node) = waiting.pop() {
            if node == nil || self.graph.term(node).is_literal() || !seen.insert(node) {
                continue;
            }
            let parts = [rdf_value, first, rest].into_iter();
            let parts: Vec<Fact> = parts
                .flat_map(|link| {
                    self.graph
                        .objects(node, link)
                        .map(move |part| [node, link, part])
                })
                .collect();
            let in_target = |term: &Id| self.target.has(self.graph.node(*term).as_str());
            if parts.iter().any(|[_, link, _]| *link == rdf_value) {
                value.inner.push([
                    node,
                    rdf_type,
                    self.graph.objects(node, rdf_type).find(in_target)?,
                ]);
            } else if parts.is_empty() && !in_target(&node) {
                slot.accepts
                    .iter()
                    .find(|class| self.graph.has([node, rdf_type, **class]))?;
                value.needs.push(node);
            }
            waiting.extend(parts.iter().map(|[_, _, part]| *part));
            value.inner.extend(parts);
        }
        Some(value)
    }
}

/// Drops each draft that lacks a value it must have, or that may not stand alone and does.
pub(super) fn prune(drafts: &mut FxHashMap<Id, Draft>, graph: &Graph) {
    let mut users = FxHashMap::<Id, Vec<Id>>::default();
    for (user, draft) in drafts.iter() {
        draft
            .needs()
            .for_each(|needed| users.entry(needed).or_default().push(*user));
    }
    let mut waiting: Vec<Id> = drafts.keys().copied().collect();
    while let Some(id) = waiting.pop() {
        let Some(draft) = drafts.get(&id) else {
            continue;
        };
        let users = users.entry(id).or_default();
        while users.last().is_some_and(|user| !drafts.contains_key(user)) {
            users.pop();
        }
        let is_filled = |slot: &Slot| !slot.required || slot.live_values(drafts).next().is_some();
        if !draft.slots.iter().all(is_filled)
            || (users.is_empty() && graph.node(id).is("scratch:Dependent"))
        {
            waiting.extend(users.iter().copied().chain(draft.needs()));
            drafts.remove(&id);
        }
    }
}

impl Draft {
    fn needs(&self) -> impl Iterator<Item = Id> {
        self.slots
            .iter()
            .flat_map(|slot| &slot.values)
            .flat_map(|value| value.needs.iter().copied())
    }
}

impl Slot {
    /// The values whose instances are still there, as many as the slot holds.
    pub fn live_values(&self, drafts: &FxHashMap<Id, Draft>) -> impl Iterator<Item = &Value> {
        let live = self
            .values
            .iter()
            .filter(|value| value.needs.iter().all(|id| drafts.contains_key(id)));
        live.take(if self.repeats { usize::MAX } else { 1 })
    }
}
