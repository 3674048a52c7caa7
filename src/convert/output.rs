//! A model, as triples or as instances, written in any format.

use super::Format;
use super::background::write_in_background;
use super::part21_export::{self, write_part21};
use super::quads::give_model;
use super::rdf_writer::RdfWriter;
use crate::derive::{self, CausalOrder, Deriver, Layer};
use crate::mapping::vocabulary::p21;
use crate::mapping::{self, MappingError, ModelIri, Rebuilder, Rebuilt, SinkFn, TripleSink};
use crate::part21::Document;
use crate::register;
use crate::schemas::{Choice, Schemas};
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::io::RdfFormat;
use oxigraph::model::{Literal, NamedOrBlankNode, Triple, TripleRef};
use std::collections::BTreeMap;
use std::io::Write;

/// How a model is written.
///
/// ```
/// use steprdf::{Format, Layer, ReadOptions, Schemas, Source, WriteOptions};
///
/// let mut options = WriteOptions::default();
/// options.view = Some(Layer::Arm);
/// let source = Source::open("examples/risks.stp", &ReadOptions::default())?;
/// let mut file = Vec::new();
/// source.convert(&Schemas::default(), Format::Part21, &options, &mut file)?;
/// assert!(String::from_utf8_lossy(&file).contains("STEPRDF_RISK_ARM"));
/// # Ok::<(), steprdf::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Translates risk and event data to this layer first.
    pub view: Option<Layer>,
    /// Adds supertypes, RENAMED properties and the derived graph to RDF, for other engines.
    pub infer: bool,
}

impl WriteOptions {
    pub(super) fn deriver(&self, model: &ModelIri, schemas: &Schemas) -> Option<Deriver> {
        self.infer.then(|| Deriver::new(model, schemas))
    }

    /// Whether the triples can be passed on as they come, with no need of the instances.
    pub(super) fn streamed_format(&self, format: Format) -> Result<Option<RdfFormat>> {
        if matches!(format, Format::Xls | Format::Ods) {
            let message = format!("{} files are read but not written", format.extension());
            return Err(Error::new(ErrorKind::Usage, message).with_hint("write xlsx or csv"));
        }
        if self.infer && format.rdf().is_none() {
            let message = format!(
                "--infer adds triples, which {} cannot hold",
                format.extension()
            );
            return Err(
                Error::new(ErrorKind::Usage, message).with_hint("write an RDF format, such as ttl")
            );
        }
        Ok(format.rdf().filter(|_| self.view.is_none()))
    }
}

/// A model as Part 21 instances, with the schema to read them by.
pub(crate) struct Loaded {
    pub document: Document,
    pub choice: Choice,
    pub causal_order: CausalOrder,
    /// Whether geometry was skipped.
    pub partial: bool,
    /// The nodes of the instances that were given new numbers.
    pub nodes: BTreeMap<u64, NamedOrBlankNode>,
    pub warnings: Warnings,
}

/// Writes the model whose own graph `feed` gives, in any order.
pub(crate) fn write_model(
    model: &ModelIri,
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    schemas: &Schemas,
    format: Format,
    options: &WriteOptions,
    out: &mut (dyn Write + Send),
) -> Result<Warnings> {
    if let Some(rdf) = options.streamed_format(format)? {
        let deriver = options.deriver(model, schemas);
        return write_rdf(model, feed, schemas, rdf, deriver, out);
    }
    if format == Format::Part21 && options.view.is_none() {
        return part21_export::export(model, feed, schemas, out);
    }
    write_loaded(
        model,
        rebuild(model, feed, schemas)?,
        schemas,
        format,
        options,
        out,
    )
}

fn gather(
    mut rebuilder: Rebuilder,
    model: &ModelIri,
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    schemas: &Schemas,
) -> Result<(Rebuilt, CausalOrder)> {
    let mut order = CausalOrder::default();
    feed(&mut SinkFn(|triple: TripleRef<'_>| {
        order = CausalOrder::of(triple).unwrap_or(order);
        rebuilder.triple(triple)
    }))?;
    Ok((
        rebuilder.finish(model, &|namespace| schemas.for_namespace(namespace))?,
        order,
    ))
}

/// The instances of the model whose own graph `feed` gives.
pub(crate) fn rebuild(
    model: &ModelIri,
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    schemas: &Schemas,
) -> Result<Loaded> {
    Ok(rebuild_with(Rebuilder::default(), model, feed, schemas)?.0)
}

/// Like [`rebuild`], with a given rebuilder. Also returns the errors that a tolerant one has passed
/// over.
pub(crate) fn rebuild_with(
    rebuilder: Rebuilder,
    model: &ModelIri,
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    schemas: &Schemas,
) -> Result<(Loaded, Vec<MappingError>)> {
    let (rebuilt, causal_order) = gather(rebuilder, model, feed, schemas)?;
    let Rebuilt {
        document,
        namespace,
        schema_name,
        partial,
        nodes,
        warnings,
        misfits,
        ..
    } = rebuilt;
    let mut choice = schemas.choose(&document.header.schema_names())?;
    // The model may have been read with another schema than its header names.
    if let Some(name) =
        schema_name.filter(|_| choice.namespace != namespace || choice.schema.is_none())
    {
        choice = schemas.choose(&[&name])?;
    }
    Ok((
        Loaded {
            document,
            choice,
            causal_order,
            partial,
            nodes,
            warnings,
        },
        misfits,
    ))
}

pub(super) fn write_loaded(
    model: &ModelIri,
    loaded: Loaded,
    schemas: &Schemas,
    format: Format,
    options: &WriteOptions,
    out: &mut (dyn Write + Send),
) -> Result<Warnings> {
    let Loaded {
        mut document,
        mut choice,
        mut causal_order,
        partial,
        mut warnings,
        ..
    } = loaded;
    let current = Layer::of(&choice.namespace);
    if format.register().is_some() && current.is_none() {
        let message = format!(
            "a model of the schema {} makes no risk register",
            choice.name
        );
        return Err(Error::new(ErrorKind::Usage, message).with_hint("write Part 21 or RDF"));
    }
    let wanted = format.register().map(|_| Layer::Mim).or(options.view);
    if let Some(layer) = wanted.filter(|_| wanted != current) {
        document = derive::translate(document, &choice, layer, causal_order, &mut warnings)?;
        choice = Schemas::default().choose(&document.header.schema_names())?;
        // A translation has the cause first.
        causal_order = CausalOrder::default();
    }
    if let Some(rdf) = format.rdf() {
        let feed = |sink: &mut dyn TripleSink| {
            mapping::document_to_triples(&document, model, choice.schema, choice.namespace, sink)?;
            let mark =
                partial.then(|| Triple::new(model.graph(), p21::PARTIAL, Literal::from(true)));
            let mut marks = mark.into_iter().chain(causal_order.triple(model));
            marks.try_for_each(|mark| sink.triple(mark.as_ref()))
        };
        let deriver = options
            .deriver(model, schemas)
            .map(Deriver::in_instance_order);
        warnings.append(write_rdf(model, feed, schemas, rdf, deriver, out)?);
    } else if let Some(table) = format.register() {
        let graph = derive::graph_of(&document, &choice, causal_order)?;
        register::write(&document, &graph, table, out, &mut warnings)?;
    } else {
        warnings.append(write_part21(&document, partial, out)?);
    }
    Ok(warnings)
}

/// With a `deriver`, it also writes the derived graph and the entailed triples.
pub(super) fn write_rdf(
    model: &ModelIri,
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    schemas: &Schemas,
    format: RdfFormat,
    deriver: Option<Deriver>,
    out: &mut (dyn Write + Send),
) -> Result<Warnings> {
    let mut warnings = Warnings::default();
    let mut partial = false;
    write_in_background(out, |out| {
        let mut writer = RdfWriter::new(format, model, out);
        let inferred_by = deriver.is_some().then_some(schemas);
        let feed = |sink: &mut dyn TripleSink| {
            feed(&mut SinkFn(|triple: TripleRef<'_>| {
                partial |= triple.predicate == p21::PARTIAL;
                sink.triple(triple)
            }))
        };
        warnings = give_model(model, feed, deriver, inferred_by, &mut writer)?;
        writer.finish()
    })?;
    if partial {
        warnings.add("partial models", || {
            "the model has no geometry, and is marked p21:partial".to_owned()
        });
    }
    Ok(warnings)
}
