//! Look-ups and all four kinds of query, each made of SELECT queries, whose answers we can check.

use super::client::Page;
use super::local;
use super::select::{Care, Select, Selector};
use super::terms::{DEFAULT_GRAPH, normal};
use crate::Result;
use crate::mapping::vocabulary::P21;
use crate::store::{Quads, evaluation_error};
use oxigraph::model::{GraphName, Literal, NamedNode, Quad, Term, TermRef, Triple, Variable};
use oxigraph::sparql::{
    QueryResults, QuerySolution, QuerySolutionIter, QueryTripleIter, SparqlEvaluator,
};
use rustc_hash::FxHashSet;
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, QueryDataset};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

pub(super) fn dataset_of(graphs: &[NamedNode]) -> QueryDataset {
    QueryDataset {
        default: graphs.to_vec(),
        named: Some(graphs.to_vec()),
    }
}

/// A query for the quads of the graphs that have this subject, predicate and object.
pub(super) fn quad_pattern(
    graphs: &[NamedNode],
    terms: &[Option<Term>; 3],
) -> Option<GraphPattern> {
    let [s, p, o, g] = ["s", "p", "o", "g"].map(Variable::new_unchecked);
    let term = |term: &Option<Term>, open: &Variable| {
        term.clone().map_or(open.clone().into(), TermPattern::from)
    };
    let predicate = match &terms[1] {
        Some(property) => NamedNode::try_from(property.clone()).ok()?.into(),
        None => NamedNodePattern::from(p.clone()),
    };
    let triple = TriplePattern {
        subject: term(&terms[0], &s),
        predicate,
        object: term(&terms[2], &o),
    };
    let name = match graphs {
        [only] if terms.iter().any(Option::is_none) => only.clone().into(),
        _ => NamedNodePattern::from(g),
    };
    Some(projected(GraphPattern::Graph {
        name,
        inner: Box::new(GraphPattern::Bgp {
            patterns: vec![triple],
        }),
    }))
}

pub(super) fn matching(
    selector: &Selector,
    graphs: &[NamedNode],
    terms: [Option<TermRef<'_>>; 3],
    care: Care,
) -> Result<Vec<Quad>> {
    let terms = terms.map(|term| term.map(normal));
    let Some(pattern) = quad_pattern(graphs, &terms).filter(|_| !graphs.is_empty()) else {
        return Ok(Vec::new());
    };
    let rows = selector
        .select(
            &Select {
                pattern: &pattern,
                dataset: &dataset_of(graphs),
                base: None,
            },
            care,
        )?
        .rows;
    let quad = |row: QuerySolution| {
        let cell =
            |place: usize, name: &str| terms[place].clone().or_else(|| row.get(name).cloned());
        let graph: NamedNode = row.get("g").map_or(Some(graphs[0].clone()), |graph| {
            graph.clone().try_into().ok()
        })?;
        let graph_name = if graph == DEFAULT_GRAPH {
            GraphName::DefaultGraph
        } else {
            graph.into()
        };
        Some(Quad {
            subject: cell(0, "s")?.try_into().ok()?,
            predicate: cell(1, "p")?.try_into().ok()?,
            object: cell(2, "o")?,
            graph_name,
        })
    };
    let quads: Option<Vec<Quad>> = rows.into_iter().map(quad).collect();
    let quads =
        quads.ok_or_else(|| selector.client.fault("the server gives a malformed triple"))?;
    // Pages that overlap have left other rows out.
    let distinct = quads.iter().collect::<FxHashSet<_>>().len();
    if distinct < quads.len() {
        return Err(selector.incomplete(quads.len() as u64, distinct));
    }
    Ok(quads)
}

pub(super) fn as_quads(found: Result<Vec<Quad>>) -> Quads<'static> {
    match found {
        Ok(quads) => Box::new(quads.into_iter().map(Ok)),
        Err(error) => Box::new(std::iter::once(Err(error))),
    }
}

/// No server has our functions, and Virtuoso refuses or miscounts paths of any length.
/// A string that only looks like one of them costs time and no more.
fn is_beyond_server(selector: &Selector, pattern: &GraphPattern) -> Result<bool> {
    let text = pattern.to_string();
    let calls_ours = ["at", "size"]
        .iter()
        .any(|function| text.contains(&format!("<{P21}{function}>(")));
    Ok(calls_ours
        || ([")*", ")+", ")?"]
            .iter()
            .any(|repeat| text.contains(repeat))
            && selector.rounds_numbers()?))
}

/// Makes a pattern into a SELECT query for all its variables, unless it is one.
fn projected(pattern: GraphPattern) -> GraphPattern {
    let inner = match pattern {
        GraphPattern::Slice {
            inner,
            start,
            length,
        } => {
            return GraphPattern::Slice {
                inner: Box::new(projected(*inner)),
                start,
                length,
            };
        }
        GraphPattern::Project { inner, variables } if variables.is_empty() => inner,
        select @ (GraphPattern::Project { .. }
        | GraphPattern::Distinct { .. }
        | GraphPattern::Reduced { .. }) => return select,
        other => Box::new(other),
    };
    let mut variables = Vec::new();
    inner.on_in_scope_variable(|variable| variables.push(variable.clone()));
    variables.sort();
    variables.dedup();
    if !variables.is_empty() {
        return GraphPattern::Project { inner, variables };
    }
    let variable = Variable::new_unchecked("steprdf_found");
    let inner = GraphPattern::Extend {
        inner,
        variable: variable.clone(),
        expression: Expression::Literal(Literal::from(1)),
    };
    GraphPattern::Project {
        inner: Box::new(inner),
        variables: vec![variable],
    }
}

pub(super) fn query(
    selector: &Selector,
    graphs: &[NamedNode],
    evaluator: SparqlEvaluator,
    query: Query,
    care: Care,
) -> Result<QueryResults<'static>> {
    let own_dataset = query.dataset().cloned();
    let mut dataset = query
        .dataset()
        .cloned()
        .unwrap_or_else(|| dataset_of(graphs));
    dataset.named.get_or_insert_with(|| graphs.to_vec());
    let base = query.base_iri().map(|base| base.to_string());
    let base_iri = query.base_iri().cloned();
    let select = |pattern: &GraphPattern| {
        if !is_beyond_server(selector, pattern)? {
            return selector.select(
                &Select {
                    pattern,
                    dataset: &dataset,
                    base: base.as_deref(),
                },
                care,
            );
        }
        let all: Vec<NamedNode> = dataset
            .default
            .iter()
            .chain(dataset.named.iter().flatten())
            .cloned()
            .collect::<FxHashSet<_>>()
            .into_iter()
            .collect();
        let query = Query::Select {
            dataset: own_dataset.clone(),
            pattern: pattern.clone(),
            base_iri: base_iri.clone(),
        };
        let rows = local::select(
            &|s, p, o| {
                as_quads(matching(
                    selector,
                    &all,
                    [s.map(Into::into), p.map(Into::into), o],
                    Care::Counted,
                ))
            },
            evaluator.clone(),
            query,
        )?;
        let mut variables = Vec::new();
        pattern.on_in_scope_variable(|variable| variables.push(variable.clone()));
        Ok(Page {
            variables,
            rows,
            is_cut: false,
        })
    };
    Ok(match query {
        Query::Select { pattern, .. } => {
            let page = select(&projected(pattern))?;
            QuerySolutionIter::new(page.variables.into(), page.rows.into_iter().map(Ok)).into()
        }
        Query::Ask { pattern, .. } => {
            let first = match projected(pattern) {
                sliced @ GraphPattern::Slice { .. } => sliced,
                whole => GraphPattern::Slice {
                    inner: Box::new(whole),
                    start: 0,
                    length: Some(1),
                },
            };
            QueryResults::Boolean(!select(&first)?.rows.is_empty())
        }
        Query::Construct {
            template, pattern, ..
        } => {
            let page = select(&projected(pattern))?;
            let ground = |row: &QuerySolution| {
                row.values()
                    .iter()
                    .map(|cell| cell.clone()?.try_into().ok())
                    .collect()
            };
            let pattern = GraphPattern::Values {
                bindings: page.rows.iter().map(ground).collect(),
                variables: page.variables,
            };
            let local = SparqlEvaluator::new().for_query(Query::Construct {
                template,
                dataset: None,
                pattern,
                base_iri: None,
            });
            local
                .on_store(&oxigraph::store::Store::new()?)
                .execute()
                .map_err(evaluation_error)?
        }
        Query::Describe { pattern, .. } => {
            let rows = select(&projected(pattern))?.rows;
            let nodes: FxHashSet<&Term> = rows
                .iter()
                .flat_map(|row| row.values().iter().flatten())
                .collect();
            let mut triples = FxHashSet::default();
            for node in nodes.into_iter().filter(|node| node.is_named_node()) {
                let quads = matching(
                    selector,
                    &dataset.default,
                    [Some(node.as_ref()), None, None],
                    care,
                )?;
                triples.extend(quads.into_iter().map(Triple::from));
            }
            QueryTripleIter::new(triples.into_iter().map(Ok)).into()
        }
    })
}
