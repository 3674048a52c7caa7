//! Turns one file's tokens into terms, by its prefixes and its base.

use super::cursor::{Cursor, Directive};
use crate::graph::{Dictionary, Id};
use oxigraph::model::vocab::{rdf, xsd};
use oxigraph::model::{BlankNodeRef, Literal, LiteralRef, NamedNodeRef, TermRef};
use oxiri::Iri;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// Starts the label of each node that the file gives none.
const ANONYMOUS: &str = "anonymous-";

#[derive(Default)]
pub(super) struct TermReader {
    pub dictionary: Dictionary,
    base: Option<Iri<String>>,
    prefixes: FxHashMap<String, Iri<String>>,
    /// Each language tag as written, with its lower case.
    languages: FxHashMap<String, String>,
    anonymous: u64,
    scratch: String,
}

impl TermReader {
    /// Reads a directive. It takes effect only when complete, since an unfinished one is read again.
    pub fn declare(
        &mut self,
        directive: Directive,
        has_dot: bool,
        cursor: &mut Cursor<'_>,
    ) -> Option<()> {
        cursor.next_token()?;
        let prefix = match directive {
            Directive::Prefix => Some(cursor.prefix().filter(|prefix| is_prefix(prefix))?),
            Directive::Base => None,
        };
        cursor.next_token()?;
        let written = cursor.bracketed()?;
        let iri = match &self.base {
            Some(base) => base.resolve(written).ok()?,
            None => Iri::parse(written.to_owned()).ok()?,
        };
        if has_dot {
            cursor.mark(".")?;
        }
        match prefix {
            Some(prefix) => drop(self.prefixes.insert(prefix.to_owned(), iri)),
            None => self.base = Some(iri),
        }
        Some(())
    }

    pub fn anonymous(&mut self) -> Id {
        self.anonymous += 1;
        self.scratch.clear();
        self.scratch
            .extend([ANONYMOUS, itoa::Buffer::new().format(self.anonymous)]);
        self.dictionary
            .intern(BlankNodeRef::new_unchecked(&self.scratch))
    }

    pub fn predicate(&mut self, cursor: &mut Cursor<'_>) -> Option<Id> {
        cursor.next_token()?;
        match cursor.keyword("a") {
            Some(()) => Some(self.dictionary.intern(rdf::TYPE)),
            None => self.iri(cursor),
        }
    }

    /// An IRI, or a blank node with a label.
    pub fn node(&mut self, cursor: &mut Cursor<'_>) -> Option<Id> {
        if cursor.take("_:").is_none() {
            return self.iri(cursor);
        }
        let label = cursor.label();
        let label = cursor.end_name(label)?;
        (!label.is_empty() && !label.starts_with(ANONYMOUS))
            .then(|| self.dictionary.intern(BlankNodeRef::new_unchecked(label)))
    }

    /// Any term of Turtle that is not in brackets.
    pub fn value(&mut self, cursor: &mut Cursor<'_>) -> Option<Id> {
        let mut typed = |(text, datatype)| {
            self.dictionary
                .intern(LiteralRef::new_typed_literal(text, datatype))
        };
        match cursor.peek()? {
            b'"' | b'\'' => self.literal(cursor.quotes()?, cursor),
            b'0'..=b'9' | b'+' | b'-' => cursor.number().map(typed),
            b't' if cursor.keyword("true").is_some() => Some(typed(("true", xsd::BOOLEAN))),
            b'f' if cursor.keyword("false").is_some() => Some(typed(("false", xsd::BOOLEAN))),
            _ => self.node(cursor),
        }
    }

    /// A literal of N-Triples, which has no prefixes and one kind of quote.
    pub fn line_literal(&mut self, cursor: &mut Cursor<'_>) -> Option<Id> {
        self.literal("\"", cursor)
    }

    fn literal(&mut self, quotes: &str, cursor: &mut Cursor<'_>) -> Option<Id> {
        let text = cursor.string(quotes)?;
        if cursor.take("^^").is_some() {
            let datatype = self.iri(cursor)?;
            let TermRef::NamedNode(datatype) = self.dictionary.term(datatype) else {
                return None;
            };
            if datatype == rdf::LANG_STRING {
                return None;
            }
            datatype.as_str().clone_into(&mut self.scratch);
            let datatype = NamedNodeRef::new_unchecked(&self.scratch);
            Some(
                self.dictionary
                    .intern(LiteralRef::new_typed_literal(&text, datatype)),
            )
        } else if cursor.take("@").is_some() {
            let written = cursor.language();
            if !self.languages.contains_key(written) {
                let checked = Literal::new_language_tagged_literal("", written).ok()?;
                let language = checked.language()?.to_owned();
                self.languages.insert(written.to_owned(), language);
            }
            let language = &self.languages[written];
            let literal = LiteralRef::new_language_tagged_literal_unchecked(&text, language);
            Some(self.dictionary.intern(literal))
        } else {
            Some(
                self.dictionary
                    .intern(LiteralRef::new_simple_literal(&text)),
            )
        }
    }

    fn iri(&mut self, cursor: &mut Cursor<'_>) -> Option<Id> {
        if cursor.peek()? == b'<' {
            let written = cursor.bracketed()?;
            let Some(base) = &self.base else {
                return checked(&mut self.dictionary, written, "");
            };
            self.scratch.clear();
            base.resolve_into(written, &mut self.scratch).ok()?;
            return Some(self.dictionary.intern_iri(&self.scratch, ""));
        }
        let namespace = self.prefixes.get(cursor.prefix()?)?;
        match cursor.local_name()? {
            // A plain local name cannot spoil an IRI, unless it lands in the host or the port.
            Cow::Borrowed(local) if !namespace.path().is_empty() => {
                Some(self.dictionary.intern_iri(namespace, local))
            }
            local => checked(&mut self.dictionary, namespace, &local),
        }
    }
}

/// Checks an IRI the first time that it is met.
fn checked(dictionary: &mut Dictionary, namespace: &str, local: &str) -> Option<Id> {
    let known = dictionary.len();
    let id = dictionary.intern_iri(namespace, local);
    (id.index() < known || Iri::parse([namespace, local].concat()).is_ok()).then_some(id)
}

fn is_prefix(name: &str) -> bool {
    name.is_empty() || name.starts_with(|c: char| c.is_ascii_alphabetic()) && !name.ends_with('.')
}
