//! The ontologies that the server offers, whole and term by term.

use super::description::flattened;
use super::owl;
use super::terms::SchemaTerms;
use crate::mapping::Namespace;
use crate::mapping::vocabulary::{P21, RISK};
use crate::schemas::Schemas;
use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::{BlankNodeRef, NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxHashMap;

const RISK_TURTLE: &str = include_str!("../../ontology/risk.ttl");
const P21_TURTLE: &str = include_str!("../../ontology/p21.ttl");

/// An ontology: generated from a schema, or one of the two that steprdf adds.
pub(crate) struct Vocabulary {
    namespace: String,
    triples: Vec<Triple>,
}

impl Vocabulary {
    /// `prefix` is `mim`, `arm`, `risk`, `p21` or the name of another schema.
    pub fn find(prefix: &str, schemas: &Schemas) -> Option<Self> {
        let namespace = match prefix {
            "risk" => return Self::parsed(RISK, RISK_TURTLE),
            "p21" => return Self::parsed(P21, P21_TURTLE),
            "mim" => Namespace::mim(),
            "arm" => Namespace::arm(),
            other => Namespace::of_other_schema(other),
        };
        let mut descriptions = Vec::new();
        let mut described = rustc_hash::FxHashSet::default();
        // Schemas that share a namespace may differ on a term, so each term is taken from one.
        for schema in schemas.for_namespace(&namespace) {
            let mut own = owl::ontology(SchemaTerms {
                schema: &schema,
                namespace: &namespace,
            });
            let is_first = descriptions.is_empty();
            own.retain(|own| {
                own.subject
                    .as_ref()
                    .map_or(is_first, |term| !described.contains(term))
            });
            described.extend(own.iter().filter_map(|own| own.subject.clone()));
            descriptions.extend(own);
        }
        let triples = flattened(descriptions);
        (!triples.is_empty()).then(|| Self {
            namespace: namespace.as_str().to_owned(),
            triples,
        })
    }

    /// The prefix of the vocabulary whose ontology or namespace has this IRI.
    pub fn prefix_of(iri: &str) -> Option<String> {
        let namespace = [iri.strip_suffix('#').unwrap_or(iri), "#"].concat();
        match (namespace.as_str(), Namespace::split(&namespace)) {
            (RISK, _) => Some("risk".to_owned()),
            (P21, _) => Some("p21".to_owned()),
            (_, Some((namespace, ""))) => Some(namespace.prefix().to_owned()),
            _ => None,
        }
    }

    fn parsed(namespace: &str, turtle: &str) -> Option<Self> {
        let quads = RdfParser::from_format(RdfFormat::Turtle).for_slice(turtle);
        let triples = quads
            .map(|quad| quad.ok().map(Triple::from))
            .collect::<Option<_>>()?;
        Some(Self {
            namespace: namespace.to_owned(),
            triples,
        })
    }

    pub fn triples(&self) -> &[Triple] {
        &self.triples
    }

    /// The IRI of a term, or of the ontology itself for an empty name. It is not checked.
    pub fn iri_of(&self, local_name: &str) -> NamedNode {
        let iri = format!("{}{local_name}", self.namespace);
        NamedNode::new_unchecked(if local_name.is_empty() {
            iri.trim_end_matches('#')
        } else {
            &iri
        })
    }

    /// The names of the terms, with repeats.
    pub fn local_names(&self) -> impl Iterator<Item = &str> {
        self.triples
            .iter()
            .filter_map(|triple| match &triple.subject {
                NamedOrBlankNode::NamedNode(term) => term.as_str().strip_prefix(&self.namespace),
                NamedOrBlankNode::BlankNode(_) => None,
            })
    }

    /// The triples about a term, with their blank nodes, and the axioms of other terms that use it.
    pub fn term(&self, local_name: &str) -> Vec<Triple> {
        let term = self.iri_of(local_name);
        let mut of_blank_nodes = FxHashMap::<BlankNodeRef<'_>, Vec<&Triple>>::default();
        let mut found = Vec::new();
        for triple in &self.triples {
            match (&triple.subject, &triple.object) {
                (NamedOrBlankNode::BlankNode(node), _) => of_blank_nodes
                    .entry(node.as_ref())
                    .or_default()
                    .push(triple),
                (NamedOrBlankNode::NamedNode(own), _) if *own == term => found.push(triple),
                (_, Term::NamedNode(own)) if *own == term => found.push(triple),
                _ => {}
            }
        }
        let mut next = 0;
        while let Some(triple) = found.get(next) {
            if let Term::BlankNode(node) = &triple.object {
                found.extend(of_blank_nodes.remove(&node.as_ref()).unwrap_or_default());
            }
            next += 1;
        }
        found.into_iter().cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_ontology_describes_itself_and_a_term_of_its_own() {
        for (prefix, term) in [
            ("mim", "risk"),
            ("arm", "risk"),
            ("risk", "Risk"),
            ("p21", "Model"),
        ] {
            let vocabulary = Vocabulary::find(prefix, &Schemas::default()).unwrap();
            assert!(!vocabulary.term("").is_empty(), "{prefix}");
            assert!(!vocabulary.term(term).is_empty(), "{prefix}:{term}");
            assert!(vocabulary.term("no_such_term").is_empty());
        }
        assert!(Vocabulary::find("ifc4", &Schemas::default()).is_none());
    }
}
