//! SHACL property paths.

use super::reader::Reader;
use crate::Result;
use crate::graph::{EntailedGraph, Id, Triples, distinct};
use oxigraph::model::NamedNode;
use rustc_hash::FxHashSet;

/// Paths are followed by recursion, and a path that contains itself has no end.
const MAX_DEPTH: usize = 20;
const MAX_PARTS: usize = 10_000;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Path {
    Predicate(NamedNode, Id),
    Sequence(Vec<Path>),
    Alternative(Vec<Path>),
    Unary(Operator, Box<Path>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Inverse,
    ZeroOrMore,
    OneOrMore,
    ZeroOrOne,
}

impl Operator {
    const ALL: [Self; 4] = [
        Self::Inverse,
        Self::ZeroOrMore,
        Self::OneOrMore,
        Self::ZeroOrOne,
    ];

    /// The local name of its SHACL property.
    pub fn property(self) -> &'static str {
        match self {
            Self::Inverse => "inversePath",
            Self::ZeroOrMore => "zeroOrMorePath",
            Self::OneOrMore => "oneOrMorePath",
            Self::ZeroOrOne => "zeroOrOnePath",
        }
    }
}

impl Path {
    pub(super) fn read(reader: &Reader<'_>, node: Id) -> Result<Self> {
        Self::read_part(reader, node, 0, &mut 0)
    }

    fn read_part(reader: &Reader<'_>, node: Id, depth: usize, parts: &mut usize) -> Result<Self> {
        *parts += 1;
        if depth > MAX_DEPTH || *parts > MAX_PARTS {
            return Err(super::ill_formed(format!(
                "its path contains itself, or has more than {MAX_DEPTH} levels or {MAX_PARTS} parts"
            )));
        }
        let mut part = |node| Self::read_part(reader, node, depth + 1, parts);
        let mut members = |list| -> Result<Vec<Self>> {
            match reader.list(list)?.as_slice() {
                [] => Err(super::ill_formed("its path has an empty list")),
                members => members.iter().copied().map(&mut part).collect(),
            }
        };
        if reader.is_list(node) {
            return members(node).map(Self::Sequence);
        }
        if let Some(iri) = reader.terms().get(node).iri() {
            return Ok(Self::Predicate(iri.into_owned(), node));
        }
        if let Some(list) = reader.one(node, "alternativePath")? {
            return members(list).map(Self::Alternative);
        }
        for operator in Operator::ALL {
            if let Some(inner) = reader.one(node, operator.property())? {
                return Ok(Self::Unary(operator, Box::new(part(inner)?)));
            }
        }
        Err(reader.unexpected("path", "a property path", node))
    }

    /// The nodes that the path leads to, in ascending order. `spare` is an empty list to use.
    pub(super) fn values(&self, graph: &EntailedGraph<'_>, focus: Id, spare: Vec<Id>) -> Vec<Id> {
        match self {
            Self::Predicate(_, id) => distinct(step(graph, &[focus], *id, false, spare)),
            _ => Walk {
                graph,
                reached: FxHashSet::default(),
            }
            .follow(self, &[focus], false),
        }
    }

    /// The path in SPARQL's syntax, with each property written by `name`.
    pub fn written(&self, name: &dyn Fn(&NamedNode) -> String) -> String {
        let joined = |paths: &[Self], separator| {
            let parts: Vec<String> = paths.iter().map(|path| path.written(name)).collect();
            format!("({})", parts.join(separator))
        };
        match self {
            Self::Predicate(iri, _) => name(iri),
            Self::Sequence(steps) => joined(steps, "/"),
            Self::Alternative(paths) => joined(paths, "|"),
            Self::Unary(operator, path) => {
                let inner = match **path {
                    Self::Unary(..) => format!("({})", path.written(name)),
                    _ => path.written(name),
                };
                match operator {
                    Operator::Inverse => format!("^{inner}"),
                    Operator::ZeroOrMore => format!("{inner}*"),
                    Operator::OneOrMore => format!("{inner}+"),
                    Operator::ZeroOrOne => format!("{inner}?"),
                }
            }
        }
    }

    /// The property of the focus node that the path starts with, if there is just one.
    pub fn first_property(&self) -> Option<&NamedNode> {
        match self {
            Self::Predicate(iri, _) => Some(iri),
            Self::Sequence(steps) => steps.first()?.first_property(),
            Self::Alternative(_) | Self::Unary(..) => None,
        }
    }
}

/// One search along a path.
struct Walk<'a> {
    graph: &'a EntailedGraph<'a>,
    /// The nodes that each repetition has given. One inside another need not give them again,
    /// and would take exponential time if it did.
    reached: FxHashSet<(*const Path, Id)>,
}

impl Walk<'_> {
    fn follow(&mut self, path: &Path, starts: &[Id], backwards: bool) -> Vec<Id> {
        let mut follow = |path: &Path, starts: &[Id]| self.follow(path, starts, backwards);
        distinct(match path {
            Path::Predicate(_, id) => step(self.graph, starts, *id, backwards, Vec::new()),
            Path::Sequence(steps) => {
                let next = |nodes: Vec<Id>, step| follow(step, &nodes);
                if backwards {
                    steps.iter().rfold(starts.to_vec(), next)
                } else {
                    steps.iter().fold(starts.to_vec(), next)
                }
            }
            Path::Alternative(paths) => {
                paths.iter().flat_map(|path| follow(path, starts)).collect()
            }
            Path::Unary(Operator::Inverse, path) => self.follow(path, starts, !backwards),
            Path::Unary(Operator::ZeroOrOne, path) => [starts, &follow(path, starts)].concat(),
            Path::Unary(Operator::ZeroOrMore, path) => {
                self.repeat(path, starts.to_vec(), backwards)
            }
            Path::Unary(Operator::OneOrMore, path) => {
                let first = follow(path, starts);
                self.repeat(path, first, backwards)
            }
        })
    }

    fn repeat(&mut self, path: &Path, mut next: Vec<Id>, backwards: bool) -> Vec<Id> {
        let mut nodes = Vec::new();
        loop {
            next.retain(|node| self.reached.insert((path, *node)));
            if next.is_empty() {
                return nodes;
            }
            nodes.extend(&next);
            next = self.follow(path, &next, backwards);
        }
    }
}

fn step(
    graph: &EntailedGraph<'_>,
    starts: &[Id],
    predicate: Id,
    backwards: bool,
    mut ends: Vec<Id>,
) -> Vec<Id> {
    for start in starts.iter().copied().map(Some) {
        if backwards {
            graph.matching([None, Some(predicate), start], &mut |triple| {
                ends.push(triple[0]);
            });
        } else {
            graph.matching([start, Some(predicate), None], &mut |triple| {
                ends.push(triple[2]);
            });
        }
    }
    ends
}
