//! Walks along chains of consequences and down assemblies.

use super::{Perception, Risk, RiskModel};
use rustc_hash::FxHashSet;

/// The starts, then all that can be reached from them, each once.
pub(crate) fn reachable<I: IntoIterator<Item = usize>>(
    starts: impl IntoIterator<Item = usize>,
    next: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut seen = FxHashSet::default();
    let mut found: Vec<usize> = starts
        .into_iter()
        .filter(|start| seen.insert(*start))
        .collect();
    let mut done = 0;
    while let Some(&current) = found.get(done) {
        found.extend(
            next(current)
                .into_iter()
                .filter(|other| seen.insert(*other)),
        );
        done += 1;
    }
    found
}

impl RiskModel {
    /// The consequences with all their after-effects.
    pub fn chain(&self, consequences: &[usize]) -> Vec<usize> {
        let effects = |cause: usize| self.consequences[cause].leads_to.iter().copied();
        reachable(consequences.iter().copied(), effects)
    }

    /// The perceptions of a risk before treatment.
    pub fn inherent<'a>(&'a self, risk: &'a Risk) -> impl Iterator<Item = &'a Perception> + Clone {
        let all = risk
            .perceptions
            .iter()
            .map(|index| &self.perceptions[*index]);
        all.filter(|perception| !perception.is_residual)
    }

    /// The products that a consequence of the risk hits, or an after-effect of one.
    pub fn products_hit(&self, risk: &Risk) -> Vec<usize> {
        let perceived = risk
            .perceptions
            .iter()
            .flat_map(|index| &self.perceptions[*index].consequences);
        let direct: Vec<usize> = perceived.chain(&risk.consequences).copied().collect();
        let chain = self.chain(&direct).into_iter();
        let mut products: Vec<usize> = chain
            .flat_map(|index| &self.consequences[index].products)
            .copied()
            .collect();
        products.sort_unstable();
        products.dedup();
        products
    }

    /// A product with everything below it in its assembly.
    pub fn with_components(&self, product: usize) -> Vec<usize> {
        reachable([product], |assembly| {
            self.products[assembly]
                .components
                .iter()
                .map(|(part, _)| *part)
        })
    }
}
