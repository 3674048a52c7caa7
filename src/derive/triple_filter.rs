//! Picks the triples that the mapping reads from the stream of a model's triples.

use crate::derive::schema::Vocabulary;
use crate::mapping::Namespace;
use crate::mapping::vocabulary::{ARM, MIM, P21, RISK};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedOrBlankNodeRef, TermRef, TripleRef};
use rustc_hash::FxHashMap;

/// Supertypes of what describes shape, which is most of a CAD file and has no ARM view.
const GEOMETRY: &[&str] = &[
    "geometric_representation_item",
    "topological_representation_item",
    "mapped_item",
    "styled_item",
    "shape_representation",
    "presentation_representation",
    "product_definition_shape",
    "shape_definition_representation",
    "shape_representation_relationship",
];

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Mapped,
    /// Of a schema, but neither in the bundled ones nor a subtype of anything there; or geometry.
    Unmapped,
    /// Of some other vocabulary, which says nothing about the instance's attributes.
    Foreign,
}

#[derive(Default)]
pub(in crate::derive) struct TripleFilter {
    classes: FxHashMap<Box<str>, Class>,
    properties: FxHashMap<Box<str>, bool>,
    /// The subject of the latest type, and whether none of its types is mapped. A converter gives
    /// an instance's triples together, so this drops the lists under geometry with no look-up.
    latest: String,
    skipping: bool,
}

impl TripleFilter {
    pub fn keeps(&mut self, triple: TripleRef<'_>, vocabulary: &Vocabulary<'_>) -> bool {
        let subject = match triple.subject {
            NamedOrBlankNodeRef::NamedNode(iri) => iri.as_str(),
            NamedOrBlankNodeRef::BlankNode(node) => node.as_str(),
        };
        let below = subject
            .strip_prefix(self.latest.as_str())
            .filter(|rest| rest.is_empty() || rest.starts_with('/'));
        if triple.predicate != rdf::TYPE {
            return !(self.skipping && below.is_some()) && self.reads(triple.predicate.as_str());
        }
        let TermRef::NamedNode(class) = triple.object else {
            return false;
        };
        let class = cached(&mut self.classes, class.as_str(), |iri| {
            classify(iri, vocabulary)
        });
        match below {
            _ if class == Class::Foreign => return false,
            Some("") => self.skipping &= class == Class::Unmapped,
            Some(_) if self.skipping => return false,
            Some(_) => {}
            None => {
                subject.clone_into(&mut self.latest);
                self.skipping = class == Class::Unmapped;
            }
        }
        class == Class::Mapped
    }

    /// Whether the mapping reads a property other than `rdf:type`.
    pub fn reads(&mut self, property: &str) -> bool {
        cached(&mut self.properties, property, |iri| {
            [rdf::VALUE, rdf::FIRST, rdf::REST]
                .iter()
                .any(|term| term.as_str() == iri)
                || iri.starts_with(RISK)
                || matches!(
                    iri.strip_prefix(P21),
                    Some("order" | "part" | "arg1" | "arg4")
                )
                || iri
                    .rsplit_once('.')
                    .is_some_and(|(entity, _)| Vocabulary::is_bundled(entity))
        })
    }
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

fn classify(iri: &str, vocabulary: &Vocabulary<'_>) -> Class {
    if iri.starts_with(RISK) {
        return Class::Mapped;
    }
    if !iri.starts_with(MIM) && !iri.starts_with(ARM) {
        return if Namespace::split(iri).is_some() {
            Class::Unmapped
        } else {
            Class::Foreign
        };
    }
    let supertypes = vocabulary.supertypes(iri);
    let mut lineage = supertypes
        .iter()
        .map(|supertype| supertype.as_str())
        .chain([iri]);
    let is_geometry = |class: &str| {
        class
            .strip_prefix(MIM)
            .is_some_and(|name| GEOMETRY.contains(&name))
    };
    if !lineage.clone().any(is_geometry) && lineage.any(Vocabulary::is_bundled) {
        Class::Mapped
    } else {
        Class::Unmapped
    }
}
