//! Derives what SPARQL rules cannot: IFC objects with or without their schema, properties with
//! their units, and cycles. The rules in `queries/shortcuts/` carry on from these triples.

mod declared_units;
mod ifc;
mod ifc_classes;
mod ifc_materials;
mod ifc_properties;
mod ifc_units;
mod record;
mod records;
mod step;
mod units;

pub(crate) use declared_units::declared_units;
pub(crate) use ifc_classes::{IfcRole, lists_related_objects};
pub(crate) use records::Records;

use super::Products;
use super::names::is_placeholder;
use crate::graph::{Fact, Graph, named};
use crate::mapping::ModelIri;
use oxigraph::model::{Literal, NamedNode, Term, TripleRef};

/// The triples that an extraction gives, interned, since a large IFC file gives millions.
#[derive(Default)]
pub(crate) struct Output {
    terms: Graph,
    facts: Vec<Fact>,
}

impl Output {
    pub fn triples(&self) -> impl Iterator<Item = TripleRef<'_>> {
        self.facts
            .iter()
            .filter_map(|fact| self.terms.triple(*fact))
    }

    fn add(&mut self, subject: &NamedNode, property: &str, object: impl Into<Term>) {
        let terms = &mut self.terms;
        self.facts.push([
            terms.intern_subject(subject.into()),
            terms.intern_name(property),
            terms.intern(&object.into()),
        ]);
    }

    /// Adds text, unless it is blank.
    fn text(&mut self, subject: &NamedNode, property: &str, text: &str) {
        if !text.trim().is_empty() {
            self.add(subject, property, Literal::from(text));
        }
    }

    fn property(&mut self, node: &NamedNode, name: &str, value: Option<Literal>, unit: &str) {
        self.add(node, "risk:name", Literal::from(name));
        if let Some(value) = value {
            self.add(node, "risk:value", value);
        }
        self.text(node, "risk:unit", unit);
    }
}

/// An IRI for a node that the file does not have, under that of an instance.
fn below(instance: &NamedNode, path: impl std::fmt::Display) -> NamedNode {
    NamedNode::new_unchecked(format!("{}/{path}", instance.as_str()))
}

/// What the shortcut rules start from. `view` has the model's ARM view.
pub(crate) fn before_rules(model: &ModelIri, records: Records, view: &Graph) -> Output {
    let mut out = Output::default();
    let model = model.graph().into_owned();
    out.add(&model, "rdf:type", named("scratch:ProductModel"));
    if records.has_shapes() {
        out.add(&model, "scratch:hasShapes", Literal::from(true));
    }
    ifc::extract(&records, &mut out);
    step::extract(&records, view, &mut out);
    out
}

/// Once the rules have made the tree: names the usages whose products have only a placeholder for
/// a name, and marks those that close a cycle.
pub(crate) fn after_rules(derived: &Graph) -> Output {
    let mut out = Output::default();
    if derived.named("risk:hasPart").is_some() {
        let all = Products::unjoined(derived);
        for usage in &all.usages {
            let name = usage.names.first().filter(|name| !is_placeholder(name));
            if let Some(name) = name.filter(|_| is_placeholder(all.product_of(usage.child).label()))
            {
                out.text(&usage.iri, "risk:name", name);
            }
        }
        for (usage, message) in all.cycles() {
            out.text(&usage.iri, "risk:cycle", &message);
        }
    }
    out
}
