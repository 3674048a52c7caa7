//! Picks the triples that the rules read from a model's triples, most of which are geometry.
//!
//! A triple is dropped if no rule reads its property, or if it describes an *ignored* instance:
//! one whose classes are all geometry or unknown to the rules. The lists and typed values under
//! such an instance go with it.
//!
//! Whether an instance is ignored depends on all of its types, so the filter has two ways to the
//! same result. A Part 21 converter gives each instance whole, types first, and so the filter
//! decides as the triples pass and holds none. RDF files and stores promise no order, and so the
//! filter holds the triples that it may need, interned, and decides at the end.

use super::schema::Vocabulary;
use crate::express::reachable;
use crate::graph::geometry::is_geometry_by_lineage;
use crate::graph::{Fact, Graph, GraphBuilder, Id};
use crate::mapping::Namespace;
use crate::mapping::vocabulary::{ARM, MIM, P21, RISK};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedOrBlankNodeRef, TermRef, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};

/// These tie a product to its geometry. They are subtypes of what the rules read, such as
/// `property_definition`, and have no ARM view.
const SHAPE_LINKS: &[&str] = &[
    "mapped_item",
    "shape_representation",
    "product_definition_shape",
    "shape_definition_representation",
    "shape_representation_relationship",
];

#[derive(Clone, Copy, PartialEq)]
enum Class {
    /// An entity that the rules read, or a subtype of one.
    Entity,
    /// A defined type that the rules read, as the class of a typed value.
    Value,
    /// Geometry, or any other class of a schema.
    Ignored,
    /// A class of some other vocabulary, which says nothing about the instance's attributes.
    Foreign,
}

#[derive(Default)]
pub(super) struct TripleFilter {
    classes: FxHashMap<Box<str>, Class>,
    properties: FxHashMap<Box<str>, bool>,
    /// The instance whose triples are passing, if they come in instance order.
    current: Option<CurrentInstance>,
    /// Otherwise, the triples that wait for [`Self::finish`].
    held: GraphBuilder,
}

#[derive(Default)]
struct CurrentInstance {
    iri: String,
    is_ignored: bool,
}

impl TripleFilter {
    /// A filter for a converter's triples: each instance whole, with its types first.
    pub fn in_instance_order() -> Self {
        Self {
            current: Some(CurrentInstance::default()),
            ..Self::default()
        }
    }

    /// Whether the rules get the triple now. One that is refused may come from [`Self::finish`].
    pub fn keeps(&mut self, triple: TripleRef<'_>, vocabulary: &Vocabulary) -> bool {
        let class = match triple.object {
            _ if triple.predicate != rdf::TYPE => None,
            TermRef::NamedNode(class) => Some(self.class(class.as_str(), vocabulary)),
            _ => Some(Class::Foreign),
        };
        if class == Some(Class::Foreign) {
            return false;
        }
        let Some(current) = &mut self.current else {
            if class.is_some() || self.reads(triple.predicate.as_str()) {
                self.held.insert(triple);
            }
            return false;
        };
        !current.ignores(triple.subject, class)
            && match class {
                Some(class) => class != Class::Ignored,
                None => self.reads(triple.predicate.as_str()),
            }
    }

    /// Whether the rules read a property other than `rdf:type`.
    pub fn reads(&mut self, property: &str) -> bool {
        cached(&mut self.properties, property, |iri| {
            is_value_property(iri)
                || iri.starts_with(RISK)
                || iri
                    .rsplit_once('.')
                    .is_some_and(|(entity, _)| Vocabulary::is_bundled(entity))
        })
    }

    fn class(&mut self, iri: &str, vocabulary: &Vocabulary) -> Class {
        cached(&mut self.classes, iri, |iri| classify(iri, vocabulary))
    }

    /// Gives the held triples that the rules read, in an order that does not depend on theirs.
    pub fn finish(self, mut keep: impl FnMut(TripleRef<'_>)) {
        let graph = &self.held.build();
        let classes = self.classes.iter();
        let classes = classes.filter_map(|(iri, class)| Some((graph.named(iri)?, *class)));
        let held = HeldTriples {
            graph,
            rdf_type: graph.named("rdf:type"),
            rdf_value: graph.named("rdf:value"),
            classes: classes.collect(),
        };
        let order = |a: Id, b: Id| graph.node(a).order(&graph.node(b));
        let mut subjects = held.kept_subjects();
        subjects.sort_by(|a, b| order(*a, *b));
        for subject in subjects {
            let mut facts = held.facts_of(subject).to_vec();
            facts.retain(|fact| held.class(fact) != Some(Class::Ignored));
            facts.sort_by(|a, b| order(a[1], b[1]).then_with(|| order(a[2], b[2])));
            let triples = facts.into_iter().filter_map(|fact| graph.triple(fact));
            triples.for_each(&mut keep);
        }
    }
}

impl CurrentInstance {
    /// Follows the stream, and tells whether the subject is, or lies under, an ignored instance.
    fn ignores(&mut self, subject: NamedOrBlankNodeRef<'_>, class: Option<Class>) -> bool {
        let NamedOrBlankNodeRef::NamedNode(subject) = subject else {
            return false;
        };
        let path = subject.as_str().strip_prefix(self.iri.as_str());
        let path = path.filter(|path| path.is_empty() || path.starts_with('/'));
        match (path, class) {
            (None, None) => return false,
            (None, Some(class)) => {
                subject.as_str().clone_into(&mut self.iri);
                self.is_ignored = class == Class::Ignored;
            }
            (Some(""), Some(class)) => self.is_ignored &= class == Class::Ignored,
            (Some(_), _) => {}
        }
        self.is_ignored
    }
}

struct HeldTriples<'a> {
    graph: &'a Graph,
    rdf_type: Option<Id>,
    rdf_value: Option<Id>,
    classes: FxHashMap<Id, Class>,
}

impl HeldTriples<'_> {
    fn facts_of(&self, subject: Id) -> &[Fact] {
        self.graph.frozen().facts_of(subject, None)
    }

    /// The class that a triple gives its subject, if it is an `rdf:type` triple.
    fn class(&self, [_, predicate, object]: &Fact) -> Option<Class> {
        (Some(*predicate) == self.rdf_type).then(|| self.classes.get(object).copied())?
    }

    /// Whether the node has a schema's classes, and only ignored ones. A typed value is no instance.
    fn is_ignored_instance(&self, node: Id) -> bool {
        let facts = self.facts_of(node);
        let mut classes = facts.iter().filter_map(|fact| self.class(fact)).peekable();
        classes.peek().is_some()
            && classes.all(|class| class == Class::Ignored)
            && facts.iter().all(|fact| Some(fact[1]) != self.rdf_value)
    }

    /// Whether the node is only a list cell, a typed value or a record of a complex instance.
    fn is_value(&self, node: Id) -> bool {
        self.facts_of(node)
            .iter()
            .all(|fact| match self.class(fact) {
                Some(class) => class != Class::Entity,
                None => is_value_property(self.graph.node(fact[1]).as_str()),
            })
    }

    fn lies_under_ignored_instance(&self, node: Id) -> bool {
        let iri = self.graph.dictionary().iri(node).unwrap_or_default();
        let mut parents = iri.rmatch_indices('/').map(|(end, _)| &iri[..end]);
        let nearest = |parent| {
            let id = self.graph.dictionary().find_iri(parent, "")?;
            let is_ignored = self.is_ignored_instance(id);
            (is_ignored || !self.is_value(id)).then_some(is_ignored)
        };
        parents.find_map(nearest).unwrap_or(false)
    }

    /// An IRI only suggests whose value a node is, so one that a kept node refers to is kept too.
    fn kept_subjects(&self) -> Vec<Id> {
        let ids = self.graph.dictionary().ids();
        let subjects = ids.filter(|id| !self.facts_of(*id).is_empty());
        let (doubtful, kept): (Vec<Id>, Vec<Id>) = subjects
            .filter(|id| !self.is_ignored_instance(*id))
            .partition(|id| self.is_value(*id) && self.lies_under_ignored_instance(*id));
        let doubtful: FxHashSet<Id> = doubtful.into_iter().collect();
        reachable(kept, |subject| {
            let objects = self.facts_of(subject).iter().map(|fact| fact[2]);
            objects.filter(|object| doubtful.contains(object))
        })
    }
}

/// The properties of lists, typed values and positional records that the rules read.
fn is_value_property(iri: &str) -> bool {
    let of_rdf = [rdf::VALUE, rdf::FIRST, rdf::REST];
    of_rdf.iter().any(|term| term.as_str() == iri)
        || matches!(
            iri.strip_prefix(P21),
            Some("order" | "part" | "arg1" | "arg4")
        )
}

fn cached<T: Copy>(
    cache: &mut FxHashMap<Box<str>, T>,
    iri: &str,
    work_out: impl FnOnce(&str) -> T,
) -> T {
    match cache.get(iri) {
        Some(known) => *known,
        None => *cache.entry(iri.into()).or_insert(work_out(iri)),
    }
}

fn classify(iri: &str, vocabulary: &Vocabulary) -> Class {
    if iri.starts_with(RISK) {
        return Class::Entity;
    }
    if !iri.starts_with(MIM) && !iri.starts_with(ARM) {
        return match Namespace::split(iri) {
            Some(_) => Class::Ignored,
            None => Class::Foreign,
        };
    }
    if Vocabulary::is_bundled_type(iri) {
        return Class::Value;
    }
    let supertypes = vocabulary.supertypes(iri);
    let mut lineage = supertypes.iter().map(|it| it.as_str()).chain([iri]);
    let mut mim_names = lineage.clone().filter_map(|it| it.strip_prefix(MIM));
    let is_shape = is_geometry_by_lineage(mim_names.clone())
        || mim_names.any(|name| SHAPE_LINKS.contains(&name));
    if !is_shape && lineage.any(Vocabulary::is_bundled) {
        Class::Entity
    } else {
        Class::Ignored
    }
}
