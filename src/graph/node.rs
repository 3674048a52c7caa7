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
        Node::sort(&mut nodes, |node| *node);
        nodes
    }
}

impl<'g> Node<'g> {
    /// The values of a property, in an order that does not depend on how the graph was filled.
    pub fn all(self, property: &str) -> Vec<Self> {
        self.all_by_id(self.graph.named(property))
    }

    /// The same, for a property that has been looked up before.
    pub fn all_by_id(self, property: Option<Id>) -> Vec<Self> {
        property.map_or_else(Vec::new, |it| {
            self.graph.sorted(self.graph.objects(self.id, it))
        })
    }

    /// The nodes that have this one as a value of the property.
    pub fn referrers(self, property: &str) -> Vec<Self> {
        let property = self.graph.named(property).into_iter();
        self.graph
            .sorted(property.flat_map(|property| self.graph.subjects(property, self.id)))
    }

    /// The first of [`Self::all`].
    pub fn get(self, property: &str) -> Option<Self> {
        self.get_by_id(self.graph.named(property))
    }

    pub fn get_by_id(self, property: Option<Id>) -> Option<Self> {
        let values = self.graph.objects(self.id, property?);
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
        self.sort_key().cmp(&other.sort_key())
    }

    /// Sorts things in the order of their nodes.
    pub fn sort<T>(things: &mut [T], node: impl Fn(&T) -> Self) {
        things.sort_by_cached_key(|thing| node(thing).sort_key());
    }

    fn sort_key(self) -> (&'g str, usize, &'g str) {
        let text = self.as_str();
        let digits = text.bytes().rev().take_while(u8::is_ascii_digit).count();
        let (stem, number) = text.split_at(text.len() - digits);
        (stem, digits, number)
    }
}
