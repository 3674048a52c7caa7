//! States the join of the models as triples, and words what went wrong in it.

use super::model::{Products, Unmatched, Usage};
use super::term;
use crate::text::printable;
use oxigraph::model::{Literal, NamedNode, Term, Triple};
use std::collections::BTreeSet;

/// A message or a result cell lists no more candidates than this.
const MOST_CANDIDATES: usize = 10;

#[derive(Default)]
struct Links(Vec<Triple>);

impl Links {
    fn add(&mut self, subject: &NamedNode, property: &str, object: impl Into<Term>) {
        self.0
            .push(Triple::new(subject.clone(), term(property), object));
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
    pub fn problems(&self) -> Vec<String> {
        let unmatched = self
            .unmatched
            .iter()
            .map(|entry| self.describe_unmatched(entry));
        let conflicts = self
            .conflicts
            .iter()
            .map(|group| self.describe_conflict(group));
        let cycles = self.cycles().into_iter().map(|(_, message)| message);
        unmatched.chain(conflicts).chain(cycles).collect()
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

    pub fn describe_unmatched(&self, entry: &Unmatched) -> String {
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
