//! The permalinks of a store, by which pages link, so that a saved address outlasts a revision.

use crate::Result;
use crate::derive::PERMALINK;
use crate::graph::named;
use crate::store::Store;
use oxigraph::model::{NamedOrBlankNode, Term};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Permalinks {
    of_thing: FxHashMap<String, String>,
    things: FxHashMap<String, String>,
}

impl Permalinks {
    pub fn read(store: &Store) -> Result<Self> {
        let (mut all, property) = (Self::default(), named(PERMALINK));
        for quad in store.quads(None, Some(property.as_ref()), None, None) {
            let quad = quad?;
            if let (NamedOrBlankNode::NamedNode(thing), Term::NamedNode(link)) =
                (quad.subject, quad.object)
            {
                all.things
                    .insert(link.as_str().to_owned(), thing.as_str().to_owned());
                all.of_thing.insert(thing.into_string(), link.into_string());
            }
        }
        Ok(all)
    }

    /// The permalink of a thing, or else its own IRI.
    pub fn of<'a>(&'a self, iri: &'a str) -> &'a str {
        self.of_thing.get(iri).map_or(iri, String::as_str)
    }

    /// The IRI that a permalink stands for; any other text as it is.
    pub fn resolve<'a>(&'a self, text: &'a str) -> &'a str {
        self.things.get(text).map_or(text, String::as_str)
    }
}
