//! Product trees, quantities and properties, and the match of the part that a risk names.
