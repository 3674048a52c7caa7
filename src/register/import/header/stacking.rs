//! Makes one header out of several rows, where a cell such as "Residual" heads a group of columns.

use super::terms::{Phrase, Term, Terms};
use super::{Meanings, is_numeric};
use crate::register::dates;
use crate::register::import::values::is_rating;
use crate::register::role::Role;
use crate::risk::Factor;
use crate::risk::rating::level_words::{is_level_word, place};
use crate::sheet::Row;
use crate::sheet::cell::number;

/// Words that need the group above them to say what they are about.
const GENERIC: Terms = {
    use Term::*;
    Terms::of(&[
        Id,
        Number,
        Name,
        Description,
        Statement,
        Type,
        Category,
        Level,
        Score,
        Class,
        Method,
        Status,
    ])
};

/// The header of each column; `None` if the rows cannot be one header.
pub(super) fn texts(rows: &[Row], meanings: &Meanings) -> Option<Vec<String>> {
    if let [row] = rows {
        return (!is_numeric(row)).then(|| row.cells.clone());
    }
    let is_close = rows.windows(2).all(|it| it[1].number <= it[0].number + 2);
    let is_part = |(index, row)| is_header_row(row, index == 0, meanings);
    let has_data = |pair: &[Row]| is_data_under(&pair[0], &pair[1], meanings);
    if !is_close || !rows.iter().enumerate().all(is_part) || rows.windows(2).any(has_data) {
        return None;
    }
    let width = rows.iter().map(|row| row.cells.len()).max()?;
    let mut groups = vec![""; rows.len()];
    let text = |column: usize| {
        let lowest = rows.iter().rposition(|row| !row.cell(column).is_empty());
        for (level, row) in rows.iter().enumerate() {
            let has_below = lowest.is_some_and(|lowest| {
                lowest > level && rows[lowest].cell(column) != row.cell(column)
            });
            // With no merged cells to say how far it goes, a group lasts until the next.
            let is_covered = row.spans.iter().any(|span| span.contains(&column));
            if !has_below || (!row.spans.is_empty() && !is_covered) || is_note(groups[level]) {
                groups[level] = "";
            }
            // "Response" may head a group whose first column is "Response" too.
            let starts_span = row.spans.iter().any(|span| *span.start() == column);
            if (has_below || (starts_span && lowest > Some(level))) && !row.cell(column).is_empty()
            {
                groups[level] = row.cell(column);
            }
        }
        let own = lowest.map_or("", |lowest| rows[lowest].cell(column));
        let above = groups
            .iter()
            .rev()
            .filter(|group| !group.is_empty() && **group != own);
        above.fold(own.to_owned(), |own, group| joined(group, own, meanings))
    };
    Some((0..width).map(text).collect())
}

/// Tells the rows of a header from a title, a line of a form and the first row of data.
fn is_header_row(row: &Row, is_top: bool, meanings: &Meanings) -> bool {
    let is_own = |(column, cell): &(usize, &String)| {
        !cell.is_empty() && !row.merged_from_above.contains(column)
    };
    let cells: Vec<&str> = row
        .cells
        .iter()
        .enumerate()
        .filter(is_own)
        .map(|it| it.1.as_str())
        .collect();
    let count = |test: &dyn Fn(&str) -> bool| cells.iter().filter(|cell| test(cell)).count();
    if count(&|cell| number(cell).is_some() || dates::spelling(cell).is_some()) > 0
        || count(&|cell| cell.contains(": ") || cell.ends_with(':')) * 2 > cells.len()
    {
        return false;
    }
    if is_top {
        return cells.len() > 1
            || count(&|cell| is_note(cell) || meanings.of(cell).timing.is_some()) > 0
            || (row.cell(0).is_empty()
                && count(&|cell| meanings.of(cell).quantity.is_plain_loss()) > 0);
    }
    let known = count(&|cell| {
        let meaning = meanings.of(cell);
        let is_term = !meaning.terms.is_empty() && !cell.contains(' ');
        is_note(cell)
            || meaning.is_known()
            || meaning.abbreviation.is_some()
            || is_term
            || meaning.quantity.is_plain_loss()
            || (meaning.quantity.is_point() && !is_level_word(cell))
    });
    let mut triples = row.cells.windows(3);
    let has_steps = triples.any(|it| are_steps(&it[0], &it[1]) && are_steps(&it[1], &it[2]));
    (has_steps && count(&is_level_word) > 5)
        || (known * 3 > cells.len() && (known > 1 || count(&is_note) > 0))
}

/// Whether a row answers the headers above it, though it has words of headers too, as
/// "Power failure, Likely, Serious" has.
fn is_data_under(upper: &Row, row: &Row, meanings: &Meanings) -> bool {
    let heads_group = |column: usize| {
        let next = upper.cell(column + 1);
        (next.is_empty() || next == upper.cell(column)) && !row.cell(column + 1).is_empty()
    };
    let own =
        |column: &usize| !row.cell(*column).is_empty() && row.cell(*column) != upper.cell(*column);
    let columns: Vec<usize> = (0..row.cells.len()).filter(own).collect();
    let is_alone = |column: &usize| !upper.cell(*column).is_empty() && !heads_group(*column);
    let is_rated = |column: &usize| {
        let (header, cell) = (upper.cell(*column), row.cell(*column));
        // "D" under "Detection" is its symbol.
        let is_symbol = cell.len() == 1 && header.starts_with(cell);
        is_alone(column) && meanings.of(header).factor.is_some() && is_rating(cell) && !is_symbol
    };
    // With no groups, a second row only translates, completes or explains the first.
    let is_answer = |column: &usize| {
        let (header, cell) = (upper.cell(*column), row.cell(*column));
        let is_plain = |text: &str| Phrase::of(text).unknown == 0;
        meanings.of(header).is_known() && !is_note(cell) && !is_plain(cell)
    };
    columns.iter().any(is_rated)
        || (columns.iter().all(is_alone)
            && columns.iter().filter(|it| is_answer(it)).count() * 2 > columns.len())
}

/// Whether two cells are rising levels, as those above columns of ticks are.
fn are_steps(lower: &str, higher: &str) -> bool {
    [Factor::Likelihood, Factor::Severity]
        .into_iter()
        .any(|factor| {
            place(factor, lower)
                .zip(place(factor, higher))
                .is_some_and(|(lower, higher)| lower < higher)
        })
}

/// Whether the cell only remarks on its column, as "(1-5)" does.
fn is_note(text: &str) -> bool {
    let is_range = text.len() < 16
        && super::super::scales::states_range(text)
        && Phrase::of(text).terms.is_empty();
    is_range || (text.starts_with(['(', '[']) && text.ends_with([')', ']']))
}

/// The header of a column under a group: its own text, with the group's where that adds something.
fn joined(group: &str, own: String, meanings: &Meanings) -> String {
    if is_note(group) {
        let is_bracketed = group.starts_with(['(', '[']);
        return match is_bracketed {
            true => format!("{own} {group}"),
            false => format!("{own} ({group})"),
        };
    }
    let both = format!("{group} {own}");
    let [above, alone, together] = [group, &own, &both].map(|text| meanings.of(text));
    let names_rating = alone.factor.is_some() || alone.abbreviation.is_some();
    let is_generic = !alone.terms.is_empty() && alone.terms.is_within(GENERIC);
    let is_measure = matches!(above.role(), Some(Role::Treatments));
    let is_ticked = above.input_factor().is_some() && is_level_word(&own);
    let is_estimate = (alone.quantity.is_point()
        && (above.quantity.says_loss()
            || above.quantity.kind().is_some()
            || above.timing.is_some()))
        || (alone.quantity.is_plain_loss() && !names_rating && above.timing.is_some());
    if is_note(&own)
        || is_ticked
        || is_estimate
        || (is_generic && (above.text.is_some() || above.factor.is_some()))
    {
        both
    } else if names_rating
        && above.timing.is_some()
        && alone.timing.is_none()
        && alone.name.is_none_or(|rank| rank == 0)
    {
        let is_same = together.factor.is_some()
            && together.factor.map(|it| it.0) == alone.factor.map(|it| it.0);
        if is_same {
            both
        } else {
            format!("{own} ({group})")
        }
    } else if is_measure && matches!(alone.role(), Some(Role::Controls | Role::Consequences)) {
        both
    } else if alone.is_known() || names_rating || alone.terms.has(Term::Function) {
        own
    } else {
        both
    }
}
