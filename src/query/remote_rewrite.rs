//! Rewrites a query for a remote store: plain SPARQL 1.1, with the order of joins left to it.

use super::algebra::{as_variable, in_scope, is_type, join, select_distinct};
use super::entailment::Entailment;
use super::per_graph::evaluate_per_graph;
use crate::store::walk::{parts_mut, tested_mut};
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TriplePattern};

#[derive(Clone)]
pub(super) struct RemoteRewriter<'a> {
    entailment: Option<&'a Entailment<'a>>,
    /// Whether a triple that is in two graphs would give two rows here.
    rows_repeat: bool,
    graph: Option<NamedNodePattern>,
}

impl<'a> RemoteRewriter<'a> {
    pub fn new(entailment: Option<&'a Entailment<'a>>, triples_repeat: bool) -> Self {
        Self {
            entailment,
            rows_repeat: triples_repeat,
            graph: None,
        }
    }

    pub fn rewrite(&self, pattern: &mut GraphPattern) {
        // Where this has to add a LATERAL, the store evaluates the query itself.
        evaluate_per_graph(pattern);
        self.rewrite_part(pattern);
    }

    fn rewrite_part(&self, pattern: &mut GraphPattern) {
        match pattern {
            GraphPattern::Bgp { patterns } => *pattern = self.triples(std::mem::take(patterns)),
            GraphPattern::Path { .. } => *pattern = self.without_repeats(std::mem::take(pattern)),
            GraphPattern::Graph { name, inner } => {
                Self {
                    graph: Some(name.clone()),
                    rows_repeat: false,
                    ..*self
                }
                .rewrite_part(inner);
            }
            other => {
                let (patterns, expressions) = parts_mut(other);
                patterns
                    .into_iter()
                    .for_each(|inner| self.rewrite_part(inner));
                let for_tests = Self {
                    rows_repeat: false,
                    ..self.clone()
                };
                tested_mut(expressions)
                    .into_iter()
                    .for_each(|test| for_tests.rewrite_part(test));
            }
        }
    }

    fn triples(&self, mut patterns: Vec<TriplePattern>) -> GraphPattern {
        let graph = self.graph.as_ref().and_then(as_variable);
        let mut entailed = Vec::new();
        patterns.retain(|triple| {
            let entailment = self.entailment.filter(|_| is_type(triple));
            let pattern = entailment.and_then(|entailment| entailment.for_remote(triple, graph));
            pattern.map(|pattern| entailed.push(pattern)).is_none()
        });
        let stored =
            (!patterns.is_empty()).then(|| self.without_repeats(GraphPattern::Bgp { patterns }));
        entailed
            .into_iter()
            .chain(stored)
            .reduce(join)
            .unwrap_or_default()
    }

    fn without_repeats(&self, pattern: GraphPattern) -> GraphPattern {
        if self.rows_repeat {
            select_distinct(in_scope(&pattern).into_iter().collect(), pattern)
        } else {
            pattern
        }
    }
}
