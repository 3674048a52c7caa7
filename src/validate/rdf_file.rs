//! Reads an RDF file for validation, and tells STEP data from other RDF.

use super::fast_turtle;
use crate::convert::Source;
use crate::graph::{GraphBuilder, Id};
use crate::mapping::vocabulary::{ROOT, p21};
use crate::mapping::{ModelIri, Namespace, SinkFn, TripleSink};
use crate::schemas::Schemas;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedOrBlankNodeRef, TermRef, TripleRef};
use rustc_hash::FxHashMap;

pub(super) struct RdfFile {
    /// A model's triples as a store would keep them, or else the file's as written.
    pub triples: GraphBuilder,
    /// `None` unless the file is STEP data.
    pub model: Option<ModelIri>,
    pub warnings: Warnings,
}

impl RdfFile {
    pub fn read(source: &Source, schemas: &Schemas) -> Result<Self> {
        match Self::read_fast(source, schemas)? {
            Some(file) => Ok(file),
            None => Self::read_with_oxigraph(source, schemas),
        }
    }

    /// Reads the file as plain RDF, even if it is STEP data.
    pub fn as_written(source: &Source) -> Result<Self> {
        let (triples, warnings) = match parse_fast(source)? {
            Some(parsed) => parsed,
            None => {
                let mut triples = GraphBuilder::default();
                let (_, warnings) = source.rdf_triples(&mut triples)?;
                (triples, warnings)
            }
        };
        Ok(Self {
            triples,
            model: None,
            warnings,
        })
    }

    fn read_fast(source: &Source, schemas: &Schemas) -> Result<Option<Self>> {
        let Some((mut triples, warnings)) = parse_fast(source)? else {
            return Ok(None);
        };
        let (mut model, rdf_type) = (None, triples.dictionary.intern(rdf::TYPE));
        if typings(&triples, rdf_type).any(is_step_data) {
            let model = model.insert(source.model()?);
            let is_other_model = |typing: TripleRef<'_>| {
                typing.object == p21::MODEL.into() && typing.subject != model.graph().into()
            };
            // Only the general reader moves a model to another IRI, or refuses a second one.
            if typings(&triples, rdf_type).any(is_other_model) {
                return Ok(None);
            }
            use_original_properties(&mut triples, schemas);
            if let Some(order) = source.causal_order().triple(model) {
                triples.triple(order.as_ref())?;
            }
        }
        Ok(Some(Self {
            triples,
            model,
            warnings,
        }))
    }

    fn read_with_oxigraph(source: &Source, schemas: &Schemas) -> Result<Self> {
        let (mut triples, mut warnings) = (GraphBuilder::default(), Warnings::default());
        let feed = |sink: &mut dyn TripleSink| {
            let read = source.rdf_triples(sink);
            read.map(|(_, remarks)| warnings = remarks)
        };
        let mut model = None;
        if is_step_keeping(feed, &mut triples)? {
            triples = GraphBuilder::default();
            let model = model.insert(source.model()?);
            warnings = source.triples(model, schemas, &mut triples)?.warnings;
        }
        Ok(Self {
            triples,
            model,
            warnings,
        })
    }
}

fn parse_fast(source: &Source) -> Result<Option<(GraphBuilder, Warnings)>> {
    let (mut text, mut warnings) = (source.text()?, Warnings::default());
    let read_into = |piece: &mut String| text.read_into(piece, &mut warnings).ok();
    Ok(fast_turtle::parse(source.format(), read_into).map(|triples| (triples, warnings)))
}

fn typings(triples: &GraphBuilder, rdf_type: Id) -> impl Iterator<Item = TripleRef<'_>> {
    let typings = triples.facts.iter().filter(move |row| row[1] == rdf_type);
    typings.filter_map(|row| triples.dictionary.triple(*row))
}

/// Replaces the new name of each RENAMED attribute by the property that it is stored under.
fn use_original_properties(
    GraphBuilder { dictionary, facts }: &mut GraphBuilder,
    schemas: &Schemas,
) {
    let mut original = |property: Id| match dictionary.term(property) {
        TermRef::NamedNode(iri) => {
            Some(dictionary.intern(&schemas.original_property(&iri.into())?))
        }
        _ => None,
    };
    let mut stored = FxHashMap::default();
    for [_, property, _] in facts {
        *property = *stored
            .entry(*property)
            .or_insert_with(|| original(*property).unwrap_or(*property));
    }
}

/// Whether the triple makes a model, or an instance of some schema's entity. An ontology's
/// enumeration items have such a class too, but are no data.
fn is_step_data(triple: TripleRef<'_>) -> bool {
    let is_term = || matches!(triple.subject, NamedOrBlankNodeRef::NamedNode(iri) if Namespace::split(iri.as_str()).is_some());
    matches!(triple.object, TermRef::NamedNode(class) if triple.predicate == rdf::TYPE
        && class.as_str().starts_with(ROOT)
        && (class == p21::MODEL || Namespace::split(class.as_str()).is_some() && !is_term()))
}

/// Whether `feed` gives STEP data. It is stopped at the first sign.
pub(super) fn is_step(feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>) -> Result<bool> {
    is_step_keeping(feed, &mut SinkFn(|_: TripleRef<'_>| Ok(())))
}

/// Like [`is_step`], and `before` gets the triples that precede the first sign.
fn is_step_keeping(
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    before: &mut dyn TripleSink,
) -> Result<bool> {
    let mut is_step = false;
    let fed = feed(&mut SinkFn(|triple: TripleRef<'_>| {
        is_step |= is_step_data(triple);
        if is_step {
            return Err(Error::new(ErrorKind::Data, "this is STEP data"));
        }
        before.triple(triple)
    }));
    if is_step {
        Ok(true)
    } else {
        fed.map(|()| false)
    }
}
