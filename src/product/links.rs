//! States the join of the models as triples, and words what went wrong in it.

use super::model::{Products, Unmatched, Usage};
use crate::Warnings;
use crate::graph::named;
use crate::text::printable;
use oxigraph::model::{Literal, NamedNode, Term, Triple};
use std::collections::BTreeSet;

/// A message or a result cell lists no more candidates than this.
const MOST_CANDIDATES: usize = 10;

/// A kind of warning that is stored as text.
pub(crate) struct Problem {
    pub property: &'static str,
    pub topic: &'static str,
}

pub(crate) const UNMATCHED: Problem = Problem {
    property: "risk:unmatched",
    topic: "unmatched parts; the query `unmatched` lists them",
};
pub(crate) const CONFLICTS: Problem = Problem {
    property: "risk:conflict",
    topic: "products that models define differently",
};
pub(crate) const CYCLES: Problem = Problem {
    property: "risk:cycle",
    topic: "assemblies that contain themselves",
};

#[derive(Default)]
struct Links(Vec<Triple>);

impl Links {
    fn add(&mut self, subject: &NamedNode, property: &str, object: impl Into<Term>) {
        self.0
            .push(Triple::new(subject.clone(), named(property), object));
    }

    /// Points every node but the first to the first.
    fn resolve(&mut self, iris: &[NamedNode]) {
        for other in &iris[1..] {
            self.add(other, "risk:resolvesTo", iris[0].clone());
        }
    }
}

impl Products {
    /// The triples of the store's link graph. Some may come twice.
    pub fn links(&self) -> Vec<Triple> {
        let mut links = Links::default();
        let iri_of = |definition: usize| &self.definitions[definition].iris[0];
        for product in &self.products {
            links.resolve(&product.iris);
            if let Some(whole) = product.occurrence_of {
                links.add(
                    &product.iris[0],
                    "risk:resolvesTo",
                    self.products[whole].iris[0].clone(),
                );
            }
            let is_joined = product.iris.len() > 1 && product.is_named_by_risk;
            for other in product.iris.iter().filter(|_| is_joined) {
                for definition in &product.definitions {
                    links.add(other, "risk:locatedAt", iri_of(*definition).clone());
                }
            }
        }
        for definition in &self.definitions {
            links.resolve(&definition.iris);
            for occurrence in &definition.named_occurrences {
                let occurrence = &self.products[*occurrence].iris[0];
                links.add(occurrence, "risk:locatedAt", definition.iris[0].clone());
            }
        }
        for usage in &self.usages {
            let ends = [iri_of(usage.parent), iri_of(usage.child)];
            if let Some(first) = &usage.repeats {
                links.add(&usage.iri, "risk:resolvesTo", first.clone());
            } else if ends != usage.stated.each_ref() {
                links.add(ends[0], "risk:hasPart", ends[1].clone());
            }
        }
        for entry in &self.unmatched {
            for iri in &self.products[entry.product].iris {
                links.add(
                    iri,
                    "risk:unmatched",
                    Literal::from(self.describe_unmatched(entry)),
                );
                if let Some(suggestion) = &entry.suggestion {
                    links.add(iri, "risk:suggestion", Literal::from(suggestion.as_str()));
                }
                for candidate in entry.candidates.iter().take(MOST_CANDIDATES) {
                    links.add(
                        iri,
                        "risk:candidate",
                        self.products[*candidate].iris[0].clone(),
                    );
                }
            }
        }
        for group in &self.conflicts {
            let first = &self.products[group[0]].iris[0];
            links.add(
                first,
                "risk:conflict",
                Literal::from(self.describe_conflict(group)),
            );
        }
        for (usage, message) in self.cycles() {
            links.add(&usage.iri, "risk:cycle", Literal::from(message));
        }
        links.0
    }

    /// All that a reader must know before trusting the trees and the risks in them.
    pub fn problems(&self) -> Warnings {
        let mut warnings = Warnings::default();
        for entry in &self.unmatched {
            warnings.add(UNMATCHED.topic, || self.describe_unmatched(entry));
        }
        for group in &self.conflicts {
            warnings.add(CONFLICTS.topic, || self.describe_conflict(group));
        }
        for (_, message) in self.cycles() {
            warnings.add(CYCLES.topic, || message);
        }
        warnings
    }

    /// One usage of each parent and child that close a cycle, with a message.
    pub(super) fn cycles(&self) -> Vec<(&Usage, String)> {
        let mut edges = self.back_edges();
        let closing = self
            .usages
            .iter()
            .filter(|usage| edges.remove(&(usage.parent, usage.child)));
        let describe = |usage: &Usage| {
            let [parent, child] =
                [usage.parent, usage.child].map(|end| printable(self.product_of(end).label()));
            let through = if usage.parent == usage.child {
                String::new()
            } else {
                format!(" through '{parent}'")
            };
            format!(
                "the assembly '{child}' contains itself{through}, so it has no total quantities"
            )
        };
        closing.map(|usage| (usage, describe(usage))).collect()
    }

    fn describe_unmatched(&self, entry: &Unmatched) -> String {
        let part = printable(self.products[entry.product].designation());
        let suggestion = entry.suggestion.as_deref().map(printable);
        match (entry.candidates.len(), suggestion) {
            (0, None) => format!("the part '{part}' matches no product"),
            (0, Some(near)) => {
                format!("the part '{part}' matches no product; did you mean '{near}'?")
            }
            (count, first) => format!(
                "the part '{part}' is in doubt among {count} products of {}; name one, such as '{}'",
                self.models_of(&entry.candidates),
                first.unwrap_or_default()
            ),
        }
    }

    fn describe_conflict(&self, group: &[usize]) -> String {
        let id = printable(&self.products[group[0]].id);
        format!(
            "the models {} define '{id}' differently, so these products stay apart",
            self.models_of(group)
        )
    }

    fn models_of(&self, products: &[usize]) -> String {
        let models = products
            .iter()
            .filter_map(|index| self.products[*index].models.first());
        let names = BTreeSet::from_iter(models)
            .into_iter()
            .take(MOST_CANDIDATES);
        let names: Vec<String> = names.map(|model| format!("'{}'", model.name())).collect();
        names.join(" and ")
    }
}
