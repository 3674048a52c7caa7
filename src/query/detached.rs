//! A SELECT over a dataset that is no store, with our plan and our functions.

use super::abort::evaluating;
use super::controls::Controls;
use super::normalize::normalize;
use super::plan::Planner;
use super::{functions, limits};
use crate::graph::Hierarchies;
use crate::schemas::Schemas;
use crate::store::memory::{self, Account};
use crate::{Error, ErrorKind, Result};
use oxigraph::sparql::{QueryResults, QuerySolution};
use oxiri::Iri;
use spareval::QueryableDataset;
use spargebra::algebra::GraphPattern;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError::Timeout, channel};
use std::time::{Duration, Instant};

/// How often a running query is held against its limits.
const PAUSE: Duration = Duration::from_millis(50);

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

    /// In a server, it runs under the limits of a query.
    pub fn solutions<'a>(&self, dataset: impl QueryableDataset<'a>) -> Result<Vec<QuerySolution>> {
        let controls = Controls::default();
        let Some(account) = Account::current() else {
            return self.evaluate(dataset, &controls);
        };
        let (cancellation, (running, ended)) = (&controls.cancellation, channel::<()>());
        std::thread::scope(|scope| {
            let watch = std::thread::Builder::new().spawn_scoped(scope, move || {
                let deadline = Instant::now() + account.query_time;
                while ended.recv_timeout(PAUSE.min(account.query_time)) == Err(Timeout) {
                    if Instant::now() >= deadline || account.cancellation.is_cancelled() {
                        cancellation.cancel();
                        return Some(account.query_time);
                    }
                }
                None
            })?;
            let solutions = memory::metered(|| self.evaluate(dataset, &controls));
            drop(running);
            // A cancelled evaluation may have dropped rows without an error.
            match watch.join().unwrap_or_default() {
                Some(limit) => Err(too_slow(limit)),
                None => solutions,
            }
        })
    }

    fn evaluate<'a>(
        &self,
        dataset: impl QueryableDataset<'a>,
        controls: &Controls,
    ) -> Result<Vec<QuerySolution>> {
        let hierarchies = Arc::new(Hierarchies::new(Schemas::default()));
        let query = functions::evaluator(&hierarchies, controls, &[])
            .for_query(self.0.clone())
            .on_queryable_dataset(dataset);
        let failed = |cause| Error::wrapping(ErrorKind::Query, cause);
        evaluating(|| match query.execute().map_err(failed)? {
            QueryResults::Solutions(solutions) => solutions
                .map(|solution| memory::check().and_then(|()| solution.map_err(failed)))
                .collect(),
            QueryResults::Boolean(_) | QueryResults::Graph(_) => Ok(Vec::new()),
        })?
    }
}

fn too_slow(limit: Duration) -> Error {
    let message = format!("it took longer than {} s", limit.as_secs_f64());
    Error::new(ErrorKind::Limit, message)
        .with_hint("raise the server's --timeout, or validate on the command line")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::memory::Budget;
    use crate::{ReadOptions, Shapes, Source};

    #[test]
    fn an_endless_query_of_a_shape_ends_at_the_servers_time_limit() {
        let tables: String = (0..8).map(|n| format!("?s{n} ?p{n} ?o{n} . ")).collect();
        let shape = format!(
            "@prefix sh: <http://www.w3.org/ns/shacl#> .
             <a:shape> sh:targetNode <a:node> ; sh:sparql [ sh:select
               'SELECT $this {{ {tables} FILTER(CONCAT({}) = STR($this)) }}' ] .",
            (0..8)
                .map(|n| format!("STR(?o{n})"))
                .collect::<Vec<_>>()
                .join(",")
        );
        let shapes = Shapes::parse(&shape).unwrap();
        let source = Source::open("examples/assembly.stp", &ReadOptions::default()).unwrap();
        let account = Account {
            budget: Arc::new(Budget::new(1 << 30)),
            cancellation: Default::default(),
            query_time: Duration::from_millis(200),
        };
        let error = account.within(|| source.validate(&Schemas::default(), Some(&shapes)));
        let error = error.err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(
            error
                .message()
                .contains("a shape's query failed: it took longer than 0.2 s")
        );
    }
}
