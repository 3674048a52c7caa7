//! The schemas that a remote store keeps, as text in a graph of their own.

use super::Remote;
use super::select::RowCheck;
use super::upload::Listing;
use crate::Result;
use crate::schemas::KeptSchema;
use oxigraph::model::{Literal, NamedNode, NamedNodeRef, Term, Triple};
use std::collections::BTreeMap;

pub(super) const SCHEMAS: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:schemas");
const SCHEMA: &str = "urn:steprdf:schema:";
const PIECE: &str = "urn:steprdf:piece:";
/// Servers limit the length of a literal, so a schema is kept in pieces of this many characters.
const PIECE_LENGTH: usize = 1000;

impl Remote {
    pub(super) fn read_schemas(&self) -> Result<Vec<KeptSchema>> {
        let mut pieces = BTreeMap::<String, BTreeMap<usize, String>>::new();
        let graphs = [SCHEMAS.into()];
        for quad in self.read(|view| view.matching(&graphs, [None; 3], RowCheck::Counted))? {
            let subject = quad.subject.to_string();
            let name = subject.trim_matches(['<', '>']).strip_prefix(SCHEMA);
            let place = quad
                .predicate
                .as_str()
                .strip_prefix(PIECE)
                .and_then(|place| place.parse().ok());
            if let (Some(name), Some(place), Term::Literal(text)) = (name, place, &quad.object) {
                pieces
                    .entry(name.to_owned())
                    .or_default()
                    .insert(place, text.value().to_owned());
            }
        }
        Ok(pieces
            .into_iter()
            .map(|(name, pieces)| KeptSchema {
                name,
                text: pieces.into_values().collect(),
            })
            .collect())
    }

    pub(super) fn write_schema(&self, schema: &KeptSchema) -> Result<()> {
        let mut schemas = self.read_schemas()?;
        schemas.retain(|kept| kept.name != schema.name);
        self.upload(&[SCHEMAS.into()], &Listing::default(), &mut |_, sink| {
            for KeptSchema { name, text } in schemas.iter().chain([schema]) {
                let subject = NamedNode::new_unchecked(format!("{SCHEMA}{name}"));
                for (place, piece) in text
                    .chars()
                    .collect::<Vec<_>>()
                    .chunks(PIECE_LENGTH)
                    .enumerate()
                {
                    let property = NamedNode::new_unchecked(format!("{PIECE}{place}"));
                    let triple = Triple::new(
                        subject.clone(),
                        property,
                        Literal::from(String::from_iter(piece)),
                    );
                    sink.triple(triple.as_ref())?;
                }
            }
            Ok(())
        })
    }
}
