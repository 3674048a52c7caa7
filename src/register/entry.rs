//! The cells of a risk, grouped as its rows group them. An import writes them as instances, and an
//! export fills them from the risk model.

use crate::risk::{Estimate, Factor, QuantityKind, Stage};
use chrono::NaiveDate;
use std::collections::BTreeMap;

/// The version of a risk whose register gives none.
pub(super) const FIRST_VERSION: &str = "1";

/// An empty string stands for a missing value throughout.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Risk {
    pub id: String,
    pub name: String,
    pub description: String,
    /// The categories in alphabetical order, since a model does not keep their order.
    pub categories: Vec<String>,
    pub owners: Vec<String>,
    pub perceptions: Vec<Perception>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Perception {
    pub id: String,
    pub description: String,
    pub version: String,
    pub context: String,
    pub event: String,
    pub likelihood: Option<Likelihood>,
    pub residual_likelihood: Option<Likelihood>,
    pub frequencies: BTreeMap<Stage, Estimate>,
    /// The factors other than the likelihood and the severity, which the standards have places for.
    pub ratings: BTreeMap<(Factor, Stage), String>,
    pub causes: Vec<String>,
    pub consequences: Vec<Consequence>,
    pub statuses: Vec<String>,
    pub controls: Vec<Keyed<String>>,
    pub treatments: Vec<Keyed<String>>,
    pub dates: Vec<Keyed<NaiveDate>>,
    pub properties: Vec<Keyed<String>>,
}

/// A value with the key of its column, for the roles that several columns can have.
pub(super) type Keyed<T> = (String, T);

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Likelihood {
    Probability(f64),
    Named(String),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Consequence {
    pub id: String,
    pub text: String,
    pub severity: String,
    pub residual_severity: String,
    /// Its cost and its delay.
    pub amounts: BTreeMap<(QuantityKind, Stage), Estimate>,
    pub products: Vec<String>,
    /// The ids of the consequences that bring this one on. Without any, it is a direct one.
    pub follows_from: Vec<String>,
}

impl Consequence {
    pub fn amounts_at(&self, stage: Stage) -> impl Iterator<Item = (QuantityKind, &Estimate)> {
        let amounts = self.amounts.iter().filter(move |it| it.0.1 == stage);
        amounts.map(|((kind, _), estimate)| (*kind, estimate))
    }
}

impl Risk {
    /// The id of the risk's nth perception, counted from 0, where the register gives none.
    pub fn perception_id(&self, index: usize) -> String {
        format!("{}.P{}", self.id, index + 1)
    }

    /// The same for a consequence, counted through all perceptions.
    pub fn consequence_id(&self, index: usize) -> String {
        format!("{}.C{}", self.id, index + 1)
    }

    pub fn consequences(&self) -> impl Iterator<Item = &Consequence> {
        self.perceptions
            .iter()
            .flat_map(|perception| &perception.consequences)
    }
}

/// Drops every repeat, and keeps the order.
pub(super) fn drop_repeats<T: Clone + Eq + std::hash::Hash>(items: &mut Vec<T>) {
    if items.len() > 1 {
        let mut seen = rustc_hash::FxHashSet::default();
        items.retain(|item| seen.insert(item.clone()));
    }
}
