//! Says what was expected and what was found, for shapes with no message of their own.

use super::engine::Evidence;
use super::result::{Reporter, ShapeResult};
use super::shape::{Bound, Comparison, Constraint, Logic, ShapeIndex, Test, ValueTest};
use crate::graph::Id;
use crate::text::counted;

/// Longer lists are cut.
const SHOWN_MEMBERS: usize = 8;

pub(super) fn message(
    reporter: &Reporter<'_>,
    constraint: &Constraint,
    evidence: &Evidence,
    result: &ShapeResult,
) -> String {
    let names = reporter.reader.names;
    let show = |node: &Id| reporter.reader.show(*node);
    let found = match (evidence, &constraint.test) {
        (Evidence::Value(value), Test::Equals) => format!("{} in only one of them", show(value)),
        (Evidence::Value(value), Test::Each(ValueTest::Class | ValueTest::Shapes(..))) => {
            with_types(reporter, *value)
        }
        (Evidence::Value(value), _) => show(value),
        (Evidence::Absence, _) => "no such value".to_owned(),
        (Evidence::Pair(value, other), _) => format!("{} against {}", show(value), show(other)),
        (Evidence::Count(count), _) => count.to_string(),
        (Evidence::Language(language), _) => format!("several in '{language}'"),
        (Evidence::Statement(_, value), _) => format!("it with the value {}", show(value)),
        (Evidence::Answer(_), _) => {
            names.show(result.value.as_ref().unwrap_or(&result.focus).as_ref())
        }
    };
    let sentence = format!(
        "expected {}, found {found}",
        expectation(reporter, constraint)
    );
    match &result.path {
        Some(path) => format!(
            "{}: {sentence}",
            path.written(&|iri| names.iri(iri.as_str()))
        ),
        None => sentence,
    }
}

fn with_types(reporter: &Reporter<'_>, node: Id) -> String {
    let shown = reporter.reader.show(node);
    match reporter.data.stated_types(node).as_slice() {
        [] => shown,
        types => format!(
            "{shown} (a {})",
            listed(types.iter().map(|class| reporter.reader.show(*class)))
        ),
    }
}

fn expectation(reporter: &Reporter<'_>, constraint: &Constraint) -> String {
    let argument = reporter.reader.show(constraint.argument);
    match &constraint.test {
        Test::Each(test) => value_expectation(reporter, test, constraint.argument),
        Test::Count(bound) => bounded(*bound, "value"),
        Test::UniqueLang => "one value in each language".to_owned(),
        Test::Equals => format!("the same values as {argument}"),
        Test::Disjoint => format!("no value that {argument} has too"),
        Test::Ordered(comparison) => {
            format!("a value {} that of {argument}", compared(*comparison))
        }
        Test::HasValue => format!("the value {argument}"),
        Test::Closed(_) => "no such property, since the shape is closed".to_owned(),
        Test::Qualified { shape, bound, .. } => {
            format!(
                "{} fitting {}",
                bounded(*bound, "value"),
                summary(reporter, *shape)
            )
        }
        Test::Property(shape) => format!("a value fitting {}", summary(reporter, *shape)),
        Test::Sparql(sparql) if sparql.source.is_some() => {
            "nothing that the shape's query selects".to_owned()
        }
        Test::Sparql(_) => format!(
            "a value fitting {} {argument}",
            reporter.reader.show(constraint.parameter)
        ),
    }
}

fn value_expectation(reporter: &Reporter<'_>, test: &ValueTest, argument: Id) -> String {
    let reader = reporter.reader;
    let shown = reader.show(argument);
    match test {
        ValueTest::Class => format!("an instance of {shown}"),
        ValueTest::Datatype(_) => format!("a well-formed {shown}"),
        ValueTest::NodeKind { .. } => format!("a node of the kind {shown}"),
        ValueTest::Range(comparison, _) => format!("a value {} {shown}", compared(*comparison)),
        ValueTest::Length(bound) => bounded(*bound, "character"),
        ValueTest::Pattern(_) => format!("a match of {shown}"),
        ValueTest::LanguageIn(ranges) => {
            format!("one of the languages {}", listed(ranges.iter().cloned()))
        }
        ValueTest::In(_) => {
            let members = reader.list(argument).unwrap_or_default();
            format!(
                "one of {}",
                listed(members.into_iter().map(|member| reader.show(member)))
            )
        }
        ValueTest::Shapes(logic, shapes) => {
            let quantity = match (logic, shapes.len()) {
                (Logic::None, _) => "not fitting",
                (_, 1) => "fitting",
                (Logic::All, _) => "fitting all of",
                (Logic::Any, _) => "fitting one of",
                (Logic::ExactlyOne, _) => "fitting exactly one of",
            };
            format!(
                "a value {quantity} {}",
                listed(shapes.iter().map(|shape| summary(reporter, *shape)))
            )
        }
    }
}

/// A shape's name, or for want of one its path and simple parameters.
fn summary(reporter: &Reporter<'_>, shape: ShapeIndex) -> String {
    let (reader, shape) = (reporter.reader, &reporter.shapes[shape]);
    let is_blank = |node: Id| reader.terms().get(node).is_blank();
    if !is_blank(shape.node) {
        return reader.show(shape.node);
    }
    let path = shape.path.iter().map(|path| {
        format!(
            "sh:path {}",
            path.written(&|iri| reader.names.iri(iri.as_str()))
        )
    });
    let parameters = shape.constraints.iter().map(
        |Constraint {
             parameter,
             argument,
             ..
         }| {
            let argument = if is_blank(*argument) {
                "...".to_owned()
            } else {
                reader.show(*argument)
            };
            format!("{} {argument}", reader.show(*parameter))
        },
    );
    format!(
        "[{}]",
        path.chain(parameters)
            .take(SHOWN_MEMBERS)
            .collect::<Vec<_>>()
            .join("; ")
    )
}

fn listed(members: impl ExactSizeIterator<Item = String>) -> String {
    let hidden = members.len().saturating_sub(SHOWN_MEMBERS);
    let shown = members.take(SHOWN_MEMBERS).collect::<Vec<_>>().join(", ");
    if hidden == 0 {
        shown
    } else {
        format!("{shown} and {hidden} more")
    }
}

fn bounded(bound: Bound, noun: &str) -> String {
    match bound {
        Bound::AtLeast(least) => format!("at least {}", counted(least as u64, noun)),
        Bound::AtMost(most) => format!("at most {}", counted(most as u64, noun)),
    }
}

fn compared(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Below => "below",
        Comparison::AtMost => "not above",
        Comparison::AtLeast => "not below",
        Comparison::Above => "above",
    }
}
