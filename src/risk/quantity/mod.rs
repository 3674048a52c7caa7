//! Risk in numbers: the cost and the delay of a consequence, and the frequency of an event.

mod loss;
mod unit;
mod words;

pub(crate) use loss::{Expected, Gap, Loss, Occurrence, Probabilities};
pub(crate) use unit::{Unit, unit_facts};
pub(crate) use words::{WORDS, Word};

use super::StatedDistribution;
use super::probability::{Variate, canonical};
use crate::graph::Node;
use crate::sheet::cell::number_text;
use crate::text::figure;
use std::fmt;
use std::hash::{Hash, Hasher};

/// What a quantity measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum QuantityKind {
    Cost,
    Delay,
    Frequency,
}

impl QuantityKind {
    pub const ALL: [Self; 3] = [Self::Cost, Self::Delay, Self::Frequency];
    /// The kinds that a consequence has.
    pub const AMOUNTS: [Self; 2] = [Self::Cost, Self::Delay];

    /// The name of its property in a model, and of its column in settings.
    pub fn key(self) -> &'static str {
        ["cost", "delay", "frequency"][self as usize]
    }

    /// The kind of a `risk:Quantity`.
    pub fn of(quantity: Node<'_>) -> Option<Self> {
        let name = quantity.text("risk:name")?;
        Self::ALL.into_iter().find(|kind| kind.key() == name)
    }

    pub fn title(self) -> &'static str {
        ["Cost", "Delay", "Frequency"][self as usize]
    }

    pub fn shortcut(self) -> &'static str {
        ["risk:cost", "risk:delay", "risk:frequency"][self as usize]
    }
}

/// A quantity as the data states it: one value, or a family of distributions with its parameters.
#[derive(Debug, Clone)]
pub(crate) struct Estimate {
    /// Empty for one value, which is then the only parameter.
    pub family: String,
    pub parameters: Vec<(String, f64)>,
    pub unit: Unit,
}

impl Estimate {
    pub fn fixed(value: f64, unit: Unit) -> Self {
        Self {
            family: String::new(),
            parameters: vec![(String::new(), value)],
            unit,
        }
    }

    /// Names and orders the parameters as the reference data does, so that equal estimates compare equal.
    pub fn distributed(family: &str, parameters: Vec<(String, f64)>, unit: Unit) -> Self {
        let (family, parameters) = canonical(family, parameters);
        Self {
            family,
            parameters,
            unit,
        }
    }

    /// The number, if there is only one.
    pub fn value(&self) -> Option<f64> {
        let first = self.parameters.first();
        first.filter(|_| self.family.is_empty()).map(|it| it.1)
    }

    pub fn distribution(&self) -> Option<StatedDistribution> {
        (!self.family.is_empty()).then(|| StatedDistribution::named(&self.family, &self.parameters))
    }

    pub fn variate(&self) -> Result<Variate, String> {
        match self.distribution() {
            Some(distribution) => distribution.variate(),
            None => Variate::fixed(self.value().unwrap_or(f64::NAN)),
        }
    }

    /// The text with every digit, so that no change is rounded away.
    pub fn in_full(&self) -> String {
        self.spelt(number_text)
    }

    fn spelt(&self, number: fn(f64) -> String) -> String {
        let numbers = self.value().map(number).unwrap_or_else(|| {
            let parameters = self.parameters.iter();
            let parameters = parameters.map(|(name, value)| format!("{name} {}", number(*value)));
            format!(
                "{} ({})",
                self.family,
                Vec::from_iter(parameters).join(", ")
            )
        });
        self.unit.after(&numbers)
    }

    fn identity(&self) -> (&str, Vec<(&str, u64)>, &str) {
        let parameters = self.parameters.iter();
        let parameters = parameters.map(|(name, value)| (name.as_str(), (value + 0.0).to_bits()));
        (&self.family, parameters.collect(), &self.unit.name)
    }
}

impl PartialEq for Estimate {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Estimate {}

impl Hash for Estimate {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// "4,000 EUR", or "triangular (minimum 1, mode 2, maximum 6) weeks".
impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelt(figure))
    }
}

/// An estimate of a model, with its arithmetic or the reason that it has none.
#[derive(Clone)]
pub(crate) struct Quantity {
    pub kind: QuantityKind,
    pub estimate: Estimate,
    pub variate: Result<Variate, String>,
}

impl Quantity {
    /// The quantities of one kind that a consequence or a perception has.
    pub fn all(owner: Node<'_>, kind: QuantityKind) -> impl Iterator<Item = Self> {
        let nodes = owner.all(kind.shortcut()).into_iter();
        nodes.map(move |node| Self::read(node, kind))
    }

    /// Reads a `risk:Quantity`.
    pub fn read(node: Node<'_>, kind: QuantityKind) -> Self {
        let unit = Unit {
            name: node.text("risk:unit").unwrap_or_default().to_owned(),
            seconds: node.number("risk:unitSeconds"),
        };
        let (estimate, variate) = match node.get("risk:distributedAs") {
            Some(distribution) => {
                let stated = StatedDistribution::read(distribution);
                let variate = stated.variate();
                let estimate = Estimate::distributed(&stated.family, stated.parameters, unit);
                (estimate, variate)
            }
            None if node.all("risk:value").len() > 1 => (
                Estimate::fixed(f64::NAN, unit),
                Err("it has several values and no distribution".to_owned()),
            ),
            None => {
                let value = node.number("risk:value").unwrap_or(f64::NAN);
                (Estimate::fixed(value, unit), Variate::fixed(value))
            }
        };
        let variate = variate.and_then(|variate| match kind {
            QuantityKind::Frequency if variate.can_be_negative() => {
                Err("a frequency cannot be negative".to_owned())
            }
            QuantityKind::Frequency if estimate.unit.seconds.is_none() => {
                Err("its unit is not one per period of time".to_owned())
            }
            _ => Ok(variate),
        });
        Self {
            kind,
            estimate,
            variate,
        }
    }
}
