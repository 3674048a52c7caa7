//! Reads what an import noted of the table: its columns and its spellings.

use crate::graph::{Graph, Node};
use crate::register::layout::Layout;
use crate::register::role::Role;
use crate::register::spelling::Spelling;
use crate::register::{NOTES_ITEM, SheetNotes};
use crate::risk::conventions::{COLUMNS, REGISTER_CONTEXT, SPELLINGS};
use rustc_hash::FxHashMap;

/// The columns that the model was imported with; none if it came from no register.
pub(in crate::register) fn layout(graph: &Graph) -> Layout {
    let items = notes(graph, COLUMNS).take(1).flat_map(items);
    Layout::new(items.filter_map(|(role, header)| Some((header.to_owned(), Role::named(role)?))))
}

/// What was assumed and left unread when the sheet was imported.
pub(super) fn reading(graph: &Graph) -> SheetNotes {
    let notes = text_of(graph, NOTES_ITEM).and_then(SheetNotes::from_toml);
    notes.unwrap_or_default()
}

/// The text of a note that has one item.
pub(in crate::register) fn text_of<'g>(graph: &'g Graph, kind: &'static str) -> Option<&'g str> {
    notes(graph, kind)
        .flat_map(items)
        .map(|(_, text)| text)
        .next()
}

/// How the rows were written, by the id of their risk.
pub(super) fn spellings(graph: &Graph) -> FxHashMap<String, Spelling> {
    let spelling = |note| {
        Some((
            text(note, "mim:representation.name").to_owned(),
            Spelling::from_items(items(note))?,
        ))
    };
    notes(graph, SPELLINGS).filter_map(spelling).collect()
}

fn notes<'g>(graph: &'g Graph, kind: &'static str) -> impl Iterator<Item = Node<'g>> {
    let contexts = graph.instances("mim:representation_context").into_iter();
    let contexts = contexts.filter(move |context| {
        text(*context, "mim:representation_context.context_type") == REGISTER_CONTEXT
            && text(*context, "mim:representation_context.context_identifier") == kind
    });
    contexts.flat_map(|context| context.referrers("mim:representation.context_of_items"))
}

/// The name and the text of each item.
fn items(note: Node<'_>) -> impl Iterator<Item = (&str, &str)> {
    let items = note.in_file_order("mim:representation.items").into_iter();
    items.map(|item| {
        let name = text(item, "mim:representation_item.name");
        (
            name,
            text(item, "mim:descriptive_representation_item.description"),
        )
    })
}

fn text<'g>(node: Node<'g>, property: &str) -> &'g str {
    node.text(property).unwrap_or_default()
}
