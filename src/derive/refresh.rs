//! Brings a derived graph up to date by deriving again only around what has changed.
//!
//! What is derived about a node depends on the nodes that it refers to and on those attached to
//! it, such as assignments, up to a few steps away. Walking those links backwards from a change
//! finds the nodes to derive again; walking them forwards finds all that this needs.
//!
//! # Example
//!
//! An update changes the probability of a perception from 0.12 to 0.5:
//!
//! ```text
//! #104 perception ◄─ #141 risk_event ─► #140 event ◄─ #143 property ◄─ #146 ─► #145 ─► #144 value
//! ```
//!
//! 1. The changed triples are about #144, so it is *affected*. So is each node that depends on an
//!    affected one: #145, which contains it, and so on along the line to #104. [`Link`] says which
//!    way each property passes dependence on.
//! 2. The affected nodes and all that they depend on are *needed*: also the version, the context
//!    and the consequences of #104, and the probability's unit.
//! 3. The rules run on the triples of the needed nodes alone. Their result is complete only for
//!    the affected nodes, so only those are compared with the stored graph. That gives a patch:
//!    remove `#104 risk:probability 0.12`, and add `#104 risk:probability 0.5`.
//! 4. [`completed`] rates the risk of #104 again, and adds its new score and rank to the patch.
//!
//! If a walk meets too many nodes, the whole model is derived again instead.

use super::links::{Link, Links};
use super::rerate::{Patch, completed, recomputed_predicates};
use super::{Deriver, ifc_values, renaming};
use crate::derive::CausalOrder;
use crate::graph::named;
use crate::mapping::{ModelIri, TripleSink};
use crate::product::extract::Records;
use crate::risk::conventions::SCALES_ITEM;
use crate::schemas::Schemas;
use crate::{Result, Warnings};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{
    Literal, NamedNode, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Term, TermRef, Triple,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The most steps that any rule takes from its subject, as from a perception to the context of
/// its probability.
const REACH: u8 = 6;
/// A walk that meets more nodes than this is no cheaper than deriving the whole model.
pub(super) const WIDEST: usize = 5000;

/// Finds the triples of a graph that match a subject, a predicate and an object.
pub(crate) type Lookup<'a> = dyn FnMut(
        NamedNodeRef<'_>,
        Option<NamedOrBlankNodeRef<'_>>,
        Option<NamedNodeRef<'_>>,
        Option<TermRef<'_>>,
    ) -> Result<Vec<Triple>>
    + 'a;

/// What to do to the derived graph.
pub(crate) enum Refresh {
    Patch(Patch),
    /// The change reaches so far that the whole model is to be derived again.
    Whole,
}

pub(super) type Nodes = FxHashSet<NamedOrBlankNode>;
/// The neighbours of a node, each with the steps that it costs.
type Steps = Vec<(NamedOrBlankNode, u8)>;

/// `changed` holds every triple added to or removed from the model's own graph. `read` sees that
/// graph after the change, and the derived graph before it.
pub(crate) fn refresh(
    model: &ModelIri,
    schemas: &Schemas,
    changed: &[Triple],
    read: &mut Lookup<'_>,
) -> Result<Refresh> {
    // The causal order and the scales bear on every risk of the model.
    let scales_name = Term::from(Literal::from(SCALES_ITEM));
    let mut scales = Nodes::default();
    for name in [
        "mim:representation_item.name",
        "arm:representation_item.name",
    ] {
        let name = named(name);
        let notes = read(
            model.graph(),
            None,
            Some(name.as_ref()),
            Some(scales_name.as_ref()),
        )?;
        scales.extend(notes.into_iter().map(|triple| triple.subject));
    }
    let is_setting = |triple: &Triple| {
        CausalOrder::of(triple.as_ref()).is_some()
            || triple.object == scales_name
            || scales.contains(&triple.subject)
    };
    if changed.len() > WIDEST || changed.iter().any(is_setting) {
        return Ok(Refresh::Whole);
    }
    if let Some(patch) = renaming::patch(model, changed, read)? {
        return Ok(Refresh::Patch(patch));
    }
    let deriver = Deriver::new(model, schemas);
    let mut walker = Walker {
        model,
        read,
        links: Links::new(),
        loaded: FxHashMap::default(),
        deriver,
    };
    if walker.changes_products(changed)? {
        let patch = ifc_values::patch(model, schemas, changed, read)?;
        return Ok(patch.map_or(Refresh::Whole, Refresh::Patch));
    }
    let Some(affected) = walker.affected_by(changed)? else {
        return Ok(Refresh::Whole);
    };
    let Some(mut with_containers) = walker.walk(affected.clone(), Walker::containers)? else {
        return Ok(Refresh::Whole);
    };
    with_containers.extend(scales);
    let Some(needed) = walker.walk(with_containers, Walker::dependencies)? else {
        return Ok(Refresh::Whole);
    };
    let Some(patch) = walker.patch(&affected, &needed)? else {
        return Ok(Refresh::Whole);
    };
    Ok(completed(model, patch, read)?.map_or(Refresh::Whole, Refresh::Patch))
}

struct Walker<'a, 'r> {
    model: &'a ModelIri,
    read: &'a mut Lookup<'r>,
    links: Links,
    loaded: FxHashMap<NamedOrBlankNode, Vec<Triple>>,
    deriver: Deriver,
}

impl Walker<'_, '_> {
    /// Product trees, product properties and IFC objects are derived from the whole model.
    fn changes_products(&mut self, changed: &[Triple]) -> Result<bool> {
        let owner = |triple: &Triple| match &triple.subject {
            NamedOrBlankNode::NamedNode(iri) => self.model.owner_id(iri.as_str()),
            NamedOrBlankNode::BlankNode(_) => None,
        };
        let mut instances: FxHashMap<NamedOrBlankNode, Vec<Triple>> = FxHashMap::default();
        for triple in changed {
            let owner = owner(triple).map(|number| self.model.instance(number).into());
            let instance = owner.unwrap_or_else(|| triple.subject.clone());
            instances.entry(instance).or_default().push(triple.clone());
        }
        let mut records = Records::in_instance_order();
        for (instance, mut triples) in instances {
            triples.extend((self.read)(
                self.model.graph(),
                Some(instance.as_ref()),
                None,
                None,
            )?);
            triples
                .sort_by_key(|triple| (triple.subject != instance, triple.predicate != rdf::TYPE));
            triples
                .iter()
                .for_each(|triple| records.triple(triple.as_ref()));
        }
        Ok(records.concerns_products())
    }

    fn affected_by(&mut self, changed: &[Triple]) -> Result<Option<Nodes>> {
        let (mut spreading, mut alone) = (Nodes::default(), Nodes::default());
        for triple in changed {
            let Some(link) = self.link(triple) else {
                continue;
            };
            let subjects = if link == Link::Lists {
                &mut alone
            } else {
                &mut spreading
            };
            subjects.insert(triple.subject.clone());
            match link {
                Link::Lists | Link::Attaches => spreading.extend(node(&triple.object)),
                Link::Contains => alone.extend(node(&triple.object)),
                Link::Refers | Link::Recurs => {}
            }
        }
        let Some(mut affected) = self.walk(spreading, Self::dependents)? else {
            return Ok(None);
        };
        affected.extend(alone);
        self.walk(affected, Self::parts)
    }

    /// The nodes within reach of the first ones; none if they are too many.
    fn walk(
        &mut self,
        first: Nodes,
        next: fn(&mut Self, &NamedOrBlankNode) -> Result<Steps>,
    ) -> Result<Option<Nodes>> {
        let mut reached = Nodes::default();
        let mut queue: VecDeque<_> = first.into_iter().map(|node| (node, 0)).collect();
        while let Some((node, distance)) = queue.pop_front() {
            if !reached.insert(node.clone()) {
                continue;
            }
            for (neighbour, cost) in next(self, &node)? {
                match cost {
                    _ if reached.contains(&neighbour) => {}
                    0 => queue.push_front((neighbour, distance)),
                    _ if distance < REACH => queue.push_back((neighbour, distance + cost)),
                    _ => {}
                }
            }
            if reached.len() > WIDEST || queue.len() > 4 * WIDEST {
                return Ok(None);
            }
        }
        Ok(Some(reached))
    }

    fn dependents(&mut self, of: &NamedOrBlankNode) -> Result<Steps> {
        let mut steps = self.outgoing(of, |link| matches!(link, Link::Attaches | Link::Lists))?;
        for triple in (self.read)(self.model.graph(), None, None, Some(of.as_ref().into()))? {
            if let Some(link) = self.link(&triple).filter(|link| *link != Link::Lists) {
                steps.push((triple.subject, link.cost()));
            }
        }
        Ok(steps)
    }

    fn dependencies(&mut self, of: &NamedOrBlankNode) -> Result<Steps> {
        let mut steps = self.outgoing(of, |link| link != Link::Lists)?;
        steps.extend(self.incoming(of, |link| matches!(link, Link::Attaches | Link::Lists))?);
        Ok(steps)
    }

    /// The class of an item depends on what contains it, though nothing else depends on that class.
    fn parts(&mut self, of: &NamedOrBlankNode) -> Result<Steps> {
        self.outgoing(of, |link| link == Link::Contains)
    }

    fn containers(&mut self, of: &NamedOrBlankNode) -> Result<Steps> {
        self.incoming(of, |link| link == Link::Contains)
    }

    fn outgoing(&mut self, of: &NamedOrBlankNode, follows: fn(Link) -> bool) -> Result<Steps> {
        if !self.loaded.contains_key(of) {
            let mut triples = (self.read)(self.model.graph(), Some(of.as_ref()), None, None)?;
            triples.retain(|triple| self.link(triple).is_some());
            triples.sort_by_key(|triple| triple.predicate != rdf::TYPE);
            self.loaded.insert(of.clone(), triples);
        }
        let step = |triple: &Triple| {
            let link = self.links.of(triple.predicate.as_ref());
            (follows(link) && triple.predicate != rdf::TYPE)
                .then(|| Some((node(&triple.object)?, link.cost())))?
        };
        Ok(self.loaded[of].iter().filter_map(step).collect())
    }

    /// Asks property by property, since everything refers to a context or a unit.
    fn incoming(&mut self, of: &NamedOrBlankNode, follows: fn(Link) -> bool) -> Result<Steps> {
        let mut steps = Steps::new();
        for (property, link) in self.links.listed().filter(|(_, link)| follows(*link)) {
            let triples = (self.read)(
                self.model.graph(),
                None,
                Some(property),
                Some(of.as_ref().into()),
            )?;
            steps.extend(
                triples
                    .into_iter()
                    .map(|triple| (triple.subject, link.cost())),
            );
        }
        Ok(steps)
    }

    /// The kind of link that a triple makes; none if the mapping does not read it.
    fn link(&mut self, triple: &Triple) -> Option<Link> {
        let read =
            triple.predicate == rdf::TYPE || self.deriver.filter.reads(triple.predicate.as_str());
        read.then(|| self.links.of(triple.predicate.as_ref()))
    }

    fn patch(mut self, affected: &Nodes, needed: &Nodes) -> Result<Option<Patch>> {
        let causal_order = named("risk:causalOrder");
        let settings = (self.read)(self.model.graph(), None, Some(causal_order.as_ref()), None)?;
        for triple in settings.iter().chain(
            needed
                .iter()
                .filter_map(|node| self.loaded.get(node))
                .flatten(),
        ) {
            self.deriver.triple(triple.as_ref())?;
        }
        if self.deriver.product_records.concerns_products() {
            return Ok(None);
        }
        let derived = self.deriver.finish(&mut Warnings::default())?;
        // The one node that the mapping makes is the category under an assignment.
        let category = |node: &NamedOrBlankNode| match node {
            NamedOrBlankNode::NamedNode(iri) => {
                Some(NamedNode::new_unchecked(format!("{}/category", iri.as_str())).into())
            }
            NamedOrBlankNode::BlankNode(_) => None,
        };
        let subjects: Nodes = affected
            .iter()
            .cloned()
            .chain(affected.iter().filter_map(category))
            .collect();
        let recomputed = recomputed_predicates();
        let fresh = derived
            .triples()
            .filter(|triple| !recomputed.contains(&triple.predicate.into_owned()))
            .filter(|triple| subjects.contains(&triple.subject.into_owned()));
        let mut added: FxHashSet<Triple> = fresh.map(|triple| triple.into_owned()).collect();
        let mut removed = Vec::new();
        let graph = self.model.derived_graph();
        for subject in &subjects {
            let stored = (self.read)(graph.as_ref(), Some(subject.as_ref()), None, None)?;
            let stored = stored
                .into_iter()
                .filter(|it| !recomputed.contains(&it.predicate));
            removed.extend(stored.filter(|triple| !added.remove(triple)));
        }
        let added = added.into_iter().collect();
        Ok(Some(Patch { removed, added }))
    }
}

/// The term as a node that a link can lead to. `rdf:nil` is none, since it would join all lists.
pub(super) fn node(term: &Term) -> Option<NamedOrBlankNode> {
    match term {
        Term::NamedNode(iri) if *iri != rdf::NIL => Some(iri.clone().into()),
        Term::BlankNode(node) => Some(node.clone().into()),
        _ => None,
    }
}
