//! The file formats, by name, extension and media type.

use crate::register;
use crate::{Error, ErrorKind};
use oxigraph::io::{JsonLdProfileSet, RdfFormat};
use std::path::Path;
use std::str::FromStr;

/// A format that models are read from or written to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// ISO 10303-21, the format of `.stp` and `.ifc` files.
    Part21,
    /// Turtle.
    Turtle,
    /// N-Triples.
    NTriples,
    /// N-Quads.
    NQuads,
    /// TriG.
    TriG,
    /// JSON-LD.
    JsonLd,
    /// RDF/XML.
    RdfXml,
    /// A risk register in comma-separated values.
    Csv,
    /// A risk register in tab-separated values.
    Tsv,
    /// A risk register in an Excel workbook.
    Xlsx,
    /// A risk register in an Excel 97 workbook; read only.
    Xls,
    /// A risk register in an OpenDocument spreadsheet; read only.
    Ods,
}

/// Each format's extensions and names, then its media types. The first of each is the usual one.
const SPELLINGS: &[(Format, &[&str], &[&str])] = &[
    (
        Format::Part21,
        &["stp", "step", "p21", "ifc", "part21", "stpz", "ifczip"],
        &[
            "model/step",
            "application/p21",
            "application/step",
            "application/x-step",
            "model/step+zip",
        ],
    ),
    (
        Format::Turtle,
        &["ttl", "turtle"],
        &["text/turtle", "application/x-turtle"],
    ),
    (
        Format::NTriples,
        &["nt", "ntriples", "n-triples"],
        &["application/n-triples"],
    ),
    (
        Format::NQuads,
        &["nq", "nquads", "n-quads"],
        &["application/n-quads"],
    ),
    (Format::TriG, &["trig"], &["application/trig"]),
    (
        Format::JsonLd,
        &["jsonld", "json-ld", "json"],
        &["application/ld+json"],
    ),
    (
        Format::RdfXml,
        &["rdf", "rdfxml", "xml", "owl"],
        &["application/rdf+xml"],
    ),
    (Format::Csv, &["csv"], &["text/csv"]),
    (Format::Tsv, &["tsv", "tab"], &["text/tab-separated-values"]),
    (
        Format::Xlsx,
        &["xlsx", "xlsm"],
        &["application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"],
    ),
    (Format::Xls, &["xls"], &["application/vnd.ms-excel"]),
    (
        Format::Ods,
        &["ods"],
        &["application/vnd.oasis.opendocument.spreadsheet"],
    ),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compression {
    Gzip,
    Zip,
}

/// What a file's name says.
pub(super) struct FileName<'a> {
    pub stem: &'a str,
    pub format: Option<Format>,
    pub compression: Option<Compression>,
}

impl<'a> FileName<'a> {
    pub fn parse(name: &'a str) -> Self {
        let split = |name: &'a str| match name.rsplit_once('.').filter(|(stem, _)| !stem.is_empty())
        {
            Some((stem, extension)) => (stem, extension.to_ascii_lowercase()),
            None => (name, String::new()),
        };
        let (stem, last) = split(name);
        let (name, compression) = match last.as_str() {
            "gz" => (stem, Some(Compression::Gzip)),
            "zip" => (stem, Some(Compression::Zip)),
            "stpz" => (name, Some(Compression::Gzip)),
            "ifczip" => (name, Some(Compression::Zip)),
            _ => (name, None),
        };
        let (stem, extension) = split(name);
        let format = extension.parse().ok();
        Self {
            stem: if format.is_some() { stem } else { name },
            format,
            compression,
        }
    }
}

impl Format {
    /// The format that the file's extension names, looking past `.gz` and `.zip`.
    pub fn from_path(path: &Path) -> Option<Self> {
        FileName::parse(&path.file_name()?.to_string_lossy()).format
    }

    pub(crate) fn from_media_type(media_type: &str) -> Option<Self> {
        let bare = media_type.split(';').next()?.trim().to_ascii_lowercase();
        let found = SPELLINGS
            .iter()
            .find(|(_, _, types)| types.contains(&bare.as_str()));
        found.map(|(format, ..)| *format)
    }

    fn usual_spelling(self) -> (&'static str, &'static str) {
        let found = SPELLINGS.iter().find(|(format, ..)| *format == self);
        found
            .map(|(_, names, types)| (names[0], types[0]))
            .unwrap_or_default()
    }

    pub(crate) fn extension(self) -> &'static str {
        self.usual_spelling().0
    }

    pub(crate) fn media_type(self) -> &'static str {
        self.usual_spelling().1
    }

    pub(crate) fn rdf(self) -> Option<RdfFormat> {
        Some(match self {
            Self::Turtle => RdfFormat::Turtle,
            Self::NTriples => RdfFormat::NTriples,
            Self::NQuads => RdfFormat::NQuads,
            Self::TriG => RdfFormat::TriG,
            Self::JsonLd => RdfFormat::JsonLd {
                profile: JsonLdProfileSet::empty(),
            },
            Self::RdfXml => RdfFormat::RdfXml,
            _ => return None,
        })
    }

    pub(crate) fn register(self) -> Option<register::Format> {
        match self {
            Self::Csv => Some(register::Format::Csv),
            Self::Tsv => Some(register::Format::Tsv),
            Self::Xlsx | Self::Xls | Self::Ods => Some(register::Format::Workbook),
            _ => None,
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let bare = name.trim_start_matches('.').to_ascii_lowercase();
        let found = SPELLINGS
            .iter()
            .find(|(_, names, _)| names.contains(&bare.as_str()));
        found.map(|(format, ..)| *format).ok_or_else(|| {
            let names: Vec<_> = SPELLINGS.iter().map(|(_, names, _)| names[0]).collect();
            Error::new(ErrorKind::Usage, format!("no format is called '{name}'"))
                .with_hint(format!("the formats are {}", names.join(", ")))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_loses_only_the_extensions_that_we_know() {
        let cases = [
            ("pump.mim.STP.gz", "pump.mim", Some(Format::Part21)),
            ("house.ifcZIP", "house", Some(Format::Part21)),
            ("v1.2", "v1.2", None),
            (".ttl", ".ttl", None),
        ];
        for (name, stem, format) in cases {
            let parsed = FileName::parse(name);
            assert_eq!((parsed.stem, parsed.format), (stem, format));
        }
    }
}
