//! Files of any format to a model's triples, and a model's triples to files of any format.

mod archive;
mod background;
mod destination;
mod fault_line;
mod file_set;
mod format;
mod infer;
mod input;
mod output;
mod part21_export;
mod part21_source;
mod quads;
mod rdf_guard;
mod rdf_source;
mod rdf_writer;
mod read_ahead;
mod sniff;
mod source;
mod spool;
mod summary;
mod temporary;
mod xml_end;

pub use destination::Destination;
pub(crate) use file_set::{open_sets, unused_name};
pub use format::Format;
pub use output::WriteOptions;
pub(crate) use output::{Loaded, rebuild_with, write_model};
pub use quads::QuadOptions;
pub(crate) use quads::{GraphSink, QuadTaker, give_graph};
pub use source::{ReadOptions, Source};
pub use summary::Summary;
#[cfg(unix)]
pub(crate) use temporary::remove_unfinished;
