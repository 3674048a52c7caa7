//! Where perceptions lie in the matrix, and what risks reach.

use super::{Perception, Risk, RiskModel};
use crate::register::{RESIDUAL_SUFFIX, Scales, Stage};
use rustc_hash::FxHashSet;

/// Steps on the two scales, counted from 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Rating {
    pub likelihood: Option<usize>,
    pub severity: Option<usize>,
}

impl Rating {
    /// The likelihood and the severity, if there are both.
    pub fn cell(self) -> Option<(usize, usize)> {
        self.likelihood.zip(self.severity)
    }

    pub fn score(self) -> Option<usize> {
        self.cell()
            .map(|(likelihood, severity)| likelihood * severity)
    }
}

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

    /// As in the workbook, the worst consequence counts, and what a residual perception does not
    /// rate stays as it was before treatment.
    pub fn rating(&self, perception: &Perception, scales: &Scales, stage: Stage) -> Rating {
        let own = self.stated_rating(perception, scales);
        let Some(residual) = perception.residual.filter(|_| stage == Stage::After) else {
            return own;
        };
        let residual = &self.perceptions[residual];
        let left = self.stated_rating(residual, scales);
        let unchanged = self.not_rated_again(perception, residual, scales);
        Rating {
            likelihood: left.likelihood.or(own.likelihood),
            severity: left.severity.max(unchanged).or(own.severity),
        }
    }

    /// A register's residual perception has only the consequences that it rates again. This is
    /// the worst of the others.
    fn not_rated_again(
        &self,
        perception: &Perception,
        residual: &Perception,
        scales: &Scales,
    ) -> Option<usize> {
        let id = |index: usize| self.consequences[index].identity.id.as_str();
        let rated = residual.consequences.iter().copied();
        let rated: FxHashSet<&str> = rated
            .filter(|index| self.severity(*index, scales).is_some())
            .filter_map(|index| id(index).strip_suffix(RESIDUAL_SUFFIX))
            .collect();
        let chain = self.chain(&perception.consequences).into_iter();
        chain
            .filter(|index| !rated.is_empty() && !rated.contains(id(*index)))
            .filter_map(|index| self.severity(index, scales))
            .max()
    }

    fn severity(&self, consequence: usize, scales: &Scales) -> Option<usize> {
        let name = &self.consequences[consequence].severity;
        scales.severity.step_of_name(name)
    }

    fn stated_rating(&self, perception: &Perception, scales: &Scales) -> Rating {
        let likelihood = perception.probability.as_ref().and_then(|probability| {
            let number = probability.value.or(probability.computed);
            let by_number = number.and_then(|value| scales.likelihood.step_of_probability(value));
            by_number.or_else(|| scales.likelihood.step_of_name(&probability.name))
        });
        let chain = self.chain(&perception.consequences).into_iter();
        let severity = chain.filter_map(|index| self.severity(index, scales)).max();
        Rating {
            likelihood,
            severity,
        }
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
