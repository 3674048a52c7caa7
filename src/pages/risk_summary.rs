//! What one risk is searched and filtered by.

use crate::risk::{Identity, Perception, Risk, RiskModel};
use std::collections::BTreeSet;

pub(super) struct RiskSummary {
    pub model: String,
    /// Its place in the ranking, from 0 for the worst.
    pub rank: usize,
    pub has_controls: bool,
    pub has_treatments: bool,
    pub products: Vec<usize>,
    pub owners: BTreeSet<String>,
    pub statuses: BTreeSet<String>,
    /// All its texts, for searching.
    pub words: String,
}

pub(super) fn summarize(risk_model: &RiskModel, risk: &Risk, model: String) -> RiskSummary {
    let perceptions = || {
        risk.perceptions
            .iter()
            .map(|index| &risk_model.perceptions[*index])
    };
    let owners = perceptions()
        .flat_map(|perception| &perception.owners)
        .chain(&risk.owners);
    let statuses = risk_model.current(risk).flat_map(|it| &it.statuses);
    let products = risk_model.products_hit(risk);
    RiskSummary {
        model,
        rank: 0,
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
            statuses,
            owners,
            ..
        } = perception;
        things.push(identity);
        things.extend(perception.sources.iter().map(|source| &source.identity));
        let measures = perception.controls.iter().chain(&perception.treatments);
        things.extend(measures.map(|measure| &measure.identity));
        texts.extend([context, event].into_iter().chain(statuses).chain(owners));
        texts.extend(perception.properties.iter().map(|property| &property.value));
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
    texts.extend(products.flat_map(|product| {
        [&product.id, &product.name]
            .into_iter()
            .chain(&product.tags)
    }));
    texts
        .into_iter()
        .map(String::as_str)
        .collect::<Vec<_>>()
        .join(" ")
}
