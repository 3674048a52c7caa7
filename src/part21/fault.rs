//! What can be wrong or odd in Part 21 text.

use super::parser::{MAX_NESTING, MAX_RECORD, MAX_STRING, MAX_WORD};
use std::fmt;

/// A syntax error at a byte offset.
#[derive(Debug)]
pub(super) struct Fault {
    pub kind: FaultKind,
    pub offset: usize,
}

#[derive(Debug, PartialEq)]
pub(super) enum FaultKind {
    Expected(&'static str, char),
    Truncated,
    UnclosedString,
    UnclosedComment,
    NumbersRunTogether,
    NumberOutOfRange,
    BadBinary,
    DuplicateInstance,
    DuplicateRecord(String),
    Misplaced(&'static str),
    Scope,
    TooDeep,
    WordTooLong,
    StringTooLong,
    RecordTooLong,
}

impl FaultKind {
    /// Whether reading more text could make the error go away.
    pub fn is_open_ended(&self) -> bool {
        matches!(self, Self::Truncated | Self::UnclosedComment)
    }

    pub fn is_limit(&self) -> bool {
        matches!(
            self,
            Self::TooDeep | Self::WordTooLong | Self::StringTooLong | Self::RecordTooLong
        )
    }
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Expected(wanted, found) => write!(f, "expected {wanted}, found {found:?}"),
            Self::Truncated => {
                f.write_str("the file is truncated: it ends before END-ISO-10303-21;")
            }
            Self::UnclosedString => {
                f.write_str("unclosed string: its closing apostrophe is missing")
            }
            Self::UnclosedComment => f.write_str("unclosed comment: its */ is missing"),
            Self::NumbersRunTogether => f.write_str("two numbers run together: a comma is missing"),
            Self::NumberOutOfRange => f.write_str("the number does not fit in 64 bits"),
            Self::BadBinary => f.write_str("a binary is hexadecimal digits in double quotes"),
            Self::DuplicateInstance => {
                f.write_str("duplicate instance number: an earlier instance has it")
            }
            Self::DuplicateRecord(keyword) => write!(f, "the complex instance has {keyword} twice"),
            Self::Misplaced(what) => f.write_str(what),
            Self::Scope => f.write_str("&SCOPE, which edition 2 withdrew, is not supported"),
            Self::TooDeep => write!(
                f,
                "values are nested deeper than the limit of {MAX_NESTING}"
            ),
            Self::WordTooLong => {
                write!(
                    f,
                    "a name or number is longer than the limit of {MAX_WORD} characters"
                )
            }
            Self::StringTooLong => {
                write!(
                    f,
                    "a string is longer than the limit of {} MiB",
                    MAX_STRING >> 20
                )
            }
            Self::RecordTooLong => {
                write!(
                    f,
                    "a record is longer than the limit of {} MiB",
                    MAX_RECORD >> 20
                )
            }
        }
    }
}

/// An irregularity that is read all the same, with a warning.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum ParseWarning {
    MalformedEscape,
    NotFinite,
    Underflow,
    MissingComma,
}

impl ParseWarning {
    /// The topic and the message of its warning.
    pub fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::MalformedEscape => (
                "malformed escapes",
                "a backslash starts no valid escape, and is kept as text",
            ),
            Self::NotFinite => (
                "reals that are not finite",
                "a real is not finite, and is kept as NaN or INF",
            ),
            Self::Underflow => (
                "reals that are too small",
                "a real is too small for 64 bits, and is read as 0",
            ),
            Self::MissingComma => ("missing commas", "a comma is missing between two `$`"),
        }
    }
}
