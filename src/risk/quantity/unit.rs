//! Currencies, lengths of time, and the periods of frequencies.

use super::QuantityKind;
use crate::graph::{Graph, Node};
use crate::risk::ComputedFact;
use crate::risk::conventions::UNSPECIFIED_UNIT;
use crate::risk::timeline::{seconds_in, seconds_named};
use oxigraph::model::Literal;

const PER: &str = "per ";

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Unit {
    /// "EUR", "week" or "per year"; empty if the data names none.
    pub name: String,
    /// The length of a unit of time, or of a frequency's period.
    pub seconds: Option<f64>,
}

impl Unit {
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            seconds: seconds_named(name.trim_start_matches(PER)),
        }
    }

    pub fn per(period: &str) -> Self {
        Self::named(&format!("{PER}{period}"))
    }

    /// The name of a frequency's period, or of any other unit itself.
    pub fn period(&self) -> &str {
        self.name.trim_start_matches(PER)
    }

    /// How many of the other unit this one is; `None` if they cannot be added.
    pub fn factor_to(&self, other: &Self) -> Option<f64> {
        match (self.seconds, other.seconds) {
            (Some(own), Some(other)) => Some(own / other),
            _ => (self == other).then_some(1.0),
        }
    }

    /// The unit in which amounts are added: their own if they share it, or else days.
    pub fn common<'a>(units: impl IntoIterator<Item = &'a Self>) -> Option<Self> {
        let units: Vec<&Self> = units.into_iter().collect();
        let first = *units.first()?;
        if units.iter().all(|unit| *unit == first) {
            return Some(first.clone());
        }
        (units.iter().all(|unit| unit.seconds.is_some())).then(|| Self::named("day"))
    }

    /// The name as it stands after a number: "EUR" or "weeks".
    pub fn plural(&self) -> String {
        let is_time = self.seconds.is_some() || self.name.ends_with(" day");
        let takes_s = is_time && !self.name.starts_with(PER) && !self.name.ends_with('s');
        format!("{}{}", self.name, if takes_s { "s" } else { "" })
    }

    /// "3 weeks"
    pub fn after(&self, number: &str) -> String {
        match number {
            _ if self.name.is_empty() => number.to_owned(),
            "1" => format!("1 {}", self.name),
            _ => format!("{number} {}", self.plural()),
        }
    }

    /// Reads an ARM `Unit`.
    fn read(node: Node<'_>, kind: QuantityKind) -> Self {
        let name = |unit: Node<'_>| {
            let name = unit.text("arm:unit.name").unwrap_or_default().trim();
            if name == UNSPECIFIED_UNIT { "" } else { name }.to_owned()
        };
        let length = |unit| seconds_in(unit).filter(|it| it.is_normal() && *it > 0.0);
        let elements = node.all("arm:derived_unit.elements");
        let inverse = match elements[..] {
            [only] if only.number("arm:derived_unit_element.exponent") == Some(-1.0) => {
                only.get("arm:derived_unit_element.base_unit")
            }
            _ => None,
        };
        let (name, seconds) = match (kind, inverse) {
            (QuantityKind::Cost, _) => (name(node), None),
            (QuantityKind::Delay, _) => (name(node), length(node)),
            (_, Some(period)) => (format!("{PER}{}", name(period)), length(period)),
            _ if name(node) == "hertz" => return Self::per("second"),
            _ => return Self::named(&name(node)),
        };
        Self { name, seconds }
    }
}

/// Gives every quantity the name of its unit, and the length of one that is a time or a period.
pub(crate) fn unit_facts(graph: &Graph) -> Vec<ComputedFact> {
    let mut facts: Vec<ComputedFact> = Vec::new();
    for quantity in graph.instances("risk:Quantity") {
        let kind = QuantityKind::of(quantity);
        let Some((node, kind)) = quantity.get("scratch:quantityUnit").zip(kind) else {
            continue;
        };
        let Unit { name, seconds } = Unit::read(node, kind);
        if !name.is_empty() {
            facts.push((quantity.id, "risk:unit", Literal::from(name).into()));
        }
        facts.extend(seconds.map(|it| (quantity.id, "risk:unitSeconds", Literal::from(it).into())));
    }
    facts
}
