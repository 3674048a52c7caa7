//! Text as people save it, and text for people to read.

mod columns;
mod decoder;
mod figures;
mod fingerprint;
mod guess;
mod natural_order;
mod wording;

pub(crate) use columns::{ColumnWidths, aligned};
pub(crate) use decoder::{Decoder, decode, encoding_named, read_file};
pub(crate) use figures::{figure, percent, with_error};
pub(crate) use fingerprint::fingerprint;
pub(crate) use natural_order::natural_order;
pub(crate) use wording::{closest, counted, printable};
