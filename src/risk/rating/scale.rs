//! The steps that a factor is rated in.

use super::level_words::{before_explanation, degree, is_level_word, place};
use super::{Factor, Method};
use crate::sheet::cell::{fold, number, whole};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::{Not, RangeInclusive};

/// The most steps that a scale may have.
pub(crate) const MAX_STEPS: usize = 100;

/// Named steps, counted from 1 at the mildest whatever numbers the owner gives them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Scale {
    #[serde(skip)]
    pub factor: Factor,
    /// Mildest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<String>,
    /// The owner's numbers fall as the risk rises, as in "1 - Catastrophic".
    #[serde(skip_serializing_if = "Not::not")]
    pub lowest_is_worst: bool,
    /// The owner's numbers start at 0.
    #[serde(skip_serializing_if = "Not::not")]
    pub from_zero: bool,
    /// The highest probability of each step but the last; none for equal parts.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub limits: Vec<f64>,
    /// The mildest and the worst value of a scale that is a number and has no steps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<(f64, f64)>,
    /// Further names of steps.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub aliases: BTreeMap<String, usize>,
}

impl Scale {
    pub fn new(factor: Factor, steps: Vec<String>) -> Self {
        let limits = match (factor, steps.len()) {
            (Factor::Likelihood, 5) => vec![0.05, 0.2, 0.5, 0.8],
            _ => Vec::new(),
        };
        Self {
            factor,
            steps,
            limits,
            ..Self::default()
        }
    }

    /// The usual scale of that many steps.
    pub fn of_size(factor: Factor, size: usize) -> Self {
        let names: &[&str] = match (factor, size) {
            (_, 3) => &["Low", "Medium", "High"],
            (_, 4) => &["Low", "Medium", "High", "Very high"],
            (Factor::Likelihood, 5) => {
                &["Rare", "Unlikely", "Possible", "Likely", "Almost certain"]
            }
            (Factor::Severity, 5) => &["Insignificant", "Minor", "Moderate", "Major", "Severe"],
            _ => return Self::new(factor, (1..=size).map(|step| step.to_string()).collect()),
        };
        Self::new(factor, names.iter().map(|&name| name.to_owned()).collect())
    }

    /// The classes of a standard, such as S0 to S3.
    fn of_classes(factor: Factor, letter: char, classes: RangeInclusive<usize>) -> Self {
        Self {
            from_zero: *classes.start() == 0,
            ..Self::new(
                factor,
                classes.map(|class| format!("{letter}{class}")).collect(),
            )
        }
    }

    /// A scale as settings give it, with the method's usual steps and limits where it has none.
    pub fn completed(self, factor: Factor, method: Method) -> Self {
        let usual = match (method, factor) {
            _ if !self.steps.is_empty() || self.range.is_some() => {
                Self::new(factor, self.steps.clone())
            }
            (Method::Iso26262, Factor::Severity) => Self::of_classes(factor, 'S', 0..=3),
            (Method::Iso26262, Factor::Exposure) => Self::of_classes(factor, 'E', 0..=4),
            (Method::Iso26262, Factor::Controllability) => Self::of_classes(factor, 'C', 0..=3),
            (Method::Iso13849, Factor::Severity) => Self::of_classes(factor, 'S', 1..=2),
            (Method::Iso13849, Factor::Exposure) => Self::of_classes(factor, 'F', 1..=2),
            (Method::Iso13849, Factor::Controllability) => Self::of_classes(factor, 'P', 1..=2),
            (Method::Fmea, _) => {
                let shape = Self {
                    steps: vec![String::new(); 10 + usize::from(self.from_zero)],
                    ..self.clone()
                };
                Self::new(
                    factor,
                    (1..=shape.size())
                        .map(|step| shape.number(step).to_string())
                        .collect(),
                )
            }
            _ => Self::of_size(factor, 5),
        };
        Self {
            factor,
            steps: usual.steps,
            from_zero: self.from_zero || usual.from_zero,
            limits: if self.limits.is_empty() {
                usual.limits
            } else {
                self.limits
            },
            ..self
        }
    }

    /// Says what is wrong with a scale from settings.
    pub fn check(&self) -> Result<(), String> {
        let size = self.size();
        match self.range {
            Some((mildest, worst)) if !(worst - mildest).is_normal() => {
                return Err("needs two different numbers as its range".to_owned());
            }
            Some(_) if self.factor == Factor::StatedScore => return Ok(()),
            _ if !(2..=MAX_STEPS).contains(&(size - usize::from(size > 2 && self.from_zero))) => {
                return Err(format!("needs from 2 to {MAX_STEPS} steps, not {size}"));
            }
            _ => {}
        }
        let mut aliases = self.aliases.iter();
        if let Some((name, step)) = aliases.find(|(_, step)| !(1..=size).contains(step)) {
            return Err(format!(
                "the alias '{name}' names step {step}, but the steps are 1 to {size}"
            ));
        }
        let limits = &self.limits;
        let rising =
            limits.is_sorted_by(|a, b| a < b) && limits.iter().all(|p| (0.0..1.0).contains(p));
        if limits.is_empty() || (limits.len() == size - 1 && rising) {
            return Ok(());
        }
        Err(format!(
            "needs {} rising limits below 1, one for each step but the last",
            size - 1
        ))
    }

    /// The owner's number for a step.
    pub fn number(&self, step: usize) -> usize {
        self.in_owners_direction(step)
            .saturating_sub(self.from_zero.into())
    }

    /// The owner's highest number.
    pub fn top_number(&self) -> usize {
        self.size().saturating_sub(self.from_zero.into())
    }

    pub fn step_of_number(&self, number: usize) -> Option<usize> {
        let place = number + usize::from(self.from_zero);
        (1..=self.size())
            .contains(&place)
            .then(|| self.in_owners_direction(place))
    }

    fn in_owners_direction(&self, step: usize) -> usize {
        if self.lowest_is_worst {
            (self.size() + 1).saturating_sub(step)
        } else {
            step
        }
    }

    /// Where a number lies in the range: 0 at its mildest end and 1 at its worst.
    pub fn share_of_range(&self, value: f64) -> Option<f64> {
        let (mildest, worst) = self.range?;
        Some((value - mildest) / (worst - mildest))
    }

    pub fn size(&self) -> usize {
        self.steps.len()
    }

    /// "4 Likely"
    pub fn label(&self, step: usize) -> String {
        let name = self.steps.get(step.wrapping_sub(1));
        name.map_or_else(|| step.to_string(), |name| self.numbered(step, name))
    }

    /// A name for a step behind the step's number, unless it has a number or is a code such as IV.
    pub fn numbered(&self, step: usize, name: &str) -> String {
        let is_mark = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit();
        let is_code = name.len() <= 3 && name.chars().all(is_mark);
        if is_code || numbered_step(name).is_some() {
            return name.to_owned();
        }
        format!("{} {name}", self.number(step))
    }

    /// The step that '4', '4 - Likely' or 'likely' stands for.
    pub fn step_of_name(&self, text: &str) -> Option<usize> {
        let text = text.trim();
        let step = self.own_step(text).or_else(|| match numbered_step(text) {
            Some(number) => self.step_of_number(number),
            None => {
                let word = before_explanation(text);
                self.usual_step(text)
                    .or_else(|| self.own_step(word))
                    .or_else(|| self.usual_step(word))
            }
        })?;
        (1..=self.size()).contains(&step).then_some(step)
    }

    fn own_step(&self, text: &str) -> Option<usize> {
        let aliases = self
            .aliases
            .iter()
            .map(|(name, step)| (name.as_str(), *step));
        let names = self
            .steps
            .iter()
            .map(String::as_str)
            .zip(1..)
            .chain(aliases);
        if let Some((_, step)) = names.clone().find(|(name, _)| *name == text) {
            return Some(step);
        }
        // Folding would make 1.0 the step named "10", and cannot tell "A+" from "A-".
        let folded = Some(fold(text)).filter(|it| !it.is_empty() && number(text).is_none())?;
        let mut alike = names.filter(|(name, _)| fold(name) == folded);
        let (_, step) = alike.next()?;
        alike.all(|(_, other)| other == step).then_some(step)
    }

    fn usual_step(&self, word: &str) -> Option<usize> {
        let step = |place: f64| (place.round() as usize).clamp(1, 5);
        match (self.size(), self.factor) {
            (_, Factor::StatedRating) => None,
            (3 | 4, _) => degree(word).map(|place| step(place) - 1),
            (5, Factor::Likelihood | Factor::Severity) => place(self.factor, word).map(step),
            _ => None,
        }
    }

    pub fn step_of_probability(&self, probability: f64) -> Option<usize> {
        let step = (1..=self.size()).find(|&step| probability <= self.limit(step));
        step.filter(|_| probability >= 0.0)
    }

    /// The highest probability of a step.
    pub fn limit(&self, step: usize) -> f64 {
        let own = step.checked_sub(1).and_then(|index| self.limits.get(index));
        own.copied().unwrap_or(step as f64 / self.size() as f64)
    }
}

/// The number in '4' or '4 - Likely'.
pub(crate) fn numbered_step(text: &str) -> Option<usize> {
    match number(text) {
        Some(value) => whole(value),
        None => labelled_step(text).map(|(step, _)| step),
    }
}

/// The number and the words of "4 - Likely", "4. Likely", "(4) Likely" or "Likely (4)".
pub(crate) fn labelled_step(text: &str) -> Option<(usize, &str)> {
    let is_joint = |c: char| c.is_whitespace() || "-–—.:=()[]".contains(c);
    let text = text.trim_matches(is_joint);
    let after = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let before = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let (digits, words) = if after.len() < text.len() && after.starts_with(is_joint) {
        (&text[..text.len() - after.len()], after)
    } else if before.ends_with(is_joint) && !before.contains(|c: char| c.is_ascii_digit()) {
        (&text[before.len()..], before)
    } else {
        return None;
    };
    let label = words.trim_matches(is_joint);
    // "2 weeks late" and "1 in 100" start with a number too, but set no mark after it.
    let marked = words.trim().len() > label.len() || is_level_word(label);
    let step = digits.parse().ok().filter(|_| digits.len() <= 2)?;
    (marked && label.starts_with(char::is_alphabetic)).then_some((step, label))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_step_finds_it() {
        let scale = Scale::of_size(Factor::Likelihood, 5);
        for text in [
            "4",
            "4,0",
            "4 - Likely",
            "LIKELY",
            "High",
            "Высокая",
            "вероятно",
        ] {
            assert_eq!(scale.step_of_name(text), Some(4), "{text}");
        }
        for text in ["0", "6", "2.5", "Highway", ""] {
            assert_eq!(scale.step_of_name(text), None, "{text}");
        }
        assert_eq!(
            Scale::of_size(Factor::Severity, 3).step_of_name("высокий"),
            Some(3)
        );
        assert_eq!(
            Scale::of_size(Factor::Severity, 10).step_of_name("1.0"),
            Some(1)
        );
    }

    #[test]
    fn steps_that_differ_in_a_mark_alone_are_told_apart() {
        let steps = ["<10%", ">10%", "3 - Sure"].map(str::to_owned);
        let scale = Scale::new(Factor::Severity, steps.into());
        let found = ["<10%", ">10%", "~10%"].map(|text| scale.step_of_name(text));
        assert_eq!(found, [Some(1), Some(2), None]);
        assert_eq!([2, 3].map(|step| scale.label(step)), ["2 >10%", "3 - Sure"]);
    }

    #[test]
    fn a_limit_belongs_to_the_step_below_it() {
        let scale = Scale::of_size(Factor::Likelihood, 5);
        let steps = [0.0, 0.05, 0.051, 1.0, 1.1, -0.1].map(|p| scale.step_of_probability(p));
        assert_eq!(steps, [Some(1), Some(1), Some(2), Some(5), None, None]);
    }

    #[test]
    fn steps_need_a_mark_or_a_known_word() {
        for text in [
            "4 - Likely",
            "4. Likely",
            "(4) Likely",
            "Likely (4)",
            "4 Likely",
            "4–Likely",
        ] {
            assert_eq!(labelled_step(text), Some((4, "Likely")), "{text}");
        }
        for text in [
            "4",
            "2 weeks late",
            "1 in 100",
            "10-30%",
            "2.5 - Medium",
            "Loss of line 2",
        ] {
            assert_eq!(labelled_step(text), None, "{text}");
        }
    }

    #[test]
    fn the_owners_numbers_may_fall_or_start_at_zero() {
        let mut scale = Scale::of_size(Factor::Severity, 4);
        scale.lowest_is_worst = true;
        let steps = ["1", "4 - Negligible", "5"].map(|text| scale.step_of_name(text));
        assert_eq!(steps, [Some(4), Some(1), None]);
        scale.from_zero = true;
        assert_eq!(scale.step_of_name("0"), Some(4));
        assert_eq!(scale.label(4), "0 Very high");
    }
}
