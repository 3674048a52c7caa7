//! The risk model: scales, ratings, probabilities and events.

pub(crate) mod probability;
pub(crate) mod read;
pub(crate) mod timeline;

pub(crate) use probability::StatedDistribution;

/// A subject, a property such as `risk:instant`, and a value that Rust has computed for it.
pub(crate) type ComputedFact = (crate::graph::Id, &'static str, oxigraph::model::Literal);
