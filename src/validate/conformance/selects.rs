//! Whether a select admits a value, and through which of the selects inside it.

use super::checker::Checker;
use crate::express::eval::{Computed, Site, alias_chain};
use crate::express::{Named, Schema, Type, TypeId, reachable};
use crate::part21::Value;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// For a select and a kind of value, the inner selects whose rules apply. None if it is not admitted.
pub(super) type Routes = FxHashMap<(TypeId, Candidate), Option<Rc<[TypeId]>>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Candidate {
    Combination(usize),
    Type(TypeId),
}

impl Checker<'_> {
    pub fn fits_select(
        &mut self,
        value: &Value,
        select: TypeId,
        declared: &Type,
        site: Site,
    ) -> bool {
        let schema = self.schema;
        let (route, typed) = match value {
            Value::Reference(id) => {
                let Some(combination) = self.referred(*id) else {
                    return false;
                };
                (
                    self.route(select, Candidate::Combination(combination.id)),
                    None,
                )
            }
            Value::Typed(keyword, inner) if let Some(ty) = schema.type_named(keyword) => {
                (self.route(select, Candidate::Type(ty)), Some((ty, inner)))
            }
            Value::Typed(keyword, _) if self.coverage != super::Coverage::Whole => {
                self.skip(keyword, format!("{} has no such type", schema.name()));
                return false;
            }
            _ => (None, None),
        };
        let Some(route) = route else {
            return self.mismatch("select", value, declared);
        };
        let fits = match typed {
            Some((ty, inner)) if matches!(**inner, Value::Unset | Value::Derived) => {
                self.mismatch("type", inner, &Type::Defined(ty))
            }
            Some((ty, inner)) => self.fits_defined(inner, ty, &Type::Defined(ty), site),
            None => true,
        };
        if fits {
            route
                .iter()
                .for_each(|inner| self.check_type_rules(value, *inner, site));
        }
        fits
    }

    /// The route of a derived value. `None` if it is not admitted, is a constructed instance or has
    /// no defined type.
    pub fn computed_route(&mut self, select: TypeId, value: &Computed) -> Option<Rc<[TypeId]>> {
        let candidate = match value.position() {
            Some(position) => Candidate::Combination(self.population.combination(position)?.id),
            None => Candidate::Type(value.defined_type()?),
        };
        self.route(select, candidate)
    }

    fn route(&mut self, select: TypeId, candidate: Candidate) -> Option<Rc<[TypeId]>> {
        let (schema, combinations) = (self.schema, &self.population.combinations);
        let find = || {
            route(schema, select, |member| match candidate {
                Candidate::Combination(combination) => combinations[combination].is_of(member),
                Candidate::Type(ty) => admits(schema, member, ty),
            })
        };
        self.routes
            .entry((select, candidate))
            .or_insert_with(find)
            .clone()
    }
}

/// Whether a value written as `ty` is one of `member`. A type stands in for those it specialises.
fn admits(schema: &Schema, member: Named, ty: TypeId) -> bool {
    let inner = |named| match named {
        Named::Type(select) => schema.select_members(select).unwrap_or_default(),
        Named::Entity(_) => Vec::new(),
    };
    let members = reachable([member], inner);
    alias_chain(schema, ty).any(|ty| members.contains(&Named::Type(ty)))
}

/// The inner selects through which `select` admits a value. If two members admit it, the rules of
/// neither apply.
fn route(schema: &Schema, select: TypeId, admits: impl Fn(Named) -> bool) -> Option<Rc<[TypeId]>> {
    let mut passed = vec![select];
    let mut members = schema.select_members(select)?;
    members.retain(|member| admits(*member));
    members.first()?;
    while let [Named::Type(only)] = members[..]
        && !passed.contains(&only)
        && let Some(inner) = schema.select_members(only)
    {
        passed.push(only);
        members = inner.into_iter().filter(|member| admits(*member)).collect();
    }
    Some(
        passed
            .into_iter()
            .skip(1)
            .filter(|ty| !schema[*ty].where_rules.is_empty())
            .collect(),
    )
}
