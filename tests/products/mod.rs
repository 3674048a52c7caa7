//! Product trees, bills of materials, and the join of risks to parts.
