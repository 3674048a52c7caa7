//! An RDF term as a query holds it. Equal terms are equal values, whichever graph they came from.

use super::catalogue::Catalogue;
use crate::graph::packed::{lies_under_a_model, split_instance};
use crate::graph::{packed_parts, unpack};
use crate::store::canonical;
use oxigraph::model::vocab::xsd;
use oxigraph::model::{GraphName, Literal, NamedNode, Quad, Term, TermRef};
use oxsdatatypes::Double;
use spareval::ExpressionTerm;
use std::rc::Rc;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// An instance of a packed model, or a node under it. The path is packed as an IRI is.
    Instance {
        model: u32,
        number: u32,
        path: Option<Rc<str>>,
    },
    Integer(i64),
    /// The bits of the number, which are the same for every NaN.
    Double(u64),
    Boolean(bool),
    /// Any other term, in the dictionary's packed form.
    Text(Rc<str>),
}

/// A subject, a predicate and an object, with a graph unless it is the default one.
pub(super) type ValueQuad = spareval::InternalQuad<Value>;

impl Value {
    fn double(number: f64) -> Self {
        Self::Double(if number.is_nan() { f64::NAN } else { number }.to_bits())
    }

    pub fn iri(&self) -> Option<&str> {
        match self {
            Self::Text(packed) => packed.strip_prefix('<'),
            _ => None,
        }
    }
}

fn joined(parts: &[&str]) -> Rc<str> {
    parts.concat().into()
}

impl Catalogue {
    pub fn value<'t>(&self, term: impl Into<TermRef<'t>>) -> Value {
        let term = term.into();
        match canonical(term) {
            Some(term) => self.stored_value(term.as_ref()),
            None => self.stored_value(term),
        }
    }

    /// The value of a term that is in its canonical form.
    fn stored_value(&self, term: TermRef<'_>) -> Value {
        self.inline(term)
            .unwrap_or_else(|| Value::Text(joined(&packed_parts(term))))
    }

    /// The value of a pack's text.
    pub fn unpacked(&self, packed: &str) -> Value {
        self.inline(unpack(packed))
            .unwrap_or_else(|| Value::Text(packed.into()))
    }

    fn inline(&self, term: TermRef<'_>) -> Option<Value> {
        match term {
            TermRef::NamedNode(iri) => {
                let (model, tail) = self.model_of(iri.as_str())?;
                let (number, path) = split_instance(tail)?;
                let path = (!path.is_empty()).then(|| joined(&["<", path]));
                Some(Value::Instance {
                    model,
                    number,
                    path,
                })
            }
            TermRef::Literal(literal) => match (literal.datatype(), literal.value()) {
                (xsd::INTEGER, text) => text.parse().ok().map(Value::Integer),
                (xsd::DOUBLE, text) => text
                    .parse::<Double>()
                    .ok()
                    .map(f64::from)
                    .map(Value::double),
                (xsd::BOOLEAN, text) => text.parse().ok().map(Value::Boolean),
                _ => None,
            },
            TermRef::BlankNode(_) => None,
        }
    }

    /// For a value that lies under a model, the place of that model if it is packed.
    pub fn owner(&self, value: &Value) -> Option<Option<u32>> {
        if let Value::Instance { model, .. } = value {
            return Some(Some(*model));
        }
        let iri = value
            .iri()
            .filter(|iri| lies_under_a_model(self.base.as_str(), iri))?;
        Some(self.model_of(iri).map(|(model, _)| model))
    }

    pub fn value_of_expression(&self, term: ExpressionTerm) -> Value {
        match term {
            ExpressionTerm::IntegerLiteral(number) => Value::Integer(number.into()),
            ExpressionTerm::DoubleLiteral(number) => Value::double(number.into()),
            ExpressionTerm::BooleanLiteral(truth) => Value::Boolean(truth.into()),
            other => self.value(&Term::from(other)),
        }
    }

    pub fn term(&self, value: &Value) -> Term {
        match value {
            Value::Instance {
                model,
                number,
                path,
            } => {
                let path = path.as_ref().map_or("", |path| &path[1..]);
                let (prefix, mut digits) = (&self.prefixes[*model as usize], itoa::Buffer::new());
                NamedNode::new_unchecked([prefix, digits.format(*number), path].concat()).into()
            }
            Value::Integer(number) => Literal::from(*number).into(),
            Value::Double(bits) => Literal::from(Double::from(f64::from_bits(*bits))).into(),
            Value::Boolean(truth) => Literal::from(*truth).into(),
            Value::Text(packed) => unpack(packed).into_owned(),
        }
    }

    pub fn expression_term(&self, value: &Value) -> ExpressionTerm {
        match value {
            Value::Integer(number) => ExpressionTerm::IntegerLiteral((*number).into()),
            Value::Double(bits) => ExpressionTerm::DoubleLiteral(f64::from_bits(*bits).into()),
            Value::Boolean(truth) => ExpressionTerm::BooleanLiteral((*truth).into()),
            other => self.term(other).into(),
        }
    }

    /// The value as a pack's texts would have it.
    pub fn packed(&self, value: &Value) -> Rc<str> {
        match value {
            Value::Text(packed) => Rc::clone(packed),
            other => joined(&packed_parts(self.term(other).as_ref())),
        }
    }

    /// The values of a quad that oxigraph gave.
    pub fn values(&self, quad: &Quad) -> ValueQuad {
        ValueQuad {
            subject: self.stored_value(quad.subject.as_ref().into()),
            predicate: self.stored_value(quad.predicate.as_ref().into()),
            object: self.stored_value(quad.object.as_ref()),
            graph_name: self.graph_value(quad.graph_name.as_ref()),
        }
    }

    pub fn graph_value(&self, graph: oxigraph::model::GraphNameRef<'_>) -> Option<Value> {
        use oxigraph::model::GraphNameRef::{BlankNode, DefaultGraph, NamedNode};
        match graph {
            NamedNode(name) => Some(self.value(name)),
            BlankNode(name) => Some(self.value(name)),
            DefaultGraph => None,
        }
    }

    /// `None` if a literal names the graph.
    pub fn graph_name(&self, graph: Option<&Value>) -> Option<GraphName> {
        match graph.map(|graph| self.term(graph)) {
            Some(Term::NamedNode(name)) => Some(name.into()),
            Some(Term::BlankNode(name)) => Some(name.into()),
            Some(Term::Literal(_)) => None,
            None => Some(GraphName::DefaultGraph),
        }
    }

    /// `None` if a term stands where it cannot.
    pub fn quad(&self, quad: &ValueQuad) -> Option<Quad> {
        Some(Quad {
            subject: self.term(&quad.subject).try_into().ok()?,
            predicate: self.term(&quad.predicate).try_into().ok()?,
            object: self.term(&quad.object),
            graph_name: self.graph_name(quad.graph_name.as_ref())?,
        })
    }
}
