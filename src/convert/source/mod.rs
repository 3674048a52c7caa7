//! An input file of any format: its name, its format, and what can be made of it.

mod model;
mod sample;
mod verbatim;

use super::file_set::{Links, open_sets};
use super::format::FileName;
use super::input::Input;
use super::output::{write_loaded, write_rdf};
use super::quads::{GraphSink, QuadOptions, QuadTaker, give_model};
use super::rdf_source::RdfSource;
use super::spool::Spool;
use super::{Format, Summary, WriteOptions, sniff};
use crate::cancellation::WatchedReader;
use crate::derive::{CausalOrder, Deriver};
use crate::error::InFile;
use crate::mapping::{Base, ModelIri, TripleSink};
use crate::register;
use crate::schemas::Schemas;
use crate::text;
use crate::{Error, Result, Warnings};
use encoding_rs::Encoding;
use oxigraph::model::{QuadRef, Triple};
use std::io::{Read, Write};
use std::path::Path;

const STANDARD_INPUT: &str = "stdin";

/// How a file is read.
///
/// ```
/// use steprdf::{ReadOptions, Schemas, Source};
///
/// let mut options = ReadOptions::default();
/// options.skip_geometry = true;
/// let source = Source::open("examples/assembly.stp", &options)?;
/// assert!(source.for_each_quad(&Schemas::default(), |_| ())?.partial);
/// # Ok::<(), steprdf::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, where content and extension do not tell it.
    pub format: Option<Format>,
    /// The encoding of raw text, such as `windows-1251`. It is detected if not given.
    pub encoding: Option<String>,
    /// Skips bad Part 21 values and records with a warning, where the default is to refuse the file.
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
    /// The links to the other files of its set. `None` unless it was opened with them.
    links: Option<Links>,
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

    /// Opens a file with the Part 21 files that it refers to, or all those in a folder or a zip
    /// archive. Import each of them to get the whole assembly.
    ///
    /// References are followed within the folder only. Reading a source warns of those that are not.
    pub fn open_set(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<Self>> {
        open_sets(&[path], options, |_| None)
    }

    /// Like [`Self::open_set`], with `name` for the top file's model. The parts' names start with it.
    pub fn open_named_set(
        path: impl AsRef<Path>,
        name: &str,
        options: &ReadOptions,
    ) -> Result<Vec<Self>> {
        open_sets(&[path], options, |_| Some(name.to_owned()))
    }

    /// Reads a stream to its end, into a temporary file, since a source is read more than once. The
    /// name is as in [`Self::from_bytes`].
    pub fn from_reader(name: &str, reader: impl Read, options: &ReadOptions) -> Result<Self> {
        let input = Spool::of(WatchedReader::new(reader)).and_then(Input::from_spool);
        Self::new(name, input, options)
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

    pub(super) fn new(name: &str, input: Result<Input>, options: &ReadOptions) -> Result<Self> {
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
            links: None,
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

    pub(super) fn with_links(self, links: Links) -> Self {
        Self {
            links: Some(links),
            ..self
        }
    }

    /// The triples that link the model to the other files of its set, and what following them warned of.
    pub(crate) fn link_triples(&self, model: &ModelIri) -> Result<(Vec<Triple>, Warnings)> {
        match &self.links {
            Some(links) => Ok((links.triples(model)?, links.warnings.clone())),
            None => Ok(Default::default()),
        }
    }

    /// The name of the set of files that this one came with; its own, if the user named it.
    pub(crate) fn set_name(&self) -> String {
        let part_of = self.links.as_ref().and_then(|links| links.part_of.clone());
        part_of.unwrap_or_else(|| self.model_name())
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

    /// The model's IRI. RDF keeps the one that it has, unless a name or a base is given.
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
            let deriver = options.infer.then(|| self.deriver(&model, schemas));
            write_rdf(&model, feed, schemas, rdf, deriver, &mut out)?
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
        self.try_for_each_quad(schemas, &QuadOptions::default(), |quad| {
            take(quad);
            Ok(())
        })
    }

    /// Gives the model's quads to `take`, and stops at its first error, which is returned.
    ///
    /// ```
    /// use std::io::Write;
    /// use steprdf::{QuadOptions, ReadOptions, Schemas, Source};
    ///
    /// let source = Source::open("examples/fmea.csv", &ReadOptions::default())?;
    /// let (mut options, mut lines) = (QuadOptions::default(), Vec::new());
    /// options.derived = true;
    /// source.try_for_each_quad(&Schemas::default(), &options, |quad| writeln!(lines, "{quad} ."))?;
    /// assert!(String::from_utf8_lossy(&lines).contains("risk#score>"));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn try_for_each_quad<E: From<Error>>(
        &self,
        schemas: &Schemas,
        options: &QuadOptions,
        take: impl FnMut(QuadRef<'_>) -> Result<(), E>,
    ) -> Result<Summary, E> {
        QuadTaker::run(take, |out| {
            let (model, mut summary) = (self.model()?, Summary::default());
            let feed = |sink: &mut dyn TripleSink| {
                self.triples(&model, schemas, sink)
                    .map(|read| summary = read)
            };
            let deriver = options.derived.then(|| self.deriver(&model, schemas));
            let inferred_by = options.inferred.then_some(schemas);
            out.enter_graph(model.graph().into_owned());
            let warnings = give_model(&model, feed, deriver, inferred_by, out)?;
            summary.warnings.append(warnings);
            Ok(summary)
        })
    }

    /// What derives the model's second graph from the triples of this file.
    pub(crate) fn deriver(&self, model: &ModelIri, schemas: &Schemas) -> Deriver {
        let deriver = Deriver::new(model, schemas);
        // Only RDF can give the triples of one instance apart from each other.
        match self.format.rdf() {
            Some(_) => deriver,
            None => deriver.in_instance_order(),
        }
    }

    fn rdf(&self) -> Option<RdfSource<'_>> {
        Some(RdfSource {
            input: &self.input,
            format: self.format.rdf()?,
            encoding: self.encoding,
        })
    }
}
