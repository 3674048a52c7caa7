//! Terms as they are sent to a server, and as they are compared.

use oxigraph::model::vocab::xsd;
use oxigraph::model::{
    GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNode, Term, TermRef, Triple, TripleRef,
};
use std::fmt::Write;

/// The named graph that serves as our default graph, since servers differ on what theirs is.
pub(super) const DEFAULT_GRAPH: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("urn:steprdf:default");

pub(super) fn graph_iri(graph: GraphNameRef<'_>) -> NamedNode {
    match graph {
        GraphNameRef::NamedNode(named) => named.into_owned(),
        GraphNameRef::BlankNode(node) => skolem(node.as_str()),
        GraphNameRef::DefaultGraph => DEFAULT_GRAPH.into_owned(),
    }
}

/// An IRI in place of a blank node, which would be a new node in each request and could never be
/// deleted.
fn skolem(label: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("urn:steprdf:blank:{label}"))
}

/// One spelling for each value, the same as in the embedded store.
pub(super) fn normal(term: TermRef<'_>) -> Term {
    match term {
        TermRef::BlankNode(node) => skolem(node.as_str()).into(),
        other => crate::store::canonical(other).unwrap_or_else(|| other.into_owned()),
    }
}

pub(super) fn normal_triple(triple: TripleRef<'_>) -> Triple {
    let subject = match triple.subject.into_owned() {
        NamedOrBlankNode::BlankNode(node) => skolem(node.as_str()),
        NamedOrBlankNode::NamedNode(iri) => iri,
    };
    Triple::new(subject, triple.predicate, normal(triple.object))
}

pub(super) fn as_double(term: &Term) -> Option<f64> {
    match term {
        Term::Literal(literal) if literal.datatype() == xsd::DOUBLE => literal.value().parse().ok(),
        _ => None,
    }
}

/// A term as it is sent. Doubles get an exponent, since their normal spelling may have 300 digits.
pub(super) fn spelled(term: &Term) -> String {
    match as_double(term).filter(|number| number.is_finite()) {
        Some(number) => format!("\"{number:e}\"^^{}", xsd::DOUBLE),
        None => term.to_string(),
    }
}

pub(super) fn write_line(triple: &Triple, text: &mut String) {
    let _ = writeln!(
        text,
        "{} {} {} .",
        triple.subject,
        triple.predicate,
        spelled(&triple.object)
    );
}
