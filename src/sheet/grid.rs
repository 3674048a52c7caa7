//! A grid of text, as any kind of file gives it.

use std::ops::RangeInclusive;
use std::sync::Arc;

#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The row's number as a spreadsheet shows it, counted from 1.
    pub number: u64,
    pub cells: Vec<String>,
    /// The columns of each cell that is merged across several.
    pub spans: Vec<RangeInclusive<usize>>,
    /// The columns whose text was copied from a merged cell that starts in a row above.
    pub merged_from_above: Vec<usize>,
    /// In a text file, the columns whose cell has no quotes and starts with a space, as it does
    /// after the comma of a sentence.
    pub after_space: Vec<usize>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }
}

#[derive(Debug, Default)]
pub(crate) struct Sheet {
    /// `None` for a text file.
    pub name: Option<String>,
    pub hidden: bool,
    /// The rows that are not empty, in order.
    pub rows: Vec<Row>,
    /// The row number and the column of each cell that has a warning, sorted by row.
    pub warnings: Vec<(u64, usize, CellWarning)>,
    /// Day numbers count from 1904, as they did on the Mac, and not from 1900.
    pub counts_from_1904: bool,
}

/// Why a cell of a workbook may show something other than what was read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum CellWarning {
    /// A formula has no stored value.
    Uncomputed,
    /// A number has a format that is not known.
    Unformatted,
    /// A number shows with this text beside it, which may be its currency or its unit.
    Labelled(Arc<str>),
}

/// "sheet 'Plan', row 4", or "row 4" in a text file.
pub(crate) fn row_place(sheet: Option<&str>, number: u64) -> String {
    match sheet {
        Some(name) => format!("sheet '{name}', row {number}"),
        None => format!("row {number}"),
    }
}
