//! The differences between two revisions of a model.
