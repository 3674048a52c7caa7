//! The statements of functions, procedures and rules.

use super::Parser;
use crate::Result;
use crate::express::symbols::Keyword;
use crate::express::syntax::{Expr, Repeat, Statement};

impl Parser<'_> {
    /// Statements up to one of the keywords, which is left unread.
    pub(super) fn statements(&mut self, ends: &[Keyword]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        while !ends.iter().any(|end| self.at(*end)) {
            statements.push(self.statement(ends[0])?);
        }
        Ok(statements)
    }

    /// `end` closes the enclosing block, and is named if no statement comes.
    fn statement(&mut self, end: Keyword) -> Result<Statement> {
        let rest: fn(&mut Self) -> Result<Statement> = match self.keyword() {
            Some(Keyword::Alias) => Self::alias_stmt,
            Some(Keyword::Begin) => |parser| parser.block(Keyword::End).map(Statement::Compound),
            Some(Keyword::Case) => Self::case_stmt,
            Some(Keyword::Escape) => |_| Ok(Statement::Escape),
            Some(Keyword::If) => Self::if_stmt,
            Some(Keyword::Repeat) => Self::repeat_stmt,
            Some(Keyword::Return) => Self::return_stmt,
            Some(Keyword::Skip) => |_| Ok(Statement::Skip),
            _ if self.eat(";") => return Ok(Statement::Compound(Vec::new())),
            _ if self.at_name() => return self.assignment_or_call(),
            _ => return Err(self.unexpected(&format!("a statement or {}", end.spelling()))),
        };
        self.position += 1;
        let statement = self.nested(rest)?;
        self.expect(";")?;
        Ok(statement)
    }

    fn block(&mut self, end: Keyword) -> Result<Vec<Statement>> {
        let statements = self.statements(&[end])?;
        self.expect(end)?;
        Ok(statements)
    }

    fn assignment_or_call(&mut self) -> Result<Statement> {
        let statement = match self.primary()? {
            Expr::Call(name, arguments) => Statement::Call(name, arguments.into()),
            Expr::Name(name) if self.at(";") => Statement::Call(name, Vec::new()),
            target => {
                self.expect(":=")?;
                Statement::Assign(target, self.expression()?)
            }
        };
        self.expect(";")?;
        Ok(statement)
    }

    fn alias_stmt(&mut self) -> Result<Statement> {
        let name = self.name()?;
        self.expect(Keyword::For)?;
        let target = self.primary()?;
        self.expect(";")?;
        Ok(Statement::Alias(
            name,
            target,
            self.block(Keyword::EndAlias)?,
        ))
    }

    fn case_stmt(&mut self) -> Result<Statement> {
        let selector = self.expression()?;
        self.expect(Keyword::Of)?;
        let action = |parser: &mut Self| {
            parser.expect(":")?;
            parser.statement(Keyword::EndCase)
        };
        let mut actions = Vec::new();
        while !self.at(Keyword::Otherwise) && !self.at(Keyword::EndCase) {
            actions.push((self.separated(",", Self::expression)?, action(self)?));
        }
        let otherwise = self.after(Keyword::Otherwise, action)?;
        self.expect(Keyword::EndCase)?;
        Ok(Statement::Case(selector, actions, otherwise.map(Box::new)))
    }

    fn if_stmt(&mut self) -> Result<Statement> {
        let condition = self.expression()?;
        self.expect(Keyword::Then)?;
        let then = self.statements(&[Keyword::EndIf, Keyword::Else])?;
        self.eat(Keyword::Else);
        Ok(Statement::If(condition, then, self.block(Keyword::EndIf)?))
    }

    fn repeat_stmt(&mut self) -> Result<Statement> {
        let mut counter = None;
        if self.at_name() {
            let variable = self.name()?;
            self.expect(":=")?;
            let first = self.expression()?;
            self.expect(Keyword::To)?;
            let last = self.expression()?;
            let step = self.after(Keyword::By, Self::expression)?;
            counter = Some((variable, [first, last, step.unwrap_or(Expr::Integer(1))]));
        }
        let while_true = self.after(Keyword::While, Self::expression)?;
        let until = self.after(Keyword::Until, Self::expression)?;
        self.expect(";")?;
        Ok(Statement::Repeat(Box::new(Repeat {
            counter,
            while_true,
            until,
            body: self.block(Keyword::EndRepeat)?,
        })))
    }

    fn return_stmt(&mut self) -> Result<Statement> {
        let value = (!self.at(";")).then(|| self.expression());
        value.transpose().map(Statement::Return)
    }
}
