//! Chooses the graphs for triples that an update inserts without naming one.
//!
//! Queries see all models as one graph, so people write updates that way too.

use super::change::Change;
use crate::mapping::ModelIri;
use crate::mapping::vocabulary::ROOT;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedOrBlankNode, Quad, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

type Models = BTreeSet<ModelIri>;

/// A triple goes to each model that its subject is in. A new node goes where the nodes that it is
/// linked with are, or to the only model; one that is not STEP data may stay in the default graph.
pub(super) fn place(quads: Vec<Quad>, change: &Change<'_>) -> Result<Vec<Quad>> {
    let (unplaced, mut placed): (Vec<_>, Vec<_>) = quads
        .into_iter()
        .partition(|quad| quad.graph_name.is_default_graph());
    if unplaced.is_empty() {
        return Ok(placed);
    }
    let graphs = change.edit.graphs()?;
    let mut places = Places {
        models: graphs
            .iter()
            .filter_map(|graph| change.base.model_named_by(graph.as_str()))
            .collect(),
        homes: FxHashMap::default(),
        neighbours: FxHashMap::default(),
    };
    unplaced
        .iter()
        .try_for_each(|quad| places.meet(quad, change))?;
    for quad in unplaced.iter().filter(|quad| is_step_data(quad)) {
        if places.homes[&quad.subject].is_empty() {
            places.settle(&quad.subject)?;
        }
    }
    for quad in unplaced {
        let homes = &places.homes[&quad.subject];
        placed.extend(homes.iter().map(|model| Quad {
            graph_name: model.graph().into(),
            ..quad.clone()
        }));
        placed.extend(homes.is_empty().then_some(quad));
    }
    Ok(placed)
}

struct Places {
    models: Models,
    homes: FxHashMap<NamedOrBlankNode, Models>,
    neighbours: FxHashMap<NamedOrBlankNode, Vec<NamedOrBlankNode>>,
}

impl Places {
    fn meet(&mut self, quad: &Quad, change: &Change<'_>) -> Result<()> {
        let object = linked_node(quad);
        for node in [&quad.subject].into_iter().chain(&object) {
            if !self.homes.contains_key(node) {
                self.homes
                    .insert(node.clone(), self.homes_of(node, change)?);
            }
        }
        if let Some(object) = object {
            self.neighbours
                .entry(object.clone())
                .or_default()
                .push(quad.subject.clone());
            self.neighbours
                .entry(quad.subject.clone())
                .or_default()
                .push(object);
        }
        Ok(())
    }

    /// The models that have the node as STEP data, else the one that its IRI is under, else those
    /// that say anything of it.
    fn homes_of(&self, node: &NamedOrBlankNode, change: &Change<'_>) -> Result<Models> {
        let (mut holding, mut mentioning) = (Models::new(), Models::new());
        for quad in change.edit.quads(Some(node.as_ref()), None, None, None) {
            let quad = quad?;
            let is_held = is_step_data(&quad) || quad.predicate == rdf::FIRST;
            if is_held {
                &mut holding
            } else {
                &mut mentioning
            }
            .extend(change.model_named_by(quad.graph_name.as_ref()));
        }
        let above = match node {
            NamedOrBlankNode::NamedNode(iri) => change.base.model_of(iri.as_str()),
            NamedOrBlankNode::BlankNode(_) => None,
        };
        let above = above
            .into_iter()
            .filter(|model| self.models.contains(model))
            .collect();
        Ok([holding, above, mentioning]
            .into_iter()
            .find(|models| !models.is_empty())
            .unwrap_or_default())
    }

    /// Gives one model to a new node and to all new nodes that it is linked with.
    fn settle(&mut self, first: &NamedOrBlankNode) -> Result<()> {
        let (mut group, mut pending, mut near) = (FxHashSet::default(), vec![first], Models::new());
        while let Some(node) = pending.pop() {
            near.extend(self.homes[node].iter().cloned());
            if self.homes[node].is_empty() && group.insert(node) {
                pending.extend(self.neighbours.get(node).into_iter().flatten());
            }
        }
        let candidates = if near.is_empty() { &self.models } else { &near };
        if candidates.len() != 1 {
            let example = candidates.first().map_or("MODEL-IRI", ModelIri::as_str);
            return Err(Error::new(
                ErrorKind::Usage,
                format!("nothing tells which model {first} is to be in"),
            )
            .with_hint(format!("put its triples in GRAPH <{example}> {{ ... }}")));
        }
        self.homes.extend(
            group
                .into_iter()
                .map(|node| (node.clone(), candidates.clone())),
        );
        Ok(())
    }
}

/// The object, unless it is a term of a vocabulary, which links nothing.
fn linked_node(quad: &Quad) -> Option<NamedOrBlankNode> {
    match &quad.object {
        _ if quad.predicate == rdf::TYPE => None,
        Term::NamedNode(iri) if iri.as_str().starts_with(ROOT) || *iri == rdf::NIL => None,
        other => other.clone().try_into().ok(),
    }
}

/// The property, or the class that the triple gives.
pub(super) fn vocabulary_term(quad: &Quad) -> &str {
    match &quad.object {
        Term::NamedNode(class) if quad.predicate == rdf::TYPE => class.as_str(),
        _ => quad.predicate.as_str(),
    }
}

fn is_step_data(quad: &Quad) -> bool {
    vocabulary_term(quad).starts_with(ROOT)
}
