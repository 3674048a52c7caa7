//! Reads the rows of one risk into its perceptions and consequences.

use super::grouping::Group;
use super::merging::{complete, continues, identity, merge};
use super::quantities::Quantities;
use super::ratings::Ratings;
use super::reading::Remarks;
use super::table::{Cell, Line, Table};
use crate::register::DateOrder;
use crate::register::dates::{self, Calendar, DateText};
use crate::register::entry::{Consequence, Perception, Risk};
use crate::register::layout::{Column, Layout};
use crate::register::list::{Separators, split};
use crate::register::role::Role;
use crate::risk::Factor;
use crate::risk::language::is_placeholder;
use crate::sheet::cell::{is_formula_error, quoted};
use crate::{Error, ErrorKind, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

pub(super) struct CellReader<'a> {
    pub table: &'a Table,
    pub layout: &'a Layout,
    pub ratings: &'a Ratings,
    pub quantities: Quantities<'a>,
    pub calendar: Calendar,
    /// Each cause that is rated is a perception of its own.
    pub is_fmea: bool,
    /// Product ids, by their other names in lower case.
    pub aliases: FxHashMap<String, &'a str>,
}

/// How the dates of a table are read, which all of them together may tell.
pub(super) fn calendar(table: &Table, layout: &Layout, order: Option<DateOrder>) -> Calendar {
    let columns = layout.positions(|role| role == Role::Date);
    let cells = columns.flat_map(|column| table.values(column));
    let dates = cells.filter_map(|(_, cell)| dates::spellings(cell));
    Calendar::new(order, table.counts_from_1904, dates.flatten())
}

pub(super) fn by_lower_case(aliases: &BTreeMap<String, String>) -> FxHashMap<String, &str> {
    let entries = aliases.iter();
    entries
        .map(|(name, id)| (name.to_lowercase(), id.as_str()))
        .collect()
}

/// What one row says, apart from the risk's own cells.
#[derive(Default)]
struct RowContent {
    perception: Perception,
    consequence_ids: Vec<String>,
    consequence_texts: Vec<String>,
    /// What all the row's consequences have in common.
    shared: Consequence,
}

impl CellReader<'_> {
    pub fn risk(&self, group: &Group<'_>, remarks: &mut Remarks) -> Result<Risk> {
        let mut risk = Risk {
            id: group.id.clone(),
            ..Risk::default()
        };
        let mut by_identity: FxHashMap<String, usize> = FxHashMap::default();
        let mut previous: Option<usize> = None;
        for line in group.rows.iter().map(|row| &*row.meant) {
            let perception = self.row(line, &mut risk, remarks)?;
            // Where perceptions have ids, a row with none and nothing else stands for a risk without any.
            if self.layout.position(Role::PerceptionId).is_some()
                && perception == Perception::default()
            {
                continue;
            }
            let count = risk.perceptions.len();
            let above = previous.filter(|&index| {
                let above = &risk.perceptions[index];
                let is_described_otherwise =
                    !above.description.is_empty() && self.restates_description(line, &risk);
                continues(&perception, above, self.is_fmea) && !is_described_otherwise
            });
            let index = match above {
                Some(above) => above,
                None if group.rows.len() == 1 => count,
                None => *by_identity
                    .entry(identity(&perception, self.is_fmea))
                    .or_insert(count),
            };
            match risk.perceptions.get_mut(index) {
                Some(known) => {
                    self.quantities
                        .warn_of_repeats(line, &perception, known, remarks);
                    merge(known, perception);
                }
                None => risk.perceptions.push(perception),
            }
            previous = Some(index);
        }
        complete(&mut risk);
        if self.layout.position(Role::Name).is_none() {
            risk.name = risk
                .perceptions
                .first()
                .map(|first| first.event.clone())
                .unwrap_or_default();
        }
        self.check_chains(&risk, group)?;
        Ok(risk)
    }

    /// Whether the row has the risk's first description, where descriptions tell perceptions apart.
    fn restates_description(&self, line: &Line, risk: &Risk) -> bool {
        let column = self.layout.position(Role::Description);
        self.layout.position(Role::Perception).is_none()
            && column.is_some_and(|column| line.cells[column] == risk.description)
    }

    fn row(&self, line: &Line, risk: &mut Risk, remarks: &mut Remarks) -> Result<Perception> {
        let mut row = RowContent::default();
        for (index, column) in self.layout.columns.iter().enumerate() {
            let cell = Cell {
                table: self.table,
                line,
                column: index,
            };
            if is_formula_error(cell.text())
                && !matches!(column.role, Role::Property | Role::Ignore)
            {
                remarks.add(
                    "failed formulas",
                    cell.message("is a failed formula, and is read as empty"),
                );
            } else if !cell.text().is_empty() {
                self.cell(&cell, column, risk, &mut row, remarks)?;
            }
        }
        let RowContent {
            mut perception,
            consequence_ids: ids,
            consequence_texts: texts,
            shared,
        } = row;
        if !ids.is_empty() && ids.len() != texts.len().max(1) {
            let counts = format!(
                "{} consequence ids for {} consequences",
                ids.len(),
                texts.len()
            );
            let message = format!("{} has {counts}", self.table.row_place(line));
            return Err(Error::new(ErrorKind::Data, message)
                .with_hint("give each consequence one id, or none of them"));
        }
        let count = ids
            .len()
            .max(texts.len())
            .max(usize::from(shared != Consequence::default()));
        let nth = |items: &[String], index: usize| items.get(index).cloned().unwrap_or_default();
        let consequence = |index| Consequence {
            id: nth(&ids, index),
            text: nth(&texts, index),
            ..shared.clone()
        };
        perception.consequences = (0..count).map(consequence).collect();
        self.quantities.read(line, &mut perception, remarks)?;
        Ok(perception)
    }

    fn cell(
        &self,
        cell: &Cell<'_>,
        column: &Column,
        risk: &mut Risk,
        row: &mut RowContent,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let text = || cell.text().to_owned();
        let phrases = || split(cell.text(), Separators::Phrases);
        let keyed = || phrases().into_iter().map(|item| (column.key.clone(), item));
        let perception = &mut row.perception;
        match column.role {
            Role::Id | Role::Ignore | Role::Quantity(..) => {}
            Role::Name if risk.name.is_empty() => risk.name = text(),
            Role::Name if risk.name != cell.text() => {
                let cause = format!(
                    "is another name for the risk {}, which keeps {}",
                    quoted(&risk.id),
                    quoted(&risk.name)
                );
                remarks.add(
                    "ids with several names",
                    cell.message(&format!("{cause}; check that the id is right")),
                );
            }
            Role::Description if risk.description.is_empty() => risk.description = text(),
            Role::Description
                if risk.description != cell.text() && perception.description.is_empty() =>
            {
                perception.description = text();
            }
            Role::Name | Role::Description => {}
            Role::Category => risk.categories.extend(phrases()),
            Role::Owner => risk.owners.extend(phrases()),
            Role::Version => perception.version = text(),
            Role::PerceptionId => perception.id = text(),
            Role::Perception => perception.description = text(),
            Role::Context => perception.context = text(),
            Role::Event => perception.event = text(),
            Role::Causes => perception.causes.extend(phrases()),
            Role::Status => perception.statuses.push(text()),
            Role::Controls => perception.controls.extend(keyed()),
            Role::Treatments => perception.treatments.extend(keyed()),
            Role::Property => perception.properties.push((column.key.clone(), text())),
            Role::ConsequenceId => row.consequence_ids = phrases(),
            Role::Consequences => row.consequence_texts.extend(phrases()),
            Role::FollowsFrom => row.shared.follows_from = phrases(),
            Role::Products => row.shared.products = self.products(cell.text()),
            _ if is_placeholder(cell.text()) => {}
            Role::LIKELIHOOD => {
                perception.likelihood = Some(self.ratings.likelihood(cell, remarks)?);
            }
            Role::RESIDUAL_LIKELIHOOD => {
                perception.residual_likelihood = Some(self.ratings.likelihood(cell, remarks)?);
            }
            Role::SEVERITY => {
                row.shared.severity = self.ratings.level(cell, Factor::Severity, remarks)?;
            }
            Role::RESIDUAL_SEVERITY => {
                row.shared.residual_severity =
                    self.ratings.level(cell, Factor::Severity, remarks)?;
            }
            Role::Rating(factor, stage) => {
                let level = self.ratings.level(cell, factor, remarks)?;
                perception.ratings.insert((factor, stage), level);
            }
            Role::Date => self.dates(cell, &column.key, perception, remarks),
        }
        Ok(())
    }

    fn products(&self, cell: &str) -> Vec<String> {
        let id = |name: &str| {
            self.aliases
                .get(&name.to_lowercase())
                .map(|id| (*id).to_owned())
        };
        // An alias such as "Pump, main" may have a comma of its own.
        if let Some(id) = id(cell) {
            return vec![id];
        }
        let names = split(cell, Separators::Ids).into_iter();
        names.map(|name| id(&name).unwrap_or(name)).collect()
    }

    fn dates(
        &self,
        cell: &Cell<'_>,
        key: &str,
        perception: &mut Perception,
        remarks: &mut Remarks,
    ) {
        let spellings = dates::spellings(cell.text()).ok_or("is not a date, and is kept as text");
        let dates = spellings.and_then(|spellings| {
            let dated = |spelling| Ok((spelling, self.calendar.resolve(spelling)?));
            spellings
                .into_iter()
                .map(dated)
                .collect::<Result<Vec<_>, _>>()
        });
        match dates {
            Ok(dates) => {
                for (spelling, date) in dates {
                    // A sum of money under "Cost to date" looks the same.
                    if let DateText::DayNumber(_) = spelling {
                        let cause = format!(
                            "is read as a spreadsheet's day number, {date}; if it is no date, say so under [columns] in --settings"
                        );
                        remarks.add("day numbers", cell.message(&cause));
                    }
                    perception.dates.push((key.to_owned(), date));
                }
            }
            Err(cause) => {
                remarks.add("dates kept as text", cell.message(cause));
                let text = cell.text().to_owned();
                perception.properties.push((key.to_owned(), text));
            }
        }
    }

    fn check_chains(&self, risk: &Risk, group: &Group<'_>) -> Result<()> {
        let Some(column) = self.layout.position(Role::FollowsFrom) else {
            return Ok(());
        };
        let ids: FxHashSet<&str> = risk.consequences().map(|it| it.id.as_str()).collect();
        for line in group.rows.iter().map(|row| &*row.meant) {
            let cell = Cell {
                table: self.table,
                line,
                column,
            };
            if split(cell.text(), Separators::Phrases)
                .iter()
                .any(|id| !ids.contains(id.as_str()))
            {
                let hint =
                    "give the id from the 'Consequence ID' column of another row of this risk";
                return Err(cell
                    .error("is not the id of a consequence of this risk")
                    .with_hint(hint));
            }
        }
        Ok(())
    }
}
