//! Literals, operators and queries.

use super::{Binder, Typed, peephole};
use crate::express::eval::code::{Context, ExprNode, Need, Query, Step};
use crate::express::eval::collection::Collection;
use crate::express::eval::fault::Fault;
use crate::express::eval::value::{Data, Value};
use crate::express::syntax::{Expr, Name, Operator};

impl Binder<'_> {
    pub(super) fn node(&mut self, expr: &Expr) -> ExprNode {
        self.typed(expr).0
    }

    pub(super) fn typed(&mut self, expr: &Expr) -> Typed {
        let typed = self.nested(|binder| binder.expression(expr));
        match typed.0 {
            ExprNode::Local(slot) => self.reads.push(Some(slot)),
            ExprNode::Outer { .. } | ExprNode::Alias(_) => self.reads.push(None),
            // An inner function may read any variable.
            ExprNode::Call(index, _) if index >= self.schema.algorithms.len() => {
                self.reads.push(None);
            }
            _ => {}
        }
        typed
    }

    fn expression(&mut self, expr: &Expr) -> Typed {
        let node = match expr {
            Expr::Integer(integer) => ExprNode::Literal((*integer).into()),
            Expr::Real(real) => ExprNode::Literal((*real).into()),
            Expr::String(text) => ExprNode::Literal(Value::from(&**text)),
            Expr::Binary(bits) => ExprNode::Literal(Data::Binary((**bits).into()).into()),
            Expr::Logical(truth) => ExprNode::Literal((*truth).into()),
            Expr::Indeterminate => ExprNode::Literal(Value::default()),
            Expr::SelfValue if matches!(self.context, Context::Schema(_)) => {
                ExprNode::Fail(Fault::failed("SELF stands outside an entity or a type"))
            }
            Expr::SelfValue => return (ExprNode::Local(0), self.own_entity()),
            Expr::Name(name) => return self.name(*name),
            Expr::Call(name, arguments) => return self.call(*name, arguments),
            Expr::Qualified(base, qualifiers) => return self.qualified(base, qualifiers),
            Expr::Query(variable, parts) => return self.query(*variable, parts),
            Expr::Not(operand) => ExprNode::Not(Box::new(self.node(operand))),
            Expr::Negate(operand) => ExprNode::Negate(Box::new(self.node(operand))),
            Expr::Chain(first, rest) => self.chain(first, rest),
            Expr::Aggregate(elements) => self.initializer(elements),
            Expr::Interval(parts, operators) => ExprNode::Interval(
                Box::new(parts.each_ref().map(|part| self.node(part))),
                *operators,
            ),
        };
        (node, None)
    }

    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> ExprNode {
        for (logical, decisive) in [(Operator::And, false), (Operator::Or, true)] {
            if rest.iter().all(|(operator, _)| *operator == logical) {
                return self.logic(
                    decisive,
                    [first]
                        .into_iter()
                        .chain(rest.iter().map(|(_, operand)| operand)),
                );
            }
        }
        let mut left = self.node(first);
        for (operator, right) in rest {
            let mut right = self.node(right);
            if *operator == Operator::Combine {
                cut_out_group(&mut left);
                cut_out_group(&mut right);
            }
            peephole::emptiness_test(&mut left, *operator, &right);
            if *operator == Operator::In {
                self.set_uses.search(&right);
            }
            left = match (left, *operator, right) {
                (
                    ExprNode::Literal(Value {
                        data: Data::String(a),
                        ..
                    }),
                    Operator::Add,
                    ExprNode::Literal(Value {
                        data: Data::String(b),
                        ..
                    }),
                ) => ExprNode::Literal(Value::from(&*format!("{a}{b}"))),
                (left, operator, right)
                    if rest.len() == 1 && peephole::is_type_test(&left, operator, &right) =>
                {
                    peephole::type_test(self.schema, left, operator, right)
                }
                (left, Operator::Equal | Operator::NotEqual, right)
                    if peephole::is_type_of(&left) && peephole::is_type_of(&right) =>
                {
                    peephole::type_comparison(left, *operator, right)
                }
                (ExprNode::Chain(first, mut terms), operator, right) => {
                    terms.push((operator, right));
                    ExprNode::Chain(first, terms)
                }
                (left, operator, right) => ExprNode::Chain(Box::new(left), vec![(operator, right)]),
            };
        }
        left
    }

    /// Binds an AND or an OR. Expressions have no side effects, so the cheap operands go first.
    fn logic<'e>(&mut self, decisive: bool, operands: impl Iterator<Item = &'e Expr>) -> ExprNode {
        let (mut cheap, mut dear) = (Vec::new(), Vec::new());
        for operand in operands {
            let before = self.costly_nodes;
            let node = self.node(operand);
            if self.costly_nodes == before {
                &mut cheap
            } else {
                &mut dear
            }
            .push(node);
        }
        cheap.append(&mut dear);
        ExprNode::Logic {
            decisive,
            operands: cheap.into(),
        }
    }

    fn initializer(&mut self, elements: &[(Expr, Option<Expr>)]) -> ExprNode {
        let bind = |(member, count): &(Expr, Option<Expr>)| {
            (
                self.node(member),
                count.as_ref().map(|count| self.node(count)),
            )
        };
        let elements: Box<[_]> = elements.iter().map(bind).collect();
        let literals = elements.iter().map(|element| match element {
            (ExprNode::Literal(value), None) => Some(value.clone()),
            _ => None,
        });
        match literals.collect() {
            Some(members) => ExprNode::Literal(Collection::new(None, members).into()),
            None => ExprNode::Aggregate(elements),
        }
    }

    fn query(&mut self, variable: Name, [source, condition]: &[Expr; 2]) -> Typed {
        self.costly_nodes += 1;
        let (first_read, first_slot, usages) = (self.reads.len(), self.routine.slots, self.usages);
        let (source, entity) = self.typed(source);
        // A function that follows USEDIN upwards meets the same instances again and again, so its
        // queries are memoised.
        let climbs = self.usages > usages && matches!(self.context, Context::Schema(_));
        let slot = self.declare(variable, entity);
        let condition = self.node(condition);
        self.locals.pop();
        let join = match source {
            ExprNode::Extent(_) => peephole::join(self.population, slot, &condition),
            _ => None,
        };
        let memo = self
            .only_variable(first_read, first_slot)
            .filter(|_| climbs)
            .map(|variable| {
                self.routines.push(None);
                (self.routines.len() - 1, variable)
            });
        (
            ExprNode::Query(Box::new(Query {
                slot,
                source,
                condition,
                need: Need::All,
                join,
                memo,
            })),
            entity,
        )
    }

    /// The one outer variable (a slot below `first_slot`) that was read since `first_read`, if
    /// there is only one.
    fn only_variable(&self, first_read: usize, first_slot: usize) -> Option<usize> {
        let mut outside = self.reads[first_read..]
            .iter()
            .filter(|read| read.is_none_or(|slot| slot < first_slot));
        let first = outside.next()?;
        first.filter(|_| outside.all(|read| read == first))
    }
}

fn cut_out_group(operand: &mut ExprNode) {
    if let ExprNode::Path(_, steps) = operand
        && let Some(last) = steps.last_mut()
        && let Step::Group(entity) = *last
    {
        *last = Step::Partial(entity);
    }
}
