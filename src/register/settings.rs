//! The TOML file that overrides how a register is read.

use super::SheetNotes;
use super::layout::Layout;
use super::quantities::QuantitySettings;
use super::role::Role;
use crate::error::InFile;
use crate::risk::rating::scale::MAX_STEPS;
use crate::risk::{Band, Factor, Method, Probabilities, Scale, Scales};
use crate::sheet::cell::fold;
use crate::{Error, ErrorKind, Result, Warnings};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

/// What a bare number in a likelihood column is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Numbers {
    Probability,
    Percent,
    Step,
}

/// How to read a date such as 03/04/2027.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
}

/// An end of a scale, by its numbers. A and I are the lowest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum End {
    Lowest,
    Highest,
}

/// How to read a risk register: its columns, scales and matrix bands.
///
/// The default leaves everything to be recognised from the file.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub(crate) sheets: Vec<String>,
    pub(crate) numbers: Option<Numbers>,
    pub(crate) date_order: Option<DateOrder>,
    pub(super) separator: Option<char>,
    pub(super) columns: BTreeMap<String, Role>,
    pub(super) method: Option<Method>,
    likelihood: Option<Scale>,
    severity: Option<Scale>,
    detection: Option<Scale>,
    exposure: Option<Scale>,
    controllability: Option<Scale>,
    stated_rating: Option<Scale>,
    stated_score: Option<Scale>,
    pub(super) bands: Vec<Band>,
    /// The worst end of a scale that is otherwise found from the sheet.
    pub(crate) worst: BTreeMap<Factor, End>,
    /// The highest number of such a scale.
    pub(crate) steps: BTreeMap<Factor, usize>,
    /// The id of the product that each name in a product column stands for.
    pub(crate) aliases: BTreeMap<String, String>,
    pub(crate) quantities: QuantitySettings,
    pub(crate) probabilities: Probabilities,
    /// Without it, a sheet is ranked by expected loss if it has amounts and no severity.
    pub(super) rank_by_loss: Option<bool>,
    /// Notes on the first reading, which only an exported workbook has.
    pub(super) reading: Option<SheetNotes>,
    /// The choices in the preview of an upload, which the model keeps for its next one.
    #[serde(skip)]
    pub(crate) choices: String,
}

/// Settings as they are written, so that a register is read again as it was read before.
#[derive(Serialize)]
pub(super) struct SavedSettings<'a> {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sheets: Vec<&'a str>,
    pub numbers: Option<Numbers>,
    pub date_order: Option<DateOrder>,
    #[serde(serialize_with = "by_header")]
    pub columns: &'a Layout,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub aliases: &'a BTreeMap<String, String>,
    #[serde(skip_serializing_if = "QuantitySettings::is_default")]
    pub quantities: &'a QuantitySettings,
    #[serde(flatten)]
    pub scales: &'a Scales,
    pub reading: Option<SheetNotes>,
}

fn by_header<S: serde::Serializer>(layout: &&Layout, serializer: S) -> Result<S::Ok, S::Error> {
    let headers: Vec<String> = layout.columns.iter().map(|it| it.header.clone()).collect();
    let roles = layout.columns.iter().map(|it| it.role);
    serializer.collect_map(Settings::column_keys(&headers).into_iter().zip(roles))
}

impl SavedSettings<'_> {
    pub fn to_toml(&self) -> String {
        // Strings, numbers and string-keyed tables always have a TOML form.
        toml::to_string(self).unwrap_or_default()
    }
}

impl Settings {
    /// Reads a TOML file.
    pub fn from_file(path: &Path) -> Result<Self> {
        let text = crate::text::read_file(path, &mut Warnings::default())?;
        Self::from_toml(&text).in_file(path.display())
    }

    /// Reads TOML text.
    pub fn from_toml(text: &str) -> Result<Self> {
        let settings: Self = toml::from_str(text).map_err(|error| syntax_error(text, &error))?;
        let is_no_mark = |c: char| !c.is_ascii() || c.is_alphanumeric() || "\"\r\n".contains(c);
        if settings.separator.is_some_and(is_no_mark) {
            let message = "the separator must be a mark such as ',' or ';'";
            return Err(Error::new(ErrorKind::Usage, message));
        }
        let refusal = |message| Error::new(ErrorKind::Usage, message);
        settings.quantities.check().map_err(refusal)?;
        if let Some(name) = settings.probabilities.out_of_range() {
            return Err(refusal(format!(
                "the probability of '{name}' must be from 0 to 1"
            )));
        }
        let method = settings.method.unwrap_or_default();
        Scales::new(
            method,
            settings.given_scales(method),
            settings.bands.clone(),
        )
        .check()?;
        if let Some((factor, size)) = settings
            .steps
            .iter()
            .find(|it| !(2..=MAX_STEPS).contains(it.1))
        {
            let message = format!(
                "the {} needs from 2 to {MAX_STEPS} steps, not {size}",
                factor.names().key
            );
            return Err(Error::new(ErrorKind::Usage, message));
        }
        Ok(settings)
    }

    fn given_scale(&mut self, factor: Factor) -> &mut Option<Scale> {
        match factor {
            Factor::Likelihood => &mut self.likelihood,
            Factor::Severity => &mut self.severity,
            Factor::Detection => &mut self.detection,
            Factor::Exposure => &mut self.exposure,
            Factor::Controllability => &mut self.controllability,
            Factor::StatedRating => &mut self.stated_rating,
            Factor::StatedScore => &mut self.stated_score,
        }
    }

    /// These settings, with the columns and scales that they leave open taken from `saved`.
    pub(super) fn or(&self, mut saved: Self) -> Self {
        let mut merged = self.clone();
        let is_changed =
            |factor| self.worst.contains_key(&factor) || self.steps.contains_key(&factor);
        // The range of the owner's score and the bands follow from the scales.
        let is_any_changed = Factor::all().any(is_changed);
        for factor in Factor::all()
            .filter(|it| !(is_changed(*it) || (is_any_changed && *it == Factor::StatedScore)))
        {
            let scale = merged.given_scale(factor);
            *scale = scale.take().or(saved.given_scale(factor).take());
        }
        let has_own_scales = !self.given_scales(Method::default()).is_empty();
        merged.reading = saved
            .reading
            .filter(|_| !is_any_changed && !has_own_scales && self.columns.is_empty());
        let open = saved
            .columns
            .into_iter()
            .filter(|(header, _)| self.role_of(header).is_none());
        merged.columns.extend(open);
        for (name, id) in saved.aliases {
            merged.aliases.entry(name).or_insert(id);
        }
        merged.method = merged.method.or(saved.method);
        if merged.bands.is_empty() && self.steps.is_empty() {
            merged.bands = saved.bands;
        }
        merged.quantities = merged.quantities.or(saved.quantities);
        merged.rank_by_loss = merged.rank_by_loss.or(saved.rank_by_loss);
        if merged.probabilities.is_empty() {
            merged.probabilities = saved.probabilities;
        }
        merged.numbers = merged.numbers.or(saved.numbers);
        merged.date_order = merged.date_order.or(saved.date_order);
        merged
    }

    /// The name of each column under `[columns]`: its header, with " #2" if it is the second such.
    pub(super) fn column_keys(headers: &[String]) -> Vec<String> {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        let key = |header| {
            let count = counts.entry(header).or_default();
            *count += 1;
            if *count == 1 {
                header.to_owned()
            } else {
                format!("{header} #{count}")
            }
        };
        headers.iter().map(String::as_str).map(key).collect()
    }

    /// The role that `[columns]` gives each header. A header's role holds for its repeats too,
    /// unless they have their own.
    pub(super) fn roles_of(&self, headers: &[String]) -> Vec<Option<Role>> {
        if self.columns.is_empty() {
            return vec![None; headers.len()];
        }
        let keys = Self::column_keys(headers).into_iter().zip(headers);
        keys.map(|(key, header)| self.role_of(&key).or_else(|| self.role_of(header)))
            .collect()
    }

    /// The role that `[columns]` gives a header, in any case and spacing.
    fn role_of(&self, header: &str) -> Option<Role> {
        if self.columns.is_empty() {
            return None;
        }
        let folded = fold(header);
        let alike = || {
            self.columns
                .iter()
                .find(|(key, _)| !folded.is_empty() && fold(key) == folded)
        };
        self.columns
            .get(header)
            .or_else(|| alike().map(|(_, role)| role))
            .copied()
    }

    /// The scales that the settings have, with the usual steps where they name none.
    pub(super) fn given_scales(&self, method: Method) -> BTreeMap<Factor, Scale> {
        let mut copy = self.clone();
        let given = |factor| {
            Some((
                factor,
                copy.given_scale(factor).take()?.completed(factor, method),
            ))
        };
        Factor::all().filter_map(given).collect()
    }

    /// The scales, with what the settings and the columns say of risk in numbers.
    pub(super) fn with_numbers(&self, mut scales: Scales, layout: &Layout) -> Scales {
        let has_amounts = layout.positions(Role::is_amount).next().is_some();
        let lacks_severity = layout.position(Role::SEVERITY).is_none();
        scales.rank_by_loss = self.rank_by_loss.unwrap_or(has_amounts && lacks_severity);
        scales.probabilities = self.probabilities.clone();
        scales
    }

    pub(super) fn scale(&self, factor: Factor) -> Option<Scale> {
        self.given_scales(self.method.unwrap_or_default())
            .remove(&factor)
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> Error {
    let failure = Error::new(ErrorKind::Syntax, error.message());
    let Some(before) = error.span().and_then(|span| text.get(..span.start)) else {
        return failure;
    };
    let line = before.matches('\n').count();
    let column = before.chars().rev().take_while(|&c| c != '\n').count();
    failure
        .at(line as u64 + 1, column as u64 + 1)
        .with_excerpt(text.lines().nth(line).unwrap_or_default())
}
