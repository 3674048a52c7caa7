//! Text as people save it, and text for people to read.

mod wording;

pub(crate) use wording::{closest, counted, printable};
