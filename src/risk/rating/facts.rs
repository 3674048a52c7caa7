//! The ratings of a model as triples of its derived graph, for SPARQL.

use super::{Factor, Rating, Scales, Stage};
use crate::graph::Id;
use crate::risk::{ComputedFact, QuantityKind, Risk, RiskModel};
use oxigraph::model::{Literal, Term};
use rustc_hash::FxHashSet;

const SCORE: &str = "risk:score";
const BAND: &str = "risk:band";
const RATED_BY: &str = "risk:ratedBy";
const RANK_KEY: &str = "risk:rankKey";
const RESIDUAL_SCORE: &str = "risk:residualScore";
const RESIDUAL_BAND: &str = "risk:residualBand";
const RESIDUAL_STATED: &str = "risk:residualStatedRating";
const OPPORTUNITY: &str = "risk:opportunity";
/// For the cost and the delay: the expected amount before and after treatment, and its unit.
const EXPECTED: [[&str; 3]; 2] = [
    [
        "risk:expectedLoss",
        "risk:residualExpectedLoss",
        "risk:currency",
    ],
    [
        "risk:expectedDelay",
        "risk:residualExpectedDelay",
        "risk:delayUnit",
    ],
];

/// Every property that [`RiskModel::rating_facts`] gives.
pub(crate) fn rating_properties() -> impl Iterator<Item = &'static str> {
    let of_factors = Factor::all().map(Factor::names);
    let of_factors = of_factors.flat_map(|names| [names.text_property, names.step_property]);
    let of_risks = [
        RATED_BY,
        RANK_KEY,
        RESIDUAL_SCORE,
        RESIDUAL_BAND,
        RESIDUAL_STATED,
        OPPORTUNITY,
    ];
    let of_risks = of_risks.into_iter().chain(EXPECTED.into_iter().flatten());
    of_factors.chain([SCORE, BAND]).chain(of_risks)
}

impl RiskModel {
    /// The facts about the risks and their perceptions, by their ids in the graph that was read.
    pub fn rating_facts(&self) -> Vec<ComputedFact> {
        let mut facts = Vec::new();
        for risk in &self.risks {
            self.add_risk_facts(risk, &mut facts);
            self.add_expected_facts(risk, &mut facts);
            let scales = &self.scales[risk.scales];
            // A residual perception has the rating after treatment, with the factors that it keeps.
            let mut rated = FxHashSet::default();
            let pairs = self
                .inherent(risk)
                .filter_map(|it| it.residual.zip(it.after.as_ref()));
            let own = risk
                .perceptions
                .iter()
                .map(|it| (*it, &self.perceptions[*it].before));
            for (index, rating) in pairs.chain(own) {
                if risk.perceptions.binary_search(&index).is_ok() && rated.insert(index) {
                    let subject = self.perceptions[index].identity.node;
                    add_rating_facts(subject, rating, scales, &mut facts);
                }
            }
        }
        facts
    }

    fn add_expected_facts(&self, risk: &Risk, facts: &mut Vec<ComputedFact>) {
        for (kind, properties) in QuantityKind::AMOUNTS.into_iter().zip(EXPECTED) {
            let Some(before) = self.expected(risk, kind, Stage::Before) else {
                continue;
            };
            let after = self.expected(risk, kind, Stage::After);
            let after = after.and_then(|it| Some(it.value * it.unit.factor_to(&before.unit)?));
            let values: [Option<Term>; 3] = [
                Some(Literal::from(before.value).into()),
                after.map(|it| Literal::from(it).into()),
                (!before.unit.name.is_empty()).then(|| text(&before.unit.name)),
            ];
            let given = properties.into_iter().zip(values);
            facts.extend(given.filter_map(|(name, it)| Some((risk.identity.node, name, it?))));
        }
    }

    fn add_risk_facts(&self, risk: &Risk, facts: &mut Vec<ComputedFact>) {
        let scales = &self.scales[risk.scales];
        let (is_threat, key) = self.rank_key(risk, Stage::Before);
        let after = self.rating(risk, Stage::After);
        let worst = self.current(risk).next();
        let values: [(&str, Option<Term>); 6] = [
            (
                RANK_KEY,
                Some(text(&format!("{} {key}", u8::from(is_threat)))),
            ),
            (
                OPPORTUNITY,
                (!is_threat).then(|| Literal::from(true).into()),
            ),
            (RATED_BY, worst.map(|it| it.identity.term())),
            (RESIDUAL_SCORE, after.and_then(|it| it.score).map(integer)),
            (
                RESIDUAL_BAND,
                after
                    .and_then(|it| it.band(scales))
                    .map(|it| text(&it.name)),
            ),
            (RESIDUAL_STATED, after.and_then(Rating::stated).map(text)),
        ];
        let given = values
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)));
        facts.extend(given.map(|(property, value)| (risk.identity.node, property, value)));
    }
}

fn add_rating_facts(subject: Id, rating: &Rating, scales: &Scales, facts: &mut Vec<ComputedFact>) {
    for (factor, level) in rating.levels() {
        let names = factor.names();
        facts.push((subject, names.text_property, text(&level.text)));
        facts.extend(
            level
                .step
                .map(|step| (subject, names.step_property, integer(step))),
        );
    }
    facts.extend(rating.score.map(|score| (subject, SCORE, integer(score))));
    facts.extend(
        rating
            .band(scales)
            .map(|band| (subject, BAND, text(&band.name))),
    );
}

fn text(value: &str) -> Term {
    Literal::new_simple_literal(value).into()
}

fn integer(value: usize) -> Term {
    Literal::from(value as u64).into()
}
