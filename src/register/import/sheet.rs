//! A grid of text, as any kind of file gives it.

#[derive(Debug, Clone, Default)]
pub(super) struct Row {
    /// As a spreadsheet shows it, counted from 1.
    pub number: u64,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }
}

#[derive(Debug, Default)]
pub(super) struct Sheet {
    /// A text file has none.
    pub name: Option<String>,
    pub hidden: bool,
    /// The rows that are not empty, in order.
    pub rows: Vec<Row>,
    /// The row number and the column of each cell in doubt, by row.
    pub doubts: Vec<(u64, usize, CellWarning)>,
    /// Day numbers count from 1904, as they did on the Mac, and not from 1900.
    pub counts_from_1904: bool,
}

/// Why a cell of a workbook may show something else than was read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum CellWarning {
    /// A formula has no stored value.
    Uncomputed,
    /// A number has a format that is not known.
    Unformatted,
}

/// "sheet 'Risks', row 4", or "row 4" in a text file.
pub(super) fn row_place(sheet: Option<&str>, number: u64) -> String {
    match sheet {
        Some(name) => format!("sheet '{name}', row {number}"),
        None => format!("row {number}"),
    }
}
