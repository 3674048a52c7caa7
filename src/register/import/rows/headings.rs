//! Tells the rows that head something: a section, a legend, another table, or the columns again.

use super::Judge;
use crate::register::import::header::{Meaning, Term};
use crate::register::import::scales::states_range;
use crate::register::import::table::Line;
use crate::register::import::values::{is_rating, is_significant};
use crate::risk::language::CellWord;
use crate::risk::rating::level_words::{before_explanation, is_level_word};
use crate::sheet::cell::number;

impl Judge<'_> {
    /// Whether a row with more than one cell only heads the risks below it.
    pub(super) fn is_section(&self, line: &Line, next: Option<&Line>) -> bool {
        self.is_numbered_heading(line, next)
            || next.is_some_and(|next| self.is_counted_apart(line, next))
            || self.has_title_for_id(line)
    }

    /// Whether a name has a number in a column that the risk below it leaves empty.
    fn is_counted_apart(&self, line: &Line, next: &Line) -> bool {
        let first = line.cells.iter().position(|it| !it.is_empty());
        self.is_dense
            && line.filled().count() == 2
            && next.filled().nth(3).is_some()
            && !self.identity.name(line).is_empty()
            && !self.identity.name(next).is_empty()
            && first.is_some_and(|it| {
                Some(it) != self.identity.id_column
                    && number(&line.cells[it]).is_some()
                    && next.cells[it].is_empty()
            })
    }

    /// Whether a row with no name and no rating has words where the risks have codes.
    fn has_title_for_id(&self, line: &Line) -> bool {
        let (id, column) = (self.identity.id(line), self.identity.id_column);
        let profile = column.map(|it| &self.columns.evidence[it].profile);
        id.contains(' ')
            && !id.contains(char::is_numeric)
            && profile.is_some_and(|it| it.mostly(it.identifiers))
            && self.identity.name(line).is_empty()
            && !self.inputs.is_empty()
            && self.inputs.iter().all(|it| line.cells[*it].is_empty())
    }

    /// Whether a row has only labels, with other headers where the risks have their numbers.
    pub(super) fn heads_other_table(&self, line: &Line) -> bool {
        let is_other_header = |column: &usize| {
            let cell = &line.cells[*column];
            self.columns.evidence[*column].profile.holds_numbers()
                && is_significant(cell)
                && !is_rating(cell)
                && self.meanings.of(cell).factor.is_none()
        };
        let is_label =
            |cell: &str| cell.split_whitespace().count() <= 3 && !cell.contains(char::is_numeric);
        self.inputs.len() > 1
            && self.inputs.iter().all(is_other_header)
            && line.cells[self.inputs[0]] != line.cells[self.inputs[1]]
            && line.filled().all(is_label)
    }

    /// Whether a row with only an id and a name heads a section, as 2 and 2.0 do above 2.1.
    fn is_numbered_heading(&self, line: &Line, next: Option<&Line>) -> bool {
        let id = self.identity.id(line);
        if !self.is_dense || id.is_empty() || line.filled().count() != 2 {
            return false;
        }
        let section = id
            .rsplit_once('.')
            .filter(|(_, last)| last.chars().all(|c| c == '0'));
        let start = format!("{}.", section.map_or(id, |it| it.0));
        let ends_in_zeros = section.is_some() && id.ends_with("00");
        ends_in_zeros || next.is_some_and(|it| self.identity.id(it).starts_with(&start))
    }

    /// Whether the only cell of a row heads the rows below it or remarks on those above.
    pub(super) fn is_heading(&self, line: &Line, is_apart: bool) -> bool {
        let text = line.filled().next().unwrap_or_default();
        let column = line.cells.iter().position(|it| !it.is_empty());
        if column == self.identity.id_column || line.has_span {
            return true;
        }
        let is_name = column.is_some_and(|it| self.identity.name_columns.contains(&it));
        let is_loud = text.len() > 3
            && !text.contains(char::is_lowercase)
            && text.contains(char::is_uppercase);
        match is_name {
            true => self.is_dense && (is_apart || is_loud || text.ends_with(':')),
            // The item of an FMEA may have a row to itself, above its failure modes.
            false
                if self.columns.is_fmea
                    && column.is_some_and(|it| self.columns.structure().contains(&it)) =>
            {
                false
            }
            false => is_apart || column == Some(0),
        }
    }

    /// Whether the row is "Key:", the name of a scale, or the header of another table.
    pub(super) fn starts_legend(&self, line: &Line, follows_gap: bool) -> bool {
        let is_under_header = |(column, cell): &(usize, &String)| {
            !cell.is_empty() && !self.table.headers[*column].is_empty()
        };
        let cells = line.cells.iter().enumerate().filter(is_under_header);
        let cells: Vec<&str> = cells.map(|it| it.1.as_str()).collect();
        let Some(first) = cells.first() else {
            return false;
        };
        if CellWord::Legend.is(before_explanation(first)) {
            return true;
        }
        if !follows_gap || first.len() > 60 {
            return false;
        }
        let meanings: Vec<_> = cells.iter().map(|cell| self.meanings.of(cell)).collect();
        let is_surely_header = |it: &&std::rc::Rc<Meaning>| {
            [it.name, it.text.map(|it| it.1), it.factor.map(|it| it.1)]
                .into_iter()
                .flatten()
                .any(|rank| rank < 4)
        };
        let names_scale = meanings[0].factor.is_some_and(|it| it.1 < 4)
            && meanings[0].terms.has_any(&[
                Term::Likelihood,
                Term::Severity,
                Term::Effect,
                Term::Level,
            ]);
        names_scale
            || (cells.len() > 1
                && meanings.iter().filter(is_surely_header).count() * 3 >= cells.len() * 2)
    }

    /// Whether the row has instructions, or symbols such as S and O, where the risks have ratings.
    pub(super) fn explains_header(&self, line: &Line) -> bool {
        let is_instruction = |column: &usize| {
            let (cell, profile) = (
                &line.cells[*column],
                &self.columns.evidence[*column].profile,
            );
            let is_wordy = cell.split_whitespace().count() > 3 || states_range(cell);
            let meaning = self.meanings.of(cell);
            let is_symbol = profile.holds_numbers()
                && (meaning.abbreviation.is_some() || meaning.factor.is_some())
                && !is_level_word(cell)
                && is_significant(cell);
            let is_rated = is_rating(cell) || is_level_word(before_explanation(cell));
            is_symbol || (is_wordy && !is_rated && profile.holds_ratings())
        };
        self.inputs.len() > 1 && self.inputs.iter().all(is_instruction)
    }
}
