//! The tokens and parameters of Part 21.

use super::fault::{Fault, FaultKind, ParseWarning};
use super::{Record, Value, string};

pub(crate) const MAX_NESTING: usize = 64;
pub(super) const MAX_WORD: usize = 1024;
pub(super) const MAX_STRING: usize = 64 << 20;
pub(super) const MAX_RECORD: usize = 256 << 20;

pub(super) type Parsed<T> = Result<T, Fault>;

/// Whether the text can be written as a keyword.
pub(crate) fn is_keyword(text: &str) -> bool {
    let name = text.strip_prefix('!').unwrap_or(text);
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.bytes().all(is_word_byte)
}

/// Whether the text can stand between the quotes of a binary.
pub(crate) fn is_binary(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Whether the text is exactly one edition 3 name or resource.
pub(crate) fn is_external(text: &str) -> bool {
    let mut parser = Parser::new(text, false);
    matches!(parser.value(0), Ok(Value::External(_))) && parser.position == text.len()
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-'
}

/// A parser of one statement, over text whose line ends are all `\n`.
pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub position: usize,
    pub warnings: Vec<(ParseWarning, usize)>,
    apostrophe_closes: bool,
    /// Whether a `\S\'` was read as an escape, though its apostrophe could also have closed the
    /// string.
    pub took_apostrophe: bool,
    /// The start of a string that contains `);`, and so may have lost its closing apostrophe.
    pub suspect_string: Option<usize>,
    /// Whether a malformed attribute is read as `$`, where the default is to fail.
    pub drops_bad_values: bool,
    /// What was wrong with each attribute that was read as `$`.
    pub dropped_values: Vec<Fault>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, apostrophe_closes: bool) -> Self {
        Self {
            text,
            position: 0,
            warnings: Vec::new(),
            apostrophe_closes,
            took_apostrophe: false,
            suspect_string: None,
            drops_bad_values: false,
            dropped_values: Vec::new(),
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    pub fn fault<T>(&self, kind: FaultKind) -> Parsed<T> {
        Err(Fault {
            kind,
            offset: self.position,
        })
    }

    pub fn unexpected<T>(&self, wanted: &'static str) -> Parsed<T> {
        self.fault(match self.rest().chars().next() {
            Some(found) => FaultKind::Expected(wanted, found),
            None => FaultKind::Truncated,
        })
    }

    /// The first byte of the next token, past white space and comments.
    pub fn peek(&mut self) -> Parsed<u8> {
        loop {
            match self.byte() {
                None => return self.fault(FaultKind::Truncated),
                Some(b' ' | b'\n' | b'\t' | 0x0B | 0x0C) => self.position += 1,
                Some(b'/') if self.rest().starts_with("/*") => match self.rest()[2..].find("*/") {
                    Some(length) => self.position += length + 4,
                    None => return self.fault(FaultKind::UnclosedComment),
                },
                Some(0x80..) if self.rest().starts_with(['\u{A0}', '\u{FEFF}']) => {
                    self.position += self.rest().chars().next().map_or(1, char::len_utf8);
                }
                Some(byte) => return Ok(byte),
            }
        }
    }

    pub fn eat(&mut self, mark: u8) -> Parsed<bool> {
        let found = self.peek()? == mark;
        self.position += usize::from(found);
        Ok(found)
    }

    pub fn expect(&mut self, mark: u8, wanted: &'static str) -> Parsed<()> {
        if self.eat(mark)? {
            Ok(())
        } else {
            self.unexpected(wanted)
        }
    }

    fn take_while(&mut self, accept: impl Fn(u8) -> bool) -> Parsed<&'a str> {
        let rest = self.rest();
        let length = rest
            .bytes()
            .take(MAX_WORD + 1)
            .take_while(|byte| accept(*byte))
            .count();
        if length > MAX_WORD {
            return self.fault(FaultKind::WordTooLong);
        }
        self.position += length;
        Ok(&rest[..length])
    }

    pub fn word(&mut self, wanted: &'static str) -> Parsed<&'a str> {
        match self.byte() {
            Some(b'A'..=b'Z' | b'a'..=b'z' | b'_') => self.take_while(is_word_byte),
            _ => self.unexpected(wanted),
        }
    }

    pub fn keyword(&mut self) -> Parsed<String> {
        self.peek()?;
        let start = self.position;
        self.eat(b'!')?;
        self.word("a keyword")?;
        Ok(self.text[start..self.position].to_ascii_uppercase())
    }

    pub fn record(&mut self) -> Parsed<Record> {
        let keyword = self.keyword()?;
        let values = self.list(0)?;
        Ok(Record { keyword, values })
    }

    pub fn list(&mut self, depth: usize) -> Parsed<Vec<Value>> {
        self.expect(b'(', "'('")?;
        let mut values = Vec::new();
        if self.eat(b')')? {
            return Ok(values);
        }
        loop {
            values.push(self.value_or_unset(depth)?);
            match (self.peek()?, values.last()) {
                (b',', _) => self.position += 1,
                (b')', _) => {
                    self.position += 1;
                    return Ok(values);
                }
                (b'$', Some(Value::Unset)) => self.note(ParseWarning::MissingComma, self.position),
                (b'0'..=b'9' | b'.' | b'+' | b'-', Some(Value::Real(_) | Value::Integer(_))) => {
                    return self.fault(FaultKind::NumbersRunTogether);
                }
                _ => return self.unexpected("',' or ')'"),
            }
        }
    }

    fn note(&mut self, warning: ParseWarning, offset: usize) {
        if self.warnings.iter().all(|(known, _)| *known != warning) {
            self.warnings.push((warning, offset));
        }
    }

    pub fn value(&mut self, depth: usize) -> Parsed<Value> {
        let first = self.peek()?;
        if depth > MAX_NESTING {
            return self.fault(FaultKind::TooDeep);
        }
        match first {
            b'#' | b'@' => self.name(),
            b'0'..=b'9' | b'+' | b'-' => self.number(),
            b'.' if self.rest()[1..].starts_with(|c: char| c.is_ascii_digit()) => self.number(),
            b'.' => self.enumeration(),
            b'\'' => self.string(),
            b'"' => self.binary(),
            b'(' => self.list(depth + 1).map(Value::List),
            b'<' => Ok(Value::External(format!("<{}>", self.resource()?))),
            b'$' | b'*' => {
                self.position += 1;
                Ok(if first == b'$' {
                    Value::Unset
                } else {
                    Value::Derived
                })
            }
            b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!' => self.typed_value(depth),
            _ => self.unexpected("a value"),
        }
    }

    fn typed_value(&mut self, depth: usize) -> Parsed<Value> {
        let keyword = self.keyword()?;
        self.expect(b'(', "'(' after a type's name")?;
        let value = self.value(depth + 1)?;
        self.expect(b')', "')' after a typed value")?;
        Ok(Value::Typed(keyword, Box::new(value)))
    }

    /// `#12`, or one of edition 3's other names.
    pub fn name(&mut self) -> Parsed<Value> {
        let start = self.position;
        let is_instance = self.byte() == Some(b'#');
        self.position += 1;
        let digits = self.take_while(|byte| byte.is_ascii_digit())?;
        if digits.is_empty() {
            self.word("an instance number")?;
        } else if is_instance {
            return digits.parse().map(Value::Reference).map_err(|_| Fault {
                kind: FaultKind::NumberOutOfRange,
                offset: start,
            });
        }
        Ok(Value::External(
            self.text[start..self.position].to_ascii_uppercase(),
        ))
    }

    fn number(&mut self) -> Parsed<Value> {
        let start = self.position;
        let digit = |byte: u8| byte.is_ascii_digit();
        self.skip_one_of(b"+-");
        let mut digits = self.take_while(digit)?.len();
        let mut is_real = self.skip_one_of(b".");
        if is_real {
            if self.byte() == Some(b'#') {
                return self.not_finite(start);
            }
            digits += self.take_while(digit)?.len();
        }
        if digits == 0 {
            return self.unexpected("a digit");
        }
        let mantissa = &self.text[start..self.position];
        if self.skip_one_of(b"Ee") {
            is_real = true;
            self.skip_one_of(b"+-");
            if self.take_while(digit)?.is_empty() {
                return self.unexpected("the digits of an exponent");
            }
        }
        let text = &self.text[start..self.position];
        let value = if is_real {
            text.parse()
                .ok()
                .filter(|real: &f64| real.is_finite())
                .map(Value::Real)
        } else {
            text.parse().ok().map(Value::Integer)
        };
        if matches!(value, Some(Value::Real(0.0)))
            && mantissa.bytes().any(|byte| matches!(byte, b'1'..=b'9'))
        {
            self.note(ParseWarning::Underflow, start);
        }
        value.ok_or(Fault {
            kind: FaultKind::NumberOutOfRange,
            offset: start,
        })
    }

    fn skip_one_of(&mut self, bytes: &[u8]) -> bool {
        let found = self.byte().is_some_and(|byte| bytes.contains(&byte));
        self.position += usize::from(found);
        found
    }

    /// What Microsoft's C library prints for infinity and NaN, such as `-1.#IND`.
    fn not_finite(&mut self, start: usize) -> Parsed<Value> {
        let mark = self.position;
        self.position += 1;
        let word = self.take_while(|byte| is_word_byte(byte) || byte == b'+')?;
        let real = match word.to_ascii_uppercase().get(..3) {
            Some("INF") if self.text[start..].starts_with('-') => f64::NEG_INFINITY,
            Some("INF") => f64::INFINITY,
            Some("IND" | "QNA" | "SNA" | "NAN") => f64::NAN,
            _ => {
                self.position = mark;
                return self.unexpected("',' or ')'");
            }
        };
        self.note(ParseWarning::NotFinite, start);
        Ok(Value::Real(real))
    }

    fn enumeration(&mut self) -> Parsed<Value> {
        self.position += 1;
        let item = self.word("an enumeration item")?;
        if !self.skip_one_of(b".") {
            return self.unexpected("'.' after an enumeration item");
        }
        Ok(Value::Enumeration(item.to_ascii_uppercase()))
    }

    fn string(&mut self) -> Parsed<Value> {
        let start = self.position;
        let source = &self.rest()[1..];
        let decoded = string::decode(source, self.apostrophe_closes);
        let raw = &source[..decoded.as_ref().map_or(source.len(), |d| d.length)];
        if memchr::memchr(b';', raw.as_bytes()).is_some() && raw.contains(");") {
            self.suspect_string.get_or_insert(start);
            if swallows_an_instance(raw) {
                self.took_apostrophe |= raw.contains("\\S\\'");
                return self.fault(FaultKind::UnclosedString);
            }
        }
        if raw.len() > MAX_STRING {
            return self.fault(FaultKind::StringTooLong);
        }
        let Some(decoded) = decoded else {
            self.took_apostrophe |= raw.contains("\\S\\'");
            return self.fault(FaultKind::Truncated);
        };
        if decoded.has_malformed_escape {
            self.note(ParseWarning::MalformedEscape, start);
        }
        self.took_apostrophe |= decoded.took_apostrophe;
        self.position += 1 + decoded.length;
        Ok(Value::String(decoded.text))
    }

    fn binary(&mut self) -> Parsed<Value> {
        let digits = self.enclosed('"', |c| c.is_ascii_hexdigit(), FaultKind::BadBinary)?;
        Ok(Value::Binary(digits.to_ascii_uppercase()))
    }

    /// The text of `<...>`.
    pub fn resource(&mut self) -> Parsed<String> {
        if self.peek()? != b'<' {
            return self.unexpected("'<'");
        }
        let fault = FaultKind::Misplaced("a resource is a URI between '<' and '>'");
        self.enclosed('>', |c| !c.is_control() && c != '<', fault)
    }

    fn enclosed(
        &mut self,
        close: char,
        allowed: fn(char) -> bool,
        fault: FaultKind,
    ) -> Parsed<String> {
        let source = &self.rest()[1..];
        match source.find(|c| c == close || !(c == '\n' || allowed(c))) {
            Some(end) if end > MAX_STRING => self.fault(FaultKind::StringTooLong),
            Some(end) if source[end..].starts_with(close) => {
                self.position += end + 2;
                Ok(source[..end].replace('\n', ""))
            }
            Some(_) => self.fault(fault),
            None => self.fault(FaultKind::Truncated),
        }
    }
}

/// Whether a string runs from the end of a record into an instance on a later line.
fn swallows_an_instance(raw: &str) -> bool {
    raw.match_indices(");").any(|(index, _)| {
        let after = raw[index + 2..].trim_start_matches([' ', '\t']);
        after.starts_with('\n') && starts_instance(after.trim_start())
    })
}

/// Whether the text starts like `#12 =`.
pub(super) fn starts_instance(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|number| {
        let after = number.trim_start_matches(|c: char| c.is_ascii_digit());
        after.len() < number.len() && after.trim_start().starts_with('=')
    })
}
