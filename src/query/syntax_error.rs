//! Finds the place and the cause of a syntax error.
//!
//! The parser lists every character that could have come next, and the place that it gives is past
//! the fault by the length of the longest keyword that it tried there.

use super::tokens::{Kind, Token, Tokens, place};
use crate::text::closest;
use crate::{Error, ErrorKind};
use spargebra::SparqlSyntaxError;

/// An upper bound, in bytes, on how far past the fault the parser's reported place can be.
const OVERSHOOT: usize = 64;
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

/// Turns the parser's error into ours. `parse` is used to parse variants of the text, and returns
/// their errors.
pub(super) fn reword(
    text: &str,
    error: &SparqlSyntaxError,
    parse: impl Fn(&str) -> Option<SparqlSyntaxError>,
) -> Error {
    let message = error.to_string();
    let Some(reported) = reported_offset(&message, text) else {
        return syntax(message);
    };
    let complaint = |text: &str| {
        parse(text)
            .map(|error| error.to_string())
            .unwrap_or_default()
    };
    let culprit = culprit(text, reported, complaint);
    let offset = culprit.map_or(text.trim_end().len(), |token| token.offset);
    let mut open = Vec::new();
    for token in Tokens::new(text).take_while(|token| token.offset <= offset) {
        if let Some(error) = flaw(&token) {
            return located(error, text, token.offset);
        }
        match token.kind {
            Kind::Open => open.push(token),
            Kind::Close => drop(open.pop()),
            _ => {}
        }
    }
    // A keyword after the fault can hide a broken rule, so the text is also parsed cut short there.
    let cuts = culprit.iter().flat_map(|token| [token.offset, end(token)]);
    let messages: Vec<String> = cuts
        .map(|cut| complaint(&text[..cut]))
        .chain([message])
        .collect();
    let broken = BROKEN_RULES
        .iter()
        .find(|(sign, _)| messages.iter().any(|message| message.contains(sign)));
    match (broken, culprit, open.last()) {
        (Some((_, rule)), ..) => located(syntax(*rule), text, offset),
        (None, Some(token), _) => located(unexpected(&token), text, offset),
        (None, None, Some(bracket)) => located(
            syntax(format!("this '{}' is never closed", bracket.text)),
            text,
            bracket.offset,
        ),
        (None, None, None) => located(syntax("the text ends too early"), text, offset),
    }
}

fn end(token: &Token<'_>) -> usize {
    token.offset + token.text.len()
}

/// The token at fault, or `None` for the end of the text. The tokens near the reported place are
/// set so far apart that the parser cannot overshoot from one to the next.
fn culprit(text: &str, reported: usize, complaint: impl Fn(&str) -> String) -> Option<Token<'_>> {
    let near = Tokens::new(text).skip_while(|token| end(token) + OVERSHOOT < reported);
    let (mut spaced, mut copied, mut starts) = (String::new(), 0, Vec::new());
    for token in near.take_while(|token| token.offset <= reported) {
        spaced.push_str(&text[copied..end(&token)]);
        copied = end(&token);
        starts.push((spaced.len() - token.text.len(), token));
        let stands_alone = matches!(token.kind, Kind::Open | Kind::Close | Kind::Variable);
        if stands_alone
            || text[copied..]
                .chars()
                .next()
                .is_none_or(|next| " \t\r\n(){}[]".contains(next))
        {
            spaced.push_str(&" ".repeat(OVERSHOOT));
        }
    }
    spaced.push_str(&text[copied..]);
    let offset =
        reported_offset(&complaint(&spaced), &spaced).filter(|offset| *offset < spaced.len())?;
    starts
        .into_iter()
        .rfind(|(start, _)| *start <= offset)
        .map(|(_, token)| token)
}

pub(super) fn syntax(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

/// The error in a token that is wrong in any context, such as an unclosed string.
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

pub(super) fn located(error: Error, text: &str, offset: usize) -> Error {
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
