//! How the sheets of a store were read, from the notes that their models keep.

use crate::Result;
use crate::graph::named;
use crate::register::{NOTES_ITEM, SheetNotes};
use crate::risk::conventions::{COLUMNS, REGISTER_CONTEXT};
use crate::store::Store;
use crate::text::natural_order;
use oxigraph::model::{Literal, NamedOrBlankNode, Term};
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct SheetReading {
    /// The header and the role of each column.
    pub columns: Vec<(String, String)>,
    pub notes: SheetNotes,
}

/// By the name of the model. One that came from no sheet has no entry.
pub(super) fn read(store: &Store) -> Result<BTreeMap<String, SheetReading>> {
    let mut readings: BTreeMap<String, SheetReading> = BTreeMap::new();
    let kind = Literal::from(REGISTER_CONTEXT).into();
    for context in subjects(store, "arm:representation_context.kind", &kind)? {
        let id = text(store, &context, "arm:representation_context.id")?;
        let model = match &context {
            NamedOrBlankNode::NamedNode(iri) => store.base().model_of(iri.as_str()),
            NamedOrBlankNode::BlankNode(_) => None,
        };
        let Some(model) = model.filter(|_| id == COLUMNS || id == NOTES_ITEM) else {
            continue;
        };
        let reading = readings.entry(model.name()).or_default();
        for note in subjects(
            store,
            "arm:representation.context_of_items",
            &context.into(),
        )? {
            let mut items = objects(store, &note, "arm:representation.items")?;
            items.sort_by(|a, b| natural_order(&a.to_string(), &b.to_string()));
            for item in items.into_iter().filter_map(|item| item.try_into().ok()) {
                let value = text(store, &item, "arm:string_representation_item.string_value")?;
                if id == COLUMNS {
                    reading
                        .columns
                        .push((value, text(store, &item, "arm:representation_item.name")?));
                } else {
                    reading.notes = SheetNotes::from_toml(&value).unwrap_or_default();
                }
            }
        }
    }
    Ok(readings)
}

fn subjects(store: &Store, property: &str, object: &Term) -> Result<Vec<NamedOrBlankNode>> {
    let property = named(property);
    let found = store.quads(None, Some(property.as_ref()), Some(object.as_ref()), None);
    found.map(|quad| Ok(quad?.subject)).collect()
}

fn objects(store: &Store, subject: &NamedOrBlankNode, property: &str) -> Result<Vec<Term>> {
    let property = named(property);
    let found = store.quads(Some(subject.as_ref()), Some(property.as_ref()), None, None);
    found.map(|quad| Ok(quad?.object)).collect()
}

fn text(store: &Store, subject: &NamedOrBlankNode, property: &str) -> Result<String> {
    Ok(match objects(store, subject, property)?.pop() {
        Some(Term::Literal(text)) => text.value().to_owned(),
        _ => String::new(),
    })
}
