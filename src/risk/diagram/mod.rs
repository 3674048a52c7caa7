//! The risk/diagram module.
