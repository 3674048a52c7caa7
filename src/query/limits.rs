//! Bounds on a query's shape. Parsing and planning recurse and cannot be cancelled, so what
//! would take them too deep or too long is refused beforehand.

use super::tokens::{Content, Kind, Token, Tokens, place};
use crate::store::memory;
use crate::store::walk::{descendants, operands, parts, subpatterns};
use crate::{Error, ErrorKind, Result};
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression as Path};

const MAX_NESTING: usize = 64;
/// Each token may make the syntax tree one level deeper.
const MAX_TOKENS: usize = 10_000;
/// A chain of operators is as deep as it is long, and each level may take the evaluator 60 kB of
/// stack.
const MAX_OPERATORS: usize = 1000;
const MAX_PATTERNS: usize = 500;
/// The evaluator copies what is left of IN once for each item of the list.
const MAX_COPIED_TERMS: u64 = 200_000;
const MAX_PATH_COST: u64 = 100_000;
/// The bytes that the parser may read again, beyond twice the text.
const MAX_REREAD_BYTES: u64 = 2_000_000;
/// The deepest nesting of the patterns that the evaluator's own planner visits twice at each level.
const MAX_REPLANNED_NESTING: usize = 10;

/// A stack size that suffices for any query within the limits. Only the pages in use cost memory.
pub(crate) const STACK_SIZE: usize = 128 << 20;

/// What one token may cost of the stack, in an unoptimised build.
const STACK_A_TOKEN: usize = 256 << 10;

/// Does the work on a thread whose stack holds any query within the limits.
pub(crate) fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    on_stack(STACK_SIZE, work)
}

pub(crate) fn on_stack<T: Send>(size: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(size)
            .spawn_scoped(scope, memory::carried(work))?;
        Ok(thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// A stack size that suffices for this query. Under a cap on its address space, a server cannot give
/// each the largest.
pub(crate) fn stack_for(text: &str) -> usize {
    let tokens = Tokens::new(text).filter(|token| token.within != Content::Data);
    tokens.take(STACK_SIZE / STACK_A_TOKEN).count() * STACK_A_TOKEN
}

pub(crate) fn check_text(text: &str) -> Result<()> {
    let mut measure = Measure::default();
    let allowed_bytes = MAX_REREAD_BYTES + 2 * text.len() as u64;
    for token in Tokens::new(text) {
        measure.add(token);
        let error = if measure.readings.len() > MAX_NESTING {
            too_complex(format!("brackets are nested more than {MAX_NESTING} deep"))
        } else if measure.tokens > MAX_TOKENS {
            too_complex(format!(
                "the query has more than {MAX_TOKENS} tokens outside its data"
            ))
        } else if measure.operators > MAX_OPERATORS {
            too_complex(format!(
                "the query has more than {MAX_OPERATORS} of the operators + - * / !"
            ))
        } else if measure.bytes_read > allowed_bytes {
            too_complex("negations or function calls are nested too deep".to_owned())
        } else {
            continue;
        };
        let (line, column) = place(text, token.offset);
        return Err(error.at(line, column));
    }
    Ok(())
}

#[derive(Default)]
struct Measure {
    /// For each open bracket, how often the parser may read what is inside.
    readings: Vec<u64>,
    /// How many times the parser may read the next bracket, given the tokens before it.
    next_factor: u64,
    tokens: usize,
    operators: usize,
    bytes_read: u64,
}

impl Measure {
    fn add(&mut self, token: Token<'_>) {
        let readings = self.readings.last().copied().unwrap_or(1);
        self.bytes_read += readings
            .saturating_mul(token.text.len() as u64)
            .min(u32::MAX.into());
        let factor = std::mem::replace(&mut self.next_factor, 1).max(1);
        let in_expression = token.within == Content::Expression;
        match token.kind {
            Kind::Open => self.readings.push(readings.saturating_mul(factor)),
            Kind::Close => {
                self.readings.pop();
            }
            // The parser backtracks over what follows these tokens.
            Kind::Punctuation if token.text == "!" => self.next_factor = factor.saturating_mul(2),
            Kind::Word if token.is_any_word(&["regex", "substr", "replace", "group_concat"]) => {
                self.next_factor = factor.saturating_mul(2);
            }
            Kind::Iri | Kind::PrefixedName if in_expression => {
                self.next_factor = factor.saturating_mul(2);
            }
            Kind::Word | Kind::Iri | Kind::PrefixedName => self.next_factor = factor,
            _ => {}
        }
        let is_list_item = matches!(token.kind, Kind::Constant | Kind::Iri | Kind::PrefixedName)
            || token.text == ",";
        if token.text == ";" && self.readings.is_empty() {
            // The next operation of an update is a tree of its own.
            (self.tokens, self.operators) = (0, 0);
        } else if token.within != Content::Data && !(in_expression && is_list_item) {
            self.tokens += 1;
            self.operators += usize::from(matches!(token.text, "+" | "-" | "*" | "/" | "!"));
        }
    }
}

pub(crate) fn check_size(pattern: &GraphPattern) -> Result<()> {
    let size = |pattern: &GraphPattern| match pattern {
        GraphPattern::Bgp { patterns } => patterns.len(),
        GraphPattern::Join { .. } | GraphPattern::Union { .. } => 0,
        _ => 1,
    };
    if descendants(pattern).map(size).sum::<usize>() > MAX_PATTERNS {
        return Err(too_complex(format!(
            "the query has more than {MAX_PATTERNS} patterns"
        )));
    }
    let is_costly = |pattern: &GraphPattern| matches!(pattern, GraphPattern::Path { path, .. } if path_cost(path) > MAX_PATH_COST);
    if descendants(pattern).any(is_costly) {
        return Err(too_complex("a property path is nested too deep".to_owned()));
    }
    if copied_terms(pattern) > MAX_COPIED_TERMS {
        return Err(too_complex(
            "the tests with IN are too long, or nested too deep".to_owned(),
        ));
    }
    Ok(())
}

/// The evaluator plans each sequence from both ends, and repeats what is inside a repetition.
fn path_cost(path: &Path) -> u64 {
    match path {
        Path::NamedNode(_) | Path::NegatedPropertySet(_) => 1,
        Path::Reverse(inner) => path_cost(inner),
        Path::Alternative(left, right) => path_cost(left).saturating_add(path_cost(right)),
        Path::Sequence(left, right) => path_cost(left)
            .saturating_add(path_cost(right))
            .saturating_mul(2),
        Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
            path_cost(inner).saturating_mul(4)
        }
    }
}

fn copied_terms(pattern: &GraphPattern) -> u64 {
    let (patterns, expressions) = parts(pattern);
    let inner = patterns.into_iter().map(copied_terms);
    inner
        .chain(expressions.into_iter().map(copied_operands))
        .fold(1, u64::saturating_add)
}

fn copied_operands(expression: &Expression) -> u64 {
    let sum = |expressions: Vec<&Expression>| {
        expressions
            .into_iter()
            .map(copied_operands)
            .fold(1, u64::saturating_add)
    };
    match expression {
        Expression::In(left, list) => {
            let copies = copied_operands(left).saturating_mul(list.len().max(1) as u64);
            copies.saturating_add(sum(list.iter().collect()))
        }
        Expression::Exists(pattern) => copied_terms(pattern),
        other => sum(operands(other)),
    }
}

pub(crate) fn check_plan(plan: &GraphPattern) -> Result<()> {
    if replanned_nesting(plan) > MAX_REPLANNED_NESTING {
        return Err(too_complex(format!(
            "grouped subqueries or unconnected OPTIONAL parts are nested more than \
             {MAX_REPLANNED_NESTING} deep"
        )));
    }
    Ok(())
}

fn replanned_nesting(pattern: &GraphPattern) -> usize {
    let deepest = |pattern| {
        subpatterns(pattern)
            .into_iter()
            .map(replanned_nesting)
            .max()
    };
    match pattern {
        GraphPattern::Group { .. } => 1 + deepest(pattern).unwrap_or(0),
        GraphPattern::LeftJoin { left, right, .. } if **left != GraphPattern::default() => {
            replanned_nesting(left).max(1 + replanned_nesting(right))
        }
        _ => deepest(pattern).unwrap_or(0),
    }
}

fn too_complex(message: String) -> Error {
    Error::new(ErrorKind::Limit, message).with_hint("split the query, or list many terms in VALUES")
}
