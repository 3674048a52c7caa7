//! The ontologies as graphs that a query can name. No store holds them, so they are in no union.

use crate::Result;
use crate::ontology::Vocabulary;
use crate::schemas::Schemas;
use crate::store::walk::{descendants, operands, parts, subexpressions};
use crate::store::{GuestGraphs, Store};
use oxigraph::model::{NamedNode, Variable};
use rustc_hash::FxHashMap;
use spargebra::algebra::{Expression, GraphPattern, QueryDataset};
use spargebra::term::{GroundTerm, NamedNodePattern};
use std::sync::{Mutex, PoisonError};

/// Each ontology is generated when a query first names it.
#[derive(Default)]
pub(super) struct OntologyGraphs(Mutex<FxHashMap<NamedNode, oxigraph::store::Store>>);

impl OntologyGraphs {
    /// Those that the query names. A stored graph of the same name wins.
    pub fn named_by(
        &self,
        pattern: &GraphPattern,
        dataset: Option<&QueryDataset>,
        store: &Store,
        schemas: &Schemas,
    ) -> Result<GuestGraphs> {
        let mut guests = GuestGraphs::new();
        for name in graph_names(pattern, dataset) {
            if let Some(prefix) = Vocabulary::prefix_of(name.as_str())
                && guests.iter().all(|(known, _)| known != name)
                && !store.graphs()?.contains(name)
            {
                let graph = self.graph(name, &prefix, schemas)?;
                guests.extend(graph.map(|graph| (name.clone(), graph)));
            }
        }
        Ok(guests)
    }

    fn graph(
        &self,
        name: &NamedNode,
        prefix: &str,
        schemas: &Schemas,
    ) -> Result<Option<oxigraph::store::Store>> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(name)
            && let Some(vocabulary) = Vocabulary::find(prefix, schemas)
        {
            let (graph, triples) = (oxigraph::store::Store::new()?, vocabulary.triples().iter());
            graph.extend(triples.map(|it| it.clone().in_graph(name.clone())))?;
            known.insert(name.clone(), graph);
        }
        Ok(known.get(name).cloned())
    }
}

/// The IRIs after FROM and GRAPH, and those that the variable of a GRAPH is said to be.
fn graph_names<'a>(
    pattern: &'a GraphPattern,
    dataset: Option<&'a QueryDataset>,
) -> Vec<&'a NamedNode> {
    let listed = dataset.map(|it| it.default.iter().chain(it.named.iter().flatten()));
    let (mut names, mut of_graphs) = (Vec::from_iter(listed.into_iter().flatten()), Vec::new());
    for part in descendants(pattern) {
        if let GraphPattern::Graph { name, .. } = part {
            match name {
                NamedNodePattern::NamedNode(name) => names.push(name),
                NamedNodePattern::Variable(variable) => of_graphs.push(variable),
            }
        }
    }
    for variable in of_graphs {
        names.extend(descendants(pattern).flat_map(|part| values_of(variable, part)));
    }
    names
}

/// The IRIs that a pattern itself gives to a variable, or compares it with.
fn values_of<'a>(variable: &Variable, pattern: &'a GraphPattern) -> Vec<&'a NamedNode> {
    let is_it = |it: &Expression| matches!(it, Expression::Variable(it) if it == variable);
    let mut terms = Vec::new();
    match pattern {
        GraphPattern::Values {
            variables,
            bindings,
        } => {
            let cells = bindings.iter().flat_map(|row| variables.iter().zip(row));
            let name = |cell: (_, &'a _)| match cell {
                (column, Some(GroundTerm::NamedNode(name))) if column == variable => Some(name),
                _ => None,
            };
            return cells.filter_map(name).collect();
        }
        GraphPattern::Extend {
            variable: bound,
            expression,
            ..
        } if bound == variable => terms.push(expression),
        _ => {}
    }
    for test in subexpressions(parts(pattern).1) {
        if let Expression::Equal(..) | Expression::SameTerm(..) | Expression::In(..) = test
            && operands(test).into_iter().any(is_it)
        {
            terms.extend(operands(test));
        }
    }
    let name = |term: &'a Expression| match term {
        Expression::NamedNode(name) => Some(name),
        _ => None,
    };
    terms.into_iter().filter_map(name).collect()
}
