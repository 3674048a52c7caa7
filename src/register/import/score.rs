//! Uses a sheet's own score as evidence: columns whose product it is are its factors.

use super::table::Table;
use super::values::amount;

/// How many rows are compared.
const SAMPLE: usize = 60;

/// How a score column follows from other columns.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Product {
    /// The rows that have all the numbers.
    pub rows: usize,
    /// How many of those rows have the product as their score.
    pub fitting: usize,
    /// Whether a hundredth of the product is the score, as it is when a factor is a percentage.
    pub is_hundredth: bool,
}

/// Whether two numbers are equal, but for rounding to the digits that a sheet shows.
pub(super) fn is_close(stated: f64, computed: f64) -> bool {
    let tolerance = if computed.fract() == 0.0 {
        1e-9
    } else {
        0.02 * computed.abs()
    };
    (stated - computed).abs() <= tolerance
}

/// `None` unless the score is the product of the factors in at least two rows of three.
pub(super) fn product(table: &Table, factors: &[usize], score: usize) -> Option<Product> {
    let pairs = table.lines.iter().take(SAMPLE * 10).filter_map(|line| {
        let stated = amount(&line.cells[score]).filter(|it| *it != 0.0)?;
        let amounts = factors.iter().map(|column| amount(&line.cells[*column]));
        Some((stated, amounts.product::<Option<f64>>()?))
    });
    let pairs: Vec<(f64, f64)> = pairs.take(SAMPLE).collect();
    [false, true].into_iter().find_map(|is_hundredth| {
        let divisor = if is_hundredth { 100.0 } else { 1.0 };
        let fitting = pairs
            .iter()
            .filter(|(stated, product)| is_close(*stated, product / divisor));
        let (rows, fitting) = (pairs.len(), fitting.count());
        (rows > 0 && fitting * 3 >= rows * 2).then_some(Product {
            rows,
            fitting,
            is_hundredth,
        })
    })
}
