//! Look-ups of quads, as SELECT queries.

use super::select::{RowCheck, Select, Selector};
use super::terms::{DEFAULT_GRAPH, normal};
use crate::Result;
use crate::store::Quads;
use oxigraph::model::{GraphName, Literal, NamedNode, Quad, Term, TermRef, Variable};
use oxigraph::sparql::QuerySolution;
use rustc_hash::FxHashSet;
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
        None => NamedNodePattern::from(p),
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
    row_check: RowCheck,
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
            row_check,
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

/// Makes a pattern into a SELECT query for all its variables, unless it is one.
pub(super) fn projected(pattern: GraphPattern) -> GraphPattern {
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
