//! Computes a model's derived graph: the ARM view of its MIM data, and the `risk:` shortcuts.

mod checks;
mod links;
mod refresh;
mod sieve;
#[cfg(test)]
mod tests;

pub(crate) use refresh::{Refresh, refresh};

use super::graph::{Fact, Graph, Id};
use super::rules::{Workspace, files};
use super::schema::Vocabulary;
use super::{Layer, timeline};
use crate::mapping::vocabulary::{ARM, RISK};
use crate::mapping::{ModelIri, TripleSink};
use crate::schemas::Schemas;
use crate::{Result, Warnings};
use oxigraph::model::TripleRef;
use sieve::Sieve;

/// Takes a model's own triples in any order, and keeps those that the mapping reads.
pub(crate) struct Deriver<'a> {
    model: ModelIri,
    sieve: Sieve,
    workspace: Workspace<'a>,
}

impl TripleSink for Deriver<'_> {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        if self.sieve.keeps(triple, &self.workspace.vocabulary) {
            self.workspace.give(triple);
        }
        Ok(())
    }
}

impl<'a> Deriver<'a> {
    pub fn new(model: &ModelIri, schemas: &'a Schemas) -> Self {
        Self::with(model, Vocabulary::All(schemas))
    }

    pub(super) fn with(model: &ModelIri, vocabulary: Vocabulary<'a>) -> Self {
        Self {
            model: model.clone(),
            sieve: Sieve::default(),
            workspace: Workspace::new(vocabulary),
        }
    }

    pub(super) fn into_workspace(self) -> Workspace<'a> {
        self.workspace
    }

    pub fn finish(self, warnings: &mut Warnings) -> Result<Derived> {
        let mut workspace = self.workspace;
        workspace.map_to(Layer::Arm)?;
        timeline::date_values(&mut workspace);
        workspace.run(&files::SHORTCUTS)?;
        checks::compute_probabilities(&mut workspace);
        timeline::resolve_events(&mut workspace);
        workspace.run(&files::EVENT_STATUS)?;
        checks::warn(&workspace.graph, &self.model, warnings);

        let is_published = |term: Id| {
            let iri = workspace.graph.node(term).as_str();
            iri.starts_with(ARM) || iri.starts_with(RISK)
        };
        let mut facts = workspace.added().to_vec();
        facts.retain(|&[subject, predicate, object]| {
            if predicate == workspace.rdf_type {
                is_published(object) && workspace.is_leaf_type(subject, object)
            } else {
                is_published(predicate)
            }
        });
        // A rule that follows a value of the wrong kind may end on a literal.
        facts.retain(|fact| workspace.graph.triple(*fact).is_some());
        Ok(Derived {
            terms: workspace.graph.without_facts(),
            facts,
        })
    }
}

/// The triples of a derived graph: leaf types only, none twice and none that the source has.
pub(crate) struct Derived {
    terms: Graph,
    facts: Vec<Fact>,
}

impl Derived {
    pub fn triples(&self) -> impl Iterator<Item = TripleRef<'_>> {
        self.facts
            .iter()
            .filter_map(|fact| self.terms.triple(*fact))
    }
}
