//! Entities, their attributes and subtype constraints.

use super::Parser;
use crate::Result;
use crate::express::symbols::Keyword;
use crate::express::syntax::{
    AttributeDecl, AttributeRef, AttributeSource, ConstraintDecl, EntityDecl, Name, Subtypes,
};
use std::sync::Arc;

impl Parser<'_> {
    pub(super) fn entity_decl(&mut self) -> Result<EntityDecl> {
        self.expect(Keyword::Entity)?;
        let name = self.name()?;
        let is_abstract = self.eat(Keyword::Abstract);
        let mut supertype_of = None;
        if self.eat(Keyword::Supertype) {
            supertype_of = self.after(Keyword::Of, |parser| {
                parser.parenthesised(Self::supertype_expression)
            })?;
        }
        let supertypes = self.after(Keyword::Subtype, |parser| {
            parser.expect(Keyword::Of)?;
            parser.list(Self::name)
        })?;
        self.expect(";")?;

        let mut attributes = self.attributes(|_| Ok(AttributeSource::Explicit))?;
        if self.eat(Keyword::Derive) {
            attributes.extend(self.attributes(Self::derivation)?);
        }
        if self.eat(Keyword::Inverse) {
            attributes.extend(self.attributes(Self::inversion)?);
        }
        let unique_rules = self.after(Keyword::Unique, Self::unique_clause)?;
        let rules = self.where_clause(Keyword::EndEntity)?;
        self.end(Keyword::EndEntity)?;
        Ok(EntityDecl {
            name,
            short_name: self.short_name(name),
            is_abstract,
            supertype_of,
            supertypes: supertypes.unwrap_or_default(),
            attributes,
            unique_rules: unique_rules.unwrap_or_default(),
            rules,
        })
    }

    fn at_attribute(&self) -> bool {
        self.at_name() || self.at(Keyword::SelfValue)
    }

    /// The attributes of one clause. `source` reads what follows the type.
    fn attributes(
        &mut self,
        source: fn(&mut Self) -> Result<AttributeSource>,
    ) -> Result<Vec<AttributeDecl>> {
        let mut attributes = Vec::new();
        while self.at_attribute() {
            let names = self.separated(",", |parser| {
                let declared = parser.referenced_attribute()?;
                let renamed = match declared.entity {
                    Some(_) => parser.after(Keyword::Renamed, Self::name)?,
                    None => None,
                };
                Ok((declared, renamed))
            })?;
            self.expect(":")?;
            let optional = self.eat(Keyword::Optional);
            let ty = self.parameter_type()?;
            for (declared, renamed) in names {
                attributes.push(AttributeDecl {
                    declared,
                    renamed,
                    optional,
                    ty: ty.clone(),
                    source: source(self)?,
                });
            }
            self.expect(";")?;
        }
        Ok(attributes)
    }

    fn derivation(&mut self) -> Result<AttributeSource> {
        self.expect(":=")?;
        Ok(AttributeSource::Derived(Arc::new(self.expression()?)))
    }

    fn inversion(&mut self) -> Result<AttributeSource> {
        self.expect(Keyword::For)?;
        let first = self.name()?;
        let second = self.after(".", Self::name)?;
        Ok(AttributeSource::Inverse(AttributeRef {
            entity: second.map(|_| first),
            name: second.unwrap_or(first),
        }))
    }

    fn referenced_attribute(&mut self) -> Result<AttributeRef> {
        let entity = self.after(Keyword::SelfValue, |parser| {
            parser.expect("\\")?;
            let entity = parser.name()?;
            parser.expect(".")?;
            Ok(entity)
        })?;
        let name = self.name()?;
        Ok(AttributeRef { entity, name })
    }

    fn unique_clause(&mut self) -> Result<Vec<(Option<Name>, Vec<AttributeRef>)>> {
        let mut rules = Vec::new();
        while self.at_attribute() {
            rules.push((
                self.label()?,
                self.separated(",", Self::referenced_attribute)?,
            ));
            self.expect(";")?;
        }
        Ok(rules)
    }

    pub(super) fn subtype_constraint_decl(&mut self) -> Result<ConstraintDecl> {
        self.expect(Keyword::SubtypeConstraint)?;
        self.name()?;
        self.expect(Keyword::For)?;
        let entity = self.name()?;
        self.expect(";")?;
        let is_abstract = self.eat(Keyword::Abstract);
        if is_abstract {
            self.end(Keyword::Supertype)?;
        }
        let mut total_over = Vec::new();
        if self.eat(Keyword::TotalOver) {
            total_over = self.list(Self::name)?;
            self.expect(";")?;
        }
        let mut expression = None;
        if !self.at(Keyword::EndSubtypeConstraint) {
            expression = Some(self.supertype_expression()?);
            self.expect(";")?;
        }
        self.end(Keyword::EndSubtypeConstraint)?;
        Ok(ConstraintDecl {
            entity,
            is_abstract,
            total_over,
            expression,
        })
    }

    fn supertype_expression(&mut self) -> Result<Subtypes> {
        let factors =
            self.nested(|parser| parser.separated(Keyword::AndOr, Self::supertype_factor))?;
        Ok(joined(factors, Subtypes::AndOr))
    }

    fn supertype_factor(&mut self) -> Result<Subtypes> {
        let terms = self.separated(Keyword::And, Self::supertype_term)?;
        Ok(joined(terms, Subtypes::And))
    }

    fn supertype_term(&mut self) -> Result<Subtypes> {
        if self.eat(Keyword::OneOf) {
            self.list(Self::supertype_expression).map(Subtypes::OneOf)
        } else if self.at("(") {
            self.parenthesised(Self::supertype_expression)
        } else {
            self.name().map(Subtypes::Entity)
        }
    }
}

fn joined(operands: Vec<Subtypes>, operator: fn(Vec<Subtypes>) -> Subtypes) -> Subtypes {
    <[Subtypes; 1]>::try_from(operands).map_or_else(operator, |[only]| only)
}
