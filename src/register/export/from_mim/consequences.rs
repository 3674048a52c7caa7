//! Reads the consequences of a perception, with their chains and their severities.

use super::property_value;
use crate::register::conventions::{RESIDUAL_SUFFIX, SEVERITY};
use crate::register::entry::{Consequence, drop_repeats};
use crate::register::export::model::Node;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

fn direct_consequences(view: Node<'_>) -> impl Iterator<Item = (Node<'_>, Node<'_>)> {
    let links = view.users("related_consequence", "relating_product_definition");
    links.filter_map(|link| Some((link, link.target("related_product_definition")?)))
}

/// The direct consequences and all that follow from them, in the model's order.
pub(super) fn consequences(view: Node<'_>, residual: Option<Node<'_>>) -> Vec<Consequence> {
    // By instance number: the consequence, whether it is a direct one, and the ids of its causes.
    let mut found: BTreeMap<u64, (Node<'_>, bool, Vec<String>)> = BTreeMap::new();
    for (link, node) in direct_consequences(view) {
        link.kept();
        found.insert(node.id(), (node, true, Vec::new()));
    }
    let mut pending: Vec<Node<'_>> = found.values().map(|(node, ..)| *node).collect();
    while let Some(cause) = pending.pop() {
        for link in cause
            .users("causal_consequence", "relating_product_definition")
            .filter(|_| !cause.text("id").is_empty())
        {
            let Some(effect) = link.kept().target("related_product_definition") else {
                continue;
            };
            let (_, _, causes) = found.entry(effect.id()).or_insert_with(|| {
                pending.push(effect);
                (effect, false, Vec::new())
            });
            causes.push(cause.text("id").to_owned());
        }
    }
    let after: Vec<_> = residual.into_iter().flat_map(direct_consequences).collect();
    let by_id: FxHashMap<&str, _> = after
        .iter()
        .map(|pair| (pair.1.text("id").trim_end_matches(RESIDUAL_SUFFIX), pair))
        .collect();
    let by_text: FxHashMap<&str, _> = after
        .iter()
        .filter(|pair| !pair.1.text("id").ends_with(RESIDUAL_SUFFIX))
        .map(|pair| (pair.1.text("description"), pair))
        .collect();
    let mut all = Vec::new();
    for (node, is_direct, mut causes) in found.into_values() {
        let counterpart = by_id
            .get(node.text("id"))
            .or_else(|| by_text.get(node.text("description")));
        let residual_severity = counterpart.map(|(link, after)| {
            link.kept();
            severity(*after)
        });
        let direct = Consequence {
            residual_severity: residual_severity.unwrap_or_default(),
            ..consequence(node)
        };
        causes.sort();
        causes.dedup();
        let following = (!causes.is_empty()).then(|| Consequence {
            follows_from: causes,
            ..direct.clone()
        });
        all.extend(is_direct.then_some(direct).into_iter().chain(following));
    }
    all
}

fn consequence(node: Node<'_>) -> Consequence {
    let items = node
        .users("risk_impact_assignment", "assigned_risk_consequence")
        .flat_map(|it| it.kept().targets("items"));
    let mut products: Vec<String> = items
        .map(|item| {
            item.target("of_product")
                .unwrap_or(item)
                .text("id")
                .to_owned()
        })
        .collect();
    drop_repeats(&mut products);
    Consequence {
        id: node.text("id").to_owned(),
        text: node.text("description").to_owned(),
        severity: severity(node),
        products,
        ..Consequence::default()
    }
}

fn severity(consequence: Node<'_>) -> String {
    let mut properties = consequence.users("property_definition", "definition");
    properties
        .find(|property| property.text("name") == SEVERITY)
        .and_then(property_value)
        .unwrap_or_default()
}
