//! Rates again the risks whose shortcuts a refresh has changed.
//!
//! A rating depends on every perception of its risk and on chains of consequences of any length,
//! which is further than the refresh of shortcuts looks. But it depends on shortcuts alone, so
//! following a few of them finds the risks to rate again, and all that their ratings need.

use super::refresh::{Lookup, Nodes, WIDEST, node};
use crate::Result;
use crate::graph::{Graph, expand};
use crate::mapping::ModelIri;
use crate::risk::RiskModel;
use crate::risk::rating::rating_properties;
use oxigraph::model::{NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

/// Shortcuts that a rating follows from their subject to their object.
const FORWARDS: [&str; 8] = [
    "risk:consequence",
    "risk:leadsTo",
    "risk:estimate",
    "risk:residual",
    "risk:property",
    "risk:version",
    "risk:to",
    "risk:scales",
];
/// Shortcuts that it follows from their object to their subject.
const BACKWARDS: [&str; 2] = ["risk:ofRisk", "risk:from"];

/// The triples to remove from a derived graph, and those to add.
#[derive(Default)]
pub(crate) struct Patch {
    pub removed: Vec<Triple>,
    pub added: Vec<Triple>,
}

/// The properties that hold ratings.
pub(super) fn rating_predicates() -> FxHashSet<NamedNode> {
    rating_properties().map(named).collect()
}

/// The change of ratings that follows from a patch of shortcuts; `None` if it reaches too many.
pub(super) fn rerate(
    model: &ModelIri,
    shortcuts: &Patch,
    read: &mut Lookup<'_>,
) -> Result<Option<Patch>> {
    let mut view = PatchedModel::new(model, shortcuts, read);
    let (forwards, backwards) = (FORWARDS.map(named), BACKWARDS.map(named));
    let mut changed = Nodes::default();
    for triple in shortcuts.removed.iter().chain(&shortcuts.added) {
        changed.insert(triple.subject.clone());
        changed.extend(node(&triple.object).filter(|_| backwards.contains(&triple.predicate)));
    }
    let Some(dependents) = view.reach(changed, &backwards, &forwards)? else {
        return Ok(None);
    };
    // Rating one perception may change which of its siblings rates the risk, and how they are rated.
    let Some(rated) = view.reach(dependents, &[], &backwards)? else {
        return Ok(None);
    };
    let Some(needed) = view.reach(rated.clone(), &forwards, &backwards)? else {
        return Ok(None);
    };
    let ratings = rating_predicates();
    let (mut graph, mut stored) = (Graph::default(), FxHashSet::default());
    for subject in &needed {
        for triple in view.about(subject)? {
            if !ratings.contains(&triple.predicate) {
                let fact = graph.fact(triple.as_ref());
                graph.add(fact);
            } else if rated.contains(subject) {
                stored.insert(triple);
            }
        }
    }
    let mut added = Vec::new();
    for (subject, property, value) in RiskModel::of(&graph).rating_facts() {
        let fact = [subject, graph.intern_name(property), graph.intern(&value)];
        let triple = graph.triple(fact).map(Triple::from);
        added.extend(triple.filter(|it| rated.contains(&it.subject) && !stored.remove(it)));
    }
    let removed = stored.into_iter().collect();
    Ok(Some(Patch { removed, added }))
}

fn named(name: &str) -> NamedNode {
    NamedNode::new_unchecked(expand(name))
}

/// Both graphs of a model, as they will be once the patch of shortcuts is applied.
struct PatchedModel<'a, 'r> {
    graphs: [NamedNode; 2],
    read: &'a mut Lookup<'r>,
    removed: FxHashSet<&'a Triple>,
    /// The added triples, under their subject and under their object.
    added: FxHashMap<Term, Vec<&'a Triple>>,
}

impl<'a, 'r> PatchedModel<'a, 'r> {
    fn new(model: &ModelIri, patch: &'a Patch, read: &'a mut Lookup<'r>) -> Self {
        let mut added: FxHashMap<Term, Vec<&Triple>> = FxHashMap::default();
        for triple in &patch.added {
            for end in [triple.subject.clone().into(), triple.object.clone()] {
                added.entry(end).or_default().push(triple);
            }
        }
        Self {
            graphs: [model.graph().into_owned(), model.derived_graph()],
            read,
            removed: patch.removed.iter().collect(),
            added,
        }
    }

    fn about(&mut self, subject: &NamedOrBlankNode) -> Result<Vec<Triple>> {
        let mut triples = self.added_at(subject, |triple| triple.subject == *subject);
        for graph in &self.graphs {
            let stored = (self.read)(graph.as_ref(), Some(subject.as_ref()), None, None)?;
            triples.extend(stored.into_iter().filter(|it| !self.removed.contains(it)));
        }
        Ok(triples)
    }

    fn referrers(
        &mut self,
        property: &NamedNode,
        object: &NamedOrBlankNode,
    ) -> Result<Vec<NamedOrBlankNode>> {
        let target = object.as_ref().into();
        let mut triples = self.added_at(object, |it| {
            it.predicate == *property && it.object.as_ref() == target
        });
        for graph in &self.graphs {
            let stored = (self.read)(graph.as_ref(), None, Some(property.as_ref()), Some(target))?;
            triples.extend(stored.into_iter().filter(|it| !self.removed.contains(it)));
        }
        Ok(triples.into_iter().map(|triple| triple.subject).collect())
    }

    fn added_at(&self, node: &NamedOrBlankNode, wanted: impl Fn(&Triple) -> bool) -> Vec<Triple> {
        let added = self
            .added
            .get(&Term::from(node.clone()))
            .into_iter()
            .flatten();
        added.copied().filter(|it| wanted(it)).cloned().collect()
    }

    /// The starts and all that the properties lead to; `None` if they are too many.
    fn reach(
        &mut self,
        starts: Nodes,
        outgoing: &[NamedNode],
        incoming: &[NamedNode],
    ) -> Result<Option<Nodes>> {
        let mut pending: Vec<_> = starts.iter().cloned().collect();
        let mut reached = starts;
        while let Some(current) = pending.pop() {
            let mut next = Vec::new();
            if !outgoing.is_empty() {
                let triples = self.about(&current)?.into_iter();
                let followed = triples.filter(|it| outgoing.contains(&it.predicate));
                next.extend(followed.filter_map(|it| node(&it.object)));
            }
            for property in incoming {
                next.extend(self.referrers(property, &current)?);
            }
            pending.extend(next.into_iter().filter(|it| reached.insert(it.clone())));
            if reached.len() > WIDEST {
                return Ok(None);
            }
        }
        Ok(Some(reached))
    }
}
