//! The risk/register module.
