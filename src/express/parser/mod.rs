//! Tokens to a syntax tree, with one function for each production of the grammar.

mod declarations;
mod entities;
mod expressions;
mod statements;
mod types;

use super::lexer::{Kind, Token, lex};
use super::source::{SourceFile, rest_of_line};
use super::symbols::{Keyword, Symbols};
use super::syntax::{Name, SchemaDecl};
use crate::text::printable;
use crate::{Error, ErrorKind, Result};

/// Published schemas stay under 40 levels.
const DEEPEST_NESTING: usize = 128;
const SHORT_NAME_REMARK: &str = "-- short name:";

pub(super) fn parse(file: &SourceFile, symbols: &mut Symbols) -> Result<Vec<SchemaDecl>> {
    let lexed = lex(file, symbols);
    let mut parser = Parser {
        file,
        tokens: lexed.tokens,
        fault: lexed.fault,
        position: 0,
        depth: 0,
    };
    let mut schemas = vec![parser.schema_decl()?];
    while parser.token().kind != Kind::End {
        schemas.push(parser.schema_decl()?);
    }
    for remark in lexed.remarks {
        let started = schemas.partition_point(|schema| schema.name.at < remark.at);
        schemas[started.saturating_sub(1)].remarks.push(remark);
    }
    parser.fault.map_or(Ok(schemas), Err)
}

struct Parser<'a> {
    file: &'a SourceFile,
    tokens: Vec<Token>,
    fault: Option<Error>,
    position: usize,
    depth: usize,
}

/// A keyword or a mark that the parser can look for.
trait Terminal: Copy {
    fn is(self, parser: &Parser, token: Token) -> bool;
    fn describe(self) -> String;
}

impl Terminal for Keyword {
    fn is(self, _: &Parser, token: Token) -> bool {
        matches!(token.kind, Kind::Word(word) if word.keyword() == Some(self))
    }

    fn describe(self) -> String {
        self.spelling()
    }
}

impl Terminal for &'static str {
    fn is(self, parser: &Parser, token: Token) -> bool {
        token.kind == Kind::Mark && parser.text(token) == self
    }

    fn describe(self) -> String {
        format!("`{self}`")
    }
}

impl<'a> Parser<'a> {
    fn token(&self) -> Token {
        self.ahead(0)
    }

    fn ahead(&self, distance: usize) -> Token {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    fn text(&self, token: Token) -> &'a str {
        &self.file.text[token.start as usize..token.end as usize]
    }

    fn keyword(&self) -> Option<Keyword> {
        match self.token().kind {
            Kind::Word(word) => word.keyword(),
            _ => None,
        }
    }

    fn at(&self, terminal: impl Terminal) -> bool {
        terminal.is(self, self.token())
    }

    fn eat(&mut self, terminal: impl Terminal) -> bool {
        let found = self.at(terminal);
        self.position += usize::from(found);
        found
    }

    fn expect(&mut self, terminal: impl Terminal) -> Result<()> {
        if self.eat(terminal) {
            Ok(())
        } else {
            Err(self.unexpected(&terminal.describe()))
        }
    }

    /// A closing keyword and its semicolon.
    fn end(&mut self, keyword: Keyword) -> Result<()> {
        self.expect(keyword)?;
        self.expect(";")
    }

    fn at_name(&self) -> bool {
        matches!(self.token().kind, Kind::Word(word) if !word.is_reserved())
    }

    fn name(&mut self) -> Result<Name> {
        let token = self.token();
        match token.kind {
            Kind::Word(symbol) if !symbol.is_reserved() => {
                self.position += 1;
                Ok(Name {
                    symbol,
                    at: token.start,
                })
            }
            _ => Err(self.unexpected("a name")),
        }
    }

    /// The `label :` of a rule, if it has one.
    fn label(&mut self) -> Result<Option<Name>> {
        if !":".is(self, self.ahead(1)) {
            return Ok(None);
        }
        let label = self.name()?;
        self.expect(":")?;
        Ok(Some(label))
    }

    /// The short name in a tail remark on the line of a declaration's name.
    fn short_name(&self, name: Name) -> Option<String> {
        let rest = &self.file.text[name.at as usize..];
        // The search is bounded, or a schema on one line would take quadratic time.
        let line = rest_of_line(&rest[..rest.floor_char_boundary(400)]);
        let (_, short) = line.split_once(SHORT_NAME_REMARK)?;
        short.split_whitespace().next().map(str::to_owned)
    }

    /// What follows `terminal`, if that comes next.
    fn after<T>(
        &mut self,
        terminal: impl Terminal,
        item: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.eat(terminal).then(|| item(self)).transpose()
    }

    fn separated<T>(
        &mut self,
        separator: impl Terminal,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn parenthesised<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        let inner = inner(self)?;
        self.expect(")")?;
        Ok(inner)
    }

    /// `(item, item, ...)`
    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.parenthesised(|parser| parser.separated(",", item))
    }

    /// Every recursive production goes through here.
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == DEEPEST_NESTING {
            let message =
                format!("the nesting is deeper than the limit of {DEEPEST_NESTING} levels");
            return Err(self
                .file
                .error(ErrorKind::Limit, self.token().start, message));
        }
        self.depth += 1;
        let inner = inner(self);
        self.depth -= 1;
        inner
    }

    fn unexpected(&self, expected: &str) -> Error {
        let token = self.token();
        let text = printable(&self.text(token).chars().take(40).collect::<String>());
        let found = match (token.kind, &self.fault) {
            (Kind::End, Some(fault)) => return fault.clone(),
            (Kind::End, None) => "the end of the file".to_owned(),
            (Kind::Word(word), _) if word.is_reserved() => format!("the keyword `{text}`"),
            _ => format!("`{text}`"),
        };
        let error = self.error(format!("expected {expected}, found {found}"));
        if self.position == 0 {
            error.with_hint("an EXPRESS file starts with `SCHEMA name;`")
        } else {
            error
        }
    }

    fn error(&self, message: impl Into<String>) -> Error {
        self.file
            .error(ErrorKind::Syntax, self.token().start, message)
    }
}
