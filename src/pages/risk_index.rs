//! What pages need to know of all risks at once: their ratings, their rank and what they hit.

use super::markup::colour_of;
use super::risk_summary::{RiskSummary, standing, weight};
use crate::Result;
use crate::mapping::Base;
use crate::register::{Band, Scales};
use crate::repository::Repository;
use crate::risk::read::{Overview, Risk, Stage, reachable};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::collections::BTreeSet;

pub(super) struct RiskIndex {
    pub overview: Overview,
    /// The different scales that models have, the usual ones first.
    pub scales: Vec<Scales>,
    /// One for each of the overview's risks.
    pub standings: Vec<RiskSummary>,
    /// The risks, worst first.
    pub ranked: Vec<usize>,
    /// For each product, the risks that hit it, worst first.
    pub hits: Vec<Vec<usize>>,
    /// For each product, the assemblies that have it.
    pub users: Vec<Vec<usize>>,
    /// The products from which all assemblies can be reached.
    pub roots: Vec<usize>,
    /// What a reader must know before trusting the ratings.
    pub remarks: Vec<String>,
}

impl RiskIndex {
    pub fn read(repository: &Repository) -> Result<Self> {
        let overview = repository.at_rest(|| Overview::read(&repository.store()))?;
        Ok(Self::of(overview, repository.base()))
    }

    fn of(overview: Overview, base: &Base) -> Self {
        let model_of = |iri: &str| {
            base.model_of(iri)
                .map(|model| model.name())
                .unwrap_or_default()
        };
        let mut scales = vec![Scales::default()];
        let mut scales_of = FxHashMap::default();
        let mut remarks = Vec::new();
        for (iri, own) in &overview.scales {
            let own = match own {
                Ok(own) => own,
                Err(error) => {
                    let (model, cause) = (model_of(iri), error.message());
                    remarks.push(format!(
                        "'{model}' is rated on the usual scales, as its own cannot be read: {cause}"
                    ));
                    continue;
                }
            };
            let known = scales.iter().position(|other| other == own);
            scales_of.insert(model_of(iri), known.unwrap_or(scales.len()));
            scales.extend(known.is_none().then(|| own.clone()));
        }
        let standing = |risk: &Risk| {
            let model = model_of(risk.identity.iri.as_str());
            let index = scales_of.get(&model).copied().unwrap_or(0);
            standing(&overview, risk, model, index, &scales[index])
        };
        let standings = overview.risks.iter().map(standing).collect();
        let (users, roots) = structure(&overview);
        let hits = vec![Vec::new(); overview.products.len()];
        let mut survey = Self {
            overview,
            scales,
            standings,
            ranked: Vec::new(),
            hits,
            users,
            roots,
            remarks,
        };
        survey.rank();
        survey
    }

    fn rank(&mut self) {
        let mut ranked: Vec<usize> = (0..self.standings.len()).collect();
        ranked.sort_by(|a, b| self.compare(*b, *a, Stage::Before));
        for (rank, risk) in ranked.iter().enumerate() {
            self.standings[*risk].rank = rank;
            for product in &self.standings[*risk].products {
                self.hits[*product].push(*risk);
            }
        }
        self.ranked = ranked;
    }

    /// The worse risk is the greater.
    pub fn compare(&self, a: usize, b: usize, stage: Stage) -> Ordering {
        let [a, b] = [a, b].map(|risk| &self.standings[risk]);
        let weight =
            |standing: &RiskSummary| weight(standing.rating(stage), &self.scales[standing.scales]);
        let probability = |standing: &RiskSummary| standing.probability.unwrap_or(-1.0);
        weight(a)
            .cmp(&weight(b))
            .then(probability(a).total_cmp(&probability(b)))
    }

    pub fn scales_of(&self, risk: usize) -> &Scales {
        &self.scales[self.standings[risk].scales]
    }

    pub fn band(&self, risk: usize, stage: Stage) -> Option<&Band> {
        let (likelihood, severity) = self.standings[risk].rating(stage).cell()?;
        Some(self.scales_of(risk).band(likelihood, severity))
    }

    pub fn band_colours(&self) -> BTreeSet<&str> {
        self.scales
            .iter()
            .flat_map(|scales| &scales.bands)
            .map(colour_of)
            .collect()
    }

    /// The risks that hit a product or anything below it, worst first.
    pub fn risks_under(&self, product: usize) -> Vec<usize> {
        let parts = self.overview.with_components(product).into_iter();
        let mut risks: Vec<usize> = parts.flat_map(|part| &self.hits[part]).copied().collect();
        risks.sort_unstable_by_key(|risk| self.standings[*risk].rank);
        risks.dedup();
        risks
    }

    /// The product that has this id or IRI.
    pub fn product(&self, key: &str) -> Option<usize> {
        let mut products = self.overview.products.iter();
        products.position(|product| {
            product.id == key || product.iris.iter().any(|iri| iri.as_str() == key)
        })
    }
}

/// The users of each product, and the top assemblies. Of a cycle with no top, one member serves.
fn structure(overview: &Overview) -> (Vec<Vec<usize>>, Vec<usize>) {
    let products = &overview.products;
    let mut users = vec![Vec::new(); products.len()];
    for (assembly, product) in products.iter().enumerate() {
        product
            .components
            .iter()
            .for_each(|(part, _)| users[*part].push(assembly));
    }
    let assemblies = (0..products.len()).filter(|index| !products[*index].components.is_empty());
    let tops = assemblies.clone().filter(|index| users[*index].is_empty());
    let mut reached = vec![false; products.len()];
    let mut roots = Vec::new();
    for root in tops.chain(assemblies) {
        if !reached[root] {
            let parts =
                |assembly: usize| products[assembly].components.iter().map(|(part, _)| *part);
            let new = reachable([root], |assembly| {
                parts(assembly).filter(|part| !reached[*part])
            });
            new.into_iter().for_each(|part| reached[part] = true);
            roots.push(root);
        }
    }
    (users, roots)
}
