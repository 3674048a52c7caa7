//! Pre-binding, as appendix A of SHACL defines it.

use crate::Result;
use crate::query::tested_mut;
use crate::validate::shacl::ill_formed;
use oxigraph::model::Variable;
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern, OrderExpression};

/// The variables that a subquery need not return.
const OPTIONAL: [&str; 2] = ["shapesGraph", "currentShape"];

/// Refuses what SHACL forbids in a query with pre-bound variables, and makes every projection
/// pass those variables on, so that they are bound throughout.
pub(super) fn open_scopes(pattern: &mut GraphPattern, bound: &[Variable]) -> Result<()> {
    Scopes {
        bound,
        is_outermost: true,
    }
    .pattern(pattern)
}

struct Scopes<'a> {
    bound: &'a [Variable],
    is_outermost: bool,
}

impl Scopes<'_> {
    fn pattern(&mut self, pattern: &mut GraphPattern) -> Result<()> {
        use GraphPattern as P;
        let forbidden = |what: &str| {
            Err(ill_formed(format!(
                "SHACL does not allow {what} in a query"
            )))
        };
        match pattern {
            P::Bgp { .. } | P::Path { .. } => Ok(()),
            P::Minus { .. } => forbidden("MINUS"),
            P::Values { .. } => forbidden("VALUES"),
            P::Service { .. } => forbidden("SERVICE"),
            P::Extend { variable, .. } if self.bound.contains(variable) => {
                forbidden(&format!("AS {variable}"))
            }
            P::Join { left, right } | P::Lateral { left, right } | P::Union { left, right } => {
                self.pattern(left)?;
                self.pattern(right)
            }
            P::LeftJoin {
                left,
                right,
                expression,
            } => {
                self.pattern(left)?;
                self.pattern(right)?;
                self.expressions(expression)
            }
            P::Filter {
                inner,
                expr: expression,
            }
            | P::Extend {
                inner, expression, ..
            } => {
                self.pattern(inner)?;
                self.expression(expression)
            }
            P::Graph { inner, .. }
            | P::Distinct { inner }
            | P::Reduced { inner }
            | P::Slice { inner, .. } => self.pattern(inner),
            P::OrderBy { inner, expression } => {
                self.pattern(inner)?;
                self.expressions(expression.iter_mut().map(|order| match order {
                    OrderExpression::Asc(key) | OrderExpression::Desc(key) => key,
                }))
            }
            P::Project { inner, variables } => {
                self.projection(variables)?;
                self.pattern(inner)
            }
            P::Group {
                inner,
                variables,
                aggregates,
            } => {
                // An aggregate with no GROUP BY gives a row even for no solutions. Adding keys would lose it.
                if !variables.is_empty() {
                    self.pass_on(variables);
                }
                self.pattern(inner)?;
                self.expressions(aggregates.iter_mut().filter_map(
                    |(_, aggregate)| match aggregate {
                        AggregateExpression::FunctionCall { expr, .. } => Some(expr),
                        AggregateExpression::CountSolutions { .. } => None,
                    },
                ))
            }
        }
    }

    fn projection(&mut self, variables: &mut Vec<Variable>) -> Result<()> {
        let is_subquery = !std::mem::take(&mut self.is_outermost);
        let mut required = self
            .bound
            .iter()
            .filter(|variable| !OPTIONAL.contains(&variable.as_str()));
        if is_subquery
            && let Some(missing) = required.find(|variable| !variables.contains(variable))
        {
            return Err(ill_formed(format!(
                "a subquery must return ${}",
                missing.as_str()
            )));
        }
        self.pass_on(variables);
        Ok(())
    }

    fn pass_on(&self, variables: &mut Vec<Variable>) {
        for variable in self.bound {
            if !variables.contains(variable) {
                variables.push(variable.clone());
            }
        }
    }

    fn expressions<'e>(&mut self, all: impl IntoIterator<Item = &'e mut Expression>) -> Result<()> {
        all.into_iter()
            .try_for_each(|expression| self.expression(expression))
    }

    fn expression(&mut self, expression: &mut Expression) -> Result<()> {
        let mut tests = tested_mut(vec![expression]).into_iter();
        tests.try_for_each(|pattern| self.pattern(pattern))
    }
}
