//! Reads a perception with its probability, measures and properties.

use super::{Reader, identity, in_assigned_order, owners, text, texts};
use crate::graph::Node;
use crate::risk::conventions::{CONTROL_ROLE, UNNAMED_EVENT};
use crate::risk::{
    Factor, Measure, Perception, Probability, Property, Quantity, QuantityKind, Rating, Source,
    StatedDistribution,
};

/// The shortcuts do not tell a control that is in place from a treatment that is planned.
pub(super) const ASSIGNED_TO: &str = "arm:applied_activity_method_assignment.items";
pub(super) const ASSIGNED_ROLE: &str = "arm:applied_activity_method_assignment.role";
pub(super) const ASSIGNED_METHOD: &str =
    "arm:applied_activity_method_assignment.assigned_activity_method";

impl Reader<'_> {
    pub(super) fn perception(&self, node: Node<'_>) -> Perception {
        let source = |source| Source {
            identity: identity(source),
            product: self.products.with_iri(source.as_str()),
        };
        let sources = in_assigned_order(
            node.all("risk:source"),
            node,
            "mim:risk_perception_source_assignment.assigned_risk",
            |assignment| assignment.in_file_order("mim:risk_perception_source_assignment.items"),
        );
        let events = node.all("risk:event").into_iter();
        let event = events.min_by_key(|event| event.get("risk:estimate").is_none());
        let (controls, treatments) = measures(node);
        let (ratings, properties) = properties(node);
        Perception {
            identity: identity(node),
            risk: self.risks.position(node.get("risk:ofRisk")),
            version: node
                .get("risk:version")
                .map(|it| text(it, "risk:id"))
                .unwrap_or_default(),
            context: text(node, "risk:context"),
            life_cycle_stage: text(node, "risk:lifeCycleStage"),
            event: event.map(|it| text(it, "risk:name")).unwrap_or_default(),
            event_is_the_risk: event.and_then(|it| it.text("arm:activity_method.purpose"))
                == Some(UNNAMED_EVENT),
            probability: probability(&node.all("risk:estimate")),
            frequency: frequency(node),
            ratings,
            levels: texts(node, "risk:level"),
            attitude: text(node, "risk:attitude"),
            criticality: node.number("risk:criticality"),
            statuses: statuses(node),
            owners: owners(node),
            properties,
            sources: sources.into_iter().map(source).collect(),
            consequences: self.consequences.among(node.all("risk:consequence")),
            controls,
            treatments,
            residual: self.perceptions.position(node.get("risk:residual")),
            is_residual: node.get("risk:residualOf").is_some(),
            relationships: self.perceptions.relationships(node),
            before: Rating::default(),
            after: None,
        }
    }
}

/// The highest of a perception's frequencies. One that cannot be used might be the highest.
fn frequency(perception: Node<'_>) -> Option<Quantity> {
    let rate = |it: &Quantity| match (&it.variate, it.estimate.unit.seconds) {
        (Ok(variate), Some(seconds)) => variate.mean / seconds,
        _ => f64::INFINITY,
    };
    Quantity::all(perception, QuantityKind::Frequency).max_by(|a, b| rate(a).total_cmp(&rate(b)))
}

fn statuses(perception: Node<'_>) -> Vec<String> {
    let statuses = in_assigned_order(
        perception.all("risk:status"),
        perception,
        "mim:property_definition.definition",
        |property| match property.text("risk:name") {
            Some("status") => property.all("risk:value"),
            _ => Vec::new(),
        },
    );
    statuses.iter().map(|it| it.as_str().to_owned()).collect()
}

/// The ratings that are neither the likelihood nor the severity, and the other properties.
fn properties(perception: Node<'_>) -> (Vec<(Factor, String)>, Vec<Property>) {
    let (mut ratings, mut properties) = (Vec::new(), Vec::new());
    for node in perception.all("risk:property") {
        // A value may come with its step, and then the words say more.
        let values = node.all("risk:value").into_iter().map(Node::as_str);
        let value = values.min_by_key(|value| value.parse::<f64>().is_ok());
        let (name, value) = (
            text(node, "risk:name"),
            value.unwrap_or_default().to_owned(),
        );
        let factor = Factor::of_property(&name).filter(|factor| {
            let has_own_place = matches!(factor, Factor::Likelihood | Factor::Severity);
            let is_repeated = ratings.iter().any(|(other, _)| other == factor);
            node.is("risk:Rating") && !has_own_place && !is_repeated
        });
        match factor {
            Some(factor) => ratings.push((factor, value)),
            None => properties.push(Property {
                is_date: node.get("arm:date_or_date_time_assignment.role").is_some(),
                name,
                value,
            }),
        }
    }
    (ratings, properties)
}

/// The controls that are in place, and the other treatments, in the order of their assignments.
fn measures(perception: Node<'_>) -> (Vec<Measure>, Vec<Measure>) {
    let measures = perception.all("risk:treatment");
    let (mut controls, mut treatments) = (Vec::new(), Vec::new());
    for assignment in perception.referrers(ASSIGNED_TO) {
        let is_measure =
            |method: &Node<'_>| measures.binary_search_by(|it| it.order(method)).is_ok();
        let Some(method) = assignment.get(ASSIGNED_METHOD).filter(is_measure) else {
            continue;
        };
        let role = assignment.get("mim:action_method_assignment.role");
        let column = role.map(|role| text(role, "mim:action_method_role.description"));
        let list = match assignment.text(ASSIGNED_ROLE) {
            Some(CONTROL_ROLE) => &mut controls,
            _ => &mut treatments,
        };
        list.push(Measure {
            identity: identity(method),
            column: column.unwrap_or_default(),
        });
    }
    (controls, treatments)
}

/// The highest of a perception's estimates, as in the `register` query.
fn probability(estimates: &[Node<'_>]) -> Option<Probability> {
    let stated = |node: &Node<'_>| node.number("risk:probability").unwrap_or(f64::NEG_INFINITY);
    let node = *estimates
        .iter()
        .max_by(|a, b| stated(a).total_cmp(&stated(b)))?;
    let name = estimates
        .iter()
        .filter_map(|node| node.text("risk:probabilityName"))
        .max();
    Some(Probability {
        value: node.number("risk:probability"),
        name: name.unwrap_or_default().to_owned(),
        label: text(node, "risk:name"),
        computed: node.number("risk:computedProbability"),
        check: text(node, "risk:check"),
        note: text(node, "risk:note"),
        lower_bound: node.number("risk:lowerBound"),
        upper_bound: node.number("risk:upperBound"),
        distribution: node.get("risk:distribution").map(StatedDistribution::read),
    })
}
