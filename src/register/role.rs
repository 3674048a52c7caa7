//! What a column of a register can mean.

use super::quantities::Part;
use crate::risk::{Factor, QuantityKind, Stage};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::cmp::Ordering;
use std::sync::LazyLock;

/// The meaning of a column. Roles are ordered as the columns of an exported register are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Id,
    Name,
    Description,
    Category,
    Version,
    PerceptionId,
    Perception,
    Context,
    Causes,
    Event,
    ConsequenceId,
    Consequences,
    FollowsFrom,
    Products,
    Controls,
    Treatments,
    Rating(Factor, Stage),
    Quantity(QuantityKind, Stage, Part),
    Owner,
    Status,
    Date,
    Property,
    Ignore,
}

/// Every role in order, with its name in settings and models, and the header that an export gives it.
static ROLES: LazyLock<Vec<(Role, String, String)>> = LazyLock::new(|| {
    let plain = |role, name: &str, header: &str| (role, name.to_owned(), header.to_owned());
    let before = |factor: Factor| {
        let names = factor.names();
        plain(Role::Rating(factor, Stage::Before), names.key, names.title)
    };
    let after = |factor: Factor| {
        let names = factor.names();
        let header = format!("Residual {}", names.title.to_lowercase());
        (
            Role::Rating(factor, Stage::After),
            format!("residual_{}", names.key),
            header,
        )
    };
    let quantities = |stage, prefix: &'static str| {
        let parts = QuantityKind::ALL
            .into_iter()
            .flat_map(|kind| Part::ALL.map(|it| (kind, it)));
        parts.map(move |(kind, (part, suffix))| {
            let name = format!("{prefix}{}{suffix}", kind.key());
            let mut header = name.replace('_', " ");
            header[..1].make_ascii_uppercase();
            // A plain "Cost" after the treatments would be read as theirs.
            if (kind, part) == (QuantityKind::Cost, Part::Value) {
                header += " impact";
            }
            (Role::Quantity(kind, stage, part), name, header)
        })
    };
    let mut roles = vec![
        plain(Role::Id, "id", "Risk ID"),
        plain(Role::Name, "name", "Risk name"),
        plain(Role::Description, "description", "Description"),
        plain(Role::Category, "category", "Category"),
        plain(Role::Version, "version", "Version"),
        plain(Role::PerceptionId, "perception_id", "Perception ID"),
        plain(Role::Perception, "perception", "Perception"),
        plain(Role::Context, "context", "Context"),
        plain(Role::Causes, "causes", "Causes"),
        plain(Role::Event, "event", "Event"),
        before(Factor::Likelihood),
        plain(Role::ConsequenceId, "consequence_id", "Consequence ID"),
        plain(
            Role::Consequences,
            "consequences",
            "Consequence description",
        ),
        plain(Role::FollowsFrom, "follows_from", "Follows from"),
    ];
    roles.extend(
        Factor::all()
            .filter(|it| *it != Factor::Likelihood)
            .map(before),
    );
    roles.extend(quantities(Stage::Before, ""));
    roles.extend([
        plain(Role::Products, "products", "Affected products"),
        plain(Role::Controls, "controls", "Existing controls"),
        plain(Role::Treatments, "treatments", "Treatments"),
    ]);
    roles.extend(Factor::all().map(after));
    roles.extend(quantities(Stage::After, "residual_"));
    roles.extend([
        plain(Role::Owner, "owner", "Owner"),
        plain(Role::Status, "status", "Status"),
        plain(Role::Date, "date", "Date"),
        plain(Role::Property, "property", "Property"),
        plain(Role::Ignore, "ignore", "Property"),
    ]);
    roles
});

impl Role {
    pub const LIKELIHOOD: Self = Self::Rating(Factor::Likelihood, Stage::Before);
    pub const SEVERITY: Self = Self::Rating(Factor::Severity, Stage::Before);
    pub const RESIDUAL_LIKELIHOOD: Self = Self::Rating(Factor::Likelihood, Stage::After);
    pub const RESIDUAL_SEVERITY: Self = Self::Rating(Factor::Severity, Stage::After);

    pub fn all() -> impl Iterator<Item = Self> {
        ROLES.iter().map(|(role, ..)| *role)
    }

    fn position(self) -> usize {
        Self::all()
            .position(|role| role == self)
            .unwrap_or(ROLES.len() - 1)
    }

    /// The name that settings and models know it by.
    pub fn name(self) -> String {
        ROLES[self.position()].1.clone()
    }

    pub fn named(name: &str) -> Option<Self> {
        let name = if name == "sources" { "causes" } else { name };
        ROLES.iter().find(|(_, own, _)| own == name).map(|it| it.0)
    }

    /// The header that an export gives the column.
    pub fn header(self) -> &'static str {
        &ROLES[self.position()].2
    }

    /// Whether a register can have several such columns, told apart by their headers.
    pub fn repeats(self) -> bool {
        matches!(
            self,
            Self::Controls | Self::Treatments | Self::Date | Self::Property | Self::Ignore
        )
    }

    /// Whether several such columns make one list, as the local and the end effect of an FMEA do.
    pub fn adds_up(self) -> bool {
        matches!(self, Self::Category | Self::Causes | Self::Consequences)
    }

    /// Whether the column tells which risk a row is about.
    pub fn identifies(self) -> bool {
        matches!(
            self,
            Self::Id | Self::Name | Self::Description | Self::Event
        )
    }

    /// Whether it holds a cost or a delay, or a part of one.
    pub fn is_amount(self) -> bool {
        matches!(self, Self::Quantity(kind, _, part) if kind != QuantityKind::Frequency && part.holds_numbers())
    }

    /// The factor that its values rate.
    pub fn factor(self) -> Option<Factor> {
        match self {
            Self::Rating(factor, _) => Some(factor),
            _ => None,
        }
    }
}

/// The name and the title of each role, in groups, for a user to choose from.
pub(crate) fn role_menu() -> Vec<(&'static str, Vec<(String, &'static str)>)> {
    let group = |role| match role {
        Role::Rating(..) => "Ratings",
        Role::Quantity(..) => "Costs, delays and frequencies",
        _ => "Texts",
    };
    let title = |role: Role| match role {
        Role::LIKELIHOOD => "Likelihood or occurrence",
        Role::Consequences => "Consequences or effects",
        Role::Products => "Affected parts",
        Role::Property => "Other text, kept as it is",
        Role::Ignore => "Left out",
        _ => role.header(),
    };
    let mut groups: Vec<(_, Vec<_>)> = Vec::new();
    for role in Role::all() {
        let entry = (role.name(), title(role));
        match groups.iter_mut().find(|it| it.0 == group(role)) {
            Some((_, entries)) => entries.push(entry),
            None => groups.push((group(role), vec![entry])),
        }
    }
    groups
}

impl Ord for Role {
    fn cmp(&self, other: &Self) -> Ordering {
        self.position().cmp(&other.position())
    }
}

impl PartialOrd for Role {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Serialize for Role {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.name())
    }
}

impl<'de> Deserialize<'de> for Role {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // The parts of the cost show the pattern of the names, and all parts would fill a screen.
        static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
            let is_listed = |role| match role {
                Role::Quantity(QuantityKind::Cost, Stage::Before, _) => true,
                Role::Quantity(.., part) => part == Part::Value,
                _ => true,
            };
            let listed = ROLES.iter().filter(|(role, ..)| is_listed(*role));
            listed.map(|(_, name, _)| name.as_str()).collect()
        });
        let name = String::deserialize(deserializer)?;
        Self::named(&name).ok_or_else(|| serde::de::Error::unknown_variant(&name, &NAMES))
    }
}
