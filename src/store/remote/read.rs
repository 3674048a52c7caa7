//! Look-ups of quads, as SELECT queries.

use super::catalogue::Catalogue;
use super::needs::is_by_value;
use super::probes::Behaviour;
use super::request::Select;
use super::response::Row;
use super::select::{Fetched, RowCheck, Selector};
use super::terms::{DEFAULT_GRAPH, graph_iri, normal};
use crate::Result;
use crate::store::Quads;
use oxigraph::model::{GraphName, GraphNameRef, Literal, NamedNode, Quad, Term, TermRef, Variable};
use spargebra::algebra::{Expression, GraphPattern, QueryDataset};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

/// The store as one reading of its catalogue shows it. A graph that is being replaced is read from
/// its backup.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub selector: &'a Selector,
    pub catalogue: &'a Catalogue,
}

impl View<'_> {
    /// The one graph, or all.
    pub fn graphs(self, graph: Option<GraphNameRef<'_>>) -> Vec<NamedNode> {
        graph.map_or_else(|| self.catalogue.visible_graphs(), |it| vec![graph_iri(it)])
    }

    pub fn places(self, graphs: &[NamedNode]) -> Vec<NamedNode> {
        graphs
            .iter()
            .map(|it| self.catalogue.place_of(it))
            .collect()
    }

    pub fn matching(
        self,
        graphs: &[NamedNode],
        terms: [Option<TermRef<'_>>; 3],
        row_check: RowCheck,
    ) -> Result<Vec<Quad>> {
        let places = self.places(graphs);
        let mut quads = matching(self.selector, &places, terms, row_check)?;
        for (place, graph) in places.iter().zip(graphs).filter(|(a, b)| a != b) {
            let place = GraphName::from(place.clone());
            for quad in quads.iter_mut().filter(|quad| quad.graph_name == place) {
                quad.graph_name = graph_name(graph.clone());
            }
        }
        Ok(quads)
    }
}

pub(super) fn graph_name(graph: NamedNode) -> GraphName {
    if graph == DEFAULT_GRAPH {
        GraphName::DefaultGraph
    } else {
        graph.into()
    }
}

pub(super) fn count(selector: &Selector, graphs: &[NamedNode]) -> Result<u64> {
    selector.count(&Select {
        pattern: &quad_pattern(graphs, &[None, None, None]).unwrap_or_default(),
        dataset: &dataset_of(graphs),
        base: None,
        is_look_up: true,
    })
}

fn dataset_of(graphs: &[NamedNode]) -> QueryDataset {
    QueryDataset {
        default: graphs.to_vec(),
        named: Some(graphs.to_vec()),
    }
}

/// A query for the quads of the graphs that have this subject, predicate and object.
fn quad_pattern(graphs: &[NamedNode], terms: &[Option<Term>; 3]) -> Option<GraphPattern> {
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

/// The quads in the server's graphs of these very names.
pub(super) fn matching(
    selector: &Selector,
    graphs: &[NamedNode],
    terms: [Option<TermRef<'_>>; 3],
    row_check: RowCheck,
) -> Result<Vec<Quad>> {
    let mut terms = terms.map(|term| term.map(normal));
    // A server that matches by value would give `true` for 1, so the object is compared here.
    let is_value = matches!(&terms[2], Some(Term::Literal(it)) if is_by_value(it.as_ref()));
    let object = match is_value && !selector.has(Behaviour::TermMatching)? {
        true => terms[2].take(),
        false => None,
    };
    let Some(pattern) = quad_pattern(graphs, &terms).filter(|_| !graphs.is_empty()) else {
        return Ok(Vec::new());
    };
    let select = Select {
        pattern: &pattern,
        dataset: &dataset_of(graphs),
        base: None,
        is_look_up: true,
    };
    let table = match selector.select(&select, row_check)? {
        Fetched::Whole(table) => table,
        Fetched::Partial(error) => return Err(error),
    };
    let columns = ["s", "p", "o", "g"].map(|name| table.column(name));
    let quad = |mut row: Row| {
        let [s, p, o, g] = columns.map(|column| row[column?].take());
        let graph = g.map_or(Some(graphs[0].clone()), |graph| graph.try_into().ok())?;
        Some(Quad {
            subject: s.or_else(|| terms[0].clone())?.try_into().ok()?,
            predicate: p.or_else(|| terms[1].clone())?.try_into().ok()?,
            object: o.or_else(|| terms[2].clone())?,
            graph_name: graph_name(graph),
        })
    };
    let quads: Option<Vec<Quad>> = table.rows.into_iter().map(quad).collect();
    let mut quads =
        quads.ok_or_else(|| selector.client.fault("the server gives a malformed triple"))?;
    quads.retain(|quad| object.as_ref().is_none_or(|object| quad.object == *object));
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
