//! Defined types, with selects and enumerations that extend each other.

use super::Resolver;
use super::order::needs_first;
use crate::Result;
use crate::express::model::*;
use crate::express::schema::distinct;
use crate::express::syntax::{Choices, Expr, Name, TypeBody, TypeRef};
use rustc_hash::FxHashSet;
use std::sync::Arc;

impl Resolver<'_> {
    /// Gives the indexes of the types, each after those that it is made from.
    pub(super) fn resolve_types(&mut self) -> Result<Vec<usize>> {
        for index in 0..self.type_decls.len() {
            let (kind, based_on) = self.type_kind(TypeId::new(index))?;
            let ty = &mut self.schema.types[index];
            (ty.kind, ty.based_on) = (kind, based_on);
        }
        let types = &self.schema.types;
        let needs = |ty: &DefinedType| match &ty.kind {
            TypeKind::Alias(inner) => match innermost(inner) {
                Some(Named::Type(id)) => vec![id.index()],
                _ => Vec::new(),
            },
            _ => ty.based_on.iter().map(|base| base.index()).collect(),
        };
        needs_first(&types.iter().map(needs).collect::<Vec<_>>()).map_err(|error| {
            let (index, complaint) = error.complaint("defined by", |index| &types[index].name);
            self.fault(types[index].scope, self.type_decls[index].name, &complaint)
        })
    }

    fn type_kind(&self, id: TypeId) -> Result<(TypeKind, Option<TypeId>)> {
        let scope = self.schema[id].scope;
        let body = &self.type_decls[id.index()].body;
        let (kind, choices) = match body {
            TypeBody::Alias(ty) => {
                return Ok((TypeKind::Alias(self.resolve_type(scope, ty)?), None));
            }
            TypeBody::Select(choices) => {
                let members = choices.items.iter().map(|name| self.named(scope, *name));
                (TypeKind::Select(members.collect::<Result<_>>()?), choices)
            }
            TypeBody::Enumeration(choices) => (self.enumeration(id, choices)?, choices),
        };
        let base = choices.based_on.map(|base| self.base(scope, base, body));
        Ok((kind, base.transpose()?))
    }

    fn enumeration(&self, id: TypeId, choices: &Choices) -> Result<TypeKind> {
        let scope = self.schema[id].scope;
        let mut seen = FxHashSet::default();
        if let Some(twice) = choices.items.iter().find(|item| !seen.insert(item.symbol)) {
            return Err(self.fault(scope, *twice, "is listed twice"));
        }
        let item = |name: &Name| EnumerationItem {
            name: self.schema.spelling(scope, *name).to_owned(),
            declared_by: id,
            description: None,
        };
        Ok(TypeKind::Enumeration(
            choices.items.iter().map(item).collect(),
        ))
    }

    fn base(&self, scope: ScopeId, name: Name, extension: &TypeBody) -> Result<TypeId> {
        if let Named::Type(base) = self.named(scope, name)?
            && let (TypeBody::Select(choices), TypeBody::Select(_))
            | (TypeBody::Enumeration(choices), TypeBody::Enumeration(_)) =
                (&self.type_decls[base.index()].body, extension)
            && choices.extensible
        {
            return Ok(base);
        }
        Err(self.wrong_kind(scope, name, "an EXTENSIBLE type of the same kind"))
    }

    pub(super) fn resolve_type(&self, scope: ScopeId, ty: &TypeRef) -> Result<Type> {
        let width = |width: &Option<(Arc<Expr>, bool)>| {
            width.as_ref().map(|(limit, fixed)| Width {
                limit: self.bound(scope, limit),
                fixed: *fixed,
            })
        };
        Ok(match ty {
            TypeRef::Integer => Type::Integer,
            TypeRef::Real => Type::Real,
            TypeRef::Number => Type::Number,
            TypeRef::Boolean => Type::Boolean,
            TypeRef::Logical => Type::Logical,
            TypeRef::Generic => Type::Generic,
            TypeRef::String(spec) => Type::String(width(spec)),
            TypeRef::Binary(spec) => Type::Binary(width(spec)),
            TypeRef::Named(name) => match self.named(scope, *name)? {
                Named::Entity(entity) => Type::Entity(entity),
                Named::Type(ty) => Type::Defined(ty),
            },
            TypeRef::Aggregate(aggregate) => {
                let (lower, upper) = match &aggregate.bounds {
                    Some((lower, upper)) => (self.bound(scope, lower), self.bound(scope, upper)),
                    None => (Bound::Known(0), Bound::Unbounded),
                };
                Type::Aggregate(Box::new(Aggregate {
                    kind: aggregate.kind,
                    lower,
                    upper,
                    optional: aggregate.optional,
                    unique: aggregate.unique,
                    element: self.resolve_type(scope, &aggregate.element)?,
                }))
            }
        })
    }

    fn bound(&self, scope: ScopeId, expr: &Arc<Expr>) -> Bound {
        let constant = match **expr {
            Expr::Name(name) => match self.schema.declaration(scope, name.symbol) {
                Some(Declaration::Constant(id)) if !self.is_attribute_name(name) => {
                    self.schema[id].syntax.initial.as_ref()
                }
                _ => None,
            },
            _ => None,
        };
        match &**constant.unwrap_or(expr) {
            Expr::Integer(bound) => Bound::Known(*bound),
            Expr::Indeterminate => Bound::Unbounded,
            Expr::Negate(operand) => match **operand {
                Expr::Integer(bound) => Bound::Known(-bound),
                _ => Bound::Computed(expr.clone()),
            },
            _ => Bound::Computed(expr.clone()),
        }
    }

    /// An attribute hides a constant, and only the interpreter knows whose attributes are in scope.
    fn is_attribute_name(&self, name: Name) -> bool {
        let mut attributes = self
            .entity_decls
            .iter()
            .flat_map(|entity| &entity.attributes);
        attributes.any(|attribute| {
            attribute.renamed.unwrap_or(attribute.declared.name).symbol == name.symbol
        })
    }

    /// A type takes the choices of its bases and of its extensions, but not of its siblings.
    pub(super) fn extend_choices(&mut self, bases_first: &[usize]) {
        let types = &mut self.schema.types;
        let mut relatives: Vec<Vec<usize>> = vec![Vec::new(); types.len()];
        for &index in bases_first.iter().filter(|index| types[**index].visible) {
            let bases =
                std::iter::successors(types[index].based_on, |id| types[id.index()].based_on);
            for base in bases {
                relatives[index].insert(0, base.index());
                if relatives[base.index()].last().is_none() {
                    relatives[base.index()].push(base.index());
                }
                relatives[base.index()].push(index);
            }
            if !relatives[index].is_empty() {
                relatives[index].push(index);
            }
        }
        let extended: Vec<(usize, TypeKind)> = (relatives.iter().enumerate())
            .filter(|(_, relatives)| !relatives.is_empty())
            .map(|(index, relatives)| {
                (
                    index,
                    merged(relatives.iter().map(|other| &types[*other].kind)),
                )
            })
            .collect();
        for (index, kind) in extended {
            types[index].kind = kind;
        }
    }
}

/// Merges the choices of several selects, or of several enumerations.
fn merged<'a>(kinds: impl Iterator<Item = &'a TypeKind>) -> TypeKind {
    let (mut members, mut items) = (Vec::new(), None::<Vec<EnumerationItem>>);
    let mut names = FxHashSet::default();
    for kind in kinds {
        match kind {
            TypeKind::Select(own) => members.extend(own.iter().copied()),
            TypeKind::Enumeration(own) => {
                let new = own
                    .iter()
                    .filter(|item| names.insert(item.name.to_ascii_lowercase()));
                items.get_or_insert_default().extend(new.cloned());
            }
            TypeKind::Alias(_) => {}
        }
    }
    items.map_or_else(
        || TypeKind::Select(distinct(members)),
        TypeKind::Enumeration,
    )
}

/// The entity or defined type inside any aggregates.
pub(super) fn innermost(ty: &Type) -> Option<Named> {
    match ty {
        Type::Entity(entity) => Some(Named::Entity(*entity)),
        Type::Defined(ty) => Some(Named::Type(*ty)),
        Type::Aggregate(aggregate) => innermost(&aggregate.element),
        _ => None,
    }
}
