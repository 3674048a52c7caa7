//! Terms as they are sent to a server, and as they are compared.

use oxigraph::model::vocab::xsd;
use oxigraph::model::{
    GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNode, Term, TermRef, Triple, TripleRef,
};
use std::fmt::Write;

/// Servers differ on what their default graph is, so ours is a named one.
pub(super) const DEFAULT_GRAPH: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("urn:steprdf:default");

pub(super) fn graph_iri(graph: GraphNameRef<'_>) -> NamedNode {
    match graph {
        GraphNameRef::NamedNode(named) => named.into_owned(),
        GraphNameRef::BlankNode(node) => skolem(node.as_str()),
        GraphNameRef::DefaultGraph => DEFAULT_GRAPH.into_owned(),
    }
}

/// A blank node would be another one in each request, and could never be deleted.
fn skolem(label: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("urn:steprdf:blank:{label}"))
}

/// One spelling for each value, the same as in the embedded store.
pub(super) fn normal(term: TermRef<'_>) -> Term {
    match term {
        TermRef::BlankNode(node) => skolem(node.as_str()).into(),
        other => spareval::ExpressionTerm::from(other.into_owned()).into(),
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

/// Doubles get an exponent, where the normal spelling may have 300 digits.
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
