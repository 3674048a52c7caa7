//! SPARQL text to algebra, with errors that name the place and the cause.

use super::tokens::{Kind, Token, Tokens, place};
use super::{limits, prefixes};
use crate::schemas::Schemas;
use crate::store::Snapshot;
use crate::text::closest;
use crate::{Error, ErrorKind, Result, Warnings};
use spargebra::{SparqlParser, SparqlSyntaxError};
use std::collections::{BTreeMap, BTreeSet};

const QUERY_FORMS: &[&str] = &["select", "ask", "construct", "describe"];
const UPDATE_FORMS: &[&str] = &[
    "insert", "delete", "load", "clear", "drop", "create", "add", "move", "copy", "with",
];
const EXCERPT_WIDTH: usize = 100;

/// What the parser says when a query is well formed but breaks a rule, and how we say it.
const BROKEN_RULES: &[(&str, &str)] = &[
    (
        "contains a variable that is unbound",
        "SELECT names a variable that is neither grouped by nor aggregated",
    ),
    (
        "Duplicated variable name in SELECT",
        "SELECT names a variable twice",
    ),
    (
        "is not authorized with GROUP BY",
        "SELECT * cannot be used with GROUP BY",
    ),
    (
        "BIND is overriding",
        "BIND assigns a variable that is already in use",
    ),
    (
        "overridden in the right side of LATERAL",
        "LATERAL assigns a variable that is already in use",
    ),
    (
        "Repeated variables are not allowed",
        "VALUES names a variable twice",
    ),
    (
        "exactly the same number of values",
        "a row of VALUES needs one value, or UNDEF, for each variable",
    ),
    (
        "Already used blank node id",
        "a blank node label is used in two groups",
    ),
    (
        "IRI parsing failed",
        "an IRI is not valid, or is relative and there is no BASE",
    ),
];

/// A text that is within the limits, with a parser that knows its prefixes.
pub(super) struct Source<'a> {
    text: &'a str,
    parser: SparqlParser,
}

impl<'a> Source<'a> {
    pub fn new(
        text: &'a str,
        base: Option<&str>,
        snapshot: &Snapshot,
        schemas: &Schemas,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        limits::check_text(text)?;
        let invalid = |cause| Error::new(ErrorKind::Syntax, format!("invalid IRI: {cause}"));
        let mut parser = SparqlParser::new();
        if let Some(base) = base {
            parser = parser.with_base_iri(base).map_err(invalid)?;
        }
        for (prefix, offset) in undeclared_prefixes(text) {
            let iri = match prefixes::fixed(prefix) {
                Some(iri) => iri.to_owned(),
                None => schema_prefix(prefix, snapshot, schemas, warnings)
                    .map_err(|error| located(error, text, offset))?,
            };
            parser = parser.with_prefix(prefix, iri).map_err(invalid)?;
        }
        Ok(Self { text, parser })
    }

    pub fn query(&self) -> Result<spargebra::Query> {
        self.parser.clone().parse_query(self.text).map_err(|error| {
            let hint = "send it with `steprdf update`, or as the parameter `update`";
            self.other_form(UPDATE_FORMS, "this is an update, not a query", hint)
                .unwrap_or_else(|| self.reword(&error))
        })
    }

    pub fn update(&self) -> Result<spargebra::Update> {
        self.parser
            .clone()
            .parse_update(self.text)
            .map_err(|error| {
                let hint = "send it with `steprdf query`, or as the parameter `query`";
                self.other_form(QUERY_FORMS, "this is a query, not an update", hint)
                    .unwrap_or_else(|| self.reword(&error))
            })
    }

    /// The names of the text's variables.
    pub fn variables(&self) -> BTreeSet<&'a str> {
        let variables = Tokens::new(self.text).filter(|token| token.kind == Kind::Variable);
        variables.map(|token| &token.text[1..]).collect()
    }

    fn other_form(&self, forms: &[&str], message: &str, hint: &str) -> Option<Error> {
        let is_form =
            |token: &Token<'_>| token.kind == Kind::Word && !token.is_any_word(&["prefix", "base"]);
        let form = Tokens::new(self.text)
            .find(is_form)
            .filter(|form| form.is_any_word(forms))?;
        Some(located(
            syntax(message).with_hint(hint),
            self.text,
            form.offset,
        ))
    }

    /// The parser lists every character that could have come next, which helps nobody.
    fn reword(&self, error: &SparqlSyntaxError) -> Error {
        let message = error.to_string();
        let Some(offset) = reported_offset(&message, self.text) else {
            return syntax(message);
        };
        let (error, offset) = self.cause(&message, offset);
        located(error, self.text, offset)
    }

    fn cause(&self, message: &str, offset: usize) -> (Error, usize) {
        let mut open = Vec::new();
        let mut culprit = None;
        for token in Tokens::new(self.text).take_while(|token| token.offset <= offset) {
            culprit = Some(token).filter(|token| token.offset + token.text.len() > offset);
            if let Some(error) = flaw(&token) {
                return (error, token.offset);
            }
            match token.kind {
                Kind::Open => open.push(token),
                Kind::Close => drop(open.pop()),
                _ => {}
            }
        }
        if let Some((_, rule)) = BROKEN_RULES.iter().find(|(sign, _)| message.contains(sign)) {
            return (syntax(*rule), offset);
        }
        match (culprit, open.last()) {
            (Some(token), _) => (unexpected(&token), token.offset),
            (None, Some(bracket)) if self.text[offset..].trim().is_empty() => (
                syntax(format!("this '{}' is never closed", bracket.text)),
                bracket.offset,
            ),
            (None, _) if self.text[offset..].trim().is_empty() => (
                syntax("the text ends too early"),
                self.text.trim_end().len(),
            ),
            (None, _) => (syntax("this is not valid SPARQL"), offset),
        }
    }
}

fn syntax(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

/// What is wrong with a token wherever it stands.
fn flaw(token: &Token<'_>) -> Option<Error> {
    let quote = token
        .text
        .chars()
        .next()
        .filter(|c| matches!(c, '"' | '\''));
    if quote.is_some_and(|quote| token.text.len() == 1 || !token.text.ends_with(quote)) {
        return Some(syntax("this string is never closed"));
    }
    let local = &token.text[token.prefix()?.len()..];
    let dots = local
        .split('.')
        .filter(|part| !part.is_empty() && !part.ends_with('\\'))
        .count();
    (dots > 2).then(|| {
        syntax(format!("'{}' has more than one dot", token.text))
            .with_hint("write the whole IRI in <...>, or join two properties with '/'")
    })
}

fn unexpected(token: &Token<'_>) -> Error {
    const KEYWORDS: &[&str] = &[
        "SELECT",
        "CONSTRUCT",
        "DESCRIBE",
        "WHERE",
        "PREFIX",
        "OPTIONAL",
        "FILTER",
        "UNION",
        "GRAPH",
        "VALUES",
        "DISTINCT",
        "ORDER",
        "GROUP",
        "HAVING",
        "LIMIT",
        "OFFSET",
        "EXISTS",
        "INSERT",
        "DELETE",
        "CONTAINS",
        "COUNT",
    ];
    let shown: String = token.text.chars().take(40).collect();
    let error = syntax(format!("unexpected '{shown}'"));
    match closest(token.text, KEYWORDS) {
        Some(keyword) if token.kind == Kind::Word && !token.is_word(keyword) => {
            error.with_hint(format!("did you mean {keyword}?"))
        }
        _ => error,
    }
}

/// Reads the place out of "error at LINE:COLUMN: expected ...".
fn reported_offset(message: &str, text: &str) -> Option<usize> {
    let mut numbers = message
        .strip_prefix("error at ")?
        .split(':')
        .map(str::parse::<usize>);
    let (line, column) = (numbers.next()?.ok()?, numbers.next()?.ok()?);
    let start: usize = text
        .split_inclusive('\n')
        .take(line.checked_sub(1)?)
        .map(str::len)
        .sum();
    let within = text[start..].char_indices().nth(column.checked_sub(1)?);
    Some(within.map_or(text.len(), |(index, _)| start + index))
}

fn located(error: Error, text: &str, offset: usize) -> Error {
    let (line, column) = place(text, offset);
    let whole_line = text.split('\n').nth(line as usize - 1).unwrap_or_default();
    let skipped = (column as usize).saturating_sub(EXCERPT_WIDTH / 2);
    let skipped = if whole_line.chars().count() > EXCERPT_WIDTH {
        skipped
    } else {
        0
    };
    let excerpt: String = whole_line
        .chars()
        .skip(skipped)
        .take(EXCERPT_WIDTH)
        .collect();
    error
        .at(line, column)
        .with_excerpt(excerpt.trim().replace('\t', " "))
}

/// Each prefix that is used without a declaration, with the place of its first use.
fn undeclared_prefixes(text: &str) -> BTreeMap<&str, usize> {
    let mut declared = BTreeSet::new();
    let mut undeclared = BTreeMap::new();
    let mut declaring = false;
    for token in Tokens::new(text) {
        match token.prefix() {
            Some(prefix) if declaring => drop(declared.insert(prefix)),
            // `PREFIX:<...>` is a declaration of the empty prefix.
            Some(prefix) if prefix.eq_ignore_ascii_case("prefix") => drop(declared.insert("")),
            Some(prefix) if !declared.contains(prefix) => {
                undeclared.entry(prefix).or_insert(token.offset);
            }
            _ => {}
        }
        declaring = token.is_word("prefix");
    }
    undeclared
}

fn schema_prefix(
    prefix: &str,
    snapshot: &Snapshot,
    schemas: &Schemas,
    warnings: &mut Warnings,
) -> Result<String> {
    let in_use = prefixes::namespaces_in_use(snapshot)?;
    if let (prefixes::IFC, [chosen, other, ..]) = (prefix, &prefixes::ifc_editions(&in_use)[..]) {
        warnings.add("ambiguous prefixes", || {
            let (chosen, other) = (chosen.prefix(), other.prefix());
            format!("ifc: stands for {chosen}: here; use {other}: for the models of that schema")
        });
    }
    if let Some(namespace) = prefixes::of_schema(prefix, &in_use, schemas) {
        return Ok(namespace.as_str().to_owned());
    }
    let known = prefixes::all(snapshot)?.into_iter().map(|(name, _)| name);
    let hint = match closest(prefix, known) {
        _ if prefix == prefixes::IFC => "ifc: is known once an IFC model is loaded".to_owned(),
        Some(name) => format!("did you mean {name}:?"),
        None => format!("declare it: PREFIX {prefix}: <https://...>"),
    };
    Err(syntax(format!("the prefix '{prefix}:' is not declared")).with_hint(hint))
}
