//! What a comparison finds, as plain values that the text, the JSON and the page all show.

use serde::Serialize;
use std::collections::BTreeMap;

/// The differences among things of one kind.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Section<T> {
    /// Those that only the new revision has.
    pub added: Vec<T>,
    /// Those that only the old revision has.
    pub removed: Vec<T>,
    /// Those that both have, with other values.
    pub changed: Vec<T>,
}

impl<T> Default for Section<T> {
    fn default() -> Self {
        Self {
            added: Vec::new(),
            removed: Vec::new(),
            changed: Vec::new(),
        }
    }
}

impl<T> Section<T> {
    /// The three lists, each with its name.
    pub(crate) fn lists(&self) -> [(&'static str, &[T]); 3] {
        [
            ("added", &self.added),
            ("removed", &self.removed),
            ("changed", &self.changed),
        ]
    }

    /// Whether nothing of this kind differs.
    pub fn is_empty(&self) -> bool {
        self.lists().iter().all(|(_, list)| list.is_empty())
    }

    /// The counts, as in "1 added, 2 changed".
    pub(crate) fn totals(&self) -> String {
        let lists = self.lists().into_iter().filter(|it| !it.1.is_empty());
        let counts: Vec<_> = lists
            .map(|(name, list)| format!("{} {name}", list.len()))
            .collect();
        counts.join(", ")
    }

    pub(super) fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Section<U> {
        Section {
            added: self.added.into_iter().map(&mut convert).collect(),
            removed: self.removed.into_iter().map(&mut convert).collect(),
            changed: self.changed.into_iter().map(&mut convert).collect(),
        }
    }
}

/// A field with its old and new value. A shape differs with neither, since it has no text.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FieldChange {
    /// What differs, such as "likelihood".
    pub field: String,
    /// The value before.
    pub old: Option<String>,
    /// The value after.
    pub new: Option<String>,
}

impl FieldChange {
    /// An empty text stands for no value.
    pub(super) fn new(field: &str, texts: [String; 2]) -> Self {
        let [old, new] = texts.map(|text| Some(text).filter(|text| !text.is_empty()));
        let field = field.to_owned();
        Self { field, old, new }
    }

    /// The change, if the texts differ.
    pub(super) fn between(field: &str, texts: [String; 2]) -> Option<Self> {
        (texts[0] != texts[1]).then(|| Self::new(field, texts))
    }
}

impl std::fmt::Display for FieldChange {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match [&self.old, &self.new].map(Option::as_deref) {
            [None, None] => write!(f, "{} changed", self.field),
            texts => {
                let [old, new] = texts.map(|text| text.unwrap_or("(none)"));
                write!(f, "{}: {old} -> {new}", self.field)
            }
        }
    }
}

/// The fields of one risk or product, by name. A field may have several values, in no order.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Fields(BTreeMap<String, std::collections::BTreeSet<String>>);

impl Fields {
    /// Adds a value, unless it is empty.
    pub fn add(&mut self, field: &str, value: impl ToString) {
        let value = value.to_string();
        if !value.is_empty() {
            self.0.entry(field.to_owned()).or_default().insert(value);
        }
    }

    pub fn add_all<T: ToString>(&mut self, field: &str, values: impl IntoIterator<Item = T>) {
        values.into_iter().for_each(|value| self.add(field, value));
    }

    pub fn changes_to(&self, new: &Self) -> Vec<FieldChange> {
        let added = new.0.keys().filter(|field| !self.0.contains_key(*field));
        let changes = self.0.keys().chain(added).filter_map(|field| {
            let values = [self, new].map(|fields| fields.0.get(field));
            let texts =
                || values.map(|it| Vec::from_iter(it.into_iter().flatten().cloned()).join("; "));
            (values[0] != values[1]).then(|| FieldChange::new(field, texts()))
        });
        changes.collect()
    }
}

/// A risk that was added, removed or changed.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct RiskChange {
    /// The risk's id.
    pub id: String,
    /// The risk's name.
    pub name: String,
    /// Its rating before, as in "16 Extreme".
    pub old_rating: Option<String>,
    /// Its rating after.
    pub new_rating: Option<String>,
    /// The fields that differ, if both revisions have it.
    pub changes: Vec<FieldChange>,
}

/// A product that was added, removed or changed.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ProductChange {
    /// The product's id, or its name if the file gives it none.
    pub id: String,
    /// The product's name.
    pub name: String,
    /// The assemblies or spatial elements that hold it, by name.
    pub parents: Vec<String>,
    /// The names, places, quantities, properties and shapes that differ.
    pub changes: Vec<FieldChange>,
}

/// An instance that was added, removed or changed. What is compared like an instance and is none,
/// such as an anchor, has no numbers.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct InstanceChange {
    /// Its number in the old revision.
    pub old: Option<u64>,
    /// Its number in the new revision.
    pub new: Option<u64>,
    /// The file that it is in, if that is a part of an assembly in several files.
    pub file: Option<String>,
    /// The name of its entity.
    pub entity: String,
    /// The start of its Part 21 text, from the new revision if it is there.
    pub text: String,
    /// The id of the one product that it belongs to.
    pub product: Option<String>,
    /// The attributes that differ.
    pub changes: Vec<FieldChange>,
}

/// A risk to look at again.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Review {
    /// The risk's id.
    pub risk_id: String,
    /// The risk's name.
    pub name: String,
    /// Its rating, as in "16 Extreme".
    pub rating: Option<String>,
    /// What has happened to its part.
    pub reason: String,
    /// Whether a part that it names is no longer found.
    pub lost_part: bool,
}
