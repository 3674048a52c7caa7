//! Makes a rule run from top to bottom, each pattern looked up with what is bound so far.
//!
//! Oxigraph's planner has no statistics, and turns some joins into scans for every row. The rules
//! are written in a good order, so their time is linear in the data.

use spargebra::algebra::{Expression, GraphPattern};

pub(super) fn in_written_order(pattern: GraphPattern) -> GraphPattern {
    let ordered = |pattern: Box<GraphPattern>| Box::new(in_written_order(*pattern));
    match pattern {
        GraphPattern::Bgp { patterns } => patterns
            .into_iter()
            .map(|pattern| GraphPattern::Bgp {
                patterns: vec![pattern],
            })
            .reduce(|left, right| GraphPattern::Lateral {
                left: Box::new(left),
                right: Box::new(right),
            })
            .unwrap_or_default(),
        GraphPattern::Join { left, right } => GraphPattern::Lateral {
            left: ordered(left),
            right: ordered(right),
        },
        GraphPattern::LeftJoin {
            left,
            right,
            expression,
        } => GraphPattern::Lateral {
            left: ordered(left),
            right: Box::new(GraphPattern::LeftJoin {
                left: Box::default(),
                right: ordered(right),
                expression: expression.map(with_ordered_patterns),
            }),
        },
        GraphPattern::Union { left, right } => GraphPattern::Union {
            left: ordered(left),
            right: ordered(right),
        },
        GraphPattern::Filter { expr, inner } => GraphPattern::Filter {
            expr: with_ordered_patterns(expr),
            inner: ordered(inner),
        },
        GraphPattern::Extend {
            inner,
            variable,
            expression,
        } => GraphPattern::Extend {
            inner: ordered(inner),
            variable,
            expression: with_ordered_patterns(expression),
        },
        other => other,
    }
}

fn with_ordered_patterns(expression: Expression) -> Expression {
    let ordered = |expression: Box<Expression>| Box::new(with_ordered_patterns(*expression));
    match expression {
        Expression::Exists(pattern) => Expression::Exists(Box::new(in_written_order(*pattern))),
        Expression::Not(inner) => Expression::Not(ordered(inner)),
        Expression::And(left, right) => Expression::And(ordered(left), ordered(right)),
        Expression::Or(left, right) => Expression::Or(ordered(left), ordered(right)),
        other => other,
    }
}
