//! Reads products from `risk:` triples.

use super::load::VERSION_OF_VIEW;
use super::model::{Definition, External, Product, Products, Usage};
use crate::derive::PERMALINK;
use crate::graph::{Graph, Id, Node};
use crate::mapping::ModelIri;
use rustc_hash::FxHashMap;

/// A user attribute, a validation property, or a member of an IFC property or quantity set.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Property {
    pub set: String,
    pub name: String,
    pub value: String,
    pub unit: String,
}

impl Products {
    /// Reads the products of all models in the graph, and joins them.
    pub fn read(graph: &Graph) -> Self {
        Self::unjoined(graph).identified().with_references_matched()
    }

    /// One product for each node, whatever the ids say.
    pub(super) fn unjoined(graph: &Graph) -> Self {
        let mut all = Self::default();
        let mut places: FxHashMap<Id, usize> = FxHashMap::default();
        let mut nodes = Vec::new();
        let externals = externals(graph);
        for node in graph.instances("risk:Product") {
            for version in node.referrers("risk:definitionOf") {
                places.insert(version.id, all.definitions.len());
                nodes.push(version);
                let external = externals.get(&version.id).or(externals.get(&node.id));
                all.definitions.push(Definition {
                    product: all.products.len(),
                    iris: vec![version.iri()],
                    version: text(version, "risk:versionId"),
                    material: text(version, "risk:material"),
                    mass_kg: version.number("risk:massKg"),
                    external: external.cloned(),
                    ..Definition::default()
                });
            }
            all.products.push(product(node));
        }
        for (parent, version) in nodes.iter().enumerate() {
            for node in version.referrers("risk:parent") {
                let child = node.get("risk:child");
                let Some(&child) = child.and_then(|child| places.get(&child.id)) else {
                    continue;
                };
                all.usages.push(Usage {
                    iri: node.iri(),
                    parent,
                    child,
                    quantity: node.number("risk:quantity").unwrap_or(1.0),
                    names: [texts(node, "risk:occurrenceName"), texts(node, "risk:tag")].concat(),
                    stated: [version.iri(), nodes[child].iri()],
                    repeats: None,
                });
            }
        }
        all.indexed()
    }
}

fn product(node: Node<'_>) -> Product {
    let model = node.get("risk:model");
    let is_value_of = |property| !node.referrers(property).is_empty();
    Product {
        id: text(node, "risk:id"),
        name: text(node, "risk:name"),
        iris: vec![node.iri()],
        permalinks: Vec::from_iter(node.get(PERMALINK).map(Node::iri)),
        models: Vec::from_iter(model.map(|model| ModelIri::new(model.iri()))),
        tags: texts(node, "risk:tag"),
        is_ifc: node.get("risk:globalId").is_some(),
        is_named_by_risk: is_value_of("risk:impactedProduct") || is_value_of("risk:source"),
        has_shapes: model.is_some_and(|model| model.get("risk:hasShapes").is_some()),
        ..Product::default()
    }
}

/// The external references, by the product or the definition that each is about.
fn externals(graph: &Graph) -> FxHashMap<Id, External> {
    fn definition_of(node: Node<'_>) -> Node<'_> {
        match node.get("risk:definitionOf") {
            Some(_) => node,
            None => node.get(VERSION_OF_VIEW).unwrap_or(node),
        }
    }
    let property = graph.named("p21:fromInstance").into_iter();
    let mut links: Vec<_> = property
        .flat_map(|property| graph.pairs(property))
        .map(|(link, stub)| (graph.node(link), graph.node(stub)))
        .collect();
    // Of several files for one product, the last that was found counts.
    links.sort_by_key(|(link, _)| (link.get("p21:toModel").is_some(), link.as_str()));
    let entry = |(link, stub): (Node<'_>, Node<'_>)| {
        let (model, anchored) = (link.get("p21:toModel"), link.get("p21:toInstance"));
        let external = External {
            model: model.map(|model| ModelIri::new(model.iri())),
            definition: anchored.map(|view| definition_of(view).iri()),
        };
        (definition_of(stub).id, external)
    };
    links.into_iter().map(entry).collect()
}

/// The properties of a definition in all its models, sorted. The graph needs the whole derived
/// graphs of those models.
pub(crate) fn properties(graph: &Graph, definition: &Definition) -> Vec<Property> {
    let nodes = definition.iris.iter();
    let nodes = nodes.filter_map(|iri| graph.find(iri.as_ref().into()));
    let mut properties = Vec::new();
    for set in nodes.flat_map(|node| graph.node(node).all("risk:propertySet")) {
        properties.extend(set.all("risk:member").into_iter().map(|member| Property {
            set: text(set, "risk:name"),
            name: text(member, "risk:name"),
            value: text(member, "risk:value"),
            unit: text(member, "risk:unit"),
        }));
    }
    properties.sort();
    properties.dedup();
    properties
}

fn text(node: Node<'_>, property: &str) -> String {
    node.text(property).unwrap_or_default().to_owned()
}

fn texts(node: Node<'_>, property: &str) -> Vec<String> {
    let values = node.all(property).into_iter();
    values.map(|value| value.as_str().to_owned()).collect()
}
