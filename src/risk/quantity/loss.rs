//! What a perception may cost or delay: how often its event occurs, and the amounts each time.

use super::{Quantity, QuantityKind, Unit};
use crate::risk::conventions::RESIDUAL_SUFFIX;
use crate::risk::probability::Variate;
use crate::risk::rating::level_words::is_opportunity;
use crate::risk::rating::scale::labelled_step;
use crate::risk::{Perception, Risk, RiskModel, Stage};
use crate::sheet::cell::{fold, quoted};
use crate::text::figure;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// The probability that the settings give to each word or step of a likelihood.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Probabilities(BTreeMap<String, f64>);

impl Probabilities {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A name whose number is no probability.
    pub fn out_of_range(&self) -> Option<&String> {
        let mut entries = self.0.iter();
        let found = entries.find(|(_, value)| !(0.0..=1.0).contains(*value));
        found.map(|(name, _)| name)
    }

    /// "4 - Likely" has the number of "4" or of "likely".
    fn of(&self, text: &str) -> Option<f64> {
        let alike = |name: &str| {
            let mut entries = self.0.iter().filter(|(key, _)| fold(key) == fold(name));
            let only = entries.next().filter(|_| entries.next().is_none());
            self.0.get(name).or(only.map(|it| it.1)).copied()
        };
        alike(text).or_else(|| {
            let (step, label) = labelled_step(text)?;
            alike(label).or_else(|| alike(&step.to_string()))
        })
    }
}

/// How often an event occurs.
#[derive(Clone)]
pub(crate) enum Occurrence {
    /// Once or not at all.
    Probability(f64),
    /// As a Poisson process with this many events a year, a number that may be uncertain itself.
    Frequency(Variate),
}

impl Occurrence {
    /// The mean and the variance of the number of events.
    pub fn moments(&self) -> (f64, f64) {
        match self {
            Self::Probability(p) => (*p, p * (1.0 - p)),
            Self::Frequency(rate) => (rate.mean, rate.mean + rate.variance),
        }
    }

    /// The same over a number of years, which changes only a frequency.
    pub fn over(&self, years: f64) -> Self {
        match self {
            Self::Probability(_) => self.clone(),
            Self::Frequency(rate) => Self::Frequency(rate.times(years)),
        }
    }

    /// The probability of at least one event.
    pub fn chance(&self) -> f64 {
        const STEPS: u32 = 4000;
        match self {
            Self::Probability(p) => *p,
            Self::Frequency(rate) if rate.is_fixed() => -(-rate.mean).exp_m1(),
            Self::Frequency(rate) => {
                // E[1 - exp(-rate)] is the integral of exp(-x) P(rate > x), taken here over ln x.
                let (from, to) = (rate.mean.min(1.0).ln() - 20.0, 4.0);
                let width = (to - from) / f64::from(STEPS);
                let at = |step| (from + (f64::from(step) + 0.5) * width).exp();
                let strips = (0..STEPS)
                    .map(at)
                    .map(|x| x * (-x).exp() * rate.survival(x));
                (strips.sum::<f64>() * width).min(1.0)
            }
        }
    }
}

/// The cost or the delay that a perception brings.
#[derive(Clone)]
pub(crate) struct Loss {
    pub occurrence: Occurrence,
    /// One for each consequence. Every event brings them all.
    pub amounts: Vec<Variate>,
    pub unit: Unit,
}

impl Loss {
    pub fn mean(&self) -> f64 {
        self.occurrence.moments().0 * self.amounts.iter().map(|it| it.mean).sum::<f64>()
    }

    /// The variance of a random sum.
    pub fn variance(&self) -> f64 {
        let (events, their_variance) = self.occurrence.moments();
        let sum = |moment: fn(&Variate) -> f64| self.amounts.iter().map(moment).sum::<f64>();
        events * sum(|it| it.variance) + their_variance * sum(|it| it.mean).powi(2)
    }

    /// The same in another unit; `None` if its own does not convert.
    pub fn converted(&self, unit: &Unit) -> Option<Self> {
        let factor = self.unit.factor_to(unit)?;
        Some(Self {
            occurrence: self.occurrence.clone(),
            amounts: self.amounts.iter().map(|it| it.times(factor)).collect(),
            unit: unit.clone(),
        })
    }

    pub fn expected(&self) -> Expected {
        // Twelve digits drop the noise of a product such as 0.1 × 1,200.
        let mean = self.mean() + 0.0;
        Expected {
            value: format!("{mean:.11e}").parse().unwrap_or(mean),
            unit: self.unit.clone(),
        }
    }
}

/// The mean of a loss; that of a year where the likelihood is a frequency.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Expected {
    pub value: f64,
    pub unit: Unit,
}

impl Expected {
    /// The amount without its sign, and in seconds if it is a time, to compare it with another.
    pub fn size(&self) -> f64 {
        self.value.abs() * self.unit.seconds.unwrap_or(1.0)
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.unit.after(&figure(self.value)))
    }
}

/// Why a perception has no loss in numbers.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Gap {
    NoAmount,
    NoLikelihood,
    /// The likelihood is this word or step, and the settings give it no number.
    Word(String),
    Unusable(String),
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoAmount => f.write_str("it has no amount"),
            Self::NoLikelihood => f.write_str("it has no likelihood"),
            Self::Word(word) => write!(
                f,
                "its likelihood {} is no probability; [probabilities] in --settings can give it one",
                quoted(word)
            ),
            Self::Unusable(reason) => f.write_str(reason),
        }
    }
}

fn usable(quantity: &Quantity) -> Result<&Variate, Gap> {
    let unusable = |reason| format!("its {} cannot be used: {reason}", quantity.kind.key());
    let variate = quantity.variate.as_ref();
    variate.map_err(|reason| Gap::Unusable(unusable(reason)))
}

impl RiskModel {
    /// `more` gives numbers to the words that the model's own settings give none.
    pub fn occurrence(
        &self,
        perception: &Perception,
        stage: Stage,
        more: &Probabilities,
    ) -> Result<Occurrence, Gap> {
        let residual = perception.residual.filter(|_| stage == Stage::After);
        let residual = residual.map(|index| &self.perceptions[index]);
        let stating = residual.filter(|it| it.frequency.is_some() || it.probability.is_some());
        let stating = stating.unwrap_or(perception);
        if let Some(frequency) = &stating.frequency {
            let periods = Unit::named("year").factor_to(&frequency.estimate.unit);
            let yearly = usable(frequency)?.times(periods.unwrap_or(1.0));
            return Ok(Occurrence::Frequency(yearly));
        }
        let stated = stating.probability.as_ref().ok_or(Gap::NoLikelihood)?;
        let own = &self.scales_of(perception).probabilities;
        let number = stated.value.or(stated.computed);
        match number.or_else(|| own.of(&stated.name).or_else(|| more.of(&stated.name))) {
            Some(p) if (0.0..=1.0).contains(&p) => Ok(Occurrence::Probability(p)),
            Some(p) => Err(Gap::Unusable(format!(
                "its probability {p} is not between 0 and 1"
            ))),
            None if stated.name.is_empty() => Err(Gap::NoLikelihood),
            None => Err(Gap::Word(stated.name.clone())),
        }
    }

    /// The amounts of a perception's consequences and their after-effects, each with its consequence.
    ///
    /// A register estimates consequences again one by one, under ids that end in `.residual`, and
    /// the others keep their amounts. In other data the residual perception lists all that is left.
    pub fn amounts(
        &self,
        perception: &Perception,
        kind: QuantityKind,
        stage: Stage,
    ) -> Vec<(usize, &Quantity)> {
        let of = |perception: &Perception| -> Vec<(usize, &Quantity)> {
            let chain = self.chain(&perception.consequences).into_iter();
            let all = chain.flat_map(|index| {
                let amounts = self.consequences[index].amounts.iter();
                amounts.map(move |amount| (index, amount))
            });
            all.filter(|(_, amount)| amount.kind == kind).collect()
        };
        let residual = perception.residual.filter(|_| stage == Stage::After);
        let left = residual.map_or_else(Vec::new, |index| of(&self.perceptions[index]));
        let mut own = of(perception);
        if left.is_empty() {
            return own;
        }
        let id = |index: usize| self.consequences[index].identity.id.as_str();
        let chain = self.chain(&perception.consequences);
        let restated = left.iter().map(|(index, amount)| {
            let original = id(*index).strip_suffix(RESIDUAL_SUFFIX)?;
            Some((*chain.iter().find(|it| id(**it) == original)?, *amount))
        });
        let Some(restated) = restated.collect::<Option<Vec<_>>>() else {
            return left;
        };
        own.retain(|(index, _)| restated.iter().all(|(other, _)| other != index));
        own.extend(restated);
        own
    }

    /// Whether the perception is of an opportunity that has its savings as positive amounts.
    pub fn has_positive_savings(&self, perception: &Perception) -> bool {
        let risk = perception.risk.map(|index| &self.risks[index]);
        let is_negative = |(_, amount): &(usize, &Quantity)| {
            amount.variate.as_ref().is_ok_and(|it| it.mean < 0.0)
        };
        let has_negative = |kind| {
            let amounts = self.amounts(perception, kind, Stage::Before);
            amounts.iter().any(is_negative)
        };
        risk.is_some_and(|risk| risk.categories.iter().any(|it| is_opportunity(it)))
            && !QuantityKind::AMOUNTS.into_iter().any(has_negative)
    }

    pub fn loss(
        &self,
        perception: &Perception,
        kind: QuantityKind,
        stage: Stage,
        more: &Probabilities,
    ) -> Result<Loss, Gap> {
        let stated = self.amounts(perception, kind, stage);
        if stated.is_empty() {
            return Err(Gap::NoAmount);
        }
        let unit = Unit::common(stated.iter().map(|(_, it)| &it.estimate.unit));
        let unit = unit.ok_or_else(|| {
            let key = kind.key();
            Gap::Unusable(format!("its {key}s are in units that cannot be added"))
        })?;
        let sign = if self.has_positive_savings(perception) {
            -1.0
        } else {
            1.0
        };
        let amounts = stated.into_iter().map(|(_, amount)| {
            let factor = amount.estimate.unit.factor_to(&unit).unwrap_or(1.0);
            Ok(usable(amount)?.times(sign * factor))
        });
        Ok(Loss {
            amounts: amounts.collect::<Result<_, Gap>>()?,
            occurrence: self.occurrence(perception, stage, more)?,
            unit,
        })
    }

    /// The greatest expected loss among the perceptions that rate a risk. After treatment there is
    /// none unless a perception is estimated again, nor if one loses its numbers.
    pub fn expected<'a>(
        &'a self,
        risk: &'a Risk,
        kind: QuantityKind,
        stage: Stage,
    ) -> Option<&'a Expected> {
        let mut current = self.current(risk);
        let is_lost = |it: &Perception| {
            it.before.expected(kind).is_some() && it.rating(stage).expected(kind).is_none()
        };
        if stage == Stage::After
            && (current.clone().any(is_lost) || current.all(|it| it.after.is_none()))
        {
            return None;
        }
        let all = self.current(risk);
        let all = all.filter_map(|it| it.rating(stage).expected(kind));
        all.max_by(|a, b| a.size().total_cmp(&b.size()))
    }
}
