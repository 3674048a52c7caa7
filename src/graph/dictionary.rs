//! RDF terms, each with a number, in one block of text.
//!
//! A term is packed as a string whose first character tells its kind. Literals stay as written.
//!
//! | Term | Packed |
//! |---|---|
//! | `<urn:a>`, `_:a` | `<urn:a`, `_a` |
//! | `"a"`, `"a"@en` | `"a`, `@en a` |
//! | `"1"^^xsd:integer`, one of [`COMMON_DATATYPES`] | `i1` |
//! | `"1"^^<urn:type>` | `^urn:type 1` |

use super::Fact;
use crate::mapping::vocabulary::RDF_JSON;
use hashbrown::HashTable;
use oxigraph::model::vocab::xsd;
use oxigraph::model::{
    BlankNodeRef, LiteralRef, NamedNodeRef, NamedOrBlankNodeRef, TermRef, TripleRef,
};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// The datatypes that most literals have, each with the character that stands for it.
const COMMON_DATATYPES: [(&str, NamedNodeRef<'_>); 5] = [
    ("\"", xsd::STRING),
    ("d", xsd::DOUBLE),
    ("j", RDF_JSON),
    ("i", xsd::INTEGER),
    ("b", xsd::BOOLEAN),
];

/// A name up to this long is looked up without allocating.
const STACK_BYTES: usize = 192;

/// The number of a term. Ids ascend in the order in which terms were first seen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(u32);

impl Id {
    /// Memory runs out long before the numbers do.
    pub(super) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Default)]
pub(crate) struct Dictionary {
    /// The packed terms, end to end.
    text: String,
    /// Where each term ends in the text.
    ends: Vec<usize>,
    /// Each id with the hash of its term, so that the table grows without reading the text.
    ids: HashTable<(u32, Id)>,
    /// Triples mostly come subject by subject, which spares a look-up.
    last_subject: Option<Id>,
}

impl Dictionary {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.len()).map(Id::at)
    }

    pub fn intern<'a>(&mut self, term: impl Into<TermRef<'a>>) -> Id {
        self.intern_parts(packed_parts(term.into()))
    }

    /// Interns the IRI that the two strings make together.
    pub fn intern_iri(&mut self, namespace: &str, local: &str) -> Id {
        with_joined(namespace, local, |iri| {
            self.intern_parts(["<", iri, "", ""])
        })
    }

    pub fn intern_subject(&mut self, subject: NamedOrBlankNodeRef<'_>) -> Id {
        let is_same = |last: &Id| self.term(*last) == subject.into();
        let last = self.last_subject.filter(is_same);
        let id = last.unwrap_or_else(|| self.intern(subject));
        *self.last_subject.insert(id)
    }

    pub fn intern_triple(&mut self, triple: TripleRef<'_>) -> Fact {
        [
            self.intern_subject(triple.subject),
            self.intern(triple.predicate),
            self.intern(triple.object),
        ]
    }

    pub fn find(&self, term: TermRef<'_>) -> Option<Id> {
        let parts = packed_parts(term);
        self.find_parts(parts, hash(parts))
    }

    /// Finds the IRI that the two strings make together.
    pub fn find_iri(&self, namespace: &str, local: &str) -> Option<Id> {
        with_joined(namespace, local, |iri| {
            self.find(NamedNodeRef::new_unchecked(iri).into())
        })
    }

    pub fn term(&self, id: Id) -> TermRef<'_> {
        unpack(self.packed(id))
    }

    /// The text of the term, if it is an IRI.
    pub fn iri(&self, id: Id) -> Option<&str> {
        self.packed(id).strip_prefix('<')
    }

    /// The fact as a triple, unless a literal stands where none can.
    pub fn triple(&self, [subject, predicate, object]: Fact) -> Option<TripleRef<'_>> {
        let predicate = NamedNodeRef::new_unchecked(self.iri(predicate)?);
        let subject = as_subject(self.term(subject))?;
        Some(TripleRef::new(subject, predicate, self.term(object)))
    }

    pub(super) fn packed(&self, id: Id) -> &str {
        let start = id.index().checked_sub(1).map_or(0, |last| self.ends[last]);
        &self.text[start..self.ends[id.index()]]
    }

    #[inline]
    fn find_parts(&self, [kind, first, blank, second]: [&str; 4], hash: u32) -> Option<Id> {
        let is_it = |(other, id): &(u32, Id)| {
            *other == hash && {
                let (own_kind, rest) = self.packed(*id).as_bytes().split_at(1);
                let rest = rest.strip_prefix(first.as_bytes());
                own_kind[0] == kind.as_bytes()[0]
                    && rest.is_some_and(|rest| match blank {
                        "" => rest.is_empty(),
                        _ => rest.strip_prefix(b" ") == Some(second.as_bytes()),
                    })
            }
        };
        self.ids.find(spread(hash), is_it).map(|(_, id)| *id)
    }

    #[inline]
    fn intern_parts(&mut self, parts: [&str; 4]) -> Id {
        let hash = hash(parts);
        self.find_parts(parts, hash).unwrap_or_else(|| {
            let id = Id::at(self.len());
            self.text.extend(parts);
            self.ends.push(self.text.len());
            self.ids
                .insert_unique(spread(hash), (hash, id), |(hash, _)| spread(*hash));
            id
        })
    }
}

fn with_joined<T>(start: &str, end: &str, then: impl FnOnce(&str) -> T) -> T {
    let mut buffer = [0; STACK_BYTES];
    let on_stack = buffer.get_mut(..start.len() + end.len()).and_then(|room| {
        room[..start.len()].copy_from_slice(start.as_bytes());
        room[start.len()..].copy_from_slice(end.as_bytes());
        str::from_utf8(room).ok()
    });
    match on_stack {
        Some(joined) => then(joined),
        None => then(&[start, end].concat()),
    }
}

/// Instances with neighbouring numbers are met together. A hash that ends with the last digit puts
/// them side by side in the table, which spares most misses of the processor's cache.
#[inline]
fn hash([kind, first, blank, second]: [&str; 4]) -> u32 {
    let (text, qualifier) = match blank {
        "" => (first, 0),
        _ => (second, FxBuildHasher.hash_one(first) as u32),
    };
    let (stem, digit) = match text.as_bytes().split_last() {
        Some((digit @ b'0'..=b'9', stem)) => (stem, u32::from(digit - b'0') + 1),
        _ => (text.as_bytes(), 0),
    };
    let stem = FxBuildHasher.hash_one((kind.as_bytes()[0], stem)) as u32 ^ qualifier;
    // The highest bits tell the entries of one bucket apart.
    stem.wrapping_add(digit).wrapping_add(digit << 27)
}

/// Repeats a hash in both halves, since the hash table reads the highest and the lowest bits.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// The strings that make the packed term when they are joined.
pub(crate) fn packed_parts(term: TermRef<'_>) -> [&str; 4] {
    let literal = match term {
        TermRef::NamedNode(iri) => return ["<", iri.as_str(), "", ""],
        TermRef::BlankNode(node) => return ["_", node.as_str(), "", ""],
        TermRef::Literal(literal) => literal,
    };
    if let Some(language) = literal.language() {
        return ["@", language, " ", literal.value()];
    }
    let datatype = literal.datatype();
    match COMMON_DATATYPES.iter().find(|(_, it)| *it == datatype) {
        Some((kind, _)) => [kind, literal.value(), "", ""],
        None => ["^", datatype.as_str(), " ", literal.value()],
    }
}

pub(crate) fn unpack(packed: &str) -> TermRef<'_> {
    let (kind, text) = (packed.as_bytes()[0], &packed[1..]);
    let tagged = || text.split_once(' ').unwrap_or_default();
    match kind {
        b'<' => NamedNodeRef::new_unchecked(text).into(),
        b'_' => BlankNodeRef::new_unchecked(text).into(),
        b'@' => {
            let (language, value) = tagged();
            LiteralRef::new_language_tagged_literal_unchecked(value, language).into()
        }
        _ => {
            let mut common = COMMON_DATATYPES.iter();
            let (datatype, value) = match common.find(|(it, _)| it.as_bytes()[0] == kind) {
                Some((_, datatype)) => (datatype.as_str(), text),
                None => tagged(),
            };
            LiteralRef::new_typed_literal(value, NamedNodeRef::new_unchecked(datatype)).into()
        }
    }
}

/// The term, unless it is a literal.
pub(super) fn as_subject(term: TermRef<'_>) -> Option<NamedOrBlankNodeRef<'_>> {
    match term {
        TermRef::NamedNode(iri) => Some(iri.into()),
        TermRef::BlankNode(node) => Some(node.into()),
        TermRef::Literal(_) => None,
    }
}
