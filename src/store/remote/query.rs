//! All four kinds of query, each made of SELECT queries, whose answers we can check.
//!
//! The server gets the largest parts of a query that it is known to get right and gives whole. The
//! rest is evaluated here, over their rows and over triples that are looked up.

use super::local;
use super::local_plan::{bind_paths, sort_totally};
use super::needs::{behaviours, is_extended};
use super::read::{View, as_quads, projected};
use super::request::Select;
use super::response::{Row, Table};
use super::select::{Fetched, RowCheck};
use super::terms::DEFAULT_GRAPH;
use crate::Result;
use crate::store::walk::{descendants, parts_mut};
use crate::store::{Quads, evaluation_error};
use oxigraph::model::{NamedNode, NamedNodeRef, Term, TermRef, Triple, Variable};
use oxigraph::sparql::{QueryResults, QuerySolutionIter, QueryTripleIter, SparqlEvaluator};
use oxiri::Iri;
use rustc_hash::FxHashSet;
use spargebra::Query;
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::term::TriplePattern;
use std::sync::Arc;

/// Stands in for an empty list of graphs, which a server may take to mean all of its own.
const NO_GRAPH: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:none");

pub(super) fn run(
    view: View<'_>,
    evaluator: SparqlEvaluator,
    query: Query,
    row_check: RowCheck,
) -> Result<QueryResults<'static>> {
    let run = Run {
        view,
        evaluator,
        row_check,
        dataset: dataset_for_server(query.dataset(), &view.catalogue.visible_graphs()),
        own_dataset: query.dataset().cloned(),
        base: query.base_iri().cloned(),
    };
    match query {
        Query::Select { pattern, .. } => {
            // The server is asked for a column even if the query has none.
            let mut width = 0;
            pattern.on_in_scope_variable(|_| width += 1);
            let mut table = run.select(pattern)?;
            table.variables.truncate(width);
            let variables: Arc<[Variable]> = table.variables.into();
            let columns = Arc::clone(&variables);
            let rows = table.rows.into_iter().map(move |mut row| {
                row.truncate(width);
                Ok((Arc::clone(&columns), row).into())
            });
            Ok(QuerySolutionIter::new(variables, rows).into())
        }
        Query::Ask { pattern, .. } => run.ask(pattern),
        Query::Construct {
            template, pattern, ..
        } => run.construct(template, pattern),
        Query::Describe { pattern, .. } => run.describe(pattern),
    }
}

fn dataset_for_server(own: Option<&QueryDataset>, graphs: &[NamedNode]) -> QueryDataset {
    let default = own.map_or(graphs, |own| &own.default).to_vec();
    let named = own.and_then(|own| own.named.clone()).unwrap_or_else(|| {
        let named = graphs.iter().filter(|graph| **graph != DEFAULT_GRAPH);
        named.cloned().collect()
    });
    let [default, named] = [default, named].map(|graphs| match graphs[..] {
        [] => vec![NO_GRAPH.into_owned()],
        _ => graphs,
    });
    QueryDataset {
        default,
        named: Some(named),
    }
}

struct Run<'a> {
    view: View<'a>,
    evaluator: SparqlEvaluator,
    row_check: RowCheck,
    dataset: QueryDataset,
    own_dataset: Option<QueryDataset>,
    base: Option<Iri<String>>,
}

impl Run<'_> {
    fn select(&self, pattern: GraphPattern) -> Result<Table> {
        let mut pattern = projected(pattern);
        if let Some(table) = self.ask_server(&pattern)? {
            return Ok(table);
        }
        self.fetch_subqueries(body_of(&mut pattern))?;
        sort_totally(&mut pattern);
        self.select_here(pattern)
    }

    /// `None` if the server cannot be trusted with the query, or gives only a part of its answer.
    fn ask_server(&self, pattern: &GraphPattern) -> Result<Option<Table>> {
        let View {
            selector,
            catalogue,
        } = self.view;
        let mut named = self.dataset.named.iter().flatten();
        let names_a_backup = named.any(|graph| catalogue.place_of(graph) != *graph)
            && descendants(pattern).any(|it| matches!(it, GraphPattern::Graph { .. }));
        if names_a_backup || is_extended(pattern) {
            return Ok(None);
        }
        if !selector.client.settings.trusts_server {
            for behaviour in behaviours(pattern) {
                if !selector.has(behaviour)? {
                    return Ok(None);
                }
            }
        }
        let mut dataset = self.dataset.clone();
        dataset.default = self.view.places(&dataset.default);
        let select = Select {
            pattern,
            dataset: &dataset,
            base: self.base.as_ref(),
            is_look_up: false,
        };
        Ok(match selector.select(&select, self.row_check)? {
            Fetched::Whole(table) => Some(table),
            Fetched::Partial(error) => {
                tracing::info!(cause = error.message(), "evaluating a query here");
                None
            }
        })
    }

    /// Replaces each subquery that the server answers by its rows.
    fn fetch_subqueries(&self, pattern: &mut GraphPattern) -> Result<()> {
        use GraphPattern as P;
        bind_paths(pattern);
        match pattern {
            // What is inside a GRAPH, an EXISTS or the right of a LATERAL depends on its surroundings.
            P::Graph { .. } => Ok(()),
            P::Lateral { left, .. } => self.fetch_subqueries(left),
            P::Slice { .. } | P::Distinct { .. } | P::Reduced { .. } | P::Project { .. } => {
                let has_columns = projected(pattern.clone()) == *pattern;
                let table = has_columns.then(|| self.ask_server(pattern)).transpose()?;
                let Some(table) = table.flatten() else {
                    return self.fetch_subqueries(body_of(pattern));
                };
                // As a subquery the rows are joined by hash. Bare, they are scanned for each row.
                *pattern = P::Project {
                    variables: table.variables.clone(),
                    inner: Box::new(as_values(table)),
                };
                Ok(())
            }
            _ => (parts_mut(pattern).0.into_iter()).try_for_each(|it| self.fetch_subqueries(it)),
        }
    }

    fn select_here(&self, pattern: GraphPattern) -> Result<Table> {
        let mut graphs = self.dataset.default.clone();
        graphs.extend(self.dataset.named.iter().flatten().cloned());
        graphs.sort_unstable();
        graphs.dedup();
        let mut variables = Vec::new();
        pattern.on_in_scope_variable(|variable| variables.push(variable.clone()));
        let query = Query::Select {
            dataset: self.own_dataset.clone(),
            pattern,
            base_iri: self.base.clone(),
        };
        let look_up = |subject: Option<NamedNodeRef<'_>>,
                       property: Option<NamedNodeRef<'_>>,
                       object: Option<TermRef<'_>>|
         -> Quads<'_> {
            let terms = [subject.map(Into::into), property.map(Into::into), object];
            as_quads(self.view.matching(&graphs, terms, self.row_check))
        };
        let named: Vec<_> = graphs
            .iter()
            .filter(|it| **it != NO_GRAPH)
            .cloned()
            .collect();
        let solutions = local::select(&look_up, &named, self.evaluator.clone(), query)?;
        let rows = solutions.into_iter().map(|solution| {
            let cells = variables.iter().map(|it| solution.get(it).cloned());
            cells.collect()
        });
        Ok(Table {
            rows: rows.collect(),
            variables,
            is_cut: false,
        })
    }

    fn ask(&self, pattern: GraphPattern) -> Result<QueryResults<'static>> {
        let first = match pattern {
            sliced @ GraphPattern::Slice { .. } => sliced,
            whole => GraphPattern::Slice {
                inner: Box::new(whole),
                start: 0,
                length: Some(1),
            },
        };
        Ok(QueryResults::Boolean(!self.select(first)?.rows.is_empty()))
    }

    fn construct(
        &self,
        template: Vec<TriplePattern>,
        pattern: GraphPattern,
    ) -> Result<QueryResults<'static>> {
        let pattern = as_values(self.select(pattern)?);
        let local = SparqlEvaluator::new().for_query(Query::Construct {
            template,
            dataset: None,
            pattern,
            base_iri: None,
        });
        local
            .on_store(&oxigraph::store::Store::new()?)
            .execute()
            .map_err(evaluation_error)
    }

    fn describe(&self, pattern: GraphPattern) -> Result<QueryResults<'static>> {
        let rows = self.select(pattern)?.rows;
        let nodes: FxHashSet<&Term> = rows.iter().flatten().flatten().collect();
        let mut triples = FxHashSet::default();
        for node in nodes.into_iter().filter(|node| node.is_named_node()) {
            let terms = [Some(node.as_ref()), None, None];
            let quads = self
                .view
                .matching(&self.dataset.default, terms, self.row_check)?;
            triples.extend(quads.into_iter().map(Triple::from));
        }
        Ok(QueryTripleIter::new(triples.into_iter().map(Ok)).into())
    }
}

fn as_values(table: Table) -> GraphPattern {
    let ground = |row: Row| row.into_iter().map(|cell| cell?.try_into().ok()).collect();
    GraphPattern::Values {
        variables: table.variables,
        bindings: table.rows.into_iter().map(ground).collect(),
    }
}

/// What a SELECT query projects.
fn body_of(select: &mut GraphPattern) -> &mut GraphPattern {
    use GraphPattern as P;
    match select {
        P::Slice { inner, .. } | P::Distinct { inner } | P::Reduced { inner } => body_of(inner),
        P::Project { inner, .. } => inner,
        other => other,
    }
}
