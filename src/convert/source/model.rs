//! A source read as a model: streamed as triples, or loaded as instances.

use super::Source;
use crate::cancellation::watched_sink;
use crate::convert::file_set::{Documents, Links};
use crate::convert::output::rebuild;
use crate::convert::part21_source::Instances;
use crate::convert::{Format, Loaded, Summary};
use crate::derive::CausalOrder;
use crate::error::InFile;
use crate::graph::geometry::GeometryFilter;
use crate::mapping::{Mapper, ModelIri, Provenance, SinkFn, Tally, TripleSink};
use crate::part21::{Document, Header};
use crate::register;
use crate::schemas::{Choice, Schemas};
use crate::text::{counted, for_caller};
use crate::{Result, Warnings};
use oxigraph::model::TripleRef;
use std::collections::BTreeMap;

impl Source {
    /// Streams the model's own graph, under the given IRI.
    pub(crate) fn triples(
        &self,
        model: &ModelIri,
        schemas: &Schemas,
        sink: &mut dyn TripleSink,
    ) -> Result<Summary> {
        self.triples_after(None, model, schemas, sink)
    }

    /// The same, for a file that replaces a stored model. A register then keeps its IRIs.
    pub(crate) fn triples_after(
        &self,
        predecessor: Option<&register::Predecessor>,
        model: &ModelIri,
        schemas: &Schemas,
        sink: &mut dyn TripleSink,
    ) -> Result<Summary> {
        // An error of the sink is no fault of this file, so only reading errors get its name.
        let (mut sink_error, mut sink) = (None, watched_sink(sink));
        let mut guarded = SinkFn(|triple: TripleRef<'_>| {
            sink.triple(triple)
                .inspect_err(|error| sink_error = Some(error.clone()))
        });
        let streamed = self
            .stream(predecessor, model, schemas, &mut guarded)
            .in_file(&self.name);
        let mut summary = sink_error.map_or(streamed, Err)?;
        if let Some(triple) = self.causal_order().triple(model) {
            sink.triple(triple.as_ref())?;
            summary.triples += 1;
        }
        tracing::info!(file = ?self.name, format = ?self.format, triples = summary.triples, "read");
        Ok(summary)
    }

    /// A register always has the cause first, whatever `--causal-order` says of other files.
    pub(crate) fn causal_order(&self) -> CausalOrder {
        match self.format.register() {
            Some(_) => CausalOrder::default(),
            None => self.options.causal_order,
        }
    }

    fn stream(
        &self,
        predecessor: Option<&register::Predecessor>,
        model: &ModelIri,
        schemas: &Schemas,
        sink: &mut dyn TripleSink,
    ) -> Result<Summary> {
        let mut summary = Summary::default();
        if let Some(rdf) = self.rdf() {
            (summary.triples, summary.partial, summary.warnings) =
                rdf.model_triples(model, schemas, sink)?;
            if self.options.skip_geometry && !summary.partial {
                summary.warnings.add("options", || {
                    "--skip-geometry applies to Part 21 files only; RDF is read whole".to_owned()
                });
            }
        } else if self.format == Format::Part21 {
            let (instances, choice) = self.instances(schemas, &mut summary)?;
            let mut mapper =
                self.mapper(model, &choice, instances.reader.header(), &summary, sink)?;
            let mut documents = Documents::default();
            let ending = instances.for_each(|instance| {
                documents.take(instance);
                mapper.instance(instance, sink)
            })?;
            summary.skipped = ending.skipped;
            summary.warnings.append(ending.warnings);
            count(&mapper.finish(&ending.header, sink)?, &mut summary);
            let alone = Links::unfollowed(&self.name, &ending.header, &documents);
            let links = self.links.as_ref().unwrap_or(&alone);
            for triple in links.triples(model)? {
                sink.triple(triple.as_ref())?;
                summary.triples += 1;
            }
            summary.warnings.append(links.warnings.clone());
        } else {
            let Loaded {
                mut document,
                choice,
                ..
            } = self.load(model, schemas, &mut summary)?;
            if let Some((predecessor, reading)) = predecessor.zip(summary.reading.as_ref()) {
                predecessor.renumber(&mut document, &choice, reading.has_generated_ids())?;
            }
            let mut mapper = self.mapper(model, &choice, &document.header, &summary, sink)?;
            document
                .instances
                .iter()
                .try_for_each(|instance| mapper.instance(instance, sink))?;
            count(&mapper.finish(&document.header, sink)?, &mut summary);
        }
        Ok(summary)
    }

    fn mapper(
        &self,
        model: &ModelIri,
        choice: &Choice,
        header: &Header,
        summary: &Summary,
        sink: &mut dyn TripleSink,
    ) -> Result<Mapper> {
        let provenance = Provenance {
            file_name: Some(self.file_name()),
            schema_name: &choice.name,
            partial: summary.partial,
        };
        let mut mapper = Mapper::new(
            model.clone(),
            choice.schema.clone(),
            choice.namespace.clone(),
        );
        mapper.start(header, &provenance, sink)?;
        Ok(mapper)
    }

    fn instances(&self, schemas: &Schemas, summary: &mut Summary) -> Result<(Instances, Choice)> {
        let reader = self.part21_reader()?;
        let choice = schemas.choose(&reader.header().schema_names())?;
        note_choice(&choice, summary);
        summary.partial = self.options.skip_geometry;
        let filter = summary
            .partial
            .then(|| GeometryFilter::new(choice.schema.clone()));
        Ok((Instances { reader, filter }, choice))
    }

    /// The instances: Part 21 as read, a register as MIM, RDF rebuilt.
    pub(crate) fn document(&self, schemas: &Schemas) -> Result<Loaded> {
        let mut summary = Summary::default();
        let mut loaded = self
            .load(&self.model()?, schemas, &mut summary)
            .in_file(&self.name)?;
        loaded.warnings.append(summary.warnings);
        Ok(loaded)
    }

    pub(super) fn load(
        &self,
        model: &ModelIri,
        schemas: &Schemas,
        summary: &mut Summary,
    ) -> Result<Loaded> {
        let (document, choice) = if let Some(format) = self.format.register() {
            let (bytes, settings) = (self.input.read_at_most(u64::MAX)?, &self.options.register);
            let read = register::read(
                &bytes,
                format,
                &self.name,
                self.encoding,
                settings,
                &mut summary.warnings,
            )?;
            summary.reading = Some(read.reading);
            // A register is always in the bundled MIM, whatever schema is given for other files.
            let choice = Schemas::default().choose(&read.document.header.schema_names())?;
            note_choice(&choice, summary);
            (read.document, choice)
        } else if self.format == Format::Part21 {
            let (instances, choice) = self.instances(schemas, summary)?;
            let (instances, ending) = instances.collect()?;
            summary.skipped = ending.skipped;
            summary.warnings.append(ending.warnings);
            (
                Document {
                    header: ending.header,
                    instances,
                },
                choice,
            )
        } else {
            let feed = |sink: &mut dyn TripleSink| {
                self.triples(model, schemas, sink)
                    .map(|read| *summary = read)
            };
            return rebuild(model, feed, schemas);
        };
        summary.instances = document.instances.len() as u64;
        let (causal_order, partial) = (self.causal_order(), summary.partial);
        Ok(Loaded {
            document,
            choice,
            causal_order,
            partial,
            nodes: BTreeMap::new(),
            warnings: Warnings::default(),
        })
    }
}

fn note_choice(choice: &Choice, summary: &mut Summary) {
    tracing::info!(schema = ?choice.to_string(), "chose the schema");
    summary.schema = Some(for_caller(choice.to_string()));
    summary.schema_advice = choice.advice.as_deref().map(for_caller);
    if let Some(warning) = &choice.warning {
        summary.warnings.add("schemas", || warning.clone());
    }
}

fn count(tally: &Tally, summary: &mut Summary) {
    (summary.instances, summary.positional, summary.triples) =
        (tally.instances, tally.positional, tally.triples);
    if let Some((id, line, keyword)) = &tally.first_ill_fitting {
        summary.warnings.add("ill-fitting records", || {
            format!(
                "{} kept by position for not fitting the schema, the first being #{id} ({keyword}) on \
                 line {line}; `steprdf validate` says why",
                counted(tally.ill_fitting, "record")
            )
        });
    }
}
