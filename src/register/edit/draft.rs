//! The rows of a risk while they are being edited.

use super::{Editable, Rows};
use crate::register::entry::Risk;
use crate::register::import::{ReadRisk, RiskReader};
use crate::register::layout::Layout;
use crate::register::role::Role;
use crate::register::spelling::unplaced;
use crate::risk::Stage;
use crate::sheet::cell::{quoted, tidy};
use crate::text::fingerprint;
use crate::{Error, ErrorKind, Result};
use rustc_hash::{FxHashMap, FxHashSet};

/// A form has no more fields than a request may have parameters.
const MOST_FIELDS: usize = 980;

#[derive(Clone)]
pub(crate) struct Draft {
    pub id: String,
    /// A digest of the risk when the edit began; empty for a new risk.
    pub version: String,
    /// For each row, whether the user wants it gone.
    pub removed: Vec<bool>,
    pub(super) rows: Rows,
    /// The columns that are the risk's and no single row's. The first row has their cells.
    pub(super) shared: Vec<usize>,
}

impl Draft {
    pub fn is_new(&self) -> bool {
        self.version.is_empty()
    }
}

/// A name for each column that lasts when columns are added.
pub(super) fn field_names(layout: &Layout) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let names = layout.columns.iter().map(|column| {
        let mut name = column.role.name();
        if column.role.repeats() {
            // A browser would change the line ends in the name of a field.
            name = format!("{name}.{}", one_line(&column.key));
        }
        while !taken.insert(name.clone()) {
            name.push('+');
        }
        name
    });
    names.collect()
}

pub(super) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Editable {
    pub(super) fn reader(&self) -> RiskReader<'_> {
        RiskReader::new(&self.register, &self.layout)
    }

    /// The stored risk with this id, if there is one.
    pub fn draft(&self, id: &str) -> Result<Option<Draft>> {
        let Some(risk) = self.place_of(id).map(|it| &self.register.risks[it]) else {
            return Ok(None);
        };
        let (rows, _) = self.own_rows(&self.reader(), risk)?;
        if rows.len() > self.most_rows() {
            let cause = format!("{} has more cells than a form holds", quoted(id));
            return Err(Self::refusal(&cause));
        }
        Ok(Some(self.draft_of(id, self.version_of(risk), rows)))
    }

    /// An empty risk, with the id that follows the last.
    pub fn new_draft(&self) -> Draft {
        let last = self.register.risks.last().map_or("R-0", |risk| &risk.id);
        let prefix = last.trim_end_matches(|c: char| c.is_ascii_digit());
        let width = last.len() - prefix.len();
        let ids = self.register.risks.iter();
        let numbers = ids.filter_map(|it| it.id.strip_prefix(prefix)?.parse::<u64>().ok());
        // The id of a removed risk may still be in someone's notes.
        let removed = self.log.removed_ids();
        let numbers = numbers.chain(removed.filter_map(|it| it.strip_prefix(prefix)?.parse().ok()));
        let next = numbers.max().unwrap_or(0).saturating_add(1);
        let id = format!("{prefix}{next:0width$}");
        self.draft_of(&id, String::new(), vec![self.empty_row()])
    }

    /// The draft that a form sent. A field that it did not send is as it is stored.
    pub fn typed_draft(&self, fields: &[(String, String)]) -> Result<Draft> {
        let fields: FxHashMap<&str, &str> = fields.iter().map(|it| (&*it.0, &*it.1)).collect();
        let field = |name: &str| fields.get(name).map(|value| tidy(value));
        let (id, version) = (field("id"), field("version").unwrap_or_default());
        let id = id.unwrap_or_default();
        let stored = if version.is_empty() {
            None
        } else {
            self.draft(&id)?
        };
        let mut draft = Draft {
            id,
            version,
            ..stored.unwrap_or_else(|| self.new_draft())
        };
        if let Some(count) = field("rows") {
            let count = count.parse().ok();
            let count = count.filter(|it| (1..=self.most_rows()).contains(it));
            let count =
                count.ok_or_else(|| Error::new(ErrorKind::Usage, "'rows' is out of range"))?;
            draft.rows.resize(count, self.empty_row());
        }
        let names = field_names(&self.layout);
        for (row, cells) in draft.rows.iter_mut().enumerate() {
            for (name, cell) in names.iter().zip(cells) {
                if let Some(typed) = field(&format!("{row}.{name}")) {
                    *cell = typed;
                }
            }
        }
        // The form may be older than the stored risk, and have had these cells in each row.
        let is_in_rows = |column: usize| fields.contains_key(&*format!("1.{}", names[column]));
        draft.shared.retain(|column| !is_in_rows(*column));
        let rows = 0..draft.rows.len();
        draft.removed = rows
            .map(|row| field(&format!("{row}.remove")).is_some())
            .collect();
        Ok(draft)
    }

    /// Adds an empty row, unless the form is full.
    pub fn add_row(&self, draft: &mut Draft) {
        if draft.rows.len() < self.most_rows() {
            draft.rows.push(self.empty_row());
            draft.removed.push(false);
        }
    }

    fn most_rows(&self) -> usize {
        (MOST_FIELDS / (self.layout.columns.len() + 1)).max(1)
    }

    fn empty_row(&self) -> Vec<String> {
        vec![String::new(); self.layout.columns.len()]
    }

    fn draft_of(&self, id: &str, version: String, rows: Rows) -> Draft {
        let is_shared = |column: &usize| {
            let is_first = |row: &Vec<String>| row[*column] == rows[0][*column];
            match self.layout.columns[*column].role {
                Role::Id | Role::Name => true,
                Role::Description | Role::Category => rows
                    .iter()
                    .all(|row| row[*column].is_empty() || is_first(row)),
                _ => false,
            }
        };
        Draft {
            id: id.to_owned(),
            version,
            removed: vec![false; rows.len()],
            shared: (0..self.layout.columns.len()).filter(is_shared).collect(),
            rows,
        }
    }

    /// The spelling counts too, since it alone says which row an owner or a date stands in.
    pub(super) fn version_of(&self, risk: &Risk) -> String {
        let rows = self.standing_alone(risk).into_iter();
        let cells = rows.map(|row| row.into_iter().enumerate().filter(|it| !it.1.is_empty()));
        let cells: Vec<Vec<_>> = cells.map(Iterator::collect).collect();
        format!("{:016x}", fingerprint(&format!("{risk:?}{cells:?}")))
    }

    /// Rows that are read as the stored risk: those of the sheet if they are, or else plain ones.
    pub(super) fn own_rows(
        &self,
        reader: &RiskReader<'_>,
        risk: &Risk,
    ) -> Result<(Rows, ReadRisk)> {
        let mut plain = unplaced(self.layout.rows(risk));
        self.register.readings.respell(&mut plain);
        let plain = plain.into_iter().map(|it| it.1).collect();
        let expected = super::log::comparable(&self.layout, risk);
        for mut rows in [self.standing_alone(risk), plain] {
            self.set_id(&mut rows, &risk.id);
            let read = reader.read(&rows).ok();
            let is_same =
                |it: &ReadRisk| super::log::comparable(&self.layout, &it.risk) == expected;
            if let Some(read) = read.filter(is_same) {
                return Ok((rows, read));
            }
        }
        let cause = format!("rows cannot hold all of {}", quoted(&risk.id));
        Err(Self::refusal(&cause))
    }

    /// Writes the id in the first row, and wherever a row names the risk.
    pub(super) fn set_id(&self, rows: &mut Rows, id: &str) {
        let Some(column) = self.layout.position(Role::Id) else {
            return;
        };
        let naming: Vec<usize> = self.layout.positions(Role::identifies).collect();
        for (index, row) in rows.iter_mut().enumerate() {
            if index == 0 || naming.iter().any(|it| !row[*it].is_empty()) {
                id.clone_into(&mut row[column]);
            }
        }
    }

    /// The written rows, with the cells that the first one takes from the risk above filled in.
    pub(super) fn standing_alone(&self, risk: &Risk) -> Rows {
        let mut rows: Rows = self.written(risk).into_iter().map(|it| it.1).collect();
        let width = self.layout.columns.len();
        rows.iter_mut()
            .for_each(|row| row.resize(width, String::new()));
        let plain = self.layout.rows(risk).swap_remove(0);
        let name = self.layout.position(Role::Name).unwrap_or(0);
        let is_empty = |column: usize| rows.iter().all(|row| row[column].is_empty());
        let is_held = |column: &usize| match self.layout.columns[*column].role {
            _ if !rows[0][*column].is_empty() => false,
            Role::Products => *column < name || is_empty(*column),
            Role::Name | Role::Property | Role::Rating(_, Stage::Before) => is_empty(*column),
            role @ (Role::Causes | Role::Consequences) => {
                self.layout.positions(|it| it == role).all(is_empty)
            }
            _ => false,
        };
        let held: Vec<usize> = (0..width).filter(is_held).collect();
        for column in held {
            rows[0][column].clone_from(&plain[column]);
        }
        rows
    }
}
