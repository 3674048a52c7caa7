//! Finds the legend of a scale outside the register: on another sheet, or above, below or beside it.

use super::key::{Key, stated_range};
use crate::register::import::header::{Phrase, Term};
use crate::register::import::values::Code;
use crate::risk::Factor;
use crate::risk::language::CellWord;
use crate::sheet::Row;
use crate::sheet::cell::number;
use std::collections::BTreeMap;

const SEARCHED_COLUMNS: usize = 40;
/// A longer cell is no title of a legend.
const LONGEST_TITLE: usize = 60;
/// A longer cell is prose, and no legend.
const LONGEST_NOTE: usize = 400;
/// How many different cells are tried as a title.
const MOST_TITLES: usize = 1500;

/// Every legend, with the factor that its title names; `None` for a bare "Scale".
pub(super) fn find(sheets: &[Vec<Row>]) -> Vec<(Option<Factor>, Key)> {
    let mut found = Vec::new();
    let mut titles = rustc_hash::FxHashMap::default();
    for rows in sheets {
        for (index, row) in rows.iter().enumerate() {
            for (column, cell) in row.cells.iter().enumerate().take(SEARCHED_COLUMNS) {
                let above = index.checked_sub(1).map_or("", |it| rows[it].cell(column));
                found.extend(in_one_cell(row, column, above));
                if cell.is_empty() || cell.len() > LONGEST_TITLE || number(cell).is_some() {
                    continue;
                }
                // The keys around a cell are cheaper to find than its meaning.
                let keys = [
                    below(&rows[index + 1..], column),
                    beside(row, column + 1).filter(|key| !key.labels.is_empty()),
                    rows.get(index + 1).and_then(|next| beside(next, column)),
                ];
                let own = stated_range(cell).map(|range| Key {
                    range: Some(range),
                    ..Key::default()
                });
                let keys: Vec<Key> = keys.into_iter().chain([own]).flatten().collect();
                if keys.is_empty() || titles.len() > MOST_TITLES {
                    continue;
                }
                if let Some(factor) = *titles.entry(cell).or_insert_with(|| title(cell)) {
                    found.extend(keys.into_iter().map(|key| {
                        (
                            factor,
                            Key {
                                source: "a legend",
                                ..key
                            },
                        )
                    }));
                }
            }
        }
    }
    found
}

/// A whole legend in a note, such as "Impact: 1 = catastrophic, 2 = critical, 3 = marginal".
/// Its title may also be in a cell to its left, or in the cell `above`.
fn in_one_cell(row: &Row, column: usize, above: &str) -> Option<(Option<Factor>, Key)> {
    let cell = row.cell(column);
    if cell.len() > LONGEST_NOTE || cell.matches(|c: char| c.is_ascii_digit()).count() < 2 {
        return None;
    }
    let (start, steps) = cell.split_at(cell.find(|c: char| c.is_ascii_digit())?);
    let mut key = Key::of_header(&format!("({steps})"));
    key.labels.retain(|code, _| code.number <= 10);
    let (low, high) = (key.labels.keys().next()?, key.labels.keys().next_back()?);
    key.range = Some((low.number, high.number)).filter(|it| it.0 <= 1 && it.1 > 2);
    key.source = "a legend";
    let fits = [Factor::Likelihood, Factor::Severity].map(|it| key.places(it).len() > 1);
    let left = row.cells[..column].iter().rev().map(String::as_str);
    let mut titles = [start].into_iter().chain(left).chain([above]);
    let start = titles.find(|it| it.contains(char::is_alphabetic));
    let start = start.filter(|it| !CellWord::Legend.is(it));
    let factor = match fits {
        [false, false] => return None,
        _ if let Some(start) = start => title(start)?,
        [true, true] => None,
        [true, false] => Some(Factor::Likelihood),
        [false, true] => Some(Factor::Severity),
    };
    key.range.is_some().then_some((factor, key))
}

fn title(cell: &str) -> Option<Option<Factor>> {
    let phrase = Phrase::of(cell);
    let terms = phrase.terms;
    let is_rating =
        Code::of_cell(cell).is_some() || crate::risk::rating::level_words::is_level_word(cell);
    match (
        terms.has(Term::Likelihood),
        terms.has_any(&[Term::Severity, Term::Effect, Term::Harm]),
    ) {
        _ if is_rating || phrase.unknown > 2 => None,
        _ if terms.has(Term::Detection) => Some(Some(Factor::Detection)),
        (true, false) => Some(Some(Factor::Likelihood)),
        (false, true) => Some(Some(Factor::Severity)),
        (false, false) if !terms.has_any(&[Term::Risk, Term::Priority]) => {
            let is_scale = cell
                .split(|c: char| !c.is_alphabetic())
                .any(|word| CellWord::Scale.is(word));
            is_scale.then_some(None)
        }
        _ => None,
    }
}

/// A code and its words on each of the rows below a title.
fn below(rows: &[Row], column: usize) -> Option<Key> {
    let pair = |row: &Row| {
        let text =
            |at: usize| Some(row.cell(at)).filter(|it| !it.is_empty() && number(it).is_none());
        let code = |at: usize| {
            Code::of_cell(row.cell(at))
                .filter(|it| it.1.is_empty())
                .map(|it| it.0)
        };
        let in_one_cell = Code::of_cell(row.cell(column)).filter(|it| !it.1.is_empty());
        let code_first = || {
            (column..column + 2)
                .find_map(|at| Some((code(at)?, text(at + 1).or_else(|| text(at + 2))?)))
        };
        let code_after = || Some((code(column + 1)?, text(column)?));
        let code_before = || {
            Some((
                (column.saturating_sub(3)..column).rev().find_map(code)?,
                text(column)?,
            ))
        };
        let (code, label) = in_one_cell
            .or_else(code_after)
            .or_else(code_first)
            .or_else(code_before)?;
        Some((code, label.to_owned()))
    };
    // The legend may have a header of its own under its title.
    let skipped = usize::from(pair(rows.first()?).is_none());
    of_run(rows[skipped..].iter().take(12).map_while(pair))
}

/// Codes in a row, as the axis of a matrix has them.
fn beside(row: &Row, from: usize) -> Option<Key> {
    let cells = row.cells.iter().skip(from).take(12);
    of_run(
        cells.map_while(|cell| Code::of_cell(cell).map(|(code, label)| (code, label.to_owned()))),
    )
}

/// A key out of codes that count from 0 or 1 to at least 3 with none missing, upwards or downwards.
fn of_run(pairs: impl Iterator<Item = (Code, String)>) -> Option<Key> {
    let mut labels = BTreeMap::new();
    let mut previous: Option<Code> = None;
    for (code, label) in pairs {
        let follows = previous
            .is_none_or(|it| it.notation == code.notation && it.number.abs_diff(code.number) == 1);
        if !follows || labels.contains_key(&code) {
            break;
        }
        labels.insert(code, label);
        previous = Some(code);
    }
    let (low, high) = (
        labels.keys().next()?.number,
        labels.keys().next_back()?.number,
    );
    labels.retain(|_, label| !label.is_empty());
    (low <= 1 && (3..=10).contains(&high)).then_some(Key {
        source: "",
        range: Some((low, high)),
        labels,
    })
}
