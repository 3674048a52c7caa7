//! Picks one loss for each risk, groups the losses by unit, and says what is left out.

use super::LeftOut;
use super::selection::Selection;
use crate::Warnings;
use crate::risk::{Gap, Loss, Occurrence, Perception, QuantityKind, RiskModel, Stage, Unit};
use crate::sheet::cell::quoted;
use crate::text::fingerprint;
use rustc_hash::FxHashMap;

const HIT: &str = "hit probability";
const AFTER: &str = "after treatment";

/// A risk's part in a total.
pub(super) struct Member {
    pub risk: usize,
    /// Picks the risk's random numbers, which so do not depend on the other risks or their order.
    pub stream: u64,
    before: Loss,
    after: Option<Loss>,
}

impl Member {
    pub fn loss(&self, stage: Stage) -> &Loss {
        let after = self.after.as_ref().filter(|_| stage == Stage::After);
        after.unwrap_or(&self.before)
    }
}

/// Losses that can be added.
pub(super) struct Group {
    pub kind: QuantityKind,
    pub unit: Unit,
    pub members: Vec<Member>,
}

impl Group {
    pub fn is_treated(&self) -> bool {
        self.members.iter().any(|it| it.after.is_some())
    }
}

#[derive(Default)]
pub(super) struct Portfolio {
    pub risks: usize,
    /// The costs, then the delays.
    pub groups: Vec<Group>,
    /// Before and after treatment.
    pub hit_probability: [Option<f64>; 2],
    pub is_treated: bool,
    pub assumptions: Vec<String>,
    pub left_out: Vec<LeftOut>,
    pub warnings: Warnings,
}

impl Portfolio {
    pub fn of(selection: &Selection<'_>) -> Self {
        let model = selection.model;
        let mut portfolio = Self {
            risks: selection.risks.len(),
            warnings: selection.warnings.clone(),
            ..Self::default()
        };
        let mut counted = Vec::new();
        for (risk, perceptions) in &selection.risks {
            match selection.skipped_status(&model.risks[*risk]) {
                Some(status) => {
                    let reason = format!("its status is {}", quoted(status));
                    portfolio.leave_out(model, *risk, "all figures", reason);
                }
                None => counted.push((*risk, perceptions.as_slice())),
            }
        }
        for kind in QuantityKind::AMOUNTS {
            portfolio.add_groups(selection, &counted, kind);
        }
        portfolio.add_hit_probability(selection, &counted);
        portfolio.join_left_out();
        portfolio.add_assumptions(selection, &counted);
        portfolio.add_warnings(selection, &counted);
        portfolio
    }

    /// About how many random numbers one trial takes.
    pub fn draws_per_trial(&self) -> f64 {
        let members = self.groups.iter().flat_map(|it| &it.members);
        let stages = 1 + usize::from(self.is_treated);
        let losses = members.flat_map(|it| {
            let both = [Stage::Before, Stage::After].map(|stage| it.loss(stage));
            both.into_iter().take(stages)
        });
        let draws = losses.map(|loss| {
            let is_uncertain =
                matches!(&loss.occurrence, Occurrence::Frequency(it) if !it.is_fixed());
            loss.occurrence.moments().0 * loss.amounts.len() as f64 + f64::from(is_uncertain)
        });
        // An empty sum is -0.
        draws.sum::<f64>().abs()
    }

    fn leave_out(&mut self, model: &RiskModel, risk: usize, from: &'static str, reason: String) {
        let identity = &model.risks[risk].identity;
        self.left_out.push(LeftOut {
            risk,
            risk_id: identity.id.clone(),
            name: identity.name.clone(),
            from: vec![from],
            reason,
        });
    }

    /// Makes one entry of those that have the same risk and reason.
    fn join_left_out(&mut self) {
        self.left_out
            .sort_by(|a, b| (a.risk, &a.reason).cmp(&(b.risk, &b.reason)));
        self.left_out.dedup_by(|later, first| {
            let is_same = (later.risk, &later.reason) == (first.risk, &first.reason);
            if is_same && !first.from.contains(&later.from[0]) {
                first.from.append(&mut later.from);
            }
            is_same
        });
    }

    fn add_groups(
        &mut self,
        selection: &Selection<'_>,
        risks: &[(usize, &[&Perception])],
        kind: QuantityKind,
    ) {
        let Selection { model, options, .. } = selection;
        let loss = |perception: &Perception, stage| -> Result<Loss, Gap> {
            let loss = model.loss(perception, kind, stage, &options.probabilities)?;
            let occurrence = loss.occurrence.over(options.years);
            Ok(Loss { occurrence, ..loss })
        };
        let size = |loss: &Loss| loss.expected().size();
        let (mut members, mut gaps) = (Vec::new(), Vec::new());
        let mut namesakes: FxHashMap<&str, u64> = FxHashMap::default();
        for &(risk, perceptions) in risks {
            let before = perceptions.iter().map(|it| loss(it, Stage::Before));
            let before = match greatest(before, size) {
                Ok(before) => before,
                Err(gap) => {
                    gaps.push((risk, gap));
                    continue;
                }
            };
            let after = perceptions.iter().map(|perception| {
                let own = loss(perception, Stage::Before)?;
                let after = loss(perception, Stage::After).and_then(|after| {
                    let other_unit = format!("its {} is then in another unit", kind.key());
                    after.converted(&own.unit).ok_or(Gap::Unusable(other_unit))
                });
                Ok(after.unwrap_or_else(|gap| {
                    self.leave_out(model, risk, AFTER, as_before(&gap));
                    own
                }))
            });
            let after = greatest(after, size).ok();
            let after = after.and_then(|it| it.converted(&before.unit));
            let id = model.risks[risk].identity.id.as_str();
            let earlier = namesakes.entry(id).or_default();
            *earlier += 1;
            members.push(Member {
                risk,
                stream: fingerprint(&format!("{earlier} {id}")),
                after: after.filter(|_| perceptions.iter().any(|it| it.residual.is_some())),
                before,
            });
        }
        // A register with no delays at all has not left any out.
        if !members.is_empty() || gaps.iter().any(|it| it.1 != Gap::NoAmount) {
            for (risk, gap) in gaps {
                self.leave_out(model, risk, kind.key(), gap.to_string());
            }
        }
        self.group(kind, members);
    }

    fn group(&mut self, kind: QuantityKind, members: Vec<Member>) {
        let times = members.iter().map(|it| &it.before.unit);
        let time = Unit::common(times.filter(|unit| unit.seconds.is_some()));
        let start = self.groups.len();
        for mut member in members {
            if let Some(time) = &time {
                for loss in member.after.iter_mut().chain([&mut member.before]) {
                    *loss = loss.converted(time).unwrap_or_else(|| loss.clone());
                }
            }
            self.is_treated |= member.after.is_some();
            let unit = &member.before.unit;
            match self.groups[start..].iter_mut().find(|it| it.unit == *unit) {
                Some(group) => group.members.push(member),
                None => self.groups.push(Group {
                    kind,
                    unit: unit.clone(),
                    members: vec![member],
                }),
            }
        }
        let groups = &mut self.groups[start..];
        groups.sort_by(|a, b| a.unit.name.cmp(&b.unit.name));
        // Sums of floating-point numbers depend on their order.
        for group in groups {
            group.members.sort_by_key(|it| it.stream);
        }
    }

    fn add_hit_probability(
        &mut self,
        selection: &Selection<'_>,
        risks: &[(usize, &[&Perception])],
    ) {
        let Selection { model, options, .. } = selection;
        let chance = |perception: &Perception, stage| {
            let occurrence = model.occurrence(perception, stage, &options.probabilities);
            occurrence.map(|it| it.over(options.years).chance())
        };
        // The logarithm of the probability that nothing occurs keeps the digits of rare events.
        let mut spared: Option<[f64; 2]> = None;
        for &(risk, perceptions) in risks {
            let chances = perceptions.iter().map(|perception| {
                let before = chance(perception, Stage::Before)?;
                let after = perception
                    .residual
                    .map(|_| chance(perception, Stage::After));
                self.is_treated |= matches!(after, Some(Ok(_)));
                let after = after.unwrap_or(Ok(before)).unwrap_or_else(|gap| {
                    self.leave_out(model, risk, AFTER, as_before(&gap));
                    before
                });
                Ok([before, after])
            });
            let chances: Vec<Result<[f64; 2], Gap>> = chances.collect();
            for stage in [0, 1] {
                match greatest(chances.iter().cloned(), |it| it[stage]) {
                    Ok(worst) => spared.get_or_insert_default()[stage] += (-worst[stage]).ln_1p(),
                    Err(Gap::NoAmount) => {
                        self.leave_out(model, risk, HIT, Gap::NoLikelihood.to_string());
                    }
                    Err(gap) => self.leave_out(model, risk, HIT, gap.to_string()),
                }
            }
        }
        self.hit_probability = [0, 1].map(|stage| spared.map(|it| it[stage].exp_m1().abs()));
    }
}

fn as_before(gap: &Gap) -> String {
    format!("it counts as untreated, since {gap}")
}

/// The greatest of the values, or if there is none the gap that says the most.
fn greatest<T>(
    values: impl Iterator<Item = Result<T, Gap>>,
    size: impl Fn(&T) -> f64,
) -> Result<T, Gap> {
    let greatest = values.reduce(|best, next| match (best, next) {
        (Ok(best), Ok(next)) if size(&next) >= size(&best) => Ok(next),
        (Err(Gap::NoAmount), next) | (Err(_), next @ Ok(_)) => next,
        (best, _) => best,
    });
    greatest.unwrap_or(Err(Gap::NoAmount))
}
