//! Part 21 strings: their escapes, read and written.

use encoding_rs::Encoding;
use std::fmt::{self, Write};

/// A string that was read up to its closing apostrophe.
pub(super) struct Decoded {
    pub text: String,
    /// The bytes taken, with the closing apostrophe.
    pub length: usize,
    pub has_malformed_escape: bool,
    /// Whether `\S\'` was taken for an escape where it could also end the string.
    pub took_apostrophe: bool,
}

/// Reads the text behind an opening apostrophe; `None` if it does not close.
/// With `apostrophe_closes`, `\S\'` before a comma or a bracket ends the string, as in a path.
pub(super) fn decode(source: &str, apostrophe_closes: bool) -> Option<Decoded> {
    let mut cursor = Cursor(source);
    let mut page = None;
    let mut decoded = Decoded {
        text: String::new(),
        length: 0,
        has_malformed_escape: false,
        took_apostrophe: false,
    };
    loop {
        let plain = memchr::memchr3(b'\'', b'\\', b'\n', cursor.0.as_bytes())?;
        let (text, rest) = cursor.0.split_at(plain);
        decoded.text.push_str(text);
        cursor.0 = &rest[1..];
        match rest.as_bytes()[0] {
            b'\n' => {}
            b'\'' if cursor.eat("'") => decoded.text.push('\''),
            b'\'' => {
                decoded.length = source.len() - cursor.0.len();
                return Some(decoded);
            }
            _ => match escape(cursor, &mut page, apostrophe_closes, &mut decoded) {
                Some(after) => cursor = after,
                None => {
                    decoded.text.push('\\');
                    decoded.has_malformed_escape = true;
                }
            },
        }
    }
}

/// Reads what follows a backslash.
fn escape<'a>(
    mut cursor: Cursor<'a>,
    page: &mut Option<&'static Encoding>,
    apostrophe_closes: bool,
    decoded: &mut Decoded,
) -> Option<Cursor<'a>> {
    if cursor.eat("\\") {
        decoded.text.push('\\');
    } else if cursor.eat("X2\\") {
        let units = cursor.hex_run(4)?.into_iter().map(|unit| unit as u16);
        let text: Result<String, _> = char::decode_utf16(units).collect();
        decoded.text.push_str(&text.ok()?);
    } else if cursor.eat("X4\\") {
        let text: Option<String> = cursor.hex_run(8)?.into_iter().map(char::from_u32).collect();
        decoded.text.push_str(&text?);
    } else if cursor.eat("X\\") {
        decoded.text.push(char::from_u32(cursor.hex(2)?)?);
    } else if cursor.eat("S\\") {
        let low = cursor.next().filter(|c| matches!(c, ' '..='~'))?;
        if low == '\'' && cursor.is_at_value_end() {
            if apostrophe_closes {
                return None;
            }
            decoded.took_apostrophe = true;
        } else if low == '\'' {
            cursor.skip_doubled_apostrophe();
        }
        decoded.text.push(upper_half(low as u8 | 0x80, *page)?);
    } else if cursor.eat("P") {
        let part = cursor.next().filter(|c| matches!(c, 'A'..='I'))? as u8 - b'A' + 1;
        cursor.eat("\\").then_some(())?;
        *page = Encoding::for_label(format!("iso-8859-{part}").as_bytes()).filter(|_| part > 1);
    } else {
        return None;
    }
    Some(cursor)
}

fn upper_half(byte: u8, page: Option<&'static Encoding>) -> Option<char> {
    let Some(page) = page else {
        return Some(char::from(byte));
    };
    let bytes = [byte];
    page.decode_without_bom_handling_and_without_replacement(&bytes)?
        .chars()
        .next()
}

/// Reads characters past line breaks, which exporters put anywhere, even inside an escape.
#[derive(Clone, Copy)]
struct Cursor<'a>(&'a str);

impl Cursor<'_> {
    fn next(&mut self) -> Option<char> {
        let mut characters = self.0.trim_start_matches('\n').chars();
        let next = characters.next();
        self.0 = characters.as_str();
        next
    }

    fn eat(&mut self, expected: &str) -> bool {
        let mut ahead = *self;
        let found = expected.chars().all(|c| ahead.next() == Some(c));
        if found {
            *self = ahead;
        }
        found
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        (0..digits).try_fold(0, |code, _| Some(code << 4 | self.next()?.to_digit(16)?))
    }

    fn hex_run(&mut self, digits: usize) -> Option<Vec<u32>> {
        let mut codes = Vec::new();
        while !self.eat("\\X0\\") {
            codes.push(self.hex(digits)?);
        }
        Some(codes)
    }

    fn is_at_value_end(self) -> bool {
        self.0.trim_start().starts_with([',', ')'])
    }

    /// Some exporters double the apostrophe of `\S\'`. This skips the second one, which would end
    /// the string.
    fn skip_doubled_apostrophe(&mut self) {
        let rest = self.0.trim_start_matches('\'');
        let odd = (self.0.len() - rest.len()) % 2 == 1;
        if odd != Cursor(rest).is_at_value_end() {
            self.eat("'");
        }
    }
}

/// Writes the text in apostrophes, in ASCII.
pub(super) fn encode(text: &str, out: &mut impl Write) -> fmt::Result {
    out.write_char('\'')?;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let digits = hex_digits(first);
        let (run, after) =
            rest.split_at(rest.find(|c| hex_digits(c) != digits).unwrap_or(rest.len()));
        rest = after;
        if digits > 0 {
            write!(out, "\\X{}\\", digits / 2)?;
            run.chars()
                .try_for_each(|c| write!(out, "{:0digits$X}", u32::from(c)))?;
            out.write_str("\\X0\\")?;
        } else if run.contains(['\'', '\\']) {
            out.write_str(&run.replace('\\', "\\\\").replace('\'', "''"))?;
        } else {
            out.write_str(run)?;
        }
    }
    out.write_char('\'')
}

fn hex_digits(character: char) -> usize {
    match character {
        ' '..='~' => 0,
        '\0'..='\u{FFFF}' => 4,
        _ => 8,
    }
}
