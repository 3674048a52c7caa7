//! Part 21 parameters as values of their declared types.

use super::code::Context;
use super::collection::Collection;
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::population::Position;
use super::value::{Data, Tag, Value};
use crate::express::{Bound, Type, TypeId, TypeKind};
use crate::part21::Value as Written;

/// The instance and the declaration that a parameter belongs to. Computed bounds are evaluated
/// there.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Site {
    pub owner: Position,
    /// The declaration in which the type is written.
    pub context: Context,
}

impl Site {
    pub fn within(self, ty: TypeId) -> Self {
        Self {
            context: Context::Type(ty),
            ..self
        }
    }
}

impl<'a> Machine<'a> {
    /// Converts a parameter to a value of its type. A reference to the wrong entity is kept,
    /// because rules test for that.
    pub(super) fn read(&mut self, written: &Written, ty: &'a Type, site: Site) -> Result<Value> {
        Ok(match (written, ty) {
            (Written::Unset, _) => Value::default(),
            (Written::External(_), _) => return Err(Fault::Missing),
            (_, Type::Defined(ty)) => return self.read_defined(written, *ty, site),
            (Written::Reference(id), Type::Entity(_) | Type::Generic) => {
                Value::instance(self.population.position(*id).ok_or(Fault::Missing)?)
            }
            (Written::Integer(integer), Type::Integer | Type::Number | Type::Generic) => {
                (*integer).into()
            }
            (Written::Integer(integer), Type::Real) => (*integer as f64).into(),
            (Written::Real(real), Type::Real | Type::Number | Type::Generic)
                if real.is_finite() =>
            {
                (*real).into()
            }
            (Written::String(text), Type::String(_) | Type::Generic) => text.as_str().into(),
            (Written::Binary(digits), Type::Binary(_) | Type::Generic) => {
                Data::Binary(bits(digits).ok_or(Fault::Damaged)?.into()).into()
            }
            (Written::Enumeration(item), Type::Boolean | Type::Logical | Type::Generic) => {
                match item.as_str() {
                    "T" => true.into(),
                    "F" => false.into(),
                    "U" => Data::Logical(None).into(),
                    _ => return Err(Fault::Damaged),
                }
            }
            (Written::Typed(keyword, inner), Type::Generic) => {
                let value = self.read_defined(
                    inner,
                    self.schema.type_named(keyword).ok_or(Fault::Damaged)?,
                    site,
                )?;
                Value {
                    tag: value.tag.ty().map_or(Tag::None, Tag::Selected),
                    ..value
                }
            }
            (Written::List(members), Type::Generic) => {
                Collection::new(None, self.read_all(members, ty, site)?).into()
            }
            (Written::List(members), Type::Aggregate(aggregate)) => {
                let mut members = Collection::new(
                    Some(aggregate.kind),
                    self.read_all(members, &aggregate.element, site)?,
                );
                members.lower = self
                    .bound_at(&aggregate.lower, site)?
                    .unwrap_or(members.lower);
                members.upper = self.bound_at(&aggregate.upper, site)?;
                members.into()
            }
            _ => return Err(Fault::Damaged),
        })
    }

    pub(super) fn read_all(
        &mut self,
        members: &[Written],
        ty: &'a Type,
        site: Site,
    ) -> Result<Vec<Value>> {
        self.charge(members.len())?;
        let mut values = Vec::with_capacity(members.len());
        for member in members {
            values.push(self.read(member, ty, site)?);
        }
        Ok(values)
    }

    pub(super) fn read_defined(
        &mut self,
        written: &Written,
        ty: TypeId,
        site: Site,
    ) -> Result<Value> {
        let data = match (&self.schema[ty].kind, written) {
            (TypeKind::Alias(inner), _) => {
                let value = self.read(written, inner, site.within(ty))?;
                // The type that is written in a select is the more specific one.
                if !value.exists() || matches!(written, Written::Typed(..) | Written::Reference(_))
                {
                    return Ok(value);
                }
                value.data
            }
            (TypeKind::Select(_), Written::Reference(_) | Written::Typed(..)) => {
                return self.read(written, &Type::Generic, site);
            }
            (TypeKind::Enumeration(items), Written::Enumeration(item))
                if items
                    .iter()
                    .any(|listed| listed.name.eq_ignore_ascii_case(item)) =>
            {
                Data::Item(self.schema.symbols.find(item).ok_or(Fault::Damaged)?)
            }
            _ => return Err(Fault::Damaged),
        };
        Ok(Value {
            data,
            tag: Tag::Declared(ty),
        })
    }

    pub(super) fn bound_at(&mut self, bound: &'a Bound, site: Site) -> Result<Option<i64>> {
        match bound {
            Bound::Computed(expr) => self
                .formula(expr, site.context, Value::instance(site.owner))?
                .integer(),
            _ => Ok(bound.known()),
        }
    }
}

/// The bits of a Part 21 binary, whose first digit is the number of padding bits in the second.
fn bits(digits: &str) -> Option<String> {
    let mut digits = digits.chars().map(|digit| digit.to_digit(16));
    let padding = digits.next()?.filter(|padding| *padding < 4)?;
    let padded: String = digits
        .map(|digit| Some(format!("{:04b}", digit?)))
        .collect::<Option<_>>()?;
    padded.get(padding as usize..).map(str::to_owned)
}
