//! Whether a derived attribute's value keeps the bounds, widths and rules of its type.

use super::checker::Checker;
use super::wording::shortened;
use crate::express::eval::{Combination, Computed, Context, Position, Site, first_repeat};
use crate::express::{AggregateKind, Bound, Named, Schema, Type, TypeId, TypeKind, reachable};

impl<'a> Checker<'a> {
    pub fn check_derived(&mut self, combination: &Combination, owner: Position) {
        for &id in &combination.derived {
            let (schema, attribute) = (self.schema, &self.schema[id]);
            let find = || is_constrained(schema, &attribute.ty);
            if !*self.constrained.entry(id).or_insert_with(find) {
                continue;
            }
            let site = Site {
                owner,
                context: Context::Entity(attribute.owner),
            };
            match self.machine.derived(id, owner) {
                Ok(value) => self.in_attribute(id, |checker| {
                    checker.check_computed(&value, &attribute.ty, site);
                }),
                Err(fault) => self.skip(
                    &format!("{}.{}", schema[attribute.owner].name, attribute.name),
                    fault,
                ),
            }
        }
    }

    /// Checks a derived value. An indeterminate one passes, since functions return `?` for what
    /// they cannot compute.
    fn check_computed(&mut self, value: &Computed, ty: &'a Type, site: Site) {
        match ty {
            _ if !value.exists() => {}
            Type::Defined(ty) => self.check_computed_defined(value, *ty, site),
            Type::String(Some(width)) if let Some(length) = value.length() => {
                self.check_width(length, "character", width, site);
            }
            Type::Binary(Some(width)) if let Some(length) = value.length() => {
                self.check_width(length, "bit", width, site);
            }
            Type::Aggregate(aggregate) if let Some(members) = value.as_slice() => {
                self.check_size(members.len(), aggregate, site);
                for (offset, member) in members.iter().enumerate() {
                    self.path.push(offset);
                    self.check_computed(member, &aggregate.element, site);
                    self.path.pop();
                }
                if aggregate.unique
                    && let Some(offset) = first_repeat(members)
                {
                    let repeated = shortened(&self.machine.show(&members[offset]));
                    self.report_repeat(aggregate, &repeated, offset);
                }
            }
            _ => {}
        }
    }

    fn check_computed_defined(&mut self, value: &Computed, id: TypeId, site: Site) {
        match &self.schema[id].kind {
            TypeKind::Alias(inner) => self.check_computed(value, inner, site.within(id)),
            TypeKind::Select(_) => {
                let held = value
                    .defined_type()
                    .filter(|held| self.schema.select_members(*held).is_none());
                if let Some(held) = held {
                    self.check_computed_defined(value, held, site);
                }
                for inner in self
                    .computed_route(id, value)
                    .iter()
                    .flat_map(|route| &**route)
                {
                    self.check_computed_rules(value, *inner);
                }
            }
            TypeKind::Enumeration(_) => {}
        }
        self.check_computed_rules(value, id);
    }

    fn check_computed_rules(&mut self, value: &Computed, id: TypeId) {
        let ty = &self.schema[id];
        for rule in &ty.where_rules {
            let verdict = self.machine.computed_type_rule(rule, id, value);
            self.record(&ty.name, rule, verdict, |checker| {
                shortened(&checker.machine.show(value))
            });
        }
    }
}

/// Whether a value of the type can break anything. If not, it need not be computed.
fn is_constrained(schema: &Schema, ty: &Type) -> bool {
    match ty {
        Type::String(width) | Type::Binary(width) => width.is_some(),
        Type::Aggregate(aggregate) => {
            let is_any_size = aggregate.kind != AggregateKind::Array
                && matches!(
                    (&aggregate.lower, &aggregate.upper),
                    (Bound::Known(0), Bound::Unbounded)
                );
            !is_any_size || aggregate.unique || is_constrained(schema, &aggregate.element)
        }
        Type::Defined(id) => {
            let members = |id| schema.select_members(id).into_iter().flatten();
            let types = reachable([*id], |id| {
                members(id).filter_map(|member| match member {
                    Named::Type(member) => Some(member),
                    Named::Entity(_) => None,
                })
            });
            types.into_iter().any(|held| {
                !schema[held].where_rules.is_empty()
                    || match &schema[held].kind {
                        TypeKind::Alias(_) if schema.select_members(held).is_some() => false,
                        // A select may hold an aggregate of itself, so this does not go deeper.
                        TypeKind::Alias(inner)
                            if held != *id
                                && matches!(schema.underlying(inner), Type::Aggregate(_)) =>
                        {
                            true
                        }
                        TypeKind::Alias(inner) => is_constrained(schema, inner),
                        _ => false,
                    }
            })
        }
        _ => false,
    }
}
