//! The products that were added, removed, renamed, moved and changed.

use super::catalogue::Catalogue;
use super::changes::{FieldChange, ProductChange, Section};
use super::instances::Matched;
use super::shapes::{Geometry, IFC_PLACEMENT, IFC_REPRESENTATION};
use crate::pairing::Pairing;
use crate::product::names::is_placeholder;
use std::collections::BTreeMap;

/// The slot of a `product` that holds its description, and that of an IFC object.
const DESCRIPTION: [usize; 2] = [2, 3];

/// Renamed assemblies are found through this many levels of other renamed assemblies.
const RENAMED_LEVELS: usize = 16;

pub(super) struct ProductDiff<'a> {
    pub catalogues: [&'a Catalogue; 2],
    pub pairing: Pairing,
    /// For each product of the new revision, how it differs from its counterpart.
    pub changes: Vec<Vec<FieldChange>>,
}

/// The uses of one product in one version of an assembly.
#[derive(Default)]
struct Uses {
    product: usize,
    quantity: f64,
    placement: Option<u64>,
}

impl<'a> ProductDiff<'a> {
    pub fn new(catalogues: [&'a Catalogue; 2], matched: &Matched) -> Self {
        let mut diff = Self {
            catalogues,
            pairing: pair(catalogues, matched),
            changes: vec![Vec::new(); catalogues[1].all.products.len()],
        };
        let pairs: Vec<[usize; 2]> = diff.pairing.pairs().collect();
        for products in &pairs {
            diff.compare_products(*products, matched);
        }
        for products in pairs {
            diff.compare_versions(products);
        }
        diff
    }

    pub fn section(&self) -> Section<ProductChange> {
        let entry = |side: usize, index: usize, changes: &[FieldChange]| {
            let product = &self.catalogues[side].all.products[index];
            ProductChange {
                id: product.designation().to_owned(),
                name: product.name.clone(),
                parents: self.catalogues[side].parent_labels(index),
                changes: changes.to_vec(),
            }
        };
        // A part that a register only names is a field of its risk.
        let is_defined = |side: usize, index| !self.catalogues[side].all.is_reference(index);
        let unpaired = |side| {
            let products = self
                .pairing
                .unpaired(side)
                .filter(|it| is_defined(side, *it));
            products.map(|index| entry(side, index, &[])).collect()
        };
        let changed = self
            .changes
            .iter()
            .enumerate()
            .filter(|it| !it.1.is_empty());
        Section {
            added: unpaired(1),
            removed: unpaired(0),
            changed: changed
                .map(|(index, changes)| entry(1, index, changes))
                .collect(),
        }
    }

    fn compare_products(&mut self, indexes: [usize; 2], matched: &Matched) {
        let catalogues = self.catalogues;
        let products = [0, 1].map(|side| &catalogues[side].all.products[indexes[side]]);
        let versions = [0, 1].map(|side| {
            let definitions = products[side].definitions.iter();
            let mut ids: Vec<&str> = definitions
                .map(|it| &*catalogues[side].all.definitions[*it].version)
                .collect();
            ids.sort_unstable();
            ids.join("; ")
        });
        let parents = [0, 1].map(|side| {
            let parents = catalogues[side].parents(indexes[side]).into_iter();
            let mut identities: Vec<_> =
                parents.map(|it| self.pairing.identity(side, it)).collect();
            identities.sort_unstable();
            identities
        });
        let changes = &mut self.changes[indexes[1]];
        changes.extend(FieldChange::between("id", products.map(|it| it.id.clone())));
        changes.extend(FieldChange::between(
            "name",
            products.map(|it| it.name.clone()),
        ));
        changes.extend(FieldChange::between("version", versions));
        if parents[0] != parents[1] {
            let labels =
                [0, 1].map(|side| catalogues[side].parent_labels(indexes[side]).join("; "));
            changes.push(FieldChange::new("parent", labels));
        }
        if let [Some(old), Some(new)] = [0, 1].map(|side| catalogues[side].instances[indexes[side]])
        {
            let is_geometry = |slot| {
                let mut sides = matched.networks.iter().zip([old, new]);
                [IFC_PLACEMENT, IFC_REPRESENTATION].contains(&slot)
                    && sides.any(|(network, index)| network.reference_in(index, slot).is_some())
            };
            changes.extend(
                matched.changed_values([old, new], |slot| match products[1].is_ifc {
                    true => slot >= DESCRIPTION[1] && !is_geometry(slot),
                    false => slot == DESCRIPTION[0],
                }),
            );
        }
    }

    fn compare_versions(&mut self, products: [usize; 2]) {
        let catalogues = self.catalogues;
        let lists = [0, 1].map(|side| &catalogues[side].all.products[products[side]].definitions);
        let id = |side: usize, place: usize| {
            &catalogues[side].all.definitions[lists[side][place]].version
        };
        let mut pairing = Pairing::new(lists.map(Vec::len));
        pairing.by(|side, place| Some(id(side, place)));
        pairing.by_unique(|_, _| Some(()));
        for places in pairing.pairs() {
            let definitions = [0, 1].map(|side| lists[side][places[side]]);
            let [old, new] = [0, 1].map(|side| &catalogues[side].versions[definitions[side]]);
            let mut changes = geometry_changes(&old.geometry, &new.geometry);
            changes.extend(old.fields.changes_to(&new.fields));
            changes.extend(self.compare_components(definitions));
            for change in changes.iter_mut().filter(|_| lists[1].len() > 1) {
                change.field += &format!(" in version {}", id(1, places[1]));
            }
            self.changes[products[1]].append(&mut changes);
        }
    }

    /// Gives the changes of an assembly, and notes those of its components. In IFC each object
    /// stands for one use, so its container does not count as changed when it comes or goes.
    fn compare_components(&mut self, definitions: [usize; 2]) -> Vec<FieldChange> {
        let assembly = self.catalogues[1].all.product_of(definitions[1]);
        if assembly.is_ifc {
            return Vec::new();
        }
        let mut components = BTreeMap::<usize, [Option<Uses>; 2]>::new();
        for (side, catalogue) in self.catalogues.into_iter().enumerate() {
            for component in &catalogue.all.definitions[definitions[side]].components {
                let product = catalogue.all.definitions[component.definition].product;
                let both = components
                    .entry(self.pairing.identity(side, product))
                    .or_default();
                let uses = both[side].get_or_insert_default();
                let placements = &catalogue.versions[definitions[side]].placements;
                uses.product = product;
                uses.quantity += component.quantity;
                if let Some(placement) = placements.get(&component.definition) {
                    uses.placement = Some(uses.placement.unwrap_or(0).wrapping_add(*placement));
                }
            }
        }
        let mut changes = Vec::new();
        for uses in components.values() {
            let quantities = [0, 1].map(|side| {
                uses[side]
                    .as_ref()
                    .map_or(0.0, |it| it.quantity)
                    .to_string()
            });
            let [old, new] = uses.each_ref().map(Option::as_ref);
            let (field, texts) = match quantities[0] == quantities[1] {
                false => ("quantity", quantities),
                true if old.map(|it| it.placement) == new.map(|it| it.placement) => continue,
                true => ("placement", Default::default()),
            };
            let label =
                |side: usize, uses: Option<&Uses>| Some(self.catalogues[side].label(uses?.product));
            let label = label(1, new).or(label(0, old)).unwrap_or_default();
            changes.push(FieldChange::new(
                &format!("{field} of {label}"),
                texts.clone(),
            ));
            if let (Some(_), Some(new)) = (old, new) {
                let field = format!("{field} in {}", assembly.label());
                self.changes[new.product].push(FieldChange::new(&field, texts));
            }
        }
        changes
    }
}

fn geometry_changes(old: &Geometry, new: &Geometry) -> Vec<FieldChange> {
    let differences = [
        ("shape", old.shape != new.shape),
        ("placement", old.placement != new.placement),
        ("tolerances", old.tolerances != new.tolerances),
        (
            "material layers",
            old.material_layers != new.material_layers,
        ),
    ];
    let fields = differences.into_iter().filter(|(_, differs)| *differs);
    fields
        .map(|(field, _)| FieldChange::new(field, Default::default()))
        .collect()
}

/// Products are the same if their ids are. A CAD system often makes the id from the name, so one
/// whose id is gone is also found again by its name, its shape or its components.
fn pair(catalogues: [&Catalogue; 2], matched: &Matched) -> Pairing {
    let product = |side: usize, index: usize| {
        let all = &catalogues[side].all;
        Some(&all.products[index]).filter(|_| !all.is_reference(index))
    };
    let part = |side, index| product(side, index).filter(|it| !it.is_ifc);
    let shape = |side: usize, index| {
        let definition = *product(side, index)?.definitions.first()?;
        catalogues[side].versions[definition].geometry.shape
    };
    let instance = |side: usize, index: usize| match (side, catalogues[side].instances[index]?) {
        (0, old) => matched.counterparts[old],
        (_, new) => Some(new),
    };
    let mut pairing = Pairing::new(catalogues.map(|it| it.all.products.len()));
    // Several products of a file may share an id, so the closer likenesses come first.
    let names = |side, index| product(side, index).map(|it| (&it.id, &it.name));
    pairing.by(|side, index| Some((names(side, index)?, instance(side, index)?)));
    pairing.by(|side, index| Some((names(side, index)?, shape(side, index)?)));
    pairing.by(names);
    pairing.by(|side, index| {
        Some((&product(side, index)?.id, shape(side, index)?)).filter(|it| !it.0.is_empty())
    });
    pairing.by_unique(|side, index| Some(&product(side, index)?.id).filter(|id| !id.is_empty()));
    pairing
        .by_unique(|side, index| Some(&part(side, index)?.name).filter(|it| !is_placeholder(it)));
    pairing.by_unique(|side, index| part(side, index).and(shape(side, index)));
    // Each round finds the renamed assemblies one level further up.
    for _ in 0..RENAMED_LEVELS {
        let known = Pairing(pairing.0.clone());
        pairing.by_unique(|side, index| {
            let all = &catalogues[side].all;
            let components = &all.definitions[*part(side, index)?.definitions.first()?].components;
            let products = components
                .iter()
                .map(|it| all.definitions[it.definition].product);
            let kept = products.filter(|it| known.0[side][*it].is_some());
            let mut kept: Vec<usize> = kept.map(|it| known.identity(side, it)).collect();
            kept.sort_unstable();
            Some(kept).filter(|kept| 2 * kept.len() > components.len())
        });
        if known.0 == pairing.0 {
            break;
        }
    }
    pairing
}
