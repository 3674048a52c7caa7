//! Syntax trees to a [`Schema`]: every name in a declaration is bound and checked.

mod entities;
mod order;
mod remarks;
mod scopes;
mod types;
mod visibility;

use super::model::*;
use super::schema::Schema;
use super::set::Unit;
use super::symbols::Symbols;
use super::syntax::{AlgorithmKind, DomainRule, EntityDecl, Name, TypeDecl};
use crate::text::closest;
use crate::{Error, Result};
use std::sync::Arc;

/// Resolves `units`, which must include every schema that they import. All declarations of the
/// first `roots` units are visible.
pub(super) fn resolve(units: &[&Unit], roots: usize, symbols: Arc<Symbols>) -> Result<Schema> {
    // Reading data needs no declaration inside an algorithm. If one is faulty, resolve again
    // without them.
    attempt(units, roots, symbols.clone(), None)
        .or_else(|fault| attempt(units, roots, symbols, Some(fault)))
}

fn attempt(
    units: &[&Unit],
    roots: usize,
    symbols: Arc<Symbols>,
    local_fault: Option<Error>,
) -> Result<Schema> {
    let mut resolver = Resolver {
        units,
        entity_decls: Vec::new(),
        type_decls: Vec::new(),
        schema: Schema {
            description: None,
            scopes: Vec::new(),
            entities: Vec::new(),
            types: Vec::new(),
            attributes: Vec::new(),
            algorithms: Vec::new(),
            constants: Vec::new(),
            rules: Vec::new(),
            keywords: Default::default(),
            symbols,
            local_fault,
        },
    };
    resolver.declare()?;
    resolver.import()?;
    let bases_first = resolver.resolve_types()?;
    resolver.resolve_entities()?;
    resolver.resolve_global_rules()?;
    resolver.attach_remarks();
    resolver.mark_visible(roots);
    resolver.extend_choices(&bases_first);
    resolver.resolve_subtypes()?;
    resolver.index_keywords();
    Ok(resolver.schema)
}

struct Resolver<'a> {
    units: &'a [&'a Unit],
    /// The syntax of each entity and type, by its id.
    entity_decls: Vec<&'a EntityDecl>,
    type_decls: Vec<&'a TypeDecl>,
    schema: Schema,
}

impl<'a> Resolver<'a> {
    fn scopes(&self) -> impl Iterator<Item = (ScopeId, &'a Unit)> + use<'a> {
        let units = self.units.iter().enumerate();
        units.map(|(index, unit)| (ScopeId::new(index), *unit))
    }

    fn named(&self, scope: ScopeId, name: Name) -> Result<Named> {
        let schema = &self.schema;
        let spelling = schema.spelling(scope, name);
        match schema.declaration(scope, name.symbol) {
            Some(Declaration::Named(named)) => Ok(named),
            Some(_) => Err(self.wrong_kind(scope, name, "an entity or a type")),
            None => {
                let message = format!("no entity or type is named {spelling}");
                let known = schema[scope]
                    .names
                    .keys()
                    .map(|symbol| schema.text(*symbol));
                let hint = closest(spelling, known).map_or_else(
                    || "declare it, or import it with USE FROM".to_owned(),
                    |near| format!("did you mean {near}?"),
                );
                Err(schema.error(scope, name, message).with_hint(hint))
            }
        }
    }

    fn entity(&self, scope: ScopeId, name: Name) -> Result<EntityId> {
        match self.named(scope, name)? {
            Named::Entity(entity) => Ok(entity),
            Named::Type(_) => Err(self.wrong_kind(scope, name, "an entity")),
        }
    }

    fn entities(&self, scope: ScopeId, names: &[Name]) -> Result<Vec<EntityId>> {
        names.iter().map(|name| self.entity(scope, *name)).collect()
    }

    fn wrong_kind(&self, scope: ScopeId, name: Name, wanted: &str) -> Error {
        self.fault(scope, name, &format!("is not {wanted}"))
    }

    /// An error whose message is the name followed by the complaint.
    fn fault(&self, scope: ScopeId, name: Name, complaint: &str) -> Error {
        let message = format!("{} {complaint}", self.schema.spelling(scope, name));
        self.schema.error(scope, name, message)
    }

    fn label(&self, scope: ScopeId, label: Option<Name>, prefix: &str, index: usize) -> String {
        match label {
            Some(label) => self.schema.spelling(scope, label).to_owned(),
            None => format!("{prefix}{}", index + 1),
        }
    }

    fn where_rules(&self, scope: ScopeId, rules: &[DomainRule]) -> Vec<WhereRule> {
        let rule = |(index, rule): (usize, &DomainRule)| WhereRule {
            label: self.label(scope, rule.label, "WR", index),
            text: rule.text.clone(),
            description: None,
            condition: rule.condition.clone(),
        };
        rules.iter().enumerate().map(rule).collect()
    }

    fn resolve_global_rules(&mut self) -> Result<()> {
        for (index, Scoped { scope, syntax }) in self.schema.algorithms.iter().enumerate() {
            if let AlgorithmKind::Rule { entities, rules } = &syntax.kind {
                let rule = GlobalRule {
                    name: self.schema.spelling(*scope, syntax.name).to_owned(),
                    entities: self.entities(*scope, entities)?,
                    where_rules: self.where_rules(*scope, rules),
                    algorithm: AlgorithmId::new(index),
                };
                self.schema.rules.push(rule);
            }
        }
        Ok(())
    }
}
