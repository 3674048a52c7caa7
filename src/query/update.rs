//! Prepares an update for the store, as queries are prepared.

use super::answer::ensure_not_cancelled;
use super::engine::{Engine, Preparation};
use super::network::ServiceClient;
use super::request::Query;
use crate::store::Snapshot;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::{NamedNode, Triple};
use oxigraph::sparql::{CancellationToken, SparqlEvaluator};
use spargebra::GraphUpdateOperation as Operation;
use spargebra::term::{GraphName, NamedNodePattern, Quad};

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
    pub fn prepare_update(&self, snapshot: &Snapshot, update: &Query) -> Result<PreparedUpdate> {
        let prepared = self.begin(snapshot, update).and_then(Preparation::update);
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
        let mut properties = written_properties(operation);
        self.check_spelling(properties.iter().map(|property| &**property))?;
        // The store holds an attribute under its original name only.
        properties
            .iter_mut()
            .for_each(|property| self.hierarchies.use_original_name(property));
        Ok(())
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
