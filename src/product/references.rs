//! Joins the parts that risks name to the products that other models define.

use super::identity::Detail;
use super::matching::Match;
use super::merge::Merges;
use super::model::{Products, Unmatched};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

impl Products {
    /// Whether its model only names the product, as a register does. A risk file may give such a
    /// product a version and a view.
    pub fn is_reference(&self, index: usize) -> bool {
        let product = &self.products[index];
        let is_unused = |definition: &usize| self.definitions[*definition].users.is_empty();
        product.definitions.is_empty()
            || (product.is_named_by_risk
                && product.iris.len() == 1
                && self.detail(index) != Detail::Full
                && product.definitions.iter().all(is_unused))
    }

    /// Merges each reference into the product that it names, and notes those that name none.
    pub(super) fn with_references_matched(self) -> Self {
        let (references, defined): (Vec<usize>, Vec<usize>) =
            (0..self.products.len()).partition(|index| self.is_reference(*index));
        if references.is_empty() {
            return self.with_conflicts();
        }
        let product_models: FxHashSet<_> = defined
            .iter()
            .flat_map(|index| &self.products[*index].models)
            .collect();
        let matcher = self.matcher();
        let mut merges = Merges::none(&self);
        let (mut occurrences, mut unmatched) = (Vec::new(), Vec::new());
        let mut namesakes = BTreeMap::new();
        for index in references {
            let reference = &self.products[index];
            let text = reference.designation();
            let candidates =
                match matcher.find_among(text, |other| !other.shares_a_model_with(reference)) {
                    Match::Product(product) => {
                        merges.products.join(index, product);
                        for listed in &reference.definitions {
                            merges
                                .definitions
                                .join(*listed, self.products[product].definitions[0]);
                        }
                        continue;
                    }
                    Match::Occurrence { product, parents } => {
                        occurrences.push((index, product, parents));
                        continue;
                    }
                    Match::Several(candidates) => candidates,
                    Match::Nothing => Vec::new(),
                };
            // Two registers that name one part mean the same, even if no model defines it.
            let first = *namesakes.entry(text).or_insert(index);
            if !text.is_empty() && !self.products[first].shares_a_model_with(reference) {
                merges.products.join(index, first);
            }
            if reference.is_named_by_risk
                && product_models
                    .iter()
                    .any(|model| !reference.models.contains(model))
            {
                let suggestion = candidates.first().map(|first| matcher.handle(*first));
                let suggestion = suggestion
                    .or_else(|| matcher.nearest(text))
                    .map(str::to_owned);
                unmatched.push(Unmatched {
                    product: index,
                    candidates,
                    suggestion,
                });
            }
        }
        let (mut all, places) = self.merged(merges);
        for entry in &mut unmatched {
            entry.product = places.products[entry.product];
            entry
                .candidates
                .iter_mut()
                .for_each(|index| *index = places.products[*index]);
        }
        unmatched.sort_by_key(|entry| entry.product);
        unmatched.dedup_by_key(|entry| entry.product);
        all.unmatched = unmatched;
        for (occurrence, product, parents) in occurrences {
            let (occurrence, product) = (places.products[occurrence], places.products[product]);
            all.products[occurrence].occurrence_of = Some(product);
            all.products[product].occurrences.push(occurrence);
            for parent in parents {
                all.definitions[places.definitions[parent]]
                    .named_occurrences
                    .push(occurrence);
            }
        }
        all.with_conflicts()
    }

    fn with_conflicts(mut self) -> Self {
        self.conflicts = self.namesakes();
        let products = &self.products;
        self.conflicts.retain(|group| {
            let first = &products[group[0]];
            group
                .iter()
                .any(|other| !products[*other].shares_a_model_with(first))
        });
        self
    }
}
