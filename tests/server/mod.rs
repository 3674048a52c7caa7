//! The server: its protocols, linked data and guards. Everything listens on loopback.

mod access_log;
mod client;
mod federation;
mod graph_store;
mod guards;
mod limits;
mod linked_data;
mod memory;
mod ontologies;
mod protocol;
#[cfg(feature = "rocksdb")]
mod served_store;
mod w3c;
