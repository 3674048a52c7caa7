//! What is special to risk: the ARM view and the shortcuts, probabilities, events and registers.

pub(crate) mod diagram;
mod graph;
mod options;
mod probability;
pub(crate) mod read;
pub(crate) mod register;

pub use options::{CausalOrder, Layer};
pub(crate) use probability::Distribution;
