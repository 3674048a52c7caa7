//! Prepares an update for the store, as queries are prepared.

use super::abort::evaluating;
use super::algebra::in_scope;
use super::answer::ensure_not_cancelled;
use super::engine::{Engine, Preparation};
use super::network::ServiceClient;
use super::request::Query;
use crate::store::{Edit, Store, memory};
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, Triple, Variable};
use oxigraph::sparql::{CancellationToken, QuerySolution, SparqlEvaluator};
use oxiri::Iri;
use spargebra::GraphUpdateOperation as Operation;
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::term::{
    GraphName, GraphNamePattern, NamedNodePattern, Quad, QuadPattern, TermPattern, TriplePattern,
};

/// An update without prefixes, parameters, RENAMED attributes and LOAD.
pub(crate) struct PreparedUpdate {
    pub steps: Vec<Step>,
    pub warnings: Warnings,
    base_iri: Option<Iri<String>>,
    /// The evaluator of the WHERE clauses, which call its custom functions.
    evaluator: SparqlEvaluator,
    cancellation: CancellationToken,
}

#[derive(Clone)]
pub(crate) enum Step {
    /// What ADD, COPY and MOVE have in common. Their DEFAULT is the stored default graph, and not
    /// the union that a WHERE clause sees.
    Copy {
        from: GraphName,
        to: GraphName,
        needs_source: bool,
    },
    Other(Operation),
}

impl PreparedUpdate {
    /// The rows of a WHERE clause.
    pub fn select(
        &self,
        edit: &mut dyn Edit,
        dataset: Option<QueryDataset>,
        pattern: Box<GraphPattern>,
    ) -> Result<Vec<QuerySolution>> {
        let variables = in_scope(&pattern).into_iter().collect();
        let query = spargebra::Query::Select {
            dataset,
            pattern: GraphPattern::Project {
                inner: pattern,
                variables,
            },
            base_iri: self.base_iri.clone(),
        };
        memory::metered(|| evaluating(|| edit.select(self.evaluator.clone(), query)))?
    }

    /// Fails if the update was cancelled. Call it before the commit, since a cancelled WHERE clause
    /// may end early without an error.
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
        let update = self.source.update()?;
        let mut copies = self.graph_copies(&update)?.into_iter();
        let mut steps = Vec::new();
        for mut operation in update.operations {
            ensure_not_cancelled(&self.query.controls.cancellation)?;
            steps.push(match copies.next().flatten() {
                Some(copy) => copy,
                None => {
                    self.operation(&mut operation)?;
                    Step::Other(operation)
                }
            });
            self.follows_a_write = true;
        }
        Ok(PreparedUpdate {
            steps,
            base_iri: update.base_iri,
            evaluator: self.evaluator(),
            warnings: self.warnings,
            cancellation: self.query.controls.cancellation.clone(),
        })
    }

    /// For each operation, the copy that it stands for. The parser turns ADD, COPY and MOVE into
    /// an INSERT of `?s ?p ?o` that a user could have written too, and drops their SILENT.
    fn graph_copies(&self, update: &spargebra::Update) -> Result<Vec<Option<Step>>> {
        if update
            .operations
            .iter()
            .all(|operation| as_graph_copy(operation).is_none())
        {
            return Ok(Vec::new());
        }
        // COPY from a misspelt graph would silently empty the target. MOVE already fails in that
        // case.
        let pairs = self.source.tokens().zip(self.source.tokens().skip(1));
        let checks: Vec<bool> = pairs
            .filter(|(form, _)| form.is_any_word(&["add", "copy", "move"]))
            .map(|(form, next)| form.is_word("copy") && !next.is_word("silent"))
            .collect();
        let marked = self.source.update_with_marked_variables()?;
        let copies = Vec::from_iter(marked.operations.iter().map(as_graph_copy));
        // The parser drops a copy of a graph to itself. The keywords then match no operations, and
        // one plain COPY has every source checked.
        let is_in_step = copies.iter().flatten().count() == checks.len();
        let (any, mut checks) = (checks.contains(&true), checks.into_iter());
        let mut step = |[from, to]: [GraphName; 2]| Step::Copy {
            from,
            to,
            needs_source: checks.next().filter(|_| is_in_step).unwrap_or(any),
        };
        Ok(copies.into_iter().map(|it| it.map(&mut step)).collect())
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
                if let Some((name, _)) = self.guests.first() {
                    let message = format!("an update cannot read the ontology {name}");
                    return Err(Error::new(ErrorKind::Usage, message).with_hint(
                        "import what `steprdf ontology` writes, and name that model's graph",
                    ));
                }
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
        let triples =
            match memory::metered(|| ServiceClient::new(&self.query.controls).load(source)) {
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

/// The graphs from and to which the operation copies every `?s ?p ?o`, if that is all it does.
fn as_graph_copy(operation: &Operation) -> Option<[GraphName; 2]> {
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
