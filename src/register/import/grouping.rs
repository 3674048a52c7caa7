//! Tells which risk each row is about, and which of its empty cells hold what a row above says.

use super::columns::Columns;
use super::reading::Remarks;
use super::rows::Identity;
use super::sheet_choice::CHOOSE_SHEET;
use super::table::{Line, Table};
use crate::register::role::Role;
use crate::risk::Stage;
use crate::sheet::cell::{is_formula_error, quoted};
use crate::{Error, ErrorKind, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// A row of a risk.
pub(super) struct Member<'a> {
    /// Among all the rows that are read.
    pub position: usize,
    pub written: &'a Line,
    /// The row with the cells that hold from above filled in.
    pub meant: Cow<'a, Line>,
}

/// The rows of one risk.
pub(super) struct Group<'a> {
    pub id: String,
    pub rows: Vec<Member<'a>>,
}

struct Grouper<'a> {
    table: &'a Table,
    columns: &'a Columns,
    identity: Identity,
    structure: Vec<usize>,
    groups: Vec<Group<'a>>,
    /// By id and, where one number may serve several risks, by name.
    by_id: FxHashMap<(&'a str, &'a str), usize>,
    /// The failure modes that have no id, by their item, function, name and sheet.
    by_structure: FxHashMap<Vec<String>, usize>,
    written_ids: FxHashSet<&'a str>,
    /// How many risks have had each id. Generated ids count under the empty one.
    uses: FxHashMap<&'a str, usize>,
}

/// `joins_sheets` says that one id may be on several sheets.
pub(super) fn group<'a>(
    table: &'a Table,
    columns: &'a Columns,
    joins_sheets: bool,
    remarks: &mut Remarks,
) -> Result<Vec<Group<'a>>> {
    let identity = Identity::new(columns);
    if !joins_sheets && identity.id_column.is_none() {
        check_for_copies(table, &identity)?;
    }
    let mut grouper = Grouper {
        table,
        columns,
        written_ids: table.lines.iter().map(|line| identity.id(line)).collect(),
        identity,
        structure: columns.structure(),
        groups: Vec::new(),
        by_id: FxHashMap::default(),
        by_structure: FxHashMap::default(),
        uses: FxHashMap::default(),
    };
    let (mut above, mut structure) = (None::<usize>, vec![""; grouper.structure.len()]);
    let mut position = 0;
    for line in &table.lines {
        if above.is_some_and(|it| grouper.last_row(it).part != line.part) {
            above = None;
            structure.fill("");
        }
        let mut meant = Cow::Borrowed(line);
        if columns.is_fmea && grouper.hold_structure(line, &mut structure, &mut meant) {
            remarks.skipped_row(
                &table.row_place(line),
                "only heads the rows below,",
                line.filled(),
            );
            continue;
        }
        let known = grouper.find(line, &mut meant, above);
        let index = known.unwrap_or_else(|| grouper.start(line, remarks));
        if let Some(known) = known {
            grouper.check(line, known, joins_sheets, remarks)?;
            grouper.hold_ratings(line, known, &mut meant);
        } else if is_formula_error(grouper.identity.id(line)) {
            let id = quoted(grouper.identity.id(line));
            let message = format!(
                "{}: the id is {id}, a failed formula",
                table.row_place(line)
            );
            return Err(Error::new(ErrorKind::Data, message)
                .with_hint("correct the formula, or type the id"));
        }
        grouper.groups[index].rows.push(Member {
            position,
            written: line,
            meant,
        });
        (above, position) = (Some(index), position + 1);
    }
    Ok(grouper.groups)
}

/// Without ids, a sheet is told from an old copy of another by the names of its risks.
fn check_for_copies(table: &Table, identity: &Identity) -> Result<()> {
    let mut earlier: FxHashMap<&str, &Line> = FxHashMap::default();
    for lines in table.lines.chunk_by(|a, b| a.part == b.part) {
        let names = lines
            .iter()
            .map(|line| (identity.name(line), line))
            .filter(|it| !it.0.is_empty());
        let copies: Vec<_> = names
            .clone()
            .filter_map(|(name, line)| Some((name, line, *earlier.get(name)?)))
            .collect();
        if let Some((name, line, first)) = copies
            .first()
            .filter(|_| copies.len() * 3 > names.clone().count() * 2)
        {
            let [place, first] = [line, first].map(|it| table.row_place(it));
            let message = format!(
                "{place}: {} is also at {first}, like most risks of its sheet, so one sheet may be a copy",
                quoted(name)
            );
            return Err(Error::new(ErrorKind::Data, message).with_hint(CHOOSE_SHEET));
        }
        earlier.extend(names);
    }
    Ok(())
}

impl<'a> Grouper<'a> {
    fn last_row(&self, group: usize) -> &Line {
        let rows = &self.groups[group].rows;
        &rows[rows.len() - 1].meant
    }

    /// In an FMEA an item or a function holds until the next. Says whether the row has nothing else.
    fn hold_structure(
        &self,
        line: &'a Line,
        held: &mut [&'a str],
        meant: &mut Cow<'a, Line>,
    ) -> bool {
        let name = self.identity.name_columns.first().copied().unwrap_or(0);
        let mut is_new = false;
        for (&column, held) in self.structure.iter().zip(held).filter(|it| *it.0 < name) {
            let cell = line.cells[column].as_str();
            if !cell.is_empty() || is_new {
                // A new item does not have the function of the one before.
                is_new |= cell != *held;
                *held = cell;
            } else if !held.is_empty() {
                meant.to_mut().cells[column] = (*held).to_owned();
            }
        }
        let mut cells = line.cells.iter().enumerate();
        cells.all(|(column, cell)| cell.is_empty() || self.structure.contains(&column))
    }

    /// The risk that the row says more of. A new one is noted under the index that it will have.
    fn find(
        &mut self,
        line: &'a Line,
        meant: &mut Cow<'a, Line>,
        above: Option<usize>,
    ) -> Option<usize> {
        let (id, name) = (self.identity.id(line), self.identity.name(line));
        let name_column = self.identity.name_columns.first().copied();
        let is_merged = name_column.is_some_and(|it| line.merged_from_above.contains(&it));
        let (is_fmea, is_serial) = (self.columns.is_fmea, self.columns.has_serial_ids());
        let lacks_mode = is_fmea && name_column.is_some_and(|it| line.cells[it].is_empty());
        let has_own_id = !(id.is_empty() || (is_fmea && is_serial));
        if above.is_some() && !has_own_id && (name.is_empty() || is_merged || lacks_mode) {
            return above;
        }
        if let (true, Some(above), Some(column)) = (lacks_mode, above, name_column) {
            // Each cause has an id of its own, under a failure mode that is written once.
            let name = self.last_row(above).cells[column].clone();
            meant.to_mut().cells[column] = name;
            self.hold_ratings(line, above, meant);
        }
        let new = self.groups.len();
        let found = if !id.is_empty() {
            let is_shared = is_fmea || is_serial;
            let is_above = |it: &usize| name.is_empty() && self.groups[*it].id == id;
            let key = (id, if is_shared { name } else { "" });
            above
                .filter(is_above)
                .unwrap_or_else(|| *self.by_id.entry(key).or_insert(new))
        } else if is_fmea && self.structure.iter().any(|it| !meant.cells[*it].is_empty()) {
            let key = self.structure.iter().map(|it| meant.cells[*it].clone());
            *self
                .by_structure
                .entry(
                    key.chain([name.to_owned(), line.part.to_string()])
                        .collect(),
                )
                .or_insert(new)
        } else {
            above
                .filter(|it| {
                    self.identity.id_column.is_none()
                        && self.is_same_risk(meant, self.last_row(*it))
                })
                .unwrap_or(new)
        };
        Some(found).filter(|found| *found != new)
    }

    /// Whether two rows with no id share more than a name.
    fn is_same_risk(&self, line: &Line, above: &Line) -> bool {
        let layout = &self.columns.layout;
        let has_views = layout.positions(|it| {
            matches!(
                it,
                Role::Version | Role::Context | Role::Perception | Role::PerceptionId
            )
        });
        let may_rate_again = self.columns.is_fmea || has_views.count() > 0;
        let must_agree = |role| match role {
            Role::Products | Role::Category | Role::Description => true,
            Role::Causes | Role::Rating(_, Stage::Before) => !may_rate_again,
            _ => false,
        };
        let agrees = |it: usize| line.cells[it].is_empty() || line.cells[it] == above.cells[it];
        self.identity.name(line) == self.identity.name(above)
            && layout
                .positions(must_agree)
                .chain(self.structure.iter().copied())
                .all(agrees)
    }

    /// A row that rates one more cause of a failure mode keeps the effects and ratings that it leaves empty.
    fn hold_ratings(&self, line: &Line, group: usize, meant: &mut Cow<'a, Line>) {
        let layout = &self.columns.layout;
        let is_empty = |role| {
            layout
                .positions(|it| it == role)
                .all(|it| line.cells[it].is_empty())
        };
        let is_fmea = self.columns.is_fmea;
        let mut ratings = layout.positions(|role| matches!(role, Role::Rating(_, Stage::Before)));
        let is_rated = ratings.any(|it| !line.cells[it].is_empty());
        let is_another_cause = self.identity.name(line).is_empty()
            && !is_empty(Role::LIKELIHOOD)
            && is_empty(Role::SEVERITY)
            && is_empty(Role::Consequences);
        let holds = |role| match role {
            Role::Consequences | Role::Products | Role::SEVERITY => is_empty(role),
            Role::Causes => is_fmea && is_empty(role) && is_empty(Role::LIKELIHOOD),
            Role::Rating(factor, Stage::Before) => {
                is_fmea && !factor.is_verdict() && is_empty(role) && is_empty(Role::Causes)
            }
            _ => false,
        };
        if (is_fmea && is_rated) || is_another_cause {
            let above = self.last_row(group);
            for column in layout
                .positions(holds)
                .filter(|it| !above.cells[*it].is_empty())
            {
                if meant.cells[column].is_empty() {
                    meant.to_mut().cells[column].clone_from(&above.cells[column]);
                }
            }
        }
    }

    /// Starts a risk, with an id that no other has.
    fn start(&mut self, line: &'a Line, remarks: &mut Remarks) -> usize {
        let (written, place) = (self.identity.id(line), || self.table.row_place(line));
        let uses = self.uses.entry(written).or_default();
        let id = loop {
            *uses += 1;
            let made = match written {
                "" => format!("R-{uses}"),
                _ if *uses == 1 => break written.to_owned(),
                _ => format!("{written} ({uses})"),
            };
            if !self.written_ids.contains(made.as_str()) {
                break made;
            }
        };
        let has_ids = self.written_ids.iter().take(2).any(|id| !id.is_empty());
        if written.is_empty() && has_ids {
            remarks.add(
                "rows with no id",
                format!("{} has no id, and gets {id}", place()),
            );
        } else if !written.is_empty() && id != written {
            let message = format!(
                "{}: another risk has the id {}, so this one gets {}",
                place(),
                quoted(written),
                quoted(&id)
            );
            remarks.add("ids of several risks", message);
        } else if self.identity.name(line).is_empty() && !self.columns.is_fmea {
            remarks.add(
                "risks with no name",
                format!("{}: the risk {} has no name", place(), quoted(&id)),
            );
        }
        self.groups.push(Group {
            id,
            rows: Vec::new(),
        });
        self.groups.len() - 1
    }

    /// Reports what is odd about a row that joins an earlier risk.
    fn check(
        &self,
        line: &'a Line,
        group: usize,
        joins_sheets: bool,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let Group { id, rows } = &self.groups[group];
        let (id, first, place) = (quoted(id), rows[0].written, || self.table.row_place(line));
        if first.part != line.part && !joins_sheets {
            let first = self.table.row_place(first);
            let message = format!(
                "{}: the id {id} is also at {first}, so one sheet may be a copy",
                place()
            );
            return Err(Error::new(ErrorKind::Data, message).with_hint(CHOOSE_SHEET));
        }
        let has_cause = self
            .columns
            .layout
            .positions(|it| it == Role::Causes)
            .any(|it| !line.cells[it].is_empty());
        if self.identity.id(line).is_empty() && self.identity.name(line).is_empty() {
            if !self.columns.is_fmea && !has_cause {
                let message = format!(
                    "{} has no id and no name, and is read as more of {id}",
                    place()
                );
                remarks.add("rows with no id", message);
            }
        } else if rows
            .last()
            .is_some_and(|last| last.written.cells == line.cells)
        {
            remarks.add(
                "repeated rows",
                format!("{} repeats an earlier row of {id}", place()),
            );
        }
        Ok(())
    }
}
