//! The server: its protocols, linked data and guards. Everything listens on loopback.

mod access_log;
mod client;
mod edit_safety;
mod editing;
mod federation;
mod forms;
mod graph_store;
mod guards;
mod limits;
mod linked_data;
mod linking;
mod memory;
mod ontologies;
mod protocol;
#[cfg(feature = "rocksdb")]
mod served_store;
mod uploads;
mod w3c;
