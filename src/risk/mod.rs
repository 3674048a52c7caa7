//! What is special to risk.

pub(crate) mod diagram;
pub(crate) mod register;
