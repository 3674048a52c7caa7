//! How a model is rated: its method, a scale for each factor, and the bands of the score.

use super::{Factor, Scale};
use crate::risk::Probabilities;
use crate::{Error, ErrorKind, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// How factors make a score.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    /// Likelihood times severity. Risks rank by their band first, since a band may list cells.
    #[default]
    Matrix,
    /// Severity times occurrence times detection, if there is a scale for it: the RPN.
    Fmea,
    /// The sum of the classes S, E and C, or 0 if one of them is 0. A sum of 7 to 10 is ASIL A to D.
    Iso26262,
    /// The risk graph for machinery: S, F and P give the required performance level, a to e.
    Iso13849,
}

impl Method {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

/// A range of scores, with a name and a colour.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Band {
    pub name: String,
    /// The band's colour, as `#rrggbb`.
    #[serde(default, alias = "color")]
    pub colour: String,
    /// The lowest score of the band.
    pub from: usize,
    /// Cells of the matrix, as steps of its row and column, that are in the band whatever their score.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cells: Vec<(usize, usize)>,
    /// The step of severity from which a risk is at least in this band.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from_severity: Option<usize>,
}

impl Band {
    pub fn new(name: &str, from: usize) -> Self {
        Self {
            name: name.to_owned(),
            from,
            ..Self::default()
        }
    }
}

/// From green to red, light enough for black text.
const BAND_COLOURS: [&str; 4] = ["#b7e1b0", "#fff1a8", "#ffc58a", "#f4938c"];

/// A method with a scale for each factor that it needs, and at least one band, lowest first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scales {
    #[serde(default, skip_serializing_if = "Method::is_default")]
    pub method: Method,
    /// The expected loss sets the order, whatever the ratings.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub rank_by_loss: bool,
    #[serde(default, skip_serializing_if = "Probabilities::is_empty")]
    pub probabilities: Probabilities,
    #[serde(flatten)]
    scales: BTreeMap<Factor, Scale>,
    #[serde(default)]
    pub bands: Vec<Band>,
    /// The steps of the owner's rating, coloured like bands.
    #[serde(skip)]
    stated_bands: Vec<Band>,
}

impl Default for Scales {
    fn default() -> Self {
        Self::new(Method::default(), BTreeMap::new(), Vec::new())
    }
}

impl Scales {
    /// Fills in what is left out with the method's usual scales, bands and colours.
    pub fn new(method: Method, mut scales: BTreeMap<Factor, Scale>, bands: Vec<Band>) -> Self {
        let needed: &[Factor] = match method {
            Method::Matrix | Method::Fmea => &[Factor::Likelihood, Factor::Severity],
            Method::Iso26262 | Method::Iso13849 => {
                &[Factor::Severity, Factor::Exposure, Factor::Controllability]
            }
        };
        for factor in needed {
            scales.entry(*factor).or_default();
        }
        let scales: BTreeMap<_, _> = scales
            .into_iter()
            .map(|(factor, scale)| (factor, scale.completed(factor, method)))
            .collect();
        let stated = scales.get(&Factor::StatedRating).into_iter();
        let stated = stated.flat_map(|scale| scale.steps.iter().zip(1..));
        let mut new = Self {
            method,
            rank_by_loss: false,
            probabilities: Probabilities::default(),
            stated_bands: coloured(stated.map(|(name, step)| Band::new(name, step)).collect()),
            scales,
            bands,
        };
        if new.bands.is_empty() {
            new.bands = new.usual_bands();
        }
        new.bands = coloured(std::mem::take(&mut new.bands));
        new
    }

    fn usual_bands(&self) -> Vec<Band> {
        let top = self.top_score();
        let starts = match self.method {
            Method::Iso26262 => {
                let levels = ["ASIL A", "ASIL B", "ASIL C", "ASIL D"]
                    .into_iter()
                    .zip(7..);
                let levels = [("QM", 0)].into_iter().chain(levels);
                return levels.map(|(name, from)| Band::new(name, from)).collect();
            }
            Method::Iso13849 => {
                let levels = ["PL a", "PL b", "PL c", "PL d", "PL e"]
                    .into_iter()
                    .zip(1..);
                return levels.map(|(name, from)| Band::new(name, from)).collect();
            }
            // An RPN of 50, 100 and 200 in 1,000, since products of three steps crowd at the bottom.
            _ if self.factors().count() == 3 => {
                [0, top.div_ceil(20), top.div_ceil(10), top.div_ceil(5)]
            }
            _ => [0, 1, 2, 3].map(|fifths| (top * fifths).div_ceil(5)),
        };
        let names = ["Low", "Medium", "High", "Extreme"].into_iter().zip(1..);
        let mut bands: Vec<Band> = names
            .zip(starts)
            .map(|((name, least), from)| Band::new(name, from.max(least)))
            .collect();
        // A severity of 9 or 10 is about safety or law, which no low occurrence makes a low risk.
        if self
            .scale(Factor::Severity)
            .is_some_and(|it| it.top_number() == 10)
        {
            bands[2].from_severity = Some(self.size(Factor::Severity) - 1);
        }
        bands
    }

    /// Reads the scales that a model keeps.
    pub fn from_toml(text: &str) -> Result<Self> {
        let read: Self =
            toml::from_str(text).map_err(|error| Error::new(ErrorKind::Syntax, error.message()))?;
        let scales = Self {
            rank_by_loss: read.rank_by_loss,
            probabilities: read.probabilities,
            ..Self::new(read.method, read.scales, read.bands)
        };
        scales.check().map(|()| scales)
    }

    pub fn to_toml(&self) -> String {
        // Strings, numbers and string-keyed tables always have a TOML form.
        toml::to_string(self).unwrap_or_default()
    }

    pub fn check(&self) -> Result<()> {
        let refuse = |cause: String| Err(Error::new(ErrorKind::Usage, cause));
        for (factor, scale) in &self.scales {
            if let Err(cause) = scale.check() {
                return refuse(format!("[{}] {cause}", factor.names().key));
            }
        }
        if !self.bands.is_sorted_by(|low, high| low.from < high.from) {
            return refuse("[[bands]] must be listed by rising 'from'".to_owned());
        }
        let is_colour = |text: &str| {
            let digits = text.strip_prefix('#').unwrap_or_default();
            digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
        };
        match self.bands.iter().find(|band| !is_colour(&band.colour)) {
            Some(Band { name, .. }) => refuse(format!(
                "the colour of the band '{name}' must be written as #rrggbb"
            )),
            None => Ok(()),
        }
    }

    pub fn scale(&self, factor: Factor) -> Option<&Scale> {
        self.scales.get(&factor)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Factor, &Scale)> {
        self.scales.iter().map(|(factor, scale)| (*factor, scale))
    }

    /// The number of steps; 0 for a factor with no scale.
    pub fn size(&self, factor: Factor) -> usize {
        self.scale(factor).map_or(0, Scale::size)
    }

    /// "4 Likely"
    pub fn label(&self, factor: Factor, step: usize) -> String {
        let scale = self.scale(factor);
        scale.map_or_else(|| step.to_string(), |scale| scale.label(step))
    }

    /// What a factor is called in this method.
    pub fn title(&self, factor: Factor) -> &'static str {
        match (self.method, factor) {
            (Method::Fmea, Factor::Likelihood) => "Occurrence",
            (Method::Fmea, Factor::StatedScore) => "Stated RPN",
            (Method::Iso13849, Factor::Exposure) => "Frequency",
            (Method::Iso13849, Factor::Controllability) => "Avoidance",
            _ => factor.names().title,
        }
    }

    /// The factors of the score, in the order in which the method writes them.
    pub fn factors(&self) -> impl Iterator<Item = Factor> + Clone {
        let all: &[Factor] = match self.method {
            Method::Matrix => &[
                Factor::Likelihood,
                Factor::Severity,
                Factor::Detection,
                Factor::Exposure,
            ],
            Method::Fmea => &[Factor::Severity, Factor::Likelihood, Factor::Detection],
            Method::Iso26262 | Method::Iso13849 => {
                &[Factor::Severity, Factor::Exposure, Factor::Controllability]
            }
        };
        all.iter().copied().filter(|it| self.size(*it) > 0)
    }

    /// "Likelihood × severity"
    pub fn formula(&self) -> String {
        let title = |(index, factor)| match index {
            0 => self.title(factor).to_owned(),
            _ => self.title(factor).to_lowercase(),
        };
        let titles: Vec<String> = self.factors().enumerate().map(title).collect();
        match self.method {
            Method::Matrix | Method::Fmea => titles.join(" × "),
            Method::Iso26262 => titles.join(" + "),
            Method::Iso13849 => "2 × S + F + P − 3".to_owned(),
        }
    }

    /// The factors of the rows and of the columns of the matrix.
    pub fn axes(&self) -> [Factor; 2] {
        match self.method {
            Method::Matrix | Method::Fmea => [Factor::Likelihood, Factor::Severity],
            Method::Iso26262 | Method::Iso13849 => [Factor::Exposure, Factor::Severity],
        }
    }

    /// `None` if a factor has no step.
    pub fn score(&self, step: impl Fn(Factor) -> Option<usize>) -> Option<usize> {
        match self.method {
            Method::Matrix | Method::Fmea => {
                // On a scale from 0 the owner's product has the numbers, and not the steps.
                let starts_at_zero = |factor| {
                    self.scale(factor)
                        .is_some_and(|it| it.from_zero && !it.lowest_is_worst)
                };
                let value = |factor| step(factor)?.checked_sub(starts_at_zero(factor).into());
                self.factors().map(value).product()
            }
            Method::Iso13849 => {
                let sum: usize = self.factors().map(&step).sum::<Option<usize>>()?;
                (sum + step(Factor::Severity)?).checked_sub(3)
            }
            Method::Iso26262 => {
                let class = |factor| Some(self.scale(factor)?.number(step(factor)?));
                let classes: Vec<Option<usize>> = self.factors().map(class).collect();
                // With a class of 0 there is no ASIL, and the others need not be given.
                if classes.contains(&Some(0)) {
                    return Some(0);
                }
                classes.into_iter().sum()
            }
        }
    }

    pub fn top_score(&self) -> usize {
        let top = self.score(|factor| Some(self.size(factor)));
        top.unwrap_or(1).max(1)
    }

    /// The index of the band that the score alone falls in.
    pub fn band_of_score(&self, score: usize) -> usize {
        let reached = self.bands.iter().rposition(|band| band.from <= score);
        reached.unwrap_or(0)
    }

    /// The index of the band; `None` if a factor has no step.
    pub fn band(&self, step: impl Fn(Factor) -> Option<usize> + Copy) -> Option<usize> {
        let by_score = self.band_of_score(self.score(step)?);
        let [row, column] = self.axes().map(step);
        let lists = |band: &Band| row.zip(column).is_some_and(|it| band.cells.contains(&it));
        let is_floor = |band: &Band| band.from_severity.is_some_and(|it| Some(it) <= column);
        let floor = self.bands.iter().rposition(is_floor).unwrap_or(0);
        let listed = self.bands.iter().rposition(lists);
        Some(listed.unwrap_or(by_score.max(floor)))
    }

    /// The band of a cell of the matrix; `None` where a third factor has a part in it.
    pub fn cell_band(&self, row: usize, column: usize) -> Option<&Band> {
        let steps = self.axes().into_iter().zip([row, column]);
        let step = |factor| steps.clone().find(|(it, _)| *it == factor).map(|it| it.1);
        let band = self.band(step).filter(|_| self.factors().count() == 2)?;
        self.bands.get(band)
    }

    /// A step of the owner's rating, with a colour.
    pub fn stated_band(&self, step: usize) -> Option<&Band> {
        self.stated_bands.get(step.checked_sub(1)?)
    }

    /// Every band that a rating on these scales can show.
    pub fn all_bands(&self) -> impl Iterator<Item = &Band> {
        self.bands.iter().chain(&self.stated_bands)
    }
}

/// Spreads the usual colours over the bands that have none.
fn coloured(mut bands: Vec<Band>) -> Vec<Band> {
    let last = bands.len().saturating_sub(1).max(1);
    for (index, band) in bands.iter_mut().enumerate() {
        if band.colour.is_empty() {
            let shade = (index * (BAND_COLOURS.len() - 1) / last).max(usize::from(index > 0));
            BAND_COLOURS[shade].clone_into(&mut band.colour);
        }
    }
    bands
}

#[cfg(test)]
mod tests {
    use super::*;

    fn band_name<'a>(scales: &'a Scales, steps: &[usize]) -> &'a str {
        let step = |factor| Some(steps[scales.factors().position(|it| it == factor)?]);
        &scales.bands[scales.band(step).unwrap()].name
    }

    #[test]
    fn bands_go_by_score_unless_a_cell_is_listed() {
        let usual = Scales::default();
        let names = [[2, 2], [1, 5], [2, 5], [3, 5]].map(|steps| band_name(&usual, &steps));
        assert_eq!(names, ["Low", "Medium", "High", "Extreme"]);

        let text = "[[bands]]\nname = 'Go'\nfrom = 1\n[[bands]]\nname = 'Stop'\nfrom = 12\ncells = [[1, 5]]";
        let own = Scales::from_toml(text).unwrap();
        let names = [[5, 1], [1, 5]].map(|steps| band_name(&own, &steps));
        assert_eq!(names, ["Go", "Stop"]);
        assert_eq!(Scales::from_toml(&own.to_toml()).unwrap(), own);
    }

    #[test]
    fn a_severity_of_nine_is_never_low() {
        let fmea = Scales::from_toml("method = 'fmea'\n[detection]").unwrap();
        let names = [[8, 1, 1], [9, 1, 1], [9, 5, 5]].map(|steps| band_name(&fmea, &steps));
        assert_eq!(names, ["Low", "High", "Extreme"]);
        assert_eq!((fmea.top_score(), fmea.cell_band(1, 1)), (1000, None));
    }

    #[test]
    fn the_performance_level_follows_the_risk_graph() {
        let graph = Scales::from_toml("method = 'iso13849'").unwrap();
        let paths = [
            [1, 1, 1],
            [1, 2, 1],
            [1, 2, 2],
            [2, 1, 1],
            [2, 1, 2],
            [2, 2, 2],
        ];
        let names = paths.map(|steps| band_name(&graph, &steps));
        assert_eq!(names, ["PL a", "PL b", "PL c", "PL c", "PL d", "PL e"]);
    }

    #[test]
    fn the_asil_follows_from_the_three_classes() {
        let hara = Scales::from_toml("method = 'iso26262'").unwrap();
        let classes = [
            [3, 4, 3],
            [3, 4, 2],
            [2, 3, 3],
            [3, 1, 3],
            [1, 2, 3],
            [3, 4, 0],
        ];
        let names = classes.map(|classes| band_name(&hara, &classes.map(|class| class + 1)));
        assert_eq!(names, ["ASIL D", "ASIL C", "ASIL B", "ASIL A", "QM", "QM"]);
    }
}
