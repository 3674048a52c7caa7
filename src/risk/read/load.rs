//! Copies out of a store just the triples that the risk model is read from.

use super::perception::{ASSIGNED_METHOD, ASSIGNED_ROLE, ASSIGNED_TO};
use crate::Result;
use crate::graph::{Graph, named};
use crate::mapping::vocabulary::RISK;
use crate::product;
use crate::store::Store;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, NamedNodeRef, Quad, TermRef, TripleRef};

const CLASSES: &str = "Risk Version Perception Consequence Rating Event";
const SHORTCUTS: &str = "id name description value \
    ofRisk version context lifeCycleStage source event level attitude criticality consequence \
    leadsTo impactedProduct from to relation category owner severity status treatment residual \
    residualOf property estimate probability probabilityName distribution computedProbability \
    lowerBound upperBound check note parameter distributionName discrete mean variance function \
    point variable plannedStart actualStart instant baseEvent offset realizedBy dateProblem \
    scales scalesText cost delay frequency distributedAs unit unitSeconds";

/// The other MIM terms that the reader looks at only keep the order of a register's cells, so they
/// are left out.
pub(super) fn graph(store: &Store) -> Result<Graph> {
    let mut graph =
        product::load(|property, object| store.quads(None, Some(property), object, None))?;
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
    // The last two lead to the header of a measure's column, which places it in a bow-tie.
    let assignments = [
        ASSIGNED_TO,
        ASSIGNED_ROLE,
        ASSIGNED_METHOD,
        "mim:action_method_assignment.role",
        "mim:action_method_role.description",
    ]
    .map(named);
    for property in SHORTCUTS.split_whitespace().map(term).chain(assignments) {
        copy(property.as_ref(), None)?;
    }
    Ok(graph)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_term_that_is_read_is_loaded() {
        let readers = [
            include_str!("mod.rs"),
            include_str!("perception.rs"),
            include_str!("versions.rs"),
            include_str!("../probability/mod.rs"),
            include_str!("../quantity/mod.rs"),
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
