//! Running SPARQL: prefixes, parameters, entailment and the bundled queries.
//!
//! A text is checked and parsed, its algebra is rewritten, and the store evaluates the result.

mod abort;
mod algebra;
mod answer;
mod catalogue;
mod controls;
mod describe;
mod detached;
mod engine;
mod entailment;
mod format;
mod functions;
mod inherited;
mod join_order;
mod known_terms;
mod limits;
mod network;
mod normalize;
mod ontology_graphs;
mod parameters;
mod parse;
mod per_graph;
mod plan;
mod prefixes;
mod prepared;
mod remote_paths;
mod remote_rewrite;
mod request;
mod sorting;
mod spelling;
mod syntax_error;
mod table;
mod text_sizes;
pub(crate) mod tokens;
mod update;
mod workbook;
mod xml;

pub(crate) use crate::store::walk::tested_mut;
pub use answer::Answer;
pub(crate) use answer::write_triples;
pub(crate) use catalogue::{Bundled, catalogue};
pub(crate) use controls::Controls;
pub(crate) use describe::{Description, describe};
pub(crate) use detached::DetachedSelect;
pub(crate) use engine::Engine;
pub(crate) use format::AnswerKind;
pub use format::Format;
pub(crate) use limits::{STACK_SIZE, check_size, check_text, on_large_stack, on_stack, stack_for};
pub(crate) use network::AllowedHost;
pub(crate) use parameters::unquoted;
pub use request::Query;
pub(crate) use update::{PreparedUpdate, Step};
pub(crate) use xml::XmlGuard;
