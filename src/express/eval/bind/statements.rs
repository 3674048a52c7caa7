//! Statements.

use super::{Binder, Local};
use crate::express::Type;
use crate::express::eval::code::{Action, Coercion, ExprNode, Loop, Step};
use crate::express::eval::value::Value;
use crate::express::syntax::{Expr, Name, Repeat, Statement};
use std::rc::Rc;
use std::slice;

impl Binder<'_> {
    pub(super) fn block(&mut self, statements: &[Statement]) -> Vec<Action> {
        let mut actions = Vec::new();
        for statement in statements {
            self.nested(|binder| binder.statement(statement, &mut actions));
        }
        actions
    }

    fn statement(&mut self, statement: &Statement, actions: &mut Vec<Action>) {
        actions.push(match statement {
            Statement::Alias(name, target, body) => {
                let (target, entity) = self.typed(target);
                self.locals
                    .push((name.symbol, Local::Alias(Rc::new(target), entity)));
                let body = self.block(body);
                self.locals.pop();
                return actions.extend(body);
            }
            Statement::Compound(body) => return actions.extend(self.block(body)),
            Statement::Assign(target, value) => self.assignment(target, value),
            Statement::Call(name, arguments) => self.procedure_call(*name, arguments),
            Statement::Case(selector, cases, otherwise) => {
                let case = |(labels, action): &(Vec<Expr>, Statement)| {
                    (
                        labels.iter().map(|label| self.node(label)).collect(),
                        self.block(slice::from_ref(action)),
                    )
                };
                let cases = cases.iter().map(case).collect();
                let otherwise = self.block(otherwise.as_deref().map_or(&[], slice::from_ref));
                Action::Case(self.node(selector), cases, otherwise)
            }
            Statement::If(condition, then, otherwise) => Action::If(
                self.node(condition),
                self.block(then),
                self.block(otherwise),
            ),
            Statement::Repeat(repeat) => self.repeat(repeat),
            Statement::Return(Some(value)) => Action::Return(self.node(value)),
            Statement::Return(None) => Action::Return(ExprNode::Literal(Value::default())),
            Statement::Escape => Action::Escape,
            Statement::Skip => Action::Skip,
        });
    }

    fn assignment(&mut self, target: &Expr, value: &Expr) -> Action {
        let target = self.node(target);
        let coercion = self.coercion_of(&target).unwrap_or_default();
        let value = self.node(value);
        self.set_uses.assign(&target, &value);
        match (target, value) {
            (ExprNode::Local(slot), ExprNode::Chain(first, terms)) if matches!(*first, ExprNode::Local(read) if read == slot) => {
                Action::Accumulate(slot, terms, coercion)
            }
            (target, value) => Action::Assign(target, value, coercion),
        }
    }

    /// The coercion to an assignment's target. `None` for an attribute, whose type depends on the
    /// instance.
    fn coercion_of(&self, target: &ExprNode) -> Option<Rc<Coercion>> {
        let declared = |place| {
            self.locals.iter().find_map(|(_, local)| match local {
                Local::Variable {
                    level,
                    slot,
                    coercion,
                    ..
                } if (*level, *slot) == place => Some(coercion.clone()),
                _ => None,
            })
        };
        match target {
            ExprNode::Local(slot) => declared((self.routine.level, *slot)),
            ExprNode::Outer { level, slot } => {
                Some(Rc::new(Coercion::Outer(*level, declared((*level, *slot))?)))
            }
            ExprNode::Alias(target) => self.coercion_of(target),
            ExprNode::Path(base, steps) => {
                steps
                    .iter()
                    .try_fold(self.coercion_of(base)?, |whole, step| match step {
                        Step::Index(_) => self.member_coercion(&whole),
                        _ => None,
                    })
            }
            _ => None,
        }
    }

    fn member_coercion(&self, whole: &Coercion) -> Option<Rc<Coercion>> {
        match whole {
            Coercion::Aggregate(.., member) => Some(member.clone()),
            Coercion::Outer(level, whole) => Some(Rc::new(Coercion::Outer(
                *level,
                self.member_coercion(whole)?,
            ))),
            Coercion::Declared(ty)
                if let Type::Aggregate(aggregate) = self.schema.underlying(ty) =>
            {
                Some(Rc::new(Coercion::Declared(aggregate.element.clone())))
            }
            _ => None,
        }
    }

    fn procedure_call(&mut self, name: Name, arguments: &[Expr]) -> Action {
        let arguments: Box<[ExprNode]> = arguments
            .iter()
            .map(|argument| self.node(argument))
            .collect();
        let action = match (self.routine_named(name), self.schema.text(name.symbol)) {
            (Some(routine), _) => Some(Action::Call(routine, arguments)),
            (None, "insert") => arguments.try_into().ok().map(Action::Insert),
            (None, "remove") => arguments.try_into().ok().map(Action::Remove),
            _ => None,
        };
        action.unwrap_or_else(|| {
            Action::Return(self.fail(name, "is no procedure that takes these arguments"))
        })
    }

    fn repeat(&mut self, repeat: &Repeat) -> Action {
        let visible = self.locals.len();
        let counter = repeat.counter.as_ref().map(|(name, range)| {
            let range = range.each_ref().map(|part| self.node(part));
            (self.declare(*name, None), range)
        });
        let bound = Loop {
            counter,
            while_true: repeat
                .while_true
                .as_ref()
                .map(|condition| self.node(condition)),
            until: repeat.until.as_ref().map(|condition| self.node(condition)),
            body: self.block(&repeat.body),
        };
        self.locals.truncate(visible);
        Action::Repeat(Box::new(bound))
    }
}
