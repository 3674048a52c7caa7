//! Brings the rows under a header into the shape of a table.

use super::header::{Header, Meanings};
use super::reading::Remarks;
use super::values::is_rating;
use crate::risk::language::CellWord;
use crate::risk::rating::level_words::is_level_word;
use crate::sheet::cell::{column_letters, fold, quoted};
use crate::sheet::{Row, row_place};
use crate::{Error, ErrorKind, Result};

/// How many rows must have the header's width before a longer one is mended by their example.
const SOUND_ROWS: usize = 3;

/// Whether the row is a row of the header again, give or take a cell.
pub(super) fn repeats_header(header: &Row, row: &Row) -> bool {
    let filled = header
        .cells
        .iter()
        .enumerate()
        .filter(|it| !it.1.is_empty());
    let is_same = |(at, text): &(usize, &String)| {
        let cell = row.cell(*at);
        cell == *text
            || (cell.len().abs_diff(text.len()) < 3
                && cell.get(..1).map(fold) == text.get(..1).map(fold)
                && fold(cell) == fold(text))
    };
    let count = filled.clone().count();
    let allowed = if count > 3 { count / 3 } else { 0 };
    filled.filter(|it| !is_same(it)).nth(allowed).is_none()
        && row.filled().count() <= count + allowed
}

/// In a text file, a row that is longer than the header has had its cells shifted by a stray separator.
pub(super) fn check_widths(rows: &mut [Row], header: &Header, remarks: &mut Remarks) -> Result<()> {
    let width = header.texts.len();
    // Some programs end every row but the header with a separator.
    let least = rows
        .iter()
        .map(|row| row.cells.len())
        .min()
        .unwrap_or(width);
    let sound = rows.iter().filter(|row| row.cells.len() == width);
    let spaces_tell =
        sound.clone().count() >= SOUND_ROWS && sound.clone().all(|row| row.after_space.is_empty());
    for row in rows {
        let count = row.cells.len();
        let cause = format!(
            "row {} has {count} cells, but the header has {width}",
            row.number
        );
        if spaces_tell
            && count == width + row.after_space.len()
            && count > width
            && row.after_space[0] > 0
        {
            for &at in row.after_space.iter().rev() {
                let rest = row.cells.remove(at);
                row.cells[at - 1] = format!("{}, {rest}", row.cells[at - 1]);
            }
            let joined = quoted(&row.cells[row.after_space[0] - 1]);
            remarks.add(
                "rows of another length",
                format!("{cause}; {joined} is read as one cell that lacks its quotes"),
            );
        } else if row.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            return Err(Error::new(ErrorKind::Data, cause).with_hint(
                "put double quotes around a cell that holds the separator, or give the last column a header",
            ));
        } else if count > width.max(least) || (count < width && row.filled().count() > 1) {
            remarks.add(
                "rows of another length",
                format!("{cause}; check that none has shifted"),
            );
        }
    }
    Ok(())
}

/// Some sheets have a column for each step, such as "Probability L", and a tick in one of them.
/// This adds a column with the step that is ticked.
pub(super) fn read_ticks(
    rows: &mut [Row],
    header: &mut Header,
    meanings: &Meanings,
    remarks: &mut Remarks,
) {
    let step = |(column, text): (usize, &String)| {
        let mut halves = text
            .match_indices(' ')
            .map(|(at, _)| (&text[..at], &text[at + 1..]));
        let is_ticked = || rows.iter().all(|row| row.cell(column).chars().count() <= 1);
        let (group, level) =
            halves.find(|it| is_level_word(it.1) && meanings.of(it.0).input_factor().is_some())?;
        is_ticked().then(|| (group.to_owned(), column, level.to_owned()))
    };
    let steps: Vec<_> = header.texts.iter().enumerate().filter_map(step).collect();
    for group in steps.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 2) {
        let name = &group[0].0;
        if header.texts.contains(name) {
            continue;
        }
        let at = rows
            .iter()
            .map(|row| row.cells.len())
            .fold(header.texts.len(), usize::max);
        for row in rows.iter_mut() {
            let ticked = group.iter().filter(|it| !row.cell(it.1).is_empty());
            let cell = ticked
                .map(|it| it.2.as_str())
                .collect::<Vec<_>>()
                .join(" or ");
            row.cells.resize(at, String::new());
            row.cells.push(cell);
        }
        header.texts.resize(at, String::new());
        header.texts.push(name.clone());
        let message = format!(
            "the ticks under {} are read as its steps, into a column that is added",
            quoted(name)
        );
        remarks.add("ticked steps", message);
    }
}

/// Some sheets spread a rating over the columns under one wide header, with one column for each
/// step. This gathers the ratings in the first.
pub(super) fn gather_spread(
    rows: &mut [Row],
    header: &Header,
    meanings: &Meanings,
    remarks: &mut Remarks,
) {
    let texts = header.texts.iter().enumerate();
    for (first, text) in texts.filter(|(_, text)| meanings.of(text).factor.is_some()) {
        let more = header.texts[first + 1..]
            .iter()
            .take_while(|it| it.is_empty())
            .count();
        let filled = |row: &Row| {
            (first..=first + more)
                .filter(|it| !row.cell(*it).is_empty())
                .collect::<Vec<_>>()
        };
        let is_spread = (1..=10).contains(&more)
            && rows.iter().any(|row| filled(row).first() > Some(&first))
            && rows.iter().all(|row| match filled(row)[..] {
                [] => true,
                [only] => is_rating(row.cell(only)),
                _ => false,
            });
        if is_spread {
            for row in rows.iter_mut() {
                if let [only] = filled(row)[..] {
                    row.cells.swap(first, only);
                }
            }
            let message = format!(
                "the ratings in the {} columns under {} are read as one column",
                more + 1,
                quoted(text)
            );
            remarks.add("spread ratings", message);
        }
    }
}

/// Replaces ditto marks and "same as above" with the cell above, as if the two were merged.
pub(super) fn resolve_dittos(rows: &mut [Row], sheet: Option<&str>, remarks: &mut Remarks) {
    for index in 1..rows.len() {
        for column in 0..rows[index].cells.len() {
            let above = rows[index - 1].cell(column);
            if above.is_empty() || !is_ditto(rows[index].cell(column)) {
                continue;
            }
            let (above, row) = (above.to_owned(), &mut rows[index]);
            let message = format!(
                "{}, column {}: {} is read as the cell above",
                row_place(sheet, row.number),
                column_letters(column),
                quoted(&row.cells[column])
            );
            remarks.add("ditto marks", message);
            row.cells[column] = above;
            row.merged_from_above.push(column);
        }
    }
}

fn is_ditto(cell: &str) -> bool {
    let is_mark = matches!(
        cell.trim_matches(['-', '–', '—', ' ']),
        "\"" | "''" | "〃" | "”" | "//"
    );
    is_mark
        || ((4..=20).contains(&cell.len())
            && !cell.contains(|c: char| c.is_ascii_digit())
            && CellWord::Ditto.is(cell))
}
