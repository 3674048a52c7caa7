//! The views of risks that the server's pages and the report share.

mod bow_tie;
mod detail;
mod findings;
mod matrices;
mod perceptions;
mod register;

pub(super) use detail::Detail;
pub(super) use findings::Findings;
pub(super) use register::RegisterColumn;

use super::links::Links;
use super::markup::{Cell, Item, grouped};
use super::risk_index::RiskIndex;
use crate::pages::diagram::number;
use crate::register::Scales;
use crate::risk::read::{Identity, Probability, Rating, Stage};

/// A risk index, and where its links lead.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub risk_index: &'a RiskIndex,
    pub links: Links<'a>,
}

impl View<'_> {
    /// The risk's id in the colour of its band.
    pub fn risk_chip(self, risk: usize) -> Item {
        let identity = &self.risk_index.risk_model.risks[risk].identity;
        Item::new(first_of([&identity.id], label(identity)))
            .chip(self.risk_index.band(risk, Stage::Before))
            .titled(label(identity))
            .linked(self.links.risk(self.risk_index, risk))
    }

    /// The product's name, and its id if that says more.
    pub fn part(self, index: usize) -> Item {
        let product = &self.risk_index.risk_model.products[index];
        let name = first_of([&product.name, &product.id], "(unnamed)");
        Item::new(name)
            .noted(if name == product.id { "" } else { &product.id })
            .linked(self.links.part(self.risk_index, index))
    }

    /// How many of the risks are in each band, worst first.
    pub fn band_counts(self, risks: &[usize], stage: Stage) -> Cell {
        let mut risks = risks.to_vec();
        risks.sort_by(|a, b| self.risk_index.compare(*b, *a, stage));
        let mut counts = Vec::new();
        for band in risks
            .into_iter()
            .map(|risk| self.risk_index.band(risk, stage))
        {
            let name = band.map_or("Not rated", |band| &band.name);
            match counts.iter_mut().find(|(known, _, _)| *known == name) {
                Some((_, _, count)) => *count += 1,
                None => counts.push((name, band, 1)),
            }
        }
        let chip =
            |(name, band, count)| Item::new(format!("{name}: {}", grouped(count))).chip(band);
        counts.into_iter().map(chip).collect()
    }
}

/// The words that best say what a thing is.
pub(super) fn label(identity: &Identity) -> &str {
    first_of(
        [&identity.name, &identity.description, &identity.id],
        "(unnamed)",
    )
}

fn first_of<'a, const N: usize>(texts: [&'a String; N], otherwise: &'a str) -> &'a str {
    texts
        .into_iter()
        .find(|text| !text.trim().is_empty())
        .map_or(otherwise, String::as_str)
}

/// A probability as the data states it.
fn stated(probability: &Probability) -> String {
    probability
        .value
        .or(probability.computed)
        .map_or_else(|| probability.name.clone(), number)
}

/// The step, with the number that it comes from; off the scale, what the data states.
fn likelihood(probability: Option<&Probability>, step: Option<usize>, scales: &Scales) -> Item {
    match step {
        Some(step) => {
            let value =
                probability.and_then(|probability| probability.value.or(probability.computed));
            Item::new(scales.likelihood.label(step)).noted(value.map(number).unwrap_or_default())
        }
        None => Item::new(probability.map(stated).unwrap_or_default()),
    }
}

/// The score and the band, or nothing for a rating that has no cell.
fn rating_chip(rating: Rating, scales: &Scales) -> Item {
    rating
        .cell()
        .map_or_else(Item::default, |(likelihood, severity)| {
            let band = scales.band(likelihood, severity);
            Item::new(format!("{} {}", likelihood * severity, band.name))
                .chip(Some(band))
                .titled(format!("likelihood {likelihood} × severity {severity}"))
        })
}
