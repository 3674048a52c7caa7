//! The form that values of an EXPRESS type take in RDF, and what constraints say of them.

use crate::express::{
    Aggregate, AggregateKind, Attribute, AttributeId, AttributeKind, EntityId, Named, Schema,
    SupertypeExpr, Type, TypeId, TypeKind,
};

/// A type may be an aggregate of itself. Below this depth nothing is said of the members.
const MOST_NESTING: usize = 8;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum ValueForm {
    /// A string, with its length in characters.
    Text(Size),
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    Binary,
    Entity(EntityId),
    /// An item of this enumeration.
    Item(TypeId),
    Select(TypeId),
    /// A node of this class with an `rdf:value`, as a defined type is within a select.
    Typed(TypeId),
    /// One `rdf:JSON` literal, with its size if it is not nested.
    Numbers(Option<Size>),
    List(Box<ValueForm>, Size),
    /// A repeated property.
    Set(Box<ValueForm>, Size),
    /// A type for which no constraint can be written.
    Any,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Size {
    pub least: u64,
    pub most: Option<u64>,
}

impl Size {
    pub const ONE: Self = Self {
        least: 1,
        most: Some(1),
    };

    /// The size of an aggregate. A bound that is computed counts as none.
    fn of(aggregate: &Aggregate) -> Self {
        let (lower, upper) = (aggregate.lower.known(), aggregate.upper.known());
        let count = |bound: i64| u64::try_from(bound).ok();
        if aggregate.kind != AggregateKind::Array {
            return Self {
                least: lower.and_then(count).unwrap_or(0),
                most: upper.and_then(count),
            };
        }
        let span = lower
            .zip(upper)
            .and_then(|(lower, upper)| count(upper.checked_sub(lower)?));
        Self {
            least: span.map_or(0, |span| span + 1),
            most: span.map(|span| span + 1),
        }
    }

    /// The lower bound, if it is above zero.
    pub fn lower_bound(self) -> Option<u64> {
        Some(self.least).filter(|least| *least > 0)
    }
}

impl ValueForm {
    /// The form of an explicit attribute. Its first declaration decides how values are written.
    pub fn of_attribute(schema: &Schema, attribute: &Attribute) -> Self {
        let first = &schema[attribute.original].ty;
        let is_set = matches!(schema.underlying(first), Type::Aggregate(own) if own.kind == AggregateKind::Set);
        match Self::narrowed(schema, &attribute.ty, first, 0) {
            Self::List(member, size) if is_set => Self::Set(member, size),
            form => form,
        }
    }

    /// The form of the `rdf:value` of a typed value.
    pub fn of_value(schema: &Schema, ty: &Type) -> Self {
        Self::narrowed(schema, ty, ty, 0)
    }

    fn narrowed(schema: &Schema, ty: &Type, first: &Type, depth: usize) -> Self {
        let is_select = |ty: &Type| matches!(schema.underlying(ty), Type::Defined(id) if matches!(schema[*id].kind, TypeKind::Select(_)));
        if is_select(first) && !is_select(ty) {
            return match ty {
                Type::Defined(id) => Self::Typed(*id),
                Type::Entity(id) => Self::Entity(*id),
                _ => Self::Any,
            };
        }
        match schema.underlying(ty) {
            Type::String(None) => Self::Text(Size::default()),
            Type::String(Some(width)) => {
                let most = width
                    .limit
                    .known()
                    .and_then(|limit| u64::try_from(limit).ok());
                Self::Text(Size {
                    least: most.filter(|_| width.fixed).unwrap_or(0),
                    most,
                })
            }
            Type::Integer => Self::Integer,
            Type::Real => Self::Real,
            Type::Number => Self::Number,
            Type::Boolean => Self::Boolean,
            Type::Logical => Self::Logical,
            Type::Binary(_) => Self::Binary,
            Type::Entity(id) => Self::Entity(*id),
            Type::Defined(id) if is_select(ty) => Self::Select(*id),
            Type::Defined(id) => Self::Item(*id),
            Type::Aggregate(own) if depth < MOST_NESTING => match schema.underlying(first) {
                Type::Aggregate(first) => Self::aggregate(schema, own, first, depth),
                _ => Self::aggregate(schema, own, own, depth),
            },
            Type::Aggregate(_) | Type::Generic => Self::Any,
        }
    }

    fn aggregate(schema: &Schema, own: &Aggregate, first: &Aggregate, depth: usize) -> Self {
        let size = Size::of(own);
        match Self::narrowed(schema, &own.element, &first.element, depth + 1) {
            // Numbers are written as an RDF list if one is `$`, and as a JSON literal otherwise.
            Self::Integer | Self::Real | Self::Number | Self::Numbers(_) if own.optional => {
                Self::Any
            }
            Self::Integer | Self::Real | Self::Number => Self::Numbers(Some(size)),
            Self::Numbers(_) => Self::Numbers(None),
            Self::Any if first.kind != AggregateKind::Set => Self::Any,
            _ if own.optional => Self::List(Box::new(Self::Any), size),
            member => Self::List(Box::new(member), size),
        }
    }

    /// What each triple of the property holds, and how many there are if it has a value.
    pub fn values(&self) -> (&Self, Size) {
        match self {
            Self::Set(member, size) => (member, *size),
            single => (single, Size::ONE),
        }
    }
}

/// An INVERSE attribute whose users point straight at the instance, not through a list.
pub(super) struct Inverse {
    pub users: EntityId,
    pub attribute: AttributeId,
    pub size: Size,
}

impl Inverse {
    pub fn of(schema: &Schema, inverse: &Attribute) -> Option<Self> {
        let AttributeKind::Inverse { entity, attribute } = inverse.kind else {
            return None;
        };
        let size = match &inverse.ty {
            // A BAG counts a user once for each use, which triples do not show.
            Type::Aggregate(bag) if bag.kind == AggregateKind::Bag => Size {
                least: Size::of(bag).least.min(1),
                ..Size::of(bag)
            },
            Type::Aggregate(set) => Size::of(set),
            _ => Size::ONE,
        };
        let is_direct = match ValueForm::of_attribute(schema, &schema[attribute])
            .values()
            .0
        {
            ValueForm::Entity(_) => true,
            ValueForm::Select(select) => !has_typed_aggregates(schema, *select),
            _ => false,
        };
        let is_stated = matches!(schema[attribute].kind, AttributeKind::Explicit);
        (is_direct && is_stated && size != Size::default()).then_some(Self {
            users: entity,
            attribute,
            size,
        })
    }
}

fn has_typed_aggregates(schema: &Schema, select: TypeId) -> bool {
    schema
        .select_leaves(select)
        .into_iter()
        .any(|leaf| match leaf {
            Named::Type(id) => matches!(schema.underlying(&Type::Defined(id)), Type::Aggregate(_)),
            Named::Entity(_) => false,
        })
}

/// The operands of each ONEOF over an entity's subtypes, where two or more exclude each other.
pub(super) fn exclusions(schema: &Schema, entity: EntityId) -> Vec<Vec<&SupertypeExpr>> {
    let constraints = schema[entity].constraints.iter();
    let mut waiting: Vec<&SupertypeExpr> = constraints
        .filter_map(|own| own.expression.as_ref())
        .collect();
    let mut found = Vec::new();
    while let Some(expression) = waiting.pop() {
        match expression {
            SupertypeExpr::Entity(_) => {}
            SupertypeExpr::And(operands) | SupertypeExpr::AndOr(operands) => {
                waiting.extend(operands);
            }
            SupertypeExpr::OneOf(operands) => {
                // An entity that two operands name would be made to exclude itself.
                let named = expression.entities();
                let is_named_once =
                    |entity: &EntityId| named.iter().filter(|own| *own == entity).count() == 1;
                let apart = operands
                    .iter()
                    .filter(|own| own.entities().iter().all(is_named_once));
                found.extend(Some(apart.collect::<Vec<_>>()).filter(|apart| apart.len() > 1));
                waiting.extend(operands);
            }
        }
    }
    found.reverse();
    found
}

/// The sets of subtypes that each hold every instance of the entity: ABSTRACT and TOTAL_OVER.
pub(super) fn coverings(schema: &Schema, entity: EntityId) -> impl Iterator<Item = &[EntityId]> {
    let entity = &schema[entity];
    let totals = entity
        .constraints
        .iter()
        .map(|own| own.total_over.as_slice());
    let subtypes = entity.is_abstract.then_some(entity.subtypes.as_slice());
    subtypes
        .into_iter()
        .chain(totals)
        .filter(|covering| !covering.is_empty())
}
