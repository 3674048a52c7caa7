//! Keeps the records that products need beyond the ARM view, from the stream of a model's triples.

use super::ifc_classes;
use super::record::{Record, local_name};
use crate::graph::{Graph, Node};
use crate::mapping::vocabulary::{ARM, MIM, P21, RISK, ROOT, p21};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNodeRef, NamedOrBlankNodeRef, TermRef, TripleRef};
use rustc_hash::FxHashMap;

/// MIM entities that lead from a product to its properties, or hold their values.
const KEPT: &[&str] = &[
    "product_definition_shape",
    "shape_aspect",
    "material_designation",
    "integer_representation_item",
    "real_representation_item",
    "boolean_representation_item",
];
/// Entities that the ARM view has, and whose presence means that a model has a product tree.
const STRUCTURE: &[&str] = &[
    "product_definition",
    "product_definition_with_associated_documents",
    "product_view_definition",
    "part_view_definition",
    "Usage",
];

/// What to do with the triples of an instance. Of its several classes, the last here decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Treatment {
    Skip,
    /// A shape representation, which is only noted.
    Shape,
    /// A part of a product tree, which is only noted.
    Structure,
    /// A point, which is kept if its name makes it a centroid.
    Point,
    Keep,
}

/// Takes a model's own triples in any order.
pub(crate) struct Records {
    graph: Graph,
    treatments: FxHashMap<Box<str>, Option<Treatment>>,
    /// The subject of the latest type. A converter gives an instance's triples together, so
    /// geometry is dropped with no look-up.
    latest: String,
    treatment: Treatment,
    has_shapes: bool,
    concerns_products: bool,
}

impl Default for Records {
    fn default() -> Self {
        Self {
            graph: Graph::default(),
            treatments: FxHashMap::default(),
            latest: String::new(),
            treatment: Treatment::Skip,
            has_shapes: false,
            concerns_products: false,
        }
    }
}

impl Records {
    pub fn triple(&mut self, triple: TripleRef<'_>) {
        let subject = match triple.subject {
            NamedOrBlankNodeRef::NamedNode(iri) => iri.as_str(),
            NamedOrBlankNodeRef::BlankNode(node) => node.as_str(),
        };
        let path = subject.strip_prefix(self.latest.as_str());
        let mut path = path.filter(|path| path.is_empty() || path.starts_with('/'));
        if let (true, TermRef::NamedNode(class)) = (triple.predicate == rdf::TYPE, triple.object) {
            let Some(treatment) = self.treatment_of(class.as_str()) else {
                return;
            };
            match path {
                None => {
                    subject.clone_into(&mut self.latest);
                    (self.treatment, path) = (treatment, Some(""));
                }
                Some("") => self.treatment = self.treatment.max(treatment),
                Some(_) => {}
            }
            self.has_shapes |= treatment == Treatment::Shape;
            self.concerns_products |= matches!(treatment, Treatment::Structure | Treatment::Keep)
                && (path == Some("") || self.treatment == Treatment::Keep);
            if self.treatment == Treatment::Point {
                return;
            }
        }
        match (path, self.treatment, triple.object) {
            (Some(_), Treatment::Point, TermRef::Literal(name)) if is_name(triple.predicate) => {
                if !names_a_centroid(name.value()) {
                    self.treatment = Treatment::Skip;
                    return;
                }
                self.concerns_products = true;
            }
            (None, ..) | (_, Treatment::Keep | Treatment::Point, _) => {}
            _ => return,
        }
        self.keep(triple);
    }

    /// Stores `entity.attribute` as `scratch:attribute`, whatever the schema and the entity.
    fn keep(&mut self, triple: TripleRef<'_>) {
        let property = triple.predicate.as_str();
        self.has_shapes |= triple.predicate == p21::PARTIAL;
        let is_of_schema = property.starts_with(ROOT) && !property.starts_with(P21);
        let local = property.rsplit('#').next().unwrap_or_default();
        let mut fact = self.graph.fact(triple);
        if let Some((_, attribute)) = local.split_once('.').filter(|_| is_of_schema) {
            fact[1] = self.graph.intern_name(&format!("scratch:{attribute}"));
        }
        self.graph.add(fact);
    }

    /// None for a class of some other vocabulary, which says nothing about the instance.
    fn treatment_of(&mut self, class: &str) -> Option<Treatment> {
        match self.treatments.get(class) {
            Some(known) => *known,
            None => *self
                .treatments
                .entry(class.into())
                .or_insert(treatment(class)),
        }
    }

    /// Whether any of the triples were of a record that product trees or properties come from.
    pub fn concerns_products(&self) -> bool {
        self.concerns_products
    }

    /// Whether the file has geometry, or had it before it was skipped.
    pub(super) fn has_shapes(&self) -> bool {
        self.has_shapes
    }

    /// Every instance that was kept, with its class in lower case, in the order of their numbers.
    pub(super) fn all(&self) -> Vec<(&str, Record<'_>)> {
        let types = self.graph.named("rdf:type").into_iter();
        let mut records: Vec<_> = types
            .flat_map(|rdf_type| self.graph.pairs(rdf_type))
            .map(|(instance, class)| {
                (
                    local_name(self.graph.node(class)),
                    self.record(self.graph.node(instance)),
                )
            })
            .collect();
        records.sort_by(|a, b| a.1.node.order(&b.1.node));
        records
    }

    /// The subjects of a property that is not an attribute, such as `p21:location`.
    pub(super) fn having(&self, property: &str) -> impl Iterator<Item = Node<'_>> {
        let pairs = self
            .graph
            .named(property)
            .into_iter()
            .flat_map(|id| self.graph.pairs(id));
        pairs.map(|(subject, _)| self.graph.node(subject))
    }

    /// The record of a node of another graph.
    pub(super) fn find(&self, node: Node<'_>) -> Option<Record<'_>> {
        let id = self.graph.find(node.iri().as_ref().into())?;
        Some(self.record(self.graph.node(id)))
    }

    fn record<'g>(&'g self, node: Node<'g>) -> Record<'g> {
        Record {
            graph: &self.graph,
            node,
        }
    }
}

fn treatment(class: &str) -> Option<Treatment> {
    let (namespace, name) = class.split_at(class.find('#')? + 1);
    Some(match namespace {
        MIM | ARM | RISK if STRUCTURE.contains(&name) => Treatment::Structure,
        MIM if KEPT.contains(&name) => Treatment::Keep,
        MIM if name == "cartesian_point" => Treatment::Point,
        MIM if name.ends_with("_shape_representation") => Treatment::Shape,
        MIM | ARM => Treatment::Skip,
        _ if !namespace.strip_prefix(ROOT)?.starts_with("schema/") => return None,
        _ if name.starts_with("ifc") && !ifc_classes::is_bulk_geometry(name) => Treatment::Keep,
        _ => Treatment::Skip,
    })
}

fn is_name(property: NamedNodeRef<'_>) -> bool {
    property.as_str().ends_with("#arg1") || property.as_str().ends_with(".name")
}

/// Exporters write `centre point`, `center point` or `centroid`.
pub(super) fn names_a_centroid(name: &str) -> bool {
    name.as_bytes()
        .windows(4)
        .any(|letters| letters.eq_ignore_ascii_case(b"cent"))
}
