//! Reads the rows of one risk into its perceptions and consequences.

use super::dates::{self, Orders};
use super::grouping::Group;
use super::merging::{complete, continues, identity, merge};
use super::ratings::{Cell, Ratings};
use super::reading::Remarks;
use super::table::{Line, Table};
use crate::risk::register::cell::{is_formula_error, is_placeholder, quoted};
use crate::risk::register::entry::{Consequence, Perception, Risk};
use crate::risk::register::layout::{Column, Layout};
use crate::risk::register::list::{Separators, split};
use crate::risk::register::role::Role;
use crate::risk::register::scales::Axis;
use crate::{Error, ErrorKind, Result};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct CellReader<'a> {
    pub table: &'a Table,
    pub layout: &'a Layout,
    pub ratings: &'a Ratings,
    pub orders: Orders,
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
        for (_, line) in &group.lines {
            let perception = self.row(line, &mut risk, remarks)?;
            // Where perceptions have ids, a row with none and nothing else stands for a risk without any.
            if self.layout.position(Role::PerceptionId).is_some()
                && perception == Perception::default()
            {
                continue;
            }
            let count = risk.perceptions.len();
            let last = risk
                .perceptions
                .last()
                .filter(|last| continues(&perception, last))
                .map(|_| count - 1);
            let index = match last {
                Some(last) => last,
                None if group.lines.len() == 1 => count,
                None => *by_identity.entry(identity(&perception)).or_insert(count),
            };
            match risk.perceptions.get_mut(index) {
                Some(known) => merge(known, perception),
                None => risk.perceptions.push(perception),
            }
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
            Role::Id | Role::Ignore => {}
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
            Role::Causes => perception.causes = phrases(),
            Role::Status => perception.statuses.push(text()),
            Role::Controls => perception.controls.extend(keyed()),
            Role::Treatments => perception.treatments.extend(keyed()),
            Role::Property => perception.properties.push((column.key.clone(), text())),
            Role::ConsequenceId => row.consequence_ids = phrases(),
            Role::Consequences => row.consequence_texts = phrases(),
            Role::FollowsFrom => row.shared.follows_from = phrases(),
            Role::Products => row.shared.products = split(cell.text(), Separators::Ids),
            _ if is_placeholder(cell.text()) => {}
            Role::Likelihood => {
                perception.likelihood = Some(self.ratings.likelihood(cell, remarks)?)
            }
            Role::ResidualLikelihood => {
                perception.residual_likelihood = Some(self.ratings.likelihood(cell, remarks)?)
            }
            Role::Severity => {
                row.shared.severity = self.ratings.level(cell, Axis::Severity, remarks)?
            }
            Role::ResidualSeverity => {
                row.shared.residual_severity = self.ratings.level(cell, Axis::Severity, remarks)?
            }
            Role::Date => self.dates(cell, &column.key, perception, remarks),
        }
        Ok(())
    }

    fn dates(
        &self,
        cell: &Cell<'_>,
        key: &str,
        perception: &mut Perception,
        remarks: &mut Remarks,
    ) {
        let items = split(cell.text(), Separators::Phrases);
        let spellings: Option<Vec<_>> = items.iter().map(|item| dates::spelling(item)).collect();
        let resolve = |all: &Vec<_>| {
            all.iter()
                .map(|&it| self.orders.resolve(it))
                .collect::<Option<Vec<_>>>()
        };
        if let Some(dates) = spellings.as_ref().and_then(resolve) {
            perception
                .dates
                .extend(dates.into_iter().map(|date| (key.to_owned(), date)));
            return;
        }
        let cause = match spellings {
            Some(_) => {
                "does not settle which is the day and which the month, and is kept as text; choose with --date-order dmy or mdy"
            }
            None => "is not a date, and is kept as text",
        };
        remarks.add("dates kept as text", cell.message(cause));
        perception
            .properties
            .push((key.to_owned(), cell.text().to_owned()));
    }

    fn check_chains(&self, risk: &Risk, group: &Group<'_>) -> Result<()> {
        let Some(column) = self.layout.position(Role::FollowsFrom) else {
            return Ok(());
        };
        let ids: FxHashSet<&str> = risk.consequences().map(|it| it.id.as_str()).collect();
        for (_, line) in &group.lines {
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
