//! Walks along chains of consequences.

use super::{Perception, Risk, RiskModel};
use crate::express::reachable;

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
}
