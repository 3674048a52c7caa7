//! The tokens of Turtle, as they are spelt.

use memchr::{memchr, memchr2};
use oxigraph::model::NamedNodeRef;
use oxigraph::model::vocab::xsd;
use std::borrow::Cow;

/// What a backslash may stand before in a local name.
const RESERVED: &[u8] = b"_~.-!$&'()*+,;=/?#@%";

#[derive(Clone, Copy)]
pub(super) enum Directive {
    Prefix,
    Base,
}

/// A place in a text. A token that the text ends in leaves it at the end.
pub(super) struct Cursor<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0 }
    }

    pub fn position(&self) -> usize {
        self.at
    }

    pub fn is_at_end(&self) -> bool {
        self.at == self.text.len()
    }

    fn rest(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.at..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// `accepts` takes ASCII only, so the run ends between characters.
    fn run(&mut self, accepts: impl Fn(u8) -> bool) -> &'t str {
        let (start, rest) = (self.at, self.rest());
        self.at += rest.iter().take_while(|byte| accepts(**byte)).count();
        &self.text[start..self.at]
    }

    /// Moves on to what was found, or to the end for nothing.
    fn skip_to(&mut self, found: Option<usize>) -> Option<&'t str> {
        let start = self.at;
        self.at = found.map_or(self.text.len(), |length| start + length);
        found.map(|_| &self.text[start..self.at])
    }

    /// Skips blanks, and gives the byte after them.
    pub fn next_in_line(&mut self) -> Option<u8> {
        self.run(|byte| matches!(byte, b' ' | b'\t'));
        self.peek()
    }

    /// Skips white space and comments, and gives the byte after them.
    pub fn next_token(&mut self) -> Option<u8> {
        loop {
            match self.peek()? {
                b' ' | b'\t' | b'\n' | b'\r' => self.at += 1,
                b'#' => drop(self.skip_to(memchr2(b'\n', b'\r', self.rest()))),
                other => return Some(other),
            }
        }
    }

    #[inline]
    pub fn take(&mut self, spelling: &str) -> Option<()> {
        let is_next = self.rest().starts_with(spelling.as_bytes());
        is_next.then(|| self.at += spelling.len())
    }

    /// Takes a punctuation mark if it is the next token.
    #[inline]
    pub fn mark(&mut self, mark: &str) -> Option<()> {
        self.next_token()?;
        self.take(mark)
    }

    /// Takes a word unless it only starts a longer one.
    #[inline]
    pub fn keyword(&mut self, word: &str) -> Option<()> {
        let after = self.rest().strip_prefix(word.as_bytes())?;
        let next = after.iter().find(|byte| **byte != b'.');
        let goes_on = next.is_some_and(|&byte| is_name(byte) || byte == b':' || !byte.is_ascii());
        (!goes_on).then(|| self.at += word.len())
    }

    /// Takes `@prefix`, `@base` or their SPARQL forms, and tells whether a dot must end the directive.
    pub fn directive(&mut self) -> Option<(Directive, bool)> {
        let spellings = [
            ("@prefix", Directive::Prefix, true),
            ("@base", Directive::Base, true),
            ("PREFIX", Directive::Prefix, false),
            ("BASE", Directive::Base, false),
        ];
        let mut spellings = spellings.into_iter();
        let (_, directive, has_dot) = spellings.find(|(word, ..)| self.keyword(word).is_some())?;
        Some((directive, has_dot))
    }

    /// The text between angle brackets. Escapes are not decoded, so one makes the IRI check fail.
    pub fn bracketed(&mut self) -> Option<&'t str> {
        self.take("<")?;
        let iri = self.skip_to(memchr(b'>', self.rest()))?;
        self.take(">").map(|()| iri)
    }

    /// The part of a name before its colon.
    pub fn prefix(&mut self) -> Option<&'t str> {
        let prefix = self.run(is_name);
        self.take(":").map(|()| prefix)
    }

    /// The label of a blank node, or the part of a name after its colon as far as it is plain.
    pub fn label(&mut self) -> &'t str {
        if matches!(self.peek(), Some(b'-' | b'.')) {
            return "";
        }
        self.run(is_name)
    }

    /// The part of a name after its colon. It is borrowed only if it has no colon or escape.
    pub fn local_name(&mut self) -> Option<Cow<'t, str>> {
        let (mut plain, mut unescaped) = (self.label(), String::new());
        loop {
            let (length, character) = match *self.rest() {
                [b':', ..] => (1, b':'),
                [b'\\', reserved, ..] if RESERVED.contains(&reserved) => (2, reserved),
                [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
                    (1, b'%')
                }
                _ => return self.end_name(plain).map(|last| joined(unescaped, last)),
            };
            unescaped.push_str(plain);
            unescaped.push(character.into());
            self.at += length;
            plain = self.run(is_name);
        }
    }

    /// Gives back the dots that the name just taken ends in.
    pub fn end_name(&mut self, name: &'t str) -> Option<&'t str> {
        if self.peek().is_some_and(|byte| !byte.is_ascii()) {
            return None;
        }
        let kept = name.trim_end_matches('.');
        self.at -= name.len() - kept.len();
        Some(kept)
    }

    pub fn language(&mut self) -> &'t str {
        self.run(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    }

    /// The number as written, and its datatype.
    pub fn number(&mut self) -> Option<(&'t str, NamedNodeRef<'static>)> {
        let (start, mut datatype) = (self.at, xsd::INTEGER);
        self.signed_digits()?;
        if matches!(self.rest(), [b'.', b'0'..=b'9' | b'e' | b'E', ..]) {
            self.at += 1;
            self.run(|byte| byte.is_ascii_digit());
            datatype = xsd::DECIMAL;
        }
        if self.take("e").or_else(|| self.take("E")).is_some() {
            self.signed_digits()?;
            datatype = xsd::DOUBLE;
        }
        Some((&self.text[start..self.at], datatype))
    }

    fn signed_digits(&mut self) -> Option<()> {
        self.take("+").or_else(|| self.take("-"));
        (!self.run(|byte| byte.is_ascii_digit()).is_empty()).then_some(())
    }

    /// A string between these quotes, which are one character or three.
    pub fn string(&mut self, quotes: &str) -> Option<Cow<'t, str>> {
        self.take(quotes)?;
        let (quote, mut unescaped) = (quotes.as_bytes()[0], String::new());
        loop {
            let part = self.skip_to(memchr2(quote, b'\\', self.rest()))?;
            if quotes.len() == 1 && memchr2(b'\n', b'\r', part.as_bytes()).is_some() {
                return None;
            }
            if self.take(quotes).is_some() {
                return Some(joined(unescaped, part));
            }
            unescaped.push_str(part);
            self.at += 1;
            unescaped.push(match self.text.as_bytes()[self.at - 1] {
                b'\\' => self.escape()?,
                lone_quote => lone_quote.into(),
            });
        }
    }

    /// The quotes of the string that starts here.
    pub fn quotes(&self) -> Option<&'static str> {
        ["\"\"\"", "\"", "'''", "'"]
            .into_iter()
            .find(|quotes| self.rest().starts_with(quotes.as_bytes()))
    }

    fn escape(&mut self) -> Option<char> {
        let letter = self.peek().filter(u8::is_ascii)?;
        self.at += 1;
        let length = match letter {
            b't' => return Some('\t'),
            b'b' => return Some('\x08'),
            b'n' => return Some('\n'),
            b'r' => return Some('\r'),
            b'f' => return Some('\x0C'),
            b'"' | b'\'' | b'\\' => return Some(letter.into()),
            b'u' => 4,
            b'U' => 8,
            _ => return None,
        };
        let mut digits = self.rest().get(..length)?.iter();
        let code = digits.try_fold(0, |code, digit| {
            Some(code << 4 | char::from(*digit).to_digit(16)?)
        })?;
        self.at += length;
        char::from_u32(code)
    }
}

fn joined(unescaped: String, last: &str) -> Cow<'_, str> {
    if unescaped.is_empty() {
        last.into()
    } else {
        (unescaped + last).into()
    }
}

fn is_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.')
}
