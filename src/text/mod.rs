//! Text as people save it, and text for people to read.

mod columns;
mod decoder;
mod fingerprint;
mod guess;
mod wording;

pub(crate) use columns::{ColumnWidths, aligned};
pub(crate) use decoder::{Decoder, decode, encoding_named, read_file};
pub(crate) use fingerprint::fingerprint;
pub(crate) use wording::{closest, counted, printable};
