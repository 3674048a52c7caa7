//! A graph as one immutable file of sorted, compressed tables: a *pack*.
//!
//! Most terms of a STEP model are instances, so those need no dictionary. A [`Key`] holds an
//! instance's number and the path of a node under it. Every other term is a numbered text.
//!
//! ```text
//! <pump/13> a mim:value_representation_item ; mim:value_component <pump/13/value> .
//!
//! predicates   0 rdf:type   1 mim:value_component
//! paths        0 /value
//! texts        0 mim:value_representation_item
//! SPO rows     (#13, 0, text 0)   (#13, 1, #13 + path 0)
//! ```
//!
//! The rows are kept in the orders SPO, OPS and PSO, so a pattern is a range of one table. A table
//! is a run of small blocks under an index of two levels. Nothing is read before a look-up needs
//! it, and each block has a checksum.
//!
//! | File | Its job |
//! |---|---|
//! | `blocks` | Bytes in a file or in memory, with checksums |
//! | `rows` | Keys, rows, and their delta coding |
//! | `table` | The index over a table's blocks, and the cache |
//! | `texts` | Numbered texts, found by number or by value |
//! | `reader`, `writer`, `sorter` | A whole pack |

mod blocks;
mod reader;
mod rows;
mod sorter;
mod table;
#[cfg(test)]
mod tests;
mod texts;
mod writer;

pub(crate) use blocks::Bytes;
pub(crate) use reader::{Matches, Pack, Section};
pub(crate) use rows::{Key, Row};
pub(crate) use texts::{TextReader, text_hash};
pub(crate) use writer::{PackWriter, Summary, lies_under_a_model, split_instance};
