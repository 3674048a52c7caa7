//! A graph's dictionary as a reader sees it, with room for the terms that the reader brings.

use super::Fact;
use super::dictionary::{Dictionary, Id, as_subject, unpack};
use oxigraph::model::{LiteralRef, NamedNodeRef, NamedOrBlankNodeRef, Term, TermRef, TripleRef};
use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;

/// Numbers any term without changing the graph, which other threads may be reading: a shape's
/// constants and a query's results get the ids after the graph's own. Clones share those ids.
#[derive(Clone, Default)]
pub(crate) struct Terms<'a> {
    shared: Option<&'a Dictionary>,
    added: Rc<RefCell<Dictionary>>,
}

impl<'a> Terms<'a> {
    pub fn over(shared: &'a Dictionary) -> Self {
        Self {
            shared: Some(shared),
            added: Rc::default(),
        }
    }

    fn shared_count(&self) -> usize {
        self.shared.map_or(0, Dictionary::len)
    }

    pub fn id<'t>(&self, term: impl Into<TermRef<'t>>) -> Id {
        let term = term.into();
        let shared = self.shared.and_then(|shared| shared.find(term));
        shared.unwrap_or_else(|| {
            Id::at(self.shared_count() + self.added.borrow_mut().intern(term).index())
        })
    }

    pub fn iri(&self, iri: &str) -> Id {
        self.id(NamedNodeRef::new_unchecked(iri))
    }

    pub fn fact(&self, triple: TripleRef<'_>) -> Fact {
        [
            self.id(triple.subject),
            self.id(triple.predicate),
            self.id(triple.object),
        ]
    }

    pub fn get(&self, id: Id) -> PackedTerm<'a> {
        PackedTerm(match self.shared {
            Some(shared) if id.index() < shared.len() => shared.packed(id).into(),
            _ => {
                let id = Id::at(id.index() - self.shared_count());
                self.added.borrow().packed(id).to_owned().into()
            }
        })
    }

    pub fn owned(&self, id: Id) -> Term {
        self.get(id).term().into_owned()
    }
}

/// A term taken from [`Terms`], in the dictionary's form.
pub(crate) struct PackedTerm<'a>(Cow<'a, str>);

impl PackedTerm<'_> {
    pub fn term(&self) -> TermRef<'_> {
        unpack(&self.0)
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
        as_subject(self.term())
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
