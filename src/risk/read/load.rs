//! Copies out of a store just the triples that the risk model is read from.

use crate::Result;
use crate::graph::{Graph, expand};
use crate::mapping::vocabulary::RISK;
use crate::register::{SCALES_ITEM, Scales};
use crate::store::Store;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{LiteralRef, NamedNode, NamedNodeRef, Quad, Term, TermRef, TripleRef};

const CLASSES: &str = "Risk Version Perception Consequence Event Product";
const SHORTCUTS: &str = "id name description value productId assembly component quantity \
    ofRisk version context lifeCycleStage source event level attitude criticality consequence \
    leadsTo impactedProduct from to relation category owner severity status treatment residual \
    residualOf property estimate probability probabilityName distribution computedProbability \
    lowerBound upperBound check note parameter distributionName discrete mean variance function \
    point variable plannedStart actualStart instant baseEvent offset realizedBy dateProblem";

/// The shortcuts do not tell a control that is in place from a treatment that is planned.
pub(super) const ASSIGNED_TO: &str = "arm:applied_activity_method_assignment.items";
pub(super) const ASSIGNED_ROLE: &str = "arm:applied_activity_method_assignment.role";
pub(super) const ASSIGNED_METHOD: &str =
    "arm:applied_activity_method_assignment.assigned_activity_method";

pub(super) fn graph(store: &Store) -> Result<Graph> {
    let mut graph = Graph::default();
    let mut copy = |predicate: NamedNodeRef<'_>, object: Option<TermRef<'_>>| -> Result<()> {
        for quad in store.quads(None, Some(predicate), object, None) {
            let quad: Quad = quad?;
            let fact = graph.fact(TripleRef::from(quad.as_ref()));
            graph.add(fact);
        }
        Ok(())
    };
    let term = |local: &str| NamedNode::new_unchecked([RISK, local].concat());
    for class in CLASSES.split_whitespace().map(term) {
        copy(rdf::TYPE, Some(class.as_ref().into()))?;
    }
    let assignments = [ASSIGNED_TO, ASSIGNED_ROLE, ASSIGNED_METHOD].map(named);
    for property in SHORTCUTS.split_whitespace().map(term).chain(assignments) {
        copy(property.as_ref(), None)?;
    }
    Ok(graph)
}

/// The scales that registers were imported with, each with the IRI of the item that holds them.
pub(super) fn scales(store: &Store) -> Result<Vec<(String, Result<Scales>)>> {
    let name = LiteralRef::new_simple_literal(SCALES_ITEM);
    let mut scales = Vec::new();
    for properties in [
        [
            "mim:representation_item.name",
            "mim:descriptive_representation_item.description",
        ],
        [
            "arm:representation_item.name",
            "arm:string_representation_item.string_value",
        ],
    ] {
        let [is_named, holds] = properties.map(named);
        for item in store.quads(None, Some(is_named.as_ref()), Some(name.into()), None) {
            let item = item?.subject;
            for quad in store.quads(Some(item.as_ref()), Some(holds.as_ref()), None, None) {
                if let (Term::NamedNode(item), Term::Literal(text)) =
                    (item.clone().into(), quad?.object)
                {
                    scales.push((item.into_string(), Scales::from_toml(text.value())));
                }
            }
        }
    }
    // The item of a MIM model is in its ARM view too.
    scales.sort_by(|a, b| a.0.cmp(&b.0));
    scales.dedup_by(|a, b| a.0 == b.0);
    Ok(scales)
}

fn named(name: &str) -> NamedNode {
    NamedNode::new_unchecked(expand(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_term_that_is_read_is_loaded() {
        let readers = [
            include_str!("mod.rs"),
            include_str!("../probability/mod.rs"),
        ]
        .concat();
        let loaded: Vec<&str> = CLASSES
            .split_whitespace()
            .chain(SHORTCUTS.split_whitespace())
            .collect();
        for rest in readers.split("\"risk:").skip(1) {
            let term = rest.split('"').next().unwrap();
            assert!(loaded.contains(&term), "risk:{term}");
        }
    }
}
