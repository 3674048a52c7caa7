//! Rates the perceptions of a model, and a risk by the worst perception of its latest version.

use super::{Factor, Level, RankKey, Rating, Scales, Stage};
use crate::risk::conventions::RESIDUAL_SUFFIX;
use crate::risk::{Consequence, Perception, Probabilities, QuantityKind, Risk, RiskModel};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

impl Perception {
    /// With no residual perception, the rating after treatment is the one before.
    pub fn rating(&self, stage: Stage) -> &Rating {
        match (stage, &self.after) {
            (Stage::After, Some(after)) => after,
            _ => &self.before,
        }
    }
}

impl RiskModel {
    pub(in crate::risk) fn rate(&mut self) {
        let has_amounts = self.has_amounts();
        let no_more = Probabilities::default();
        for index in 0..self.perceptions.len() {
            let perception = &self.perceptions[index];
            let scales = self.scales_of(perception);
            let expected = |stage| {
                QuantityKind::AMOUNTS.map(|kind| {
                    let loss = has_amounts.then(|| self.loss(perception, kind, stage, &no_more));
                    Some(loss?.ok()?.expected())
                })
            };
            let levels = self.stated_levels(perception, scales);
            let before = Rating::new(levels, expected(Stage::Before), scales);
            let after = perception.residual.map(|residual| {
                let levels = self.levels_after(perception, &self.perceptions[residual], scales);
                Rating::new(levels, expected(Stage::After), scales)
            });
            let perception = &mut self.perceptions[index];
            (perception.before, perception.after) = (before, after);
        }
        for risk in &mut self.risks {
            let worst_first = |index: &usize| Reverse(self.perceptions[*index].before.key);
            risk.current.sort_by_key(worst_first);
        }
        for index in (0..self.risks.len()).filter(|_| has_amounts) {
            let expected = |kind| self.expected(&self.risks[index], kind, Stage::Before);
            let mut amounts = QuantityKind::AMOUNTS.into_iter().filter_map(expected);
            let is_saving = amounts
                .find(|it| it.value != 0.0)
                .is_some_and(|it| it.value < 0.0);
            self.risks[index].is_opportunity |= is_saving;
        }
    }

    /// Whether any consequence has a cost or a delay.
    pub fn has_amounts(&self) -> bool {
        self.consequences.iter().any(|it| !it.amounts.is_empty())
    }

    pub fn scales_of(&self, perception: &Perception) -> &Scales {
        &self.scales[perception.risk.map_or(0, |risk| self.risks[risk].scales)]
    }

    fn stated_levels(&self, perception: &Perception, scales: &Scales) -> Vec<(Factor, Level)> {
        let likelihood = perception.probability.as_ref().and_then(|probability| {
            let scale = scales.scale(Factor::Likelihood);
            let named =
                (!probability.name.is_empty()).then(|| Level::named(&probability.name, scale));
            let number = probability.value.or(probability.computed);
            let numeric = number.map(|value| Level::of_probability(value, scale));
            numeric
                .into_iter()
                .chain(named)
                .min_by_key(|it| it.step.is_none())
        });
        // A frequency has the step of the probability of an event within a year, at its mean rate.
        let likelihood = likelihood.or_else(|| {
            let text = perception.frequency.as_ref()?.estimate.to_string();
            let none = Probabilities::default();
            let (rate, _) = self
                .occurrence(perception, Stage::Before, &none)
                .ok()?
                .moments();
            let level = Level::of_probability(-(-rate).exp_m1(), scales.scale(Factor::Likelihood));
            Some(Level { text, ..level })
        });
        let severities = self.consequences_of(perception).map(|it| &*it.severity);
        let others = perception
            .ratings
            .iter()
            .map(|(factor, text)| (*factor, Some(Level::named(text, scales.scale(*factor)))));
        let levels = [
            (Factor::Likelihood, likelihood),
            (Factor::Severity, worst_severity(severities, scales)),
        ];
        let levels = levels.into_iter().chain(others);
        levels
            .filter_map(|(factor, level)| Some((factor, level?)))
            .collect()
    }

    /// A factor that the residual perception does not state stays as it was. One that it states off
    /// the scale is not known, and the owner's verdict before treatment says nothing of after.
    fn levels_after(
        &self,
        perception: &Perception,
        residual: &Perception,
        scales: &Scales,
    ) -> Vec<(Factor, Level)> {
        let mut levels = self.stated_levels(residual, scales);
        let is_restated = |factor| levels.iter().any(|(other, _)| *other == factor);
        let mut kept = self.stated_levels(perception, scales);
        kept.retain(|(factor, _)| !factor.is_verdict() && !is_restated(*factor));
        // A verdict alone does not say which factor the treatment changed.
        if levels.is_empty() || levels.iter().any(|(factor, _)| !factor.is_verdict()) {
            levels.extend(kept);
        }
        let restated = self.residual_severities(perception);
        if !restated.is_empty() {
            let scale = scales.scale(Factor::Severity);
            let mut stated = restated.values().map(|text| Level::named(text, scale));
            let unknown = stated.find(|level| level.step.is_none());
            let chain = self.chain(&perception.consequences).into_iter();
            let own = |index: usize| &*self.consequences[index].severity;
            let left = chain.map(|index| restated.get(&index).map_or(own(index), |it| it));
            let severity = unknown.or_else(|| worst_severity(left, scales));
            levels.retain(|(factor, _)| *factor != Factor::Severity);
            levels.extend(severity.map(|level| (Factor::Severity, level)));
        }
        levels.sort_by_key(|(factor, _)| *factor);
        levels
    }

    /// The severity after treatment of each consequence of the perception that is rated again.
    ///
    /// A register rates consequences again one by one, under ids that end in `.residual`, and the
    /// others keep their severity. In other data the residual perception lists all that is left, so
    /// its worst consequence takes the place of those that it does not repeat.
    pub fn residual_severities(&self, perception: &Perception) -> FxHashMap<usize, &str> {
        let Some(residual) = perception.residual else {
            return FxHashMap::default();
        };
        let left = self.consequences_of(&self.perceptions[residual]);
        let left: Vec<&Consequence> = left.filter(|it| !it.severity.is_empty()).collect();
        let chain = self.chain(&perception.consequences).into_iter();
        let chain = chain.map(|index| (index, &self.consequences[index].identity));
        let by_id = left.iter().filter_map(|it| {
            let id = it.identity.id.strip_suffix(RESIDUAL_SUFFIX)?;
            Some((id, &*it.severity))
        });
        let by_id: FxHashMap<&str, &str> = by_id.collect();
        if by_id.len() == left.len() {
            let restated = chain
                .clone()
                .filter_map(|(index, it)| Some((index, *by_id.get(&*it.id)?)));
            let restated: FxHashMap<usize, &str> = restated.collect();
            if restated.len() >= by_id.len() {
                return restated;
            }
        }
        let scales = self.scales_of(perception);
        let step =
            |it: &&&Consequence| Level::named(&it.severity, scales.scale(Factor::Severity)).step;
        let Some(worst) = left.iter().max_by_key(step) else {
            return FxHashMap::default();
        };
        let by_name = left.iter().map(|it| (&*it.identity.name, &*it.severity));
        let mut by_name: FxHashMap<&str, &str> = by_name.collect();
        by_name.insert(&worst.identity.name, &worst.severity);
        let is_worst_repeated = chain.clone().any(|(_, it)| it.name == worst.identity.name);
        let severity = |name: &str| by_name.get(name).copied().filter(|_| is_worst_repeated);
        chain
            .map(|(index, it)| (index, severity(&it.name).unwrap_or(&worst.severity)))
            .collect()
    }

    fn consequences_of(&self, perception: &Perception) -> impl Iterator<Item = &Consequence> {
        let chain = self.chain(&perception.consequences).into_iter();
        chain.map(|index| &self.consequences[index])
    }

    /// The perceptions that rate a risk, worst first before treatment.
    pub fn current<'a>(&'a self, risk: &'a Risk) -> impl Iterator<Item = &'a Perception> + Clone {
        risk.current.iter().map(|index| &self.perceptions[*index])
    }

    /// The rating of the risk's worst perception. After treatment there is none unless a perception
    /// is rated again; and one whose new rating is not known may be the worst, so it is the answer.
    pub fn rating<'a>(&'a self, risk: &'a Risk, stage: Stage) -> Option<&'a Rating> {
        let mut current = self.current(risk);
        match stage {
            Stage::Before => current.next().map(|worst| &worst.before),
            Stage::After if current.clone().all(|it| it.after.is_none()) => None,
            Stage::After => {
                let weight = |it: &&Perception| {
                    let after = it.rating(stage);
                    let is_unknown = it.before.score.is_some() && after.score.is_none();
                    Reverse((is_unknown && after.stated().is_none(), after.key))
                };
                current.min_by_key(weight).map(|worst| worst.rating(stage))
            }
        }
    }

    /// Orders risks: the worse is the greater, and a threat is worse than any opportunity. A risk
    /// that is not rated again keeps its place after treatment.
    pub fn rank_key(&self, risk: &Risk, stage: Stage) -> (bool, RankKey) {
        let rating = self
            .rating(risk, stage)
            .or_else(|| self.rating(risk, Stage::Before));
        (
            !risk.is_opportunity,
            rating.map(|it| it.key).unwrap_or_default(),
        )
    }

    /// The risks, worst first, in the order of the query `ranking`.
    pub fn ranked(&self) -> Vec<usize> {
        let mut ranked: Vec<usize> = (0..self.risks.len()).collect();
        ranked.sort_by_cached_key(|index| {
            let risk = &self.risks[*index];
            let id = &risk.identity.id;
            let key = self.rank_key(risk, Stage::Before);
            (
                Reverse(key),
                id.chars().count(),
                id,
                risk.identity.iri.as_str(),
            )
        });
        ranked
    }

    /// The cells of the matrix that a risk is in, each once. An opportunity has none.
    pub fn cells(&self, risk: &Risk, stage: Stage) -> Vec<(usize, usize)> {
        let scales = &self.scales[risk.scales];
        let threats = self.current(risk).filter(|_| !risk.is_opportunity);
        let mut cells: Vec<_> = threats
            .filter_map(|it| it.rating(stage).cell(scales))
            .collect();
        cells.sort_unstable();
        cells.dedup();
        cells
    }
}

/// The worst on the scale, or else the first that is stated at all.
fn worst_severity<'a>(texts: impl Iterator<Item = &'a str>, scales: &Scales) -> Option<Level> {
    let stated = texts.filter(|text| !text.is_empty());
    let levels = stated.map(|text| Level::named(text, scales.scale(Factor::Severity)));
    levels.min_by_key(|level| Reverse(level.step))
}
