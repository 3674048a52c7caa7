//! The views of risks that the server's pages and the report share.

mod bow_tie;
mod detail;
mod findings;
mod losses;
mod matrices;
mod perceptions;
mod products;
mod rating;
mod reading;
mod register;
mod worksheet;

pub(super) use detail::Detail;
pub(super) use findings::Findings;
pub(super) use reading::Reading;
pub(super) use register::RegisterColumn;

use super::links::Links;
use super::markup::{Cell, Item, grouped};
use super::risk_index::RiskIndex;
use crate::pages::diagram::number;
use crate::risk::{Identity, Probability, Stage};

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

    /// The rating of a risk at one stage; empty if it has none.
    pub fn rating_chip(self, risk: usize, stage: Stage) -> Item {
        let rating = self.risk_index.rating(risk, stage);
        let chip = rating.map(|it| rating::rating_chip(it, self.risk_index.scales_of(risk)));
        match chip.unwrap_or_default() {
            chip if self.risk_index.risk_model.risks[risk].is_opportunity => {
                Item::new("Opportunity").chip(None).noted(chip.text)
            }
            chip if chip.text.is_empty() && rating.is_some() && stage == Stage::After => {
                Item::new("Not rated").chip(None)
            }
            chip => chip,
        }
    }

    /// How many of the risks are in each band, worst first.
    pub fn band_counts(self, risks: &[usize], stage: Stage) -> Cell {
        let mut risks = risks.to_vec();
        risks.sort_by(|a, b| self.risk_index.compare(*b, *a, stage));
        let mut counts = Vec::new();
        for risk in risks {
            let (band, name) = (
                self.risk_index.band(risk, stage),
                self.risk_index.band_name(risk, stage),
            );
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
