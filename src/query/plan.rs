//! Orders a query's joins for the embedded store, and writes that order as LATERAL.
//!
//! Left to itself, the evaluator gives up index look-ups around the DISTINCT that entailment and
//! the union of graphs need, and it does not plan the inside of EXISTS at all.
//!
//! Take these three patterns:
//!
//! ```text
//! ?version mim:product_definition_formation.of_product ?part .
//! ?part mim:product.name ?name .
//! ?part mim:product.id "impeller" .
//! ```
//!
//! Each round takes the pattern with the cheapest [`Access`], given the variables bound so far.
//!
//! 1. Nothing is bound. The third pattern is `ByLiteral` and the others `ByPredicate`, so it starts.
//! 2. With `?part` bound, the second is `BySubject` and the first `ByObject`. Both are look-ups.
//! 3. A look-up becomes a LATERAL, which the evaluator runs once for each row before it:
//!
//! ```text
//! ?part mim:product.id "impeller" .
//! LATERAL { ?part mim:product.name ?name }
//! LATERAL { ?version mim:product_definition_formation.of_product ?part }
//! ```
//!
//! A pattern that gains nothing from the bindings, or whose meaning they would change, runs once and
//! is joined afterwards. `steprdf query --explain` prints the plan of any query.

use super::algebra::{
    Variables, as_variable, call, distinct, filter, helper_variable, in_scope, is_type, join,
    lateral, optional, single,
};
use super::entailment::Entailment;
use super::functions::ALIVE;
use super::join_order::{Access, access, is_known, takes_bindings};
use super::sorting::order_by;
use crate::store::walk::{parts_mut, tested_mut};
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern, PropertyPathExpression};
use spargebra::term::{NamedNodePattern, TriplePattern};

#[derive(Clone)]
pub(super) struct Planner<'a> {
    entailment: Option<&'a Entailment<'a>>,
    /// Whether the same triple can be in two of the graphs that form the default graph.
    triples_repeat: bool,
    /// Whether duplicate rows can change the answer, as they do for COUNT but not under DISTINCT.
    duplicates_matter: bool,
    graph: Option<NamedNodePattern>,
    /// The variables that earlier patterns may have bound. They steer the plan, not its answer.
    bound: Variables,
}

impl<'a> Planner<'a> {
    pub fn new(entailment: Option<&'a Entailment<'a>>, triples_repeat: bool) -> Self {
        Self {
            entailment,
            triples_repeat,
            duplicates_matter: true,
            graph: None,
            bound: Variables::default(),
        }
    }

    pub fn plan(&self, pattern: GraphPattern) -> GraphPattern {
        use GraphPattern as P;
        match pattern {
            P::Bgp { mut patterns } if patterns.len() <= 1 => patterns
                .pop()
                .map(|triple| self.triple(triple))
                .unwrap_or_default(),
            P::Bgp { .. } | P::Join { .. } => {
                let mut operands = Vec::new();
                flatten(pattern, &mut operands);
                self.join(operands)
            }
            // The evaluator repeats a pair of ends for each property that a negated set allows.
            P::Path { ref path, .. } => Self {
                triples_repeat: self.triples_repeat || is_negated_set(path),
                ..self.clone()
            }
            .without_repeats(pattern),
            P::Values { ref bindings, .. } if bindings.len() > 1 => cancellable(pattern),
            P::Union {
                ref left,
                ref right,
            } if !self.reads_triples(left) || !self.reads_triples(right) => {
                cancellable(self.inside(pattern))
            }
            P::LeftJoin {
                left,
                right,
                expression,
            } => self.optional(*left, *right, expression),
            P::Lateral { left, right } => {
                let right = self.after(in_scope(&left)).plan(*right);
                lateral(self.plan(*left), right)
            }
            other => match self.inside(other) {
                P::OrderBy { inner, expression } => order_by(*inner, expression),
                planned => planned,
            },
        }
    }

    /// Whether the pattern reads a triple before each row, which is when the evaluator notices a
    /// cancellation.
    fn reads_triples(&self, pattern: &GraphPattern) -> bool {
        !matches!(
            access(pattern, &self.bound),
            Access::OneRow | Access::Table | Access::Subquery
        )
    }

    fn after(&self, variables: Variables) -> Self {
        let mut planner = self.clone();
        planner.bound.extend(variables);
        planner
    }

    /// Plans the children of a pattern, and leaves the pattern itself as it is.
    fn inside(&self, mut pattern: GraphPattern) -> GraphPattern {
        let mut planner = self.clone();
        match &pattern {
            GraphPattern::Graph { name, .. } => planner.graph = Some(name.clone()),
            GraphPattern::Project { variables, .. } => {
                planner
                    .bound
                    .retain(|variable| variables.contains(variable));
            }
            GraphPattern::Distinct { .. } => planner.duplicates_matter = false,
            GraphPattern::Slice { .. } => planner.duplicates_matter = true,
            GraphPattern::Group { aggregates, .. } => {
                planner.duplicates_matter = aggregates
                    .iter()
                    .any(|(_, aggregate)| counts_rows(aggregate));
            }
            _ => {}
        }
        let (patterns, expressions) = parts_mut(&mut pattern);
        planner.plan_tests(expressions, || {
            patterns.iter().flat_map(|inner| in_scope(inner)).collect()
        });
        for inner in patterns {
            *inner = planner.plan(std::mem::take(inner));
        }
        pattern
    }

    /// Plans the EXISTS tests of expressions that see the variables of `scope`.
    fn plan_tests(&self, expressions: Vec<&mut Expression>, scope: impl FnOnce() -> Variables) {
        let tests = tested_mut(expressions);
        if tests.is_empty() {
            return;
        }
        let planner = Self {
            duplicates_matter: false,
            ..self.after(scope())
        };
        for test in tests {
            *test = planner.plan(std::mem::take(test));
        }
    }

    fn triple(&self, triple: TriplePattern) -> GraphPattern {
        let entailed = self
            .entailment
            .filter(|_| is_type(&triple))
            .and_then(|entailment| {
                let known =
                    [&triple.subject, &triple.object].map(|term| is_known(term, &self.bound));
                entailment.planned(&triple, known, self.graph.as_ref().and_then(as_variable))
            });
        entailed.unwrap_or_else(|| self.without_repeats(single(triple)))
    }

    fn without_repeats(&self, pattern: GraphPattern) -> GraphPattern {
        if self.triples_repeat && self.duplicates_matter && self.graph.is_none() {
            distinct(pattern)
        } else {
            pattern
        }
    }

    /// Starts with the cheapest operand and adds the others one by one. Those that share no
    /// variable with it are planned apart, so that they are not evaluated for each of its rows.
    fn join(&self, mut operands: Vec<(GraphPattern, Variables)>) -> GraphPattern {
        let mut plan: Option<GraphPattern> = None;
        let mut joined = Variables::default();
        let mut planner = self.clone();
        loop {
            let steps = operands
                .iter()
                .enumerate()
                .filter_map(|(index, (operand, variables))| {
                    let looked_up = access(operand, &planner.bound);
                    if plan.is_none() || (looked_up.is_lookup() && takes_bindings(operand, &joined))
                    {
                        Some((looked_up, index, true))
                    } else {
                        let once = access(operand, &self.bound).max(Access::Table);
                        (!variables.is_disjoint(&joined)).then_some((once, index, false))
                    }
                });
            let next = steps.min().filter(|(access, ..)| *access != Access::Last);
            let Some((_, index, by_lookup)) = next else {
                break;
            };
            let (operand, variables) = operands.remove(index);
            plan = Some(match plan {
                None => self.plan(operand),
                Some(plan) if by_lookup => lateral(plan, planner.plan(operand)),
                Some(plan) => cancellable(join(plan, self.plan(operand))),
            });
            planner.bound.extend(variables.iter().cloned());
            joined.extend(variables);
        }
        self.with_remaining(plan.unwrap_or_default(), operands)
    }

    fn with_remaining(
        &self,
        mut plan: GraphPattern,
        operands: Vec<(GraphPattern, Variables)>,
    ) -> GraphPattern {
        let is_last =
            |(operand, _): &(GraphPattern, _)| access(operand, &self.bound) == Access::Last;
        let (last, apart): (Vec<_>, Vec<_>) = operands.into_iter().partition(is_last);
        if !apart.is_empty() {
            plan = cancellable(join(plan, self.join(apart)));
        }
        last.into_iter()
            .fold(plan, |plan, (operand, _)| lateral(plan, self.plan(operand)))
    }

    fn optional(
        &self,
        left: GraphPattern,
        right: GraphPattern,
        mut expression: Option<Expression>,
    ) -> GraphPattern {
        let incoming = in_scope(&left);
        let by_lookup = takes_bindings(&right, &incoming);
        let planner = self.after(incoming);
        planner.plan_tests(expression.iter_mut().collect(), || in_scope(&right));
        let left = self.plan(left);
        if by_lookup && access(&right, &planner.bound).is_lookup() {
            lateral(
                left,
                optional(GraphPattern::default(), planner.plan(right), expression),
            )
        } else {
            cancellable(optional(left, self.plan(right), expression))
        }
    }
}

/// The operands of a tree of joins, each with its variables.
fn flatten(pattern: GraphPattern, operands: &mut Vec<(GraphPattern, Variables)>) {
    let with_variables = |pattern| {
        let variables = in_scope(&pattern);
        (pattern, variables)
    };
    match pattern {
        GraphPattern::Join { left, right } => {
            flatten(*left, operands);
            flatten(*right, operands);
        }
        GraphPattern::Bgp { patterns } => {
            operands.extend(patterns.into_iter().map(single).map(with_variables));
        }
        other => operands.push(with_variables(other)),
    }
}

fn is_negated_set(path: &PropertyPathExpression) -> bool {
    match path {
        PropertyPathExpression::Reverse(inner) => is_negated_set(inner),
        other => matches!(other, PropertyPathExpression::NegatedPropertySet(_)),
    }
}

fn counts_rows(aggregate: &AggregateExpression) -> bool {
    let (AggregateExpression::CountSolutions { distinct }
    | AggregateExpression::FunctionCall { distinct, .. }) = aggregate;
    !distinct
}

/// Checks the query's limits at each row. That happens anyway when a triple is read, but a product
/// of rows in memory can run for hours between two triples.
fn cancellable(pattern: GraphPattern) -> GraphPattern {
    // A variable that nothing binds keeps the optimiser from moving the filter.
    let anchor = helper_variable("unbound").into();
    filter(
        pattern,
        Expression::Coalesce(vec![call(ALIVE, Vec::new()), anchor]),
    )
}
