//! Lets a lenient reading drop one malformed value and keep the rest of its record.

use super::Value;
use super::fault::{Fault, FaultKind};
use super::parser::{Parsed, Parser};

impl Parser<'_> {
    /// When lenient, reads a malformed attribute as `$` if it is plain where the next one starts.
    /// A bad member of a list costs its whole attribute, since the others would shift.
    pub fn value_or_unset(&mut self, depth: usize) -> Parsed<Value> {
        let start = self.position;
        let parsed = self.value(depth);
        if !self.drops_bad_values || depth > 0 {
            return parsed;
        }
        let mut after = Parser::new(self.rest(), false);
        let fault = match (parsed, after.peek()) {
            (Ok(value), Ok(b',' | b')' | b'$') | Err(_)) => return Ok(value),
            (Ok(_), Ok(_)) => Fault {
                kind: FaultKind::Expected("',' or ')'", after.rest().chars().next().unwrap_or(' ')),
                offset: self.position + after.position,
            },
            (Err(fault), _) => fault,
        };
        let costs_record = fault.kind.is_limit() || fault.kind == FaultKind::NumbersRunTogether;
        match malformed_value_length(&self.text[start..]).filter(|_| !costs_record) {
            Some(length) => {
                self.position = start + length;
                self.dropped_values.push(fault);
                Ok(Value::Unset)
            }
            None => Err(fault),
        }
    }
}

/// The length of the attribute at the start of `text`, up to the `,` or `)` that ends it.
///
/// Gives `None` where it could be two attributes that lost their comma, or has lost a delimiter.
/// The attributes after it might then land in the wrong slots, so the record is skipped whole.
fn malformed_value_length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            b'\'' | b';' | b'=' | b'/' => return None,
            b',' | b')' if depth == 0 => {
                return is_one_value(text[..offset].trim()).then_some(offset);
            }
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ => {}
        }
    }
    None
}

fn is_one_value(text: &str) -> bool {
    let is_word = |text: &str| text.chars().all(|c| c.is_alphanumeric() || c == '_');
    if let Some((name, inside)) = text.split_once('(') {
        // A list or a typed value, whose first bracket closes at its very end.
        let mut depth = 1;
        let close = inside.find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        });
        let is_type_name = is_word(name.trim_end()) && !name.starts_with(char::is_numeric);
        return is_type_name && close.is_some_and(|close| close + 1 == inside.len());
    }
    let is_enclosed = |mark: char| {
        let inner = text.strip_prefix(mark).and_then(|it| it.strip_suffix(mark));
        inner.is_some_and(|inner| !inner.contains(mark))
    };
    if let Some(number) = text.strip_prefix('#') {
        return is_word(number);
    }
    // What is left is a number or a bare word, such as `1.E`, `NaN` or `.T`, or nothing at all.
    let unsigned = text.trim_start_matches(['+', '-']).to_ascii_uppercase();
    let unsigned = unsigned.replace("E-", "E").replace("E+", "E");
    is_enclosed('.') || is_enclosed('"') || unsigned.splitn(2, '.').all(is_word)
}
