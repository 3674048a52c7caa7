//! A term's statements as a tree, from which OWL axioms and SHACL shapes are written.

use oxigraph::model::vocab::{rdf, rdfs};
use oxigraph::model::{
    BlankNode, Literal, NamedNode, NamedNodeRef, NamedOrBlankNode, Term, Triple,
};

/// The object of a statement.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Value {
    Term(Term),
    /// A blank node.
    Node(Statements),
    List(Vec<Value>),
}

/// Predicates and their objects.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Statements(Vec<(NamedNodeRef<'static>, Value)>);

/// A term and what is said about it.
pub(super) struct Description {
    /// `None` for an axiom that is a blank node of its own.
    pub subject: Option<NamedNode>,
    pub statements: Statements,
}

impl Statements {
    pub fn of_type(class: NamedNodeRef<'static>) -> Self {
        Self::one(rdf::TYPE, class)
    }

    pub fn one(predicate: NamedNodeRef<'static>, object: impl Into<Value>) -> Self {
        Self::default().with(predicate, object)
    }

    pub fn with(mut self, predicate: NamedNodeRef<'static>, object: impl Into<Value>) -> Self {
        self.0.push((predicate, object.into()));
        self
    }

    /// Adds one statement for each object, and so none for `None`.
    pub fn with_each<V: Into<Value>>(
        self,
        predicate: NamedNodeRef<'static>,
        objects: impl IntoIterator<Item = V>,
    ) -> Self {
        objects.into_iter().fold(self, |statements, object| {
            statements.with(predicate, object)
        })
    }

    pub fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub fn labelled(self, label: &str, comment: Option<&str>) -> Self {
        self.with(rdfs::LABEL, label)
            .with_each(rdfs::COMMENT, comment)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn about(self, subject: NamedNode) -> Description {
        Description {
            subject: Some(subject),
            statements: self,
        }
    }

    pub fn alone(self) -> Description {
        Description {
            subject: None,
            statements: self,
        }
    }
}

impl Value {
    pub fn list<V: Into<Value>>(members: impl IntoIterator<Item = V>) -> Self {
        Self::List(members.into_iter().map(Into::into).collect())
    }
}

macro_rules! terms_into_values {
    ($($source:ty => $term:ty),*) => {
        $(impl From<$source> for Value {
            fn from(source: $source) -> Self {
                Self::Term(<$term>::from(source).into())
            }
        })*
    };
}

terms_into_values!(
    NamedNode => NamedNode, NamedNodeRef<'_> => NamedNode,
    Literal => Literal, &str => Literal, String => Literal, u64 => Literal
);

impl From<Statements> for Value {
    fn from(statements: Statements) -> Self {
        Self::Node(statements)
    }
}

/// The triples of the descriptions. Blank nodes are numbered, so the result never varies.
pub(super) fn flattened(descriptions: impl IntoIterator<Item = Description>) -> Vec<Triple> {
    let mut graph = Flattener::default();
    for description in descriptions {
        match description.subject {
            Some(subject) => graph.node(subject.into(), description.statements),
            None => drop(graph.blank_node(description.statements)),
        }
    }
    graph.triples
}

#[derive(Default)]
struct Flattener {
    triples: Vec<Triple>,
    blank_nodes: usize,
}

impl Flattener {
    fn node(&mut self, subject: NamedOrBlankNode, statements: Statements) {
        for (predicate, value) in statements.0 {
            let object = self.term(value);
            self.triples
                .push(Triple::new(subject.clone(), predicate, object));
        }
    }

    fn term(&mut self, value: Value) -> Term {
        match value {
            Value::Term(term) => term,
            Value::Node(statements) => self.blank_node(statements),
            Value::List(members) => members.into_iter().rfold(rdf::NIL.into(), |rest, first| {
                self.blank_node(
                    Statements::one(rdf::FIRST, first).with(rdf::REST, Value::Term(rest)),
                )
            }),
        }
    }

    fn blank_node(&mut self, statements: Statements) -> Term {
        self.blank_nodes += 1;
        // Padded, because Turtle is written in the order of the labels.
        let node = BlankNode::new_unchecked(format!("n{:07}", self.blank_nodes));
        self.node(node.clone().into(), statements);
        node.into()
    }
}
