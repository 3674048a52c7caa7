//! Names, calls and qualifiers.

use super::{Binder, Local, Typed};
use crate::express::eval::builtins::Builtin;
use crate::express::eval::code::{AttributeName, Context, ExprNode, Step};
use crate::express::eval::usage::Role;
use crate::express::eval::value::{Data, Tag, Value};
use crate::express::syntax::{AlgorithmKind, Expr, Name, Qualifier};
use crate::express::{AttributeId, Declaration, EntityId, Schema, Type, TypeId, TypeKind};
use std::f64::consts::{E, PI};

impl Binder<'_> {
    pub(super) fn own_entity(&self) -> Option<EntityId> {
        match self.context {
            Context::Entity(entity) => Some(entity),
            _ => None,
        }
    }

    fn own_attribute(&self, name: Name) -> Option<AttributeId> {
        self.schema.attribute(self.own_entity()?, name.symbol)
    }

    pub(super) fn name(&mut self, name: Name) -> Typed {
        match self.local(name).cloned() {
            Some(Local::Variable {
                level,
                slot,
                entity,
                ..
            }) if level == self.routine.level => (ExprNode::Local(slot), entity),
            Some(Local::Variable {
                level,
                slot,
                entity,
                ..
            }) => (ExprNode::Outer { level, slot }, entity),
            Some(Local::Alias(target, entity)) => (ExprNode::Alias(target), entity),
            Some(Local::Extent(entity)) => (ExprNode::Extent(entity), Some(entity)),
            Some(Local::Routine(_)) => self.call(name, &[]),
            Some(Local::Item(ty)) => (item(name, Some(ty)), None),
            _ if self.own_attribute(name).is_some() => {
                self.qualified(&Expr::SelfValue, &[Qualifier::Attribute(name)])
            }
            _ => self.global_name(name),
        }
    }

    fn global_name(&mut self, name: Name) -> Typed {
        let text = self.schema.text(name.symbol);
        match self.declaration(name) {
            Some(Declaration::Constant(id)) => {
                let constant = &self.schema[id].syntax;
                return match constant.initial.as_deref() {
                    Some(Expr::String(text)) => (ExprNode::Literal(Value::from(&**text)), None),
                    _ => (ExprNode::Constant(id), self.declared_entity(&constant.ty)),
                };
            }
            Some(Declaration::Algorithm(id)) if self.schema[id].syntax.parameters.is_empty() => {
                return self.call(name, &[]);
            }
            _ => {}
        }
        let enumeration = self.population.types.enumeration_with(self.schema, text);
        match (text, enumeration, self.entity(name)) {
            ("pi", ..) => (ExprNode::Literal(PI.into()), None),
            ("const_e", ..) => (ExprNode::Literal(E.into()), None),
            (_, Some(ty), _) => (item(name, ty), None),
            (_, _, Some(entity)) if self.is_in_rule => (ExprNode::Extent(entity), Some(entity)),
            _ => (
                self.fail(
                    name,
                    "is no variable, attribute, constant or enumeration item",
                ),
                None,
            ),
        }
    }

    pub(super) fn routine_named(&self, name: Name) -> Option<usize> {
        let inner = self.locals.iter().rev().find_map(|local| match local {
            (symbol, Local::Routine(index)) if *symbol == name.symbol => Some(*index),
            _ => None,
        });
        inner.or_else(|| match self.declaration(name)? {
            Declaration::Algorithm(id) => Some(id.index()),
            _ => None,
        })
    }

    pub(super) fn call(&mut self, name: Name, arguments: &[Expr]) -> Typed {
        let mut arguments: Vec<ExprNode> = arguments
            .iter()
            .map(|argument| self.node(argument))
            .collect();
        if let Some(routine) = self.routine_named(name) {
            self.costly_nodes += 1;
            if self.function == Some(routine) {
                self.set_uses.recurse(&arguments);
            }
            return (
                ExprNode::Call(routine, arguments.into()),
                self.result_entity(name),
            );
        }
        match Builtin::named(self.schema.text(name.symbol)) {
            Some(builtin) if builtin.arity() != arguments.len() => {
                (self.fail(name, "gets the wrong number of arguments"), None)
            }
            Some(builtin) => {
                self.usages += usize::from(matches!(builtin, Builtin::UsedIn));
                if let (Builtin::UsedIn, [_, ExprNode::Literal(role)]) = (builtin, &arguments[..])
                    && let Ok(role) = role.text().and_then(|role| Role::named(self.schema, role))
                {
                    return (
                        ExprNode::UsedIn(Box::new(arguments.swap_remove(0)), role),
                        role.entity(),
                    );
                }
                (ExprNode::Builtin(builtin, arguments.into()), None)
            }
            None => match self.entity(name) {
                Some(entity) => (ExprNode::Construct(entity, arguments.into()), Some(entity)),
                None => (
                    self.fail(name, "is no function or entity of the schema"),
                    None,
                ),
            },
        }
    }

    fn result_entity(&self, function: Name) -> Option<EntityId> {
        let Declaration::Algorithm(id) = self.declaration(function)? else {
            return None;
        };
        match &self.schema[id].syntax.kind {
            AlgorithmKind::Function(result) => self.declared_entity(result),
            _ => None,
        }
    }

    /// `type.item`. An attribute may have the name of its type, so the item decides.
    fn qualified_item(&self, base: &Expr, qualifiers: &[Qualifier]) -> Option<ExprNode> {
        let (Expr::Name(base), [Qualifier::Attribute(name)]) = (base, qualifiers) else {
            return None;
        };
        let ty = self.defined_type(*base)?;
        let Type::Defined(underlying) = *self.schema.underlying(&Type::Defined(ty)) else {
            return None;
        };
        let TypeKind::Enumeration(items) = &self.schema[underlying].kind else {
            return None;
        };
        let is_hidden = self.local(*base).is_some() || self.own_attribute(*base).is_some();
        let is_listed = items.iter().any(|item| {
            item.name
                .eq_ignore_ascii_case(self.schema.text(name.symbol))
        });
        (is_listed || !is_hidden).then(|| item(*name, Some(ty)))
    }

    pub(super) fn qualified(&mut self, base: &Expr, qualifiers: &[Qualifier]) -> Typed {
        if let Some(item) = self.qualified_item(base, qualifiers) {
            return (item, None);
        }
        let mut is_self = matches!(base, Expr::SelfValue);
        let (base, mut entity) = self.typed(base);
        let (base, mut steps) = match base {
            ExprNode::Path(base, steps) => (base, steps),
            base => (Box::new(base), Vec::new()),
        };
        for qualifier in qualifiers {
            steps.push(match qualifier {
                Qualifier::Attribute(name) => {
                    let declared =
                        entity.and_then(|entity| self.schema.attribute(entity, name.symbol));
                    if declared.is_none()
                        && !self
                            .population
                            .types
                            .has_attribute(self.schema, name.symbol)
                    {
                        return (self.fail(*name, "is no attribute of any entity"), None);
                    }
                    entity = declared.and_then(|declared| {
                        innermost_entity(self.schema, &self.schema[declared].ty)
                    });
                    if std::mem::take(&mut is_self) {
                        self.routine.mentions.extend(declared);
                    }
                    let original = declared.map(|declared| self.schema[declared].original);
                    Step::Attribute(AttributeName {
                        symbol: name.symbol,
                        original,
                    })
                }
                Qualifier::Group(name) => {
                    entity = self.entity(*name);
                    let Some(group) = entity else {
                        return (self.fail(*name, "is no entity of the schema"), None);
                    };
                    Step::Group(group)
                }
                Qualifier::Index(index, None) => Step::Index(self.node(index)),
                Qualifier::Index(first, Some(last)) => {
                    Step::Range(self.node(first), self.node(last))
                }
            });
        }
        (ExprNode::Path(base, steps), entity)
    }
}

fn item(name: Name, ty: Option<TypeId>) -> ExprNode {
    ExprNode::Literal(Value {
        data: Data::Item(name.symbol),
        tag: ty.map_or(Tag::None, Tag::Declared),
    })
}

fn innermost_entity(schema: &Schema, ty: &Type) -> Option<EntityId> {
    match schema.underlying(ty) {
        Type::Entity(entity) => Some(*entity),
        Type::Aggregate(aggregate) => innermost_entity(schema, &aggregate.element),
        _ => None,
    }
}
