//! Triples gathered in any order, with their literals already read as values.

use crate::mapping::numbers;
use crate::mapping::vocabulary::{RDF_JSON, p21};
use crate::part21::{self, Value};
use oxigraph::model::vocab::xsd;
use oxigraph::model::{
    BlankNode, LiteralRef, NamedNode, NamedNodeRef, NamedOrBlankNode, TermRef, TripleRef,
};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::sync::Arc;

/// An IRI or a blank node.
pub(super) type Node = u32;

#[derive(Debug)]
pub(super) enum Object {
    Node(Node),
    Literal(Value),
    /// A literal whose text does not fit its datatype.
    Malformed(Box<str>),
}

pub(super) struct Edge {
    pub subject: Node,
    pub predicate: Node,
    pub object: Object,
    /// Whether the triple has found its place in the file.
    pub carried: Cell<bool>,
}

#[derive(Default)]
pub(super) struct Graph {
    /// IRIs, and blank nodes as `_:label`.
    names: Vec<Arc<str>>,
    nodes: FxHashMap<Arc<str>, Node>,
    /// Predicates again, in a map small enough to stay in the cache.
    predicates: FxHashMap<Arc<str>, Node>,
    pub edges: Vec<Edge>,
    /// Once indexed: where each node's edges start.
    starts: Vec<usize>,
}

impl Graph {
    pub fn insert(&mut self, triple: TripleRef<'_>) {
        let last = self.edges.last().map(|edge| edge.subject);
        let subject = match (TermRef::from(triple.subject), last) {
            (TermRef::NamedNode(iri), Some(last)) if self.name(last) == iri.as_str() => last,
            (TermRef::NamedNode(iri), _) => self.intern(iri.as_str()),
            (blank, _) => self.intern(&blank.to_string()),
        };
        let predicate = self
            .predicates
            .get(triple.predicate.as_str())
            .copied()
            .unwrap_or_else(|| {
                let node = self.intern(triple.predicate.as_str());
                self.predicates
                    .insert(self.names[node as usize].clone(), node);
                node
            });
        let object = match triple.object {
            TermRef::NamedNode(iri) => Object::Node(self.intern(iri.as_str())),
            TermRef::BlankNode(blank) => Object::Node(self.intern(&blank.to_string())),
            TermRef::Literal(literal) => read_literal(literal).map_or_else(
                || Object::Malformed(literal.to_string().into()),
                Object::Literal,
            ),
        };
        self.edges.push(Edge {
            subject,
            predicate,
            object,
            carried: Cell::new(false),
        });
    }

    pub fn intern(&mut self, name: &str) -> Node {
        if let Some(node) = self.nodes.get(name) {
            return *node;
        }
        let (node, name) = (self.names.len() as Node, Arc::<str>::from(name));
        self.names.push(name.clone());
        self.nodes.insert(name, node);
        node
    }

    /// Sorts the edges for look-up, and drops triples that were given twice.
    pub fn index(&mut self) {
        self.edges.sort_unstable_by(|a, b| {
            let place = |edge: &Edge| (edge.subject, edge.predicate);
            place(a)
                .cmp(&place(b))
                .then_with(|| a.object.key().cmp(&b.object.key()))
        });
        self.edges.dedup_by(|a, b| {
            (a.subject, a.predicate) == (b.subject, b.predicate) && a.object.key() == b.object.key()
        });
        self.starts = vec![0; self.names.len() + 1];
        for edge in &self.edges {
            self.starts[edge.subject as usize + 1] += 1;
        }
        for node in 0..self.names.len() {
            self.starts[node + 1] += self.starts[node];
        }
    }

    pub fn node_count(&self) -> usize {
        self.names.len()
    }

    pub fn name(&self, node: Node) -> &str {
        &self.names[node as usize]
    }

    pub fn is_blank(&self, node: Node) -> bool {
        self.name(node).starts_with("_:")
    }

    pub fn term(&self, node: Node) -> NamedOrBlankNode {
        match self.name(node).strip_prefix("_:") {
            Some(label) => BlankNode::new_unchecked(label).into(),
            None => NamedNode::new_unchecked(self.name(node)).into(),
        }
    }

    pub fn node(&self, iri: NamedNodeRef<'_>) -> Option<Node> {
        self.nodes.get(iri.as_str()).copied()
    }

    pub fn predicates(&self) -> impl Iterator<Item = Node> + '_ {
        self.predicates.values().copied()
    }

    pub fn has_predicate(&self, iri: NamedNodeRef<'_>) -> bool {
        self.predicates.contains_key(iri.as_str())
    }

    pub fn edges_of(&self, subject: Node) -> &[Edge] {
        &self.edges[self.starts[subject as usize]..self.starts[subject as usize + 1]]
    }

    pub fn objects(&self, subject: Node, predicate: Node) -> &[Edge] {
        let edges = self.edges_of(subject);
        let from = &edges[edges.partition_point(|edge| edge.predicate < predicate)..];
        &from[..from.partition_point(|edge| edge.predicate == predicate)]
    }

    /// The objects, which count as carried from now on.
    pub fn take(&self, subject: Node, predicate: Node) -> &[Edge] {
        let edges = self.objects(subject, predicate);
        edges.iter().for_each(|edge| edge.carried.set(true));
        edges
    }

    /// A node as a message shows it.
    pub fn show(&self, node: Node) -> String {
        if self.is_blank(node) {
            self.name(node).to_owned()
        } else {
            format!("<{}>", self.name(node))
        }
    }
}

impl Object {
    fn key(&self) -> (Option<Node>, String) {
        match self {
            Self::Node(node) => (Some(*node), String::new()),
            Self::Literal(value) => (None, value.to_string()),
            Self::Malformed(text) => (None, text.to_string()),
        }
    }

    pub fn node(&self) -> Option<Node> {
        match self {
            Self::Node(node) => Some(*node),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Literal(Value::String(text)) => Some(text),
            _ => None,
        }
    }

    pub fn count(&self) -> Option<usize> {
        match self {
            Self::Literal(Value::Integer(count)) => usize::try_from(*count).ok(),
            _ => None,
        }
    }

    /// Some stores give a boolean back as 1.
    pub fn is_true(&self) -> bool {
        matches!(self, Self::Literal(Value::Enumeration(item)) if item == "T")
            || self.count() == Some(1)
    }
}

const INTEGER_TYPES: [NamedNodeRef<'_>; 13] = [
    xsd::INTEGER,
    xsd::LONG,
    xsd::INT,
    xsd::SHORT,
    xsd::BYTE,
    xsd::NON_NEGATIVE_INTEGER,
    xsd::POSITIVE_INTEGER,
    xsd::NON_POSITIVE_INTEGER,
    xsd::NEGATIVE_INTEGER,
    xsd::UNSIGNED_LONG,
    xsd::UNSIGNED_INT,
    xsd::UNSIGNED_SHORT,
    xsd::UNSIGNED_BYTE,
];

/// Dates, tagged text and other datatypes that Part 21 lacks are strings.
fn read_literal(literal: LiteralRef<'_>) -> Option<Value> {
    let (text, datatype) = (literal.value(), literal.datatype());
    let item = |item: &str| Some(Value::Enumeration(item.to_ascii_uppercase()));
    match datatype {
        xsd::STRING => Some(Value::String(text.to_owned())),
        xsd::DOUBLE | xsd::DECIMAL | xsd::FLOAT => text.trim().parse().ok().map(Value::Real),
        RDF_JSON => numbers::read_json(text),
        xsd::BOOLEAN => match text.trim() {
            "true" | "1" => item("T"),
            "false" | "0" => item("F"),
            _ => None,
        },
        p21::ENUMERATION => {
            item(text).filter(|_| part21::is_keyword(text) && !text.starts_with('!'))
        }
        p21::BINARY => part21::is_binary(text).then(|| Value::Binary(text.to_ascii_uppercase())),
        p21::EXTERNAL => part21::is_external(text).then(|| Value::External(text.to_owned())),
        _ if INTEGER_TYPES.contains(&datatype) => text.trim().parse().ok().map(Value::Integer),
        _ => Some(Value::String(text.to_owned())),
    }
}
