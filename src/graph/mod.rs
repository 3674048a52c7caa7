//! The one graph in memory, on which the rules, SHACL and the way back to Part 21 run.
//!
//! A [`Dictionary`] gives each RDF term a number, so a triple is three numbers. Triples that are
//! known in advance are gathered by a [`GraphBuilder`] and sorted once, into a [`FrozenIndex`].
//! Triples that come later, as those of rules do, go into a growing index. A [`Graph`] reads both.
//!
//! ```text
//! ex:pump a mim:product ; mim:product.id "P-1" .
//!
//! dictionary   0 ex:pump   1 rdf:type   2 mim:product   3 mim:product.id   4 "P-1"
//! frozen       [0, 1, 2]   [0, 3, 4]
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Walk from node to node by property names | [`Node`] |
//! | Match patterns with the supertypes that a schema adds | [`EntailedGraph`] |
//! | Run SPARQL | [`Dataset`] |
//! | Know the supertypes and subtypes of a class | [`Hierarchy`] |
//! | Keep a large graph in a store | [`packed`] |

mod builder;
mod dataset;
mod dictionary;
mod entailment;
mod frozen;
pub(crate) mod geometry;
mod growing;
mod hierarchy;
mod node;
pub(crate) mod packed;
mod set_order;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use builder::GraphBuilder;
pub(crate) use dataset::Dataset;
pub(crate) use dictionary::{Dictionary, Id, packed_parts, unpack};
pub(crate) use entailment::EntailedGraph;
pub(crate) use frozen::FrozenIndex;
pub(crate) use hierarchy::{Hierarchies, Hierarchy, Renamed};
pub(crate) use node::Node;
pub(crate) use terms::{PackedTerm, Terms};

use crate::mapping::vocabulary::PREFIXES;
use growing::GrowingIndex;
use oxigraph::model::{NamedNode, NamedOrBlankNodeRef, TermRef, TripleRef};

/// A subject, a predicate and an object.
pub(crate) type Fact = [Id; 3];

/// A subject, a predicate and an object, where `None` matches anything.
pub(crate) type Pattern = [Option<Id>; 3];

/// The namespace of terms that rules pass to each other, and that are never stored.
pub(crate) const SCRATCH: (&str, &str) = ("scratch", "urn:steprdf:scratch:");

/// The IRI for a name such as `arm:event.id`.
pub(crate) fn expand(name: &str) -> String {
    let (namespace, local) = split_name(name);
    [namespace, local].concat()
}

/// The node for a name such as `risk:resolvesTo`.
pub(crate) fn named(name: &str) -> NamedNode {
    NamedNode::new_unchecked(expand(name))
}

/// The namespace and the local part of a name. A full IRI is all local part.
fn split_name(name: &str) -> (&'static str, &str) {
    let mut prefixes = PREFIXES.iter().chain([&SCRATCH]);
    let split = prefixes.find_map(|(prefix, namespace)| {
        Some((*namespace, name.strip_prefix(prefix)?.strip_prefix(':')?))
    });
    split.unwrap_or(("", name))
}

/// The ids in ascending order, each once.
pub(crate) fn distinct(mut ids: Vec<Id>) -> Vec<Id> {
    ids.sort_unstable();
    ids.dedup();
    ids
}

/// A set of triples that can be searched by pattern.
pub(crate) trait Triples {
    /// Gives each matching triple once.
    fn matching(&self, pattern: Pattern, found: &mut dyn FnMut(Fact));

    /// The matching triples, for a reader that may stop early, as `EXISTS` does.
    fn iter_matching(&self, pattern: Pattern) -> Box<dyn Iterator<Item = Fact> + '_> {
        let mut facts = Vec::new();
        self.matching(pattern, &mut |fact| facts.push(fact));
        Box::new(facts.into_iter())
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    dictionary: Dictionary,
    frozen: FrozenIndex,
    /// The triples added since the graph was built. None of them is in the frozen index.
    added: GrowingIndex,
}

impl Graph {
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    /// The triples that the graph was built with, without those added since.
    pub fn frozen(&self) -> &FrozenIndex {
        &self.frozen
    }

    pub fn term(&self, id: Id) -> TermRef<'_> {
        self.dictionary.term(id)
    }

    pub fn find(&self, term: TermRef<'_>) -> Option<Id> {
        self.dictionary.find(term)
    }

    /// The term with a name such as `arm:event.id`, if the graph has met it.
    pub fn named(&self, name: &str) -> Option<Id> {
        let (namespace, local) = split_name(name);
        self.dictionary.find_iri(namespace, local)
    }

    pub fn intern<'a>(&mut self, term: impl Into<TermRef<'a>>) -> Id {
        self.dictionary.intern(term)
    }

    /// Quicker than [`Self::intern`] where the same subject comes several times in a row.
    pub fn intern_subject(&mut self, subject: NamedOrBlankNodeRef<'_>) -> Id {
        self.dictionary.intern_subject(subject)
    }

    pub fn intern_name(&mut self, name: &str) -> Id {
        let (namespace, local) = split_name(name);
        self.dictionary.intern_iri(namespace, local)
    }

    /// Interns the terms of a triple, without adding it.
    pub fn fact(&mut self, triple: TripleRef<'_>) -> Fact {
        self.dictionary.intern_triple(triple)
    }

    /// The fact as a triple, unless a literal stands where none can.
    pub fn triple(&self, fact: Fact) -> Option<TripleRef<'_>> {
        self.dictionary.triple(fact)
    }

    /// Adds a fact, and tells whether it is new.
    pub fn add(&mut self, fact: Fact) -> bool {
        !self.frozen.has(fact) && self.added.insert(fact)
    }

    /// Frees the indexes, and keeps the terms for reading facts that are held elsewhere.
    pub fn without_facts(self) -> Self {
        Self {
            dictionary: self.dictionary,
            ..Self::default()
        }
    }

    pub fn has(&self, fact: Fact) -> bool {
        self.frozen.has(fact) || self.added.has(fact)
    }

    /// The subjects and objects of a predicate. Added ones come last, oldest first.
    pub fn pairs(&self, predicate: Id) -> impl Iterator<Item = (Id, Id)> + use<'_> {
        let frozen = self.frozen.facts_matching([None, Some(predicate), None]);
        let frozen = frozen.map(|[subject, _, object]| (subject, object));
        frozen.chain(self.added.pairs(predicate))
    }

    pub fn objects(&self, subject: Id, predicate: Id) -> impl Iterator<Item = Id> + use<'_> {
        let frozen = self.frozen.facts_of(subject, Some(predicate)).iter();
        let frozen = frozen.map(|fact| fact[2]);
        frozen.chain(self.added.objects(subject, predicate))
    }

    pub fn subjects(&self, predicate: Id, object: Id) -> impl Iterator<Item = Id> + use<'_> {
        let pattern = [None, Some(predicate), Some(object)];
        let frozen = self.frozen.facts_matching(pattern).map(|fact| fact[0]);
        frozen.chain(self.added.subjects(predicate, object))
    }
}

impl Triples for Graph {
    fn matching(&self, pattern: Pattern, found: &mut dyn FnMut(Fact)) {
        self.frozen.matching(pattern, found);
        if !self.added.is_empty() {
            self.added.facts_matching(pattern).for_each(found);
        }
    }

    fn iter_matching(&self, pattern: Pattern) -> Box<dyn Iterator<Item = Fact> + '_> {
        let added = self.added.facts_matching(pattern);
        if self.frozen.facts().is_empty() {
            return added;
        }
        Box::new(self.frozen.facts_matching(pattern).chain(added))
    }
}
