//! Fills the templates of DELETE and INSERT with a row. Oxigraph would do that, but would not
//! tell what it changed.

use oxigraph::model::{BlankNode, GraphName, NamedNode, Quad, Term};
use oxigraph::sparql::QuerySolution;
use rustc_hash::FxHashMap;
use spargebra::term::{
    GraphNamePattern, GroundQuadPattern, NamedNodePattern, QuadPattern, TermPattern,
};

/// Gives each blank node of a template or of INSERT DATA a new identity.
#[derive(Default)]
pub(super) struct FreshNodes(FxHashMap<BlankNode, BlankNode>);

impl FreshNodes {
    pub fn term(&mut self, term: Term) -> Term {
        match term {
            Term::BlankNode(node) => self.0.entry(node).or_default().clone().into(),
            other => other,
        }
    }
}

pub(super) fn as_template(ground: GroundQuadPattern) -> QuadPattern {
    QuadPattern {
        subject: ground.subject.into(),
        predicate: ground.predicate,
        object: ground.object.into(),
        graph_name: ground.graph_name,
    }
}

/// SPARQL leaves out a quad with an unbound variable or a term in the wrong place.
pub(super) fn fill(templates: &[QuadPattern], rows: &[QuerySolution]) -> Vec<Quad> {
    let mut quads = Vec::new();
    for row in rows {
        let mut fresh = FreshNodes::default();
        quads.extend(
            templates
                .iter()
                .filter_map(|template| quad(template, row, &mut fresh)),
        );
    }
    quads
}

fn quad(template: &QuadPattern, row: &QuerySolution, fresh: &mut FreshNodes) -> Option<Quad> {
    let mut term = |pattern: &TermPattern| match pattern {
        TermPattern::Variable(variable) => row.get(variable).cloned(),
        fixed => Some(fresh.term(fixed.clone().try_into().ok()?)),
    };
    let iri = |variable| NamedNode::try_from(row.get(variable)?.clone()).ok();
    Some(Quad {
        subject: term(&template.subject)?.try_into().ok()?,
        object: term(&template.object)?,
        predicate: match &template.predicate {
            NamedNodePattern::NamedNode(property) => property.clone(),
            NamedNodePattern::Variable(variable) => iri(variable)?,
        },
        graph_name: match &template.graph_name {
            GraphNamePattern::DefaultGraph => GraphName::DefaultGraph,
            GraphNamePattern::NamedNode(graph) => graph.clone().into(),
            GraphNamePattern::Variable(variable) => iri(variable)?.into(),
        },
    })
}
