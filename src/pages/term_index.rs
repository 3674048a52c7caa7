//! The classes and properties that a query can find in some graphs.

use crate::Result;
use crate::graph::Hierarchies;
use crate::mapping::vocabulary::RISK;
use crate::ontology::Vocabulary;
use crate::repository::Repository;
use crate::schemas::Schemas;
use oxigraph::model::vocab::rdfs;
use oxigraph::model::{NamedNode, NamedOrBlankNode, Term};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::sync::LazyLock;

/// What the bundled ontologies say of their terms.
static MEANINGS: LazyLock<FxHashMap<NamedNode, String>> = LazyLock::new(|| {
    let prefixes = ["risk", "p21", "mim", "arm"].into_iter();
    let mut meanings = FxHashMap::default();
    for vocabulary in prefixes.filter_map(|prefix| Vocabulary::find(prefix, &Schemas::default())) {
        for triple in vocabulary
            .triples()
            .iter()
            .filter(|it| it.predicate == rdfs::COMMENT)
        {
            if let (NamedOrBlankNode::NamedNode(term), Term::Literal(text)) =
                (&triple.subject, &triple.object)
            {
                meanings
                    .entry(term.clone())
                    .or_insert_with(|| text.value().to_owned());
            }
        }
    }
    meanings
});

/// Both lists have the `risk:` shortcuts first, since most queries want those, and are otherwise
/// in the order of frequency.
pub(super) struct TermIndex {
    pub classes: Vec<UsedTerm>,
    pub properties: Vec<UsedTerm>,
}

pub(super) struct UsedTerm {
    pub iri: NamedNode,
    /// Its stored triples. Zero for a class that only its subtypes give instances.
    pub uses: u64,
}

impl UsedTerm {
    /// Empty unless it is a term of a bundled ontology.
    pub fn meaning(&self) -> &'static str {
        MEANINGS.get(&self.iri).map_or("", String::as_str)
    }
}

impl TermIndex {
    pub fn read(repository: &Repository, graphs: &[NamedNode]) -> Result<Self> {
        let (mut classes, mut properties) = (FxHashMap::default(), FxHashMap::default());
        for graph in graphs {
            let statistics = repository.statistics(graph.as_ref())?;
            for (sums, counts) in [
                (&mut classes, &statistics.classes),
                (&mut properties, &statistics.properties),
            ] {
                for (term, count) in counts {
                    *sums.entry(term.clone()).or_default() += count;
                }
            }
        }
        let hierarchies = Hierarchies::new(Schemas::clone(&repository.schemas()));
        let supertypes = Vec::from_iter(
            classes
                .keys()
                .flat_map(|class| hierarchies.supertypes(class).to_vec()),
        );
        for supertype in supertypes {
            classes.entry(supertype).or_default();
        }
        Ok(Self {
            classes: by_use(classes),
            properties: by_use(properties),
        })
    }
}

fn by_use(counts: FxHashMap<NamedNode, u64>) -> Vec<UsedTerm> {
    let mut terms = Vec::from_iter(counts.into_iter().map(|(iri, uses)| UsedTerm { iri, uses }));
    terms.sort_by_cached_key(|it| {
        (
            !it.iri.as_str().starts_with(RISK),
            Reverse(it.uses),
            it.iri.clone(),
        )
    });
    terms
}
