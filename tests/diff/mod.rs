//! `steprdf diff`.
