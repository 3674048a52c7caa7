//! Reads CSV and TSV. The `csv` crate takes a stray quote in silence and swallows the rows after it,
//! so the cells are split here.

use super::header;
use super::sheet::{Row, Sheet};
use crate::register::Settings;
use crate::register::cell::{column_letters, tidy, unguarded};
use crate::{Error, ErrorKind, Result};

/// Splits the text at the separator that gives the best header. `usual` wins a tie.
pub(super) fn read(text: &str, usual: char, settings: &Settings) -> Result<Sheet> {
    let (declared, text) = declared_separator(text);
    let separator = settings.separator.or(declared).unwrap_or_else(|| {
        let merit = |&separator: &char| {
            let start = Rows::new(text, separator)
                .map_while(Result::ok)
                .take(header::SEARCHED_ROWS);
            let rows: Vec<Row> = start.collect();
            header::find(&rows, settings).map(|found| (found.score, found.texts.len()))
        };
        ['|', '\t', ';', ',', usual]
            .into_iter()
            .max_by_key(merit)
            .unwrap_or(usual)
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
        let mut cells = Vec::new();
        loop {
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
        })
    }

    /// The next cell, or `None` if its quotes do not pair up.
    fn cell(&mut self) -> Option<String> {
        let ends = [self.separator, '\r', '\n'];
        if let Some(inside) = self.rest.trim_start_matches(' ').strip_prefix('"') {
            let (text, after) = crate::register::list::unquote(inside)?;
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

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(text: &str) -> Result<Vec<Vec<String>>> {
        Ok(read(text, ',', &Settings::default())?
            .rows
            .into_iter()
            .map(|row| row.cells)
            .collect())
    }

    #[test]
    fn the_header_decides_the_separator() {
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
