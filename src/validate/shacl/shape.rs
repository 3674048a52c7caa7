//! Shapes and constraints, compiled.

use super::path::Path;
use super::sparql::{PreparedQuery, SparqlConstraint};
use crate::graph::Id;
use oxigraph::model::{Literal, NamedNode};
use regex::Regex;
use rustc_hash::FxHashSet;
use std::cmp::Ordering;
use std::sync::Arc;

/// A shape's position among the compiled shapes.
pub(super) type ShapeIndex = usize;

pub(super) struct CompiledShape {
    pub node: Id,
    /// The nearest shape with an IRI that leads to this one, which may be this one itself.
    pub named: Id,
    pub path: Option<Arc<Path>>,
    pub targets: Vec<Target>,
    pub constraints: Vec<Constraint>,
    pub severity: NamedNode,
    pub messages: Vec<Literal>,
    /// Whether the shape leads to a cycle of shapes, or to too many to check by recursion.
    pub needs_worklist: bool,
}

pub(super) enum Target {
    Node(Id),
    Class(Id),
    SubjectsOf(Id),
    ObjectsOf(Id),
    Select(Box<PreparedQuery>),
}

pub(super) struct Constraint {
    /// The property that declares the constraint, such as `sh:minCount`.
    pub parameter: Id,
    /// The value of that property.
    pub argument: Id,
    pub component: NamedNode,
    pub test: Test,
}

/// What the value nodes of a focus node must satisfy.
pub(super) enum Test {
    Each(ValueTest),
    Count(Bound),
    UniqueLang,
    Equals,
    Disjoint,
    /// Each value against each value of another property.
    Ordered(Comparison),
    HasValue,
    Closed(FxHashSet<Id>),
    Qualified {
        shape: ShapeIndex,
        siblings: Vec<ShapeIndex>,
        bound: Bound,
    },
    Property(ShapeIndex),
    Sparql(Box<SparqlConstraint>),
}

/// What a value node must satisfy by itself.
pub(super) enum ValueTest {
    Class,
    Datatype(NamedNode),
    NodeKind {
        iri: bool,
        blank: bool,
        literal: bool,
    },
    Range(Comparison, Literal),
    Length(Bound),
    Pattern(Regex),
    LanguageIn(Vec<String>),
    In(FxHashSet<Id>),
    Shapes(Logic, Vec<ShapeIndex>),
}

/// How many of some shapes a value must conform to.
#[derive(Clone, Copy)]
pub(super) enum Logic {
    All,
    Any,
    ExactlyOne,
    None,
}

#[derive(Clone, Copy)]
pub(super) enum Bound {
    AtLeast(usize),
    AtMost(usize),
}

impl Bound {
    pub fn allows(self, count: usize) -> bool {
        match self {
            Self::AtLeast(least) => count >= least,
            Self::AtMost(most) => count <= most,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Comparison {
    Below,
    AtMost,
    AtLeast,
    Above,
}

impl Comparison {
    /// Values that have no order satisfy no comparison.
    pub fn allows(self, order: Option<Ordering>) -> bool {
        order.is_some_and(match self {
            Self::Below => Ordering::is_lt,
            Self::AtMost => Ordering::is_le,
            Self::AtLeast => Ordering::is_ge,
            Self::Above => Ordering::is_gt,
        })
    }
}

impl CompiledShape {
    /// The shapes that its constraints refer to.
    pub fn references(&self) -> Vec<ShapeIndex> {
        let referred = self
            .constraints
            .iter()
            .flat_map(|constraint| match &constraint.test {
                Test::Each(ValueTest::Shapes(_, shapes)) => shapes.clone(),
                Test::Qualified {
                    shape, siblings, ..
                } => [&[*shape], siblings.as_slice()].concat(),
                Test::Property(shape) => vec![*shape],
                _ => Vec::new(),
            });
        referred.collect()
    }
}
