//! The TOML file that overrides how a register is read.

use super::cell::fold;
use super::role::Role;
use crate::error::InFile;
use crate::risk::{Band, Factor, Method, Scale, Scales};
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
    pub(super) method: Option<Method>,
    likelihood: Option<Scale>,
    severity: Option<Scale>,
    detection: Option<Scale>,
    exposure: Option<Scale>,
    controllability: Option<Scale>,
    stated_rating: Option<Scale>,
    stated_score: Option<Scale>,
    pub(super) bands: Vec<Band>,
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
        settings.scales().check()?;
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
        for factor in Factor::all() {
            let scale = merged.given_scale(factor);
            *scale = scale.take().or(saved.given_scale(factor).take());
        }
        let open = saved
            .columns
            .into_iter()
            .filter(|(header, _)| self.role_of(header).is_none());
        merged.columns.extend(open);
        merged.method = merged.method.or(saved.method);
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

    /// The scales that the settings have, with the usual steps where they name none.
    pub(super) fn given_scales(&self) -> BTreeMap<Factor, Scale> {
        let (mut copy, method) = (self.clone(), self.method.unwrap_or_default());
        let given = |factor| {
            Some((
                factor,
                copy.given_scale(factor).take()?.completed(factor, method),
            ))
        };
        Factor::all().filter_map(given).collect()
    }

    pub(super) fn scale(&self, factor: Factor) -> Option<Scale> {
        self.given_scales().remove(&factor)
    }

    pub(super) fn scales(&self) -> Scales {
        let method = self.method.unwrap_or_default();
        Scales::new(method, self.given_scales(), self.bands.clone())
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
