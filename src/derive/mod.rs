//! Computes a model's derived graph: the ARM view of its MIM data, and the `risk:` shortcuts.

mod checks;
mod links;
mod options;
mod refresh;
mod rerate;
mod rules;
mod schema;
#[cfg(test)]
mod tests;
mod translate;
mod triple_filter;

pub use options::{CausalOrder, Layer};
pub(crate) use refresh::{Refresh, refresh};
pub(crate) use rerate::Patch;
pub(crate) use translate::translate;

use crate::graph::{Fact, Graph, Hierarchies, Id};
use crate::mapping::vocabulary::{ARM, RISK};
use crate::mapping::{ModelIri, TripleSink};
use crate::part21::Document;
use crate::risk::{RiskModel, timeline};
use crate::schemas::{Choice, Schemas};
use crate::{Result, Warnings};
use oxigraph::model::TripleRef;
use rules::{Workspace, files};
use schema::Vocabulary;
use triple_filter::TripleFilter;

/// Takes a model's own triples in any order, and keeps those that the mapping reads.
pub(crate) struct Deriver {
    model: ModelIri,
    filter: TripleFilter,
    workspace: Workspace,
}

impl TripleSink for Deriver {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        if self.filter.keeps(triple, &self.workspace.vocabulary) {
            self.workspace.give(triple);
        }
        Ok(())
    }
}

impl Deriver {
    pub fn new(model: &ModelIri, schemas: &Schemas) -> Self {
        Self::with(model, Vocabulary::All(Hierarchies::new(schemas.clone())))
    }

    fn with(model: &ModelIri, vocabulary: Vocabulary) -> Self {
        Self {
            model: model.clone(),
            filter: TripleFilter::default(),
            workspace: Workspace::new(vocabulary),
        }
    }

    /// Promises that the triples come straight from Part 21 instances, which saves memory.
    pub fn in_instance_order(self) -> Self {
        let filter = TripleFilter::in_instance_order();
        Self { filter, ..self }
    }

    fn into_workspace(mut self) -> Workspace {
        self.filter.finish(|triple| self.workspace.give(triple));
        self.workspace
    }

    pub fn finish(self, warnings: &mut Warnings) -> Result<Derived> {
        let model = self.model.clone();
        let mut workspace = self.into_workspace();
        add_shortcuts(&mut workspace)?;
        workspace.add_computed(|graph| RiskModel::of(graph).rating_facts());
        checks::warn(&workspace.graph, &model, warnings);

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

/// Adds the ARM view and the `risk:` shortcuts.
fn add_shortcuts(workspace: &mut Workspace) -> Result<()> {
    workspace.map_to(Layer::Arm)?;
    workspace.add_computed(timeline::date_values);
    let (early_shortcuts, late_shortcuts) = files::shortcuts();
    workspace.run(early_shortcuts)?;
    workspace.add_computed(checks::compute_probabilities);
    workspace.add_computed(timeline::resolve_events);
    workspace.run(late_shortcuts)
}

/// The triples of a document that the rules read, with their supertypes and shortcuts.
pub(crate) fn graph_of(document: &Document, schema: &Choice, order: CausalOrder) -> Result<Graph> {
    let mut workspace =
        translate::workspace_of(document, schema, order, &translate::scratch_model())?;
    add_shortcuts(&mut workspace)?;
    Ok(workspace.graph)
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
