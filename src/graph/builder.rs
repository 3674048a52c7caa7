//! Gathers triples, and then sorts them into a graph.

use super::{Dictionary, Fact, FrozenIndex, Graph};
use crate::Result;
use crate::mapping::TripleSink;
use oxigraph::model::TripleRef;

#[derive(Clone, Default)]
pub(crate) struct GraphBuilder {
    pub dictionary: Dictionary,
    /// The triples in the order given, with any duplicates.
    pub facts: Vec<Fact>,
}

impl GraphBuilder {
    pub fn insert(&mut self, triple: TripleRef<'_>) {
        self.facts.push(self.dictionary.intern_triple(triple));
    }

    /// Gives the sink the triples gathered so far.
    pub fn feed(&self, sink: &mut dyn TripleSink) -> Result<()> {
        let facts = self.facts.iter();
        let mut triples = facts.filter_map(|fact| self.dictionary.triple(*fact));
        triples.try_for_each(|triple| sink.triple(triple))
    }

    pub fn build(self) -> Graph {
        Graph {
            dictionary: self.dictionary,
            frozen: FrozenIndex::new(self.facts),
            ..Graph::default()
        }
    }
}

impl TripleSink for GraphBuilder {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        self.insert(triple);
        Ok(())
    }
}
