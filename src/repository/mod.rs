//! The repository module.
