//! Decides which products of different models are one product.
//!
//! Two products of one file stay apart whatever their ids, so an id joins models only if it is
//! neither a placeholder nor shared within its model.

use super::merge::Merges;
use super::model::{Definition, Products};
use super::names::is_placeholder;
use super::tree::parts_first;
use crate::mapping::ModelIri;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// All that two definitions must agree in to be one.
#[derive(PartialEq, Eq, Hash)]
struct Signature<'a> {
    texts: [&'a str; 4],
    mass: Option<u64>,
    /// Sorted, each with the bits of its quantity.
    components: Vec<(usize, u64)>,
}

/// How much a model says of a product. It gives way to a model that says more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Detail {
    IdOnly,
    Version,
    Full,
}

impl Products {
    pub(super) fn identified(mut self) -> Self {
        let mut models = self.products.iter().map(|product| &product.models);
        let first = models.next();
        if models.all(|model| Some(model) == first) {
            return self;
        }
        for step in [
            Self::external_references,
            Self::equal_definitions,
            Self::stubs,
        ] {
            let merges = step(&self);
            self = self.merged(merges).0;
        }
        self
    }

    /// A definition that is left to another file is the one in that file.
    fn external_references(&self) -> Merges {
        let mut by_model: FxHashMap<&ModelIri, Vec<usize>> = FxHashMap::default();
        let mut by_iri = FxHashMap::default();
        for (index, definition) in self.definitions.iter().enumerate() {
            by_iri.insert(&definition.iris[0], index);
            for model in &self.product_of(index).models {
                by_model.entry(model).or_default().push(index);
            }
        }
        let mut merges = Merges::none(self);
        for (stub, definition) in self.definitions.iter().enumerate() {
            let Some(external) = &definition.external else {
                continue;
            };
            let anchored = external.definition.as_ref();
            let target = anchored.and_then(|iri| by_iri.get(iri).copied());
            let target =
                target.or_else(|| self.referred_to(stub, by_model.get(external.model.as_ref()?)?));
            if let Some(target) = target.filter(|_| definition.components.is_empty()) {
                merges.join(self, stub, target);
            }
        }
        merges
    }

    /// Among the definitions of a file, the one with the stub's id, or else the file's only root.
    fn referred_to(&self, stub: usize, file: &[usize]) -> Option<usize> {
        let has_id = |other: usize| self.product_of(other).id == self.product_of(stub).id;
        let has_version =
            |other: usize| self.definitions[other].version == self.definitions[stub].version;
        let is_root = |other: usize| self.definitions[other].users.is_empty();
        let is_assembly = |other: usize| !self.definitions[other].components.is_empty();
        let tests: [&dyn Fn(usize) -> bool; 5] = [
            &|other| has_id(other) && is_root(other),
            &|other| has_id(other) && has_version(other),
            &has_id,
            &is_root,
            &|other| is_root(other) && is_assembly(other),
        ];
        let passing =
            |test: &dyn Fn(usize) -> bool| only(file.iter().filter(|other| test(**other)));
        tests.into_iter().find_map(passing).copied()
    }

    /// IFC objects with one GlobalId, and CAD products that are defined alike all the way down.
    fn equal_definitions(&self) -> Merges {
        let joins = self.joinable();
        let mut merges = Merges::none(self);
        let mut objects = FxHashMap::default();
        for (index, definition) in self.definitions.iter().enumerate() {
            let product = self.product_of(index);
            if product.is_ifc && joins[definition.product] {
                merges.join(self, index, *objects.entry(&product.id).or_insert(index));
            }
        }
        let mut known = FxHashMap::default();
        for index in parts_first(self.definitions.len(), |index| self.children(index)) {
            let (definition, product) = (&self.definitions[index], self.product_of(index));
            if product.is_ifc || !joins[definition.product] {
                continue;
            }
            let parts = definition.components.iter();
            let mut components: Vec<_> = parts
                .map(|part| {
                    (
                        merges.definitions.find(part.definition),
                        part.quantity.to_bits(),
                    )
                })
                .collect();
            components.sort_unstable();
            let signature = Signature {
                texts: [
                    &product.id,
                    &product.name,
                    &definition.version,
                    &definition.material,
                ],
                mass: definition.mass_kg.map(f64::to_bits),
                components,
            };
            merges.join(self, index, *known.entry(signature).or_insert(index));
        }
        merges
    }

    /// A product that a model without geometry lists and does not break down is the product that
    /// another model defines under that id.
    fn stubs(&self) -> Merges {
        let joins = self.joinable();
        let mut merges = Merges::none(self);
        let tops = self.top_ids();
        for mut group in self.namesakes() {
            group.retain(|product| joins[*product] && !self.products[*product].is_ifc);
            for &stub in &group {
                let &[listed] = &self.products[stub].definitions[..] else {
                    continue;
                };
                let fuller = group.iter().filter(|other| {
                    self.detail(**other) > self.detail(stub)
                        && !self.are_revisions(&tops, stub, **other)
                });
                let most = fuller.clone().map(|other| self.detail(*other)).max();
                let fullest = fuller.filter(|other| Some(self.detail(**other)) == most);
                let fitting = fullest
                    .flat_map(|other| &self.products[*other].definitions)
                    .filter(|other| fits(&self.definitions[listed], &self.definitions[**other]));
                if let Some(target) = only(fitting) {
                    merges.join(self, listed, *target);
                }
            }
        }
        merges
    }

    pub(super) fn detail(&self, product: usize) -> Detail {
        let product = &self.products[product];
        let detail = |index: &usize| {
            let definition = &self.definitions[*index];
            if !definition.components.is_empty() {
                Detail::Full
            } else if definition.external.is_some() {
                Detail::IdOnly
            } else if product.has_shapes
                || product.is_ifc
                || !definition.material.is_empty()
                || definition.mass_kg.is_some()
            {
                Detail::Full
            } else if definition.version.is_empty() {
                Detail::IdOnly
            } else {
                Detail::Version
            }
        };
        let details = product.definitions.iter().map(detail);
        details.max().unwrap_or(Detail::IdOnly)
    }

    /// The ids of each model's top assemblies.
    fn top_ids(&self) -> FxHashMap<&ModelIri, FxHashSet<&str>> {
        let mut tops: FxHashMap<_, FxHashSet<_>> = FxHashMap::default();
        for (index, definition) in self.definitions.iter().enumerate() {
            let product = self.product_of(index);
            if definition.users.is_empty() && !definition.components.is_empty() {
                for model in &product.models {
                    tops.entry(model).or_default().insert(product.id.as_str());
                }
            }
        }
        tops
    }

    /// Whether the products are in two revisions of one assembly, which must not be blended.
    fn are_revisions(
        &self,
        tops: &FxHashMap<&ModelIri, FxHashSet<&str>>,
        one: usize,
        other: usize,
    ) -> bool {
        let tops_of = |product: usize| {
            let models = self.products[product].models.iter();
            models.filter_map(|model| tops.get(model))
        };
        tops_of(one).any(|ours| tops_of(other).any(|theirs| !ours.is_disjoint(theirs)))
    }

    /// For each product, whether its id may join it to a product of another model.
    fn joinable(&self) -> Vec<bool> {
        let mut joins = vec![false; self.products.len()];
        for group in self.namesakes() {
            let mut counts: FxHashMap<&ModelIri, usize> = FxHashMap::default();
            let models = |product: usize| FxHashSet::from_iter(&self.products[product].models);
            for model in group.iter().flat_map(|product| models(*product)) {
                *counts.entry(model).or_default() += 1;
            }
            for &product in &group {
                joins[product] = models(product).iter().all(|model| counts[model] == 1);
            }
        }
        joins
    }

    /// The groups of two or more defined products that have one id, unless that is a placeholder.
    pub(super) fn namesakes(&self) -> Vec<Vec<usize>> {
        let mut groups: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (index, product) in self.products.iter().enumerate() {
            if !product.definitions.is_empty() {
                groups.entry(&product.id).or_default().push(index);
            }
        }
        let is_real = |id: &str, first: usize| self.products[first].is_ifc || !is_placeholder(id);
        groups.retain(|id, group| group.len() > 1 && is_real(id, group[0]));
        groups.into_values().collect()
    }
}

/// Whether a stub can stand for this version of its product.
fn fits(stub: &Definition, other: &Definition) -> bool {
    stub.version.is_empty() || other.version.is_empty() || stub.version == other.version
}

/// The item, if there is exactly one.
fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
