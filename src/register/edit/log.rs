//! The edits since a register was imported, and which of them another revision lacks.

use super::draft::{field_names, one_line};
use crate::register::entry::Risk;
use crate::register::layout::Layout;
use crate::register::list::{Separators, split};
use crate::register::role::Role;
use crate::sheet::cell::quoted;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(Default)]
pub(super) struct Log(Vec<Edit>);

/// All that was done to one risk.
#[derive(Serialize, Deserialize)]
struct Edit {
    id: String,
    name: String,
    kind: Kind,
    changes: Vec<Change>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Added,
    Changed,
    Removed,
}

#[derive(Serialize, Deserialize)]
struct Change {
    field: String,
    header: String,
    /// The row, and how many the risk had; none where rows came or went.
    place: Option<(usize, usize)>,
    old: String,
    new: String,
}

/// The cells of a risk by the name of their column.
struct Cells(FxHashMap<String, Vec<String>>);

impl Cells {
    fn of(layout: &Layout, risk: &Risk) -> Self {
        let rows = layout.rows(risk);
        let column = |(index, name): (usize, String)| {
            let height = match layout.columns[index].role {
                Role::Name | Role::Category | Role::Owner => 1,
                _ => rows.len(),
            };
            (
                name,
                rows[..height]
                    .iter()
                    .map(|row: &Vec<String>| row[index].clone())
                    .collect(),
            )
        };
        Self(
            field_names(layout)
                .into_iter()
                .enumerate()
                .map(column)
                .collect(),
        )
    }

    fn column(&self, field: &str) -> &[String] {
        self.0.get(field).map_or(&[], Vec::as_slice)
    }
}

/// A cell without the order of its items, which a model does not always keep.
fn items(cell: &str) -> Vec<String> {
    let mut items = split(cell, Separators::Phrases);
    items.sort();
    items
}

/// What two risks that say the same have in common.
pub(super) fn comparable(layout: &Layout, risk: &Risk) -> Vec<Vec<Vec<String>>> {
    let row = |row: Vec<String>| row.iter().map(|cell| items(cell)).collect();
    layout.rows(risk).into_iter().map(row).collect()
}

impl Change {
    fn is_in(&self, cells: &Cells) -> bool {
        let column = cells.column(&self.field);
        let has = |text: &str| column.iter().any(|cell| items(cell) == items(text));
        match self.place.filter(|(_, height)| *height == column.len()) {
            Some((row, _)) => column
                .get(row)
                .is_some_and(|it| items(it) == items(&self.new)),
            None if self.new.is_empty() => !has(&self.old),
            None => has(&self.new),
        }
    }

    fn text(&self) -> String {
        let header = &self.header;
        match [&self.old, &self.new].map(|text| (!text.is_empty()).then(|| quoted(text))) {
            [Some(old), Some(new)] => format!("{header} changed from {old} to {new}"),
            [None, new] => format!("{header} {} added", new.unwrap_or_default()),
            [Some(old), None] => format!("{header} {old} removed"),
        }
    }
}

fn changes(layout: &Layout, old: &Risk, new: &Risk) -> Vec<Change> {
    let [old, new] = [old, new].map(|risk| Cells::of(layout, risk));
    let mut changes = Vec::new();
    for (column, field) in layout.columns.iter().zip(field_names(layout)) {
        let (old, new) = (old.column(&field), new.column(&field));
        let mut add = |place, old: &str, new: &str| {
            if items(old) != items(new) {
                changes.push(Change {
                    field: field.clone(),
                    header: one_line(&column.key),
                    place,
                    old: old.to_owned(),
                    new: new.to_owned(),
                });
            }
        };
        if old.len() == new.len() {
            (0..old.len()).for_each(|row| add(Some((row, old.len())), &old[row], &new[row]));
        } else {
            old.iter()
                .filter(|it| !new.contains(it))
                .for_each(|it| add(None, it, ""));
            new.iter()
                .filter(|it| !old.contains(it))
                .for_each(|it| add(None, "", it));
        }
    }
    changes
}

impl Log {
    pub fn from_json(text: &str) -> Self {
        Self(serde_json::from_str(text).unwrap_or_default())
    }

    /// Empty if there are no edits.
    pub fn to_json(&self) -> String {
        let edits = Some(&self.0).filter(|edits| !edits.is_empty());
        edits.map_or_else(String::new, |edits| serde_json::json!(edits).to_string())
    }

    pub fn removed_ids(&self) -> impl Iterator<Item = &str> {
        let removed = self.0.iter().filter(|edit| edit.kind == Kind::Removed);
        removed.map(|edit| edit.id.as_str())
    }

    /// Notes an edit. One that undoes an earlier edit takes that out of the log.
    pub fn note(&mut self, layout: &Layout, old: Option<&Risk>, new: Option<&Risk>) {
        let Some(risk) = new.or(old) else {
            return;
        };
        let is_earlier = |edit: &Edit| edit.id == risk.id && edit.kind != Kind::Removed;
        let earlier = self
            .0
            .iter()
            .position(is_earlier)
            .map(|it| self.0.remove(it));
        let was_added = earlier.as_ref().is_some_and(|it| it.kind == Kind::Added);
        let mut all = earlier.map(|it| it.changes).unwrap_or_default();
        let kind = match (old, new) {
            (Some(_), None) if was_added => return,
            (Some(_), None) => Kind::Removed,
            (Some(_), _) if !was_added => Kind::Changed,
            _ => Kind::Added,
        };
        for change in old
            .zip(new)
            .into_iter()
            .flat_map(|it| changes(layout, it.0, it.1))
        {
            let is_same_cell = |it: &&mut Change| {
                it.field == change.field && it.place == change.place && it.new == change.old
            };
            match all
                .iter_mut()
                .find(is_same_cell)
                .filter(|it| it.place.is_some())
            {
                Some(earlier) => earlier.new = change.new,
                None => all.push(change),
            }
        }
        let cells = Cells::of(layout, risk);
        all.retain(|it| items(&it.old) != items(&it.new) && it.is_in(&cells));
        if kind != Kind::Changed || !all.is_empty() {
            self.0.push(Edit {
                id: risk.id.clone(),
                name: risk.name.clone(),
                kind,
                changes: all,
            });
        }
    }

    /// The edits that the `stored` risks have and the `others` lack, a line for each risk.
    pub fn lost(&self, layout: &Layout, stored: &[Risk], others: &[Risk]) -> Vec<String> {
        let describe = |edit: &Edit| {
            let [own, other] =
                [stored, others].map(|risks| risks.iter().find(|it| it.id == edit.id));
            let what = match (edit.kind, own) {
                (Kind::Removed, _) => {
                    let is_back =
                        |risks: &[Risk]| risks.iter().filter(|it| it.name == edit.name).count();
                    let has_id_back = own.is_none() && other.is_some();
                    (has_id_back || is_back(others) > is_back(stored))
                        .then_some("the risk removed")?
                        .to_owned()
                }
                (_, None) => return None,
                (Kind::Added, Some(own)) => match other {
                    Some(other) if other.name == own.name => {
                        texts(changes(layout, other, own).iter())?
                    }
                    _ => "the risk added".to_owned(),
                },
                (Kind::Changed, Some(own)) => {
                    let (own, other) = (
                        Cells::of(layout, own),
                        other.map(|it| Cells::of(layout, it)),
                    );
                    let is_lost = |it: &&Change| {
                        it.is_in(&own) && !other.as_ref().is_some_and(|other| it.is_in(other))
                    };
                    texts(edit.changes.iter().filter(is_lost))?
                }
            };
            Some(format!("{} {}: {what}", edit.id, quoted(&edit.name)))
        };
        self.0.iter().filter_map(describe).collect()
    }
}

/// A rating that several rows share is told once.
fn texts<'a>(changes: impl Iterator<Item = &'a Change>) -> Option<String> {
    let mut texts: Vec<String> = changes.map(Change::text).collect();
    crate::register::entry::drop_repeats(&mut texts);
    (!texts.is_empty()).then(|| texts.join(", "))
}
