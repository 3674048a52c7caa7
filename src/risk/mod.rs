//! The risk model: risks with their perceptions, ratings, probabilities and events.
//!
//! [`RiskModel`] is read from the `risk:` triples and rated as it is read. The derived graph, the
//! pages, the report, the workbook and `diff` all take their ratings from it.

pub(crate) mod conventions;
pub(crate) mod language;
pub(crate) mod matching;
mod model;
pub(crate) mod probability;
pub(crate) mod quantity;
pub(crate) mod rating;
mod read;
pub(crate) mod timeline;
mod traversal;

pub(crate) use model::*;
pub(crate) use probability::StatedDistribution;
pub(crate) use quantity::{
    Estimate, Expected, Gap, Loss, Occurrence, Probabilities, Quantity, QuantityKind, Unit,
};
pub(crate) use rating::{Band, Factor, Method, Rating, Scale, Scales, Stage};

/// A subject, a property such as `risk:instant`, and a value that Rust has computed for it.
pub(crate) type ComputedFact = (crate::graph::Id, &'static str, oxigraph::model::Term);
