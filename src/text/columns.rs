//! Rows of text as aligned columns, for a person to read.

use super::printable;
use unicode_width::UnicodeWidthStr;

/// A wider cell pushes its neighbours aside, and does not widen every other row.
const MAX_WIDTH: usize = 80;
const GAP: &str = "  ";

/// The rows as lines of aligned columns. A header is the first row.
pub(crate) fn aligned<S: AsRef<str>>(rows: &[impl AsRef<[S]>]) -> String {
    let widths = ColumnWidths::of(rows);
    rows.iter()
        .map(|row| widths.line(row.as_ref()) + "\n")
        .collect()
}

/// The widths of a table's columns, for tables that are too long to measure whole.
pub(crate) struct ColumnWidths(Vec<usize>);

impl ColumnWidths {
    pub fn of<S: AsRef<str>>(rows: &[impl AsRef<[S]>]) -> Self {
        let mut widths = Vec::new();
        for row in rows.iter().map(AsRef::as_ref) {
            widths.resize(widths.len().max(row.len()), 0);
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = printable(cell.as_ref()).width().min(MAX_WIDTH).max(*width);
            }
        }
        Self(widths)
    }

    /// One row, without a line break. Control characters in its cells are spelt out.
    pub fn line(&self, row: &[impl AsRef<str>]) -> String {
        let mut line = String::new();
        for (column, cell) in row.iter().enumerate() {
            let cell = printable(cell.as_ref());
            let width = self.0.get(column).copied().unwrap_or(0);
            line += &cell;
            line.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.width())));
            line += GAP;
        }
        line.truncate(line.trim_end().len());
        line
    }

    /// The dashes that go under a header.
    pub fn rule(&self) -> String {
        let dashes: Vec<String> = self.0.iter().map(|width| "-".repeat(*width)).collect();
        self.line(&dashes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_by_display_width() {
        let rows = [["id", "name", ""], ["泵体", "a\tb", "x"]];
        assert_eq!(aligned(&rows), "id    name\n泵体  a\\tb  x\n");
    }
}
