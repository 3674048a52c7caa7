//! Runs the SPARQL rules under `queries/` over a graph in memory.

pub(super) mod files;
mod order;
mod pairs;
mod places;
mod rule;

use super::schema::Vocabulary;
use crate::Result;
use crate::graph::{Fact, Graph, Id};
use crate::product::extract;
use crate::risk::ComputedFact;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{Term, TermRef, TripleRef};
use rule::{Rule, RuleFile};
use rustc_hash::FxHashMap;
use spargebra::term::TermPattern;

/// A graph that has the supertypes of every type in it, and knows which facts rules have added.
pub(super) struct Workspace {
    pub graph: Graph,
    pub vocabulary: Vocabulary,
    pub rdf_type: Id,
    supertypes: FxHashMap<Id, Vec<Id>>,
    added: Vec<Fact>,
}

/// A place in a rule's template.
#[derive(Clone, Copy)]
enum Part {
    Fixed(Id),
    Column(usize),
}

impl Workspace {
    pub fn new(vocabulary: Vocabulary) -> Self {
        let mut graph = Graph::default();
        let rdf_type = graph.intern(rdf::TYPE);
        Self {
            graph,
            vocabulary,
            rdf_type,
            supertypes: FxHashMap::default(),
            added: Vec::new(),
        }
    }

    /// Takes a triple of the source.
    pub fn give(&mut self, triple: TripleRef<'_>) {
        let fact = self.graph.fact(triple);
        self.entail(fact);
    }

    pub fn add(&mut self, fact: Fact) {
        if self.entail(fact) {
            self.added.push(fact);
        }
    }

    /// Adds the facts that SPARQL cannot compute.
    pub fn add_computed(&mut self, compute: impl FnOnce(&Graph) -> Vec<ComputedFact>) {
        for (subject, property, value) in compute(&self.graph) {
            let (property, value) = (self.graph.intern_name(property), self.graph.intern(&value));
            self.add([subject, property, value]);
        }
    }

    /// The same for triples with nodes of their own.
    pub fn add_triples(&mut self, compute: impl FnOnce(&Graph) -> extract::Output) {
        for triple in compute(&self.graph).triples() {
            let fact = self.graph.fact(triple);
            self.add(fact);
        }
    }

    fn entail(&mut self, fact: Fact) -> bool {
        let [subject, predicate, class] = fact;
        let new = self.graph.add(fact);
        if new && predicate == self.rdf_type {
            let supertypes = self.supertypes.entry(class).or_insert_with(|| {
                let iris = self.vocabulary.supertypes(self.graph.node(class).as_str());
                iris.iter().map(|iri| self.graph.intern(iri)).collect()
            });
            for supertype in supertypes {
                self.graph.add([subject, predicate, *supertype]);
            }
        }
        new
    }

    /// Whether the subject has no subtype of this class.
    pub fn is_leaf_type(&self, subject: Id, class: Id) -> bool {
        let is_below = |other| {
            self.supertypes
                .get(&other)
                .is_some_and(|above| above.contains(&class))
        };
        !self.graph.objects(subject, self.rdf_type).any(is_below)
    }

    pub fn added(&self) -> &[Fact] {
        &self.added
    }

    pub fn run(&mut self, files: &[RuleFile]) -> Result<()> {
        for rule in files.iter().flat_map(RuleFile::rules) {
            // Parsing every rule would take longer than the whole work on a small file.
            if rule.may_match(|name| self.is_used(name)) {
                crate::cancellation::check()?;
                self.apply(rule)?;
            }
        }
        Ok(())
    }

    /// Whether the graph has the class or the property.
    fn is_used(&self, name: &str) -> bool {
        self.graph.named(name).is_some_and(|term| {
            self.graph.subjects(self.rdf_type, term).next().is_some()
                || self.graph.pairs(term).next().is_some()
        })
    }

    fn apply(&mut self, rule: &Rule) -> Result<()> {
        // Terms that the graph does not have yet are numbered once the query has let go of it.
        let mut cells: Vec<Option<Result<Id, Box<Term>>>> = Vec::new();
        let mut columns = Vec::new();
        let mut rows = 0;
        rule.solutions(&self.graph, |solution| {
            if rows == 0 {
                columns = solution.variables().to_vec();
            }
            rows += 1;
            let cell = |term: &Term| {
                self.graph
                    .find(term.as_ref())
                    .ok_or_else(|| Box::new(term.clone()))
            };
            cells.extend(
                solution
                    .values()
                    .iter()
                    .map(|value| value.as_ref().map(cell)),
            );
        })?;
        let cells: Vec<Option<Id>> = cells
            .into_iter()
            .map(|cell| Some(cell?.unwrap_or_else(|term| self.graph.intern(&*term))))
            .collect();
        for triple in rule.template()?.iter().filter(|_| rows > 0) {
            let parts = triple.each_ref().map(|term| self.part(term, &columns));
            for row in 0..rows {
                let value = |part: Option<Part>| match part? {
                    Part::Fixed(id) => Some(id),
                    Part::Column(column) => cells[row * columns.len() + column],
                };
                if let [Some(subject), Some(predicate), Some(object)] = parts.map(value) {
                    self.add([subject, predicate, object]);
                }
            }
        }
        Ok(())
    }

    fn part(&mut self, term: &TermPattern, columns: &[spargebra::term::Variable]) -> Option<Part> {
        let fixed: TermRef<'_> = match term {
            TermPattern::Variable(variable) => {
                return columns
                    .iter()
                    .position(|column| column == variable)
                    .map(Part::Column);
            }
            TermPattern::NamedNode(iri) => iri.into(),
            TermPattern::Literal(literal) => literal.into(),
            TermPattern::BlankNode(_) => return None,
        };
        Some(Part::Fixed(self.graph.intern(fixed)))
    }
}
