//! The built-in functions.

use super::code::ExprNode;
use super::collection::Collection;
use super::fault::{Fault, Result};
use super::format::format;
use super::machine::Machine;
use super::operators::{finite, negate};
use super::usage::Role;
use super::value::{Data, Value};
use crate::express::AggregateKind;
use std::f64::consts::FRAC_PI_2;

#[derive(Clone, Copy)]
pub(super) enum Builtin {
    Abs,
    Atan,
    BitLength,
    Exists,
    Format,
    HighBound,
    HighIndex,
    Length,
    LowBound,
    LowIndex,
    Nvl,
    Odd,
    Real(fn(f64) -> f64),
    RolesOf,
    SizeOf,
    TypeOf,
    /// TYPEOF, but indeterminate if its argument is.
    TypeOfExisting,
    UsedIn,
    Value,
    ValueIn,
    ValueUnique,
}

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "abs" => Self::Abs,
            "acos" => Self::Real(f64::acos),
            "asin" => Self::Real(f64::asin),
            "atan" => Self::Atan,
            "blength" => Self::BitLength,
            "cos" => Self::Real(f64::cos),
            "exists" => Self::Exists,
            "exp" => Self::Real(f64::exp),
            "format" => Self::Format,
            "hibound" => Self::HighBound,
            "hiindex" => Self::HighIndex,
            "length" => Self::Length,
            "lobound" => Self::LowBound,
            "log" => Self::Real(f64::ln),
            "log2" => Self::Real(f64::log2),
            "log10" => Self::Real(f64::log10),
            "loindex" => Self::LowIndex,
            "nvl" => Self::Nvl,
            "odd" => Self::Odd,
            "rolesof" => Self::RolesOf,
            "sin" => Self::Real(f64::sin),
            "sizeof" => Self::SizeOf,
            "sqrt" => Self::Real(f64::sqrt),
            "tan" => Self::Real(f64::tan),
            "typeof" => Self::TypeOf,
            "usedin" => Self::UsedIn,
            "value" => Self::Value,
            "value_in" => Self::ValueIn,
            "value_unique" => Self::ValueUnique,
            _ => return None,
        })
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Atan | Self::Format | Self::Nvl | Self::UsedIn | Self::ValueIn => 2,
            _ => 1,
        }
    }
}

impl Machine<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[ExprNode]) -> Result<Value> {
        let first = self.evaluate(&arguments[0])?;
        match (builtin, arguments.get(1)) {
            (Builtin::Nvl, _) if first.exists() => Ok(first),
            (_, Some(second)) => self
                .evaluate(second)
                .and_then(|second| self.apply_builtin(builtin, first, second)),
            (_, None) => self.apply_builtin(builtin, first, false.into()),
        }
    }

    /// A function of one argument ignores `second`.
    fn apply_builtin(&mut self, builtin: Builtin, first: Value, second: Value) -> Result<Value> {
        let exist = first.exists() && second.exists();
        Ok(match builtin {
            Builtin::Exists => first.exists().into(),
            Builtin::Nvl => second,
            Builtin::TypeOf => self.type_of(&first)?,
            Builtin::Odd | Builtin::ValueIn | Builtin::ValueUnique if !exist => {
                Data::Logical(None).into()
            }
            _ if !exist => Value::default(),
            Builtin::Abs if first.number()? < 0.0 => negate(first)?,
            Builtin::Abs => first.data.into(),
            Builtin::Atan => arc_tangent(first.number()?, second.number()?)?,
            Builtin::Real(function) => finite(function(first.number()?))?,
            Builtin::Odd => first.integer()?.map(|integer| integer % 2 != 0).into(),
            Builtin::BitLength => match &first.data {
                Data::Binary(bits) => (bits.len() as i64).into(),
                _ => return Err(first.is_not("a binary")),
            },
            Builtin::Length => {
                self.charge(first.weight())?;
                (first.text()?.chars().count() as i64).into()
            }
            Builtin::Value => {
                self.charge(first.weight())?;
                number(first.text()?).unwrap_or_default()
            }
            Builtin::Format => format(&first, second.text()?)?.as_str().into(),
            Builtin::SizeOf => (first.members()?.len() as i64).into(),
            Builtin::LowIndex => first.members()?.first_index().into(),
            Builtin::HighIndex => last_index(first.members()?).into(),
            Builtin::LowBound => first.members()?.lower.into(),
            Builtin::HighBound => match first.members()? {
                array if array.kind == Some(AggregateKind::Array) => last_index(array).into(),
                members => members.upper.map(Value::from).unwrap_or_default(),
            },
            Builtin::TypeOfExisting => self.type_of(&first)?,
            Builtin::RolesOf => self.roles_of(&first)?,
            Builtin::UsedIn => self.used_in(&first, Role::named(self.schema, second.text()?)?)?,
            Builtin::ValueIn => self.value_in(first.members()?, &second)?.into(),
            Builtin::ValueUnique => self.value_unique(first.members()?)?.into(),
        })
    }
}

fn last_index(members: &Collection) -> i64 {
    members
        .first_index()
        .saturating_add(members.len() as i64 - 1)
}

/// ATAN of EXPRESS. Unlike `atan2`, its result is between -π/2 and π/2.
fn arc_tangent(opposite: f64, adjacent: f64) -> Result<Value> {
    match (opposite == 0.0, adjacent == 0.0) {
        (true, true) => Err(Fault::failed("ATAN is given two zeros")),
        (false, true) => Ok(FRAC_PI_2.copysign(opposite).into()),
        _ => finite((opposite / adjacent).atan()),
    }
}

/// A literal of EXPRESS with an optional sign.
fn number(text: &str) -> Option<Value> {
    let text = text.trim();
    if !text
        .strip_prefix(['+', '-'])
        .unwrap_or(text)
        .starts_with(|first: char| first.is_ascii_digit())
    {
        return None;
    }
    text.parse::<i64>()
        .map(Value::from)
        .ok()
        .or_else(|| finite(text.parse().ok()?).ok())
}
