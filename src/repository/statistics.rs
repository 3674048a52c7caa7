//! How often a graph uses each class and property.

use super::Repository;
use crate::Result;
use crate::mapping::SinkFn;
use crate::query::Query;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, NamedNodeRef, Term, TermRef, TripleRef};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// The lists have the most frequent first. A class counts the instances that state it, and not
/// those of its subtypes.
pub(crate) struct Statistics {
    pub triples: u64,
    pub classes: Vec<(NamedNode, u64)>,
    pub properties: Vec<(NamedNode, u64)>,
}

/// The statistics of each graph, and the generation that they are of.
#[derive(Default)]
pub(super) struct KnownStatistics(Mutex<(u64, FxHashMap<NamedNode, Arc<Statistics>>)>);

#[derive(Default)]
struct Counts(FxHashMap<String, u64>);

impl Counts {
    fn add(&mut self, term: NamedNodeRef<'_>, more: u64) {
        match self.0.get_mut(term.as_str()) {
            Some(count) => *count += more,
            None => drop(self.0.insert(term.as_str().to_owned(), more)),
        }
    }

    fn most_frequent_first(self) -> Vec<(NamedNode, u64)> {
        let named = |(iri, count)| (NamedNode::new_unchecked(iri), count);
        let mut counts: Vec<_> = self.0.into_iter().map(named).collect();
        counts.sort_unstable_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        counts
    }
}

impl Repository {
    /// Reads the whole graph, once after each write.
    pub(crate) fn statistics(&self, graph: NamedNodeRef<'_>) -> Result<Arc<Statistics>> {
        let known = || (self.statistics.0.lock()).unwrap_or_else(PoisonError::into_inner);
        let (generation, graph) = (self.generation(), graph.into_owned());
        if let (counted_at, of_graphs) = &*known()
            && let Some(statistics) = of_graphs.get(&graph).filter(|_| *counted_at == generation)
        {
            return Ok(Arc::clone(statistics));
        }
        let [classes, properties] = self.counts(&graph)?.map(Counts::most_frequent_first);
        let statistics = Arc::new(Statistics {
            triples: properties.iter().map(|(_, count)| count).sum(),
            classes,
            properties,
        });
        let mut known = known();
        if known.0 != generation {
            *known = (generation, FxHashMap::default());
        }
        known.1.insert(graph, Arc::clone(&statistics));
        Ok(statistics)
    }

    /// The counts of the classes, then of the properties.
    fn counts(&self, graph: &NamedNode) -> Result<[Counts; 2]> {
        if self.store.is_remote() {
            let [classes, properties] = ["?s a ?term", "?s ?term ?o"];
            return Ok([
                self.counted_remotely(graph, classes)?,
                self.counted_remotely(graph, properties)?,
            ]);
        }
        let [mut classes, mut properties] = <[Counts; 2]>::default();
        let count = |triple: TripleRef<'_>| {
            properties.add(triple.predicate, 1);
            if let (rdf::TYPE, TermRef::NamedNode(class)) = (triple.predicate, triple.object) {
                classes.add(class, 1);
            }
            Ok(())
        };
        self.store.scan(graph.into(), &mut SinkFn(count))?;
        Ok([classes, properties])
    }

    fn counted_remotely(&self, graph: &NamedNode, pattern: &str) -> Result<Counts> {
        let text = format!(
            "SELECT (COUNT(*) AS ?n) ?term {{ GRAPH {graph} {{ {pattern} }} }} GROUP BY ?term"
        );
        let query = Query::new(text).without_entailment();
        let mut counts = Counts::default();
        for row in self.engine().run(&self.store, &query)?.rows()? {
            if let Some(Term::NamedNode(term)) = row.get("term").cloned() {
                counts.add(term.as_ref(), crate::store::counted(&[row])?);
            }
        }
        Ok(counts)
    }
}
