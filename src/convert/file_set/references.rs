//! Finds where a Part 21 file refers to other Part 21 files.
//!
//! Edition 3 has a REFERENCE section for that. Older files assign a document to a stub of the
//! product, and the document has the name of the file that defines the product.

use crate::Result;
use crate::convert::format::FileName;
use crate::convert::{Format, Source};
use crate::part21::{ExternalReference, Header, Instance, Value};
use percent_encoding::percent_decode_str;
use regex::bytes::Regex;
use std::collections::BTreeMap;
use std::io::Read;
use std::sync::LazyLock;

/// What one file says of other files, and offers to them.
#[derive(Default)]
pub(super) struct References {
    pub outgoing: Vec<Reference>,
    /// The instance that each anchor names.
    pub anchors: BTreeMap<String, u64>,
}

pub(super) struct Reference {
    /// The paths to try, best first. There is at least one.
    pub locations: Vec<String>,
    pub anchor: Option<String>,
    /// The instances that stand for something in the other file.
    pub stubs: Vec<u64>,
}

impl References {
    pub fn of(source: &Source) -> Result<Self> {
        if source.format() != Format::Part21 {
            return Ok(Self::default());
        }
        let mut reader = source.part21_reader()?;
        let header = reader.header();
        let anchors = header.anchors.iter().filter_map(|anchor| {
            let name = decoded(&anchor.name);
            Some((name, instance_in(&anchor.value)?))
        });
        let anchors = anchors.collect();
        let mut documents = Documents::default();
        if may_name_files(source.bytes()?)? {
            while let Some(instance) = reader.next_instance()? {
                documents.take(&instance);
            }
        }
        let outgoing = documents.references(reader.header());
        Ok(Self { outgoing, anchors })
    }
}

fn decoded(uri_part: &str) -> String {
    percent_decode_str(uri_part)
        .decode_utf8_lossy()
        .into_owned()
}

fn from_uri(reference: &ExternalReference) -> Reference {
    let (file, anchor) = match reference.resource.split_once('#') {
        Some((file, anchor)) => (file, Some(decoded(anchor))),
        None => (reference.resource.as_str(), None),
    };
    Reference {
        locations: vec![decoded(file)],
        anchor,
        stubs: instance_in(&reference.name).into_iter().collect(),
    }
}

/// A quick search that spares most files a second parse. A zero byte means UTF-16 text.
fn may_name_files(mut bytes: impl Read) -> Result<bool> {
    const CHUNK: u64 = 1 << 20;
    const OVERLAP: usize = 32;
    static KEYWORDS: LazyLock<Regex> =
        LazyLock::new(|| Regex::new("(?i-u)DOCUMENT(_FILE|S)").expect("the pattern is valid"));
    let mut chunk = Vec::new();
    while bytes.by_ref().take(CHUNK).read_to_end(&mut chunk)? > 0 {
        if KEYWORDS.is_match(&chunk) || memchr::memchr(0, &chunk).is_some() {
            return Ok(true);
        }
        chunk.drain(..chunk.len().saturating_sub(OVERLAP));
    }
    Ok(false)
}

/// The records about documents. They are read by position, so that no schema is needed.
#[derive(Default)]
pub(in crate::convert) struct Documents {
    by_number: BTreeMap<u64, Document>,
    /// The `source_id` of each `external_source`: a folder, a whole path or nothing.
    sources: BTreeMap<u64, String>,
    /// For a version of a managed document, the document that stands for it in assignments.
    equivalents: BTreeMap<u64, u64>,
}

#[derive(Default)]
struct Document {
    is_file: bool,
    /// Its id and its name.
    names: Vec<String>,
    /// Each external identification: a file name, and its `external_source`.
    identifications: Vec<(String, Option<u64>)>,
    assigned_to: Vec<u64>,
    /// Each `product_definition_with_associated_documents` that lists it, with its version.
    listed_by: Vec<(u64, Option<u64>)>,
}

impl Documents {
    pub fn take(&mut self, instance: &Instance) {
        for record in &instance.records {
            match (record.keyword.as_str(), record.values.as_slice()) {
                (keyword @ ("DOCUMENT" | "DOCUMENT_FILE"), values) => {
                    let document = self.numbered(instance.id);
                    document.is_file |= keyword == "DOCUMENT_FILE";
                    document.names.extend(values.iter().take(2).map(text_in));
                }
                ("EXTERNAL_SOURCE", [source]) => {
                    self.sources.insert(instance.id, text_in(source));
                }
                ("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT", [name, _, source, items]) => {
                    for item in instances_in(items) {
                        let identification = (text_in(name), instance_in(source));
                        self.numbered(item).identifications.push(identification);
                    }
                }
                ("APPLIED_DOCUMENT_REFERENCE", [Value::Reference(document), _, items]) => {
                    let assigned_to = &mut self.numbered(*document).assigned_to;
                    assigned_to.extend(instances_in(items));
                }
                ("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS", [_, _, version, _, listed]) => {
                    for document in instances_in(listed) {
                        let listing = (instance.id, instance_in(version));
                        self.numbered(document).listed_by.push(listing);
                    }
                }
                (
                    "DOCUMENT_PRODUCT_EQUIVALENCE",
                    [_, _, Value::Reference(document), Value::Reference(version)],
                ) => {
                    self.equivalents.insert(*version, *document);
                }
                _ => {}
            }
        }
    }

    fn numbered(&mut self, number: u64) -> &mut Document {
        self.by_number.entry(number).or_default()
    }

    /// Those of the REFERENCE section, and then those of the documents.
    pub(super) fn references(&self, header: &Header) -> Vec<Reference> {
        let by_document = self
            .by_number
            .values()
            .filter(|document| document.is_file || !document.listed_by.is_empty())
            .map(|document| Reference {
                locations: self.locations(document),
                anchor: None,
                stubs: self.stubs(document),
            })
            .filter(|reference| !reference.locations.is_empty());
        let by_uri = header.references.iter().map(from_uri);
        by_uri.chain(by_document).collect()
    }

    /// Only Part 21 files count: a drawing or a native CAD file is no part of the set.
    fn locations(&self, document: &Document) -> Vec<String> {
        let is_part21 = |name: &str| FileName::parse(name).format == Some(Format::Part21);
        let mut locations = Vec::new();
        for (name, source) in &document.identifications {
            match source.and_then(|source| self.sources.get(&source)) {
                Some(path) if is_part21(path) => locations.push(path.clone()),
                Some(folder) if !folder.is_empty() => {
                    locations.push(format!("{}/{name}", folder.trim_end_matches(['/', '\\'])));
                }
                _ => {}
            }
            locations.push(name.clone());
        }
        locations.extend(document.names.iter().cloned());
        locations.retain(|location| is_part21(location));
        locations
    }

    fn stubs(&self, document: &Document) -> Vec<u64> {
        let mut stubs = document.assigned_to.clone();
        for (definition, version) in &document.listed_by {
            let managed = version
                .and_then(|version| self.equivalents.get(&version))
                .and_then(|equivalent| self.by_number.get(equivalent));
            match managed {
                Some(managed) => stubs.extend(&managed.assigned_to),
                None => stubs.push(*definition),
            }
        }
        stubs.sort_unstable();
        stubs.dedup();
        stubs
    }
}

fn text_in(value: &Value) -> String {
    match value {
        Value::String(text) => text.trim().to_owned(),
        Value::Typed(_, inner) => text_in(inner),
        _ => String::new(),
    }
}

fn instance_in(value: &Value) -> Option<u64> {
    match value {
        Value::Reference(number) => Some(*number),
        _ => None,
    }
}

fn instances_in(list: &Value) -> impl Iterator<Item = u64> {
    let members = match list {
        Value::List(members) => members.as_slice(),
        _ => &[],
    };
    members.iter().filter_map(instance_in)
}
