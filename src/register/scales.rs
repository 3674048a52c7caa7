//! The likelihood and severity scales, and the bands of the matrix that they span.

use super::cell::{fold, labelled_step, number, whole};
use super::level_words::{DEGREE_WORDS, LIKELIHOOD_WORDS, SEVERITY_WORDS, usual_step};
use super::settings::Settings;
use crate::Result;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The name of the descriptive item that holds a model's scales as TOML.
pub(crate) const SCALES_ITEM: &str = "register scales";
/// The most steps that a scale may have.
pub(super) const MAX_STEPS: usize = 100;

/// What a scale measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Axis {
    #[default]
    Likelihood,
    Severity,
}

/// Before or after treatment.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Before,
    After,
}

/// Named steps, lowest first and counted from 1.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Scale {
    #[serde(skip)]
    pub(super) axis: Axis,
    pub(super) steps: Vec<String>,
    /// The highest probability of each step but the last; none for equal parts.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) limits: Vec<f64>,
    /// Further names of steps.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) aliases: BTreeMap<String, usize>,
}

impl Scale {
    pub(super) fn new(axis: Axis, steps: Vec<String>) -> Self {
        let limits = match (axis, steps.len()) {
            (Axis::Likelihood, 5) => vec![0.05, 0.2, 0.5, 0.8],
            _ => Vec::new(),
        };
        Self {
            axis,
            steps,
            limits,
            aliases: BTreeMap::new(),
        }
    }

    /// The usual scale of that many steps.
    pub(super) fn of_size(axis: Axis, size: usize) -> Self {
        let names: &[&str] = match (axis, size) {
            (_, 3) => &["Low", "Medium", "High"],
            (_, 4) => &["Low", "Medium", "High", "Very high"],
            (Axis::Likelihood, 5) => &["Rare", "Unlikely", "Possible", "Likely", "Almost certain"],
            (Axis::Severity, 5) => &["Insignificant", "Minor", "Moderate", "Major", "Severe"],
            _ => return Self::new(axis, (1..=size).map(|step| step.to_string()).collect()),
        };
        Self::new(axis, names.iter().map(|&name| name.to_owned()).collect())
    }

    pub fn size(&self) -> usize {
        self.steps.len()
    }

    /// "4 Likely", or the name alone if it has the step's number.
    pub fn label(&self, step: usize) -> String {
        match self.steps.get(step.wrapping_sub(1)) {
            Some(name) if numbered_step(name) == Some(step) => name.to_owned(),
            Some(name) => format!("{step} {name}"),
            None => step.to_string(),
        }
    }

    /// The step that '4', '4 - Likely' or 'likely' stands for.
    pub fn step_of_name(&self, text: &str) -> Option<usize> {
        let text = text.trim();
        let step = self
            .own_step(text)
            .or_else(|| numbered_step(text))
            .or_else(|| self.usual_step(&fold(text)))?;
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

    fn usual_step(&self, folded: &str) -> Option<usize> {
        let degree = usual_step(&DEGREE_WORDS, folded);
        match (self.size(), self.axis) {
            (3 | 4, _) => degree.map(|step| step - 1),
            (5, Axis::Likelihood) => degree.or_else(|| usual_step(&LIKELIHOOD_WORDS, folded)),
            (5, Axis::Severity) => degree.or_else(|| usual_step(&SEVERITY_WORDS, folded)),
            _ => None,
        }
    }

    pub fn step_of_probability(&self, probability: f64) -> Option<usize> {
        let step = (1..=self.size()).find(|&step| probability <= self.limit(step));
        step.filter(|_| probability >= 0.0)
    }

    /// The highest probability of a step.
    pub(super) fn limit(&self, step: usize) -> f64 {
        let own = step.checked_sub(1).and_then(|index| self.limits.get(index));
        own.copied().unwrap_or(step as f64 / self.size() as f64)
    }
}

/// The number in '4' or '4 - Likely'.
pub(super) fn numbered_step(text: &str) -> Option<usize> {
    match number(text) {
        Some(value) => whole(value),
        None => labelled_step(text).map(|(step, _)| step),
    }
}

/// A zone of the matrix.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Band {
    pub name: String,
    /// As `#rrggbb`.
    #[serde(default, alias = "color")]
    pub colour: String,
    /// The lowest score of the band: likelihood step times severity step.
    pub(super) from: usize,
    /// Cells, as likelihood and severity, that are in the band whatever their score.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) cells: Vec<(usize, usize)>,
}

/// From green to red, light enough for black text.
pub(super) const BAND_COLOURS: [&str; 4] = ["#b7e1b0", "#fff1a8", "#ffc58a", "#f4938c"];

/// Both scales, and at least one band, lowest first.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Scales {
    pub likelihood: Scale,
    pub severity: Scale,
    pub bands: Vec<Band>,
}

impl Default for Scales {
    fn default() -> Self {
        Settings::default().scales()
    }
}

impl Scales {
    /// Without bands, it gets four that start at a fifth, two fifths and three fifths of the top score.
    pub(super) fn new(likelihood: Scale, severity: Scale, mut bands: Vec<Band>) -> Self {
        if bands.is_empty() {
            let top = likelihood.size() * severity.size();
            let names = ["Low", "Medium", "High", "Extreme"]
                .into_iter()
                .zip(BAND_COLOURS);
            bands.extend(names.enumerate().map(|(fifths, (name, colour))| Band {
                name: name.to_owned(),
                colour: colour.to_owned(),
                from: (top * fifths).div_ceil(5).max(fifths + 1),
                cells: Vec::new(),
            }));
        }
        Self {
            likelihood,
            severity,
            bands,
        }
    }

    pub fn from_toml(text: &str) -> Result<Self> {
        Ok(Settings::from_toml(text)?.scales())
    }

    pub(super) fn to_toml(&self) -> String {
        // Strings, numbers and string-keyed tables always have a TOML form.
        toml::to_string(self).unwrap_or_default()
    }

    pub(super) fn scale(&self, axis: Axis) -> &Scale {
        match axis {
            Axis::Likelihood => &self.likelihood,
            Axis::Severity => &self.severity,
        }
    }

    pub fn band(&self, likelihood: usize, severity: usize) -> &Band {
        let listed = self
            .bands
            .iter()
            .rfind(|band| band.cells.contains(&(likelihood, severity)));
        let by_score = || {
            self.bands
                .iter()
                .rfind(|band| band.from <= likelihood * severity)
        };
        listed.or_else(by_score).unwrap_or(&self.bands[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_step_finds_it() {
        let scale = Scales::default().likelihood;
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
            Scale::of_size(Axis::Severity, 3).step_of_name("высокий"),
            Some(3)
        );
        assert_eq!(
            Scale::of_size(Axis::Severity, 10).step_of_name("1.0"),
            Some(1)
        );
    }

    #[test]
    fn steps_that_differ_in_a_mark_alone_are_told_apart() {
        let steps = ["<10%", ">10%", "3 - Sure"].map(str::to_owned);
        let scale = Scale::new(Axis::Severity, steps.into());
        let found = ["<10%", ">10%", "~10%"].map(|text| scale.step_of_name(text));
        assert_eq!(found, [Some(1), Some(2), None]);
        assert_eq!([2, 3].map(|step| scale.label(step)), ["2 >10%", "3 - Sure"]);
    }

    #[test]
    fn a_limit_belongs_to_the_step_below_it() {
        let scale = Scales::default().likelihood;
        let steps = [0.0, 0.05, 0.051, 1.0, 1.1, -0.1].map(|p| scale.step_of_probability(p));
        assert_eq!(steps, [Some(1), Some(1), Some(2), Some(5), None, None]);
    }

    #[test]
    fn bands_go_by_score_unless_a_cell_is_listed() {
        let usual = Scales::default();
        let names = [(2, 2), (1, 5), (2, 5), (3, 5)].map(|(l, s)| usual.band(l, s).name.as_str());
        assert_eq!(names, ["Low", "Medium", "High", "Extreme"]);

        let text = "[[bands]]\nname = 'Go'\nfrom = 1\n[[bands]]\nname = 'Stop'\nfrom = 12\ncells = [[1, 5]]";
        let own = Scales::from_toml(text).unwrap();
        assert_eq!(
            [(5, 1), (1, 5)].map(|(l, s)| own.band(l, s).name.as_str()),
            ["Go", "Stop"]
        );
        assert_eq!(Scales::from_toml(&own.to_toml()).unwrap(), own);
    }
}
