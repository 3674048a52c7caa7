//! Compact JSON-LD with its context inline, written as the triples come.
//!
//! Oxigraph's writer gives only the expanded form, with `rdf:type` as a plain property, in which a
//! frame finds no class.

use super::TripleSink;
use crate::Result;
use oxigraph::model::vocab::{rdf, xsd};
use oxigraph::model::{LiteralRef, TermRef, Triple, TripleRef};
use serde_json::{Map, Value, json};
use std::io::Write;

const CONTEXT_START: &str = "{\"@context\": ";
const GRAPH_START: &str = "\"@graph\": [";
/// A subject with more triples is written as several objects, which readers merge.
const MOST_IN_AN_OBJECT: usize = 10_000;
/// JavaScript holds integers up to this exactly.
const LARGEST_NUMBER: u64 = 1 << 53;

pub(crate) struct JsonLdWriter<W> {
    out: W,
    prefixes: Vec<(String, String)>,
    /// The latest triples, which have one subject.
    held: Vec<Triple>,
    has_objects: bool,
}

/// Whether a text starts as this writer's do, whose keys are in the order that streaming needs.
pub(crate) fn is_written_json_ld(start: &[u8]) -> bool {
    let mut lines = start.split(|byte| *byte == b'\n');
    (lines.next()).is_some_and(|line| line.starts_with(CONTEXT_START.as_bytes()))
        && lines.next() == Some(GRAPH_START.as_bytes())
}

/// Whether a reader would expand the IRI's scheme as this prefix.
fn looks_prefixed(iri: &str, prefix: &str) -> bool {
    let rest = iri.strip_prefix(prefix).and_then(|it| it.strip_prefix(':'));
    rest.is_some_and(|rest| !rest.starts_with("//"))
}

impl<W: Write> JsonLdWriter<W> {
    /// Prefixes that JSON-LD cannot use are left out.
    pub fn new(prefixes: &[(String, String)], mut out: W) -> Result<Self> {
        let is_usable = |(name, iri): &&(String, String)| {
            name.starts_with(|first: char| first.is_ascii_alphabetic())
                && !name.contains([':', '/'])
                && iri.ends_with(['#', '/'])
                && !prefixes.iter().any(|(other, _)| looks_prefixed(iri, other))
        };
        let usable = prefixes.iter().filter(is_usable).cloned();
        let context: Map<_, _> = usable.map(|(name, iri)| (name, iri.into())).collect();
        let pair = |(name, iri): (&String, &Value)| Some((name.clone(), iri.as_str()?.to_owned()));
        let mut prefixes: Vec<_> = context.iter().filter_map(pair).collect();
        prefixes.sort_by_key(|(_, iri)| std::cmp::Reverse(iri.len()));
        write!(
            out,
            "{CONTEXT_START}{},\n{GRAPH_START}",
            Value::from(context)
        )?;
        Ok(Self {
            out,
            prefixes,
            held: Vec::new(),
            has_objects: false,
        })
    }

    pub fn finish(mut self) -> Result<()> {
        self.write_held()?;
        Ok(self.out.write_all(b"\n]}\n")?)
    }

    fn write_held(&mut self) -> Result<()> {
        let Some(first) = self.held.first() else {
            return Ok(());
        };
        let is_ambiguous = |term: TermRef<'_>| {
            let iri = match term {
                TermRef::NamedNode(iri) => iri,
                TermRef::Literal(literal) => literal.datatype(),
                TermRef::BlankNode(_) => return false,
            };
            (self.prefixes.iter()).any(|(name, _)| looks_prefixed(iri.as_str(), name))
        };
        let is_ambiguous = (self.held.iter().map(Triple::as_ref))
            .flat_map(|it| [it.subject.into(), it.predicate.into(), it.object])
            .any(is_ambiguous);
        // An IRI such as <risk:1> can only be written where no prefix is declared.
        let (mut object, names) = if is_ambiguous {
            (
                Map::from_iter([("@context".into(), Value::Null)]),
                Names(&[]),
            )
        } else {
            (Map::new(), Names(&self.prefixes))
        };
        let is_class = |it: &&Triple| it.predicate == rdf::TYPE && !it.object.is_literal();
        for triple in self.held.iter().filter(is_class) {
            let class = names.node(triple.object.as_ref());
            add(&mut object, "@type".into(), class.into());
        }
        let subject = names.node(first.subject.as_ref().into());
        object.insert("@id".into(), subject.into());
        for triple in self.held.iter().filter(|it| !is_class(it)) {
            let value = match triple.object.as_ref() {
                TermRef::Literal(literal) => names.value(literal),
                node => json!({ "@id": names.node(node) }),
            };
            add(&mut object, names.iri(triple.predicate.as_str()), value);
        }
        let separator = if self.has_objects { ",\n" } else { "\n" };
        let line = [separator, &Value::from(object).to_string()].concat();
        self.out.write_all(line.as_bytes())?;
        self.held.clear();
        self.has_objects = true;
        Ok(())
    }
}

impl<W: Write> TripleSink for JsonLdWriter<W> {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        let is_another = |last: &Triple| last.subject.as_ref() != triple.subject;
        if self.held.last().is_some_and(is_another) || self.held.len() >= MOST_IN_AN_OBJECT {
            self.write_held()?;
        }
        self.held.push(triple.into_owned());
        Ok(())
    }
}

/// A second value makes an array.
fn add(object: &mut Map<String, Value>, key: String, value: Value) {
    match object.entry(key).or_insert(Value::Null) {
        none @ Value::Null => *none = value,
        Value::Array(values) => values.push(value),
        first => *first = vec![first.take(), value].into(),
    }
}

/// Spells terms with these prefixes.
struct Names<'a>(&'a [(String, String)]);

impl Names<'_> {
    fn iri(&self, iri: &str) -> String {
        let short = self.0.iter().find_map(|(name, namespace)| {
            let local = iri.strip_prefix(namespace)?;
            (!local.is_empty() && !local.starts_with("//")).then(|| [name, ":", local].concat())
        });
        short.unwrap_or_else(|| iri.to_owned())
    }

    fn node(&self, node: TermRef<'_>) -> String {
        match node {
            TermRef::NamedNode(iri) => self.iri(iri.as_str()),
            blank => blank.to_string(),
        }
    }

    /// JSON's own values are used only where they read back as the same literal.
    fn value(&self, literal: LiteralRef<'_>) -> Value {
        let text = literal.value();
        let is_exact = |it: &i64| it.unsigned_abs() <= LARGEST_NUMBER && it.to_string() == text;
        let native = match (literal.datatype(), literal.language()) {
            (_, Some(language)) => Some(json!({ "@language": language, "@value": text })),
            (xsd::STRING, _) => Some(text.into()),
            (xsd::BOOLEAN, _) => text.parse::<bool>().ok().map(Value::from),
            (xsd::INTEGER, _) => text.parse().ok().filter(is_exact).map(Value::from),
            _ => None,
        };
        let typed = || json!({ "@type": self.iri(literal.datatype().as_str()), "@value": text });
        native.unwrap_or_else(typed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxigraph::io::{JsonLdProfile, RdfFormat, RdfParser};
    use std::collections::HashSet;

    const TURTLE: &str = r#"
        @prefix ex: <http://example.com/ns#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
        ex:a ex:n 7, 007, 9007199254740993, 1.50, 2e3, true, "1"^^xsd:boolean, "ex:a", "b"@de ;
             a ex:Part, ex:Thing, _:class, "a text" ; ex: <http://example.com/ns#//x> .
        <ex:a> ex:n "1"^^<xsd:odd> ; a <ex:Part> .
        _:b ex:n ex:a . ex:a ex:n "again" ."#;

    #[test]
    fn every_kind_of_term_reads_back_as_it_was() {
        let read = |format, text: &[u8]| -> Vec<Triple> {
            let quads = RdfParser::from_format(format).for_slice(text);
            quads.map(|quad| quad.unwrap().into()).collect()
        };
        let triples = read(RdfFormat::Turtle, TURTLE.as_bytes());
        let prefixes = [
            ("ex", "http://example.com/ns#"),
            ("xsd", "http://www.w3.org/2001/XMLSchema#"),
            ("", "http://example.com/"),
            ("part", "http://example.com/ns#P"),
        ];
        let prefixes = prefixes.map(|(name, iri)| (name.to_owned(), iri.to_owned()));
        let mut text = Vec::new();
        let mut writer = JsonLdWriter::new(&prefixes, &mut text).unwrap();
        triples
            .iter()
            .for_each(|it| writer.triple(it.as_ref()).unwrap());
        writer.finish().unwrap();
        assert!(is_written_json_ld(&text));
        let json: Value = serde_json::from_slice(&text).unwrap();
        assert_eq!(json["@graph"][0]["@type"][0], "ex:Part");
        assert_eq!(json["@graph"][0]["ex:n"][0], 7);
        for profile in [Default::default(), JsonLdProfile::Streaming.into()] {
            let again = read(RdfFormat::JsonLd { profile }, &text);
            assert_eq!(
                HashSet::<&Triple>::from_iter(&again),
                HashSet::from_iter(&triples)
            );
        }
    }
}
