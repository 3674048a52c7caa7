//! The resolved declarations of a schema.

use super::Symbol;
use super::syntax::{AggregateKind, Algorithm, Expr, Variable};
use std::sync::Arc;

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(u32);

        impl $id {
            pub(super) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// Ids count from 0, so they can index a table.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    EntityId TypeId AttributeId AlgorithmId ConstantId
    /// A schema or an algorithm, in which names are looked up.
    ScopeId
}

#[derive(Debug)]
pub(crate) struct Entity {
    /// The name as declared.
    pub name: String,
    pub short_name: Option<String>,
    pub description: Option<String>,
    pub is_abstract: bool,
    /// The direct supertypes, in the order of their declaration.
    pub supertypes: Vec<EntityId>,
    pub subtypes: Vec<EntityId>,
    /// All its supertypes in the order of Part 21, followed by the entity itself.
    pub lineage: Vec<EntityId>,
    /// The attributes declared or redeclared here: explicit, then derived, then inverse.
    pub attributes: Vec<AttributeId>,
    pub constraints: Vec<SubtypeConstraint>,
    pub unique_rules: Vec<UniqueRule>,
    pub where_rules: Vec<WhereRule>,
    pub scope: ScopeId,
    /// False for an entity that the root schema neither imports nor needs, or that is local to an
    /// algorithm.
    pub(super) visible: bool,
}

/// One declaration or redeclaration of an attribute.
#[derive(Debug)]
pub(crate) struct Attribute {
    pub owner: EntityId,
    /// The new name, if it is RENAMED.
    pub name: String,
    pub symbol: Symbol,
    pub description: Option<String>,
    pub kind: AttributeKind,
    pub optional: bool,
    pub ty: Type,
    /// The first declaration, which is this one unless it redeclares.
    pub original: AttributeId,
    pub redeclares: Option<AttributeId>,
    pub renamed: bool,
}

#[derive(Debug)]
pub(crate) enum AttributeKind {
    Explicit,
    Derived(Arc<Expr>),
    /// The instances of `entity` that refer to this one by `attribute`, a first declaration.
    Inverse {
        entity: EntityId,
        attribute: AttributeId,
    },
}

/// A position in a Part 21 record.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slot {
    /// The first declaration.
    pub attribute: AttributeId,
    /// The last explicit redeclaration, whose type holds.
    pub effective: AttributeId,
    pub optional: bool,
    /// A subtype derives it, so it is written `*`.
    pub derived: bool,
}

#[derive(Debug, Clone)]
pub(crate) enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Entity(EntityId),
    Defined(TypeId),
    Aggregate(Box<Aggregate>),
    /// Any value. Only abstract entities have such attributes.
    Generic,
}

#[derive(Debug, Clone)]
pub(crate) struct Width {
    pub limit: Bound,
    pub fixed: bool,
}

/// An aggregate type. An ARRAY's bounds are its first and last index; the other kinds' bounds limit
/// their size.
#[derive(Debug, Clone)]
pub(crate) struct Aggregate {
    pub kind: AggregateKind,
    pub lower: Bound,
    pub upper: Bound,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

#[derive(Debug, Clone)]
pub(crate) enum Bound {
    Known(i64),
    Unbounded,
    Computed(Arc<Expr>),
}

impl Bound {
    pub fn known(&self) -> Option<i64> {
        match self {
            Self::Known(bound) => Some(*bound),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(crate) struct DefinedType {
    pub name: String,
    pub short_name: Option<String>,
    pub description: Option<String>,
    pub kind: TypeKind,
    pub based_on: Option<TypeId>,
    pub where_rules: Vec<WhereRule>,
    pub scope: ScopeId,
    pub(super) visible: bool,
}

/// What a defined type is. A select or an enumeration includes the choices of its bases and its
/// extensions.
#[derive(Debug)]
pub(crate) enum TypeKind {
    Alias(Type),
    /// Selects may hold each other in a cycle.
    Select(Vec<Named>),
    Enumeration(Vec<EnumerationItem>),
}

#[derive(Debug, Clone)]
pub(crate) struct EnumerationItem {
    pub name: String,
    pub declared_by: TypeId,
    pub description: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Named {
    Entity(EntityId),
    Type(TypeId),
}

/// A SUPERTYPE OF clause or a SUBTYPE_CONSTRAINT.
#[derive(Debug)]
pub(crate) struct SubtypeConstraint {
    pub expression: Option<SupertypeExpr>,
    pub total_over: Vec<EntityId>,
}

#[derive(Debug)]
pub(crate) enum SupertypeExpr {
    Entity(EntityId),
    OneOf(Vec<Self>),
    And(Vec<Self>),
    AndOr(Vec<Self>),
}

impl SupertypeExpr {
    pub fn entities(&self) -> Vec<EntityId> {
        match self {
            Self::Entity(entity) => vec![*entity],
            Self::OneOf(operands) | Self::And(operands) | Self::AndOr(operands) => {
                operands.iter().flat_map(Self::entities).collect()
            }
        }
    }
}

#[derive(Debug)]
pub(crate) struct UniqueRule {
    pub label: String,
    /// The attributes that must be unique together, each by its first declaration.
    pub attributes: Vec<AttributeId>,
}

#[derive(Debug)]
pub(crate) struct WhereRule {
    /// The rule's declared label, or `WR` and its position if it has none.
    pub label: String,
    /// The condition on one line.
    pub text: String,
    pub description: Option<String>,
    pub condition: Arc<Expr>,
}

#[derive(Debug)]
pub(crate) struct GlobalRule {
    pub name: String,
    pub entities: Vec<EntityId>,
    pub where_rules: Vec<WhereRule>,
    pub algorithm: AlgorithmId,
}

/// Syntax, with the scope in which its names are looked up.
#[derive(Debug)]
pub(crate) struct Scoped<T> {
    pub scope: ScopeId,
    pub syntax: Arc<T>,
}

pub(crate) type ScopedAlgorithm = Scoped<Algorithm>;
pub(crate) type ScopedConstant = Scoped<Variable>;

/// What a name stands for in a schema.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Declaration {
    Named(Named),
    Algorithm(AlgorithmId),
    Constant(ConstantId),
}
