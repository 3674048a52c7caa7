//! A small graph in memory, with numbered terms, on which the mapping runs.

mod dataset;
mod node;
mod set_order;

pub(crate) use node::Node;

use crate::mapping::vocabulary::PREFIXES;
use oxigraph::model::{NamedNodeRef, NamedOrBlankNodeRef, Term, TermRef, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};
use std::iter::successors;

/// The number of a term.
pub(crate) type Id = u32;

/// A subject, a predicate and an object.
pub(crate) type Fact = [Id; 3];

/// The namespace of terms that rules pass to each other, and that are never stored.
pub(crate) const SCRATCH: (&str, &str) = ("scratch", "urn:steprdf:scratch:");

/// The IRI for a name such as `arm:event.id`.
pub(crate) fn expand(name: &str) -> String {
    let (prefix, local) = name.split_once(':').unwrap_or_default();
    match PREFIXES
        .iter()
        .chain([&SCRATCH])
        .find(|(known, _)| *known == prefix)
    {
        Some((_, namespace)) => [namespace, local].concat(),
        None => name.to_owned(),
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    terms: Vec<Term>,
    iris: FxHashMap<Box<str>, Id>,
    other_terms: FxHashMap<Term, Id>,
    tables: FxHashMap<Id, Table>,
    /// Triples mostly come subject by subject, which spares a look-up.
    last_subject: Option<Id>,
}

/// The triples of one predicate. Those that share a subject, or an object, are chained.
#[derive(Default)]
struct Table {
    rows: Vec<Row>,
    pairs: FxHashSet<(Id, Id)>,
    last_of_subject: FxHashMap<Id, u32>,
    last_of_object: FxHashMap<Id, u32>,
}

struct Row {
    subject: Id,
    object: Id,
    same_subject: Option<u32>,
    same_object: Option<u32>,
}

impl Graph {
    pub fn term(&self, id: Id) -> &Term {
        &self.terms[id as usize]
    }

    pub fn find(&self, term: TermRef<'_>) -> Option<Id> {
        match term {
            TermRef::NamedNode(iri) => self.iris.get(iri.as_str()).copied(),
            other => self.other_terms.get(&other.into_owned()).copied(),
        }
    }

    /// The term with a name such as `arm:event.id`, if the graph has met it.
    pub fn named(&self, name: &str) -> Option<Id> {
        self.iris.get(expand(name).as_str()).copied()
    }

    pub fn intern<'a>(&mut self, term: impl Into<TermRef<'a>>) -> Id {
        let term = term.into();
        self.find(term).unwrap_or_else(|| {
            let id = self.terms.len() as Id;
            self.terms.push(term.into_owned());
            match term {
                TermRef::NamedNode(iri) => self.iris.insert(iri.as_str().into(), id),
                other => self.other_terms.insert(other.into_owned(), id),
            };
            id
        })
    }

    pub fn intern_name(&mut self, name: &str) -> Id {
        self.intern(NamedNodeRef::new_unchecked(&expand(name)))
    }

    /// Adds a fact, and tells whether it is new.
    pub fn add(&mut self, [subject, predicate, object]: Fact) -> bool {
        let table = self.tables.entry(predicate).or_default();
        if !table.pairs.insert((subject, object)) {
            return false;
        }
        let index = table.rows.len() as u32;
        table.rows.push(Row {
            subject,
            object,
            same_subject: table.last_of_subject.insert(subject, index),
            same_object: table.last_of_object.insert(object, index),
        });
        true
    }

    pub fn fact(&mut self, triple: TripleRef<'_>) -> Fact {
        let is_same = |last: &Id| self.term(*last).as_ref() == triple.subject.into();
        let last = self.last_subject.filter(is_same);
        let subject = last.unwrap_or_else(|| self.intern(triple.subject));
        self.last_subject = Some(subject);
        [
            subject,
            self.intern(triple.predicate),
            self.intern(triple.object),
        ]
    }

    /// Only the terms, to read facts with that are kept elsewhere.
    pub fn without_facts(self) -> Self {
        Self {
            terms: self.terms,
            ..Self::default()
        }
    }

    pub fn has(&self, [subject, predicate, object]: Fact) -> bool {
        let table = self.tables.get(&predicate);
        table.is_some_and(|table| table.pairs.contains(&(subject, object)))
    }

    /// The subjects and objects of a predicate, oldest first.
    pub fn pairs(&self, predicate: Id) -> impl Iterator<Item = (Id, Id)> + use<'_> {
        let rows = self
            .tables
            .get(&predicate)
            .map_or(&[][..], |table| &table.rows);
        rows.iter().map(|row| (row.subject, row.object))
    }

    pub fn objects(&self, subject: Id, predicate: Id) -> impl Iterator<Item = Id> + use<'_> {
        self.chain(
            predicate,
            move |table| table.last_of_subject.get(&subject),
            |row| row.same_subject,
        )
        .map(|row| row.object)
    }

    pub fn subjects(&self, predicate: Id, object: Id) -> impl Iterator<Item = Id> + use<'_> {
        self.chain(
            predicate,
            move |table| table.last_of_object.get(&object),
            |row| row.same_object,
        )
        .map(|row| row.subject)
    }

    fn chain(
        &self,
        predicate: Id,
        first: impl FnOnce(&Table) -> Option<&u32>,
        next: fn(&Row) -> Option<u32>,
    ) -> impl Iterator<Item = &Row> {
        let table = self.tables.get(&predicate);
        let row = move |index: u32| table?.rows.get(index as usize);
        let first = table.and_then(first).copied().and_then(row);
        successors(first, move |current| row(next(current)?))
    }

    pub fn predicates(&self) -> impl Iterator<Item = Id> + use<'_> {
        self.tables.keys().copied()
    }

    /// The fact as a triple, unless a literal stands where none can.
    pub fn triple(&self, [subject, predicate, object]: Fact) -> Option<TripleRef<'_>> {
        let subject: NamedOrBlankNodeRef<'_> = match self.term(subject) {
            Term::NamedNode(iri) => iri.into(),
            Term::BlankNode(node) => node.into(),
            Term::Literal(_) => return None,
        };
        match self.term(predicate) {
            Term::NamedNode(predicate) => {
                Some(TripleRef::new(subject, predicate, self.term(object)))
            }
            _ => None,
        }
    }
}
