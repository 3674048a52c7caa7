//! Fills the cells of a register from the risk model.

use crate::graph::Graph;
use crate::register::entry::{self, Keyed, Likelihood, drop_repeats};
use crate::register::role::Role;
use crate::risk::{Estimate, Identity, Measure, Perception, QuantityKind, Risk, RiskModel, Stage};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The risks of a graph's model, in the order of their rows.
pub(in crate::register) fn in_order(model: &RiskModel, graph: &Graph) -> Vec<entry::Risk> {
    let mut risks: Vec<_> = model.risks.iter().map(|it| risk(model, it)).collect();
    crate::register::lasting::restore_order(graph, &mut risks);
    risks
}

fn risk(model: &RiskModel, risk: &Risk) -> entry::Risk {
    // A residual perception is on the row of the one that it follows.
    let paired: FxHashSet<usize> = model.inherent(risk).filter_map(|it| it.residual).collect();
    let own = risk.perceptions.iter().filter(|it| !paired.contains(it));
    let own = own.map(|index| &model.perceptions[*index]);
    let mut categories = risk.categories.clone();
    categories.sort();
    let mut owners = risk.owners.clone();
    owners.extend(own.clone().flat_map(|it| it.owners.iter().cloned()));
    drop_repeats(&mut owners);
    entry::Risk {
        id: risk.identity.id.clone(),
        name: risk.identity.name.clone(),
        description: risk.identity.description.clone(),
        categories,
        owners,
        perceptions: own.map(|it| perception(model, it)).collect(),
    }
}

fn perception(model: &RiskModel, perception: &Perception) -> entry::Perception {
    let residual = perception.residual.map(|index| &model.perceptions[index]);
    let stages = [(Stage::Before, Some(perception)), (Stage::After, residual)];
    let ratings = stages.into_iter().flat_map(|(stage, rated)| {
        let ratings = rated.into_iter().flat_map(|it| &it.ratings);
        ratings.map(move |(factor, text)| ((*factor, stage), text.clone()))
    });
    let frequencies = stages.into_iter().filter_map(|(stage, stating)| {
        let frequency = stating?
            .frequency
            .as_ref()
            .filter(|it| it.variate.is_ok())?;
        Some((stage, frequency.estimate.clone()))
    });
    let (mut dates, mut properties) = (Vec::new(), Vec::new());
    for property in &perception.properties {
        match property.value.parse().ok().filter(|_| property.is_date) {
            Some(date) => dates.push((property.name.clone(), date)),
            None => properties.push((property.name.clone(), property.value.clone())),
        }
    }
    let sources = perception.sources.iter();
    entry::Perception {
        id: perception.identity.id.clone(),
        description: text_of(&perception.identity),
        version: perception.version.clone(),
        context: perception.context.clone(),
        event: if perception.event_is_the_risk {
            String::new()
        } else {
            perception.event.clone()
        },
        likelihood: likelihood(perception),
        residual_likelihood: residual.and_then(likelihood),
        frequencies: frequencies.collect(),
        ratings: ratings.collect(),
        causes: sources.map(|it| it.identity.name.clone()).collect(),
        consequences: consequences(model, perception),
        statuses: perception.statuses.clone(),
        controls: measures(&perception.controls, Role::Controls),
        treatments: measures(&perception.treatments, Role::Treatments),
        dates,
        properties,
    }
}

/// The MIM's description of a perception or a consequence is the ARM's name.
fn text_of(identity: &Identity) -> String {
    identity.name.clone()
}

fn likelihood(perception: &Perception) -> Option<Likelihood> {
    // A frequency rates the likelihood too, and has its own column.
    perception.probability.as_ref()?;
    let level = perception.before.level(crate::risk::Factor::Likelihood)?;
    let named = || Likelihood::Named(level.text.clone());
    Some(
        level
            .probability
            .map_or_else(named, Likelihood::Probability),
    )
}

fn measures(measures: &[Measure], role: Role) -> Vec<Keyed<String>> {
    let keyed = |measure: &Measure| {
        let column = Some(&*measure.column).filter(|header| !header.is_empty());
        (
            column.unwrap_or(role.header()).to_owned(),
            measure.identity.name.clone(),
        )
    };
    measures.iter().map(keyed).collect()
}

/// The direct consequences and all that follow from them. One that is both has two entries.
fn consequences(model: &RiskModel, perception: &Perception) -> Vec<entry::Consequence> {
    let mut chain = model.chain(&perception.consequences);
    chain.sort_unstable();
    let mut causes: FxHashMap<usize, Vec<String>> = FxHashMap::default();
    for cause in chain.iter().map(|index| &model.consequences[*index]) {
        for effect in cause
            .leads_to
            .iter()
            .filter(|_| !cause.identity.id.is_empty())
        {
            causes
                .entry(*effect)
                .or_default()
                .push(cause.identity.id.clone());
        }
    }
    let residual_severities = model.residual_severities(perception);
    let mut amounts = amounts(model, perception, &chain);
    let mut entries = Vec::new();
    for index in chain {
        let consequence = &model.consequences[index];
        let mut products = consequence.product_ids.clone();
        drop_repeats(&mut products);
        let direct = entry::Consequence {
            id: consequence.identity.id.clone(),
            text: text_of(&consequence.identity),
            severity: consequence.severity.clone(),
            residual_severity: residual_severities
                .get(&index)
                .copied()
                .unwrap_or_default()
                .to_owned(),
            amounts: amounts.remove(&index).unwrap_or_default(),
            products,
            follows_from: Vec::new(),
        };
        let following = causes.remove(&index).map(|mut causes| {
            causes.sort();
            causes.dedup();
            entry::Consequence {
                follows_from: causes,
                ..direct.clone()
            }
        });
        // An effect whose cause has no id cannot name it, and is shown as a direct one.
        let is_direct =
            perception.consequences.binary_search(&index).is_ok() || following.is_none();
        entries.extend(is_direct.then_some(direct).into_iter().chain(following));
    }
    entries
}

/// The costs and delays of each consequence of a chain, before and after treatment.
fn amounts(
    model: &RiskModel,
    perception: &Perception,
    chain: &[usize],
) -> FxHashMap<usize, BTreeMap<(QuantityKind, Stage), Estimate>> {
    let mut all: FxHashMap<usize, BTreeMap<_, _>> = FxHashMap::default();
    let has_amounts = |index: &usize| !model.consequences[*index].amounts.is_empty();
    if perception.residual.is_none() && !chain.iter().any(has_amounts) {
        return all;
    }
    for kind in QuantityKind::AMOUNTS {
        let [before, after] = [Stage::Before, Stage::After].map(|stage| {
            let mut amounts = model.amounts(perception, kind, stage);
            amounts.retain(|(_, it)| it.variate.is_ok());
            amounts
        });
        let mut add = |index: usize, stage, estimate: Estimate| {
            all.entry(index)
                .or_default()
                .insert((kind, stage), estimate);
        };
        let is_replaced = after.iter().any(|(index, _)| !chain.contains(index));
        for (index, amount) in &before {
            add(*index, Stage::Before, amount.estimate.clone());
            if is_replaced {
                add(
                    *index,
                    Stage::After,
                    Estimate::fixed(0.0, amount.estimate.unit.clone()),
                );
            }
        }
        // Where the residual perception lists all that is left, its amounts take the rows in order.
        for ((own, amount), row) in after
            .iter()
            .zip(chain.iter().map(Some).chain(std::iter::repeat(None)))
        {
            let row = if is_replaced { row } else { Some(own) };
            if let Some(row) = row.filter(|_| !before.iter().any(|it| std::ptr::eq(it.1, *amount)))
            {
                add(*row, Stage::After, amount.estimate.clone());
            }
        }
    }
    all
}
