//! What a fault leads to: an error with its place, or a skip to the next instance.

use super::{Reader, Section};
use crate::part21::fault::{Fault, FaultKind};
use crate::part21::parser::{Parser, starts_instance};
use crate::{Error, ErrorKind, Result};
use std::io::Read;

impl<R: Read> Reader<R> {
    /// Returns the fault as an error. A lenient reader instead warns, and skips to the next
    /// instance.
    pub(super) fn recover(&mut self, fault: &Fault) -> Result<()> {
        let error = self.error(fault);
        let can_skip = self.section == Section::Data || fault.kind == FaultKind::Truncated;
        if !can_skip || self.header.sections.is_empty() {
            return Err(error);
        }
        if !self.lenient {
            return Err(error.with_hint("--lenient skips bad records and reads the rest"));
        }
        let start = self.statement_start();
        self.skipped += u64::from(starts_instance(&self.window.rest()[start..]));
        self.warnings.add("skipped records", || {
            format!(
                "line {}: skipped, since {}",
                error.line().unwrap_or_default(),
                error.message()
            )
        });
        self.window.advance(start);
        loop {
            if let Some(next) = next_statement(self.window.rest()) {
                self.window.advance(next);
                return Ok(());
            }
            if self.window.has_ended() {
                self.section = Section::End;
                return Ok(());
            }
            self.window.widen(&mut self.warnings)?;
        }
    }

    fn statement_start(&self) -> usize {
        let mut parser = Parser::new(self.window.rest(), false);
        // On failure the position is still right: the end of the text, or an unclosed comment.
        let _ = parser.peek();
        parser.position
    }

    pub(super) fn error(&self, fault: &Fault) -> Error {
        let statement = &self.window.rest()[self.statement_start()..];
        let message = match statement
            .split_once('=')
            .filter(|_| starts_instance(statement))
        {
            Some((name, _)) => format!("{}: {}", name.trim_end(), fault.kind),
            None => fault.kind.to_string(),
        };
        let kind = if fault.kind.is_limit() {
            ErrorKind::Limit
        } else {
            ErrorKind::Syntax
        };
        self.place(Error::new(kind, message), fault.offset)
    }

    pub(super) fn place(&self, error: Error, offset: usize) -> Error {
        let error = error.at(self.window.line_at(offset), self.window.column_at(offset));
        match self.window.excerpt_at(offset) {
            excerpt if excerpt.is_empty() => error,
            excerpt => error.with_excerpt(excerpt),
        }
    }
}

/// Where the next instance or ENDSEC starts. Never at 0, so that recovery always advances.
fn next_statement(text: &str) -> Option<usize> {
    let mut parser = Parser::new(text, false);
    let mut comments_close = true;
    loop {
        parser.position += memchr::memchr2(b';', b'\n', parser.rest().as_bytes())? + 1;
        // After one unclosed comment all later ones are unclosed too. Scanning each would take
        // quadratic time.
        comments_close = comments_close && parser.peek().is_ok();
        let ahead = parser.rest().trim_start_matches([' ', '\t']);
        let is_end = |word: &str| word.eq_ignore_ascii_case("ENDSEC");
        if starts_instance(ahead) || ahead.get(..6).is_some_and(is_end) {
            return Some(parser.position);
        }
    }
}
