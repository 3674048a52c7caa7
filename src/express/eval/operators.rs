//! The binary operators, and arithmetic.

use super::fault::{Fault, Result};
use super::like::like;
use super::machine::Machine;
use super::value::{Data, Value, and, or};
use crate::express::syntax::Operator;

impl Machine<'_> {
    pub(super) fn apply(&mut self, left: Value, operator: Operator, right: Value) -> Result<Value> {
        use Operator::*;
        let exist = left.exists() && right.exists();
        match operator {
            Less | Greater | LessOrEqual | GreaterOrEqual | Equal | NotEqual | Same | NotSame => {
                self.compare(&left, operator, &right).map(Value::from)
            }
            And => Ok(and(left.logical()?, right.logical()?).into()),
            Or => Ok(or(left.logical()?, right.logical()?).into()),
            Xor => Ok(left
                .logical()?
                .zip(right.logical()?)
                .map(|(a, b)| a != b)
                .into()),
            In | Like if !exist => Ok(Data::Logical(None).into()),
            _ if !exist => Ok(Value::default()),
            In => self.is_in(&left, right.members()?).map(Value::from),
            Like => {
                let (text, pattern) = (left.text()?, right.text()?);
                self.charge((text.len() + 1).saturating_mul(pattern.len()) / 4)?;
                Ok(like(text, pattern).into())
            }
            Combine => self.combine(left, right),
            Add | Subtract | Multiply | Divide | Div | Mod | Power => {
                match (&left.data, operator, &right.data) {
                    (Data::Aggregate(_), Add, _) | (_, Add, Data::Aggregate(_)) => {
                        self.union(left, right)
                    }
                    (Data::Aggregate(members), Subtract, _) => self.difference(members, &right),
                    (Data::Aggregate(members), Multiply, _) => {
                        self.intersection(members, right.members()?)
                    }
                    (Data::String(a), Add, Data::String(b)) => {
                        self.joined_text(Data::String([&**a, b].concat().into()))
                    }
                    (Data::Binary(a), Add, Data::Binary(b)) => {
                        self.joined_text(Data::Binary([&**a, b].concat().into()))
                    }
                    (Data::Integer(a), Add | Subtract | Multiply | Div | Mod, Data::Integer(b)) => {
                        whole(*a, operator, *b)
                    }
                    (Data::Integer(a), Power, Data::Integer(b @ 0..)) => whole(*a, operator, *b),
                    (_, Div | Mod, _) => {
                        whole(left.number()? as i64, operator, right.number()? as i64)
                    }
                    _ => real(left.number()?, operator, right.number()?),
                }
            }
        }
    }

    fn joined_text(&mut self, text: Data) -> Result<Value> {
        let text = self.built(text.into())?;
        self.charge(text.weight())?;
        Ok(text)
    }
}

pub(super) fn negate(value: Value) -> Result<Value> {
    match value.data {
        Data::Indeterminate => Ok(value),
        Data::Integer(integer) => whole(0, Operator::Subtract, integer),
        _ => Ok((-value.number()?).into()),
    }
}

fn whole(left: i64, operator: Operator, right: i64) -> Result<Value> {
    // The remainder has the sign of the divisor.
    let floor = || {
        let rounds_up = left.checked_rem(right)? != 0 && (left < 0) != (right < 0);
        Some(left / right - i64::from(rounds_up))
    };
    let result = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Div | Operator::Mod if right == 0 => {
            return Err(Fault::failed("it divides by zero"));
        }
        Operator::Div => floor(),
        Operator::Mod => {
            floor().and_then(|quotient| left.checked_sub(quotient.checked_mul(right)?))
        }
        _ => u32::try_from(right)
            .ok()
            .and_then(|exponent| left.checked_pow(exponent)),
    };
    result
        .map(Value::from)
        .ok_or_else(|| Fault::failed("an integer does not fit in 64 bits"))
}

fn real(left: f64, operator: Operator, right: f64) -> Result<Value> {
    finite(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide if right == 0.0 => return Err(Fault::failed("it divides by zero")),
        Operator::Divide => left / right,
        _ => left.powf(right),
    })
}

pub(super) fn finite(real: f64) -> Result<Value> {
    if real.is_finite() {
        Ok(real.into())
    } else {
        Err(Fault::failed("a result is not a finite number"))
    }
}
