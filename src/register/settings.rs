//! The TOML file that overrides how a register is read.

use super::cell::fold;
use super::role::Role;
use super::scales::{Axis, BAND_COLOURS, Band, MAX_STEPS, Scale, Scales};
use crate::error::InFile;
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
    likelihood: Option<ScaleSettings>,
    severity: Option<ScaleSettings>,
    pub(super) bands: Vec<Band>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ScaleSettings {
    steps: Vec<String>,
    limits: Vec<f64>,
    aliases: BTreeMap<String, usize>,
}

impl Settings {
    /// Reads a TOML file.
    pub fn from_file(path: &Path) -> Result<Self> {
        let text = crate::text::read_file(path, &mut Warnings::default())?;
        Self::from_toml(&text).in_file(path.display())
    }

    /// Reads TOML text.
    pub fn from_toml(text: &str) -> Result<Self> {
        let mut settings: Self =
            toml::from_str(text).map_err(|error| syntax_error(text, &error))?;
        let last = settings.bands.len().saturating_sub(1).max(1);
        for (index, band) in settings.bands.iter_mut().enumerate() {
            if band.colour.is_empty() {
                BAND_COLOURS[index * (BAND_COLOURS.len() - 1) / last].clone_into(&mut band.colour);
            }
        }
        settings
            .check()
            .map_err(|cause| Error::new(ErrorKind::Usage, cause))?;
        Ok(settings)
    }

    fn check(&self) -> Result<(), String> {
        if self
            .separator
            .is_some_and(|c| !c.is_ascii() || c.is_alphanumeric() || "\"\r\n".contains(c))
        {
            return Err("the separator must be a mark such as ',' or ';'".to_owned());
        }
        let scales = self.scales();
        check_scale(&scales.likelihood).map_err(|cause| format!("[likelihood] {cause}"))?;
        check_scale(&scales.severity).map_err(|cause| format!("[severity] {cause}"))?;
        if !self
            .bands
            .is_sorted_by(|lower, higher| lower.from < higher.from)
        {
            return Err("[[bands]] must be listed by rising 'from'".to_owned());
        }
        self.bands.iter().try_for_each(check_band)
    }

    /// These settings, with the columns and scales that they leave open taken from `saved`.
    pub(super) fn or(&self, saved: Self) -> Self {
        let mut merged = self.clone();
        let open = saved
            .columns
            .into_iter()
            .filter(|(header, _)| self.role_of(header).is_none());
        merged.columns.extend(open);
        merged.likelihood = merged.likelihood.or(saved.likelihood);
        merged.severity = merged.severity.or(saved.severity);
        if merged.bands.is_empty() {
            merged.bands = saved.bands;
        }
        merged.numbers = merged.numbers.or(saved.numbers);
        merged.date_order = merged.date_order.or(saved.date_order);
        merged
    }

    /// The role that `[columns]` gives a header, in any case and spacing.
    pub(super) fn role_of(&self, header: &str) -> Option<Role> {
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

    /// The scale of an axis, if the settings have one.
    pub(super) fn scale(&self, axis: Axis) -> Option<Scale> {
        let given = match axis {
            Axis::Likelihood => self.likelihood.as_ref()?,
            Axis::Severity => self.severity.as_ref()?,
        };
        let mut scale = match given.steps.as_slice() {
            [] => Scale::of_size(axis, 5),
            steps => Scale::new(axis, steps.to_vec()),
        };
        if !given.limits.is_empty() {
            scale.limits.clone_from(&given.limits);
        }
        scale.aliases.clone_from(&given.aliases);
        Some(scale)
    }

    pub(super) fn scales(&self) -> Scales {
        let scale = |axis| self.scale(axis).unwrap_or_else(|| Scale::of_size(axis, 5));
        Scales::new(
            scale(Axis::Likelihood),
            scale(Axis::Severity),
            self.bands.clone(),
        )
    }
}

fn check_scale(scale: &Scale) -> Result<(), String> {
    let size = scale.size();
    if !(2..=MAX_STEPS).contains(&size) {
        return Err(format!("needs from 2 to {MAX_STEPS} steps, not {size}"));
    }
    if let Some((name, step)) = scale
        .aliases
        .iter()
        .find(|(_, step)| !(1..=size).contains(step))
    {
        return Err(format!(
            "the alias '{name}' names step {step}, but the steps are 1 to {size}"
        ));
    }
    let limits = &scale.limits;
    let rising = limits.is_sorted_by(|a, b| a < b) && limits.iter().all(|p| (0.0..1.0).contains(p));
    if limits.is_empty() || (limits.len() == size - 1 && rising) {
        return Ok(());
    }
    Err(format!(
        "needs {} rising limits below 1, one for each step but the last",
        size - 1
    ))
}

fn check_band(band: &Band) -> Result<(), String> {
    let digits = band.colour.strip_prefix('#').unwrap_or_default();
    if digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Ok(());
    }
    Err(format!(
        "the colour of the band '{}' must be written as #rrggbb",
        band.name
    ))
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
