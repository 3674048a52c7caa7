//! Text as people save it, and text for people to read.

mod columns;
mod decoder;
mod figures;
mod fingerprint;
mod guess;
mod library_words;
mod natural_order;
mod rewording;
mod wording;

pub(crate) use columns::{ColumnWidths, aligned};
pub(crate) use decoder::{Decoder, decode, encoding_named, read_file};
pub(crate) use figures::{figure, percent, with_error};
pub(crate) use fingerprint::fingerprint;
pub(crate) use library_words::{for_caller, speak_as_command};
pub(crate) use natural_order::natural_order;
pub(crate) use rewording::Rewording;
#[cfg(test)]
pub(crate) use rewording::flags_left;
pub(crate) use wording::{closest, counted, printable};
