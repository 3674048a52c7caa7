//! EXPRESS text to tokens and tagged remarks.

use super::source::{SourceFile, one_line, rest_of_line};
use super::symbols::{Symbol, Symbols};
use super::syntax::Remark;
use crate::text::printable;
use crate::{Error, ErrorKind, Result};

const LONGEST_FILE: usize = 256 << 20;
const LONGEST_WORD: usize = 1024;
const LONGEST_LITERAL: usize = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Word(Symbol),
    Integer,
    Real,
    String,
    EncodedString,
    Binary,
    /// An operator or a punctuation mark, which the token's text tells.
    Mark,
    /// The end of the text, or the place of [`Lexed::fault`].
    End,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
}

pub(super) struct Lexed {
    /// The last one is always [`Kind::End`].
    pub tokens: Vec<Token>,
    pub remarks: Vec<Remark>,
    /// Why the tokens stop early. The parser reports it, unless it finds an earlier fault.
    pub fault: Option<Error>,
}

pub(super) fn lex(file: &SourceFile, symbols: &mut Symbols) -> Lexed {
    let mut lexer = Lexer {
        file,
        symbols,
        position: 0,
        tokens: Vec::with_capacity(file.text.len().min(LONGEST_FILE) / 8),
        remarks: Vec::new(),
    };
    let fault = lexer.run().err();
    let end = lexer.tokens.last().map_or(0, |token| token.end);
    lexer.tokens.push(Token {
        kind: Kind::End,
        start: end,
        end,
    });
    Lexed {
        tokens: lexer.tokens,
        remarks: lexer.remarks,
        fault,
    }
}

struct Lexer<'a> {
    file: &'a SourceFile,
    symbols: &'a mut Symbols,
    position: usize,
    tokens: Vec<Token>,
    remarks: Vec<Remark>,
}

impl<'a> Lexer<'a> {
    fn run(&mut self) -> Result<()> {
        self.limit("the schema file", self.file.text.len(), LONGEST_FILE)?;
        loop {
            let rest = self.rest();
            self.position += match rest.as_bytes() {
                [] => return Ok(()),
                // Ctrl-Z ends files from DOS.
                [b' ' | b'\t'..=b'\r' | 0x1A, ..] => {
                    1 + run_of(&rest.as_bytes()[1..], u8::is_ascii_whitespace)
                }
                [b'-', b'-', ..] => {
                    let line = rest_of_line(rest);
                    self.note_remark(&line[2..]);
                    line.len()
                }
                [b'(', b'*', ..] => self.embedded_remark()?,
                [0x80..=0xFF, ..] => self.wide_space()?,
                _ => self.token()?,
            };
        }
    }

    fn rest(&self) -> &'a str {
        &self.file.text[self.position..]
    }

    /// Adds the token ahead and gives its length.
    fn token(&mut self) -> Result<usize> {
        let rest = self.rest();
        let bytes = rest.as_bytes();
        let (kind, length) = match bytes {
            [b'a'..=b'z' | b'A'..=b'Z', ..] => {
                let length = run_of(bytes, |byte| byte.is_ascii_alphanumeric() || *byte == b'_');
                self.limit("a name", length, LONGEST_WORD)?;
                (Kind::Word(self.symbols.intern(&rest[..length])), length)
            }
            [b'0'..=b'9', ..] => {
                let (kind, length) = number(bytes);
                self.limit("a number", length, LONGEST_WORD)?;
                (kind, length)
            }
            [b'%', b'0' | b'1', ..] => {
                let digits = run_of(&bytes[1..], |byte| matches!(byte, b'0' | b'1'));
                (Kind::Binary, 1 + digits)
            }
            [b'\'', ..] => (Kind::String, self.quoted(b'\'')?),
            [b'"', ..] => (Kind::EncodedString, self.quoted(b'"')?),
            _ => (Kind::Mark, mark(bytes).ok_or_else(|| self.stray())?),
        };
        self.limit("a literal", length, LONGEST_LITERAL)?;
        self.tokens.push(Token {
            kind,
            start: self.position as u32,
            end: (self.position + length) as u32,
        });
        Ok(length)
    }

    fn quoted(&self, quote: u8) -> Result<usize> {
        let bytes = self.rest().as_bytes();
        let mut length = 0;
        // A doubled quote reads as the string closing and opening again.
        while bytes.get(length) == Some(&quote) {
            let inside = memchr::memchr(quote, &bytes[length + 1..]);
            length += inside.ok_or_else(|| self.error("this string is never closed"))? + 2;
        }
        Ok(length)
    }

    fn embedded_remark(&mut self) -> Result<usize> {
        let rest = self.rest();
        let bytes = rest.as_bytes();
        let (mut depth, mut length) = (1_usize, 2);
        while depth > 0 {
            length += memchr::memchr2(b'(', b'*', &bytes[length..]).ok_or_else(|| {
                self.error("this remark is never closed")
                    .with_hint("end it with `*)`; remarks nest, so each `(*` inside needs one too")
            })?;
            (depth, length) = match &bytes[length..] {
                [b'(', b'*', ..] => (depth + 1, length + 2),
                [b'*', b')', ..] => (depth - 1, length + 2),
                _ => (depth, length + 1),
            };
        }
        self.note_remark(&rest[2..length - 2]);
        Ok(length)
    }

    fn note_remark(&mut self, remark: &str) {
        let tagged = remark
            .strip_prefix('"')
            .and_then(|rest| rest.split_once('"'));
        if let Some((tag, text)) = tagged {
            self.remarks.push(Remark {
                at: self.position as u32,
                tag: tag.to_owned(),
                text: one_line(text),
            });
        }
    }

    /// Text copied out of a document has no-break spaces, and joined files have byte-order marks.
    fn wide_space(&self) -> Result<usize> {
        let next = self.rest().chars().next();
        next.filter(|next| next.is_whitespace() || *next == '\u{FEFF}')
            .map(char::len_utf8)
            .ok_or_else(|| self.stray())
    }

    fn limit(&self, what: &str, length: usize, longest: usize) -> Result<()> {
        if length <= longest {
            return Ok(());
        }
        let message = format!("{what} is longer than the limit of {longest} bytes");
        Err(self
            .file
            .error(ErrorKind::Limit, self.position as u32, message))
    }

    fn stray(&self) -> Error {
        let character = printable(&self.rest().chars().take(1).collect::<String>());
        self.error(&format!(
            "`{character}` is not allowed outside strings and remarks"
        ))
    }

    fn error(&self, message: &str) -> Error {
        self.file
            .error(ErrorKind::Syntax, self.position as u32, message)
    }
}

fn run_of(bytes: &[u8], belongs: impl Fn(&u8) -> bool) -> usize {
    bytes
        .iter()
        .position(|byte| !belongs(byte))
        .unwrap_or(bytes.len())
}

fn number(bytes: &[u8]) -> (Kind, usize) {
    let digits_from = |start: usize| start + run_of(&bytes[start..], u8::is_ascii_digit);
    let whole = digits_from(0);
    let mantissa = match bytes.get(whole) {
        Some(b'.') => digits_from(whole + 1),
        _ => whole,
    };
    let length = match &bytes[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            digits_from(mantissa + 2)
        }
        _ => mantissa,
    };
    (
        if length == whole {
            Kind::Integer
        } else {
            Kind::Real
        },
        length,
    )
}

fn mark(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [b':', b'<', b'>', b':', ..] => Some(4),
        [b':', b'=', b':', ..] => Some(3),
        [b':' | b'<' | b'>', b'=', ..]
        | [b'<', b'>' | b'*', ..]
        | [b'*', b'*', ..]
        | [b'|', b'|', ..] => Some(2),
        [first, ..] if b"();,.:\\[]{}=<>+-*/|?".contains(first) => Some(1),
        _ => None,
    }
}
