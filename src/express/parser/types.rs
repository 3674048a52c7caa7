//! Type declarations and the types of attributes and variables.

use super::Parser;
use crate::Result;
use crate::express::symbols::Keyword;
use crate::express::syntax::{
    AggregateKind, AggregateRef, Choices, Expr, TypeBody, TypeDecl, TypeRef,
};
use std::sync::Arc;

impl Parser<'_> {
    pub(super) fn type_decl(&mut self) -> Result<TypeDecl> {
        self.expect(Keyword::Type)?;
        let name = self.name()?;
        self.expect("=")?;
        let body = self.underlying_type()?;
        self.expect(";")?;
        let rules = self.where_clause(Keyword::EndType)?;
        self.end(Keyword::EndType)?;
        Ok(TypeDecl {
            name,
            short_name: self.short_name(name),
            body,
            rules,
        })
    }

    fn underlying_type(&mut self) -> Result<TypeBody> {
        let extensible = self.eat(Keyword::Extensible);
        if self.eat(Keyword::Enumeration) {
            self.eat(Keyword::Of);
            return self.choices(extensible).map(TypeBody::Enumeration);
        }
        if !extensible && !self.at(Keyword::Select) {
            return self.parameter_type().map(TypeBody::Alias);
        }
        self.eat(Keyword::GenericEntity);
        self.expect(Keyword::Select)?;
        self.choices(extensible).map(TypeBody::Select)
    }

    fn choices(&mut self, extensible: bool) -> Result<Choices> {
        let based_on = self.after(Keyword::BasedOn, Self::name)?;
        let has_items = match based_on {
            Some(_) => self.eat(Keyword::With),
            None => !extensible || self.at("("),
        };
        Ok(Choices {
            extensible,
            based_on,
            items: if has_items {
                self.list(Self::name)?
            } else {
                Vec::new()
            },
        })
    }

    pub(super) fn parameter_type(&mut self) -> Result<TypeRef> {
        let rest: fn(&mut Self) -> Result<TypeRef> = match self.keyword() {
            Some(Keyword::Integer) => |_| Ok(TypeRef::Integer),
            Some(Keyword::Number) => |_| Ok(TypeRef::Number),
            Some(Keyword::Boolean) => |_| Ok(TypeRef::Boolean),
            Some(Keyword::Logical) => |_| Ok(TypeRef::Logical),
            // A precision is a least number of digits, which no value can break.
            Some(Keyword::Real) => |parser| parser.width_spec().map(|_| TypeRef::Real),
            Some(Keyword::String) => |parser| parser.width_spec().map(TypeRef::String),
            Some(Keyword::Binary) => |parser| parser.width_spec().map(TypeRef::Binary),
            Some(Keyword::Array) => |parser| parser.aggregation_type(AggregateKind::Array),
            Some(Keyword::Bag) => |parser| parser.aggregation_type(AggregateKind::Bag),
            Some(Keyword::List) => |parser| parser.aggregation_type(AggregateKind::List),
            Some(Keyword::Set) => |parser| parser.aggregation_type(AggregateKind::Set),
            Some(Keyword::Generic | Keyword::GenericEntity) => Self::type_label,
            Some(Keyword::Aggregate) => |parser| {
                parser.type_label()?;
                parser.expect(Keyword::Of)?;
                parser.parameter_type().map(|_| TypeRef::Generic)
            },
            _ if self.at_name() => return self.name().map(TypeRef::Named),
            _ => return Err(self.unexpected("a type")),
        };
        self.position += 1;
        self.nested(rest)
    }

    fn type_label(&mut self) -> Result<TypeRef> {
        self.after(":", Self::name).map(|_| TypeRef::Generic)
    }

    fn width_spec(&mut self) -> Result<Option<(Arc<Expr>, bool)>> {
        if !self.at("(") {
            return Ok(None);
        }
        let width = self.parenthesised(Self::expression)?;
        Ok(Some((Arc::new(width), self.eat(Keyword::Fixed))))
    }

    fn aggregation_type(&mut self, kind: AggregateKind) -> Result<TypeRef> {
        let bounds = self.after("[", |parser| {
            let lower = parser.expression()?;
            parser.expect(":")?;
            let upper = parser.expression()?;
            parser.expect("]")?;
            Ok((Arc::new(lower), Arc::new(upper)))
        })?;
        self.expect(Keyword::Of)?;
        Ok(TypeRef::Aggregate(Arc::new(AggregateRef {
            kind,
            bounds,
            optional: kind == AggregateKind::Array && self.eat(Keyword::Optional),
            unique: self.eat(Keyword::Unique),
            element: self.parameter_type()?,
        })))
    }
}
