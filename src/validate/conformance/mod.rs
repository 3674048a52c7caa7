//! The validate/conformance module.
