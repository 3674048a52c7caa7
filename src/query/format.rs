//! The formats of an answer.

use oxigraph::io::{JsonLdProfileSet, RdfFormat};
use oxigraph::sparql::results::QueryResultsFormat;

/// What a query answers with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AnswerKind {
    Rows,
    Boolean,
    Graph,
}

/// How an answer is written. The formats of rows write a graph as three columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns, for reading
    Table,
    /// Comma-separated values
    Csv,
    /// Tab-separated RDF terms
    Tsv,
    /// An Excel workbook, in which text stays text
    Xlsx,
    /// SPARQL results in JSON; JSON-LD for a graph
    #[value(alias = "srj")]
    Json,
    /// SPARQL results in XML; RDF/XML for a graph
    #[value(alias = "srx")]
    Xml,
    /// Turtle, for a graph
    #[value(alias = "turtle")]
    Ttl,
    /// N-Triples, for a graph
    #[value(alias = "ntriples")]
    Nt,
    /// N-Quads, for a graph
    #[value(alias = "nquads")]
    Nq,
    /// TriG, for a graph
    Trig,
    /// JSON-LD, for a graph
    #[value(alias = "json-ld")]
    Jsonld,
    /// RDF/XML, for a graph
    #[value(alias = "rdfxml")]
    Rdf,
}

impl Format {
    pub(crate) fn named(name: &str) -> Option<Self> {
        clap::ValueEnum::from_str(name, true).ok()
    }

    pub(crate) fn name(self) -> String {
        let value = clap::ValueEnum::to_possible_value(&self);
        value
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }

    pub(crate) fn of_results(self) -> Option<QueryResultsFormat> {
        match self {
            Self::Csv => Some(QueryResultsFormat::Csv),
            Self::Tsv => Some(QueryResultsFormat::Tsv),
            Self::Json => Some(QueryResultsFormat::Json),
            Self::Xml => Some(QueryResultsFormat::Xml),
            _ => None,
        }
    }

    pub(crate) fn of_graph(self) -> Option<RdfFormat> {
        match self {
            Self::Ttl => Some(RdfFormat::Turtle),
            Self::Nt => Some(RdfFormat::NTriples),
            Self::Nq => Some(RdfFormat::NQuads),
            Self::Trig => Some(RdfFormat::TriG),
            Self::Json | Self::Jsonld => Some(RdfFormat::JsonLd {
                profile: JsonLdProfileSet::empty(),
            }),
            Self::Xml | Self::Rdf => Some(RdfFormat::RdfXml),
            Self::Table | Self::Csv | Self::Tsv | Self::Xlsx => None,
        }
    }

    /// Whether the format can write this kind of answer. Row formats write a graph as three
    /// columns.
    pub(crate) fn fits(self, kind: AnswerKind) -> bool {
        kind == AnswerKind::Graph
            || matches!(self, Self::Table | Self::Xlsx)
            || self.of_results().is_some()
    }
}
