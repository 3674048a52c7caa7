//! Brings a building's derived graph up to date after values have changed, such as a wall's name or
//! a property's number. A change to the links between instances is left to the whole derivation.
//!
//! ```text
//! #70 quantity ◄─ #71 set ◄─ #72 relationship ─► #15 wall ◄─ #80 relationship ─► #81 other set
//! ```
//!
//! If #70 changes, all that leads to it is *affected*, up to the objects that it describes: #71
//! and #15, whose mass may come from it. Deriving those again also *needs* whatever else describes
//! the wall, #80 and #81, and the project's units.

use super::Deriver;
use super::refresh::{Lookup, WIDEST};
use super::rerate::Patch;
use crate::graph::named;
use crate::mapping::vocabulary::p21;
use crate::mapping::{ModelIri, TripleSink};
use crate::product::extract::{IfcRole, lists_related_objects};
use crate::schemas::Schemas;
use crate::{Result, Warnings};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, NamedOrBlankNode, Term, TermRef, Triple};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

/// All that is derived from the values of IFC instances, but for an object's identity.
const DERIVED: &str = "name description tag value unit material massKg propertySet member globalId";

type Instances = BTreeSet<u64>;

/// `None` if the change is of another kind, or reaches too far.
pub(super) fn patch(
    model: &ModelIri,
    schemas: &Schemas,
    changed: &[Triple],
    read: &mut Lookup<'_>,
) -> Result<Option<Patch>> {
    let mut building = Building {
        model,
        read,
        loaded: FxHashMap::default(),
        is_irregular: false,
    };
    let mut first = Instances::new();
    for triple in changed {
        let Some(number) = building.owner(triple.subject.as_ref().into()) else {
            return Ok(None);
        };
        let is_value = match triple.predicate == rdf::TYPE {
            true => !building.is_instance(triple.subject.as_ref().into()),
            false => {
                building.owner(triple.object.as_ref()).is_none() && !triple.object.is_blank_node()
            }
        };
        if !is_value
            || matches!(
                building.role(number)?,
                IfcRole::Unread | IfcRole::Relationship
            )
        {
            return Ok(None);
        }
        first.insert(number);
    }
    // The message about a cycle has the names of its objects.
    let (derived, cycle) = (model.derived_graph(), named("risk:cycle"));
    if !(building.read)(derived.as_ref(), None, Some(cycle.as_ref()), None)?.is_empty() {
        return Ok(None);
    }
    let Some(affected) = building.affected_by(first)? else {
        return Ok(None);
    };
    let Some(needed) = building.needed_for(&affected)? else {
        return Ok(None);
    };
    building.difference(schemas, &affected, &needed)
}

struct Building<'a, 'r> {
    model: &'a ModelIri,
    read: &'a mut Lookup<'r>,
    /// Each instance's triples, with those of the nodes under it.
    loaded: FxHashMap<u64, Rc<[Triple]>>,
    /// Whether a node has been met that lies under no instance, as one written by hand may.
    is_irregular: bool,
}

impl Building<'_, '_> {
    fn owner(&self, term: TermRef<'_>) -> Option<u64> {
        match term {
            TermRef::NamedNode(iri) => self.model.owner_id(iri.as_str()),
            _ => None,
        }
    }

    fn is_instance(&self, term: TermRef<'_>) -> bool {
        matches!(term, TermRef::NamedNode(iri) if self.model.instance_id(iri.as_str()).is_some())
    }

    fn own(
        &mut self,
        subject: Option<&NamedNode>,
        object: Option<&NamedNode>,
    ) -> Result<Vec<Triple>> {
        let graph = self.model.graph();
        (self.read)(graph, subject.map(Into::into), None, object.map(Into::into))
    }

    fn triples(&mut self, number: u64) -> Result<Rc<[Triple]>> {
        if let Some(known) = self.loaded.get(&number) {
            return Ok(Rc::clone(known));
        }
        let (mut triples, mut seen) = (Vec::new(), FxHashSet::default());
        let mut nodes = vec![self.model.instance(number)];
        while let Some(node) = nodes.pop() {
            for triple in self.own(Some(&node), None)? {
                match (&triple.object, self.owner(triple.object.as_ref())) {
                    (object, _) if self.is_instance(object.as_ref()) => {}
                    (Term::NamedNode(below), Some(owner)) if owner == number => {
                        nodes.extend(seen.insert(below.clone()).then(|| below.clone()));
                    }
                    (Term::NamedNode(other), None) if is_vocabulary(other) => {}
                    (object, _) => self.is_irregular |= !object.is_literal(),
                }
                triples.push(triple);
            }
        }
        Ok(Rc::clone(
            self.loaded.entry(number).or_insert(triples.into()),
        ))
    }

    fn role(&mut self, number: u64) -> Result<IfcRole> {
        let (instance, graph) = (self.model.instance(number), self.model.graph());
        let types = (self.read)(graph, Some((&instance).into()), Some(rdf::TYPE), None)?;
        Ok(match &types[..] {
            [
                Triple {
                    object: Term::NamedNode(class),
                    ..
                },
            ] => IfcRole::of(class.as_str()),
            [] => IfcRole::Unread,
            _ => {
                self.is_irregular = true;
                IfcRole::Unread
            }
        })
    }

    fn is_product(&mut self, number: u64) -> Result<bool> {
        let (instance, graph) = (self.model.instance(number), self.model.derived_graph());
        let (subject, id) = (Some((&instance).into()), named("risk:globalId"));
        Ok(!(self.read)(graph.as_ref(), subject, Some(id.as_ref()), None)?.is_empty())
    }

    fn referrers(&mut self, number: u64) -> Result<Instances> {
        let triples = self.own(None, Some(&self.model.instance(number)))?;
        let owners: Vec<_> = triples
            .iter()
            .map(|it| self.owner(it.subject.as_ref().into()))
            .collect();
        self.is_irregular |= owners.contains(&None);
        Ok(owners.into_iter().flatten().collect())
    }

    /// The instances that one refers to, through the triples that pass the test.
    fn targets(&mut self, number: u64, is_wanted: fn(&Triple) -> bool) -> Result<Instances> {
        let triples = self.triples(number)?;
        let objects = triples.iter().filter(|it| is_wanted(it));
        Ok(objects
            .filter_map(|it| self.owner(it.object.as_ref()))
            .collect())
    }

    fn affected_by(&mut self, first: Instances) -> Result<Option<Instances>> {
        let (mut affected, mut pending) = (Instances::new(), Vec::from_iter(first));
        while let Some(number) = pending.pop() {
            // Nothing is derived from the values of a product but its own triples.
            if !affected.insert(number) || self.is_product(number)? {
                continue;
            }
            for referrer in self.referrers(number)? {
                match self.role(referrer)? {
                    // The change is in a unit, which bears on every property.
                    IfcRole::Project => return Ok(None),
                    IfcRole::Relationship => {
                        let related = |it: &Triple| lists_related_objects(it.as_ref());
                        pending.extend(self.targets(referrer, related)?);
                    }
                    IfcRole::Type | IfcRole::Other => pending.push(referrer),
                    IfcRole::Unread => {}
                }
                if affected.len() + pending.len() > WIDEST {
                    return Ok(None);
                }
            }
        }
        Ok(Some(affected))
    }

    /// Products that are not affected are left out, or one storey would bring in the whole building.
    fn needed_for(&mut self, affected: &Instances) -> Result<Option<Instances>> {
        let project = self.first_project()?;
        let mut pending: Vec<u64> = affected.iter().copied().chain(project).collect();
        let mut needed = Instances::new();
        while let Some(number) = pending.pop() {
            let role = self.role(number)?;
            let is_wanted = affected.contains(&number) || Some(number) == project;
            if role == IfcRole::Unread
                || !is_wanted && self.is_product(number)?
                || !needed.insert(number)
            {
                continue;
            }
            let described = match role {
                IfcRole::Relationship => {
                    self.targets(number, |it| lists_related_objects(it.as_ref()))?
                }
                _ => Instances::new(),
            };
            pending.extend(self.targets(number, |_| true)?.difference(&described));
            if role != IfcRole::Type && !is_wanted {
                continue;
            }
            for referrer in self.referrers(number)? {
                let is_link = self.role(referrer)? == IfcRole::Relationship;
                pending.extend(is_link.then_some(referrer));
            }
            if needed.len() > 4 * WIDEST {
                return Ok(None);
            }
        }
        Ok((!self.is_irregular).then_some(needed))
    }

    /// The project whose units hold.
    fn first_project(&mut self) -> Result<Option<u64>> {
        let graph = self.model.graph();
        let mut numbers = Instances::new();
        for triple in (self.read)(graph, Some(graph.into()), Some(p21::NAMESPACE), None)? {
            if let Term::Literal(namespace) = triple.object {
                let class = NamedNode::new_unchecked([namespace.value(), "ifcproject"].concat());
                let projects = (self.read)(graph, None, Some(rdf::TYPE), Some((&class).into()))?;
                numbers.extend(
                    projects
                        .iter()
                        .filter_map(|it| self.owner(it.subject.as_ref().into())),
                );
            }
        }
        for number in numbers {
            if self.is_product(number)? {
                return Ok(Some(number));
            }
        }
        Ok(None)
    }

    fn difference(
        mut self,
        schemas: &Schemas,
        affected: &Instances,
        needed: &Instances,
    ) -> Result<Option<Patch>> {
        let mut deriver = Deriver::new(self.model, schemas);
        for number in needed {
            let triples = self.triples(*number)?;
            triples
                .iter()
                .try_for_each(|it| deriver.triple(it.as_ref()))?;
        }
        let properties = DERIVED
            .split(' ')
            .map(|name| named(&format!("risk:{name}")));
        let properties: FxHashSet<NamedNode> = properties.chain([named("rdfs:label")]).collect();
        let model = self.model;
        let is_affected = |node: &NamedOrBlankNode| match node {
            NamedOrBlankNode::NamedNode(iri) => model
                .owner_id(iri.as_str())
                .is_some_and(|it| affected.contains(&it)),
            NamedOrBlankNode::BlankNode(_) => false,
        };
        let is_compared =
            |it: &Triple| properties.contains(&it.predicate) && is_affected(&it.subject);
        let derived = deriver.finish(&mut Warnings::default())?;
        let mut added: FxHashSet<Triple> = derived
            .triples()
            .map(Triple::from)
            .filter(is_compared)
            .collect();

        // The nodes that the derivation makes under an instance are reached from that instance.
        let mut nodes = Vec::from_iter(
            affected
                .iter()
                .map(|it| NamedOrBlankNode::from(model.instance(*it))),
        );
        let (mut removed, mut seen) = (Vec::new(), FxHashSet::from_iter(nodes.clone()));
        let graph = model.derived_graph();
        while let Some(node) = nodes.pop() {
            let stored = (self.read)(graph.as_ref(), Some(node.as_ref()), None, None)?;
            for triple in stored.into_iter().filter(is_compared) {
                let below = NamedOrBlankNode::try_from(triple.object.clone()).ok();
                nodes.extend(below.filter(|it| is_affected(it) && seen.insert(it.clone())));
                removed.extend((!added.remove(&triple)).then_some(triple));
            }
        }
        // An object's id decides whether it is a product, and which permalinks are unique.
        let id = named("risk:globalId");
        let keeps_ids = removed.iter().chain(&added).all(|it| it.predicate != id);
        let added = added.into_iter().collect();
        Ok(keeps_ids.then_some(Patch { removed, added }))
    }
}

fn is_vocabulary(iri: &NamedNode) -> bool {
    *iri == rdf::NIL || iri.as_str().starts_with(crate::mapping::vocabulary::ROOT)
}
