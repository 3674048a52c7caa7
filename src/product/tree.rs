//! Walks over assemblies, which may share parts, be very deep, or contain themselves.

use super::model::Products;
use crate::express::reachable;
use rustc_hash::FxHashSet;

/// The nodes `0..count`, each after all its children. Those in or above a cycle are left out.
pub(super) fn parts_first<I: Iterator<Item = usize>>(
    count: usize,
    children: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut waiting = vec![0_usize; count];
    let mut parents = vec![Vec::new(); count];
    for (parent, waits) in waiting.iter_mut().enumerate() {
        for child in children(parent) {
            *waits += 1;
            parents[child].push(parent);
        }
    }
    let mut order: Vec<usize> = (0..count).filter(|node| waiting[*node] == 0).collect();
    let mut done = 0;
    while let Some(&node) = order.get(done) {
        done += 1;
        for &parent in &parents[node] {
            waiting[parent] -= 1;
            if waiting[parent] == 0 {
                order.push(parent);
            }
        }
    }
    order
}

impl Products {
    pub(super) fn children(&self, definition: usize) -> impl Iterator<Item = usize> + use<'_> {
        let components = self.definitions[definition].components.iter();
        components.map(|component| component.definition)
    }

    /// The products of these definitions and of all below them, with the occurrences there that
    /// risks name. A product with several versions may come more than once.
    pub fn parts_of(&self, definitions: &[usize]) -> Vec<usize> {
        let below = reachable(definitions.iter().copied(), |index| self.children(index));
        let parts = below.into_iter().flat_map(|index| {
            let definition = &self.definitions[index];
            let occurrences = definition.named_occurrences.iter().copied();
            [definition.product].into_iter().chain(occurrences)
        });
        parts.collect()
    }

    /// The product and all whose risks are its risks too.
    pub fn with_parts(&self, index: usize) -> Vec<usize> {
        let product = &self.products[index];
        let mut parts = self.parts_of(&product.definitions);
        parts.push(index);
        parts.extend(&product.occurrences);
        parts
    }

    /// The definitions from which all assemblies can be reached. Of a cycle with no top, one
    /// member serves.
    pub fn roots(&self) -> Vec<usize> {
        let definitions = &self.definitions;
        let assemblies =
            (0..definitions.len()).filter(|index| !definitions[*index].components.is_empty());
        let tops = assemblies.clone();
        let tops = tops.filter(|index| definitions[*index].users.is_empty());
        let mut reached = vec![false; definitions.len()];
        let mut roots = Vec::new();
        for root in tops.chain(assemblies) {
            if !reached[root] {
                let unreached = |index| self.children(index).filter(|child| !reached[*child]);
                for index in reachable([root], unreached) {
                    reached[index] = true;
                }
                roots.push(root);
            }
        }
        roots
    }

    /// The parents and children whose usages close a cycle. Without them no cycle is left.
    pub(super) fn back_edges(&self) -> FxHashSet<(usize, usize)> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            NotYet,
            Open,
            Done,
        }
        let mut visits = vec![Visit::NotYet; self.definitions.len()];
        let mut edges = FxHashSet::default();
        for root in self.roots() {
            visits[root] = Visit::Open;
            let mut path = vec![(root, self.children(root))];
            while let Some((parent, children)) = path.last_mut() {
                let Some(child) = children.next() else {
                    visits[*parent] = Visit::Done;
                    path.pop();
                    continue;
                };
                match visits[child] {
                    Visit::NotYet => {
                        visits[child] = Visit::Open;
                        path.push((child, self.children(child)));
                    }
                    Visit::Open => drop(edges.insert((*parent, child))),
                    Visit::Done => {}
                }
            }
        }
        edges
    }
}
