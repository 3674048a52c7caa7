//! The text of one cell: placeholders, and what `sheet::cell` reads.

pub(super) use crate::sheet::cell::*;

/// What people type for "nothing here", after [`fold`].
const PLACEHOLDERS: &[&str] = &[
    "",
    "na",
    "none",
    "nil",
    "null",
    "nan",
    "tbd",
    "tbc",
    "нет",
    "нд",
    "отсутствует",
    "отсутствуют",
];

/// Whether the cell is empty, or says so with a dash, "n/a" or the like.
pub(super) fn is_placeholder(text: &str) -> bool {
    let plain = |c: char| c.is_alphanumeric() || "-–—?./ ".contains(c);
    text.len() <= 24 && text.chars().all(plain) && PLACEHOLDERS.contains(&fold(text).as_str())
}
