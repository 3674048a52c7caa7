//! Computes again the ratings and permalinks that a patch of shortcuts bears on.
//!
//! A rating depends on every perception of its risk and on chains of consequences of any length, and
//! a permalink on whether any other thing has the same id. That is further than the refresh of
//! shortcuts looks. But both depend on shortcuts alone, so following a few of those finds what to
//! compute again, and all that this needs.

use super::permalinks::{PERMALINK, permalinks};
use super::refresh::{Lookup, Nodes, WIDEST, node};
use crate::Result;
use crate::graph::{Graph, named};
use crate::mapping::ModelIri;
use crate::risk::rating::rating_properties;
use crate::risk::{ComputedFact, RiskModel};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

/// Shortcuts that a rating follows from their subject to their object.
const FORWARDS: [&str; 14] = [
    "risk:cost",
    "risk:delay",
    "risk:frequency",
    "risk:distributedAs",
    "risk:parameter",
    "risk:point",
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

/// The properties that this module keeps up to date.
pub(super) fn recomputed_predicates() -> FxHashSet<NamedNode> {
    rating_properties().chain([PERMALINK]).map(named).collect()
}

/// Adds to a patch of shortcuts what follows from it; `None` if that reaches too many nodes.
pub(super) fn completed(
    model: &ModelIri,
    mut patch: Patch,
    read: &mut Lookup<'_>,
) -> Result<Option<Patch>> {
    let mut view = PatchedModel::new(model, &patch, read);
    let (Some(ratings), Some(permalinks)) = (
        rerate(&mut view, &patch)?,
        relink(&mut view, &patch, model)?,
    ) else {
        return Ok(None);
    };
    for more in [ratings, permalinks] {
        patch.removed.extend(more.removed);
        patch.added.extend(more.added);
    }
    Ok(Some(patch))
}

fn rerate(view: &mut PatchedModel<'_, '_>, shortcuts: &Patch) -> Result<Option<Patch>> {
    let (forwards, backwards) = (FORWARDS.map(named), BACKWARDS.map(named));
    let mut changed = Nodes::default();
    for triple in shortcuts.removed.iter().chain(&shortcuts.added) {
        changed.insert(triple.subject.clone());
        changed.extend(node(&triple.object).filter(|_| backwards.contains(&triple.predicate)));
    }
    let Some(dependents) = view.reach(changed, &backwards, &forwards)? else {
        return Ok(None);
    };
    // Rating one perception may change which of its siblings rates the risk.
    let Some(rated) = view.reach(dependents, &[], &backwards)? else {
        return Ok(None);
    };
    let Some(needed) = view.reach(rated.clone(), &forwards, &backwards)? else {
        return Ok(None);
    };
    let ratings = |graph: &Graph| RiskModel::of(graph).rating_facts();
    view.recompute(&rated, &needed, rating_properties(), ratings)
        .map(Some)
}

/// A thing's permalink depends on its id, its risk's id, and the other things with those ids.
fn relink(
    view: &mut PatchedModel<'_, '_>,
    shortcuts: &Patch,
    model: &ModelIri,
) -> Result<Option<Patch>> {
    let links = ["risk:id", "risk:ofRisk"].map(named);
    let mut changed = Nodes::default();
    for triple in shortcuts.removed.iter().chain(&shortcuts.added) {
        if triple.predicate == rdf::TYPE {
            changed.insert(triple.subject.clone());
        } else if links.contains(&triple.predicate) {
            changed.insert(triple.subject.clone());
            changed.extend(view.referrers(&triple.predicate, &triple.object)?);
        }
    }
    let mut related = Nodes::default();
    let mut pending = Vec::from_iter(changed);
    while let Some(current) = pending.pop() {
        if related.len() > WIDEST {
            return Ok(None);
        }
        if !related.insert(current.clone()) {
            continue;
        }
        let triples = view.about(&current)?;
        // Versions have no permalink, and all risks have one with the id "1".
        let is_version = triples
            .iter()
            .any(|it| it.object == named("risk:Version").into());
        for link in triples
            .iter()
            .filter(|it| links.contains(&it.predicate) && !is_version)
        {
            pending.extend(node(&link.object));
            pending.extend(view.referrers(&link.predicate, &link.object)?);
        }
        pending.extend(view.referrers(&links[1], &current.into())?);
    }
    let compute = |graph: &Graph| permalinks(graph, model);
    view.recompute(&related, &related, [PERMALINK].into_iter(), compute)
        .map(Some)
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
        let mut triples =
            self.added_at(&subject.clone().into(), |triple| triple.subject == *subject);
        for graph in &self.graphs {
            let stored = (self.read)(graph.as_ref(), Some(subject.as_ref()), None, None)?;
            triples.extend(stored.into_iter().filter(|it| !self.removed.contains(it)));
        }
        Ok(triples)
    }

    fn referrers(&mut self, property: &NamedNode, object: &Term) -> Result<Vec<NamedOrBlankNode>> {
        let target = object.as_ref();
        let mut triples = self.added_at(object, |it| {
            it.predicate == *property && it.object == *object
        });
        for graph in &self.graphs {
            let stored = (self.read)(graph.as_ref(), None, Some(property.as_ref()), Some(target))?;
            triples.extend(stored.into_iter().filter(|it| !self.removed.contains(it)));
        }
        Ok(triples.into_iter().map(|triple| triple.subject).collect())
    }

    fn added_at(&self, term: &Term, wanted: impl Fn(&Triple) -> bool) -> Vec<Triple> {
        let added = self.added.get(term).into_iter().flatten();
        added.copied().filter(|it| wanted(it)).cloned().collect()
    }

    /// Computes facts from the triples of `needed`, and compares those of `subjects` with the stored.
    fn recompute(
        &mut self,
        subjects: &Nodes,
        needed: &Nodes,
        properties: impl Iterator<Item = &'static str>,
        compute: impl FnOnce(&Graph) -> Vec<ComputedFact>,
    ) -> Result<Patch> {
        let properties: FxHashSet<NamedNode> = properties.map(named).collect();
        let (mut graph, mut stored) = (Graph::default(), FxHashSet::default());
        for subject in needed {
            for triple in self.about(subject)? {
                if !properties.contains(&triple.predicate) {
                    let fact = graph.fact(triple.as_ref());
                    graph.add(fact);
                } else if subjects.contains(subject) {
                    stored.insert(triple);
                }
            }
        }
        let mut added = Vec::new();
        for (subject, property, value) in compute(&graph) {
            let fact = [subject, graph.intern_name(property), graph.intern(&value)];
            let triple = graph.triple(fact).map(Triple::from);
            added.extend(triple.filter(|it| subjects.contains(&it.subject) && !stored.remove(it)));
        }
        let removed = stored.into_iter().collect();
        Ok(Patch { removed, added })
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
                next.extend(self.referrers(property, &current.clone().into())?);
            }
            pending.extend(next.into_iter().filter(|it| reached.insert(it.clone())));
            if reached.len() > WIDEST {
                return Ok(None);
            }
        }
        Ok(Some(reached))
    }
}
