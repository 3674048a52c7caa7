//! What a model remembers of how its sheet was read, for the report.

use super::quantities::QuantitySettings;
use crate::risk::Factor;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The name of the descriptive item that holds the notes as TOML.
pub(crate) const NOTES_ITEM: &str = "register reading";

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SheetNotes {
    /// What nothing in the sheet told, each with the way to change it.
    pub assumptions: Vec<String>,
    /// The headers of the properties that may hold treatments.
    pub may_hold_treatments: Vec<String>,
    /// The headers of the properties that may hold ratings after treatment.
    pub may_hold_residual: Vec<String>,
    /// What told each scale, such as "size from a legend, direction assumed".
    pub evidence: BTreeMap<Factor, String>,
    /// The `[aliases]` of the settings, which an exported workbook needs again.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub aliases: BTreeMap<String, String>,
    /// The `[quantities]` of the settings, for the same reason.
    #[serde(skip_serializing_if = "QuantitySettings::is_default")]
    pub quantities: QuantitySettings,
}

impl SheetNotes {
    /// `None` if the text is not one that [`Self::to_toml`] wrote.
    pub fn from_toml(text: &str) -> Option<Self> {
        toml::from_str(text).ok()
    }

    pub fn to_toml(&self) -> String {
        // Strings, lists and string-keyed tables always have a TOML form.
        toml::to_string(self).unwrap_or_default()
    }

    /// Carries over what an exported workbook remembers of the first reading.
    pub(super) fn inherit(&mut self, earlier: &Self) {
        let lists = [
            (&mut self.assumptions, &earlier.assumptions),
            (&mut self.may_hold_treatments, &earlier.may_hold_treatments),
            (&mut self.may_hold_residual, &earlier.may_hold_residual),
        ];
        for (list, earlier) in lists {
            list.splice(0..0, earlier.iter().cloned());
            super::entry::drop_repeats(list);
        }
        self.evidence.clone_from(&earlier.evidence);
    }
}
