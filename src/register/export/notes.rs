//! Reads what an import noted of the table: its columns, its scales and its spellings.

use super::model::{Model, Node};
use crate::Result;
use crate::register::conventions::{COLUMNS, REGISTER_CONTEXT, SCALES, SPELLINGS};
use crate::register::layout::Layout;
use crate::register::role::Role;
use crate::register::spelling::Spelling;
use crate::register::{SCALES_ITEM, Scales};
use rustc_hash::FxHashMap;

/// The columns that the model was imported with; none if it came from no register.
pub(super) fn layout(model: &Model<'_>) -> Layout {
    let items = notes(model, COLUMNS).take(1).flat_map(items);
    Layout::new(items.filter_map(|(role, header)| Some((header.to_owned(), Role::named(role)?))))
}

pub(super) fn scales(model: &Model<'_>) -> Result<Scales> {
    let saved = notes(model, SCALES)
        .flat_map(items)
        .find(|(name, _)| *name == SCALES_ITEM);
    saved.map_or_else(
        || Ok(Scales::default()),
        |(_, text)| Scales::from_toml(text),
    )
}

/// How the rows were written, by the id of their risk.
pub(super) fn spellings<'a>(model: &'a Model<'a>) -> FxHashMap<&'a str, Spelling> {
    let notes = notes(model, SPELLINGS);
    notes
        .filter_map(|note| Some((note.text("name"), Spelling::from_items(items(note))?)))
        .collect()
}

fn notes<'a>(model: &'a Model<'a>, kind: &'static str) -> impl Iterator<Item = Node<'a>> {
    let contexts = model.all("representation_context").filter(move |context| {
        context.text("context_type") == REGISTER_CONTEXT
            && context.text("context_identifier") == kind
    });
    contexts
        .flat_map(|context| context.users("representation", "context_of_items"))
        .map(Node::kept)
}

fn items(note: Node<'_>) -> impl Iterator<Item = (&str, &str)> {
    note.targets("items")
        .map(|item| (item.text("name"), item.text("description")))
}
