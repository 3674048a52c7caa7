//! A SELECT over a dataset that is no store, with our plan and our functions.

use super::abort::evaluating;
use super::controls::Controls;
use super::normalize::normalize;
use super::plan::Planner;
use super::{functions, limits};
use crate::graph::Hierarchies;
use crate::schemas::Schemas;
use crate::{Error, ErrorKind, Result};
use oxigraph::sparql::{QueryResults, QuerySolution};
use oxiri::Iri;
use spareval::QueryableDataset;
use spargebra::algebra::GraphPattern;
use std::sync::Arc;

/// A planned SELECT. It has no entailment, and may not call a SERVICE.
pub(crate) struct DetachedSelect(spargebra::Query);

impl DetachedSelect {
    pub fn new(mut pattern: GraphPattern, base_iri: Option<Iri<String>>) -> Result<Self> {
        normalize(&mut pattern, None);
        let pattern = Planner::new(None, false).plan(pattern);
        limits::check_plan(&pattern)?;
        Ok(Self(spargebra::Query::Select {
            dataset: None,
            pattern,
            base_iri,
        }))
    }

    pub fn solutions<'a>(&self, dataset: impl QueryableDataset<'a>) -> Result<Vec<QuerySolution>> {
        let hierarchies = Arc::new(Hierarchies::new(Schemas::default()));
        let query = functions::evaluator(&hierarchies, &Controls::default(), &[])
            .for_query(self.0.clone())
            .on_queryable_dataset(dataset);
        let solutions = evaluating(|| match query.execute()? {
            QueryResults::Solutions(solutions) => solutions.collect(),
            QueryResults::Boolean(_) | QueryResults::Graph(_) => Ok(Vec::new()),
        })?;
        solutions.map_err(|cause| Error::wrapping(ErrorKind::Query, cause))
    }
}
