//! An input file of any format, read as a model.

use super::format::FileName;
use super::geometry::GeometryFilter;
use super::input::Input;
use super::output::{rebuild, write_loaded, write_rdf};
use super::part21_source::Instances;
use super::rdf_source::{Prefixes, RdfSource};
use super::{Format, Loaded, Summary, WriteOptions, sniff};
use crate::error::InFile;
use crate::mapping::{Base, Mapper, ModelIri, Provenance, SinkFn, Tally, TripleSink};
use crate::part21::{Document, Reader};
use crate::risk::{CausalOrder, register};
use crate::schemas::{Choice, Schemas};
use crate::text::{self, Decoder, counted};
use crate::{Error, ErrorKind, Result, Warnings};
use encoding_rs::Encoding;
use oxigraph::model::{QuadRef, TripleRef};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;

const STANDARD_INPUT: &str = "stdin";

/// How a file is read.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, where content and extension do not tell it.
    pub format: Option<Format>,
    /// The encoding of raw text, such as `windows-1251`. It is detected if not given.
    pub encoding: Option<String>,
    /// Skips and counts bad Part 21 records, where the default is to refuse the file.
    pub lenient: bool,
    /// Leaves out shapes and their styles, and marks the model as partial.
    pub skip_geometry: bool,
    /// Which end of a `causal_consequence` is the cause.
    pub causal_order: CausalOrder,
    /// The columns and scales of a risk register.
    pub register: register::Settings,
}

/// A Part 21 file, an RDF file or a risk register, compressed or not.
///
/// ```
/// use steprdf::{Format, ReadOptions, Schemas, Source, WriteOptions};
///
/// let source = Source::open("examples/assembly.stp", &ReadOptions::default())?;
/// let mut turtle = Vec::new();
/// source.convert(&Schemas::default(), Format::Turtle, &WriteOptions::default(), &mut turtle)?;
/// assert!(String::from_utf8_lossy(&turtle).contains("mim:product.id \"impeller\""));
/// # Ok::<(), steprdf::Error>(())
/// ```
pub struct Source {
    name: String,
    model_name: Option<String>,
    base: Option<Base>,
    input: Input,
    format: Format,
    encoding: Option<&'static Encoding>,
    options: ReadOptions,
}

impl Source {
    /// Opens a file, or standard input for `-`, and finds its format.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let name = if path == Path::new("-") {
            STANDARD_INPUT.to_owned()
        } else {
            path.display().to_string()
        };
        Self::new(&name, Input::from_path(path), options)
    }

    /// Takes a file's content. The name serves for messages, the format and the model's name.
    pub fn from_bytes(name: &str, bytes: Vec<u8>, options: &ReadOptions) -> Result<Self> {
        Self::from_upload(name, bytes, options, u64::MAX)
    }

    /// Takes content that may unpack to `limit` bytes at most.
    pub(crate) fn from_upload(
        name: &str,
        bytes: Vec<u8>,
        options: &ReadOptions,
        limit: u64,
    ) -> Result<Self> {
        Self::new(name, Input::from_bytes(bytes, limit), options)
    }

    fn new(name: &str, input: Result<Input>, options: &ReadOptions) -> Result<Self> {
        let input = input.in_file(name)?;
        let may_be_table = name == STANDARD_INPUT || name.to_ascii_lowercase().ends_with(".txt");
        let detect = || sniff::format(&input, Format::from_path(Path::new(name)), may_be_table);
        Ok(Self {
            name: name.to_owned(),
            model_name: None,
            base: None,
            format: options.format.map_or_else(detect, Ok).in_file(name)?,
            encoding: options
                .encoding
                .as_deref()
                .map(text::encoding_named)
                .transpose()?,
            options: options.clone(),
            input,
        })
    }

    /// Names the model. The default is the file's name without its extension.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        Self {
            model_name: Some(name.to_owned()),
            ..self
        }
    }

    /// Sets the IRI that the model's name is appended to. A repository uses its own.
    pub fn with_base(self, base: &str) -> Result<Self> {
        Ok(Self {
            base: Some(Base::new(base)?),
            ..self
        })
    }

    /// The format that the file is read as.
    pub fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    fn file_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    pub(crate) fn model_name(&self) -> String {
        self.model_name
            .clone()
            .unwrap_or_else(|| FileName::parse(self.file_name()).stem.to_owned())
    }

    /// RDF keeps the IRIs that it has, unless a name or a base is given.
    pub(crate) fn model(&self) -> Result<ModelIri> {
        let named = self
            .base
            .clone()
            .unwrap_or_default()
            .model(&self.model_name())?;
        let own = match self
            .rdf()
            .filter(|_| self.base.is_none() && self.model_name.is_none())
        {
            Some(rdf) => rdf
                .own_model(&format!("{}/", named.as_str()))
                .in_file(&self.name)?,
            None => None,
        };
        Ok(own.unwrap_or(named))
    }

    /// Writes the model in any format.
    pub fn convert(
        &self,
        schemas: &Schemas,
        format: Format,
        options: &WriteOptions,
        mut out: impl Write + Send,
    ) -> Result<Summary> {
        let model = self.model()?;
        let mut summary = Summary::default();
        let warnings = if let Some(rdf) = options.streamed_format(format)? {
            let feed = |sink: &mut dyn TripleSink| {
                self.triples(&model, schemas, sink)
                    .map(|read| summary = read)
            };
            write_rdf(&model, feed, schemas, rdf, options.infer, &mut out)?
        } else {
            let loaded = self
                .load(&model, schemas, &mut summary)
                .in_file(&self.name)?;
            write_loaded(&model, loaded, schemas, format, options, &mut out)?
        };
        summary.warnings.append(warnings);
        Ok(summary)
    }

    /// Gives each quad of the model's own graph to `take`, in constant memory for Part 21.
    ///
    /// ```
    /// use steprdf::oxigraph::model::Dataset;
    /// use steprdf::{ReadOptions, Schemas, Source};
    ///
    /// let source = Source::open("examples/assembly.stp", &ReadOptions::default())?;
    /// let mut dataset = Dataset::new();
    /// let summary = source.for_each_quad(&Schemas::default(), |quad| {
    ///     dataset.insert(quad);
    /// })?;
    /// assert_eq!(dataset.len() as u64, summary.triples);
    /// # Ok::<(), steprdf::Error>(())
    /// ```
    pub fn for_each_quad(
        &self,
        schemas: &Schemas,
        mut take: impl FnMut(QuadRef<'_>),
    ) -> Result<Summary> {
        let model = self.model()?;
        let mut sink = SinkFn(|triple: TripleRef<'_>| {
            take(triple.in_graph(model.graph()));
            Ok(())
        });
        self.triples(&model, schemas, &mut sink)
    }

    /// Streams the model's own graph, under the given IRI.
    pub(crate) fn triples(
        &self,
        model: &ModelIri,
        schemas: &Schemas,
        sink: &mut dyn TripleSink,
    ) -> Result<Summary> {
        // What the sink fails at is no fault of this file, so only reading errors get its name.
        let mut sink_error = None;
        let mut guarded = SinkFn(|triple: TripleRef<'_>| {
            sink.triple(triple)
                .inspect_err(|error| sink_error = Some(error.clone()))
        });
        let streamed = self
            .stream(model, schemas, &mut guarded)
            .in_file(&self.name);
        let mut summary = sink_error.map_or(streamed, Err)?;
        if let Some(triple) = self.options.causal_order.triple(model) {
            sink.triple(triple.as_ref())?;
            summary.triples += 1;
        }
        Ok(summary)
    }

    fn stream(
        &self,
        model: &ModelIri,
        schemas: &Schemas,
        sink: &mut dyn TripleSink,
    ) -> Result<Summary> {
        let mut summary = Summary::default();
        if let Some(rdf) = self.rdf() {
            (summary.triples, summary.partial, summary.warnings) =
                rdf.model_triples(model, schemas, sink)?;
        } else if self.format == Format::Part21 {
            let (instances, choice) = self.instances(schemas, &mut summary)?;
            let mut mapper =
                self.mapper(model, &choice, instances.reader.header(), &summary, sink)?;
            let ending = instances.for_each(|instance| mapper.instance(instance, sink))?;
            summary.skipped = ending.skipped;
            summary.warnings.append(ending.warnings);
            count(&mapper.finish(&ending.header, sink)?, &mut summary);
        } else {
            let Loaded {
                document, choice, ..
            } = self.load(model, schemas, &mut summary)?;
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
        header: &crate::part21::Header,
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
        let reader = Reader::new(self.input.open()?, self.encoding, self.options.lenient)?;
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

    fn load(&self, model: &ModelIri, schemas: &Schemas, summary: &mut Summary) -> Result<Loaded> {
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
            summary.reading = Some(read.reading.to_string());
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
        let (causal_order, partial) = (self.options.causal_order, summary.partial);
        Ok(Loaded {
            document,
            choice,
            causal_order,
            partial,
            nodes: BTreeMap::new(),
            warnings: Warnings::default(),
        })
    }

    fn rdf(&self) -> Option<RdfSource<'_>> {
        Some(RdfSource {
            input: &self.input,
            format: self.format.rdf()?,
            encoding: self.encoding,
        })
    }

    /// An RDF file's triples exactly as written. Relative IRIs are relative to the file.
    pub(crate) fn rdf_triples(&self, sink: &mut dyn TripleSink) -> Result<Prefixes> {
        let absolute = self
            .input
            .path()
            .and_then(|path| std::path::absolute(path).ok());
        let base = match absolute.and_then(|path| url::Url::from_file_path(path).ok()) {
            Some(url) => url.into(),
            None => format!("{}/", Base::default().model(&self.model_name())?.as_str()),
        };
        self.rdf_triples_under(&base, sink)
    }

    /// The same, with relative IRIs resolved against `base`.
    pub(crate) fn rdf_triples_under(
        &self,
        base: &str,
        sink: &mut dyn TripleSink,
    ) -> Result<Prefixes> {
        let rdf = self
            .rdf()
            .ok_or_else(|| Error::new(ErrorKind::Usage, "this is not an RDF file"));
        let pass_on = |quad: &mut oxigraph::model::Quad| {
            sink.triple(quad.as_ref().into()).map(ControlFlow::Continue)
        };
        rdf.and_then(|rdf| rdf.for_each(base, pass_on))
            .map(|(prefixes, _)| prefixes)
            .in_file(&self.name)
    }

    /// The text of the lines with these numbers.
    pub(crate) fn lines(&self, numbers: &[u64]) -> Result<BTreeMap<u64, String>> {
        let wanted: BTreeSet<u64> = numbers.iter().copied().collect();
        let mut decoder = Decoder::new(self.input.open()?, self.encoding);
        let mut text = String::new();
        while !wanted.is_empty() && decoder.read_into(&mut text, &mut Warnings::default())? {}
        let lines = text
            .split("\r\n")
            .flat_map(|piece| piece.split(['\r', '\n']));
        Ok((1..)
            .zip(lines)
            .filter(|(n, _)| wanted.contains(n))
            .map(|(n, line)| (n, line.to_owned()))
            .collect())
    }
}

fn note_choice(choice: &Choice, summary: &mut Summary) {
    summary.schema = Some(choice.to_string());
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
