//! The grammar of Turtle and N-Triples above the terms.

use super::cursor::Cursor;
use super::terms::TermReader;
use crate::convert::Format;
use crate::graph::{GraphBuilder, Id};
use oxigraph::model::vocab::rdf;

/// Brackets are read by recursion.
const MAX_DEPTH: usize = 64;

pub(super) struct Statements {
    is_turtle: bool,
    terms: TermReader,
    triples: Vec<[Id; 3]>,
}

impl Statements {
    pub fn new(format: Format) -> Option<Self> {
        matches!(format, Format::Turtle | Format::NTriples).then(|| Self {
            is_turtle: format == Format::Turtle,
            terms: TermReader::default(),
            triples: Vec::new(),
        })
    }

    /// Takes the whole statements, and gives their length. The text may end inside a last one.
    pub fn read(&mut self, text: &str) -> Option<usize> {
        let cursor = &mut Cursor::new(text);
        while cursor.next_token().is_some() {
            let (start, count) = (cursor.position(), self.triples.len());
            let read = if self.is_turtle {
                self.statement(cursor)
            } else {
                self.line(cursor)
            };
            if read.is_none() {
                self.triples.truncate(count);
                return cursor.is_at_end().then_some(start);
            }
        }
        Some(text.len())
    }

    pub fn finish(self) -> GraphBuilder {
        GraphBuilder {
            dictionary: self.terms.dictionary,
            facts: self.triples,
        }
    }

    fn line(&mut self, cursor: &mut Cursor<'_>) -> Option<()> {
        let mut term = |starts: &[u8]| {
            let first = cursor.next_in_line().filter(|byte| starts.contains(byte))?;
            match first {
                b'"' => self.terms.line_literal(cursor),
                _ => self.terms.node(cursor),
            }
        };
        let triple = [term(b"<_")?, term(b"<")?, term(b"<_\"")?];
        self.triples.push(triple);
        cursor.next_in_line();
        cursor.take(".")?;
        matches!(cursor.next_in_line(), None | Some(b'\n' | b'\r' | b'#')).then_some(())
    }

    fn statement(&mut self, cursor: &mut Cursor<'_>) -> Option<()> {
        if let Some((directive, has_dot)) = cursor.directive() {
            return self.terms.declare(directive, has_dot, cursor);
        }
        let (count, first) = (self.triples.len(), cursor.next_token()?);
        let subject = match first {
            b'[' | b'(' => self.object(cursor, 0)?,
            _ => self.terms.node(cursor)?,
        };
        let is_described = first == b'[' && self.triples.len() > count;
        if !(is_described && cursor.next_token()? == b'.') {
            self.properties(cursor, subject, 0)?;
        }
        cursor.mark(".")
    }

    fn properties(&mut self, cursor: &mut Cursor<'_>, subject: Id, depth: usize) -> Option<()> {
        loop {
            let predicate = self.terms.predicate(cursor)?;
            loop {
                let object = self.object(cursor, depth)?;
                self.triples.push([subject, predicate, object]);
                if cursor.mark(",").is_none() {
                    break;
                }
            }
            let mut goes_on = false;
            while cursor.mark(";").is_some() {
                goes_on = true;
            }
            if !goes_on || matches!(cursor.next_token()?, b'.' | b']') {
                return Some(());
            }
        }
    }

    fn object(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Option<Id> {
        match cursor.next_token()? {
            b'[' | b'(' if depth == MAX_DEPTH => None,
            b'[' => {
                cursor.take("[")?;
                let node = self.terms.anonymous();
                if cursor.next_token()? != b']' {
                    self.properties(cursor, node, depth + 1)?;
                }
                cursor.mark("]").map(|()| node)
            }
            b'(' => self.collection(cursor, depth + 1),
            _ => self.terms.value(cursor),
        }
    }

    fn collection(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Option<Id> {
        cursor.take("(")?;
        let mut cells = Vec::new();
        while cursor.mark(")").is_none() {
            cells.push((self.terms.anonymous(), self.object(cursor, depth)?));
        }
        let terms = &mut self.terms.dictionary;
        let [first, rest, mut next] =
            [rdf::FIRST, rdf::REST, rdf::NIL].map(|iri| terms.intern(iri));
        for (cell, member) in cells.into_iter().rev() {
            self.triples
                .extend([[cell, first, member], [cell, rest, next]]);
            next = cell;
        }
        Some(next)
    }
}
