//! Tells which risk each row is about, and which rows are about none.

use super::reading::Remarks;
use super::sheet_choice::CHOOSE_SHEET;
use super::table::{Line, Table};
use crate::register::cell::{fold, is_formula_error, is_placeholder, quoted};
use crate::register::layout::Layout;
use crate::register::role::Role;
use crate::{Error, ErrorKind, Result};
use rustc_hash::{FxHashMap, FxHashSet};

const TOTALS: [&str; 7] = [
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "sum",
    "итого",
    "всего",
];

/// The rows of one risk, each with its position among all the rows that are read.
pub(super) struct Group<'a> {
    pub id: String,
    pub lines: Vec<(usize, &'a Line)>,
}

/// `joins_sheets` says that one id may be on several sheets.
pub(super) fn group<'a>(
    table: &'a Table,
    layout: &Layout,
    joins_sheets: bool,
    remarks: &mut Remarks,
) -> Result<Vec<Group<'a>>> {
    let rows = Rows::new(table, layout);
    let taken: FxHashSet<&str> = table.lines.iter().map(|line| rows.id(line)).collect();
    let mut free_ids = (1_u64..)
        .map(|number| format!("R-{number}"))
        .filter(|id| !taken.contains(id.as_str()));
    let mut groups: Vec<Group<'a>> = Vec::new();
    let mut by_id: FxHashMap<&str, usize> = FxHashMap::default();
    let mut previous: Option<usize> = None;
    let mut position = 0;
    for line in &table.lines {
        let (id, name) = (rows.id(line), rows.name(line));
        let above = previous.filter(|&index| groups[index].lines[0].1.part == line.part);
        let continues = above.filter(|&index| {
            let is_same_name =
                rows.id_column.is_none() && name == rows.name(groups[index].lines[0].1);
            id.is_empty() && (name.is_empty() || is_same_name)
        });
        let known = continues.or_else(|| by_id.get(id).copied());
        if let Some(cause) = rows.why_no_risk(line, known.is_some()) {
            remarks.skipped_row(&table.row_place(line), cause, filled(line));
            continue;
        }
        let index = known.unwrap_or(groups.len());
        if known.is_none() {
            let made = id.is_empty().then(|| free_ids.next()).flatten();
            if made.is_none() {
                by_id.insert(id, index);
            }
            groups.push(Group {
                id: made.unwrap_or_else(|| id.to_owned()),
                lines: Vec::new(),
            });
        }
        rows.check(line, &groups[index], joins_sheets, remarks)?;
        groups[index].lines.push((position, line));
        (previous, position) = (Some(index), position + 1);
    }
    Ok(groups)
}

/// Whether the cell says that the risk has no id yet. Rows that say so are not one risk.
fn is_blank_id(id: &str) -> bool {
    id.chars().all(|c| "-–—?".contains(c))
        || ["tbd", "tbc", "n/a"]
            .iter()
            .any(|word| id.eq_ignore_ascii_case(word))
}

fn filled(line: &Line) -> impl Iterator<Item = &str> {
    line.cells
        .iter()
        .map(String::as_str)
        .filter(|cell| !cell.is_empty())
}

struct Rows<'a> {
    table: &'a Table,
    id_column: Option<usize>,
    /// The columns that can name a risk, best first.
    name_columns: Vec<usize>,
}

impl<'a> Rows<'a> {
    fn new(table: &'a Table, layout: &Layout) -> Self {
        let names = [Role::Name, Role::Description]
            .into_iter()
            .filter_map(|role| layout.position(role));
        let mut name_columns: Vec<usize> = names.collect();
        if name_columns.is_empty() {
            name_columns.extend(layout.position(Role::Event));
        }
        Self {
            table,
            id_column: layout.position(Role::Id),
            name_columns,
        }
    }

    fn id(&self, line: &'a Line) -> &'a str {
        let id = self.id_column.map(|column| line.cells[column].as_str());
        id.filter(|id| !is_blank_id(id)).unwrap_or_default()
    }

    fn name(&self, line: &'a Line) -> &'a str {
        let mut names = self
            .name_columns
            .iter()
            .map(|&column| line.cells[column].as_str());
        names.find(|name| !name.is_empty()).unwrap_or_default()
    }

    /// Spots totals, headings between the risks, and notes below them.
    fn why_no_risk(&self, line: &'a Line, has_risk: bool) -> Option<&'static str> {
        let (id, name) = (self.id(line), self.name(line));
        if id.is_empty() && filled(line).all(is_placeholder) {
            return Some("has only placeholders");
        }
        let first = filled(line).next().unwrap_or_default();
        if (id.is_empty() || name.is_empty())
            && first.len() < 30
            && TOTALS.contains(&fold(first).as_str())
        {
            return Some("is a total");
        }
        let is_alone = line.cells.len() > 1 && filled(line).count() == 1;
        let is_like_id =
            !id.contains(char::is_whitespace) && id.contains(|c: char| c.is_ascii_digit());
        if is_alone && !id.is_empty() && !is_like_id && !has_risk {
            return Some("is a heading or a note");
        }
        (id.is_empty() && name.is_empty() && !has_risk).then_some("has no id and no name")
    }

    /// Reports what is odd about a row, before it joins its group.
    fn check(
        &self,
        line: &'a Line,
        group: &Group<'a>,
        joins_sheets: bool,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let place = || self.table.row_place(line);
        let (id, name) = (self.id(line), self.name(line));
        if is_formula_error(id) {
            let message = format!("{}: the id is {}, a failed formula", place(), quoted(id));
            return Err(Error::new(ErrorKind::Data, message)
                .with_hint("correct the formula, or type the id"));
        }
        let Some(&(_, first)) = group.lines.first() else {
            if id.is_empty() && self.id_column.is_some() {
                remarks.add(
                    "rows with no id",
                    format!("{} has no id, and gets {}", place(), group.id),
                );
            } else if name.is_empty() {
                remarks.add(
                    "risks with no name",
                    format!("{}: the risk {} has no name", place(), quoted(id)),
                );
            }
            return Ok(());
        };
        let (id, first_place) = (quoted(&group.id), || self.table.row_place(first));
        if first.part != line.part && !joins_sheets {
            let message = format!(
                "{}: the id {id} is also at {}, so one sheet may be a copy",
                place(),
                first_place()
            );
            return Err(Error::new(ErrorKind::Data, message).with_hint(CHOOSE_SHEET));
        }
        if self.id(line).is_empty() && name.is_empty() {
            remarks.add(
                "rows with no id",
                format!(
                    "{} has no id and no name, and is read as more of {id}",
                    place()
                ),
            );
        } else if group
            .lines
            .last()
            .is_some_and(|(_, last)| last.cells == line.cells)
        {
            remarks.add(
                "repeated rows",
                format!("{} repeats an earlier row of {id}", place()),
            );
        }
        Ok(())
    }
}
