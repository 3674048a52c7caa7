//! The text of a schema file, and errors that point into it.

use crate::{Error, ErrorKind};

/// How many characters an excerpt shows on each side of the fault.
const EXCERPT_REACH: usize = 60;

#[derive(Debug)]
pub(super) struct SourceFile {
    pub name: String,
    pub text: String,
}

impl SourceFile {
    /// An error at a byte offset.
    pub fn error(&self, kind: ErrorKind, at: u32, message: impl Into<String>) -> Error {
        let (before, after) = self
            .text
            .split_at(self.text.floor_char_boundary(at as usize));
        let start = before.rfind(['\n', '\r']).map_or(0, |index| index + 1);
        let column = before[start..].chars().count();
        let left = before[start..]
            .chars()
            .skip(column.saturating_sub(EXCERPT_REACH));
        let right = rest_of_line(after).chars().take(EXCERPT_REACH);
        let excerpt = one_line(&left.chain(right).collect::<String>());
        let error = Error::new(kind, message)
            .in_file(&self.name)
            .at(self.line(at), column as u64 + 1);
        if excerpt.is_empty() {
            error
        } else {
            error.with_excerpt(excerpt)
        }
    }

    /// The line of a byte offset. LF, CRLF and CR each end a line.
    pub fn line(&self, at: u32) -> u64 {
        let bytes = self.text.as_bytes();
        let before = bytes.get(..at as usize).unwrap_or(bytes);
        let breaks = memchr::memchr2_iter(b'\n', b'\r', before)
            .filter(|&index| !bytes[index..].starts_with(b"\r\n"));
        breaks.count() as u64 + 1
    }
}

pub(super) fn rest_of_line(text: &str) -> &str {
    &text[..memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len())]
}

/// The text with each run of white space as one space.
pub(super) fn one_line(text: &str) -> String {
    let mut line = String::new();
    for word in text.split_whitespace() {
        if !line.is_empty() {
            line.push(' ');
        }
        line.push_str(word);
    }
    line
}
