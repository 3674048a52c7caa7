//! The express module.
