//! The register as one table: the rows below the header of each sheet that is read.

use super::header::Header;
use super::reading::Remarks;
use super::sheet_choice::choose;
use crate::register::Settings;
use crate::register::cell::{column_letters, fold, quoted};
use crate::sheet::{CellWarning, Row, Sheet, row_place};
use crate::{Error, ErrorKind, Result};

/// A row of data, with one cell for each column of the table.
pub(super) struct Line {
    pub part: usize,
    pub number: u64,
    pub cells: Vec<String>,
}

/// What one sheet gave to the table.
pub(super) struct Part {
    pub sheet: Option<String>,
    pub header_row: u64,
    /// Where in the sheet each column of the table is.
    pub positions: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Table {
    pub headers: Vec<String>,
    pub lines: Vec<Line>,
    pub parts: Vec<Part>,
    /// The line and the column of each cell in doubt.
    doubts: Vec<(usize, usize, CellWarning)>,
    pub counts_from_1904: bool,
}

/// A cell, with what it takes to say where it is.
pub(super) struct Cell<'a> {
    pub table: &'a Table,
    pub line: &'a Line,
    pub column: usize,
}

impl Cell<'_> {
    pub fn text(&self) -> &str {
        &self.line.cells[self.column]
    }

    pub fn place(&self) -> String {
        self.table.cell_place(self.line, self.column)
    }

    pub fn message(&self, cause: &str) -> String {
        format!("{}: {} {cause}", self.place(), quoted(self.text()))
    }

    pub fn error(&self, cause: &str) -> Error {
        Error::new(ErrorKind::Data, self.message(cause))
    }
}

impl Table {
    pub fn new(sheets: Vec<Sheet>, settings: &Settings, remarks: &mut Remarks) -> Result<Self> {
        let mut table = Self::default();
        for (sheet, header) in choose(sheets, settings, remarks)? {
            table.append(sheet, &header, remarks)?;
        }
        Ok(table)
    }

    fn append(&mut self, mut sheet: Sheet, header: &Header, remarks: &mut Remarks) -> Result<()> {
        let name = sheet.name.as_deref();
        let mut rows = sheet.rows.split_off(header.rows.end);
        let (titles, header_rows) = sheet.rows.split_at(header.rows.start);
        for title in titles {
            remarks.skipped_row(
                &row_place(name, title.number),
                "is above the header",
                title.filled(),
            );
        }
        rows.retain(|row| {
            let repeats = header_rows.iter().any(|header| is_same_row(header, row));
            if repeats {
                remarks.skipped_row(
                    &row_place(name, row.number),
                    "repeats the header",
                    row.filled(),
                );
            }
            !repeats
        });
        if name.is_none() {
            check_widths(&rows, header, remarks)?;
        }
        let positions = self.place_columns(header, &rows);
        self.counts_from_1904 = sheet.counts_from_1904;
        for mut row in rows {
            let from = sheet.warnings.partition_point(|it| it.0 < row.number);
            let doubts = sheet.warnings[from..].iter();
            for (_, at, doubt) in doubts.take_while(|it| it.0 == row.number) {
                let column = positions.iter().position(|it| it == at);
                self.doubts
                    .extend(column.map(|column| (self.lines.len(), column, *doubt)));
            }
            let take = |&at: &usize| {
                row.cells
                    .get_mut(at)
                    .map(std::mem::take)
                    .unwrap_or_default()
            };
            let cells = positions.iter().map(take).collect();
            self.lines.push(Line {
                part: self.parts.len(),
                number: row.number,
                cells,
            });
        }
        let header_row = header_rows.first().map_or(1, |row| row.number);
        self.parts.push(Part {
            sheet: sheet.name,
            header_row,
            positions,
        });
        Ok(())
    }

    /// Finds the table's columns in a sheet by their headers, and adds those that are new.
    fn place_columns(&mut self, header: &Header, rows: &[Row]) -> Vec<usize> {
        let width = rows
            .iter()
            .map(|row| row.cells.len())
            .fold(header.texts.len(), usize::max);
        let mut positions = vec![usize::MAX; self.headers.len()];
        let known: Vec<String> = self.headers.iter().map(|text| fold(text)).collect();
        for at in 0..width {
            let text = header.texts.get(at).map_or("", String::as_str);
            if text.is_empty() && rows.iter().all(|row| row.cell(at).is_empty()) {
                continue;
            }
            let folded = fold(text);
            match (0..known.len()).find(|&it| positions[it] == usize::MAX && known[it] == folded) {
                Some(column) => positions[column] = at,
                None => {
                    self.headers.push(text.to_owned());
                    positions.push(at);
                }
            }
        }
        for line in &mut self.lines {
            line.cells.resize(self.headers.len(), String::new());
        }
        positions
    }

    /// The cells of a column that are not empty.
    pub fn values(&self, column: usize) -> impl Iterator<Item = (&Line, &str)> {
        let cells = self
            .lines
            .iter()
            .map(move |line| (line, line.cells[column].as_str()));
        cells.filter(|(_, cell)| !cell.is_empty())
    }

    pub fn in_doubt(&self, doubt: CellWarning) -> impl Iterator<Item = Cell<'_>> {
        let cells = self.doubts.iter().filter(move |it| it.2 == doubt);
        cells.map(|&(line, column, _)| Cell {
            table: self,
            line: &self.lines[line],
            column,
        })
    }

    /// The letters of a column in the first sheet that has it.
    pub fn letters(&self, column: usize) -> String {
        let mut positions = self
            .parts
            .iter()
            .filter_map(|part| part.positions.get(column));
        positions
            .next()
            .map(|&at| column_letters(at))
            .unwrap_or_default()
    }

    /// "column D 'Likelihood'"
    pub fn column_place(&self, column: usize) -> String {
        format!(
            "column {} {}",
            self.letters(column),
            quoted(&self.headers[column])
        )
    }

    pub fn row_place(&self, line: &Line) -> String {
        row_place(self.parts[line.part].sheet.as_deref(), line.number)
    }

    /// "sheet 'Risks', row 4, column D 'Likelihood'"
    pub fn cell_place(&self, line: &Line, column: usize) -> String {
        let at = self.parts[line.part]
            .positions
            .get(column)
            .filter(|&&at| at != usize::MAX);
        let letters = at.map_or_else(|| self.letters(column), |&at| column_letters(at));
        format!(
            "{}, column {letters} {}",
            self.row_place(line),
            quoted(&self.headers[column])
        )
    }
}

fn is_same_row(header: &Row, row: &Row) -> bool {
    let width = header.cells.len().max(row.cells.len());
    let same = |at| row.cell(at) == header.cell(at) || fold(row.cell(at)) == fold(header.cell(at));
    (0..width).all(same)
}

/// In a text file, a row that is longer than the header has had its cells shifted by a stray separator.
fn check_widths(rows: &[Row], header: &Header, remarks: &mut Remarks) -> Result<()> {
    let width = header.texts.len();
    // Some programs end every row but the header with a separator.
    let least = rows
        .iter()
        .map(|row| row.cells.len())
        .min()
        .unwrap_or(width);
    for row in rows {
        let count = row.cells.len();
        let cause = || {
            format!(
                "row {} has {count} cells, but the header has {width}",
                row.number
            )
        };
        if row.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            return Err(Error::new(ErrorKind::Data, cause()).with_hint(
                "put double quotes around a cell that holds the separator, or give the last column a header",
            ));
        }
        if count > width.max(least) || (count < width && row.filled().count() > 1) {
            remarks.add(
                "rows of another length",
                format!("{}; check that none has shifted", cause()),
            );
        }
    }
    Ok(())
}
