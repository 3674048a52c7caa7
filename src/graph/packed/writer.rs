//! Makes a pack of triples that come in any order.

use super::blocks::{BlockWriter, Bytes};
use super::reader::write_trailer;
use super::rows::{Key, MOST_PATHS, MOST_PREDICATES, MOST_TEXTS, Row};
use super::sorter::Sorter;
use super::texts::{text_hash, write_texts};
use crate::graph::Dictionary;
use crate::mapping::TripleSink;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{TermRef, TripleRef};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::path::PathBuf;

/// `rdf:type` is the first predicate, so a scan gives an instance's classes before its values.
const TYPE: u32 = 0;

/// What can be told of a pack without opening it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub triples: u64,
    /// Whether it has an IRI that lies under the store's base and outside its own model.
    pub names_other_models: bool,
    /// Whether the lists and typed values of each instance lie under that instance.
    pub is_self_contained: bool,
    /// Whether every subject is its model, or lies under that.
    pub is_about_its_model: bool,
    /// Sixteen bits of the hash of each predicate and class, in ascending order.
    vocabulary: Vec<u16>,
}

impl Summary {
    /// False if the pack surely lacks the predicate or class with this hash.
    pub fn may_use(&self, hash: u32) -> bool {
        self.vocabulary.binary_search(&(hash as u16)).is_ok()
    }
}

/// The number and the path in what follows a model's IRI and a slash, as in `13/value`.
#[inline]
pub(crate) fn split_instance(tail: &str) -> Option<(u32, &str)> {
    let digits = tail.bytes().take_while(u8::is_ascii_digit).count();
    let (number, path) = tail.split_at(digits);
    let is_canonical = digits == 1 || !number.starts_with('0');
    let number = number.parse().ok()?;
    (is_canonical && number <= Key::HIGHEST_NUMBER && (path.is_empty() || path.starts_with('/')))
        .then_some((number, path))
}

pub(crate) fn lies_under_a_model(base: &str, iri: &str) -> bool {
    iri.strip_prefix(base).is_some_and(|it| it.contains('/'))
}

pub(crate) struct PackWriter {
    base: String,
    /// What the IRIs of the model's instances start with, if the graph is a model's.
    prefix: Option<String>,
    terms: Dictionary,
    predicates: Dictionary,
    paths: Dictionary,
    classes: FxHashSet<u32>,
    last_subject: (String, Key),
    is_self_contained: bool,
    is_about_its_model: bool,
    pub(super) sorter: Sorter,
}

impl PackWriter {
    /// Rows that outgrow memory wait in a file in `folder`, if one is given.
    pub fn new(base: &str, prefix: Option<String>, folder: Option<PathBuf>) -> Self {
        let mut predicates = Dictionary::default();
        predicates.intern(rdf::TYPE);
        Self {
            base: base.to_owned(),
            is_about_its_model: prefix.is_some(),
            prefix,
            terms: Dictionary::default(),
            predicates,
            paths: Dictionary::default(),
            classes: FxHashSet::default(),
            last_subject: Default::default(),
            is_self_contained: true,
            sorter: Sorter::new(folder),
        }
    }

    fn key(&mut self, term: TermRef<'_>) -> Key {
        if let (TermRef::NamedNode(iri), Some(prefix)) = (term, &self.prefix)
            && let Some(tail) = iri.as_str().strip_prefix(prefix)
            && tail.starts_with(|first: char| first.is_ascii_digit())
        {
            match split_instance(tail) {
                Some((number, "")) => return Key::instance(number, None),
                Some((number, path)) => {
                    let id = match self.paths.len() {
                        MOST_PATHS => self.paths.find_iri(path, ""),
                        _ => Some(self.paths.intern_iri(path, "")),
                    };
                    if let Some(id) = id {
                        return Key::instance(number, Some(id.index() as u32));
                    }
                }
                None => {}
            }
            self.is_self_contained = false;
        }
        Key::text(self.terms.intern(term).index() as u32)
    }

    /// Writes the pack to the file, or to memory. A reader must know its `id`.
    pub fn finish(self, id: u64, file: Option<File>) -> Result<(Bytes, Summary)> {
        if self.terms.len() > MOST_TEXTS || self.predicates.len() > MOST_PREDICATES {
            let message = "the graph has too many different terms to be packed";
            return Err(Error::new(ErrorKind::Limit, message).with_hint("split it into models"));
        }
        let mut summary = self.summary();
        let (mut out, mut texts) = (BlockWriter::new(id, file), Vec::new());
        for dictionary in [self.terms, self.predicates, self.paths] {
            let all = dictionary.ids().map(|id| dictionary.packed(id));
            texts.extend(write_texts(all, &mut out)?);
        }
        let rows;
        (rows, summary.triples) = self.sorter.finish(&mut out)?;
        write_trailer(&[&rows[..], &texts].concat(), &mut out)?;
        Ok((out.finish()?, summary))
    }

    fn summary(&self) -> Summary {
        let (terms, predicates) = (&self.terms, &self.predicates);
        let classes = terms
            .ids()
            .filter(|id| self.classes.contains(&(id.index() as u32)));
        let names = classes.map(|id| terms.packed(id));
        let names = names.chain(predicates.ids().map(|id| predicates.packed(id)));
        let mut vocabulary: Vec<u16> = names.map(|name| text_hash(name) as u16).collect();
        vocabulary.sort_unstable();
        vocabulary.dedup();
        let is_own = |iri: &str| self.prefix.as_ref().is_some_and(|it| iri.starts_with(it));
        let is_foreign = |iri: &str| lies_under_a_model(&self.base, iri) && !is_own(iri);
        Summary {
            triples: 0,
            names_other_models: terms.ids().filter_map(|id| terms.iri(id)).any(is_foreign),
            is_self_contained: self.is_self_contained,
            is_about_its_model: self.is_about_its_model,
            vocabulary,
        }
    }
}

impl TripleSink for PackWriter {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        let subject = match TermRef::from(triple.subject) {
            TermRef::NamedNode(iri) if !iri.as_str().is_empty() => {
                if self.last_subject.0 != iri.as_str() {
                    self.last_subject.1 = self.key(iri.into());
                    let prefix = self.prefix.as_deref().unwrap_or_default();
                    self.is_about_its_model &= iri.as_str().starts_with(prefix)
                        || prefix.strip_suffix('/') == Some(iri.as_str());
                    iri.as_str().clone_into(&mut self.last_subject.0);
                }
                self.last_subject.1
            }
            other => {
                self.is_about_its_model = false;
                self.key(other)
            }
        };
        let predicate = self.predicates.intern(triple.predicate).index() as u32;
        let object = self.key(triple.object);
        if let (TYPE, Err(class)) = (predicate, object.number()) {
            self.classes.insert(class);
        }
        self.is_self_contained &= object.path().is_none() || object.number() == subject.number();
        self.sorter.push(Row {
            subject,
            predicate,
            object,
        })
    }
}
