//! Merging products and definitions that have been found to be the same.

use super::model::{Component, Products};
use super::names::folded;
use rustc_hash::FxHashMap;

/// A union-find structure in which the caller chooses the member that stands for a set.
pub(super) struct Sets(Vec<usize>);

impl Sets {
    fn new(size: usize) -> Self {
        Self((0..size).collect())
    }

    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join(&mut self, member: usize, into: usize) {
        let (member, into) = (self.find(member), self.find(into));
        self.0[member] = into;
    }

    /// Keeps one item of each set, which absorbs the others. Gives each old item's new index.
    fn collapse<T>(mut self, items: &mut Vec<T>, absorb: impl Fn(&mut T, T)) -> Vec<usize> {
        let mut places = vec![0; items.len()];
        let mut absorbed = Vec::new();
        for (index, item) in std::mem::take(items).into_iter().enumerate() {
            if self.find(index) == index {
                places[index] = items.len();
                items.push(item);
            } else {
                absorbed.push((index, item));
            }
        }
        for (index, item) in absorbed {
            places[index] = places[self.find(index)];
            absorb(&mut items[places[index]], item);
        }
        places
    }
}

/// Which products, and which definitions, are to become one.
pub(super) struct Merges {
    pub products: Sets,
    pub definitions: Sets,
}

impl Merges {
    pub fn none(all: &Products) -> Self {
        Self {
            products: Sets::new(all.products.len()),
            definitions: Sets::new(all.definitions.len()),
        }
    }

    /// Joins two definitions, and so their products.
    pub fn join(&mut self, all: &Products, definition: usize, into: usize) {
        self.definitions.join(definition, into);
        let [product, into] = [definition, into].map(|index| all.definitions[index].product);
        self.products.join(product, into);
    }
}

/// The index that each product and each definition has after a merge.
pub(super) struct Places {
    pub products: Vec<usize>,
    pub definitions: Vec<usize>,
}

impl Products {
    pub(super) fn merged(mut self, merges: Merges) -> (Self, Places) {
        let products = merges.products.collapse(&mut self.products, |kept, other| {
            if !other.definitions.is_empty() {
                kept.models.extend(other.models);
                kept.tags.extend(other.tags);
                kept.has_shapes |= other.has_shapes;
                if other.name != kept.name {
                    kept.tags.push(other.name);
                }
            }
            kept.iris.extend(other.iris);
            kept.permalinks.extend(other.permalinks);
            kept.is_named_by_risk |= other.is_named_by_risk;
        });
        let definitions = merges
            .definitions
            .collapse(&mut self.definitions, |kept, other| {
                kept.iris.extend(other.iris);
            });
        for definition in &mut self.definitions {
            definition.product = products[definition.product];
        }
        for usage in &mut self.usages {
            (usage.parent, usage.child) = (definitions[usage.parent], definitions[usage.child]);
        }
        (
            self.indexed(),
            Places {
                products,
                definitions,
            },
        )
    }

    /// Fills in what follows from the definitions' products and from the usages.
    pub(super) fn indexed(mut self) -> Self {
        self.by_iri.clear();
        for (index, product) in self.products.iter_mut().enumerate() {
            product.definitions.clear();
            let iris = product.iris.iter().chain(&product.permalinks);
            self.by_iri
                .extend(iris.map(|iri| (iri.as_str().to_owned(), index)));
        }
        for (index, definition) in self.definitions.iter_mut().enumerate() {
            self.products[definition.product].definitions.push(index);
            definition.components.clear();
            definition.users.clear();
        }
        // For each parent and child: their first usage, and the place of the component.
        let mut firsts = FxHashMap::default();
        for index in 0..self.usages.len() {
            let (parent, child) = (self.usages[index].parent, self.usages[index].child);
            let (first, place) = *firsts.entry((parent, child)).or_insert_with(|| {
                self.definitions[child].users.push(parent);
                let components = &mut self.definitions[parent].components;
                components.push(Component {
                    definition: child,
                    quantity: 0.0,
                    occurrences: Vec::new(),
                });
                (index, components.len() - 1)
            });
            // Two models of one assembly describe the same parts, so their quantities do not add up.
            if self.usages[first].stated[0] != self.usages[index].stated[0] {
                self.usages[index].repeats = Some(self.usages[first].iri.clone());
                continue;
            }
            let usage = &self.usages[index];
            let name = usage.names.first();
            let name = name.filter(|name| !self.is_name_of(child, name)).cloned();
            let component = &mut self.definitions[parent].components[place];
            component.quantity += usage.quantity;
            component.occurrences.extend(name);
        }
        self
    }

    /// Whether an occurrence name only repeats the name or the id of its product.
    pub(super) fn is_name_of(&self, definition: usize, name: &str) -> bool {
        let (product, name) = (self.product_of(definition), folded(name));
        name == folded(&product.name) || name == folded(&product.id)
    }
}
