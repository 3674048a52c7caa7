//! Makes `GRAPH ?g { ... }` run once for each graph, where the evaluator would not.
//!
//! The evaluator only hands `?g` to the triple patterns inside. A subquery then hides `?g` and
//! counts or limits across all graphs, and a part without triple patterns never binds it.

use super::algebra::{filter, helper_variable, in_scope, join, lateral, rewrite_all};
use crate::store::walk::descendants;
use oxigraph::model::Variable;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::NamedNodePattern;

pub(super) fn evaluate_per_graph(pattern: &mut GraphPattern) {
    let mut count = 0;
    rewrite_all(pattern, &mut |pattern| match pattern {
        GraphPattern::Graph {
            name: NamedNodePattern::Variable(name),
            mut inner,
        } => {
            rewrite_all(&mut inner, &mut without_unrelated_minus);
            let has_subquery =
                descendants(&inner).any(|part| matches!(part, GraphPattern::Project { .. }));
            if !has_subquery && binds_the_graph(&inner) {
                return in_graph(&name, *inner);
            }
            count += 1;
            for_each_graph(
                &name,
                &helper_variable(format_args!("graph{count}")),
                *inner,
            )
        }
        other => other,
    });
}

/// `current` stands for the graph inside, where the user's own variable may mean something else.
fn for_each_graph(name: &Variable, current: &Variable, mut inner: GraphPattern) -> GraphPattern {
    rewrite_all(&mut inner, &mut |part| passing_on(current, part));
    let graphs = |name| in_graph(name, GraphPattern::default());
    let rows = lateral(graphs(current), in_graph(current, inner));
    let [left, right] = [name, current].map(|it| Box::new(it.clone().into()));
    filter(join(rows, graphs(name)), Expression::SameTerm(left, right))
}

/// A projection lets only its variables in, and a group lets only its own out.
fn passing_on(graph: &Variable, part: GraphPattern) -> GraphPattern {
    let (inner, mut variables) = match part {
        GraphPattern::Project { inner, variables } => (inner, variables),
        GraphPattern::Group { .. } => {
            let variables = in_scope(&part).into_iter().collect();
            (Box::new(part), variables)
        }
        other => return other,
    };
    variables.push(graph.clone());
    GraphPattern::Project { inner, variables }
}

/// Sides that share no variable remove nothing. The evaluator would let them share the graph's.
fn without_unrelated_minus(pattern: GraphPattern) -> GraphPattern {
    match pattern {
        GraphPattern::Minus { left, right } if in_scope(&left).is_disjoint(&in_scope(&right)) => {
            *left
        }
        other => other,
    }
}

/// Whether each row comes from a look-up in the graph.
fn binds_the_graph(pattern: &GraphPattern) -> bool {
    use GraphPattern as P;
    match pattern {
        P::Bgp { .. } | P::Path { .. } => true,
        P::Join { left, right } => binds_the_graph(left) || binds_the_graph(right),
        P::Union { left, right } => binds_the_graph(left) && binds_the_graph(right),
        P::LeftJoin { left: inner, .. }
        | P::Lateral { left: inner, .. }
        | P::Minus { left: inner, .. }
        | P::Filter { inner, .. }
        | P::Extend { inner, .. } => binds_the_graph(inner),
        _ => false,
    }
}

fn in_graph(name: &Variable, inner: GraphPattern) -> GraphPattern {
    GraphPattern::Graph {
        name: name.clone().into(),
        inner: Box::new(inner),
    }
}
