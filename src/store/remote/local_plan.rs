//! Prepares a query that is evaluated here.

use crate::store::walk::parts_mut;
use oxigraph::model::{NamedNodeRef, Variable};
use rustc_hash::FxHashSet;
use spargebra::algebra::{Expression, Function, GraphPattern, OrderExpression};

/// The function by which the embedded store sorts, which every evaluator has.
const SORT_KEY: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:sortKey");

/// Makes each path of a join or an OPTIONAL start from the rows before it. With both ends open, a
/// path with `*` or `?` matches every node of the store, and all would be fetched.
pub(super) fn bind_paths(pattern: &mut GraphPattern) {
    use GraphPattern as P;
    match pattern {
        P::Join { .. } if has_path(pattern) => {
            let mut members = Vec::new();
            flatten(std::mem::take(pattern), &mut members);
            *pattern = in_order(members);
        }
        P::LeftJoin {
            left,
            right,
            expression: None,
        } if is_path(right) => {
            let optional = P::LeftJoin {
                left: Box::default(),
                right: std::mem::take(right),
                expression: None,
            };
            *pattern = P::Lateral {
                left: std::mem::take(left),
                right: Box::new(optional),
            };
        }
        _ => {}
    }
}

fn in_order(mut members: Vec<GraphPattern>) -> GraphPattern {
    let (mut joined, mut bound) = (None, FxHashSet::default());
    while let Some(place) = (0..members.len()).min_by_key(|place| {
        let variables = variables_of(&members[*place]);
        let is_path = is_path(&members[*place]);
        let is_open = is_path && variables.len() > 1;
        match variables.is_disjoint(&bound) {
            true => (true, is_open),
            false => (false, is_path),
        }
    }) {
        let right = Box::new(members.remove(place));
        let variables = variables_of(&right);
        joined = Some(match joined.map(Box::new) {
            None => *right,
            Some(left) if is_path(&right) && !variables.is_disjoint(&bound) => {
                GraphPattern::Lateral { left, right }
            }
            Some(left) => GraphPattern::Join { left, right },
        });
        bound.extend(variables);
    }
    joined.unwrap_or_default()
}

fn variables_of(pattern: &GraphPattern) -> FxHashSet<Variable> {
    let mut variables = FxHashSet::default();
    pattern.on_in_scope_variable(|variable| variables.extend([variable.clone()]));
    variables
}

fn flatten(pattern: GraphPattern, members: &mut Vec<GraphPattern>) {
    match pattern {
        GraphPattern::Join { left, right } => {
            flatten(*left, members);
            flatten(*right, members);
        }
        member => members.push(member),
    }
}

fn has_path(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Join { left, right } => has_path(left) || has_path(right),
        member => is_path(member),
    }
}

fn is_path(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Distinct { inner } | GraphPattern::Project { inner, .. } => is_path(inner),
        other => matches!(other, GraphPattern::Path { .. }),
    }
}

/// Sorts as the embedded store does. The evaluator's own order has cycles among mixed values.
pub(super) fn sort_totally(pattern: &mut GraphPattern) {
    if let GraphPattern::OrderBy { inner, expression } = pattern {
        for (place, order) in expression.iter_mut().enumerate() {
            let (OrderExpression::Asc(key) | OrderExpression::Desc(key)) = order;
            let variable = Variable::new_unchecked(format!("__steprdf_key{place}"));
            let value = std::mem::replace(key, variable.clone().into());
            **inner = GraphPattern::Extend {
                inner: std::mem::take(inner),
                variable,
                expression: Expression::FunctionCall(
                    Function::Custom(SORT_KEY.into()),
                    vec![value],
                ),
            };
        }
    }
    parts_mut(pattern).0.into_iter().for_each(sort_totally);
}
