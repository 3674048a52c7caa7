//! One SPARQL operation of a file, parsed only when the data has a term that it reads.

use super::order::in_written_order;
use crate::graph::{Graph, SCRATCH};
use crate::mapping::vocabulary::PREFIXES;
use crate::query::tokens::{Kind, Token, Tokens};
use crate::{Error, ErrorKind, Result};
use spareval::{QueryEvaluator, QueryResults, QuerySolution};
use spargebra::algebra::GraphPattern;
use spargebra::term::{QuadPattern, TermPattern};
use spargebra::{GraphUpdateOperation, Query, SparqlParser};
use std::fmt::Display;
use std::sync::OnceLock;

/// A file with one SELECT, or with any number of INSERT operations.
pub(in crate::derive) struct RuleFile {
    pub(super) path: String,
    text: &'static str,
    rules: OnceLock<Vec<Rule>>,
}

impl RuleFile {
    pub(super) fn new(path: String, text: &'static str) -> Self {
        Self {
            path,
            text,
            rules: OnceLock::new(),
        }
    }

    /// The number in the comment `# Order: 30`, or else the last place.
    pub(super) fn order(&self) -> u32 {
        let number = |line: &str| {
            let comment = line.trim_start().strip_prefix('#')?.trim_start();
            comment.strip_prefix("Order:")?.trim().parse().ok()
        };
        self.text.lines().find_map(number).unwrap_or(u32::MAX)
    }

    pub(super) fn rules(&self) -> &[Rule] {
        self.rules.get_or_init(|| {
            let tokens: Vec<Token<'static>> = Tokens::new(self.text).collect();
            let mut prologue = String::new();
            let operations = tokens.split(|token| token.text == ";" && token.is_outermost());
            let rule = |tokens: &[Token<'static>]| {
                let start = tokens.iter().position(|token| {
                    token.kind == Kind::Word && !token.is_any_word(&["PREFIX", "BASE"])
                });
                let (declarations, operation) = tokens.split_at(start.unwrap_or(0));
                prologue.push_str(self.span(declarations));
                let has_own_prefixes = !prologue.is_empty();
                Some(Rule {
                    path: self.path.clone(),
                    is_select: operation.first()?.is_word("SELECT"),
                    text: format!("{prologue}\n{}", self.span(operation)),
                    terms_read: terms_read(operation).filter(|_| !has_own_prefixes),
                    parsed: OnceLock::new(),
                })
            };
            operations.filter_map(rule).collect()
        })
    }

    fn span(&self, tokens: &[Token<'_>]) -> &'static str {
        match (tokens.first(), tokens.last()) {
            (Some(first), Some(last)) => &self.text[first.offset..last.offset + last.text.len()],
            _ => "",
        }
    }
}

/// The prefixed names in the WHERE clause; `None` if they are not all the terms that it reads.
fn terms_read(operation: &[Token<'static>]) -> Option<Vec<&'static str>> {
    let start = operation.iter().position(|token| token.is_word("WHERE"))?;
    let clause = &operation[start..];
    let names = clause.iter().filter(|it| it.kind == Kind::PrefixedName);
    let names: Vec<_> = names.map(|token| token.text).collect();
    let has_full_iris = clause.iter().any(|token| token.kind == Kind::Iri);
    (!has_full_iris && !names.is_empty()).then_some(names)
}

pub(super) struct Rule {
    path: String,
    text: String,
    is_select: bool,
    terms_read: Option<Vec<&'static str>>,
    parsed: OnceLock<Result<Parsed>>,
}

struct Parsed {
    template: Vec<[TermPattern; 3]>,
    query: Query,
}

impl Rule {
    /// Whether the rule can match data, given a test of whether the data has a term such as
    /// `arm:event.id`.
    pub fn may_match(&self, has_term: impl Fn(&str) -> bool) -> bool {
        let terms = self.terms_read.as_ref();
        terms.is_none_or(|terms| terms.iter().any(|term| has_term(term)))
    }

    pub fn template(&self) -> Result<&[[TermPattern; 3]]> {
        Ok(&self.parsed()?.template)
    }

    pub fn solutions(&self, graph: &Graph, mut each: impl FnMut(QuerySolution)) -> Result<()> {
        let evaluator = QueryEvaluator::new().without_optimizations();
        let results = evaluator
            .prepare(&self.parsed()?.query)
            .execute(graph.dataset());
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
        if self.is_select {
            let query = parser
                .parse_query(&self.text)
                .map_err(|cause| self.error(cause))?;
            return Ok(Parsed {
                template: Vec::new(),
                query,
            });
        }
        let update = parser
            .parse_update(&self.text)
            .map_err(|cause| self.error(cause))?;
        let Some(GraphUpdateOperation::DeleteInsert {
            insert, pattern, ..
        }) = update.operations.into_iter().next().filter(only_inserts)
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
        Error::new(ErrorKind::Query, cause.to_string()).in_file(&self.path)
    }
}

fn only_inserts(operation: &GraphUpdateOperation) -> bool {
    matches!(operation, GraphUpdateOperation::DeleteInsert { delete, .. } if delete.is_empty())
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

#[cfg(test)]
mod tests {
    use super::super::{Workspace, files::all as all_files};
    use super::*;
    use crate::derive::schema::{Vocabulary, all_terms};
    use crate::graph::expand;

    #[test]
    fn rules_run_however_they_are_laid_out() {
        let text = "  # INSERT nothing; this is a comment
            PREFIX x: <urn:x:> insert { x:a x:p 'one; two' } where {} ;
            \tINSERT{?s <urn:x:q> ?o ; x:r ?o}WHERE{?s x:p ?o};INSERT
            { ?s x:s ?o } WHERE { ?s <urn:x:r> ?o } ;";
        let file = RuleFile::new("test.ru".to_owned(), text);
        let mut workspace = Workspace::new(Vocabulary::One(Default::default()));
        workspace.run(std::slice::from_ref(&file)).unwrap();
        assert_eq!((workspace.added().len(), file.order()), (4, u32::MAX));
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
            let ours = Tokens::new(file.text)
                .map(|token| token.text)
                .filter(|name| {
                    ["mim:", "arm:", "risk:"]
                        .iter()
                        .any(|prefix| name.starts_with(prefix) && name != prefix)
                });
            unknown.extend(
                ours.filter(|name| !known.contains(&expand(name)))
                    .map(|name| (&file.path, name)),
            );
        }
        assert_eq!(unknown, []);
    }
}
