//! The graph that a file is rebuilt from, and which of its triples have found a place in the file.

use super::literals;
use crate::graph::{Fact, Graph, Id};
use crate::part21::Value;
use oxigraph::model::{NamedNodeRef, NamedOrBlankNode, TermRef};
use rustc_hash::FxHashSet;
use std::cell::Cell;

pub(super) struct SourceGraph {
    graph: Graph,
    predicates: FxHashSet<Id>,
    /// For each of [`Self::facts`], whether it is in the file. The rest are reported as left out.
    carried: Vec<Cell<bool>>,
}

impl SourceGraph {
    pub fn new(graph: Graph) -> Self {
        let facts = graph.frozen().facts();
        let mut predicates = FxHashSet::default();
        for [_, predicate, _] in facts {
            predicates.insert(*predicate);
        }
        Self {
            predicates,
            carried: vec![Cell::new(false); facts.len()],
            graph,
        }
    }

    /// Every term, in ascending order.
    pub fn ids(&self) -> impl Iterator<Item = Id> + use<> {
        self.graph.dictionary().ids()
    }

    /// Every triple, sorted by subject and predicate.
    pub fn facts(&self) -> &[Fact] {
        self.graph.frozen().facts()
    }

    pub fn facts_of(&self, subject: Id) -> &[Fact] {
        self.graph.frozen().facts_of(subject, None)
    }

    pub fn facts_with(&self, subject: Id, predicate: Id) -> &[Fact] {
        self.graph.frozen().facts_of(subject, Some(predicate))
    }

    /// The same as [`Self::facts_with`], and the triples count as carried from now on.
    pub fn take(&self, subject: Id, predicate: Id) -> &[Fact] {
        let facts = self.facts_with(subject, predicate);
        facts.iter().for_each(|fact| self.mark_carried(fact));
        facts
    }

    /// Takes the object of a predicate that may have only one, or else tells how many it has.
    /// Two spellings of one value, such as `1` and `01`, are one object.
    pub fn take_one(&self, subject: Id, predicate: Id) -> Result<Option<Id>, usize> {
        let is_same = |a, b| self.value(a).is_some_and(|a| Some(a) == self.value(b));
        match self.take(subject, predicate) {
            [] => Ok(None),
            [first, rest @ ..] if rest.iter().all(|it| is_same(first[2], it[2])) => {
                Ok(Some(first[2]))
            }
            all => Err(all.len()),
        }
    }

    /// `fact` must be borrowed from this graph, since its address tells its place.
    pub fn mark_carried(&self, fact: &Fact) {
        if let Some(place) = self.facts().element_offset(fact) {
            self.carried[place].set(true);
        }
    }

    pub fn not_carried(&self) -> impl Iterator<Item = Fact> {
        let facts = self.facts().iter().zip(&self.carried);
        facts.filter_map(|(fact, carried)| (!carried.get()).then_some(*fact))
    }

    pub fn predicates(&self) -> impl Iterator<Item = Id> {
        self.predicates.iter().copied()
    }

    pub fn has_predicate(&self, iri: NamedNodeRef<'_>) -> bool {
        self.find(iri)
            .is_some_and(|id| self.predicates.contains(&id))
    }

    pub fn find(&self, iri: NamedNodeRef<'_>) -> Option<Id> {
        self.graph.find(iri.into())
    }

    pub fn term(&self, id: Id) -> TermRef<'_> {
        self.graph.term(id)
    }

    /// The text of an IRI. It is empty for other terms, which so lie in no namespace or model.
    pub fn iri(&self, id: Id) -> &str {
        self.graph.dictionary().iri(id).unwrap_or_default()
    }

    /// The term, unless it is a literal.
    pub fn node(&self, id: Id) -> Option<NamedOrBlankNode> {
        self.term(id).into_owned().try_into().ok()
    }

    /// The value of a well-formed literal.
    pub fn value(&self, id: Id) -> Option<Value> {
        match self.term(id) {
            TermRef::Literal(literal) => literals::read(literal),
            _ => None,
        }
    }

    pub fn text(&self, id: Id) -> Option<String> {
        match self.value(id)? {
            Value::String(text) => Some(text),
            _ => None,
        }
    }

    pub fn count(&self, id: Id) -> Option<usize> {
        match self.value(id)? {
            Value::Integer(count) => usize::try_from(count).ok(),
            _ => None,
        }
    }

    /// Takes a boolean property, and tells whether it is true. Some stores give true back as 1.
    pub fn take_flag(&self, subject: Id, predicate: Id) -> bool {
        let facts = self.take(subject, predicate).iter();
        let mut values = facts.filter_map(|fact| self.value(fact[2]));
        values.any(|value| match value {
            Value::Enumeration(item) => item == "T",
            other => other == Value::Integer(1),
        })
    }
}
