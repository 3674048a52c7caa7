//! The schemas module.
