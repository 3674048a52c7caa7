//! Sets computed probabilities beside the stated ones, and warns of what does not add up.

use crate::Warnings;
use crate::graph::{Graph, Node};
use crate::mapping::ModelIri;
use crate::risk::ComputedFact;
use crate::risk::StatedDistribution;
use crate::risk::probability::Computed;
use oxigraph::model::Literal;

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
