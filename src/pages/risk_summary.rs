//! The ratings of one risk, and what it is searched and filtered by.

use crate::register::Scales;
use crate::risk::read::{Identity, Perception, Rating, Risk, RiskModel, Stage};
use std::collections::BTreeSet;

/// How one risk stands.
pub(super) struct RiskSummary {
    pub model: String,
    /// An index into the risk index's scales.
    pub scales: usize,
    /// The rating of each perception, worst first.
    pub before: Vec<Rating>,
    pub after: Vec<Rating>,
    /// The perception that ranks it.
    pub worst: Option<usize>,
    pub probability: Option<f64>,
    pub rank: usize,
    pub has_residual: bool,
    pub has_controls: bool,
    pub has_treatments: bool,
    pub products: Vec<usize>,
    pub owners: BTreeSet<String>,
    pub statuses: BTreeSet<String>,
    /// All its words in lower case, for searching.
    pub words: String,
}

impl RiskSummary {
    pub fn ratings(&self, stage: Stage) -> &[Rating] {
        match stage {
            Stage::Before => &self.before,
            Stage::After => &self.after,
        }
    }

    pub fn rating(&self, stage: Stage) -> Rating {
        self.ratings(stage).first().copied().unwrap_or_default()
    }
}

/// Orders ratings by band, then score, then severity. Shares of the top make scales comparable.
pub(super) fn weight(rating: Rating, scales: &Scales) -> impl Ord + use<> {
    let share = |part: usize, whole: usize| part * 1_000_000 / whole.max(1);
    let (likelihoods, severities) = (scales.likelihood.size(), scales.severity.size());
    let band = rating.cell().and_then(|(likelihood, severity)| {
        let own = scales.band(likelihood, severity);
        scales.bands.iter().position(|band| band == own)
    });
    (
        band.map(|band| share(band + 1, scales.bands.len())),
        rating
            .score()
            .map(|score| share(score, likelihoods * severities)),
        rating.severity.map(|step| share(step, severities)),
        rating.likelihood.map(|step| share(step, likelihoods)),
    )
}

pub(super) fn summarize(
    risk_model: &RiskModel,
    risk: &Risk,
    model: String,
    index: usize,
    scales: &Scales,
) -> RiskSummary {
    let number = |perception: usize| {
        let probability = risk_model.perceptions[perception].probability.as_ref()?;
        probability.value.or(probability.computed)
    };
    let rated = |stage| {
        let own = risk
            .perceptions
            .iter()
            .map(|index| (*index, &risk_model.perceptions[*index]));
        let inherent = own.filter(|(_, perception)| !perception.is_residual);
        let mut rated: Vec<_> = inherent
            .map(|(index, perception)| (index, risk_model.rating(perception, scales, stage)))
            .collect();
        rated.sort_by(|(a, of_a), (b, of_b)| {
            let by_number = number(*b)
                .unwrap_or(-1.0)
                .total_cmp(&number(*a).unwrap_or(-1.0));
            weight(*of_b, scales)
                .cmp(&weight(*of_a, scales))
                .then(by_number)
        });
        rated.into_iter().unzip::<_, _, Vec<usize>, Vec<Rating>>()
    };
    let (order, before) = rated(Stage::Before);
    let perceptions = || {
        risk.perceptions
            .iter()
            .map(|index| &risk_model.perceptions[*index])
    };
    let owners = perceptions()
        .flat_map(|perception| &perception.owners)
        .chain(&risk.owners);
    let statuses = perceptions()
        .map(|perception| &perception.status)
        .filter(|status| !status.is_empty());
    let products = risk_model.products_hit(risk);
    RiskSummary {
        model,
        scales: index,
        before,
        after: rated(Stage::After).1,
        worst: order.first().copied(),
        probability: order.first().copied().and_then(number),
        rank: 0,
        has_residual: perceptions().any(|perception| perception.residual.is_some()),
        has_controls: perceptions().any(|perception| !perception.controls.is_empty()),
        has_treatments: perceptions().any(|perception| !perception.treatments.is_empty()),
        owners: owners.cloned().collect(),
        statuses: statuses.cloned().collect(),
        words: words(risk_model, risk, &products),
        products,
    }
}

fn words(risk_model: &RiskModel, risk: &Risk, products: &[usize]) -> String {
    let mut things: Vec<&Identity> = vec![&risk.identity];
    let mut texts: Vec<&String> = risk.categories.iter().chain(&risk.owners).collect();
    for perception in risk
        .perceptions
        .iter()
        .map(|index| &risk_model.perceptions[*index])
    {
        let Perception {
            identity,
            context,
            event,
            status,
            owners,
            ..
        } = perception;
        things.push(identity);
        things.extend(perception.sources.iter().map(|source| &source.identity));
        things.extend(perception.controls.iter().chain(&perception.treatments));
        texts.extend([context, event, status].into_iter().chain(owners));
        texts.extend(perception.properties.iter().map(|(_, value)| value));
    }
    things.extend(
        risk.consequences
            .iter()
            .map(|index| &risk_model.consequences[*index].identity),
    );
    texts.extend(
        things
            .iter()
            .flat_map(|thing| [&thing.id, &thing.name, &thing.description]),
    );
    let products = products.iter().map(|index| &risk_model.products[*index]);
    texts.extend(products.flat_map(|product| [&product.id, &product.name]));
    texts
        .into_iter()
        .map(String::as_str)
        .collect::<Vec<_>>()
        .join(" ")
        .to_lowercase()
}
