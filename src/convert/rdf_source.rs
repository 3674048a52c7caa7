//! An RDF file's triples, as written or made into a model.

use super::fault_line::line_of_fault;
use super::input::Input;
use super::rdf_guard::Guarded;
use super::read_ahead::{Batches, read_ahead};
use super::xml_end::check_end;
use crate::mapping::vocabulary::p21;
use crate::mapping::{ModelIri, TripleSink, is_written_json_ld};
use crate::schemas::Schemas;
use crate::text::Decoder;
use crate::{Error, ErrorKind, Result, Warnings};
use encoding_rs::Encoding;
use oxigraph::io::{JsonLdProfile, RdfFormat, RdfParseError, RdfParser};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{BlankNode, GraphName, NamedNode, NamedOrBlankNode, Quad, Term, TripleRef};
use rustc_hash::FxHashMap;
use std::io::{self, Read};
use std::ops::ControlFlow;

const BATCH: usize = 512;
const LARGE_JSON_LD: u64 = 4 << 20;

/// The prefixes that a file declares, with their IRIs.
pub(super) type Prefixes = Vec<(String, String)>;

pub(super) struct RdfSource<'a> {
    pub input: &'a Input,
    pub format: RdfFormat,
    pub encoding: Option<&'static Encoding>,
}

impl RdfSource<'_> {
    pub fn for_each(
        &self,
        base: &str,
        take: impl FnMut(&mut Quad) -> Result<ControlFlow<()>>,
    ) -> Result<(Prefixes, Warnings)> {
        let parser = RdfParser::from_format(self.parsed_as()?);
        let parser = parser.clone().with_base_iri(base).unwrap_or(parser);
        let again = parser.clone();
        let mut text = Utf8Reader::new(self.input.open()?, self.encoding);
        let parse = |batches: Batches<Quad>| {
            let mut quads = parser.for_reader(Guarded::new(&mut text, self.format));
            batches.fill_with(|batch| {
                for quad in quads.by_ref().take(BATCH) {
                    batch.push(quad.map_err(parse_error)?);
                }
                Ok(batch.len() == BATCH)
            })?;
            Ok(quads
                .prefixes()
                .map(|(name, iri)| (name.to_owned(), iri.to_owned()))
                .collect())
        };
        let prefixes = read_ahead(parse, take).map_err(|error| self.placed(error, again))?;
        if prefixes.is_some() && self.format == RdfFormat::RdfXml {
            check_end(Utf8Reader::new(self.input.open()?, self.encoding))?;
        }
        Ok((prefixes.unwrap_or_default(), text.warnings))
    }

    /// A JSON-LD object is held whole while it is read, unless its keys are known to be in order.
    /// That is taken on trust only for a large file of ours, which nobody edits by hand.
    fn parsed_as(&self) -> Result<RdfFormat> {
        if matches!(self.format, RdfFormat::JsonLd { .. }) {
            let start = self.input.read_at_most(LARGE_JSON_LD)?;
            if start.len() as u64 >= LARGE_JSON_LD && is_written_json_ld(&start) {
                let profile = JsonLdProfile::Streaming.into();
                return Ok(RdfFormat::JsonLd { profile });
            }
        }
        Ok(self.format)
    }

    /// Adds the line to an error. The parsers of RDF/XML and JSON-LD leave it out for many faults.
    fn placed(&self, error: Error, parser: RdfParser) -> Error {
        if error.kind() != ErrorKind::Syntax || error.line().is_some() {
            return error;
        }
        let line = self.input.open().ok().and_then(|bytes| {
            let text = Guarded::new(Utf8Reader::new(bytes, self.encoding), self.format);
            line_of_fault(parser, text)
        });
        match line {
            Some(line) => error.at(line, 0),
            None => error,
        }
    }

    /// The `p21:Model` that the file describes. Our own files name it first.
    pub fn own_model(&self, base: &str) -> Result<Option<ModelIri>> {
        let mut model = None;
        self.for_each(base, |quad| {
            model = described_model(quad);
            Ok(if model.is_some() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })?;
        Ok(model)
    }

    /// Moves the file's model to the given IRI, and spells every attribute the stored way.
    /// Gives the count of triples, whether the model is partial, and the warnings.
    pub fn model_triples(
        &self,
        model: &ModelIri,
        schemas: &Schemas,
        sink: &mut dyn TripleSink,
    ) -> Result<(u64, bool, Warnings)> {
        let base = format!("{}/", model.as_str());
        let own = self.own_model(&base)?;
        let derived = own.as_ref().map(|own| GraphName::from(own.derived_graph()));
        let moved = own.as_ref().filter(|own| *own != model);
        let mut originals = FxHashMap::<NamedNode, Option<NamedNode>>::default();
        let salt = BlankNode::default();
        let (mut count, mut partial) = (0, false);
        let (_, warnings) = self.for_each(&base, |quad| {
            if derived.as_ref() == Some(&quad.graph_name) {
                return Ok(ControlFlow::Continue(()));
            }
            if let Some((other, own)) = described_model(quad)
                .zip(own.as_ref())
                .filter(|(a, b)| a != *b)
            {
                let message = format!(
                    "it holds several models, such as {} and {}",
                    own.graph(),
                    other.graph()
                );
                return Err(
                    Error::new(ErrorKind::Data, message).with_hint("keep one model to a file")
                );
            }
            relabel_blank_nodes(quad, &salt);
            if let Some(own) = moved {
                move_nodes(quad, own, model);
            }
            if !originals.contains_key(&quad.predicate) {
                originals.insert(
                    quad.predicate.clone(),
                    schemas.original_property(&quad.predicate),
                );
            }
            let predicate = originals[&quad.predicate]
                .as_ref()
                .unwrap_or(&quad.predicate);
            partial |= *predicate == p21::PARTIAL;
            count += 1;
            sink.triple(TripleRef::new(&quad.subject, predicate, &quad.object))?;
            Ok(ControlFlow::Continue(()))
        })?;
        Ok((count, partial, warnings))
    }
}

fn described_model(quad: &Quad) -> Option<ModelIri> {
    match &quad.subject {
        NamedOrBlankNode::NamedNode(iri)
            if quad.predicate == rdf::TYPE && quad.object.as_ref() == p21::MODEL.into() =>
        {
            Some(ModelIri::new(iri.clone()))
        }
        _ => None,
    }
}

/// Two files in one store must not share a blank node because both call it `_:b0`.
fn relabel_blank_nodes(quad: &mut Quad, salt: &BlankNode) {
    let relabel = |node: &mut BlankNode| {
        *node = BlankNode::new_unchecked(format!("{}_{}", node.as_str(), salt.as_str()));
    };
    if let NamedOrBlankNode::BlankNode(node) = &mut quad.subject {
        relabel(node);
    }
    if let Term::BlankNode(node) = &mut quad.object {
        relabel(node);
    }
}

fn move_nodes(quad: &mut Quad, from: &ModelIri, to: &ModelIri) {
    let shift = |iri: &mut NamedNode| {
        let path = iri.as_str().strip_prefix(from.as_str());
        if let Some(path) = path.filter(|path| path.is_empty() || path.starts_with('/')) {
            *iri = NamedNode::new_unchecked([to.as_str(), path].concat());
        }
    };
    if let NamedOrBlankNode::NamedNode(iri) = &mut quad.subject {
        shift(iri);
    }
    if let Term::NamedNode(iri) = &mut quad.object {
        shift(iri);
    }
}

fn parse_error(error: RdfParseError) -> Error {
    match error {
        RdfParseError::Io(error) => error.into(),
        RdfParseError::Syntax(error) => {
            let text = error.to_string();
            let Some(place) = error.location() else {
                return Error::wrapping(ErrorKind::Syntax, error);
            };
            // The parser's own wording starts with the place, which we show our way.
            let cause = text
                .split_once(": ")
                .filter(|(head, _)| head.contains(" line "));
            Error::new(
                ErrorKind::Syntax,
                cause.map_or(text.as_str(), |(_, cause)| cause),
            )
            .at(place.start.line + 1, place.start.column + 1)
            .caused_by(error)
        }
    }
}

/// Text in any encoding, as the UTF-8 that RDF parsers want.
struct Utf8Reader<R> {
    decoder: Decoder<R>,
    text: String,
    taken: usize,
    more: bool,
    warnings: Warnings,
}

impl<R: Read> Utf8Reader<R> {
    fn new(input: R, encoding: Option<&'static Encoding>) -> Self {
        let decoder = Decoder::new(input, encoding);
        Self {
            decoder,
            text: String::new(),
            taken: 0,
            more: true,
            warnings: Warnings::default(),
        }
    }
}

impl<R: Read> Read for Utf8Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.text.len() && self.more {
            self.text.clear();
            self.taken = 0;
            self.more = self.decoder.read_into(&mut self.text, &mut self.warnings)?;
        }
        let length = (&self.text.as_bytes()[self.taken..]).read(buffer)?;
        self.taken += length;
        Ok(length)
    }
}
