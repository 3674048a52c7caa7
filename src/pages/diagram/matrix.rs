//! A risk matrix: how many risks have each likelihood and severity.
//!
//! It is a table and not a drawing, so that it fits a phone and a screen reader can walk it.

use askama::Template;

#[derive(Template)]
#[template(path = "matrix.html")]
pub(crate) struct RiskMatrix {
    pub title: &'static str,
    /// The factors of the rows and of the columns.
    pub axes: [&'static str; 2],
    /// The labels of the columns, mildest first.
    pub severities: Vec<String>,
    /// Most likely first.
    pub rows: Vec<MatrixRow>,
    /// Whether steps that no risk has are left out.
    pub skips_steps: bool,
    /// How many risks lack a likelihood or a severity on the scales.
    pub unplaced: usize,
}

pub(crate) struct MatrixRow {
    pub likelihood: String,
    pub cells: Vec<MatrixCell>,
}

pub(crate) struct MatrixCell {
    /// The band's name, and the six digits that name the class of its colour. A cell has no band
    /// where a third factor has a part in the score.
    pub band: Option<(String, String)>,
    pub risks: usize,
    pub link: Option<String>,
}
