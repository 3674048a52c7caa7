//! Whether a parameter is a value of its declared type.

use super::Coverage;
use super::checker::Checker;
use super::wording::{choices, found, range};
use crate::express::eval::{Combination, Site};
use crate::express::{Aggregate, AggregateKind, Bound, Type, TypeId, TypeKind, Width};
use crate::part21::Value;
use crate::text::counted;
use rustc_hash::FxHashSet;

impl<'a> Checker<'a> {
    /// Reports what is wrong with a value, and returns whether its type's rules can be run on it.
    /// `declared` is the whole type, for messages; `ty` is the part that is left to check.
    pub fn fits(&mut self, value: &Value, ty: &'a Type, declared: &Type, site: Site) -> bool {
        match (value, ty) {
            (Value::Unset, _) => self.mismatch("required", value, declared),
            (Value::Derived, _) => self.mismatch("derived", value, declared),
            (Value::External(_), _) => {
                self.skip("reference", "the value is in another file or a constant");
                false
            }
            (_, Type::Defined(ty)) => self.fits_defined(value, *ty, declared, site),
            (_, Type::Generic) => {
                self.check_untyped(value);
                true
            }
            (Value::Reference(id), Type::Entity(entity)) => {
                self.referred(*id).is_some_and(|combination| {
                    combination.is_a(*entity) || self.mismatch("type", value, declared)
                })
            }
            (Value::Integer(_), Type::Integer | Type::Number)
            | (Value::Real(_), Type::Real | Type::Number) => true,
            (Value::Enumeration(item), Type::Boolean | Type::Logical)
                if item == "T" || item == "F" =>
            {
                true
            }
            (Value::Enumeration(item), Type::Logical) if item == "U" => true,
            (Value::String(_), Type::String(None)) => true,
            (Value::String(text), Type::String(Some(width))) => {
                self.check_width(text.chars().count(), "character", width, site);
                true
            }
            (Value::Binary(digits), Type::Binary(width)) if let Some(bits) = bit_count(digits) => {
                width
                    .iter()
                    .for_each(|width| self.check_width(bits, "bit", width, site));
                true
            }
            (Value::List(members), Type::Aggregate(aggregate)) => {
                self.fits_aggregate(members, aggregate, site)
            }
            _ => self.mismatch("type", value, declared),
        }
    }

    pub fn fits_defined(&mut self, value: &Value, ty: TypeId, declared: &Type, site: Site) -> bool {
        let fits = match (&self.schema[ty].kind, value) {
            (TypeKind::Alias(inner), _) => self.fits(value, inner, declared, site.within(ty)),
            (TypeKind::Select(_), _) => self.fits_select(value, ty, declared, site),
            (TypeKind::Enumeration(items), Value::Enumeration(item)) => {
                let is_listed = items
                    .iter()
                    .any(|listed| listed.name.eq_ignore_ascii_case(item));
                if !is_listed {
                    let listed = choices(items.iter().map(|item| item.name.as_str()));
                    self.fault(
                        "enumeration",
                        format!(
                            "expected an item of {} ({listed}), found .{item}.",
                            self.schema[ty].name
                        ),
                    );
                }
                is_listed
            }
            (TypeKind::Enumeration(_), _) => self.mismatch("type", value, declared),
        };
        if fits {
            self.check_type_rules(value, ty, site);
        }
        fits
    }

    /// Reports a value of the wrong type. Returns false, so that a check can return its result.
    pub fn mismatch(&mut self, rule: &str, value: &Value, declared: &Type) -> bool {
        let mut expected = self.schema.spell(declared);
        let underlying = self.schema.underlying(declared);
        match underlying {
            Type::Defined(select) if rule == "select" => {
                let leaves = self.schema.select_leaves(*select);
                expected += &format!(
                    " ({})",
                    choices(leaves.into_iter().map(|leaf| self.schema.name_of(leaf)))
                );
            }
            Type::Defined(_) => {}
            _ if matches!(declared, Type::Defined(_)) => {
                expected += &format!(" ({})", self.schema.spell(underlying));
            }
            _ => {}
        }
        self.fault(
            rule,
            format!(
                "expected {expected}, found {}",
                found(self.population, value)
            ),
        );
        false
    }

    /// The entities of the instance with this number; `None` if it is missing or unknown.
    pub fn referred(&mut self, id: u64) -> Option<&'a Combination> {
        match self.population.position(id) {
            // An unknown record gets a finding of its own.
            Some(position) => return self.population.combination(position),
            None if self.external.contains(&id) => {
                self.skip("reference", "the instance is in another file");
            }
            None if self.coverage == Coverage::Excerpt => {
                self.skip("reference", "the instance may have been left out");
            }
            None => self.fault(
                "reference",
                format!("expected an instance of this file, found #{id}, which is not defined"),
            ),
        }
        None
    }

    /// Checks only that the references in a value lead to instances.
    pub fn check_untyped(&mut self, value: &Value) {
        match value {
            Value::Reference(id) => drop(self.referred(*id)),
            Value::Typed(_, inner) => self.check_untyped(inner),
            Value::List(members) => members.iter().for_each(|member| self.check_untyped(member)),
            _ => {}
        }
    }

    pub fn bound(&mut self, bound: &'a Bound, site: Site) -> Option<i64> {
        self.machine.bound(bound, site).unwrap_or_else(|fault| {
            self.skip("bounds", fault);
            None
        })
    }

    pub fn check_width(&mut self, length: usize, unit: &str, width: &'a Width, site: Site) {
        let Some(limit) = self.bound(&width.limit, site) else {
            return;
        };
        if length as i64 > limit || width.fixed && length as i64 != limit {
            let how = if width.fixed { "exactly" } else { "at most" };
            self.fault(
                "width",
                format!(
                    "expected {how} {}, found {length}",
                    counted(limit.max(0) as u64, unit)
                ),
            );
        }
    }

    pub fn check_size(&mut self, count: usize, aggregate: &'a Aggregate, site: Site) {
        let (lower, upper) = (
            self.bound(&aggregate.lower, site),
            self.bound(&aggregate.upper, site),
        );
        let (least, most) = if aggregate.kind == AggregateKind::Array {
            let size = lower
                .zip(upper)
                .map(|(lower, upper)| upper.saturating_sub(lower).saturating_add(1));
            (size.unwrap_or(0), size)
        } else {
            (lower.unwrap_or(0), upper)
        };
        let count = count as i64;
        if count < least || most.is_some_and(|most| count > most) {
            let noun = if most.unwrap_or(least) == 1 {
                "member"
            } else {
                "members"
            };
            self.fault(
                "bounds",
                format!("expected {} {noun}, found {count}", range(least, most)),
            );
        }
    }

    fn fits_aggregate(&mut self, members: &[Value], aggregate: &'a Aggregate, site: Site) -> bool {
        self.check_size(members.len(), aggregate, site);
        let mut fits = true;
        for (offset, member) in members.iter().enumerate() {
            if !(aggregate.optional && *member == Value::Unset) {
                self.path.push(offset);
                fits &= self.fits(member, &aggregate.element, &aggregate.element, site);
                self.path.pop();
            }
        }
        if members.len() > 1 && (aggregate.unique || aggregate.kind == AggregateKind::Set) {
            self.check_distinct(members, aggregate, site);
        }
        fits
    }

    fn check_distinct(&mut self, members: &[Value], aggregate: &'a Aggregate, site: Site) {
        let repeat = if members
            .iter()
            .all(|member| matches!(member, Value::Reference(_)))
        {
            let mut seen = FxHashSet::with_capacity_and_hasher(members.len(), Default::default());
            Ok(members
                .iter()
                .position(|member| matches!(member, Value::Reference(id) if !seen.insert(*id))))
        } else {
            self.machine
                .first_written_repeat(members, &aggregate.element, site)
        };
        match repeat {
            Ok(None) => {}
            Ok(Some(offset)) => {
                self.report_repeat(aggregate, &found(self.population, &members[offset]), offset);
            }
            Err(fault) => self.skip("duplicate", fault),
        }
    }

    pub fn report_repeat(&mut self, aggregate: &Aggregate, repeated: &str, offset: usize) {
        let message = format!(
            "expected the members of the {} to differ, found {repeated} again as member {}",
            aggregate.kind.keyword(),
            offset + 1
        );
        self.fault("duplicate", message);
    }
}

/// The length of a binary in bits; `None` if its first digit is no valid count of unused bits.
fn bit_count(digits: &str) -> Option<usize> {
    let unused = digits.chars().next()?.to_digit(4)?;
    (4 * (digits.len() - 1)).checked_sub(unused as usize)
}
