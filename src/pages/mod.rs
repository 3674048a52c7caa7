//! The pages module.
