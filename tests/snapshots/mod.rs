//! Whole messages and reports, as snapshots.
