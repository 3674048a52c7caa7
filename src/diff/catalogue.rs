//! One revision's products, tied to the instances that describe them.

use super::changes::Fields;
use super::instances::{Index, Network};
use super::owners::owners;
use super::revision::Revision;
use super::shapes::{Geometry, Shapes, ifc_related};
use crate::graph::Graph;
use crate::part21::Value;
use crate::product::{Products, properties};
use oxigraph::model::NamedNode;
use rustc_hash::FxHashMap;

pub(super) struct Catalogue {
    pub all: Products,
    /// For each product, its instance.
    pub instances: Vec<Option<Index>>,
    /// The version of each product definition.
    pub versions: Vec<Version>,
    /// For each instance, the one product that it belongs to.
    pub owners: Vec<Option<usize>>,
}

/// What is compared of one version of a product.
pub(super) struct Version {
    pub fields: Fields,
    pub geometry: Geometry,
    /// By the definition of a component, the fingerprint of where its uses are placed.
    pub placements: FxHashMap<usize, u64>,
}

impl Catalogue {
    /// `graph` is derived from the instances of `network`, which are those of the revision.
    pub fn new(graph: &Graph, network: &Network, revision: &Revision) -> Self {
        let all = Products::read(graph);
        let files: FxHashMap<&str, usize> = revision
            .files
            .iter()
            .map(|it| it.model.as_str())
            .zip(0..)
            .collect();
        // A part in a file of its own is there in full, and as a stub in each file that uses it.
        let instances = |iris: &[NamedNode]| {
            let instance = |iri: &NamedNode| {
                let (model, number) = iri.as_str().rsplit_once('/')?;
                network.numbered(*files.get(model)?, number.parse().ok()?)
            };
            iris.iter().filter_map(instance).collect::<Vec<_>>()
        };
        let shapes = Shapes::new(network);
        let versions = all.definitions.iter().map(|definition| {
            let own = instances(&definition.iris);
            let mut fields = Fields::default();
            fields.add("material", &definition.material);
            fields.add_all("mass in kg", definition.mass_kg);
            for property in properties(graph, definition) {
                let name = match property.set.as_str() {
                    "" => format!("property {}", property.name),
                    set => format!("property {set}.{}", property.name),
                };
                let value = format!("{} {}", property.value, property.unit);
                fields.add(
                    &name,
                    Some(value.trim())
                        .filter(|it| !it.is_empty())
                        .unwrap_or("(empty)"),
                );
            }
            let geometry = match own[..] {
                [object] if all.products[definition.product].is_ifc => {
                    add_ifc_relations(&mut fields, network, object);
                    shapes.of_ifc_object(object)
                }
                _ => shapes.of_version(&own),
            };
            let placements = definition.components.iter().filter_map(|component| {
                let children = instances(&all.definitions[component.definition].iris);
                let mut ends = own
                    .iter()
                    .flat_map(|parent| children.iter().map(|child| (*parent, *child)));
                let placement = ends.find_map(|(parent, child)| shapes.placement(parent, child))?;
                Some((component.definition, placement))
            });
            Version {
                fields,
                geometry,
                placements: placements.collect(),
            }
        });
        let versions: Vec<Version> = versions.collect();
        let seeds = versions
            .iter()
            .zip(&all.definitions)
            .flat_map(|(version, definition)| {
                let instances = version.geometry.instances.iter();
                instances.map(|index| (*index, definition.product))
            });
        Self {
            owners: owners(network, seeds),
            instances: all
                .products
                .iter()
                .map(|it| instances(&it.iris).first().copied())
                .collect(),
            versions,
            all,
        }
    }

    /// The products that have this one as a direct component, each once.
    pub fn parents(&self, product: usize) -> Vec<usize> {
        let all = &self.all;
        let definitions = all.products[product].definitions.iter();
        let users = definitions.flat_map(|index| &all.definitions[*index].users);
        let mut parents: Vec<usize> = users.map(|user| all.definitions[*user].product).collect();
        parents.sort_unstable();
        parents.dedup();
        parents
    }

    pub fn label(&self, product: usize) -> &str {
        self.all.products[product].label()
    }

    pub fn parent_labels(&self, product: usize) -> Vec<String> {
        let parents = self.parents(product).into_iter();
        let mut labels: Vec<String> = parents.map(|it| self.label(it).to_owned()).collect();
        labels.sort();
        labels
    }
}

fn add_ifc_relations(fields: &mut Fields, network: &Network, object: Index) {
    let text = |index: Index, slot: usize| match network.instances[index]
        .records
        .first()?
        .values
        .get(slot)?
    {
        Value::String(text) => Some(text.as_str()),
        _ => None,
    };
    // A type has its name third, and a classification reference its code second.
    let types = ifc_related(network, object, "IFCRELDEFINESBYTYPE");
    fields.add_all(
        "type",
        types.filter_map(|it| text(it, 2).or_else(|| text(it, 0))),
    );
    let classes = ifc_related(network, object, "IFCRELASSOCIATESCLASSIFICATION");
    fields.add_all("classification", classes.filter_map(|it| text(it, 1)));
}
