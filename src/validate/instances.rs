//! The link between a model's RDF nodes and its Part 21 instances.

use crate::convert::Loaded;
use crate::graph::EntailedGraph;
use crate::mapping::ModelIri;
use crate::mapping::vocabulary::P21;
use crate::part21::{Instance, Value};
use oxigraph::model::Term;
use rustc_hash::FxHashMap;

pub(super) struct Instances<'a> {
    model: &'a ModelIri,
    loaded: &'a Loaded,
    graph: &'a EntailedGraph<'a>,
    by_number: FxHashMap<u64, &'a Instance>,
    /// The numbers that were given to nodes with other IRIs.
    renumbered: FxHashMap<Term, u64>,
}

impl<'a> Instances<'a> {
    pub fn new(model: &'a ModelIri, loaded: &'a Loaded, graph: &'a EntailedGraph<'a>) -> Self {
        Self {
            model,
            loaded,
            graph,
            by_number: loaded
                .document
                .instances
                .iter()
                .map(|instance| (instance.id, instance))
                .collect(),
            renumbered: loaded
                .nodes
                .iter()
                .map(|(number, node)| (node.clone().into(), *number))
                .collect(),
        }
    }

    pub fn get(&self, number: u64) -> Option<&'a Instance> {
        self.by_number.get(&number).copied()
    }

    /// The instance that a node is, or lies under.
    pub fn number(&self, node: &Term) -> Option<u64> {
        self.renumbered.get(node).copied().or_else(|| match node {
            Term::NamedNode(iri) => self.model.owner_id(iri.as_str()),
            _ => None,
        })
    }

    /// The node of an instance, or of the model for none.
    pub fn node(&self, number: Option<u64>) -> Term {
        match number.map(|number| self.loaded.nodes.get(&number).ok_or(number)) {
            Some(Ok(node)) => node.clone().into(),
            Some(Err(number)) => self.model.instance(number).into(),
            None => self.model.graph().into(),
        }
    }

    /// Whether the number is one that the user has never seen.
    pub fn is_renumbered(&self, number: u64) -> bool {
        self.loaded.nodes.contains_key(&number)
    }

    /// Whether the RDF has the instance's values by position and not by name.
    pub fn is_positional(&self, number: u64) -> bool {
        let terms = self.graph.terms;
        let properties = self
            .graph
            .column([Some(terms.id(&self.node(Some(number)))), None, None], 1);
        properties.into_iter().any(|property| {
            let property = terms.get(property);
            let name = property.text().and_then(|iri| iri.strip_prefix(P21));
            name.is_some_and(|name| name.starts_with("arg") || matches!(name, "arity" | "part"))
        })
    }

    /// The instances that one refers to.
    pub fn references(&self, number: u64) -> Vec<u64> {
        let records = self
            .get(number)
            .into_iter()
            .flat_map(|instance| &instance.records);
        let mut pending: Vec<&Value> = records.flat_map(|record| &record.values).collect();
        let mut references = Vec::new();
        while let Some(value) = pending.pop() {
            match value {
                Value::Reference(other) => references.push(*other),
                Value::Typed(_, inner) => pending.push(inner),
                Value::List(members) => pending.extend(members),
                _ => {}
            }
        }
        references
    }
}
