//! Reads and writes CSV and TSV. The `csv` crate takes a stray quote in silence and swallows the rows after it,
//! so the cells are split here.

use super::cell::{column_letters, needs_guard, tidy, unguarded, unquote};
use super::grid::{Row, Sheet};
use crate::{Error, ErrorKind, Result};

/// How many rows are split with each separator, to choose between them.
const TRIED_ROWS: usize = 60;

/// How to find the separator of a text file.
pub(crate) struct Dialect<'a> {
    /// The separator that the user gave.
    pub separator: Option<char>,
    /// The separator that the file's name suggests. It wins a tie.
    pub usual: char,
    /// How well the first rows, split at one separator, suit the caller. The highest wins.
    pub merit: &'a dyn Fn(&[Row]) -> usize,
}

pub(super) fn read(text: &str, dialect: &Dialect<'_>) -> Result<Sheet> {
    let (declared, text) = declared_separator(text);
    let separator = dialect.separator.or(declared).unwrap_or_else(|| {
        let merit = |&separator: &char| {
            let start = Rows::new(text, separator).map_while(Result::ok);
            let rows: Vec<Row> = start.take(TRIED_ROWS).collect();
            let first_width = rows.first().map_or(0, |row| row.cells.len());
            let is_split = rows.iter().any(|row| row.cells.len() > 1);
            let merit = if is_split || separator == dialect.usual {
                (dialect.merit)(&rows)
            } else {
                0
            };
            (merit, first_width)
        };
        ['|', '\t', ';', ',', dialect.usual]
            .into_iter()
            .max_by_key(merit)
            .unwrap_or(dialect.usual)
    });
    Ok(Sheet {
        rows: Rows::new(text, separator).collect::<Result<_>>()?,
        ..Sheet::default()
    })
}

/// Takes off Excel's first line `sep=;`.
fn declared_separator(text: &str) -> (Option<char>, &str) {
    let Some((first, rest)) = text.split_once('\n') else {
        return (None, text);
    };
    match first.trim_matches(['"', '\r']).as_bytes() {
        [b's', b'e', b'p', b'=', separator] => (Some(char::from(*separator)), rest),
        _ => (None, text),
    }
}

/// The rows that are not empty.
struct Rows<'a> {
    rest: &'a str,
    separator: char,
    number: u64,
}

impl<'a> Rows<'a> {
    fn new(text: &'a str, separator: char) -> Self {
        Self {
            rest: text,
            separator,
            number: 0,
        }
    }

    fn row(&mut self) -> Result<Row> {
        self.number += 1;
        let (mut cells, mut after_space) = (Vec::new(), Vec::new());
        loop {
            if self.rest.starts_with(' ') && !self.rest.starts_with(" \"") {
                after_space.push(cells.len());
            }
            let cell = self.cell().ok_or_else(|| self.stray_quote(cells.len()))?;
            cells.push(plain(&cell));
            match self.rest.strip_prefix(self.separator) {
                Some(rest) => self.rest = rest,
                None => break,
            }
        }
        let rest = self.rest.trim_start_matches('\r');
        self.rest = rest.strip_prefix('\n').unwrap_or(rest);
        Ok(Row {
            number: self.number,
            cells,
            after_space,
            ..Row::default()
        })
    }

    /// The next cell, or `None` if its quotes do not pair up.
    fn cell(&mut self) -> Option<String> {
        let ends = [self.separator, '\r', '\n'];
        if let Some(inside) = self.rest.trim_start_matches(' ').strip_prefix('"') {
            let (text, after) = unquote(inside)?;
            let after = after.trim_start_matches(' ');
            if after.is_empty() || after.starts_with(ends) {
                self.rest = after;
                return Some(text);
            }
            // A typed cell such as `"Best" supplier` only starts with a quote.
            if text.contains(ends) {
                return None;
            }
        }
        let (text, rest) = self
            .rest
            .split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        self.rest = rest;
        Some(text.to_owned())
    }

    fn stray_quote(&self, column: usize) -> Error {
        let (row, column) = (self.number, column_letters(column));
        let start: String = self
            .rest
            .chars()
            .take_while(|&c| c != '\n')
            .take(80)
            .collect();
        Error::new(
            ErrorKind::Syntax,
            format!("row {row}, column {column}: a quote is not closed where the cell ends"),
        )
        .with_excerpt(start)
        .with_hint("close the quote, and double every quote inside the cell")
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Result<Row>> {
        while !self.rest.is_empty() {
            match self.row() {
                Ok(row) if row.filled().next().is_none() => {}
                Ok(row) => return Some(Ok(row)),
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}

/// The text without the marks that keep a spreadsheet from computing it: `'=1+1` and `="007"`.
fn plain(cell: &str) -> String {
    let text = tidy(cell);
    let constant = text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'));
    match constant
        .filter(|inside| !inside.contains('"'))
        .or_else(|| unguarded(&text))
    {
        Some(inside) => tidy(inside),
        None => text,
    }
}

/// Writes UTF-8. A cell that a spreadsheet would run as a formula gets an apostrophe before it,
/// which [`read`] takes off.
pub(crate) fn write_delimited<'a>(
    rows: impl Iterator<Item = &'a [String]> + Clone,
    separator: u8,
    mut out: impl std::io::Write,
) -> Result<()> {
    // Without the mark, Excel reads the file in the system's code page.
    if rows.clone().flatten().any(|cell| !cell.is_ascii()) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .from_writer(out);
    let guarded = |cell: &'a String| -> std::borrow::Cow<'a, [u8]> {
        match needs_guard(cell) {
            true => format!("'{cell}").into_bytes().into(),
            false => cell.as_bytes().into(),
        }
    };
    for row in rows {
        writer
            .write_record(row.iter().map(guarded))
            .map_err(|error| match error.into_kind() {
                csv::ErrorKind::Io(cause) => cause,
                other => std::io::Error::other(format!("{other:?}")),
            })?;
    }
    Ok(writer.flush()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(text: &str) -> Result<Vec<Vec<String>>> {
        let dialect = Dialect {
            separator: None,
            usual: ',',
            merit: &|_| 0,
        };
        Ok(read(text, &dialect)?
            .rows
            .into_iter()
            .map(|row| row.cells)
            .collect())
    }

    #[test]
    fn the_first_row_decides_the_separator() {
        let rows = cells("ID;Risk\rR-1;a, b, c, d\r").unwrap();
        assert_eq!(rows[1], ["R-1", "a, b, c, d"]);
    }

    #[test]
    fn quotes_as_people_type_them() {
        let rows =
            cells("ID,Risk,Note\n=\"007\", \"a, \"\"b\"\"\r\nc\" ,\"Best\" 5\" pipe").unwrap();
        assert_eq!(rows[1], ["007", "a, \"b\"\nc", "\"Best\" 5\" pipe"]);
    }

    #[test]
    fn a_stray_quote_cannot_swallow_rows() {
        for text in [
            "ID,Risk\nR-1,\"open\nR-2,b\n",
            "ID,Risk\nR-1,\"open\nR-2,\"b\"\n",
        ] {
            assert!(
                cells(text)
                    .unwrap_err()
                    .message()
                    .starts_with("row 2, column B")
            );
        }
    }
}
