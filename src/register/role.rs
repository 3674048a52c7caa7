//! What a column of a register can mean.

use super::scales::Axis;
use serde::de::IntoDeserializer;
use serde::{Deserialize, Serialize};

/// The meaning of a column. The order is that of the columns of an exported register.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Role {
    Id,
    Name,
    Description,
    Category,
    Version,
    PerceptionId,
    Perception,
    Context,
    #[serde(alias = "sources")]
    Causes,
    Event,
    Likelihood,
    ConsequenceId,
    Consequences,
    FollowsFrom,
    Severity,
    Products,
    Controls,
    Treatments,
    ResidualLikelihood,
    ResidualSeverity,
    Owner,
    Status,
    Date,
    Property,
    Ignore,
}

impl Role {
    /// The name that settings and models know it by.
    pub fn name(self) -> String {
        let value = toml::Value::try_from(self).ok();
        value
            .as_ref()
            .and_then(toml::Value::as_str)
            .unwrap_or_default()
            .to_owned()
    }

    pub fn named(name: &str) -> Option<Self> {
        let role: Result<_, serde::de::value::Error> = Self::deserialize(name.into_deserializer());
        role.ok()
    }

    /// The header that an export gives the column.
    pub fn header(self) -> &'static str {
        match self {
            Self::Id => "Risk ID",
            Self::Name => "Risk name",
            Self::Description => "Description",
            Self::Category => "Category",
            Self::Version => "Version",
            Self::PerceptionId => "Perception ID",
            Self::Perception => "Perception",
            Self::Context => "Context",
            Self::Causes => "Causes",
            Self::Event => "Event",
            Self::Likelihood => "Likelihood",
            Self::ConsequenceId => "Consequence ID",
            Self::Consequences => "Consequence description",
            Self::FollowsFrom => "Follows from",
            Self::Severity => "Severity",
            Self::Products => "Affected products",
            Self::Controls => "Existing controls",
            Self::Treatments => "Treatments",
            Self::ResidualLikelihood => "Residual likelihood",
            Self::ResidualSeverity => "Residual severity",
            Self::Owner => "Owner",
            Self::Status => "Status",
            Self::Date => "Date",
            Self::Property | Self::Ignore => "Property",
        }
    }

    /// Whether a register can have several such columns, told apart by their headers.
    pub fn repeats(self) -> bool {
        matches!(
            self,
            Self::Controls | Self::Treatments | Self::Date | Self::Property | Self::Ignore
        )
    }

    /// Whether the column tells which risk a row is about.
    pub fn identifies(self) -> bool {
        matches!(
            self,
            Self::Id | Self::Name | Self::Description | Self::Event
        )
    }

    /// The scale that its values lie on.
    pub fn axis(self) -> Option<Axis> {
        match self {
            Self::Likelihood | Self::ResidualLikelihood => Some(Axis::Likelihood),
            Self::Severity | Self::ResidualSeverity => Some(Axis::Severity),
            _ => None,
        }
    }
}
