//! The adapter through which oxigraph's evaluator reads a view.

use super::loose::Pattern;
use super::value::{Value, ValueQuad};
use super::view::View;
use crate::store::evaluation_error;
use crate::{Error, Result};
use oxigraph::model::Term;
use oxigraph::sparql::{
    QueryEvaluationError, QueryResults, QuerySolutionIter, QueryTripleIter, SparqlEvaluator,
};
use spareval::{ExpressionTerm, QueryableDataset};
use std::cell::OnceCell;
use std::rc::Rc;

/// The first error of reading. The evaluator drops those that it meets in MINUS, EXISTS and OFFSET,
/// so the answer is checked against this.
#[derive(Clone, Default)]
struct Failure(Rc<OnceCell<Error>>);

impl Failure {
    fn note<T>(&self, result: Result<T>) -> Result<T> {
        result.inspect_err(|error| {
            self.0.get_or_init(|| error.clone());
        })
    }

    fn check(&self) -> Result<()> {
        self.0.get().cloned().map_or(Ok(()), Err)
    }

    /// Ends the items with the error, in place of the first that it may have made wrong.
    fn guarding<T>(
        self,
        mut items: impl Iterator<Item = Result<T, QueryEvaluationError>>,
    ) -> impl Iterator<Item = Result<T, QueryEvaluationError>> {
        let mut has_failed = false;
        std::iter::from_fn(move || {
            let item = (!has_failed).then(|| items.next())?;
            match self.check() {
                Ok(()) => item,
                Err(error) => {
                    has_failed = true;
                    Some(Err(QueryEvaluationError::Dataset(Box::new(error))))
                }
            }
        })
    }
}

struct Dataset<'a> {
    view: View<'a>,
    failure: Failure,
}

impl<'a> View<'a> {
    /// Unless the query names its graphs, its default graph is the union of all.
    pub fn query(
        self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<QueryResults<'a>> {
        let failure = Failure::default();
        let dataset = Dataset {
            view: self,
            failure: failure.clone(),
        };
        let results = evaluator
            .for_query(query)
            .on_queryable_dataset(dataset)
            .execute();
        failure.check()?;
        Ok(match results.map_err(evaluation_error)? {
            QueryResults::Solutions(rows) => {
                QuerySolutionIter::new(rows.variables().into(), failure.guarding(rows)).into()
            }
            QueryResults::Graph(triples) => QueryTripleIter::new(failure.guarding(triples)).into(),
            boolean @ QueryResults::Boolean(_) => boolean,
        })
    }
}

impl<'a> QueryableDataset<'a> for Dataset<'a> {
    type InternalTerm = Value;
    type Error = Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Value>,
        predicate: Option<&Value>,
        object: Option<&Value>,
        graph_name: Option<Option<&Value>>,
    ) -> impl Iterator<Item = Result<ValueQuad>> + use<'a> {
        let failure = self.failure.clone();
        let pattern = Pattern {
            subject: subject.cloned(),
            predicate: predicate.cloned(),
            object: object.cloned(),
            graph: graph_name.flatten().cloned().map(Some),
        };
        let found = match graph_name {
            Some(None) => self.view.union(pattern),
            _ => self.view.matching(pattern),
        };
        found.map(move |quad| failure.note(quad))
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Value>> + use<'a> {
        let value = |graph| Ok(self.view.catalogue().value(graph));
        let graphs: Vec<_> = match self.failure.note(self.view.graphs()) {
            Ok(graphs) => graphs.iter().map(value).collect(),
            Err(error) => vec![Err(error)],
        };
        graphs.into_iter()
    }

    fn contains_internal_graph_name(&self, name: &Value) -> Result<bool> {
        let Ok(name) = self.view.catalogue().term(name).try_into() else {
            return Ok(false);
        };
        self.failure
            .note(self.view.0.loose.oxigraph.has_graph(&name))
    }

    fn internalize_term(&self, term: Term) -> Result<Value> {
        Ok(self.view.catalogue().value(&term))
    }

    fn externalize_term(&self, value: Value) -> Result<Term> {
        Ok(self.view.catalogue().term(&value))
    }

    fn externalize_expression_term(&self, value: Value) -> Result<ExpressionTerm> {
        Ok(self.view.catalogue().expression_term(&value))
    }

    fn internalize_expression_term(&self, term: ExpressionTerm) -> Result<Value> {
        Ok(self.view.catalogue().value_of_expression(term))
    }
}
