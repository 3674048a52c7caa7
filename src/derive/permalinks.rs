//! IRIs that last through revisions, made from the model's IRI and a thing's id.
//!
//! | Thing | Permalink |
//! |---|---|
//! | Risk | `<model>/risk/R-01` |
//! | Perception, consequence | `<model>/risk/R-01/perception/R-01.P1` |
//! | Event | `<model>/event/E-1` |
//! | Product, IFC object | `<model>/product/P-100` |
//!
//! An id that is empty, or that two things of one kind share, names nothing and gives no permalink.
//! Neither does a product id that an exporter made up, such as `Part 1`.

use crate::graph::{Graph, Node};
use crate::mapping::ModelIri;
use crate::product::names::is_placeholder;
use crate::risk::ComputedFact;
use oxigraph::model::NamedNode;
use rustc_hash::FxHashMap;

pub(crate) const PERMALINK: &str = "risk:permalink";
/// The steps of a permalink's path that an id follows.
pub(crate) const PERMALINK_KINDS: [&str; 5] =
    ["risk", "perception", "consequence", "event", "product"];

pub(super) fn permalinks(graph: &Graph, model: &ModelIri) -> Vec<ComputedFact> {
    let in_model = |_: Node<'_>| Some(model.clone());
    let risks = unique(graph, "risk:Risk", "risk", in_model);
    let of_risk: FxHashMap<_, _> = risks.iter().map(|(risk, iri)| (risk.id, iri)).collect();
    let in_risk = |node: Node<'_>| {
        let risk: &NamedNode = of_risk.get(&node.get("risk:ofRisk")?.id)?;
        Some(ModelIri::new(risk.clone()))
    };
    let others = [
        unique(graph, "risk:Perception", "perception", in_risk),
        unique(graph, "risk:Consequence", "consequence", in_risk),
        unique(graph, "risk:Event", "event", in_model),
        unique(graph, "risk:Product", "product", in_model),
    ];
    let all = risks.iter().cloned().chain(others.into_iter().flatten());
    all.map(|(node, iri)| (node.id, PERMALINK, iri.into()))
        .collect()
}

/// The members of a class with their permalinks, less those that would share one.
fn unique<'g>(
    graph: &'g Graph,
    class: &str,
    kind: &str,
    parent: impl Fn(Node<'g>) -> Option<ModelIri>,
) -> Vec<(Node<'g>, NamedNode)> {
    let id = |node: Node<'g>| {
        node.text("risk:id")
            .filter(|id| kind != "product" || !is_placeholder(id))
    };
    let named = |node: Node<'g>| Some((node, parent(node)?.below(kind, id(node)?)?));
    let mut named: Vec<_> = graph
        .instances(class)
        .into_iter()
        .filter_map(named)
        .collect();
    let mut counts: FxHashMap<NamedNode, usize> = FxHashMap::default();
    for (_, iri) in &named {
        *counts.entry(iri.clone()).or_default() += 1;
    }
    named.retain(|(_, iri)| counts[iri] == 1);
    named
}
