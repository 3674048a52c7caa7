//! Inheritance, attributes, UNIQUE rules and subtype constraints.

use super::Resolver;
use super::order::needs_first;
use super::types::innermost;
use crate::Result;
use crate::express::model::*;
use crate::express::schema::distinct;
use crate::express::syntax::{AttributeDecl, AttributeRef, AttributeSource, Name, Subtypes};
use crate::text::closest;
use rustc_hash::FxHashSet;

impl Resolver<'_> {
    pub(super) fn resolve_entities(&mut self) -> Result<()> {
        for id in self.resolve_supertypes()? {
            let mut lineage = self.schema.lineage(&self.schema[id].supertypes);
            lineage.push(id);
            self.schema.entities[id.index()].lineage = lineage;
            self.declare_attributes(id)?;
        }
        // Inverses and UNIQUE rules name attributes of other entities, so they come once all are
        // known.
        for id in (0..self.entity_decls.len()).map(EntityId::new) {
            self.resolve_inverses(id)?;
            self.schema.entities[id.index()].unique_rules = self.unique_rules(id)?;
        }
        Ok(())
    }

    /// Gives the entities, each after its supertypes.
    fn resolve_supertypes(&mut self) -> Result<Vec<EntityId>> {
        let mut needs = Vec::new();
        for (index, decl) in self.entity_decls.iter().enumerate() {
            let scope = self.schema.entities[index].scope;
            let supertypes = distinct(self.entities(scope, &decl.supertypes)?);
            needs.push(supertypes.iter().map(|id| id.index()).collect());
            self.schema.entities[index].supertypes = supertypes;
        }
        let entities = &self.schema.entities;
        let order = needs_first(&needs).map_err(|error| {
            let (index, complaint) = error.complaint("a subtype of", |index| &entities[index].name);
            self.fault(
                entities[index].scope,
                self.entity_decls[index].name,
                &complaint,
            )
        })?;
        Ok(order.into_iter().map(EntityId::new).collect())
    }

    fn declare_attributes(&mut self, owner: EntityId) -> Result<()> {
        let mut names = FxHashSet::default();
        for decl in &self.entity_decls[owner.index()].attributes {
            let id = AttributeId::new(self.schema.attributes.len());
            let attribute = self.new_attribute(id, owner, decl)?;
            let is_new_name = attribute.redeclares.is_none() || attribute.renamed;
            if is_new_name && !names.insert(attribute.symbol) {
                let name = decl.renamed.unwrap_or(decl.declared.name);
                let complaint = format!("is declared twice in {}", self.schema[owner].name);
                return Err(self.fault(self.schema[owner].scope, name, &complaint));
            }
            self.schema.attributes.push(attribute);
            self.schema.entities[owner.index()].attributes.push(id);
        }
        Ok(())
    }

    fn new_attribute(
        &self,
        id: AttributeId,
        owner: EntityId,
        decl: &AttributeDecl,
    ) -> Result<Attribute> {
        let scope = self.schema[owner].scope;
        let redeclares = decl
            .declared
            .entity
            .map(|_| self.referenced(scope, owner, decl.declared));
        let redeclares = redeclares.transpose()?;
        let name = decl.renamed.unwrap_or(decl.declared.name);
        Ok(Attribute {
            owner,
            name: self.schema.spelling(scope, name).to_owned(),
            symbol: name.symbol,
            description: None,
            kind: match &decl.source {
                AttributeSource::Derived(expr) => AttributeKind::Derived(expr.clone()),
                // An inverse gets its kind from `resolve_inverses`.
                AttributeSource::Explicit | AttributeSource::Inverse(_) => AttributeKind::Explicit,
            },
            optional: decl.optional,
            ty: self.resolve_type(scope, &decl.ty)?,
            original: redeclares.map_or(id, |earlier| self.schema[earlier].original),
            redeclares,
            renamed: decl.renamed.is_some(),
        })
    }

    /// The attribute of `entity` that a reference names.
    fn referenced(
        &self,
        scope: ScopeId,
        entity: EntityId,
        reference: AttributeRef,
    ) -> Result<AttributeId> {
        let schema = &self.schema;
        let mut owner = entity;
        if let Some(group) = reference.entity {
            owner = self.entity(scope, group)?;
            if !schema.is_a(entity, owner) {
                let wanted = format!("a supertype of {}", schema[entity].name);
                return Err(self.wrong_kind(scope, group, &wanted));
            }
        }
        schema
            .attribute(owner, reference.name.symbol)
            .ok_or_else(|| {
                let wanted = format!("an attribute of {}", schema[owner].name);
                let error = self.wrong_kind(scope, reference.name, &wanted);
                let known = schema
                    .attributes_of(&schema[owner].lineage)
                    .map(|id| &schema[id].name);
                match closest(schema.text(reference.name.symbol), known) {
                    Some(near) => error.with_hint(format!("did you mean {near}?")),
                    None => error,
                }
            })
    }

    fn resolve_inverses(&mut self, owner: EntityId) -> Result<()> {
        let scope = self.schema[owner].scope;
        for (index, decl) in self.entity_decls[owner.index()]
            .attributes
            .iter()
            .enumerate()
        {
            let AttributeSource::Inverse(reference) = decl.source else {
                continue;
            };
            let id = self.schema[owner].attributes[index];
            let Some(Named::Entity(entity)) = innermost(&self.schema[id].ty) else {
                let complaint = "is an inverse attribute, so its type must be an entity, or a SET or BAG of one";
                return Err(self.fault(scope, decl.declared.name, complaint));
            };
            let attribute = self.schema[self.referenced(scope, entity, reference)?].original;
            self.schema.attributes[id.index()].kind = AttributeKind::Inverse { entity, attribute };
        }
        Ok(())
    }

    fn unique_rules(&self, id: EntityId) -> Result<Vec<UniqueRule>> {
        let scope = self.schema[id].scope;
        let original = |reference: &AttributeRef| {
            Ok(self.schema[self.referenced(scope, id, *reference)?].original)
        };
        let rules = self.entity_decls[id.index()]
            .unique_rules
            .iter()
            .enumerate();
        rules
            .map(|(index, (label, references))| {
                Ok(UniqueRule {
                    label: self.label(scope, *label, "UR", index),
                    attributes: references.iter().map(original).collect::<Result<_>>()?,
                })
            })
            .collect()
    }

    /// Lists each entity's subtypes and constrains them. What the root does not see is left out.
    pub(super) fn resolve_subtypes(&mut self) -> Result<()> {
        for id in self.schema.entity_ids().collect::<Vec<_>>() {
            for supertype in self.schema[id].supertypes.clone() {
                self.schema.entities[supertype.index()].subtypes.push(id);
            }
            let expression = self.entity_decls[id.index()].supertype_of.as_ref();
            self.constrain(self.schema[id].scope, id, expression, &[])?;
        }
        for (scope, unit) in self.scopes() {
            for decl in &unit.syntax.declarations.constraints {
                let id = self.entity(scope, decl.entity)?;
                self.schema.entities[id.index()].is_abstract |= decl.is_abstract;
                self.constrain(scope, id, decl.expression.as_ref(), &decl.total_over)?;
            }
        }
        Ok(())
    }

    fn constrain(
        &mut self,
        scope: ScopeId,
        id: EntityId,
        expression: Option<&Subtypes>,
        total_over: &[Name],
    ) -> Result<()> {
        let expression = expression.map(|syntax| self.supertype_expr(scope, syntax));
        let expression = expression.transpose()?.flatten();
        let mut total_over = self.entities(scope, total_over)?;
        total_over.retain(|entity| self.schema[*entity].visible);
        if expression.is_some() || !total_over.is_empty() {
            let constraint = SubtypeConstraint {
                expression,
                total_over,
            };
            self.schema.entities[id.index()]
                .constraints
                .push(constraint);
        }
        Ok(())
    }

    fn supertype_expr(&self, scope: ScopeId, syntax: &Subtypes) -> Result<Option<SupertypeExpr>> {
        let (operands, operator): (_, fn(_) -> _) = match syntax {
            Subtypes::Entity(name) => {
                let entity = self.entity(scope, *name)?;
                return Ok(self.schema[entity]
                    .visible
                    .then_some(SupertypeExpr::Entity(entity)));
            }
            Subtypes::OneOf(operands) => (operands, SupertypeExpr::OneOf),
            Subtypes::And(operands) => (operands, SupertypeExpr::And),
            Subtypes::AndOr(operands) => (operands, SupertypeExpr::AndOr),
        };
        let operands = operands
            .iter()
            .filter_map(|operand| self.supertype_expr(scope, operand).transpose());
        let operands = operands.collect::<Result<Vec<_>>>()?;
        Ok((!operands.is_empty()).then(|| operator(operands)))
    }
}
