//! The register as one table: the rows below the header of each sheet that is read.

use super::header::{Header, Meanings};
use super::reading::Remarks;
use super::repair::{check_widths, gather_spread, read_ticks, repeats_header, resolve_dittos};
use super::sheet_choice::choose;
use crate::register::Settings;
use crate::register::layout::Layout;
use crate::register::quantities::with_label;
use crate::sheet::cell::{column_letters, fold, quoted};
use crate::sheet::{CellWarning, Row, Sheet, row_place};
use crate::{Error, ErrorKind, Result};

/// A row of data, with one cell for each column of the table.
#[derive(Clone)]
pub(super) struct Line {
    pub part: usize,
    pub number: u64,
    pub cells: Vec<String>,
    /// The columns whose cell is merged with the one above.
    pub merged_from_above: Vec<usize>,
    /// A cell is merged across columns.
    pub has_span: bool,
    warnings: Vec<(usize, CellWarning)>,
}

impl Line {
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }
}

/// How many rows of a sheet are searched for legends.
const MARGIN_ROWS: usize = 200;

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
    /// Where a legend may be: the other sheets, and the cells around the register.
    pub margins: Vec<Vec<Row>>,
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
    pub fn new(
        sheets: Vec<Sheet>,
        settings: &Settings,
        meanings: &Meanings,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let mut table = Self::default();
        let headers = choose(&sheets, settings, meanings, remarks)?;
        for (mut sheet, header) in sheets.into_iter().zip(headers) {
            if let Some(mut header) = header {
                read_ticks(
                    &mut sheet.rows[header.rows.end..],
                    &mut header,
                    meanings,
                    remarks,
                );
                gather_spread(
                    &mut sheet.rows[header.rows.end..],
                    &header,
                    meanings,
                    remarks,
                );
                table.append(sheet, &header, remarks)?;
            } else {
                sheet.rows.truncate(MARGIN_ROWS);
                table.margins.push(sheet.rows);
            }
        }
        Ok(table)
    }

    /// A table of rows that come from no file. Short rows are filled up with empty cells.
    pub fn of_rows(headers: Vec<String>, rows: &[Vec<String>]) -> Self {
        let line = |(number, row): (u64, &Vec<String>)| {
            let mut cells = row.clone();
            cells.resize(headers.len(), String::new());
            Line {
                part: 0,
                number,
                cells,
                merged_from_above: Vec::new(),
                has_span: false,
                warnings: Vec::new(),
            }
        };
        Self {
            lines: (1..).zip(rows).map(line).collect(),
            parts: vec![Part {
                sheet: None,
                header_row: 0,
                positions: (0..headers.len()).collect(),
            }],
            headers,
            ..Self::default()
        }
    }

    /// Keeps the lines that hold risks. The others, and the cells under no header, may be a legend.
    pub fn keep(&mut self, holds_risk: &[bool]) {
        let has_margin = self.headers.iter().any(String::is_empty);
        let lines = self.lines.iter().zip(holds_risk).enumerate();
        let margin =
            lines.filter(|(index, (_, holds))| !**holds || (has_margin && *index < MARGIN_ROWS));
        let margin = margin.take(2 * MARGIN_ROWS).map(|(_, (line, holds_risk))| {
            let cell = |(cell, header): (&String, &String)| {
                if *holds_risk && !header.is_empty() {
                    String::new()
                } else {
                    cell.clone()
                }
            };
            Row {
                cells: line.cells.iter().zip(&self.headers).map(cell).collect(),
                ..Row::default()
            }
        });
        let margin = margin.collect();
        self.margins.push(margin);
        let mut holds_risk = holds_risk.iter();
        self.lines.retain(|_| holds_risk.next() == Some(&true));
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
            let repeats = header_rows.iter().any(|header| repeats_header(header, row));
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
            check_widths(&mut rows, header, remarks)?;
        }
        resolve_dittos(&mut rows, name, remarks);
        let positions = self.place_columns(header, &rows);
        self.counts_from_1904 = sheet.counts_from_1904;
        for mut row in rows {
            let from = sheet.warnings.partition_point(|it| it.0 < row.number);
            let warnings = sheet.warnings[from..]
                .iter()
                .take_while(|it| it.0 == row.number);
            let column = |at: &usize| positions.iter().position(|it| it == at);
            let warnings = warnings
                .filter_map(|(_, at, warning)| Some((column(at)?, warning.clone())))
                .collect();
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
                merged_from_above: row.merged_from_above.iter().filter_map(column).collect(),
                has_span: !row.spans.is_empty(),
                warnings,
            });
        }
        let header_row = header_rows.first().map_or(1, |row| row.number);
        self.margins.push(titles.to_vec());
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
        // "Cost (€)" and "Cost ($)" are two columns.
        let key = |text: &str| fold(text) + &String::from_iter(text.matches(['$', '€', '£', '¥']));
        let known: Vec<String> = self.headers.iter().map(|text| key(text)).collect();
        for at in 0..width {
            let text = header.texts.get(at).map_or("", String::as_str);
            if text.is_empty() && rows.iter().all(|row| row.cell(at).is_empty()) {
                continue;
            }
            let folded = key(text);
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

    /// Adds a column to the right of all others, with a cell for each line.
    pub fn add_column(&mut self, header: &str, cells: Vec<String>) {
        for part in &mut self.parts {
            let placed = part.positions.iter().filter(|it| **it != usize::MAX);
            let next = placed.max().map_or(0, |it| it + 1);
            part.positions.resize(self.headers.len(), usize::MAX);
            part.positions.push(next);
        }
        self.headers.push(header.to_owned());
        for (line, cell) in self.lines.iter_mut().zip(cells) {
            line.cells.push(cell);
        }
    }

    /// The cells of a column that are not empty.
    pub fn values(&self, column: usize) -> impl Iterator<Item = (&Line, &str)> {
        let cells = self
            .lines
            .iter()
            .map(move |line| (line, line.cells[column].as_str()));
        cells.filter(|(_, cell)| !cell.is_empty())
    }

    /// Writes into the cells of amounts the units that only their number formats show.
    pub fn show_units(&mut self, layout: &Layout) {
        for line in &mut self.lines {
            for (index, warning) in &line.warnings {
                if let CellWarning::Labelled(label) = warning
                    && let Some(shown) =
                        with_label(&line.cells[*index], label, &layout.columns[*index])
                {
                    line.cells[*index] = shown;
                }
            }
        }
    }

    pub fn with_warning(&self, warning: CellWarning) -> impl Iterator<Item = Cell<'_>> {
        self.lines.iter().flat_map(move |line| {
            let warning = warning.clone();
            let columns = line.warnings.iter().filter(move |it| it.1 == warning);
            columns.map(move |&(column, _)| Cell {
                table: self,
                line,
                column,
            })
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
