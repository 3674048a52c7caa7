//! The values that expressions have.

use super::collection::Collection;
use super::combination::Combination;
use super::fault::{Fault, Result};
use super::population::Position;
use crate::express::{EntityId, Symbol, TypeId};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::rc::Rc;

/// An EXPRESS LOGICAL; `None` is UNKNOWN.
pub(super) type Logical = Option<bool>;

pub(super) fn and(left: Logical, right: Logical) -> Logical {
    match (left, right) {
        (Some(false), _) | (_, Some(false)) => Some(false),
        _ => left.and(right),
    }
}

pub(super) fn or(left: Logical, right: Logical) -> Logical {
    not(and(not(left), not(right)))
}

pub(super) fn not(operand: Logical) -> Logical {
    operand.map(|truth| !truth)
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Value {
    pub(super) data: Data,
    pub(super) tag: Tag,
}

/// The defined type of a value that is no entity instance.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Tag {
    #[default]
    None,
    Declared(TypeId),
    /// The type was written in a select, and so is part of the value: a width of 0 differs from an
    /// angle of 0.
    Selected(TypeId),
}

impl Tag {
    pub fn ty(self) -> Option<TypeId> {
        match self {
            Self::None => None,
            Self::Declared(ty) | Self::Selected(ty) => Some(ty),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) enum Data {
    #[default]
    Indeterminate,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    String(Rc<str>),
    /// The bits, as `0` and `1`.
    Binary(Rc<str>),
    Item(Symbol),
    Instance(Position),
    Constructed(Rc<Constructed>),
    Aggregate(Rc<Collection>),
    /// A placeholder for any instance of the entity. See [`super::symbolic`].
    Symbolic(EntityId),
}

/// An entity value that the schema's code constructed or changed.
#[derive(Debug, Clone)]
pub(super) struct Constructed {
    pub combination: Rc<Combination>,
    /// One value for each slot, in the order of the records.
    pub values: Vec<Value>,
    pub nesting: u32,
}

macro_rules! conversions {
    ($($source:ty => |$name:ident| $data:expr,)*) => {$(
        impl From<$source> for Value {
            fn from($name: $source) -> Self {
                Self { data: $data, tag: Tag::None }
            }
        }
    )*};
}

conversions! {
    Data => |data| data,
    Logical => |truth| Data::Logical(truth),
    bool => |truth| Data::Logical(Some(truth)),
    i64 => |integer| Data::Integer(integer),
    f64 => |real| Data::Real(real),
    &str => |text| Data::String(text.into()),
    Collection => |members| Data::Aggregate(Rc::new(members)),
}

impl Value {
    pub fn instance(position: Position) -> Self {
        Data::Instance(position).into()
    }

    pub fn exists(&self) -> bool {
        !matches!(self.data, Data::Indeterminate)
    }

    pub fn position(&self) -> Option<Position> {
        match self.data {
            Data::Instance(position) => Some(position),
            _ => None,
        }
    }

    pub fn logical(&self) -> Result<Logical> {
        match self.data {
            Data::Logical(truth) => Ok(truth),
            Data::Indeterminate => Ok(None),
            _ => Err(self.is_not("a logical")),
        }
    }

    pub fn number(&self) -> Result<f64> {
        match self.data {
            Data::Integer(integer) => Ok(integer as f64),
            Data::Real(real) => Ok(real),
            _ => Err(self.is_not("a number")),
        }
    }

    /// The value as an integer; `None` if it is indeterminate. Whole reals count, since schemas
    /// compute indexes with `/`.
    pub fn integer(&self) -> Result<Option<i64>> {
        match self.data {
            Data::Integer(integer) => Ok(Some(integer)),
            Data::Real(real) if real.fract() == 0.0 => Ok(Some(real as i64)),
            Data::Indeterminate => Ok(None),
            _ => Err(self.is_not("an integer")),
        }
    }

    pub fn text(&self) -> Result<&Rc<str>> {
        match &self.data {
            Data::String(text) => Ok(text),
            _ => Err(self.is_not("a string")),
        }
    }

    pub(super) fn members(&self) -> Result<&Collection> {
        match &self.data {
            Data::Aggregate(members) => Ok(members),
            _ => Err(self.is_not("an aggregate")),
        }
    }

    /// The members of an aggregate; `None` for any other value.
    pub fn as_slice(&self) -> Option<&[Self]> {
        match &self.data {
            Data::Aggregate(members) => Some(members),
            _ => None,
        }
    }

    /// The characters of a string, or the bits of a binary.
    pub fn length(&self) -> Option<usize> {
        match &self.data {
            Data::String(text) | Data::Binary(text) => Some(text.chars().count()),
            _ => None,
        }
    }

    pub fn defined_type(&self) -> Option<TypeId> {
        self.tag.ty()
    }

    /// Copies the members only if they are shared.
    pub(super) fn into_members(self) -> Result<Collection> {
        match self.data {
            Data::Aggregate(members) => Ok(Rc::unwrap_or_clone(members)),
            _ => Err(self.is_not("an aggregate")),
        }
    }

    pub fn is_not(&self, wanted: &str) -> Fault {
        Fault::failed(format!("it uses {} as {wanted}", self.kind()))
    }

    pub fn kind(&self) -> &'static str {
        match self.data {
            Data::Indeterminate => "an indeterminate value",
            Data::Logical(_) => "a logical",
            Data::Integer(_) => "an integer",
            Data::Real(_) => "a real",
            Data::String(_) => "a string",
            Data::Binary(_) => "a binary",
            Data::Item(_) => "an enumeration item",
            Data::Instance(_) | Data::Constructed(_) | Data::Symbolic(_) => "an entity instance",
            Data::Aggregate(_) => "an aggregate",
        }
    }

    /// The value's nesting depth. Limiting it bounds the recursion that compares and drops values.
    pub fn nesting(&self) -> u32 {
        match &self.data {
            Data::Aggregate(members) => members.nesting(),
            Data::Constructed(made) => made.nesting,
            _ => 0,
        }
    }

    /// The number of steps needed to traverse the value.
    pub fn weight(&self) -> usize {
        match &self.data {
            Data::Aggregate(members) => members.weight(),
            Data::String(text) | Data::Binary(text) => 1 + text.len() / 32,
            _ => 1,
        }
    }

    /// Instance equality, under which two indeterminate members are alike.
    pub fn is_same(&self, other: &Self) -> bool {
        self.has_data_of(other) && !self.is_selected_apart(other)
    }

    /// Whether both values were written in a select, with different types.
    pub fn is_selected_apart(&self, other: &Self) -> bool {
        matches!((self.tag, other.tag), (Tag::Selected(a), Tag::Selected(b)) if a != b)
    }

    pub fn has_parts(&self) -> bool {
        matches!(
            self.data,
            Data::Instance(_) | Data::Constructed(_) | Data::Aggregate(_)
        )
    }

    pub fn has_data_of(&self, other: &Self) -> bool {
        match (&self.data, &other.data) {
            (Data::Instance(a), Data::Instance(b)) => a == b,
            (Data::Indeterminate, Data::Indeterminate) => true,
            (Data::Logical(a), Data::Logical(b)) => a == b,
            (Data::Integer(a), Data::Integer(b)) => a == b,
            (Data::Real(a), Data::Real(b)) => a == b,
            (Data::Integer(a), Data::Real(b)) | (Data::Real(b), Data::Integer(a)) => {
                *a as f64 == *b
            }
            (Data::String(a), Data::String(b)) | (Data::Binary(a), Data::Binary(b)) => a == b,
            (Data::Item(a), Data::Item(b)) => a == b,
            (Data::Constructed(a), Data::Constructed(b)) => Rc::ptr_eq(a, b),
            (Data::Aggregate(a), Data::Aggregate(b)) => a.is_same(b),
            _ => false,
        }
    }

    /// A hash that is equal for values that [`Self::is_same`] finds equal.
    pub fn fingerprint(&self) -> u64 {
        // Adding zero makes -0.0 into 0.0.
        let number = |real: f64| FxBuildHasher.hash_one((real + 0.0).to_be_bytes());
        match &self.data {
            Data::Instance(position) => FxBuildHasher.hash_one(position),
            Data::Indeterminate | Data::Symbolic(_) => 0,
            Data::Logical(truth) => FxBuildHasher.hash_one(truth),
            Data::Integer(integer) => number(*integer as f64),
            Data::Real(real) => number(*real),
            Data::String(text) | Data::Binary(text) => FxBuildHasher.hash_one(text),
            Data::Item(item) => FxBuildHasher.hash_one(item),
            Data::Constructed(made) => FxBuildHasher.hash_one(Rc::as_ptr(made)),
            Data::Aggregate(members) => {
                // Summing ignores the members' order, and mixing first keeps sums from colliding.
                let mixed = |hash: u64| (hash ^ (hash >> 29)).wrapping_mul(hash | 1);
                let hashes = members.iter().map(|member| mixed(member.fingerprint()));
                hashes.fold(1, u64::wrapping_add)
            }
        }
    }
}
