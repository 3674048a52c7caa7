//! A risk matrix: how many risks have each likelihood and severity.
//!
//! It is a table and not a drawing, so that it fits a phone and a screen reader can walk it.

use askama::Template;

#[derive(Template)]
#[template(path = "matrix.html")]
pub(crate) struct RiskMatrix {
    pub title: &'static str,
    /// The labels of the columns, mildest first.
    pub severities: Vec<String>,
    /// Most likely first.
    pub rows: Vec<MatrixRow>,
    /// How many risks lack a likelihood or a severity on the scales.
    pub unplaced: usize,
}

pub(crate) struct MatrixRow {
    pub likelihood: String,
    pub cells: Vec<MatrixCell>,
}

pub(crate) struct MatrixCell {
    pub band: String,
    /// Six hexadecimal digits, which name the class that has the colour.
    pub colour: String,
    pub risks: usize,
    pub link: Option<String>,
}
