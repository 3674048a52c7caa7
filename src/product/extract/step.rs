//! The properties, material and mass of products in ISO 10303 data.

use super::record::Record;
use super::records::{Records, names_a_centroid};
use super::units::{MOST_STEPS, Unit, mass_rank};
use super::{Output, below};
use crate::graph::{Graph, Node, named};
use oxigraph::model::{Literal, NamedNode, TermRef};
use rustc_hash::FxHashMap;

const DESCRIBES: &str = "arm:assigned_property.described_element";
const VERSION: &str = "arm:product_view_definition.defined_version";
const USER_ATTRIBUTE: &str = "user attribute";

/// One item of a property's representation.
struct Item<'g> {
    node: Node<'g>,
    representation: &'g str,
    name: String,
    value: Literal,
    unit: Unit,
}

struct Reader<'g> {
    records: &'g Records,
    view: &'g Graph,
    /// For each product view, its shape; for each shape, its aspects; and the materials designated.
    attached: FxHashMap<&'g str, Vec<Record<'g>>>,
}

pub(super) fn extract(records: &Records, view: &Graph, out: &mut Output) {
    let mut attached: FxHashMap<&str, Vec<Record<'_>>> = FxHashMap::default();
    for (class, record) in records.all(|class| !class.starts_with("ifc")) {
        let owners = match class {
            "product_definition_shape" => record.all((3, "definition")),
            "shape_aspect" => record.all((3, "of_shape")),
            "material_designation" => record.all((2, "definitions")),
            _ => continue,
        };
        for owner in owners {
            attached
                .entry(owner.node.as_str())
                .or_default()
                .push(record);
        }
    }
    let reader = Reader {
        records,
        view,
        attached,
    };
    for node in view.instances("arm:product_view_definition") {
        if !node.is("arm:risk_perception") && !node.is("arm:risk_consequence") {
            reader.product_view(node, out);
        }
    }
    reader.anchored_components(out);
}

impl<'g> Reader<'g> {
    fn product_view(&self, view: Node<'g>, out: &mut Output) {
        let iri = view.iri();
        let (mut materials, mut masses) = (Vec::new(), Vec::new());
        for property in self.properties_of(view) {
            let items = self.items(property);
            if items.is_empty() {
                continue;
            }
            let set = below(&property.iri(), "set");
            let (set_name, names) = names(property, &items);
            out.add(&iri, "scratch:propertySet", set.clone());
            out.text(&set, "risk:name", &set_name);
            for (item, name) in items.into_iter().zip(names) {
                let text = item.value.value();
                let number = text.parse().ok();
                if ["material", "material name"].contains(&name.trim().to_lowercase().as_str())
                    && number.is_none()
                {
                    materials.push(text.to_owned());
                }
                let rank = mass_rank(&name).or(mass_rank(&item.name));
                masses.extend(rank.zip(number.and_then(|number| item.unit.in_kilograms(number))));
                let member = below(
                    &set,
                    item.node.as_str().rsplit('/').next().unwrap_or_default(),
                );
                out.add(&set, "risk:member", member.clone());
                out.property(&member, &name, Some(item.value), &item.unit.symbol);
            }
        }
        let designations = self.attached_to(view.as_str(), "material_designation");
        materials.extend(designations.map(|record| record.text((1, "name")).to_owned()));
        materials.extend(raw_materials(view).map(str::to_owned));
        if let Some(material) = materials.iter().find(|name| !name.trim().is_empty()) {
            out.text(&iri, "scratch:material", material);
        }
        if let Some((_, mass)) = masses.into_iter().min_by_key(|(rank, _)| *rank) {
            out.add(&iri, "scratch:massKg", Literal::from(mass));
        }
    }

    /// Those of the view and of its shape. Some exporters put a part's validation properties on
    /// the one aspect that stands for its solid, and others repeat them there.
    fn properties_of(&self, view: Node<'g>) -> Vec<Node<'g>> {
        let of_record = |record: Record<'_>| {
            let node = self.view.find(record.node.iri().as_ref().into());
            node.map_or_else(Vec::new, |id| self.view.node(id).referrers(DESCRIBES))
        };
        let is_geometric = |property: &Node<'_>| kind(*property) == "geometric validation property";
        let mut properties = view.referrers(DESCRIBES);
        for shape in self.attached_to(view.as_str(), "product_definition_shape") {
            properties.extend(of_record(shape));
            if !properties.iter().any(is_geometric) {
                let aspects = self
                    .attached_to(shape.node.as_str(), "shape_aspect")
                    .map(of_record);
                let mut solids: Vec<_> =
                    aspects.filter(|own| own.iter().any(is_geometric)).collect();
                if solids.len() == 1 {
                    properties.append(&mut solids[0]);
                }
            }
        }
        properties
    }

    fn attached_to(&self, owner: &str, class: &'static str) -> impl Iterator<Item = Record<'g>> {
        let records = self.attached.get(owner).into_iter().flatten().copied();
        records.filter(move |record| record.class() == class)
    }

    fn items(&self, property: Node<'g>) -> Vec<Item<'g>> {
        let mut items = Vec::new();
        for link in property.referrers("arm:property_definition_representation.definition") {
            for holder in link.all("arm:property_definition_representation.rep") {
                let representation = holder.text("arm:representation.name").unwrap_or_default();
                let nodes = holder.all("arm:representation.items").into_iter();
                items.extend(nodes.filter_map(|node| self.item(node, representation)));
            }
        }
        items
    }

    fn item(&self, node: Node<'g>, representation: &'g str) -> Option<Item<'g>> {
        let mut name = node
            .text("arm:representation_item.name")
            .unwrap_or_default();
        let measure = node.get("arm:value_with_unit.value_component");
        let measure = measure.or(node.get("arm:numerical_item_with_global_unit.value_component"));
        let value = if let Some(measure) = measure {
            match self
                .view
                .term(measure.get("rdf:value").unwrap_or(measure).id)
            {
                TermRef::Literal(value) => value.into_owned(),
                _ => return None,
            }
        } else if let Some(text) = node.text("arm:string_representation_item.string_value") {
            let is_material_id = text.trim().is_empty() && representation == "material name";
            Literal::from(if is_material_id { name } else { text })
        } else {
            let record = self.records.find(node)?;
            name = record.text((1, "name"));
            let attribute = match record.class() {
                "cartesian_point" => names_a_centroid(name).then_some("coordinates")?,
                class => class
                    .ends_with("_representation_item")
                    .then_some("the_value")?,
            };
            record.get((2, attribute))?.literal()?
        };
        let is_density = representation.eq_ignore_ascii_case("density");
        let unit = node.get("arm:value_with_unit.unit");
        let unit = unit
            .map(|node| unit_of(node, is_density, MOST_STEPS))
            .unwrap_or_default();
        Some(Item {
            node,
            representation,
            name: name.to_owned(),
            value,
            unit,
        })
    }

    /// An edition 3 reference has no record, so the component that it names needs a product.
    fn anchored_components(&self, out: &mut Output) {
        for link in self.records.having("p21:location") {
            for stub in link.all("p21:fromInstance") {
                let iri: NamedNode = stub.iri();
                let node = self
                    .view
                    .find(iri.as_ref().into())
                    .map(|id| self.view.node(id));
                let is_component = node.is_some_and(|node| {
                    let usages = node.referrers(
                        "mim:product_definition_relationship.related_product_definition",
                    );
                    node.get("rdf:type").is_none() && !usages.is_empty()
                });
                if is_component {
                    out.add(&iri, "rdf:type", named("scratch:ExternalProduct"));
                    out.text(
                        &iri,
                        "risk:id",
                        link.text("p21:location").unwrap_or_default(),
                    );
                }
            }
        }
    }
}

/// The name of a property definition, which some exporters write with underscores.
fn kind(property: Node<'_>) -> String {
    let name = property
        .text("arm:assigned_property.name")
        .unwrap_or_default();
    name.trim().replace('_', " ").to_lowercase()
}

/// The name of the set and of each item. A definition is named either for its kind, such as
/// `geometric validation property`, or for the attribute that it holds.
fn names(property: Node<'_>, items: &[Item<'_>]) -> (String, Vec<String>) {
    let text = |name| property.text(name).unwrap_or_default();
    let (own, description) = (
        text("arm:assigned_property.name"),
        text("arm:assigned_property.description"),
    );
    let first = |names: &[&str]| {
        let mut names = names.iter().filter(|name| !name.trim().is_empty());
        names.next().copied().unwrap_or_default().to_owned()
    };
    let kind = kind(property);
    let is_kind = kind.ends_with(" property") || kind == "user defined attribute";
    match items {
        [item] if is_kind => (
            kind,
            vec![first(&[item.representation, &item.name, description])],
        ),
        [item] => (
            USER_ATTRIBUTE.to_owned(),
            vec![first(&[own, &item.name, item.representation, description])],
        ),
        _ => {
            let set = if is_kind {
                kind
            } else {
                first(&[own, USER_ATTRIBUTE])
            };
            let name = |item: &Item<'_>| first(&[&item.name, item.representation, own]);
            (set, items.iter().map(name).collect())
        }
    }
}

/// The names of the products that the view is made from.
fn raw_materials(view: Node<'_>) -> impl Iterator<Item = &str> {
    let links = view
        .referrers("arm:view_definition_relationship.relating_view")
        .into_iter();
    links
        .filter(|link| link.is("mim:make_from_usage_option"))
        .filter_map(|link| {
            let raw = link.get("arm:view_definition_relationship.related_view")?;
            let product = raw.get(VERSION)?.get("arm:product_version.of_product")?;
            let name = product
                .text("arm:product.name")
                .filter(|name| !name.trim().is_empty());
            name.or(product.text("arm:product.id"))
        })
}

fn unit_of(node: Node<'_>, is_density: bool, steps_left: u8) -> Unit {
    let Some(steps_left) = steps_left.checked_sub(1) else {
        return Unit::default();
    };
    let power = |element: Node<'_>| {
        let unit = unit_of(
            element.get("arm:derived_unit_element.base_unit")?,
            false,
            steps_left,
        );
        Some((unit, element.number("arm:derived_unit_element.exponent")?))
    };
    let mut powers: Vec<_> = node
        .all("arm:derived_unit.elements")
        .into_iter()
        .filter_map(power)
        .collect();
    // Several exporters write the exponents of a density as 0 and 0, or as 1 and 3.
    if is_density && powers.len() == 2 && powers.iter().all(|(_, power)| *power >= 0.0) {
        for (unit, power) in &mut powers {
            *power = if unit.is_mass() { 1.0 } else { -3.0 };
        }
    }
    if !powers.is_empty() {
        return Unit::derived(powers);
    }
    let factor = node
        .get("arm:conversion_based_unit.conversion_factor")
        .and_then(|factor| {
            let value = factor
                .get("arm:value_with_unit.value_component")?
                .number("rdf:value")?;
            Some((
                value,
                unit_of(factor.get("arm:value_with_unit.unit")?, false, steps_left),
            ))
        });
    Unit::converted(node.text("arm:unit.name").unwrap_or_default(), factor)
}
