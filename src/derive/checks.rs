//! Sets computed probabilities beside the stated ones, and warns of what does not add up.

use crate::Warnings;
use crate::graph::{Graph, Node};
use crate::mapping::ModelIri;
use crate::risk::ComputedFact;
use crate::risk::probability::Computed;
use crate::risk::{Quantity, QuantityKind, StatedDistribution};
use crate::sheet::cell::quoted;
use crate::text::figure;
use oxigraph::model::Literal;
use std::collections::BTreeSet;

pub(super) fn compute_probabilities(graph: &Graph) -> Vec<ComputedFact> {
    let mut values: Vec<ComputedFact> = Vec::new();
    for node in graph.instances("risk:Distribution") {
        let distribution = StatedDistribution::read(node);
        if !distribution.family.is_empty() {
            values.push((
                node.id,
                "risk:family",
                Literal::from(distribution.family.as_str()).into(),
            ));
        }
        for probability in node.referrers("risk:distribution") {
            let checked = check(probability, &distribution).into_iter();
            values
                .extend(checked.map(|(property, value)| (probability.id, property, value.into())));
        }
    }
    values
}

fn check(probability: Node<'_>, distribution: &StatedDistribution) -> Vec<(&'static str, Literal)> {
    let computed = match Computed::of(probability, distribution) {
        Ok(computed) => computed,
        Err(reason) => {
            return vec![
                ("risk:check", "unchecked".into()),
                ("risk:note", reason.into()),
            ];
        }
    };
    let verdict = match probability.number("risk:probability") {
        Some(stated) if computed.agrees_with(stated) => "agrees",
        Some(_) => "differs",
        None => "unchecked",
    };
    let numbers = [
        ("risk:computedProbability", Some(computed.value)),
        ("risk:lowerBound", computed.lower),
        ("risk:upperBound", computed.upper),
    ];
    let numbers = numbers
        .into_iter()
        .filter_map(|(property, number)| Some((property, number?.into())));
    numbers.chain([("risk:check", verdict.into())]).collect()
}

pub(super) fn warn(graph: &Graph, model: &ModelIri, warnings: &mut Warnings) {
    let place = |node: Node<'_>| match model.instance_id(node.as_str()) {
        Some(number) => format!("#{number}"),
        None => format!("<{}>", node.as_str()),
    };
    for probability in graph.instances("risk:Probability") {
        let text = |property| probability.text(property).unwrap_or_default();
        let number = |property| probability.number(property).unwrap_or(f64::NAN);
        match text("risk:check") {
            "differs" => warnings.add("probabilities that their distributions do not give", || {
                let (stated, computed) = (
                    number("risk:probability"),
                    number("risk:computedProbability"),
                );
                let computed = if computed < 1e-3 {
                    format!("{computed:.3e}")
                } else {
                    format!("{computed:.6}")
                };
                format!(
                    "{} states the probability {stated}, but its distribution gives {computed}",
                    place(probability)
                )
            }),
            "unchecked" if !text("risk:note").is_empty() => {
                warnings.add("unchecked probabilities", || {
                    format!(
                        "the probability {} is unchecked: {}",
                        place(probability),
                        text("risk:note")
                    )
                });
            }
            _ => {}
        }
    }
    warn_of_quantities(graph, place, warnings);
    for event in graph.instances("risk:Event") {
        if let Some(problem) = event.text("risk:dateProblem") {
            warnings.add("events without a date", || {
                format!(
                    "the event '{}' ({}) has no date: {problem}",
                    event.text("risk:id").unwrap_or_default(),
                    place(event)
                )
            });
        }
    }
    for class in [
        "mim:product",
        "mim:product_definition_formation",
        "mim:product_definition",
        "mim:event_occurrence",
    ] {
        for misfit in graph
            .instances(class)
            .into_iter()
            .filter(|node| node.get("p21:arg1").is_some())
        {
            warnings.add("records that the bundled queries miss", || {
                format!("{} does not fit its entity, so the bundled queries miss it; `steprdf validate` says why", place(misfit))
            });
        }
    }
}

fn warn_of_quantities(graph: &Graph, place: impl Fn(Node<'_>) -> String, warnings: &mut Warnings) {
    let mut currencies = BTreeSet::new();
    for node in graph.instances("risk:Quantity") {
        let Some(kind) = QuantityKind::of(node) else {
            continue;
        };
        let (quantity, key) = (Quantity::read(node, kind), kind.key());
        match (quantity.variate, node.number("risk:value")) {
            (Err(reason), _) => warnings.add("quantities that cannot be used", || {
                format!("the {key} {} cannot be used: {reason}", place(node))
            }),
            // An update of the one or the other would otherwise go unseen.
            (Ok(variate), Some(stated))
                if (stated - variate.mean).abs()
                    > 0.01 * stated.abs() + 1e-6 * variate.variance.sqrt() =>
            {
                warnings.add("quantities that differ from their distributions", || {
                    let [stated, mean] = [stated, variate.mean].map(figure);
                    format!("the {key} {} states {stated}, but its distribution, which is used, has the mean {mean}", place(node))
                });
            }
            _ => {}
        }
        currencies.extend((kind == QuantityKind::Cost).then_some(quantity.estimate.unit.name));
    }
    if currencies.len() > 1 {
        warnings.add("several currencies", || {
            let names = Vec::from_iter(currencies.iter().map(|it| quoted(it))).join(" and ");
            let names = names.replace("''", "no stated currency");
            format!("the costs are in {names}, which are never added or compared; each is ranked by itself")
        });
    }
}
