//! One SPARQL operation of a file, parsed only when the data has a term that it reads.

use super::order::in_written_order;
use crate::graph::{Graph, SCRATCH};
use crate::mapping::vocabulary::PREFIXES;
use crate::{Error, ErrorKind, Result};
use spareval::{QueryEvaluator, QueryResults, QuerySolution};
use spargebra::algebra::GraphPattern;
use spargebra::term::{QuadPattern, TermPattern};
use spargebra::{GraphUpdateOperation, Query, SparqlParser};
use std::fmt::Display;
use std::sync::OnceLock;

/// A file with one SELECT, or with INSERT operations that each start a line.
pub(in crate::derive) struct RuleFile {
    path: &'static str,
    text: &'static str,
    rules: OnceLock<Vec<Rule>>,
}

impl RuleFile {
    pub(super) const fn new(path: &'static str, text: &'static str) -> Self {
        Self {
            path,
            text,
            rules: OnceLock::new(),
        }
    }

    pub(super) fn rules(&self) -> &[Rule] {
        self.rules.get_or_init(|| {
            let mut starts: Vec<usize> = self
                .text
                .match_indices("\nINSERT ")
                .map(|(at, _)| at)
                .collect();
            if starts.is_empty() {
                starts.push(0);
            }
            let ends = starts.iter().copied().skip(1).chain([self.text.len()]);
            let rule = |(start, end)| Rule {
                path: self.path,
                text: &self.text[start..end],
                parsed: OnceLock::new(),
            };
            starts.iter().copied().zip(ends).map(rule).collect()
        })
    }
}

pub(super) struct Rule {
    path: &'static str,
    text: &'static str,
    parsed: OnceLock<Result<Parsed>>,
}

struct Parsed {
    template: Vec<[TermPattern; 3]>,
    query: Query,
}

impl Rule {
    /// The names such as `arm:event.id` in the WHERE clause, or none if the rule has no such clause.
    pub fn terms_read(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.text
            .split_once("WHERE")
            .into_iter()
            .flat_map(|(_, clause)| prefixed_names(clause))
    }

    pub fn template(&self) -> Result<&[[TermPattern; 3]]> {
        Ok(&self.parsed()?.template)
    }

    pub fn solutions(&self, graph: &Graph, mut each: impl FnMut(QuerySolution)) -> Result<()> {
        let evaluator = QueryEvaluator::new().without_optimizations();
        let results = evaluator.prepare(&self.parsed()?.query).execute(graph);
        if let QueryResults::Solutions(solutions) = results.map_err(|cause| self.error(cause))? {
            for solution in solutions {
                each(solution.map_err(|cause| self.error(cause))?);
            }
        }
        Ok(())
    }

    fn parsed(&self) -> Result<&Parsed> {
        self.parsed
            .get_or_init(|| self.parse())
            .as_ref()
            .map_err(Clone::clone)
    }

    fn parse(&self) -> Result<Parsed> {
        let mut parser = SparqlParser::new();
        for (prefix, namespace) in PREFIXES.iter().chain([&SCRATCH]) {
            if self.text.contains(prefix) {
                parser = parser
                    .with_prefix(*prefix, *namespace)
                    .map_err(|cause| self.error(cause))?;
            }
        }
        if !self.text.starts_with("\nINSERT ") {
            let query = parser
                .parse_query(self.text)
                .map_err(|cause| self.error(cause))?;
            return Ok(Parsed {
                template: Vec::new(),
                query,
            });
        }
        let update = parser
            .parse_update(self.text)
            .map_err(|cause| self.error(cause))?;
        let Some(GraphUpdateOperation::DeleteInsert {
            insert, pattern, ..
        }) = update.operations.into_iter().next()
        else {
            return Err(self.error("a rule is an INSERT with a WHERE clause"));
        };
        let triple = |quad: QuadPattern| [quad.subject, quad.predicate.into(), quad.object];
        let template: Vec<_> = insert.into_iter().map(triple).collect();
        let pattern = GraphPattern::Project {
            inner: Box::new(in_written_order(*pattern)),
            variables: variables(&template),
        };
        Ok(Parsed {
            template,
            query: Query::Select {
                dataset: None,
                pattern,
                base_iri: None,
            },
        })
    }

    fn error(&self, cause: impl Display) -> Error {
        Error::new(ErrorKind::Query, cause.to_string()).in_file(self.path)
    }
}

fn variables(template: &[[TermPattern; 3]]) -> Vec<spargebra::term::Variable> {
    let mut variables = Vec::new();
    for term in template.as_flattened() {
        if let TermPattern::Variable(variable) = term
            && !variables.contains(variable)
        {
            variables.push(variable.clone());
        }
    }
    variables
}

fn prefixed_names(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !(c.is_ascii_alphanumeric() || matches!(c, '_' | ':' | '.')));
    words.filter(|word| word.contains(':') && !word.ends_with(':'))
}

#[cfg(test)]
mod tests {
    use super::super::files::*;
    use super::*;
    use crate::derive::schema::all_terms;
    use crate::graph::expand;

    fn all_files() -> impl Iterator<Item = &'static RuleFile> {
        let groups: [&[RuleFile]; 7] = [
            &PAIRS,
            &TO_ARM,
            &ARM_FILE,
            &TO_MIM,
            &MIM_FILE,
            &SHORTCUTS,
            &EVENT_STATUS,
        ];
        groups.into_iter().flatten()
    }

    #[test]
    fn every_rule_parses() {
        for rule in all_files().flat_map(RuleFile::rules) {
            rule.parsed()
                .unwrap_or_else(|error| panic!("{error}\n{}", rule.text));
        }
    }

    /// A misspelt term matches nothing, without a word.
    #[test]
    fn every_term_exists() {
        let known = all_terms();
        let mut unknown = Vec::new();
        for file in all_files() {
            let ours = prefixed_names(file.text).filter(|name| {
                ["mim:", "arm:", "risk:"]
                    .iter()
                    .any(|prefix| name.starts_with(prefix))
            });
            unknown.extend(
                ours.filter(|name| !known.contains(&expand(name)))
                    .map(|name| (file.path, name)),
            );
        }
        assert_eq!(unknown, []);
    }
}
