//! Numbers for RDF terms, so that validation compares integers.

use crate::mapping::TripleSink;
use oxigraph::model::vocab::xsd;
use oxigraph::model::{
    BlankNodeRef, LiteralRef, NamedNodeRef, NamedOrBlankNodeRef, Term, TermRef, TripleRef,
};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A term of one [`Terms`] table. Ids ascend in the order in which terms were first seen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A term in one string, whose first character tells its kind. Literals stay as written.
#[derive(Clone)]
pub(crate) struct Packed(Rc<str>);

impl Packed {
    pub fn term(&self) -> TermRef<'_> {
        let (kind, text) = self.0.split_at(1);
        let tagged = || text.split_once(' ').unwrap_or_default();
        match kind {
            "<" => NamedNodeRef::new_unchecked(text).into(),
            "_" => BlankNodeRef::new_unchecked(text).into(),
            "@" => {
                let (language, value) = tagged();
                LiteralRef::new_language_tagged_literal_unchecked(value, language).into()
            }
            "^" => {
                let (datatype, value) = tagged();
                LiteralRef::new_typed_literal(value, NamedNodeRef::new_unchecked(datatype)).into()
            }
            _ => LiteralRef::new_simple_literal(text).into(),
        }
    }

    pub fn literal(&self) -> Option<LiteralRef<'_>> {
        match self.term() {
            TermRef::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    pub fn iri(&self) -> Option<NamedNodeRef<'_>> {
        self.0.strip_prefix('<').map(NamedNodeRef::new_unchecked)
    }

    /// The term, if it can be a subject.
    pub fn node(&self) -> Option<NamedOrBlankNodeRef<'_>> {
        match self.term() {
            TermRef::NamedNode(iri) => Some(iri.into()),
            TermRef::BlankNode(node) => Some(node.into()),
            TermRef::Literal(_) => None,
        }
    }

    pub fn is_blank(&self) -> bool {
        self.0.starts_with('_')
    }

    /// What SPARQL's `STR` gives, which is nothing for a blank node.
    pub fn text(&self) -> Option<&str> {
        let iri = self.iri().map(NamedNodeRef::as_str);
        iri.or_else(|| self.literal().map(LiteralRef::value))
    }
}

fn pack(term: TermRef<'_>, packed: &mut String) {
    packed.clear();
    match term {
        TermRef::NamedNode(iri) => packed.extend(["<", iri.as_str()]),
        TermRef::BlankNode(node) => packed.extend(["_", node.as_str()]),
        TermRef::Literal(literal) => match (literal.language(), literal.datatype()) {
            (Some(language), _) => packed.extend(["@", language, " ", literal.value()]),
            (None, xsd::STRING) => packed.extend(["\"", literal.value()]),
            (None, datatype) => packed.extend(["^", datatype.as_str(), " ", literal.value()]),
        },
    }
}

/// The terms of the data and of the shapes. It only grows.
#[derive(Default)]
pub(crate) struct Terms(RefCell<Table>);

#[derive(Default)]
struct Table {
    ids: FxHashMap<Rc<str>, Id>,
    terms: Vec<Packed>,
    scratch: String,
}

impl Terms {
    pub fn id<'a>(&self, term: impl Into<TermRef<'a>>) -> Id {
        let table = &mut *self.0.borrow_mut();
        pack(term.into(), &mut table.scratch);
        if let Some(id) = table.ids.get(table.scratch.as_str()) {
            return *id;
        }
        // Memory runs out long before the numbers do.
        let id = Id(table.terms.len() as u32);
        let packed: Rc<str> = table.scratch.as_str().into();
        table.terms.push(Packed(Rc::clone(&packed)));
        table.ids.insert(packed, id);
        id
    }

    pub fn iri(&self, iri: &str) -> Id {
        self.id(NamedNodeRef::new_unchecked(iri))
    }

    pub fn triple(&self, triple: TripleRef<'_>) -> [Id; 3] {
        [
            self.id(triple.subject),
            self.id(triple.predicate),
            self.id(triple.object),
        ]
    }

    /// Passes a triple on in full.
    pub fn give(&self, triple: [Id; 3], sink: &mut dyn TripleSink) -> crate::Result<()> {
        let [subject, predicate, object] = triple.map(|id| self.get(id));
        match (subject.node(), predicate.iri()) {
            (Some(subject), Some(predicate)) => {
                sink.triple(TripleRef::new(subject, predicate, object.term()))
            }
            _ => Ok(()),
        }
    }

    pub fn get(&self, id: Id) -> Packed {
        self.0.borrow().terms[id.index()].clone()
    }

    pub fn owned(&self, id: Id) -> Term {
        self.get(id).term().into_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_come_back_as_written_and_stay_apart() {
        let written = [
            "<http://e/a>",
            "\"http://e/a\"",
            "\"\"",
            "_:a",
            "\"a b\"@en-gb",
            "\"01\"^^<http://www.w3.org/2001/XMLSchema#byte>",
            "\"1\"^^<http://www.w3.org/2001/XMLSchema#byte>",
        ];
        let terms = Terms::default();
        for (index, text) in written.iter().enumerate() {
            let term: Term = text.parse().unwrap();
            assert_eq!(terms.id(&term).index(), index);
            assert_eq!(terms.owned(terms.id(&term)), term);
        }
    }
}
