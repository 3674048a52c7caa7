//! Reads the graph node by node, with classes and properties named as in SPARQL: `risk:name`.

use super::{Graph, Id};
use oxigraph::model::{NamedNode, TermRef};
use std::cmp::Ordering;

#[derive(Clone, Copy)]
pub(crate) struct Node<'g> {
    graph: &'g Graph,
    pub id: Id,
}

impl Graph {
    pub fn node(&self, id: Id) -> Node<'_> {
        Node { graph: self, id }
    }

    /// The members of a class, in the order of their instance numbers.
    pub fn instances(&self, class: &str) -> Vec<Node<'_>> {
        self.named(class)
            .map_or_else(Vec::new, |class| self.node(class).referrers("rdf:type"))
    }

    fn sorted(&self, ids: impl Iterator<Item = Id>) -> Vec<Node<'_>> {
        let mut nodes: Vec<_> = ids.map(|id| self.node(id)).collect();
        nodes.sort_by(Node::order);
        nodes
    }
}

impl<'g> Node<'g> {
    /// The values of a property, in an order that does not depend on how the graph was filled.
    pub fn all(self, property: &str) -> Vec<Self> {
        let property = self.graph.named(property).into_iter();
        self.graph
            .sorted(property.flat_map(|property| self.graph.objects(self.id, property)))
    }

    /// The nodes that have this one as a value of the property.
    pub fn referrers(self, property: &str) -> Vec<Self> {
        let property = self.graph.named(property).into_iter();
        self.graph
            .sorted(property.flat_map(|property| self.graph.subjects(property, self.id)))
    }

    /// The first of [`Self::all`].
    pub fn get(self, property: &str) -> Option<Self> {
        let values = self.graph.objects(self.id, self.graph.named(property)?);
        values.map(|id| self.graph.node(id)).min_by(Self::order)
    }

    /// Whether the graph has the triple `self a class`. Supertypes count only if they were added.
    pub fn is(self, class: &str) -> bool {
        match (self.graph.named("rdf:type"), self.graph.named(class)) {
            (Some(rdf_type), Some(class)) => self.graph.has([self.id, rdf_type, class]),
            _ => false,
        }
    }

    pub fn text(self, property: &str) -> Option<&'g str> {
        self.get(property).map(Self::as_str)
    }

    pub fn number(self, property: &str) -> Option<f64> {
        self.text(property)?.parse().ok()
    }

    pub fn term(self) -> TermRef<'g> {
        self.graph.term(self.id)
    }

    /// The IRI, or the text of the literal.
    pub fn as_str(self) -> &'g str {
        match self.term() {
            TermRef::NamedNode(iri) => iri.as_str(),
            TermRef::BlankNode(node) => node.as_str(),
            TermRef::Literal(literal) => literal.value(),
        }
    }

    pub fn iri(self) -> NamedNode {
        NamedNode::new_unchecked(self.as_str())
    }

    /// Text order, with a number at the end compared as a number.
    pub fn order(&self, other: &Self) -> Ordering {
        fn key(text: &str) -> (&str, usize, &str) {
            (
                text.trim_end_matches(|c: char| c.is_ascii_digit()),
                text.len(),
                text,
            )
        }
        key(self.as_str()).cmp(&key(other.as_str()))
    }
}
