//! Expressions and literals.

use super::Parser;
use crate::Result;
use crate::express::lexer::Kind;
use crate::express::symbols::Keyword;
use crate::express::syntax::{Expr, Operator, Qualifier};

/// How tightly operators bind, from the loosest.
const RELATION: u8 = 0;
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const POWER: u8 = 3;

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.operation(RELATION)
    }

    /// An expression of operators that bind at least as tightly as `loosest`.
    fn operation(&mut self, loosest: u8) -> Result<Expr> {
        let mut left = self.nested(Self::simple_factor)?;
        while let Some((_, level)) = self.operator().filter(|(_, level)| *level >= loosest) {
            let mut rest = Vec::with_capacity(1);
            while let Some((operator, _)) = self.operator().filter(|(_, next)| *next == level) {
                self.position += 1;
                rest.push((operator, self.operation(level + 1)?));
            }
            left = Expr::Chain(Box::new(left), rest.into());
        }
        Ok(left)
    }

    fn operator(&self) -> Option<(Operator, u8)> {
        if self.token().kind != Kind::Mark {
            return Some(match self.keyword()? {
                Keyword::In => (Operator::In, RELATION),
                Keyword::Like => (Operator::Like, RELATION),
                Keyword::Or => (Operator::Or, SUM),
                Keyword::Xor => (Operator::Xor, SUM),
                Keyword::Div => (Operator::Div, PRODUCT),
                Keyword::Mod => (Operator::Mod, PRODUCT),
                Keyword::And => (Operator::And, PRODUCT),
                _ => return None,
            });
        }
        Some(match self.text(self.token()) {
            "<" => (Operator::Less, RELATION),
            ">" => (Operator::Greater, RELATION),
            "<=" => (Operator::LessOrEqual, RELATION),
            ">=" => (Operator::GreaterOrEqual, RELATION),
            "=" => (Operator::Equal, RELATION),
            "<>" => (Operator::NotEqual, RELATION),
            ":=:" => (Operator::Same, RELATION),
            ":<>:" => (Operator::NotSame, RELATION),
            "+" => (Operator::Add, SUM),
            "-" => (Operator::Subtract, SUM),
            "*" => (Operator::Multiply, PRODUCT),
            "/" => (Operator::Divide, PRODUCT),
            "||" => (Operator::Combine, PRODUCT),
            "**" => (Operator::Power, POWER),
            _ => return None,
        })
    }

    fn simple_factor(&mut self) -> Result<Expr> {
        let operand = |parser: &mut Self| parser.nested(Self::simple_factor).map(Box::new);
        if self.eat(Keyword::Not) {
            operand(self).map(Expr::Not)
        } else if self.eat("-") {
            operand(self).map(Expr::Negate)
        } else if self.eat("+") {
            self.nested(Self::simple_factor)
        } else if self.eat("{") {
            self.interval()
        } else {
            self.primary()
        }
    }

    pub(super) fn primary(&mut self) -> Result<Expr> {
        let base = if self.at_name() {
            self.reference_or_call()
        } else if self.at("(") {
            self.parenthesised(Self::expression)
        } else if self.eat("[") {
            self.aggregate_initializer()
        } else if self.eat(Keyword::Query) {
            self.parenthesised(Self::query_expression)
        } else {
            self.literal()
        };
        self.qualified(base?)
    }

    fn reference_or_call(&mut self) -> Result<Expr> {
        let name = self.name()?;
        if !self.eat("(") {
            return Ok(Expr::Name(name));
        }
        Ok(Expr::Call(name, self.items_until(")", Self::expression)?))
    }

    fn aggregate_initializer(&mut self) -> Result<Expr> {
        let element =
            |parser: &mut Self| Ok((parser.expression()?, parser.after(":", Self::expression)?));
        self.items_until("]", element).map(Expr::Aggregate)
    }

    /// Items between commas, perhaps none, and the closing mark.
    fn items_until<T>(
        &mut self,
        close: &'static str,
        item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Box<[T]>> {
        let items = if self.at(close) {
            Vec::new()
        } else {
            self.separated(",", item)?
        };
        self.expect(close)?;
        Ok(items.into())
    }

    fn qualified(&mut self, base: Expr) -> Result<Expr> {
        let mut qualifiers = Vec::new();
        loop {
            qualifiers.push(if self.eat(".") {
                Qualifier::Attribute(self.name()?)
            } else if self.eat("\\") {
                Qualifier::Group(self.name()?)
            } else if self.eat("[") {
                let index =
                    Qualifier::Index(self.expression()?, self.after(":", Self::expression)?);
                self.expect("]")?;
                index
            } else if qualifiers.is_empty() {
                return Ok(base);
            } else {
                return Ok(Expr::Qualified(Box::new(base), qualifiers.into()));
            });
        }
    }

    fn query_expression(&mut self) -> Result<Expr> {
        let variable = self.name()?;
        self.expect("<*")?;
        let source = self.expression()?;
        self.expect("|")?;
        Ok(Expr::Query(
            variable,
            Box::new([source, self.expression()?]),
        ))
    }

    fn interval(&mut self) -> Result<Expr> {
        let low = self.operation(SUM)?;
        let first = self.interval_op()?;
        let item = self.operation(SUM)?;
        let second = self.interval_op()?;
        let high = self.operation(SUM)?;
        self.expect("}")?;
        Ok(Expr::Interval(Box::new([low, item, high]), [first, second]))
    }

    fn interval_op(&mut self) -> Result<Operator> {
        if self.eat("<") {
            Ok(Operator::Less)
        } else if self.eat("<=") {
            Ok(Operator::LessOrEqual)
        } else {
            Err(self.unexpected("`<` or `<=`"))
        }
    }

    fn literal(&mut self) -> Result<Expr> {
        let text = self.text(self.token());
        let inside = || &text[1..text.len() - 1];
        let literal = match (self.token().kind, self.keyword()) {
            (Kind::Integer | Kind::Real, _) => (text.parse().map(Expr::Integer))
                .or_else(|_| text.parse().map(Expr::Real))
                .map_err(|_| self.unexpected("a number"))?,
            (Kind::String, _) => Expr::String(inside().replace("''", "'").into()),
            (Kind::EncodedString, _) => Expr::String(decode(inside()).ok_or_else(|| {
                self.error("a string in double quotes takes eight hexadecimal digits a character")
                    .with_hint("plain strings are written in single quotes")
            })?),
            (Kind::Binary, _) => Expr::Binary(text[1..].into()),
            (_, Some(Keyword::True)) => Expr::Logical(Some(true)),
            (_, Some(Keyword::False)) => Expr::Logical(Some(false)),
            (_, Some(Keyword::Unknown)) => Expr::Logical(None),
            (_, Some(Keyword::SelfValue)) => Expr::SelfValue,
            _ if self.at("?") => Expr::Indeterminate,
            _ => return Err(self.unexpected("an expression")),
        };
        self.position += 1;
        Ok(literal)
    }
}

fn decode(digits: &str) -> Option<Box<str>> {
    (0..digits.len())
        .step_by(8)
        .map(|start| char::from_u32(u32::from_str_radix(digits.get(start..start + 8)?, 16).ok()?))
        .collect()
}
