//! Triples to any RDF format.

use super::background::BackgroundWriter;
use super::quads::GraphSink;
use crate::mapping::vocabulary::PREFIXES;
use crate::mapping::{JsonLdWriter, ModelIri, Namespace, TripleSink};
use crate::{Error, ErrorKind, Result};
use oxigraph::io::{RdfFormat, RdfSerializer, WriterQuadSerializer};
use oxigraph::model::vocab::xsd;
use oxigraph::model::{GraphName, NamedNode, TermRef, TripleRef};
use std::io::Write;

const WRITTEN_PREFIXES: [&str; 8] = ["mim", "arm", "risk", "p21", "rdf", "rdfs", "xsd", "prov"];
/// How many triples are searched for the schema's namespace, in order to declare a prefix for it.
const LOOK_AHEAD: usize = 32;

enum State<'a> {
    /// N-Triples or N-Quads, which we write ourselves at several times the general writer's speed.
    Lines(&'a mut BackgroundWriter),
    /// The first triples, held until the prefixes are known.
    Opening(&'a mut BackgroundWriter, Vec<oxigraph::model::Quad>),
    Serializing(Box<WriterQuadSerializer<&'a mut BackgroundWriter>>),
    JsonLd(JsonLdWriter<&'a mut BackgroundWriter>),
    Failed,
}

pub(super) struct RdfWriter<'a> {
    format: RdfFormat,
    model: ModelIri,
    graph: GraphName,
    line_end: String,
    state: State<'a>,
}

impl<'a> RdfWriter<'a> {
    pub fn new(format: RdfFormat, model: &ModelIri, out: &'a mut BackgroundWriter) -> Self {
        let state = match format {
            RdfFormat::NTriples | RdfFormat::NQuads => State::Lines(out),
            _ => State::Opening(out, Vec::new()),
        };
        let (graph, line_end) = (GraphName::DefaultGraph, " .\n".to_owned());
        let mut writer = Self {
            format,
            model: model.clone(),
            graph,
            line_end,
            state,
        };
        writer.enter_graph(model.graph().into_owned());
        writer
    }

    fn start_serializing(&mut self) -> Result<()> {
        let State::Opening(out, held) = std::mem::replace(&mut self.state, State::Failed) else {
            return Ok(());
        };
        let mut prefixes: Vec<(String, String)> = PREFIXES
            .iter()
            .filter(|(prefix, _)| WRITTEN_PREFIXES.contains(prefix))
            .map(|(prefix, iri)| ((*prefix).to_owned(), (*iri).to_owned()))
            .collect();
        let texts = held
            .iter()
            .flat_map(|quad| [Some(quad.predicate.as_str()), text_of(quad.object.as_ref())]);
        if let Some((namespace, _)) = texts.flatten().find_map(Namespace::split)
            && namespace
                .prefix()
                .starts_with(|c: char| c.is_ascii_alphabetic())
            && namespace
                .prefix()
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !WRITTEN_PREFIXES.contains(&namespace.prefix())
        {
            prefixes.push((namespace.prefix().to_owned(), namespace.as_str().to_owned()));
        }
        if matches!(self.format, RdfFormat::Turtle | RdfFormat::TriG) {
            prefixes.push((String::new(), format!("{}/", self.model.as_str())));
        }
        if matches!(self.format, RdfFormat::JsonLd { .. }) {
            let mut writer = JsonLdWriter::new(&prefixes, out)?;
            (held.iter()).try_for_each(|quad| writer.triple(quad.as_ref().into()))?;
            self.state = State::JsonLd(writer);
            return Ok(());
        }
        let mut serializer = RdfSerializer::from_format(self.format);
        for (prefix, iri) in prefixes {
            serializer = serializer
                .clone()
                .with_prefix(prefix, iri)
                .unwrap_or(serializer);
        }
        let mut serializer = serializer.for_writer(out);
        held.iter()
            .try_for_each(|quad| serializer.serialize_quad(quad))?;
        self.state = State::Serializing(Box::new(serializer));
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        if matches!(self.state, State::Opening(..)) {
            self.start_serializing()?;
        }
        match self.state {
            State::Serializing(serializer) => {
                let out = serializer.finish()?;
                if self.format == RdfFormat::RdfXml {
                    out.write_all(b"\n")?;
                }
            }
            State::JsonLd(writer) => writer.finish()?,
            _ => {}
        }
        Ok(())
    }
}

impl GraphSink for RdfWriter<'_> {
    /// JSON-LD stays one default graph: many of its readers show nothing of a named one.
    fn enter_graph(&mut self, graph: NamedNode) {
        if matches!(self.format, RdfFormat::NQuads | RdfFormat::TriG) {
            self.line_end = format!(" {graph} .\n");
            self.graph = graph.into();
        }
    }
}

impl TripleSink for RdfWriter<'_> {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        if self.format == RdfFormat::RdfXml {
            check_fits_xml(triple)?;
        }
        let quad = triple.in_graph(&self.graph);
        match &mut self.state {
            State::Lines(out) => {
                write_line(triple, &self.line_end, &mut out.buffer);
                out.pass_on_if_full()?;
            }
            State::Opening(_, held) => {
                held.push(quad.into_owned());
                if held.len() >= LOOK_AHEAD {
                    self.start_serializing()?;
                }
            }
            State::Serializing(serializer) => serializer.serialize_quad(quad)?,
            State::JsonLd(writer) => writer.triple(triple)?,
            State::Failed => return Err(Error::new(ErrorKind::Io, "an earlier write failed")),
        }
        Ok(())
    }
}

fn text_of(term: TermRef<'_>) -> Option<&str> {
    match term {
        TermRef::NamedNode(iri) => Some(iri.as_str()),
        TermRef::Literal(literal) => Some(literal.value()),
        TermRef::BlankNode(_) => None,
    }
}

/// XML has no way to write most control characters, and its readers turn a CR into a line feed.
fn check_fits_xml(triple: TripleRef<'_>) -> Result<()> {
    let unfit =
        |c: char| c < ' ' && !matches!(c, '\t' | '\n') || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    match text_of(triple.object).and_then(|text| text.chars().find(|c| unfit(*c))) {
        None => Ok(()),
        Some(character) => {
            let message = format!(
                "{} has the character {character:?}, which RDF/XML cannot hold",
                triple.subject
            );
            Err(Error::new(ErrorKind::Data, message).with_hint("write Turtle or JSON-LD"))
        }
    }
}

fn write_line(triple: TripleRef<'_>, end: &str, line: &mut Vec<u8>) {
    write_term(triple.subject.into(), line);
    line.push(b' ');
    write_iri(triple.predicate.as_str(), line);
    line.push(b' ');
    write_term(triple.object, line);
    line.extend_from_slice(end.as_bytes());
}

fn write_iri(iri: &str, line: &mut Vec<u8>) {
    line.push(b'<');
    line.extend_from_slice(iri.as_bytes());
    line.push(b'>');
}

fn write_term(term: TermRef<'_>, line: &mut Vec<u8>) {
    let needs_no_escape = |text: &str| {
        text.bytes()
            .all(|b| matches!(b, b' '..=b'~') && b != b'"' && b != b'\\')
    };
    match term {
        TermRef::NamedNode(iri) => write_iri(iri.as_str(), line),
        TermRef::Literal(literal)
            if literal.language().is_none() && needs_no_escape(literal.value()) =>
        {
            line.push(b'"');
            line.extend_from_slice(literal.value().as_bytes());
            line.push(b'"');
            if literal.datatype() != xsd::STRING {
                line.extend_from_slice(b"^^");
                write_iri(literal.datatype().as_str(), line);
            }
        }
        other => line.extend_from_slice(other.to_string().as_bytes()),
    }
}
