//! What pages need to know of all risks at once: their ratings, their rank and what they hit.

use super::markup::colour_of;
use super::permalinks::Permalinks;
use super::risk_summary::{RiskSummary, summarize};
use super::sheet_readings::{self, SheetReading};
use crate::Result;
use crate::mapping::Base;
use crate::repository::Repository;
use crate::risk::{Band, Rating, Scales};
use crate::risk::{Perception, Risk, RiskModel, Stage};
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct RiskIndex {
    pub risk_model: RiskModel,
    /// One for each of the risk model's risks.
    pub summaries: Vec<RiskSummary>,
    /// The risks, worst first.
    pub ranked: Vec<usize>,
    /// For each product, the risks that hit it, worst first.
    pub hits: Vec<Vec<usize>>,
    /// What a reader must know before trusting the ratings and the assemblies.
    pub remarks: Vec<String>,
    /// How each model that came from a sheet was read, by its name.
    pub readings: BTreeMap<String, SheetReading>,
    pub permalinks: Permalinks,
}

impl RiskIndex {
    pub fn read(repository: &Repository) -> Result<Self> {
        repository.ensure_current()?;
        let store = repository.store();
        repository.at_rest(|| {
            Ok(Self {
                readings: sheet_readings::read(&store)?,
                permalinks: Permalinks::read(&store)?,
                ..Self::of(RiskModel::read(&store)?, repository.base())
            })
        })
    }

    fn of(risk_model: RiskModel, base: &Base) -> Self {
        let model_of = |iri: &str| {
            base.model_of(iri)
                .map(|model| model.name())
                .unwrap_or_default()
        };
        let unreadable = risk_model.unreadable_scales.iter().map(|(iri, error)| {
            let (model, cause) = (model_of(iri), error.message());
            format!("'{model}' is rated on the usual scales, as its own cannot be read: {cause}")
        });
        let problems = risk_model.products.problems().messages();
        let remarks = unreadable.chain(problems).collect();
        let summary =
            |risk: &Risk| summarize(&risk_model, risk, model_of(risk.identity.iri.as_str()));
        let summaries = risk_model.risks.iter().map(summary).collect();
        let hits = vec![Vec::new(); risk_model.products.products.len()];
        let mut risk_index = Self {
            risk_model,
            summaries,
            ranked: Vec::new(),
            hits,
            remarks,
            readings: BTreeMap::new(),
            permalinks: Permalinks::default(),
        };
        risk_index.rank();
        risk_index
    }

    fn rank(&mut self) {
        let ranked = self.risk_model.ranked();
        for (rank, risk) in ranked.iter().enumerate() {
            self.summaries[*risk].rank = rank;
            for product in &self.summaries[*risk].products {
                self.hits[*product].push(*risk);
            }
        }
        self.ranked = ranked;
    }

    /// The worse risk is the greater.
    pub fn compare(&self, a: usize, b: usize, stage: Stage) -> Ordering {
        let key = |risk: usize| {
            self.risk_model
                .rank_key(&self.risk_model.risks[risk], stage)
        };
        key(a).cmp(&key(b))
    }

    pub fn scales_of(&self, risk: usize) -> &Scales {
        &self.risk_model.scales[self.risk_model.risks[risk].scales]
    }

    /// `None` for a risk with no perception, and after treatment for one that is not rated again.
    pub fn rating(&self, risk: usize, stage: Stage) -> Option<&Rating> {
        self.risk_model.rating(&self.risk_model.risks[risk], stage)
    }

    /// The owner's level or the band. A risk that is not rated again keeps it after treatment, and
    /// an opportunity has none, since the colours are those of threats.
    pub fn band(&self, risk: usize, stage: Stage) -> Option<&Band> {
        let rating = self
            .rating(risk, stage)
            .or_else(|| self.rating(risk, Stage::Before))?;
        let band = rating.verdict(self.scales_of(risk));
        band.filter(|_| !self.risk_model.risks[risk].is_opportunity)
    }

    /// The name of its band, or why it has none.
    pub fn band_name(&self, risk: usize, stage: Stage) -> &str {
        match self.band(risk, stage) {
            Some(band) => &band.name,
            None if self.risk_model.risks[risk].is_opportunity => "Opportunity",
            None => "Not rated",
        }
    }

    /// Whether the risk has no treatment, but has text in a column that may hold some.
    pub fn may_be_treated(&self, risk: usize) -> bool {
        let mut perceptions = self.risk_model.inherent(&self.risk_model.risks[risk]);
        !self.summaries[risk].has_treatments
            && perceptions.any(|it| self.may_have_treatments(risk, it))
    }

    /// Whether a perception of the risk has text in an unread column that may hold treatments.
    pub fn may_have_treatments(&self, risk: usize, perception: &Perception) -> bool {
        let reading = self.readings.get(&self.summaries[risk].model);
        let mut headers = reading
            .into_iter()
            .flat_map(|it| &it.notes.may_hold_treatments);
        // A repeated header has the letters of its column after it.
        headers.any(|header| {
            perception
                .properties
                .iter()
                .any(|it| it.name.starts_with(header.as_str()))
        })
    }

    pub fn band_colours(&self) -> BTreeSet<&str> {
        let scales = self.risk_model.scales.iter();
        scales.flat_map(Scales::all_bands).map(colour_of).collect()
    }

    /// The risks that hit a product or anything below it, worst first.
    pub fn risks_under(&self, product: usize) -> Vec<usize> {
        self.risks_on(self.risk_model.products.with_parts(product))
    }

    /// The risks that hit any of these products, worst first.
    pub fn risks_on(&self, products: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let hits = products.into_iter().flat_map(|part| &self.hits[part]);
        let mut risks: Vec<usize> = hits.copied().collect();
        risks.sort_unstable_by_key(|risk| self.summaries[*risk].rank);
        risks.dedup();
        risks
    }
}
