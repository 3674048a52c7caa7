//! `rdfs:label`, by which any RDF browser shows a thing.

use crate::graph::{Graph, Node};
use crate::risk::ComputedFact;
use oxigraph::model::Literal;

/// Properties and quantities have names too, but would double the derived graph of a building.
const LABELLED: [&str; 11] = [
    "risk:Risk",
    "risk:Perception",
    "risk:Consequence",
    "risk:Event",
    "risk:Product",
    "arm:product_version",
    "arm:activity_method",
    "arm:activity",
    "mim:action",
    "arm:probability",
    "arm:probability_distribution",
];

/// The name of each thing, or its id where it has none.
pub(super) fn labels(graph: &Graph) -> Vec<ComputedFact> {
    let label = |node: Node<'_>| {
        let mut texts = ["risk:name", "risk:id"]
            .into_iter()
            .filter_map(|it| node.text(it));
        let text = texts.find(|text| !text.trim().is_empty())?;
        Some((node.id, "rdfs:label", Literal::from(text).into()))
    };
    let nodes = LABELLED
        .into_iter()
        .flat_map(|class| graph.instances(class));
    nodes.filter_map(label).collect()
}
