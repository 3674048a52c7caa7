//! Walking and building SPARQL algebra.

use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, NamedNodeRef, Variable};
use rustc_hash::FxHashSet;
use spargebra::algebra::{
    AggregateExpression, Expression, Function, GraphPattern, OrderExpression,
};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern, TriplePattern};

pub(super) type Variables = FxHashSet<Variable>;

/// Defines the accessors once for shared and once for mutable access.
macro_rules! accessors {
    ($parts:ident, $operands:ident, $exists:ident, $inner:ident, $iter:ident $(, $mutable:tt)?) => {
        /// The patterns and expressions directly inside a pattern. A SERVICE has none: what is
        /// inside it is the other endpoint's business.
        pub(super) fn $parts(
            pattern: &$($mutable)? GraphPattern,
        ) -> (Vec<&$($mutable)? GraphPattern>, Vec<&$($mutable)? Expression>) {
            use GraphPattern as P;
            match pattern {
                P::Bgp { .. } | P::Path { .. } | P::Values { .. } | P::Service { .. } => {
                    (Vec::new(), Vec::new())
                }
                P::Join { left, right }
                | P::Lateral { left, right }
                | P::Union { left, right }
                | P::Minus { left, right } => (vec![left, right], Vec::new()),
                P::LeftJoin { left, right, expression } => {
                    (vec![left, right], expression.$iter().collect())
                }
                P::Filter { inner, expr: expression } | P::Extend { inner, expression, .. } => {
                    (vec![inner], vec![expression])
                }
                P::Graph { inner, .. }
                | P::Project { inner, .. }
                | P::Distinct { inner }
                | P::Reduced { inner }
                | P::Slice { inner, .. } => (vec![inner], Vec::new()),
                P::OrderBy { inner, expression } => {
                    let keys = expression
                        .$iter()
                        .map(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| key);
                    (vec![inner], keys.collect())
                }
                P::Group { inner, aggregates, .. } => {
                    let arguments = aggregates.$iter().filter_map(|(_, aggregate)| match aggregate {
                        AggregateExpression::FunctionCall { expr, .. } => Some(expr),
                        AggregateExpression::CountSolutions { .. } => None,
                    });
                    (vec![inner], arguments.collect())
                }
            }
        }

        pub(super) fn $operands(expression: &$($mutable)? Expression) -> Vec<&$($mutable)? Expression> {
            use Expression as E;
            match expression {
                E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) | E::Exists(_) => {
                    Vec::new()
                }
                E::Or(a, b)
                | E::And(a, b)
                | E::Equal(a, b)
                | E::SameTerm(a, b)
                | E::Greater(a, b)
                | E::GreaterOrEqual(a, b)
                | E::Less(a, b)
                | E::LessOrEqual(a, b)
                | E::Add(a, b)
                | E::Subtract(a, b)
                | E::Multiply(a, b)
                | E::Divide(a, b) => vec![a, b],
                E::UnaryPlus(a) | E::UnaryMinus(a) | E::Not(a) => vec![a],
                E::If(a, b, c) => vec![a, b, c],
                E::In(a, list) => list.$iter().chain([&$($mutable)? **a]).collect(),
                E::Coalesce(list) | E::FunctionCall(_, list) => list.$iter().collect(),
            }
        }

        /// The patterns of the expressions' EXISTS tests.
        pub(crate) fn $exists(
            mut expressions: Vec<&$($mutable)? Expression>,
        ) -> Vec<&$($mutable)? GraphPattern> {
            let mut patterns: Vec<&$($mutable)? GraphPattern> = Vec::new();
            while let Some(expression) = expressions.pop() {
                match expression {
                    Expression::Exists(pattern) => patterns.push(pattern),
                    other => expressions.extend($operands(other)),
                }
            }
            patterns
        }

        /// The patterns directly inside a pattern, with those of its EXISTS tests.
        pub(super) fn $inner(
            pattern: &$($mutable)? GraphPattern,
        ) -> Vec<&$($mutable)? GraphPattern> {
            let (mut patterns, expressions) = $parts(pattern);
            patterns.extend($exists(expressions));
            patterns
        }
    };
}

accessors!(parts, operands, tested, subpatterns, iter);
accessors!(
    parts_mut,
    operands_mut,
    tested_mut,
    subpatterns_mut,
    iter_mut,
    mut
);

/// The pattern and all patterns inside it.
pub(super) fn descendants(pattern: &GraphPattern) -> impl Iterator<Item = &GraphPattern> {
    let mut pending = vec![pattern];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(subpatterns(next).into_iter().rev());
        Some(next)
    })
}

/// The expressions and all expressions inside them, but for those in EXISTS tests.
pub(super) fn subexpressions(mut pending: Vec<&Expression>) -> impl Iterator<Item = &Expression> {
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(operands(next));
        Some(next)
    })
}

/// Rewrites every pattern, inner ones first. What `rewrite` gives is not rewritten again.
pub(super) fn rewrite_all(
    pattern: &mut GraphPattern,
    rewrite: &mut impl FnMut(GraphPattern) -> GraphPattern,
) {
    for inner in subpatterns_mut(pattern) {
        rewrite_all(inner, rewrite);
    }
    *pattern = rewrite(std::mem::take(pattern));
}

/// The variables that a solution of the pattern may bind.
pub(crate) fn in_scope(pattern: &GraphPattern) -> Variables {
    let mut variables = Variables::default();
    pattern.on_in_scope_variable(|variable| {
        variables.insert(variable.clone());
    });
    variables
}

/// The variables that the expressions read, in their EXISTS tests too.
pub(super) fn read_by(expressions: Vec<&Expression>) -> Variables {
    let mut variables = Variables::default();
    for expression in subexpressions(expressions) {
        match expression {
            Expression::Variable(variable) | Expression::Bound(variable) => {
                variables.insert(variable.clone());
            }
            Expression::Exists(pattern) => variables.extend(mentioned(pattern)),
            _ => {}
        }
    }
    variables
}

/// Every variable that the pattern binds or reads.
pub(super) fn mentioned(pattern: &GraphPattern) -> Variables {
    let (patterns, expressions) = parts(pattern);
    if patterns.is_empty() {
        return in_scope(pattern);
    }
    let mut variables = read_by(expressions);
    for inner in patterns {
        let mut more = mentioned(inner);
        if more.len() > variables.len() {
            std::mem::swap(&mut more, &mut variables);
        }
        variables.extend(more);
    }
    if let GraphPattern::Extend { variable, .. }
    | GraphPattern::Graph {
        name: NamedNodePattern::Variable(variable),
        ..
    } = pattern
    {
        variables.insert(variable.clone());
    }
    variables
}

/// A variable of our own, with a name that users are unlikely to choose.
pub(super) fn helper_variable(name: impl std::fmt::Display) -> Variable {
    Variable::new_unchecked(format!("__steprdf_{name}"))
}

pub(super) fn as_variable(name: &NamedNodePattern) -> Option<&Variable> {
    match name {
        NamedNodePattern::Variable(variable) => Some(variable),
        NamedNodePattern::NamedNode(_) => None,
    }
}

pub(super) fn is_type(triple: &TriplePattern) -> bool {
    matches!(&triple.predicate, NamedNodePattern::NamedNode(predicate) if *predicate == rdf::TYPE)
}

pub(super) fn type_triple(subject: TermPattern, class: impl Into<TermPattern>) -> TriplePattern {
    TriplePattern {
        subject,
        predicate: NamedNode::from(rdf::TYPE).into(),
        object: class.into(),
    }
}

pub(super) fn single(triple: TriplePattern) -> GraphPattern {
    GraphPattern::Bgp {
        patterns: vec![triple],
    }
}

pub(super) fn join(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Join {
        left: Box::new(left),
        right: Box::new(right),
    }
}

pub(super) fn lateral(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Lateral {
        left: Box::new(left),
        right: Box::new(right),
    }
}

pub(super) fn union(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Union {
        left: Box::new(left),
        right: Box::new(right),
    }
}

pub(super) fn optional(
    left: GraphPattern,
    right: GraphPattern,
    expression: Option<Expression>,
) -> GraphPattern {
    GraphPattern::LeftJoin {
        left: Box::new(left),
        right: Box::new(right),
        expression,
    }
}

pub(super) fn filter(inner: GraphPattern, expr: Expression) -> GraphPattern {
    GraphPattern::Filter {
        expr,
        inner: Box::new(inner),
    }
}

pub(super) fn extend(
    inner: GraphPattern,
    variable: Variable,
    expression: Expression,
) -> GraphPattern {
    GraphPattern::Extend {
        inner: Box::new(inner),
        variable,
        expression,
    }
}

pub(super) fn distinct(inner: GraphPattern) -> GraphPattern {
    GraphPattern::Distinct {
        inner: Box::new(inner),
    }
}

/// `SELECT DISTINCT variables { inner }`, or a test that it has a solution if there are none.
pub(super) fn select_distinct(variables: Vec<Variable>, inner: GraphPattern) -> GraphPattern {
    let inner = Box::new(inner);
    if variables.is_empty() {
        return filter(GraphPattern::default(), Expression::Exists(inner));
    }
    distinct(GraphPattern::Project { inner, variables })
}

pub(super) fn values<T: Into<GroundTerm>>(
    variable: Variable,
    terms: impl IntoIterator<Item = T>,
) -> GraphPattern {
    GraphPattern::Values {
        variables: vec![variable],
        bindings: terms
            .into_iter()
            .map(|term| vec![Some(term.into())])
            .collect(),
    }
}

pub(super) fn call(function: NamedNodeRef<'_>, arguments: Vec<Expression>) -> Expression {
    Expression::FunctionCall(Function::Custom(function.into_owned()), arguments)
}
