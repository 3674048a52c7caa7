//! Finds the header of a sheet: past titles, form blocks and legends, and on up to three rows.

mod abbreviations;
mod meaning;
mod rules;
mod stacking;
mod terms;

pub(super) use abbreviations::spell_out;
pub(super) use meaning::{Meaning, Timing};
pub(super) use terms::{Phrase, Term, Terms};

use crate::register::Settings;
use crate::register::role::Role;
use crate::risk::Factor;
use crate::risk::rating::level_words::is_level_word;
use crate::sheet::Row;
use crate::sheet::cell::number;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

/// How many rows that are not empty may come before the header ends.
const SEARCHED_ROWS: usize = 60;
/// How many columns of a row are looked at to tell whether it is the header.
const SEARCHED_COLUMNS: usize = 200;
const MOST_ROWS: usize = 3;
/// The score of a header that names a risk and two things about it, which few other tables do.
pub(super) const CONVINCING: usize = 6;

pub(super) struct Header {
    /// Its place among the sheet's rows.
    pub rows: Range<usize>,
    pub texts: Vec<String>,
    /// Two for each different role that a column surely has, and one for a likely one.
    pub score: usize,
    /// The columns that can name a risk.
    pub names: Vec<usize>,
    /// The columns that can hold a factor of the score.
    pub factors: Vec<usize>,
}

impl Header {
    /// The higher score wins, and then the fewer rows, unless a row of groups tells apart two
    /// columns such as "Description".
    fn beats(&self, other: &Self, meanings: &Meanings) -> bool {
        let merit = |it: &Self| {
            let twins = if self.rows.end == other.rows.end {
                it.twins(meanings)
            } else {
                0
            };
            (it.score, Reverse(twins), Reverse(it.rows.len()))
        };
        merit(self) > merit(other)
    }

    /// How many columns of text have the header of an earlier column.
    fn twins(&self, meanings: &Meanings) -> usize {
        let texts = self.texts.iter().take(SEARCHED_COLUMNS).enumerate();
        let twins = texts.filter(|(at, text)| self.texts[..*at].contains(text));
        let meanings = twins.map(|(_, text)| meanings.of(text));
        meanings
            .filter(|it| it.text.is_some() && it.factor.is_none())
            .count()
    }
}

/// Remembers what each text means, since the candidates for the header share their cells.
#[derive(Default)]
pub(super) struct Meanings(RefCell<FxHashMap<String, Rc<Meaning>>>);

impl Meanings {
    pub fn of(&self, text: &str) -> Rc<Meaning> {
        let mut known = self.0.borrow_mut();
        let meaning = known.entry(text.to_owned());
        Rc::clone(meaning.or_insert_with(|| Rc::new(Meaning::of(text))))
    }
}

/// The rows that name the most roles. Of two that are as good, the higher wins.
pub(super) fn find(rows: &[Row], settings: &Settings, meanings: &Meanings) -> Option<Header> {
    let rows = &rows[..rows.len().min(SEARCHED_ROWS)];
    let mut best: Option<Header> = None;
    for start in 0..rows.len() {
        // The rows of data under a good header need not be tried, unless a gap starts a new table.
        let is_data = best.as_ref().is_some_and(|best| {
            let is_adjacent = start > 0 && rows[start].number == rows[start - 1].number + 1;
            best.score > CONVINCING
                && start >= best.rows.end + MOST_ROWS
                && is_adjacent
                && rows[start].filled().count() <= best.texts.len()
                && best.factors.len() > 1
        });
        if is_data {
            continue;
        }
        for end in start + 1..=rows.len().min(start + MOST_ROWS) {
            let Some(texts) = stacking::texts(&rows[start..end], meanings) else {
                continue;
            };
            let is_better = |it: &Header| best.as_ref().is_none_or(|best| it.beats(best, meanings));
            if let Some(header) = judge(start..end, texts, settings, meanings).filter(is_better) {
                best = Some(header);
            }
        }
    }
    // A lone "Risks" is a title, unless the sheet has one column.
    let is_list = rows.iter().all(|row| row.filled().count() == 1);
    best.filter(|best| is_list || best.texts.iter().filter(|it| !it.is_empty()).count() > 1)
        .map(|best| with_merged_rows(best, rows, settings, meanings))
}

/// A row that the header's own cells are merged into is part of it, even if it names no role.
fn with_merged_rows(
    header: Header,
    rows: &[Row],
    settings: &Settings,
    meanings: &Meanings,
) -> Header {
    let is_merged = |row: &&Row| {
        let mut names = header.names.iter();
        names.any(|it| row.merged_from_above.contains(it))
    };
    let more = rows[header.rows.end..].iter().take_while(is_merged).count();
    if more == 0 {
        return header;
    }
    let all = header.rows.start..header.rows.end + more;
    let stacked = stacking::texts(&rows[all.clone()], meanings)
        .and_then(|texts| judge(all.clone(), texts, settings, meanings));
    stacked
        .filter(|it| it.score >= header.score)
        .unwrap_or(Header {
            rows: all,
            ..header
        })
}

/// Scores texts as a header; `None` unless they tell risks apart or rate them.
fn judge(
    rows: Range<usize>,
    texts: Vec<String>,
    settings: &Settings,
    meanings: &Meanings,
) -> Option<Header> {
    let searched = &texts[..texts.len().min(SEARCHED_COLUMNS)];
    let given = settings.roles_of(searched);
    let usual: Vec<_> = searched.iter().map(|text| meanings.of(text)).collect();
    let letters: Vec<_> = usual.iter().map(|it| it.abbreviation.as_deref()).collect();
    let named: Vec<Factor> = usual.iter().filter_map(|it| it.input_factor()).collect();
    let spelt_out = spell_out(&letters, &named, |_, _| true);

    let mut points: BTreeMap<(Option<Role>, Option<Factor>, bool), usize> = BTreeMap::new();
    let (mut names, mut factors, mut notes) = (Vec::new(), Vec::new(), 0);
    for (column, meaning) in usual.iter().enumerate() {
        // "Cost" above "Min" and "Max" belongs to the header, since only with it are they amounts.
        notes += usize::from(meaning.quantity.is_point() && meaning.quantity.kind().is_some());
        let is_after = matches!(meaning.timing, Some(Timing::After | Timing::Target));
        let factor = meaning
            .factor
            .or(spelt_out[column].map(|factor| (factor, 0)));
        let (role, factor, rank) = match (given[column], meaning.name, meaning.text, factor) {
            (Some(Role::Rating(factor, _)), ..) => (given[column], Some(factor), 0),
            (Some(role), ..) => (Some(role), None, 0),
            (_, Some(rank), None, _) => (Some(Role::Name), None, rank / 3),
            (_, _, text, Some((factor, rank))) => (text.map(|it| it.0), Some(factor), rank),
            (_, _, Some((role, rank)), _) => (Some(role), None, rank % 8),
            _ => continue,
        };
        let known = points.entry((role, factor, is_after)).or_default();
        *known = (*known).max(if rank < 4 { 2 } else { 1 });
        if role.is_some_and(Role::identifies) || (given[column].is_none() && meaning.name.is_some())
        {
            names.push(column);
        }
        if factor.is_some_and(|factor| !factor.is_verdict()) {
            factors.push(column);
            // A row of notes or of steps belongs to the header, though it names no role.
            let has_step = texts[column]
                .rsplit_once(' ')
                .is_some_and(|it| is_level_word(it.1));
            notes += usize::from(has_step || super::scales::states_range(&texts[column]));
        }
    }
    // Properties share one role, but each that the settings name bears out these rows as the header.
    let properties = given.iter().filter(|it| **it == Some(Role::Property));
    let score = points.values().sum::<usize>() + notes + properties.count();
    let is_rated = factors.len() > 1
        && !named.is_empty()
        && texts.iter().filter(|it| !it.is_empty()).count() > factors.len();
    // "Descriptor, Rare, Unlikely, Likely" heads a legend or a matrix.
    let filled = searched.iter().filter(|it| !it.is_empty());
    let is_axis = score < CONVINCING
        && filled.clone().filter(|it| is_level_word(it)).count() * 4 > filled.count() * 3;
    ((!names.is_empty() || is_rated) && !is_axis).then_some(Header {
        rows,
        texts,
        score,
        names,
        factors,
    })
}

/// Whether a row has too many numbers to be a header.
fn is_numeric(row: &Row) -> bool {
    let numbers = row.filled().filter(|cell| number(cell).is_some());
    numbers.count() * 2 > row.filled().count()
}
