//! Validation.

pub(crate) mod conformance;
