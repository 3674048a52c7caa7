//! Executes statements.

use super::code::{Action, Coercion, ExprNode, Loop};
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::value::{Data, Value};
use crate::express::syntax::Operator;
use std::mem::take;

/// How a statement ends.
pub(super) enum Flow {
    Next,
    Skip,
    Escape,
    Return(Value),
}

impl Machine<'_> {
    pub(super) fn block(&mut self, actions: &[Action]) -> Result<Flow> {
        for action in actions {
            let flow = self.execute(action)?;
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn execute(&mut self, action: &Action) -> Result<Flow> {
        let done = match action {
            Action::Assign(target, value, coercion) => self.assignment(target, value, coercion),
            Action::Accumulate(slot, terms, coercion) => self.accumulate(*slot, terms, coercion),
            Action::Call(routine, arguments) => self.call_procedure(*routine, arguments),
            Action::Insert(arguments) => self.insert(arguments),
            Action::Remove(arguments) => self.remove(arguments),
            Action::Case(selector, cases, otherwise) => {
                return self.case(selector, cases, otherwise);
            }
            Action::If(condition, then, otherwise) => {
                let holds = self.truth(condition)? == Some(true);
                return self.block(if holds { then } else { otherwise });
            }
            Action::Repeat(repeat) => return self.repeat(repeat),
            Action::Return(value) => return self.evaluate(value).map(Flow::Return),
            Action::Escape => return Ok(Flow::Escape),
            Action::Skip => return Ok(Flow::Skip),
        };
        done.map(|()| Flow::Next)
    }

    fn assignment(
        &mut self,
        target: &ExprNode,
        value: &ExprNode,
        coercion: &Coercion,
    ) -> Result<()> {
        let value = self.evaluate(value)?;
        let value = self.coerce(value, coercion)?;
        self.assign(target, value)
    }

    /// Runs `x := x + a + b` in place. The terms may read `x`, so they are all evaluated first.
    fn accumulate(
        &mut self,
        slot: usize,
        terms: &[(Operator, ExprNode)],
        coercion: &Coercion,
    ) -> Result<()> {
        self.scratch(|machine, first| {
            for (_, term) in terms {
                let term = machine.evaluate(term)?;
                machine.stack.push(term);
            }
            let mut total = take(&mut machine.stack[machine.base + slot]).concrete()?;
            for (offset, (operator, _)) in terms.iter().enumerate() {
                let term = take(&mut machine.stack[first + offset]);
                total = machine.apply(total, *operator, term)?;
            }
            let total = machine.coerce(total, coercion)?;
            machine.stack[machine.base + slot] = total;
            Ok(())
        })
    }

    fn call_procedure(&mut self, index: usize, arguments: &[ExprNode]) -> Result<()> {
        let routine = self.routine(index);
        self.charge(1)?;
        self.scratch(|machine, base| {
            machine.push_arguments(&routine, arguments)?;
            machine.run(&routine, base)?;
            for (slot, parameter) in routine.parameters.iter().enumerate() {
                if parameter.by_reference {
                    let value = take(&mut machine.stack[base + slot]);
                    machine.assign(&arguments[slot], value)?;
                }
            }
            Ok(())
        })
    }

    fn insert(&mut self, [list, member, after]: &[ExprNode; 3]) -> Result<()> {
        let (member, after) = (self.evaluate(member)?, self.evaluate(after)?.integer()?);
        self.update(list, |machine, list| {
            let mut members = machine.own_members(list)?;
            let offset = after
                .and_then(|after| usize::try_from(after).ok())
                .filter(|offset| *offset <= members.len());
            let offset = offset
                .ok_or_else(|| Fault::failed("INSERT is given a position outside the list"))?;
            machine.charge((members.len() - offset) / 8)?;
            members.insert(offset, member);
            machine.built(members.into())
        })
    }

    fn remove(&mut self, [list, index]: &[ExprNode; 2]) -> Result<()> {
        let index = self.evaluate(index)?.integer()?;
        self.update(list, |machine, list| {
            let mut members = machine.own_members(list)?;
            let offset = index
                .and_then(|index| members.offset(index))
                .filter(|offset| *offset < members.len());
            let offset = offset
                .ok_or_else(|| Fault::failed("REMOVE is given a position outside the list"))?;
            machine.charge((members.len() - offset) / 8)?;
            members.remove(offset);
            Ok(members.into())
        })
    }

    fn case(
        &mut self,
        selector: &ExprNode,
        cases: &[(Vec<ExprNode>, Vec<Action>)],
        otherwise: &[Action],
    ) -> Result<Flow> {
        let selector = self.evaluate(selector)?;
        for (labels, actions) in cases {
            for label in labels {
                let label = self.evaluate(label)?;
                if self.compare(&selector, Operator::Equal, &label)? == Some(true) {
                    return self.block(actions);
                }
            }
        }
        self.block(otherwise)
    }

    fn repeat(&mut self, repeat: &Loop) -> Result<Flow> {
        let mut counter = match &repeat.counter {
            Some((slot, [first, last, step])) => {
                let range = [
                    self.evaluate(first)?,
                    self.evaluate(last)?,
                    self.evaluate(step)?,
                ];
                if !range.iter().all(Value::exists) {
                    return Ok(Flow::Next);
                }
                Some((*slot, Counter::new(&range)?))
            }
            None => None,
        };
        loop {
            self.charge(1)?;
            if let Some((slot, counter)) = &mut counter {
                let Some(value) = counter.next() else { break };
                self.stack[self.base + *slot] = value;
            }
            if let Some(condition) = &repeat.while_true
                && self.truth(condition)? != Some(true)
            {
                break;
            }
            match self.block(&repeat.body)? {
                Flow::Next | Flow::Skip => {}
                Flow::Escape => break,
                returned => return Ok(returned),
            }
            if let Some(condition) = &repeat.until
                && self.truth(condition)? == Some(true)
            {
                break;
            }
        }
        Ok(Flow::Next)
    }
}

/// The values of an increment control.
enum Counter {
    Integer {
        next: Option<i64>,
        last: i64,
        step: i64,
    },
    Real {
        next: f64,
        last: f64,
        step: f64,
    },
}

impl Counter {
    fn new([first, last, step]: &[Value; 3]) -> Result<Self> {
        if step.number()? == 0.0 {
            return Err(Fault::failed("a REPEAT has a step of zero"));
        }
        Ok(match (&first.data, &last.data, &step.data) {
            (&Data::Integer(first), &Data::Integer(last), &Data::Integer(step)) => Self::Integer {
                next: Some(first),
                last,
                step,
            },
            _ => Self::Real {
                next: first.number()?,
                last: last.number()?,
                step: step.number()?,
            },
        })
    }
}

impl Iterator for Counter {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        match self {
            Self::Integer { next, last, step } => {
                let value = next.filter(|value| {
                    if *step > 0 {
                        value <= last
                    } else {
                        value >= last
                    }
                })?;
                *next = value.checked_add(*step);
                Some(value.into())
            }
            Self::Real { next, last, step } => {
                let value = std::mem::replace(next, *next + *step);
                ((*last - value) * *step >= 0.0).then(|| value.into())
            }
        }
    }
}
