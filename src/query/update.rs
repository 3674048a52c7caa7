//! Prepares an update for the store, as queries are prepared.

use super::answer::ensure_not_cancelled;
use super::engine::{Engine, Preparation};
use super::network::ServiceClient;
use super::request::Query;
use crate::store::Store;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, Triple, Variable};
use oxigraph::sparql::{CancellationToken, SparqlEvaluator};
use spargebra::GraphUpdateOperation as Operation;
use spargebra::algebra::GraphPattern;
use spargebra::term::{
    GraphName, GraphNamePattern, NamedNodePattern, Quad, QuadPattern, TermPattern, TriplePattern,
};

/// An update without prefixes, parameters, RENAMED attributes and LOAD.
pub(crate) struct PreparedUpdate {
    pub update: spargebra::Update,
    /// For the WHERE clauses, which call its functions.
    pub evaluator: SparqlEvaluator,
    pub warnings: Warnings,
    cancellation: CancellationToken,
}

impl PreparedUpdate {
    /// To be called before the commit: a cancelled WHERE clause may end early without an error.
    pub fn ensure_not_cancelled(&self) -> Result<()> {
        ensure_not_cancelled(&self.cancellation)
    }
}

impl Engine {
    pub fn prepare_update(&self, store: &Store, update: &Query) -> Result<PreparedUpdate> {
        let prepared = self.begin(store, update).and_then(Preparation::update);
        prepared.map_err(|error| update.blame(error))
    }
}

impl Preparation<'_> {
    fn update(mut self) -> Result<PreparedUpdate> {
        let mut update = self.source.update()?;
        for operation in &mut update.operations {
            ensure_not_cancelled(&self.query.controls.cancellation)?;
            self.operation(operation)?;
        }
        Ok(PreparedUpdate {
            update,
            evaluator: self.evaluator(),
            warnings: self.warnings,
            cancellation: self.query.controls.cancellation.clone(),
        })
    }

    fn operation(&mut self, operation: &mut Operation) -> Result<()> {
        if self.query.dataset.is_none() && as_graph_copy(operation).is_some() {
            return Ok(());
        }
        match operation {
            Operation::Load {
                silent,
                source,
                destination,
            } => {
                *operation = Operation::InsertData {
                    data: self.load(source, destination, *silent)?,
                };
            }
            Operation::DeleteInsert { using, pattern, .. } => {
                if self.query.dataset.is_some() && using.is_some() {
                    let message =
                        "an update with USING or WITH cannot take a dataset as a parameter too";
                    return Err(Error::new(ErrorKind::Usage, message));
                }
                *using = using.take().or_else(|| self.query.dataset.clone());
                self.where_clause(pattern, using.as_mut())?;
            }
            _ => {}
        }
        // The store holds an attribute under its original name only.
        let mut terms = written_classes(operation);
        for property in written_properties(operation) {
            if let Some(original) = self.hierarchies.schemas().original_property(property) {
                *property = original;
            }
            terms.push(property.clone());
        }
        self.check_spelling(&terms)
    }

    fn load(&mut self, source: &NamedNode, graph: &GraphName, silent: bool) -> Result<Vec<Quad>> {
        let triples = match ServiceClient::new(&self.query.controls).load(source) {
            Err(error) if silent => {
                self.warnings
                    .add("failed loads", || error.message().to_owned());
                Vec::new()
            }
            loaded => loaded?,
        };
        let in_graph = |Triple {
                            subject,
                            predicate,
                            object,
                        }| Quad {
            subject,
            predicate,
            object,
            graph_name: graph.clone(),
        };
        Ok(triples.into_iter().map(in_graph).collect())
    }
}

/// The graphs that ADD, COPY or MOVE goes from and to. The parser turns those into an INSERT, but
/// their DEFAULT is the stored default graph, and not the union that a WHERE clause sees.
pub(crate) fn as_graph_copy(operation: &Operation) -> Option<[GraphName; 2]> {
    let Operation::DeleteInsert {
        delete,
        insert,
        using: None,
        pattern,
    } = operation
    else {
        return None;
    };
    let (from, inner) = match &**pattern {
        GraphPattern::Graph {
            name: NamedNodePattern::NamedNode(graph),
            inner,
        } => (graph.clone().into(), &**inner),
        other => (GraphName::DefaultGraph, other),
    };
    let to = match &insert.first()?.graph_name {
        GraphNamePattern::NamedNode(graph) => graph.clone().into(),
        _ => GraphName::DefaultGraph,
    };
    let [s, p, o] = ["s", "p", "o"].map(Variable::new_unchecked);
    let all = GraphPattern::Bgp {
        patterns: vec![TriplePattern {
            subject: s.clone().into(),
            predicate: p.clone().into(),
            object: o.clone().into(),
        }],
    };
    let each = QuadPattern {
        subject: s.into(),
        predicate: p.into(),
        object: o.into(),
        graph_name: to.clone().into(),
    };
    (delete.is_empty() && *inner == all && *insert == [each]).then_some([from, to])
}

fn written_classes(operation: &Operation) -> Vec<NamedNode> {
    match operation {
        Operation::InsertData { data } => {
            let typings = data.iter().filter(|quad| quad.predicate == rdf::TYPE);
            typings
                .filter_map(|quad| quad.object.clone().try_into().ok())
                .collect()
        }
        Operation::DeleteInsert { insert, .. } => {
            let class = |quad: &QuadPattern| match (&quad.predicate, &quad.object) {
                (NamedNodePattern::NamedNode(a), TermPattern::NamedNode(class))
                    if *a == rdf::TYPE =>
                {
                    Some(class.clone())
                }
                _ => None,
            };
            insert.iter().filter_map(class).collect()
        }
        _ => Vec::new(),
    }
}

fn written_properties(operation: &mut Operation) -> Vec<&mut NamedNode> {
    match operation {
        Operation::InsertData { data } => data.iter_mut().map(|quad| &mut quad.predicate).collect(),
        Operation::DeleteData { data } => data.iter_mut().map(|quad| &mut quad.predicate).collect(),
        Operation::DeleteInsert { delete, insert, .. } => {
            let deleted = delete.iter_mut().map(|quad| &mut quad.predicate);
            let predicates = deleted.chain(insert.iter_mut().map(|quad| &mut quad.predicate));
            let fixed = predicates.filter_map(|predicate| match predicate {
                NamedNodePattern::NamedNode(property) => Some(property),
                NamedNodePattern::Variable(_) => None,
            });
            fixed.collect()
        }
        _ => Vec::new(),
    }
}
