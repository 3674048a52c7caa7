//! Finds the header of a sheet: below any title, and on one row or two.

use super::vocabulary::{self, Meaning};
use crate::register::Settings;
use crate::register::role::Role;
use crate::sheet::Row;
use std::collections::HashSet;
use std::ops::Range;

/// How many rows that are not empty may come before the header ends.
pub(super) const SEARCHED_ROWS: usize = 50;

pub(super) struct Header {
    /// Its place among the sheet's rows.
    pub rows: Range<usize>,
    pub texts: Vec<String>,
    /// How many different roles its columns have.
    pub score: usize,
}

/// What the settings say of a header, or else what it usually means.
pub(super) fn meaning(header: &str, settings: &Settings) -> Option<Meaning> {
    let given = settings.role_of(header).map(|role| Meaning {
        role,
        rank: 0,
        text_or_level: false,
    });
    given.or_else(|| {
        vocabulary::meaning(header).map(|usual| Meaning {
            rank: usual.rank + 1,
            ..usual
        })
    })
}

/// The row, or pair of rows, that names the most roles, one of which must tell risks apart.
pub(super) fn find(rows: &[Row], settings: &Settings) -> Option<Header> {
    let rows = &rows[..rows.len().min(SEARCHED_ROWS)];
    let singles = rows
        .iter()
        .enumerate()
        .map(|(index, row)| (index..index + 1, row.cells.clone()));
    let pairs = rows.windows(2).enumerate().filter_map(|(index, pair)| {
        Some((index..index + 2, stacked(&pair[0], &pair[1], settings)?))
    });
    let candidates = singles.chain(pairs).filter_map(|(rows, texts)| {
        let roles = roles(&texts, settings);
        // A lone "Risks" is a title, unless the sheet has one column.
        roles
            .iter()
            .any(|(role, _)| role.identifies())
            .then_some(Header {
                rows,
                texts,
                score: roles.len(),
            })
    });
    let best = candidates.min_by_key(|header| std::cmp::Reverse(header.score))?;
    let is_list = rows.iter().all(|row| row.filled().count() == 1);
    (is_list || best.texts.iter().filter(|text| !text.is_empty()).count() > 1).then_some(best)
}

fn roles(texts: &[String], settings: &Settings) -> HashSet<(Role, bool)> {
    let meanings = texts.iter().filter_map(|text| meaning(text, settings));
    meanings
        .map(|meaning| (meaning.role, meaning.text_or_level))
        .collect()
}

/// One header out of two rows, where a cell such as "Residual" heads a group of columns.
fn stacked(upper: &Row, lower: &Row, settings: &Settings) -> Option<Vec<String>> {
    let is_title = upper.filled().count() == 1 && !upper.filled().any(vocabulary::names_stage);
    if is_title || lower.number != upper.number + 1 || roles(&lower.cells, settings).len() < 2 {
        return None;
    }
    let mut group = "";
    let texts = (0..upper.cells.len().max(lower.cells.len())).map(|column| {
        let (above, below) = (upper.cell(column), lower.cell(column));
        if below.is_empty() || below == above {
            group = "";
            return above.to_owned();
        }
        if !above.is_empty() {
            group = above;
        }
        let both = format!("{group} {below}").trim_start().to_owned();
        match (meaning(&both, settings), meaning(below, settings)) {
            (None, Some(alone))
                if alone.role.factor().is_some() && vocabulary::names_stage(group) =>
            {
                format!("{below} ({group})")
            }
            (None, Some(_)) => below.to_owned(),
            _ => both,
        }
    });
    Some(texts.collect())
}
