//! Tells the rows that hold risks from headings, totals, legends, footers and spare rows.

mod headings;

use super::columns::Columns;
use super::header::Meanings;
use super::reading::Remarks;
use super::table::{Line, Table};
use super::values::{is_rating, is_significant};
use crate::register::role::Role;
use crate::risk::language::{CellWord, is_placeholder};
use crate::risk::rating::level_words::is_level_word;
use crate::risk::{Factor, Stage};
use crate::sheet::cell::{is_formula_error, number};

const HEADING: &str = "is a heading or a note";
const SPARE: &str = "is a spare row";
const LEGEND: &str = "belongs to a legend or a footer";

/// The cells that tell which risk a row is about.
pub(super) struct Identity {
    pub id_column: Option<usize>,
    /// The columns that can name a risk, best first.
    pub name_columns: Vec<usize>,
}

impl Identity {
    pub fn new(columns: &Columns) -> Self {
        let position = |role| columns.layout.position(role);
        let mut name_columns: Vec<usize> = [Role::Name, Role::Description]
            .into_iter()
            .filter_map(position)
            .collect();
        if name_columns.is_empty() {
            name_columns.extend(position(Role::Event));
        }
        Self {
            id_column: position(Role::Id),
            name_columns,
        }
    }

    /// Empty if the cell says that the risk has no id yet, since rows that say so are not one risk.
    pub fn id<'a>(&self, line: &'a Line) -> &'a str {
        let is_blank = |id: &str| {
            id.chars().all(|c| "-–—?".contains(c))
                || ["tbd", "tbc", "n/a"]
                    .iter()
                    .any(|it| id.eq_ignore_ascii_case(it))
        };
        let id = self.id_column.map(|column| line.cells[column].as_str());
        id.filter(|id| !is_blank(id)).unwrap_or_default()
    }

    pub fn name<'a>(&self, line: &'a Line) -> &'a str {
        let mut names = self
            .name_columns
            .iter()
            .map(|&column| line.cells[column].as_str());
        names.find(|name| !name.is_empty()).unwrap_or_default()
    }
}

struct Judge<'a> {
    table: &'a Table,
    columns: &'a Columns,
    meanings: &'a Meanings,
    identity: Identity,
    inputs: Vec<usize>,
    /// Most rows have three cells or more, so a row with one stands out.
    is_dense: bool,
}

/// What the rows above the current row turned out to be.
#[derive(Default)]
struct Above {
    has_risk: bool,
    was_left_out: bool,
    in_legend: bool,
    /// It lasts until the next empty row.
    in_other_table: bool,
}

/// Whether each line of the table holds a risk. Each that does not gets a warning.
pub(super) fn holding_risks(
    table: &Table,
    columns: &Columns,
    meanings: &Meanings,
    remarks: &mut Remarks,
) -> Vec<bool> {
    let full = table
        .lines
        .iter()
        .filter(|line| line.filled().nth(2).is_some());
    let judge = Judge {
        table,
        columns,
        meanings,
        identity: Identity::new(columns),
        inputs: columns
            .inputs(Stage::Before)
            .into_iter()
            .map(|it| it.1)
            .collect(),
        is_dense: full.count() * 3 >= table.lines.len(),
    };
    let (mut above, mut previous) = (Above::default(), None::<&Line>);
    let holds_risk = |(index, line)| {
        let before = previous.replace(line).filter(|it| it.part == line.part);
        if before.is_none() {
            above = Above::default();
        }
        let follows_gap = before.is_some_and(|it| it.number + 1 < line.number);
        let cause = judge
            .why_no_risk(line, follows_gap, &mut above)
            .or_else(|| {
                let next = table.lines.get(index + 1);
                judge.is_section(line, next).then_some(HEADING)
            });
        if let Some(cause) = cause {
            remarks.skipped_row(&table.row_place(line), cause, line.filled());
        }
        above.has_risk |= cause.is_none();
        above.was_left_out = cause.is_some();
        cause.is_none()
    };
    table.lines.iter().enumerate().map(holds_risk).collect()
}

impl Judge<'_> {
    fn why_no_risk(
        &self,
        line: &Line,
        follows_gap: bool,
        above: &mut Above,
    ) -> Option<&'static str> {
        let (id, name) = (self.identity.id(line), self.identity.name(line));
        let first = line.filled().next().unwrap_or_default();
        if follows_gap {
            above.in_other_table = above.has_risk && self.heads_other_table(line);
        }
        if above.in_other_table {
            return Some("belongs to another table");
        }
        if id.is_empty() && line.filled().all(is_placeholder) {
            return Some("has only placeholders");
        }
        if (id.is_empty() || name.is_empty()) && CellWord::Total.is(first) {
            return Some("is a total");
        }
        if line.filled().nth(3).is_some()
            && line.filled().all(|it| it == first)
            && !is_rating(first)
        {
            return Some(HEADING);
        }
        // Only in an FMEA can bare numbers rate one more cause of the row above.
        let is_bare = line
            .filled()
            .all(|cell| number(cell).is_some() || is_formula_error(cell));
        if is_bare && id.is_empty() && !(self.columns.is_fmea && self.has_content(line, true)) {
            return Some(SPARE);
        }
        let is_like_id =
            !id.contains(char::is_whitespace) && id.contains(|c: char| c.is_ascii_digit());
        let is_apart = follows_gap || above.was_left_out || !above.has_risk;
        if is_apart || (!is_like_id && line.filled().nth(2).is_none()) {
            let ratings = self
                .inputs
                .iter()
                .filter(|it| is_rating(&line.cells[**it]))
                .count();
            let is_level = is_level_word(name) || number(name).is_some();
            if ratings >= self.inputs.len().clamp(1, 2) && !name.is_empty() && !is_level {
                above.in_legend = false;
            } else if above.has_risk && ratings == 0 && self.starts_legend(line, follows_gap) {
                above.in_legend = true;
            } else if !above.has_risk && self.explains_header(line) {
                return Some("explains the header");
            }
            // "Class A, 21 to 30" has something other than a rating where the risks have one.
            let score = self.columns.rating(Factor::StatedScore, Stage::Before);
            let mut rated = self.inputs.iter().copied().chain(score);
            let has_other = rated.any(|it| {
                is_significant(&line.cells[it])
                    && !is_rating(&line.cells[it])
                    && self.columns.evidence[it].profile.holds_ratings()
            });
            let is_key = is_level || (ratings == 0 && has_other && line.filled().nth(3).is_none());
            above.in_legend |= above.has_risk && is_apart && is_key && !self.inputs.is_empty();
            if above.in_legend {
                return Some(LEGEND);
            }
        }
        if line.cells.len() > 1
            && line.filled().count() == 1
            && !is_like_id
            && self.is_heading(line, is_apart)
        {
            return Some(HEADING);
        }
        if !name.is_empty() || self.identity.name_columns.is_empty() && !id.is_empty() {
            return None;
        }
        match (id.is_empty(), self.has_content(line, id.is_empty())) {
            (false, false) if self.columns.layout.position(Role::PerceptionId).is_none() => {
                Some(SPARE)
            }
            (true, has_content)
                if !has_content || !above.has_risk || (is_apart && !self.has_text(line)) =>
            {
                Some("has no id and no name")
            }
            _ => None,
        }
    }

    /// Whether the row has a cell with a role other than a rating, which a matrix under the table lacks.
    fn has_text(&self, line: &Line) -> bool {
        let mut cells = line.cells.iter().zip(&self.columns.layout.columns);
        cells.any(|(cell, column)| {
            !matches!(
                column.role,
                Role::Rating(..) | Role::Property | Role::Ignore
            ) && is_significant(cell)
                && !is_rating(cell)
                && self
                    .meanings
                    .of(cell)
                    .input_factor()
                    .is_none_or(|_| cell.contains(' '))
        })
    }

    /// Whether the row has more than a template fills in: a number, a category, a score of 0.
    fn has_content(&self, line: &Line, continues: bool) -> bool {
        let mut cells = line.cells.iter().zip(&self.columns.layout.columns);
        cells.any(|(cell, column)| match column.role {
            _ if !is_significant(cell) || cell == "0" || cell == "FALSE" => false,
            Role::Id | Role::Ignore => false,
            Role::Rating(factor, _) => !factor.is_verdict(),
            Role::Property => {
                !column.header.is_empty() && number(cell).is_none() && !is_level_word(cell)
            }
            Role::Category | Role::Status | Role::Owner | Role::Date => continues,
            _ => true,
        })
    }
}
