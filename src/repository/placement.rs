//! Chooses the graph for triples that an update inserts without naming one.
//!
//! Queries see all models as one graph, so people write updates that way too.

use super::change::Change;
use crate::mapping::ModelIri;
use crate::mapping::vocabulary::ROOT;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedOrBlankNode, Quad, Term};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A triple goes to the model that its subject is in. A new node goes where the nodes that it is
/// linked with are, or to the only model; one that is not STEP data may stay in the default graph.
pub(super) fn place(quads: &mut [Quad], change: &Change<'_>) -> Result<()> {
    let unplaced = || {
        quads
            .iter()
            .filter(|quad| quad.graph_name.is_default_graph())
    };
    if unplaced().next().is_none() {
        return Ok(());
    }
    let graphs = change.edit.graphs()?;
    let models: BTreeSet<ModelIri> = graphs
        .iter()
        .filter_map(|graph| change.base.model_named_by(graph.as_str()))
        .collect();
    let mut homes = FxHashMap::<NamedOrBlankNode, Option<ModelIri>>::default();
    let mut neighbours = FxHashMap::<NamedOrBlankNode, Vec<NamedOrBlankNode>>::default();
    for quad in unplaced() {
        let object = linked_node(quad);
        for node in [&quad.subject].into_iter().chain(&object) {
            if !homes.contains_key(node) {
                homes.insert(node.clone(), home(node, &models, change)?);
            }
        }
        if let Some(object) = object {
            neighbours
                .entry(object.clone())
                .or_default()
                .push(quad.subject.clone());
            neighbours
                .entry(quad.subject.clone())
                .or_default()
                .push(object);
        }
    }
    for quad in unplaced().filter(|quad| is_step_data(quad)) {
        if homes[&quad.subject].is_none() {
            settle(&quad.subject, &neighbours, &models, &mut homes)?;
        }
    }
    for quad in quads
        .iter_mut()
        .filter(|quad| quad.graph_name.is_default_graph())
    {
        if let Some(model) = &homes[&quad.subject] {
            quad.graph_name = model.graph().into();
        }
    }
    Ok(())
}

/// Gives one model to a new node and to all new nodes that it is linked with.
fn settle(
    first: &NamedOrBlankNode,
    neighbours: &FxHashMap<NamedOrBlankNode, Vec<NamedOrBlankNode>>,
    models: &BTreeSet<ModelIri>,
    homes: &mut FxHashMap<NamedOrBlankNode, Option<ModelIri>>,
) -> Result<()> {
    let (mut group, mut pending, mut near) = (
        rustc_hash::FxHashSet::default(),
        vec![first],
        BTreeSet::new(),
    );
    while let Some(node) = pending.pop() {
        if let Some(model) = &homes[node] {
            near.insert(model.clone());
        } else if group.insert(node) {
            pending.extend(neighbours.get(node).into_iter().flatten());
        }
    }
    let candidates = if near.is_empty() { models } else { &near };
    let Some(model) = candidates.first().filter(|_| candidates.len() == 1) else {
        let example = candidates.first().map_or("MODEL-IRI", ModelIri::as_str);
        return Err(Error::new(
            ErrorKind::Usage,
            format!("nothing tells which model {first} is to be in"),
        )
        .with_hint(format!("put its triples in GRAPH <{example}> {{ ... }}")));
    };
    homes.extend(
        group
            .into_iter()
            .map(|node| (node.clone(), Some(model.clone()))),
    );
    Ok(())
}

fn home(
    node: &NamedOrBlankNode,
    models: &BTreeSet<ModelIri>,
    change: &Change<'_>,
) -> Result<Option<ModelIri>> {
    if let NamedOrBlankNode::NamedNode(iri) = node
        && let Some(model) = change
            .base
            .model_of(iri.as_str())
            .filter(|model| models.contains(model))
    {
        return Ok(Some(model));
    }
    let mut found = BTreeSet::new();
    for quad in change.edit.quads(Some(node.as_ref()), None, None, None) {
        found.extend(change.model_named_by(quad?.graph_name.as_ref()));
    }
    Ok(found.pop_first())
}

/// The object, unless it is a term of a vocabulary, which links nothing.
fn linked_node(quad: &Quad) -> Option<NamedOrBlankNode> {
    match &quad.object {
        _ if quad.predicate == rdf::TYPE => None,
        Term::NamedNode(iri) if iri.as_str().starts_with(ROOT) || *iri == rdf::NIL => None,
        other => other.clone().try_into().ok(),
    }
}

fn is_step_data(quad: &Quad) -> bool {
    let is_our_class =
        matches!(&quad.object, Term::NamedNode(class) if class.as_str().starts_with(ROOT));
    quad.predicate.as_str().starts_with(ROOT) || (quad.predicate == rdf::TYPE && is_our_class)
}
