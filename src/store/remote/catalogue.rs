//! The graph in which a remote store records its format, its base, its graphs and its schemas.
//! The server's other graphs are never read or written.

use super::client::Client;
use super::select::{RowCheck, Selector};
use super::terms::write_line;
use super::{Remote, read};
use crate::Result;
use crate::mapping::vocabulary::p21;
use crate::mapping::{Base, ModelIri};
use crate::schemas::KeptSchema;
use crate::store::{Access, choose_base, newer_format, no_store};
use oxigraph::model::{Literal, NamedNode, NamedNodeRef, Term, Triple};
use std::collections::{BTreeMap, BTreeSet};

const FORMAT: u64 = 1;
/// The graph, and the subject of what it says about the store.
pub(super) const STORE: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:store");
const HAS_FORMAT: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:format");
const HAS_BASE: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:base");
const HAS_GRAPH: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:graph");
const SCHEMAS: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:schemas");
const SCHEMA: &str = "urn:steprdf:schema:";
const PIECE: &str = "urn:steprdf:piece:";
/// Servers limit the length of a literal, so a schema is kept in pieces of this many characters.
const PIECE_LENGTH: usize = 1000;

#[derive(Default)]
pub(super) struct Catalogue {
    base: Option<Base>,
    pub graphs: BTreeSet<NamedNode>,
}

impl Catalogue {
    pub fn read(selector: &Selector) -> Result<Self> {
        let mut catalogue = Self::default();
        for quad in read::matching(selector, &[STORE.into()], [None; 3], RowCheck::Counted)? {
            match quad.object {
                Term::Literal(format) if quad.predicate == HAS_FORMAT => {
                    if let Some(format) = format
                        .value()
                        .parse()
                        .ok()
                        .filter(|format| *format > FORMAT)
                    {
                        return Err(newer_format(format, FORMAT));
                    }
                }
                Term::Literal(base) if quad.predicate == HAS_BASE => {
                    catalogue.base = Some(Base::new(base.value())?);
                }
                Term::NamedNode(graph) if quad.predicate == HAS_GRAPH => {
                    catalogue.graphs.extend([graph]);
                }
                _ => {}
            }
        }
        Ok(catalogue)
    }

    /// Reads the catalogue, and adopts the models that the server's own bulk loader has added.
    pub fn open(
        selector: &Selector,
        access: Access,
        wanted: Option<&Base>,
    ) -> Result<(Base, BTreeSet<NamedNode>)> {
        let Self {
            base: recorded,
            mut graphs,
        } = Self::read(selector)?;
        let loaded = selector.client.select(&format!(
            "SELECT ?model {{ GRAPH ?graph {{ ?model a {} }} FILTER(?graph = ?model) }}",
            p21::MODEL
        ))?;
        let loaded: Vec<NamedNode> = loaded
            .rows
            .iter()
            .filter_map(|row| row.get(0)?.clone().try_into().ok())
            .collect();
        let implied = loaded
            .first()
            .and_then(|model| Base::new(model.as_str().rsplit_once('/')?.0).ok());
        if recorded.is_none() && implied.is_none() && access != Access::Create {
            return Err(no_store());
        }
        let base = choose_base(recorded.clone().or(implied), wanted, graphs.is_empty())?;
        let models = loaded
            .iter()
            .filter_map(|graph| base.model_named_by(graph.as_str()));
        graphs.extend(
            models.flat_map(|model: ModelIri| [model.graph().into_owned(), model.derived_graph()]),
        );
        if access != Access::Read && recorded.as_ref() != Some(&base) {
            record(&selector.client, &base, recorded.as_ref())?;
        }
        Ok((base, graphs))
    }
}

fn record(client: &Client, base: &Base, old: Option<&Base>) -> Result<()> {
    let about = |property, value: Literal| Triple::new(STORE, property, value);
    let old: Vec<_> = old
        .map(|old| about(HAS_BASE, old.as_str().into()))
        .into_iter()
        .collect();
    let new = [
        about(HAS_FORMAT, FORMAT.into()),
        about(HAS_BASE, base.as_str().into()),
    ];
    client.update(&[data("DELETE", STORE, &old), data("INSERT", STORE, &new)].concat())
}

/// The operations that list graphs in the catalogue (`INSERT`) or take them out (`DELETE`).
pub(super) fn listing<'a>(
    verb: &str,
    graphs: impl IntoIterator<Item = &'a NamedNode>,
) -> Vec<String> {
    let triples: Vec<_> = graphs
        .into_iter()
        .map(|graph| Triple::new(STORE, HAS_GRAPH, graph.clone()))
        .collect();
    data(verb, STORE, &triples)
}

/// Virtuoso takes only so many triples in one operation.
pub(super) const TRIPLES_PER_OPERATION: usize = 500;

pub(super) fn data(verb: &str, graph: NamedNodeRef<'_>, triples: &[Triple]) -> Vec<String> {
    let operation = |triples: &[Triple]| {
        let mut lines = String::new();
        triples
            .iter()
            .for_each(|triple| write_line(triple, &mut lines));
        format!("{verb} DATA {{ GRAPH {graph} {{\n{lines}}} }}")
    };
    triples
        .chunks(TRIPLES_PER_OPERATION)
        .map(operation)
        .collect()
}

impl Remote {
    pub(super) fn read_schemas(&self) -> Result<Vec<KeptSchema>> {
        let mut pieces = BTreeMap::<String, BTreeMap<usize, String>>::new();
        for quad in read::matching(
            &self.selector,
            &[SCHEMAS.into()],
            [None; 3],
            RowCheck::Counted,
        )? {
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
        self.upload(&[SCHEMAS.into()], false, &mut |_, sink| {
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
