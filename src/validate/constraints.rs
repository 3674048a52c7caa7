//! The mapping constraints of the risk, probability and event modules.

use super::Shapes;
use crate::Result;
use oxigraph::model::{NamedNode, Term};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

pub(super) const NAMESPACE: &str = "https://w3id.org/steprdf/constraints#";

const FILES: &[(&str, &str)] = &[
    (
        "risks.ttl",
        include_str!("../../ontology/constraints/risks.ttl"),
    ),
    (
        "probabilities.ttl",
        include_str!("../../ontology/constraints/probabilities.ttl"),
    ),
    (
        "distributions.ttl",
        include_str!("../../ontology/constraints/distributions.ttl"),
    ),
    (
        "events.ttl",
        include_str!("../../ontology/constraints/events.ttl"),
    ),
];

pub(super) struct Constraints {
    pub shapes: Shapes,
    overlaps: FxHashMap<NamedNode, Vec<(Overlap, String)>>,
}

/// How a mapping constraint relates to a rule or an attribute of the EXPRESS schema.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overlap {
    /// Both catch the same fault.
    Restates,
    /// The rule cannot be met, and the constraint's warning takes its place.
    Excuses,
}

impl Constraints {
    pub fn bundled() -> Result<&'static Self> {
        static BUNDLED: LazyLock<Result<Constraints>> = LazyLock::new(Constraints::read);
        BUNDLED.as_ref().map_err(Clone::clone)
    }

    fn read() -> Result<Self> {
        let shapes = Shapes::from_turtle(FILES)?;
        let mut overlaps: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for triple in shapes.triples() {
            let overlap = match triple.predicate.as_str().strip_prefix(NAMESPACE) {
                Some("restates") => Overlap::Restates,
                Some("excuses") => Overlap::Excuses,
                _ => continue,
            };
            if let (Term::NamedNode(shape), Term::Literal(name)) =
                (triple.subject.clone().into(), &triple.object)
            {
                overlaps
                    .entry(shape)
                    .or_default()
                    .push((overlap, name.value().to_owned()));
            }
        }
        Ok(Self { shapes, overlaps })
    }

    /// How a shape relates to the rule or the attribute of this name.
    pub fn overlap(&self, shape: &NamedNode, name: &str) -> Option<Overlap> {
        let mut overlaps = self.overlaps.get(shape)?.iter();
        overlaps
            .find(|(_, other)| other.eq_ignore_ascii_case(name))
            .map(|(overlap, _)| *overlap)
    }
}
