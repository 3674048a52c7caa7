//! A graph's triples together with those that its schemas entail, which is what shapes see.
//!
//! A model states `ex:leak a mim:risk` alone. Here `ex:leak a mim:product` matches too, since
//! `risk` is a subtype of `product`. Nothing is materialised: each pattern is answered as it comes.

use super::{Fact, Hierarchy, Id, Pattern, Terms, Triples, distinct};
use crate::express::reachable;
use oxigraph::model::NamedNode;
use oxigraph::model::vocab::{rdf, rdfs};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// What has been worked out for each class so far.
type PerClass<T> = RefCell<FxHashMap<Id, Rc<T>>>;

pub(crate) struct EntailedGraph<'a> {
    pub terms: &'a Terms<'a>,
    stated: &'a dyn Triples,
    hierarchies: &'a [&'a Hierarchy],
    rdf_type: Id,
    /// For the new name of a RENAMED attribute: the class that gives it, and the original property.
    renamed: FxHashMap<Id, (Id, Id)>,
    supertypes: PerClass<[Id]>,
    subtypes: PerClass<[Id]>,
    subclasses: PerClass<FxHashSet<Id>>,
}

impl<'a> EntailedGraph<'a> {
    pub fn new(
        terms: &'a Terms<'a>,
        stated: &'a dyn Triples,
        hierarchies: &'a [&'a Hierarchy],
    ) -> Self {
        let renamed = hierarchies.iter().flat_map(|it| it.renamed());
        let renamed = renamed.map(|(name, meaning)| {
            let ids = (terms.id(&meaning.entity), terms.id(&meaning.original));
            (terms.id(name), ids)
        });
        Self {
            terms,
            stated,
            hierarchies,
            rdf_type: terms.id(rdf::TYPE),
            renamed: renamed.collect(),
            supertypes: RefCell::default(),
            subtypes: RefCell::default(),
            subclasses: RefCell::default(),
        }
    }

    /// One position of each matching triple.
    pub fn column(&self, pattern: Pattern, position: usize) -> Vec<Id> {
        let mut found = Vec::new();
        self.matching(pattern, &mut |fact| found.push(fact[position]));
        found
    }

    pub fn objects(&self, subject: Id, predicate: Id) -> Vec<Id> {
        self.column([Some(subject), Some(predicate), None], 2)
    }

    pub fn subjects(&self, predicate: Id, object: Id) -> Vec<Id> {
        self.column([None, Some(predicate), Some(object)], 0)
    }

    /// Whether the node is a SHACL instance of the class.
    pub fn is_instance(&self, node: Id, class: Id) -> bool {
        let classes = self.subclasses(class);
        let mut found = false;
        let pattern = [Some(node), Some(self.rdf_type), None];
        self.stated
            .matching(pattern, &mut |fact| found |= classes.contains(&fact[2]));
        found
    }

    /// The SHACL instances of the class.
    pub fn instances(&self, class: Id) -> Vec<Id> {
        let mut nodes = Vec::new();
        for class in self.subclasses(class).iter() {
            let pattern = [None, Some(self.rdf_type), Some(*class)];
            self.stated
                .matching(pattern, &mut |fact| nodes.push(fact[0]));
        }
        distinct(nodes)
    }

    /// The types that the graph states for a node, without their supertypes.
    pub fn stated_types(&self, node: Id) -> Vec<Id> {
        let pattern = [Some(node), Some(self.rdf_type), None];
        let facts = self.stated.iter_matching(pattern);
        facts.map(|fact| fact[2]).collect()
    }

    /// The class and all below it, by the schemas and by `rdfs:subClassOf`.
    fn subclasses(&self, class: Id) -> Rc<FxHashSet<Id>> {
        let mut known = self.subclasses.borrow_mut();
        Rc::clone(known.entry(class).or_insert_with(|| {
            let subclass_of = self.terms.id(rdfs::SUB_CLASS_OF);
            let classes = reachable([class], |class| {
                let mut below = self.with_subtypes(class).to_vec();
                let pattern = [None, Some(subclass_of), Some(class)];
                self.stated
                    .matching(pattern, &mut |fact| below.push(fact[0]));
                below
            });
            Rc::new(classes.into_iter().collect())
        }))
    }

    fn with_supertypes(&self, class: Id) -> Rc<[Id]> {
        self.with_relatives(class, &self.supertypes, Hierarchy::supertypes)
    }

    fn with_subtypes(&self, class: Id) -> Rc<[Id]> {
        self.with_relatives(class, &self.subtypes, Hierarchy::subtypes)
    }

    fn with_relatives(
        &self,
        class: Id,
        known: &PerClass<[Id]>,
        relatives: for<'h> fn(&'h Hierarchy, &str) -> Option<&'h Arc<[NamedNode]>>,
    ) -> Rc<[Id]> {
        Rc::clone(known.borrow_mut().entry(class).or_insert_with(|| {
            let term = self.terms.get(class);
            let mut hierarchies = self.hierarchies.iter();
            let found = hierarchies.find_map(|it| relatives(it, term.iri()?.as_str()));
            let others = found.into_iter().flat_map(|others| others.iter());
            others.map(|it| self.terms.id(it)).chain([class]).collect()
        }))
    }

    /// The stated and entailed `rdf:type` triples of a subject, a class, both or neither.
    fn typings(&self, subject: Option<Id>, class: Option<Id>) -> Vec<Fact> {
        let rdf_type = Some(self.rdf_type);
        let mut facts = Vec::new();
        if let (None, Some(class)) = (subject, class) {
            for leaf in self.with_subtypes(class).iter() {
                let pattern = [None, rdf_type, Some(*leaf)];
                self.stated
                    .matching(pattern, &mut |[s, p, _]| facts.push([s, p, class]));
            }
        } else {
            let is_wanted = |other: &&Id| class.is_none_or(|class| class == **other);
            self.stated
                .matching([subject, rdf_type, None], &mut |[s, p, leaf]| {
                    let classes = self.with_supertypes(leaf);
                    facts.extend(classes.iter().filter(is_wanted).map(|o| [s, p, *o]));
                });
        }
        facts.sort_unstable();
        facts.dedup();
        facts
    }
}

impl Triples for EntailedGraph<'_> {
    /// The new name of a RENAMED attribute matches only where the pattern names it.
    fn matching(&self, pattern: Pattern, found: &mut dyn FnMut(Fact)) {
        let [subject, predicate, object] = pattern;
        let renamed = predicate.and_then(|name| self.renamed.get_key_value(&name));
        if let Some((name, (class, original))) = renamed {
            for [subject, _, object] in
                self.stated
                    .iter_matching([subject, Some(*original), object])
            {
                if !self.typings(Some(subject), Some(*class)).is_empty() {
                    found([subject, *name, object]);
                }
            }
        } else if self.hierarchies.is_empty() || predicate.is_some_and(|it| it != self.rdf_type) {
            self.stated.matching(pattern, found);
        } else {
            if predicate.is_none() {
                self.stated.matching(pattern, &mut |fact| {
                    if fact[1] != self.rdf_type {
                        found(fact);
                    }
                });
            }
            self.typings(subject, object).into_iter().for_each(found);
        }
    }
}
