//! Reads an RDF file for validation, and tells STEP data from other RDF.

use super::fast_turtle;
use super::graph::{Id, Rows};
use crate::convert::Source;
use crate::mapping::vocabulary::{ROOT, p21};
use crate::mapping::{ModelIri, Namespace, SinkFn, TripleSink};
use crate::schemas::Schemas;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedOrBlankNodeRef, TermRef, TripleRef};
use rustc_hash::FxHashMap;

pub(super) struct RdfFile {
    /// A model's triples as a store would keep them, or else the file's as written.
    pub rows: Rows,
    /// None unless it is STEP data.
    pub model: Option<ModelIri>,
    pub warnings: Warnings,
}

impl RdfFile {
    pub fn read(source: &Source, schemas: &Schemas) -> Result<Self> {
        match Self::skimmed(source, schemas)? {
            Some(file) => Ok(file),
            None => Self::parsed(source, schemas),
        }
    }

    /// Takes STEP data for any other RDF.
    pub fn as_written(source: &Source) -> Result<Self> {
        let (rows, warnings) = match skim_source(source)? {
            Some(skimmed) => skimmed,
            None => {
                let mut rows = Rows::default();
                let (_, warnings) = source.rdf_triples(&mut rows)?;
                (rows, warnings)
            }
        };
        Ok(Self {
            rows,
            model: None,
            warnings,
        })
    }

    fn skimmed(source: &Source, schemas: &Schemas) -> Result<Option<Self>> {
        let Some((mut rows, warnings)) = skim_source(source)? else {
            return Ok(None);
        };
        let (mut model, rdf_type) = (None, rows.terms.id(rdf::TYPE));
        if typings(&rows, rdf_type).any(is_step_data) {
            let model = model.insert(source.model()?);
            let is_other_model = |typing: TripleRef<'_>| {
                typing.object == p21::MODEL.into() && typing.subject != model.graph().into()
            };
            // Such a model is to be moved, or is one too many.
            if typings(&rows, rdf_type).any(is_other_model) {
                return Ok(None);
            }
            spell_as_stored(&mut rows, schemas);
            if let Some(order) = source.causal_order().triple(model) {
                rows.triple(order.as_ref())?;
            }
        }
        Ok(Some(Self {
            rows,
            model,
            warnings,
        }))
    }

    fn parsed(source: &Source, schemas: &Schemas) -> Result<Self> {
        let (mut rows, mut warnings) = (Rows::default(), Warnings::default());
        let feed = |sink: &mut dyn TripleSink| {
            let read = source.rdf_triples(sink);
            read.map(|(_, remarks)| warnings = remarks)
        };
        let mut model = None;
        if is_step_or_else(feed, &mut rows)? {
            rows = Rows::default();
            let model = model.insert(source.model()?);
            warnings = source.triples(model, schemas, &mut rows)?.warnings;
        }
        Ok(Self {
            rows,
            model,
            warnings,
        })
    }
}

fn skim_source(source: &Source) -> Result<Option<(Rows, Warnings)>> {
    let (mut text, mut warnings) = (source.text()?, Warnings::default());
    let read_into = |piece: &mut String| text.read_into(piece, &mut warnings).ok();
    Ok(fast_turtle::parse(source.format(), read_into).map(|rows| (rows, warnings)))
}

fn typings(rows: &Rows, rdf_type: Id) -> impl Iterator<Item = TripleRef<'_>> {
    let typings = rows.triples.iter().filter(move |row| row[1] == rdf_type);
    typings.filter_map(|row| rows.spelt(*row))
}

/// Puts the original property for each RENAMED one.
fn spell_as_stored(Rows { terms, triples }: &mut Rows, schemas: &Schemas) {
    let mut original = |property: Id| match terms.term(property) {
        TermRef::NamedNode(iri) => Some(terms.id(&schemas.original_property(&iri.into())?)),
        _ => None,
    };
    let mut stored = FxHashMap::default();
    for [_, property, _] in triples {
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
    is_step_or_else(feed, &mut SinkFn(|_: TripleRef<'_>| Ok(())))
}

/// The same, and `before` gets the triples up to that sign.
fn is_step_or_else(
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
