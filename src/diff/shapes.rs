//! Fingerprints of what a product looks like and where it stands.
//!
//! A fingerprint covers the numbers and the structure of the geometry, and none of its names. It
//! tells that a shape is described differently, which a re-export by another program also does.

use super::instances::{Index, Network, combine, combine_unordered, deep_hashes};
use crate::express::reachable;
use crate::part21::Value;
use rustc_hash::FxHashMap;

/// The slots of every IfcProduct that hold its placement and its shape.
pub(super) const IFC_PLACEMENT: usize = 5;
pub(super) const IFC_REPRESENTATION: usize = 6;

/// The slot of an IFC relationship that holds the opening, type, material or classification.
const IFC_RELATED: usize = 5;

/// What is compared by fingerprint, for one version of a product. `None` where the file has none.
#[derive(Default)]
pub(super) struct Geometry {
    pub shape: Option<u64>,
    /// Of an IFC object, in the world. It changes when the object's container moves.
    pub placement: Option<u64>,
    pub tolerances: Option<u64>,
    /// The thicknesses and profiles of an IFC object's material.
    pub material_layers: Option<u64>,
    /// The instances that describe the version, from which all others of it are referred to.
    pub instances: Vec<Index>,
}

pub(super) struct Shapes<'a> {
    network: &'a Network,
    hashes: Vec<u64>,
    /// By the versions of an assembly and of a component: where all its uses are placed.
    placements: FxHashMap<[Index; 2], u64>,
}

impl<'a> Shapes<'a> {
    pub fn new(network: &'a Network) -> Self {
        // These state how exact the exporter was, and not what the shape is.
        let is_precision = |index| {
            network.keywords(index).any(|keyword| {
                keyword == "UNCERTAINTY_MEASURE_WITH_UNIT"
                    || keyword.starts_with("IFCGEOMETRICREPRESENTATION")
                        && keyword.ends_with("CONTEXT")
            })
        };
        let no_text = |value: &Value| matches!(value, Value::String(_) | Value::Unset).then_some(0);
        let label = |index| match is_precision(index) {
            true => 0,
            // The letter of a datum is no mere name.
            false if network.is_a(index, "DATUM") => network.hash(index, &|_| None),
            false => network.hash(index, &no_text),
        };
        let labels: Vec<u64> = (0..network.len()).map(label).collect();
        let references = |index: Index| match labels[index] {
            0 => &[],
            _ => network.references(index),
        };
        let mut shapes = Self {
            network,
            hashes: deep_hashes(&labels, references),
            placements: FxHashMap::default(),
        };
        for index in 0..network.len() {
            if let Some((ends, placement)) = shapes.placed_use(index) {
                let sum = shapes.placements.entry(ends).or_default();
                *sum = sum.wrapping_add(combine(0, placement));
            }
        }
        shapes
    }

    /// The fingerprint of where an assembly places a component, given their versions.
    pub fn placement(&self, assembly: Index, component: Index) -> Option<u64> {
        self.placements.get(&[assembly, component]).copied()
    }

    fn placed_use(&self, index: Index) -> Option<([Index; 2], u64)> {
        let network = self.network;
        if !network.is_a(index, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
            return None;
        }
        let usage = network.reference_in(network.reference_in(index, 1)?, 2)?;
        let version = |slot| network.reference_in(network.reference_in(usage, slot)?, 2);
        let linked = self.references(network.reference_in(index, 0)?);
        let placement = self.sum(linked.filter(|it| self.has(*it, "TRANSFORMATION")))?;
        Some(([version(3)?, version(4)?], placement))
    }

    /// `versions` are the product_definition_formations of one version, in each file that has it.
    pub fn of_version(&self, versions: &[Index]) -> Geometry {
        let network = self.network;
        let about = |subject: Index| {
            let referrers = self.referrers(subject);
            referrers.filter(move |it| network.reference_in(*it, 2) == Some(subject))
        };
        let views: Vec<Index> = versions.iter().flat_map(|it| about(*it)).collect();
        let shapes = views.iter().flat_map(|view| about(*view));
        let shapes = shapes.filter(|it| network.is_a(*it, "PRODUCT_DEFINITION_SHAPE"));
        // Features, tolerances and the links to representations all refer to the product's shape.
        let attached = reachable(shapes, |index| self.referrers(index));
        let links = attached
            .iter()
            .filter(|it| network.is_a(**it, "SHAPE_DEFINITION_REPRESENTATION"));
        let first = links.filter_map(|link| network.reference_in(*link, 1));
        let representations = reachable(first, |index| self.same_shape(index));
        let is_tolerance = |index: &Index| {
            ["TOLERANCE", "DIMENSION", "DATUM"]
                .iter()
                .any(|it| self.has(*index, it))
        };
        let contents = representations.iter().filter_map(|it| self.content(*it));
        Geometry {
            shape: Some(combine_unordered(contents)).filter(|sum| *sum != 0),
            tolerances: self.sum(attached.iter().copied().filter(is_tolerance)),
            instances: [versions.to_vec(), views, attached, representations].concat(),
            ..Geometry::default()
        }
    }

    /// The representations that are tied to this one without placing one in the other.
    fn same_shape(&self, representation: Index) -> impl Iterator<Item = Index> {
        let ties = self.referrers(representation).filter(|tie| {
            self.network
                .keywords(*tie)
                .eq(["SHAPE_REPRESENTATION_RELATIONSHIP"])
                && self.network.referrers(*tie).is_empty()
        });
        ties.flat_map(|tie| self.references(tie))
    }

    /// A representation's items and units. Bare axes are left out, since an assembly has one for
    /// each component, and those are compared as placements.
    fn content(&self, representation: Index) -> Option<u64> {
        let parts = self.references(representation);
        let parts = parts.filter(|it| !self.network.is_a(*it, "AXIS2_PLACEMENT_3D"));
        let (contexts, items): (Vec<_>, Vec<_>) = parts.partition(|it| self.has(*it, "CONTEXT"));
        Some(combine(self.sum(items)?, self.sum(contexts).unwrap_or(0)))
    }

    pub fn of_ifc_object(&self, object: Index) -> Geometry {
        let network = self.network;
        let hash_in = |index, slot| Some(self.hashes[network.reference_in(index, slot)?]);
        // An opening is placed relative to the element that it cuts, so it moves with it.
        let openings = ifc_related(network, object, "IFCRELVOIDSELEMENT").map(|opening| {
            let placement = network.reference_in(opening, IFC_PLACEMENT);
            let relative = placement.and_then(|it| hash_in(it, 1));
            combine(
                hash_in(opening, IFC_REPRESENTATION).unwrap_or(0),
                relative.unwrap_or(0),
            )
        });
        let openings = combine_unordered(openings);
        Geometry {
            shape: hash_in(object, IFC_REPRESENTATION).map(|own| combine(own, openings)),
            placement: hash_in(object, IFC_PLACEMENT),
            material_layers: self.sum(ifc_related(network, object, "IFCRELASSOCIATESMATERIAL")),
            instances: vec![object],
            ..Geometry::default()
        }
    }

    fn has(&self, index: Index, word: &str) -> bool {
        self.network
            .keywords(index)
            .any(|keyword| keyword.contains(word))
    }

    fn references(&self, index: Index) -> impl Iterator<Item = Index> + use<'a> {
        self.network.references(index).iter().map(|link| link.other)
    }

    fn referrers(&self, index: Index) -> impl Iterator<Item = Index> + use<'a> {
        self.network.referrers(index).iter().map(|link| link.other)
    }

    /// The fingerprint of some instances, if there are any.
    fn sum(&self, indexes: impl IntoIterator<Item = Index>) -> Option<u64> {
        let hashes = indexes.into_iter().map(|index| self.hashes[index]);
        Some(combine_unordered(hashes)).filter(|sum| *sum != 0)
    }
}

/// What the IFC relationships of one kind relate an object to.
pub(super) fn ifc_related(
    network: &Network,
    object: Index,
    kind: &str,
) -> impl Iterator<Item = Index> {
    let relationships = network.referrers(object).iter().map(|link| link.other);
    let related = relationships
        .filter(move |it| network.is_a(*it, kind))
        .filter_map(|it| network.reference_in(it, IFC_RELATED));
    related.filter(move |other| *other != object)
}
