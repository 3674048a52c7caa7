//! The choices that callers make about layers and readings.

use crate::graph::named;
use crate::mapping::{ModelIri, Namespace};
use oxigraph::model::{NamedNodeRef, Triple, TripleRef};

/// One of the two forms in which a STEP module describes the same data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Layer {
    /// The interpreted model, which CAD files and AP242 use.
    Mim,
    /// The application reference model, in the words of the domain.
    Arm,
}

impl Layer {
    /// The layer of a schema's namespace; `None` for a schema outside ISO 10303.
    pub(crate) fn of(namespace: &Namespace) -> Option<Self> {
        let mut layers = [Self::Mim, Self::Arm].into_iter();
        layers.find(|layer| layer.namespace() == *namespace)
    }

    pub(super) fn namespace(self) -> Namespace {
        match self {
            Self::Mim => Namespace::mim(),
            Self::Arm => Namespace::arm(),
        }
    }
}

/// Which end of a `causal_consequence` is the cause. The standards disagree.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum CausalOrder {
    /// The relating consequence leads to the related one (ISO/TS 10303-1786).
    #[default]
    CauseFirst,
    /// The related consequence leads to the relating one (ISO 10303-58).
    EffectFirst,
}

impl CausalOrder {
    const PROPERTY: NamedNodeRef<'_> =
        NamedNodeRef::new_unchecked("https://w3id.org/steprdf/risk#causalOrder");

    /// The triple that records the choice in a model's own graph; none for the default.
    pub(crate) fn triple(self, model: &ModelIri) -> Option<Triple> {
        let effect_first = named("risk:effectFirst");
        (self == Self::EffectFirst)
            .then(|| Triple::new(model.graph(), Self::PROPERTY, effect_first))
    }

    /// The choice that a triple records, if it is such a triple.
    pub(crate) fn of(triple: TripleRef<'_>) -> Option<Self> {
        let effect_first = || named("risk:effectFirst");
        (triple.predicate == Self::PROPERTY && triple.object == effect_first().as_ref().into())
            .then_some(Self::EffectFirst)
    }
}
