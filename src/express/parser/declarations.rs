//! Schemas, interfaces, constants, functions, procedures and rules.

use super::Parser;
use crate::Result;
use crate::express::lexer::Kind;
use crate::express::symbols::Keyword;
use crate::express::syntax::{
    Algorithm, AlgorithmKind, Declarations, DomainRule, Interface, SchemaDecl, Variable,
};
use std::sync::Arc;

impl Parser<'_> {
    pub(super) fn schema_decl(&mut self) -> Result<SchemaDecl> {
        self.expect(Keyword::Schema)?;
        let name = self.name()?;
        if matches!(self.token().kind, Kind::String | Kind::EncodedString) {
            // The version identifier.
            self.position += 1;
        }
        self.expect(";")?;
        let mut schema = SchemaDecl {
            name,
            interfaces: Vec::new(),
            declarations: Declarations::default(),
            remarks: Vec::new(),
        };
        while !self.at(Keyword::EndSchema) {
            if self.at(Keyword::Use) || self.at(Keyword::Reference) {
                schema.interfaces.push(self.interface_specification()?);
            } else if !self.declaration(&mut schema.declarations)? {
                return Err(self.unexpected("a declaration or END_SCHEMA"));
            }
        }
        self.end(Keyword::EndSchema)?;
        Ok(schema)
    }

    fn interface_specification(&mut self) -> Result<Interface> {
        let is_use = self.at(Keyword::Use);
        self.position += 1;
        self.expect(Keyword::From)?;
        let schema = self.name()?;
        let mut items = Vec::new();
        if self.at("(") {
            items = self.list(|parser| {
                let name = parser.name()?;
                Ok((name, parser.after(Keyword::As, Self::name)?.unwrap_or(name)))
            })?;
        }
        self.expect(";")?;
        Ok(Interface {
            is_use,
            schema,
            items,
        })
    }

    /// Parses one declaration if one comes next, and returns whether it did.
    fn declaration(&mut self, into: &mut Declarations) -> Result<bool> {
        match self.keyword() {
            Some(Keyword::Constant) => {
                self.position += 1;
                let constants = self.variables(Keyword::EndConstant)?;
                into.constants.extend(constants.into_iter().map(Arc::new));
            }
            Some(Keyword::Type) => into.types.push(self.type_decl()?),
            Some(Keyword::Entity) => into.entities.push(self.entity_decl()?),
            Some(Keyword::SubtypeConstraint) => {
                into.constraints.push(self.subtype_constraint_decl()?);
            }
            Some(keyword @ (Keyword::Function | Keyword::Procedure | Keyword::Rule)) => {
                let algorithm = self.nested(|parser| parser.algorithm(keyword))?;
                into.algorithms.push(algorithm);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn algorithm(&mut self, keyword: Keyword) -> Result<Arc<Algorithm>> {
        self.position += 1;
        let name = self.name()?;
        let mut parameters = Vec::new();
        if keyword != Keyword::Rule && self.at("(") {
            let groups =
                self.parenthesised(|parser| parser.separated(";", Self::formal_parameter))?;
            parameters.extend(groups.into_iter().flatten());
        }
        let (mut kind, end) = self.algorithm_kind(keyword)?;
        self.expect(";")?;
        let mut declarations = Declarations::default();
        while self.declaration(&mut declarations)? {}
        let locals = self.after(Keyword::Local, |parser| parser.variables(Keyword::EndLocal))?;
        let body = self.statements(&[end, Keyword::Where])?;
        if let AlgorithmKind::Rule { rules, .. } = &mut kind {
            *rules = self.where_clause(end)?;
        }
        self.end(end)?;
        Ok(Arc::new(Algorithm {
            name,
            kind,
            parameters,
            declarations,
            locals: locals.unwrap_or_default(),
            body,
        }))
    }

    /// The rest of an algorithm's head, and the keyword that ends it.
    fn algorithm_kind(&mut self, keyword: Keyword) -> Result<(AlgorithmKind, Keyword)> {
        Ok(match keyword {
            Keyword::Function => {
                self.expect(":")?;
                (
                    AlgorithmKind::Function(self.parameter_type()?),
                    Keyword::EndFunction,
                )
            }
            Keyword::Procedure => (AlgorithmKind::Procedure, Keyword::EndProcedure),
            _ => {
                self.expect(Keyword::For)?;
                let entities = self.list(Self::name)?;
                let rules = Vec::new();
                (AlgorithmKind::Rule { entities, rules }, Keyword::EndRule)
            }
        })
    }

    fn formal_parameter(&mut self) -> Result<Vec<Variable>> {
        let by_reference = self.eat(Keyword::Var);
        self.variable_group(by_reference, false)
    }

    /// The body of a LOCAL or CONSTANT block.
    fn variables(&mut self, end: Keyword) -> Result<Vec<Variable>> {
        let mut variables = Vec::new();
        while self.at_name() {
            variables.extend(self.variable_group(false, end == Keyword::EndConstant)?);
            self.expect(";")?;
        }
        self.end(end)?;
        Ok(variables)
    }

    /// `a, b : type := value`
    fn variable_group(&mut self, by_reference: bool, needs_value: bool) -> Result<Vec<Variable>> {
        let names = self.separated(",", Self::name)?;
        self.expect(":")?;
        let ty = self.parameter_type()?;
        let initial = self.after(":=", Self::expression)?.map(Arc::new);
        if needs_value && initial.is_none() {
            return Err(self.unexpected("`:=`"));
        }
        let variable = |name| Variable {
            name,
            ty: ty.clone(),
            initial: initial.clone(),
            by_reference,
        };
        Ok(names.into_iter().map(variable).collect())
    }

    pub(super) fn where_clause(&mut self, end: Keyword) -> Result<Vec<DomainRule>> {
        let mut rules = Vec::new();
        if self.eat(Keyword::Where) {
            while !self.at(end) {
                let label = self.label()?;
                let first = self.position;
                let condition = Arc::new(self.expression()?);
                let text = self.text_since(first);
                self.expect(";")?;
                rules.push(DomainRule {
                    label,
                    condition,
                    text,
                });
            }
        }
        Ok(rules)
    }

    fn text_since(&self, first: usize) -> String {
        let mut text = String::new();
        let mut end = u32::MAX;
        for token in &self.tokens[first..self.position] {
            if token.start > end {
                text.push(' ');
            }
            text.push_str(self.text(*token));
            end = token.end;
        }
        text
    }
}
