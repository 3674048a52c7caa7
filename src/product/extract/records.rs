//! Keeps the records that products need beyond the ARM view, from the stream of a model's triples.

use super::ifc_classes;
use super::record::{Properties, Record, local_name};
use crate::graph::{Graph, Id, Node};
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
/// The MIM entities that declare the attributes of those, and of a point.
const READ: &[&str] = &[
    "property_definition",
    "shape_aspect",
    "material_designation",
    "representation_item",
    "literal_number",
    "boolean_literal",
    "cartesian_point",
];
const POINT: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("https://w3id.org/steprdf/mim#cartesian_point");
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

/// Takes a model's own triples. Holding more than is read changes nothing, since the readers start
/// from a record's class.
#[derive(Default)]
pub(crate) struct Records {
    graph: Graph,
    treatments: FxHashMap<Box<str>, Option<Treatment>>,
    /// What each property that has been met is stored as.
    stored_as: FxHashMap<Box<str>, Option<Id>>,
    properties: Properties,
    /// The instance whose triples are passing, if they come in instance order.
    current: Option<(String, Treatment)>,
    has_shapes: bool,
    concerns_products: bool,
}

impl Records {
    /// For a converter's triples: each instance whole, with its types first. Geometry is then
    /// dropped as it passes.
    pub fn in_instance_order() -> Self {
        Self {
            current: Some((String::new(), Treatment::Skip)),
            ..Self::default()
        }
    }

    pub fn triple(&mut self, triple: TripleRef<'_>) {
        if triple.predicate == rdf::TYPE {
            return self.classify(triple);
        }
        let (Some((instance, treatment)), NamedOrBlankNodeRef::NamedNode(subject)) =
            (&mut self.current, triple.subject)
        else {
            return self.keep(triple);
        };
        match (*treatment, triple.object) {
            _ if !is_within(subject, instance) => self.keep(triple),
            (Treatment::Point, TermRef::Literal(name)) if is_name(triple.predicate) => {
                if names_a_centroid(name.value()) {
                    self.concerns_products = true;
                    self.keep(TripleRef::new(subject, rdf::TYPE, POINT));
                    self.keep(triple);
                } else {
                    *treatment = Treatment::Skip;
                }
            }
            (Treatment::Keep | Treatment::Point, _) => self.keep(triple),
            _ => {}
        }
    }

    fn classify(&mut self, triple: TripleRef<'_>) {
        let TermRef::NamedNode(class) = triple.object else {
            return;
        };
        let Some(own) = self.treatment_of(class.as_str()) else {
            return;
        };
        if let (Some((instance, treatment)), NamedOrBlankNodeRef::NamedNode(subject)) =
            (&mut self.current, triple.subject)
        {
            if subject.as_str() == instance {
                *treatment = own.max(*treatment);
            } else if !is_within(subject, instance) {
                subject.as_str().clone_into(instance);
                *treatment = own;
            } else if *treatment != Treatment::Keep {
                // A typed value in a record that is skipped.
                return;
            }
        }
        self.has_shapes |= own == Treatment::Shape;
        self.concerns_products |= matches!(own, Treatment::Structure | Treatment::Keep);
        if own == Treatment::Keep || (own == Treatment::Point && self.current.is_none()) {
            self.keep(triple);
        }
    }

    fn keep(&mut self, triple: TripleRef<'_>) {
        self.has_shapes |= triple.predicate == p21::PARTIAL;
        let property = triple.predicate.as_str();
        let stored = self.stored_as.get(property).copied().unwrap_or_else(|| {
            let stored = stored_name(property).map(|name| {
                let id = self.graph.intern_name(&name);
                self.properties.note(&name, id);
                id
            });
            *self.stored_as.entry(property.into()).or_insert(stored)
        });
        if let Some(property) = stored {
            let fact = [
                self.graph.intern_subject(triple.subject),
                property,
                self.graph.intern(triple.object),
            ];
            self.graph.add(fact);
        }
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

    /// The instances of the wanted classes, each with its class in lower case, by their numbers.
    pub(super) fn all(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<(&str, Record<'_>)> {
        let types = self.graph.named("rdf:type").into_iter();
        let mut classes = FxHashMap::default();
        let mut wanted = |class: Id| {
            let name = || Some(local_name(self.graph.node(class))).filter(|it| is_wanted(it));
            *classes.entry(class).or_insert_with(name)
        };
        let mut records: Vec<_> = types
            .flat_map(|rdf_type| self.graph.pairs(rdf_type))
            .filter_map(|(instance, class)| {
                Some((wanted(class)?, self.record(self.graph.node(instance))))
            })
            .collect();
        Node::sort(&mut records, |(_, record)| record.node);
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
            properties: &self.properties,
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
        _ if ifc_classes::is_read(name) => Treatment::Keep,
        _ => Treatment::Skip,
    })
}

/// `entity.attribute` is stored as `scratch:attribute`, whatever the schema and the entity. None
/// for an attribute that nothing reads.
fn stored_name(property: &str) -> Option<String> {
    let is_of_schema = property.starts_with(ROOT) && !property.starts_with(P21);
    let local = property.rsplit('#').next().unwrap_or_default();
    match local.split_once('.').filter(|_| is_of_schema) {
        None => Some(property.to_owned()),
        Some((_, "ownerhistory" | "objectplacement" | "representation")) => None,
        Some((entity, attribute)) => {
            let is_read = READ.contains(&entity) || ifc_classes::is_read(entity);
            is_read.then(|| format!("scratch:{attribute}"))
        }
    }
}

/// Whether the node is the instance, or one of the lists and typed values under it.
fn is_within(node: NamedNodeRef<'_>, instance: &str) -> bool {
    let path = node.as_str().strip_prefix(instance);
    path.is_some_and(|path| path.is_empty() || path.starts_with('/'))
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
