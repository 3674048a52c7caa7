//! Typed look-ups in a shapes graph, which say what is wrong with an ill-formed one.

use super::vocabulary::sh;
use super::{Names, ill_formed, literal};
use crate::graph::{EntailedGraph, Id, Terms};
use crate::{Error, Result};
use oxigraph::model::vocab::{rdf, xsd};
use oxigraph::model::{Literal, LiteralRef, NamedNode};
use rustc_hash::FxHashSet;

pub(super) struct Reader<'a> {
    pub graph: &'a EntailedGraph<'a>,
    pub names: &'a Names,
}

impl Reader<'_> {
    pub fn terms(&self) -> &Terms<'_> {
        self.graph.terms
    }

    pub fn sh(&self, name: &str) -> Id {
        self.terms().id(&sh(name))
    }

    pub fn show(&self, node: Id) -> String {
        self.names.show(self.terms().get(node).term())
    }

    pub fn unexpected(&self, property: &str, expected: &str, found: Id) -> Error {
        ill_formed(format!(
            "sh:{property} takes {expected}, not {}",
            self.show(found)
        ))
    }

    pub fn all(&self, node: Id, property: &str) -> Vec<Id> {
        self.graph.objects(node, self.sh(property))
    }

    pub fn one(&self, node: Id, property: &str) -> Result<Option<Id>> {
        match self.all(node, property).as_slice() {
            [] => Ok(None),
            [only] => Ok(Some(*only)),
            many => Err(ill_formed(format!(
                "sh:{property} takes one value, not {}",
                many.len()
            ))),
        }
    }

    pub fn required(&self, node: Id, property: &str) -> Result<Id> {
        self.one(node, property)?
            .ok_or_else(|| ill_formed(format!("sh:{property} is missing")))
    }

    /// SHACL compares with the term `true`, so that `"1"^^xsd:boolean` switches nothing on.
    pub fn is_true(&self, property: &str, value: Id) -> Result<bool> {
        match self.terms().get(value).literal() {
            Some(literal) if literal.datatype() == xsd::BOOLEAN => Ok(literal.value() == "true"),
            _ => Err(self.unexpected(property, "true or false", value)),
        }
    }

    pub fn flag(&self, node: Id, property: &str) -> Result<bool> {
        self.one(node, property)?
            .map_or(Ok(false), |value| self.is_true(property, value))
    }

    pub fn literal(&self, property: &str, value: Id) -> Result<Literal> {
        let literal = self
            .terms()
            .get(value)
            .literal()
            .map(LiteralRef::into_owned);
        literal.ok_or_else(|| self.unexpected(property, "a literal", value))
    }

    pub fn text(&self, property: &str, value: Id) -> Result<String> {
        Ok(self.literal(property, value)?.value().to_owned())
    }

    pub fn named_node(&self, property: &str, value: Id) -> Result<NamedNode> {
        let iri = self.terms().get(value).iri().map(NamedNode::from);
        iri.ok_or_else(|| self.unexpected(property, "an IRI", value))
    }

    pub fn iri(&self, property: &str, value: Id) -> Result<Id> {
        self.named_node(property, value).map(|_| value)
    }

    pub fn count(&self, property: &str, value: Id) -> Result<usize> {
        let term = self.terms().get(value);
        match term
            .literal()
            .and_then(|count| literal::integer(count.value()))
        {
            Some(count) if count >= 0 => Ok(usize::try_from(count).unwrap_or(usize::MAX)),
            _ => Err(self.unexpected(property, "a whole number from 0 up", value)),
        }
    }

    pub fn messages(&self, node: Id) -> Result<Vec<Literal>> {
        let messages = self.all(node, "message").into_iter();
        messages
            .map(|message| self.literal("message", message))
            .collect()
    }

    pub fn is_list(&self, node: Id) -> bool {
        let first = self.terms().id(rdf::FIRST);
        node == self.terms().id(rdf::NIL) || !self.graph.objects(node, first).is_empty()
    }

    pub fn list(&self, head: Id) -> Result<Vec<Id>> {
        let [first, rest, nil] = [rdf::FIRST, rdf::REST, rdf::NIL].map(|iri| self.terms().id(iri));
        let mut members = Vec::new();
        let mut seen = FxHashSet::default();
        let mut cell = head;
        while cell != nil {
            if !seen.insert(cell) {
                return Err(ill_formed("one of its lists runs in a circle"));
            }
            let (firsts, rests) = (
                self.graph.objects(cell, first),
                self.graph.objects(cell, rest),
            );
            let ([member], [next]) = (firsts.as_slice(), rests.as_slice()) else {
                let found = self.show(cell);
                return Err(ill_formed(format!(
                    "expected a list such as ( a b ), found {found}"
                )));
            };
            members.push(*member);
            cell = *next;
        }
        Ok(members)
    }
}
