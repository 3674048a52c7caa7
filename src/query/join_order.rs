//! What the planner knows of a pattern: how much it costs, and whether it can run once for each
//! row of what comes before it.

use super::algebra::{Variables, in_scope, is_type, mentioned, read_by};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

/// How a pattern finds its first rows, from the cheapest way to the most expensive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Access {
    OneRow,
    Check,
    BySubject,
    PathFromAnEnd,
    ByObject,
    ByBoundClass,
    /// From this variant on, earlier bindings do not lower the cost, so the pattern runs only once.
    Table,
    ByLiteral,
    ByIri,
    Subquery,
    ByClass,
    ByPredicate,
    Scan,
    /// A SERVICE named by a variable, which has to wait for all that may bind it.
    Last,
}

impl Access {
    pub fn is_lookup(self) -> bool {
        self < Self::Table || self == Self::Last
    }
}

pub(super) fn is_known(term: &TermPattern, bound: &Variables) -> bool {
    match term {
        TermPattern::Variable(variable) => bound.contains(variable),
        _ => true,
    }
}

pub(super) fn access(pattern: &GraphPattern, bound: &Variables) -> Access {
    use GraphPattern as P;
    match pattern {
        P::Bgp { patterns } => {
            let triples = patterns.iter().map(|triple| triple_access(triple, bound));
            triples.min().unwrap_or(Access::OneRow)
        }
        P::Path {
            subject, object, ..
        } if is_known(subject, bound) || is_known(object, bound) => Access::PathFromAnEnd,
        P::Path { .. } => Access::Scan,
        P::Values { bindings, .. } if bindings.len() <= 1 => Access::OneRow,
        P::Values { .. } => Access::Table,
        P::Join { left, right } => access(left, bound).min(access(right, bound)),
        P::Union { left, right } => access(left, bound).max(access(right, bound)),
        P::LeftJoin { left: inner, .. }
        | P::Lateral { left: inner, .. }
        | P::Minus { left: inner, .. }
        | P::Filter { inner, .. }
        | P::Extend { inner, .. }
        | P::Graph { inner, .. } => access(inner, bound),
        P::Service {
            name: NamedNodePattern::Variable(_),
            ..
        } => Access::Last,
        _ => Access::Subquery,
    }
}

fn triple_access(triple: &TriplePattern, bound: &Variables) -> Access {
    let has_predicate = match &triple.predicate {
        NamedNodePattern::Variable(variable) => bound.contains(variable),
        NamedNodePattern::NamedNode(_) => true,
    };
    match (
        is_known(&triple.subject, bound),
        is_known(&triple.object, bound),
        &triple.object,
    ) {
        (true, true, _) => Access::Check,
        (true, false, _) => Access::BySubject,
        (false, true, TermPattern::Variable(_)) if is_type(triple) => Access::ByBoundClass,
        (false, true, TermPattern::Variable(_)) => Access::ByObject,
        (false, true, TermPattern::Literal(_)) => Access::ByLiteral,
        (false, true, _) if is_type(triple) => Access::ByClass,
        (false, true, _) => Access::ByIri,
        (false, false, _) if has_predicate => Access::ByPredicate,
        (false, false, _) => Access::Scan,
    }
}

/// Whether running the pattern with `incoming` bound gives the same rows as joining afterwards. It
/// does not if the pattern would see a variable that is out of its scope.
pub(super) fn takes_bindings(pattern: &GraphPattern, incoming: &Variables) -> bool {
    always_bound(pattern, incoming).is_some()
}

/// The variables that every solution binds, or `None` if the pattern does not take bindings.
fn always_bound(pattern: &GraphPattern, incoming: &Variables) -> Option<Variables> {
    use GraphPattern as P;
    let sees_no_more = |used: Variables, own: &Variables| {
        used.iter()
            .all(|variable| own.contains(variable) || !incoming.contains(variable))
    };
    let reads = |expression: &Expression| read_by(vec![expression]);
    match pattern {
        P::Bgp { .. } | P::Path { .. } => Some(in_scope(pattern)),
        P::Values {
            variables,
            bindings,
        } => {
            let is_filled = |column: usize| bindings.iter().all(|row| row[column].is_some());
            let filled = variables
                .iter()
                .enumerate()
                .filter(|(column, _)| is_filled(*column));
            Some(filled.map(|(_, variable)| variable.clone()).collect())
        }
        P::Service {
            name: NamedNodePattern::Variable(_),
            ..
        } => Some(Variables::default()),
        P::Graph { inner, .. } => always_bound(inner, incoming),
        P::Join { left, right } => {
            let mut own = always_bound(left, incoming)?;
            own.extend(always_bound(right, incoming)?);
            Some(own)
        }
        P::Union { left, right } => {
            Some(&always_bound(left, incoming)? & &always_bound(right, incoming)?)
        }
        P::Filter { inner, expr } => {
            always_bound(inner, incoming).filter(|own| sees_no_more(reads(expr), own))
        }
        P::Extend {
            inner,
            variable,
            expression,
        } => always_bound(inner, incoming)
            .filter(|own| !incoming.contains(variable) && sees_no_more(reads(expression), own)),
        P::LeftJoin {
            left,
            right,
            expression,
        } => {
            let own = always_bound(left, incoming)?;
            let mut used = mentioned(right);
            used.extend(expression.iter().flat_map(reads));
            (takes_bindings(right, incoming) && sees_no_more(used, &own)).then_some(own)
        }
        _ => None,
    }
}
