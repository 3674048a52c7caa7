//! What a risk is rated by. A new factor is a variant and a row of the table here.

use serde::{Deserialize, Serialize};

/// The role of a rating.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize,
)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Factor {
    /// How likely the event is. An FMEA calls it occurrence.
    #[default]
    Likelihood,
    Severity,
    /// How hard a failure is to detect, in an FMEA.
    Detection,
    /// How often the situation arises, in ISO 26262.
    Exposure,
    /// How hard the harm is to avert, in ISO 26262.
    Controllability,
    /// The owner's own level or class, such as "High", an action priority or an ASIL.
    StatedRating,
    /// The owner's own number, such as an RPN.
    StatedScore,
}

/// The names of a factor.
pub(crate) struct FactorNames {
    /// In settings, in addresses and, with spaces for underscores, in a model.
    pub key: &'static str,
    /// The name as a column heading.
    pub title: &'static str,
    /// The shortcut to the rating as the data states it.
    pub text_property: &'static str,
    /// The shortcut to its step on the scale.
    pub step_property: &'static str,
}

/// The names of each factor, in the order of the variants.
#[rustfmt::skip]
const NAMES: [(Factor, [&str; 4]); 7] = [
    (Factor::Likelihood, ["likelihood", "Likelihood", "risk:likelihoodRating", "risk:likelihoodLevel"]),
    (Factor::Severity, ["severity", "Severity", "risk:severityRating", "risk:severityLevel"]),
    (Factor::Detection, ["detection", "Detection", "risk:detectionRating", "risk:detectionLevel"]),
    (Factor::Exposure, ["exposure", "Exposure", "risk:exposureRating", "risk:exposureLevel"]),
    (Factor::Controllability, ["controllability", "Controllability", "risk:controllabilityRating", "risk:controllabilityLevel"]),
    (Factor::StatedRating, ["stated_rating", "Stated rating", "risk:statedRating", "risk:statedLevel"]),
    (Factor::StatedScore, ["stated_score", "Stated score", "risk:statedScore", "risk:statedScoreLevel"]),
];

impl Factor {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        NAMES.iter().map(|(factor, _)| *factor)
    }

    pub fn names(self) -> FactorNames {
        let [key, title, text_property, step_property] = NAMES[self as usize].1;
        FactorNames {
            key,
            title,
            text_property,
            step_property,
        }
    }

    /// The name of the property that carries it in a model.
    pub fn property_name(self) -> String {
        self.names().key.replace('_', " ")
    }

    pub fn of_property(name: &str) -> Option<Self> {
        let key = name.replace(' ', "_");
        Self::all().find(|factor| factor.names().key == key)
    }

    /// Whether it is the owner's verdict on the whole risk, and not an input to a score.
    pub fn is_verdict(self) -> bool {
        matches!(self, Self::StatedRating | Self::StatedScore)
    }
}

/// Before or after treatment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Stage {
    Before,
    After,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_each_factor_in_its_place() {
        for (index, factor) in Factor::all().enumerate() {
            assert_eq!(factor as usize, index);
            assert_eq!(serde_json::json!(factor), factor.names().key);
            assert_eq!(Factor::of_property(&factor.property_name()), Some(factor));
        }
    }
}
