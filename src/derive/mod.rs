//! Computes a model's derived graph: the ARM view of its MIM data, and the `risk:` shortcuts.

mod checks;
mod ifc_values;
mod labels;
mod links;
mod options;
mod permalinks;
mod refresh;
mod renaming;
mod rerate;
mod rules;
mod schema;
#[cfg(test)]
mod tests;
mod translate;
mod triple_filter;
pub(crate) mod version;

pub use options::{CausalOrder, Layer};
pub(crate) use permalinks::{PERMALINK, PERMALINK_KINDS};
pub(crate) use refresh::{Refresh, refresh};
pub(crate) use rerate::Patch;
pub(crate) use translate::translate;

use crate::graph::{Fact, Graph, Hierarchies, Hierarchy, Id};
use crate::mapping::vocabulary::{ARM, BOT, RISK, p21};
use crate::mapping::{ModelIri, TripleSink, document_to_triples};
use crate::part21::Document;
use crate::product::extract::{self, Records};
use crate::risk::{RiskModel, quantity, timeline};
use crate::schemas::{Choice, Schemas};
use crate::store::canonical;
use crate::{Result, Warnings};
use oxigraph::model::TripleRef;
use oxigraph::model::vocab::rdfs;
use rules::{Workspace, files};
use rustc_hash::{FxHashMap, FxHashSet};
use schema::Vocabulary;
use triple_filter::TripleFilter;

/// Takes a model's own triples in any order, and keeps those that the mapping reads.
pub(crate) struct Deriver {
    model: ModelIri,
    filter: TripleFilter,
    product_records: Records,
    /// Whether the model was read with a schema, and so is no plain RDF.
    has_schema: bool,
    workspace: Workspace,
}

impl TripleSink for Deriver {
    fn expect_instances_in_order(&mut self) {
        self.filter = TripleFilter::in_instance_order();
        self.product_records = Records::in_instance_order();
    }

    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        self.has_schema |= triple.predicate == p21::SCHEMA;
        self.product_records.triple(triple);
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
            product_records: Records::default(),
            has_schema: false,
            workspace: Workspace::new(vocabulary),
        }
    }

    /// A deriver that has taken the instances of a document.
    fn of_document(
        document: &Document,
        from: &Choice,
        order: CausalOrder,
        model: &ModelIri,
    ) -> Result<Self> {
        let hierarchy = Hierarchy::new(&from.namespace, from.schema.iter().cloned().collect());
        let mut deriver = Self::with(model, Vocabulary::One(hierarchy)).in_instance_order();
        document_to_triples(
            document,
            model,
            from.schema.clone(),
            from.namespace.clone(),
            &mut deriver,
        )?;
        if let Some(setting) = order.triple(model) {
            deriver.triple(setting.as_ref())?;
        }
        Ok(deriver)
    }

    /// Promises that the triples come straight from Part 21 instances, which saves memory.
    pub fn in_instance_order(mut self) -> Self {
        self.expect_instances_in_order();
        self
    }

    fn into_workspace(mut self) -> Workspace {
        self.filter.finish(|triple| self.workspace.give(triple));
        self.workspace
    }

    /// The triples that the rules read, with their supertypes and shortcuts.
    pub fn into_graph(mut self) -> Result<Graph> {
        let (model, records) = (
            self.model.clone(),
            std::mem::take(&mut self.product_records),
        );
        let mut workspace = self.into_workspace();
        add_shortcuts(&mut workspace, &model, records)?;
        Ok(workspace.graph)
    }

    pub fn finish(mut self, warnings: &mut Warnings) -> Result<Derived> {
        let (model, has_schema) = (self.model.clone(), self.has_schema);
        let records = std::mem::take(&mut self.product_records);
        let mut workspace = self.into_workspace();
        add_shortcuts(&mut workspace, &model, records)?;
        // Reading the risk model reads all products too, which a CAD file need not wait for.
        let has = |class| !workspace.graph.instances(class).is_empty();
        if has("risk:Risk") || has("risk:Perception") {
            workspace.add_computed(|graph| RiskModel::of(graph).rating_facts());
        }
        workspace.add_computed(|graph| permalinks::permalinks(graph, &model));
        workspace.add_computed(labels::labels);
        checks::warn(&workspace.graph, &model, warnings);

        let mut published = FxHashMap::default();
        let mut is_published = |term: Id| {
            *published.entry(term).or_insert_with(|| {
                let iri = workspace.graph.node(term).as_str();
                [ARM, RISK, BOT].iter().any(|known| iri.starts_with(known))
                    || iri == rdfs::LABEL.as_str()
            })
        };
        let mut facts = workspace.added().to_vec();
        // Subject by subject, all that follows reads memory in order.
        facts.sort_by_key(|[subject, ..]| *subject);
        facts.retain(|&[subject, predicate, object]| {
            if predicate == workspace.rdf_type {
                is_published(object) && workspace.is_leaf_type(subject, object)
            } else {
                is_published(predicate)
            }
        });
        // A rule that follows a value of the wrong kind may end on a literal.
        facts.retain(|fact| workspace.graph.triple(*fact).is_some());
        if has_schema || !facts.is_empty() {
            facts.push(workspace.graph.fact(version::mark(&model).as_ref()));
        }
        Ok(Derived {
            terms: workspace.graph.without_facts(),
            facts,
        })
    }
}

/// Adds the ARM view and the `risk:` shortcuts.
fn add_shortcuts(workspace: &mut Workspace, model: &ModelIri, records: Records) -> Result<()> {
    workspace.map_to(Layer::Arm)?;
    workspace.add_computed(timeline::date_values);
    workspace.add_triples(|graph| extract::before_rules(model, records, graph));
    let (early_shortcuts, late_shortcuts) = files::shortcuts();
    workspace.run(early_shortcuts)?;
    workspace.add_computed(checks::compute_probabilities);
    workspace.add_computed(quantity::unit_facts);
    workspace.add_computed(timeline::resolve_events);
    workspace.run(late_shortcuts)?;
    workspace.add_triples(extract::after_rules);
    Ok(())
}

/// The triples of a document that the rules read, with their supertypes and shortcuts.
pub(crate) fn graph_of(document: &Document, schema: &Choice, order: CausalOrder) -> Result<Graph> {
    Deriver::of_document(document, schema, order, &translate::scratch_model())?.into_graph()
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

    /// With each value as a store spells it.
    pub fn into_remainder(mut self) -> Remainder {
        for [.., object] in &mut self.facts {
            if let Some(stored) = canonical(self.terms.term(*object)) {
                *object = self.terms.intern(&stored);
            }
        }
        Remainder {
            facts: self.facts.into_iter().collect(),
            terms: self.terms,
        }
    }
}

/// The derived triples that a comparison with a stored graph has not met yet.
pub(crate) struct Remainder {
    terms: Graph,
    facts: FxHashSet<Fact>,
}

impl Remainder {
    /// Takes a triple away, and tells whether it was there.
    pub fn take(&mut self, triple: TripleRef<'_>) -> bool {
        let terms = [
            triple.subject.into(),
            triple.predicate.into(),
            triple.object,
        ];
        match terms.map(|term| self.terms.find(term)) {
            [Some(s), Some(p), Some(o)] => self.facts.remove(&[s, p, o]),
            _ => false,
        }
    }

    pub fn triples(&self) -> impl Iterator<Item = TripleRef<'_>> {
        self.facts
            .iter()
            .filter_map(|fact| self.terms.triple(*fact))
    }
}
