//! The columns of a register, and the rows in which they show a risk.

use super::cell::{column_letters, number_text, tidy};
use super::entry::{Consequence, FIRST_VERSION, Keyed, Likelihood, Perception, Risk};
use super::list::{self, Separators};
use super::role::Role;
use rustc_hash::FxHashSet;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Column {
    pub header: String,
    pub role: Role,
    /// The header, made unique: it names the column's values in a model.
    pub key: String,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Layout {
    pub columns: Vec<Column>,
    keys: FxHashSet<String>,
}

impl Layout {
    pub fn new(columns: impl IntoIterator<Item = (String, Role)>) -> Self {
        let mut layout = Self::default();
        for (header, role) in columns {
            layout.push(header, role);
        }
        layout
    }

    fn push(&mut self, header: String, role: Role) {
        let letters = column_letters(self.columns.len());
        let mut key = if header.is_empty() {
            format!("Column {letters}")
        } else {
            header.clone()
        };
        while role.repeats() && !self.keys.insert(key.clone()) {
            key = format!("{key} ({letters})");
        }
        self.columns.push(Column { header, role, key });
    }

    pub fn positions(&self, test: impl Fn(Role) -> bool) -> impl Iterator<Item = usize> {
        let roles = self.columns.iter().map(|column| column.role).enumerate();
        roles
            .filter(move |(_, role)| test(*role))
            .map(|(position, _)| position)
    }

    pub fn position(&self, role: Role) -> Option<usize> {
        self.positions(|other| other == role).next()
    }

    /// Adds a column for everything in the risks that has none yet.
    pub fn extend_for(&mut self, risks: &[Risk]) {
        let mut added = Vec::new();
        if self.columns.is_empty() {
            added.extend([
                Role::Id,
                Role::Name,
                Role::Likelihood,
                Role::Consequences,
                Role::Severity,
            ]);
        }
        let missing = SINGLE_ROLES
            .iter()
            .filter(|role| self.position(**role).is_none());
        added.extend(missing.filter(|role| risks.iter().any(|risk| self.needs(risk, **role))));
        added.sort();
        added.dedup();
        let mut added: Vec<_> = added
            .into_iter()
            .map(|role| (role, role.header().to_owned()))
            .collect();

        let mut known: FxHashSet<_> = self
            .columns
            .iter()
            .map(|it| (it.role, it.key.as_str()))
            .collect();
        for (role, key) in risks
            .iter()
            .flat_map(|risk| &risk.perceptions)
            .flat_map(keys_of)
        {
            let is_in_date_column = role == Role::Property && known.contains(&(Role::Date, key));
            if !is_in_date_column && known.insert((role, key)) {
                added.push((role, key.to_owned()));
            }
        }
        added.sort_by_key(|(role, _)| *role);
        for (role, key) in added {
            self.keys.insert(key.clone());
            self.columns.push(Column {
                header: tidy(&key),
                role,
                key,
            });
        }
    }

    /// Whether the risk has something for a column that an import would not make up alike.
    fn needs(&self, risk: &Risk, role: Role) -> bool {
        let mut perceptions = risk.perceptions.iter().enumerate();
        match role {
            Role::Name if self.columns.is_empty() => true,
            Role::Name => {
                !risk.perceptions.iter().any(|it| it.event == risk.name) && !risk.name.is_empty()
            }
            // An import gives a description that differs from the first to the row's perception.
            Role::Perception if self.position(Role::Description).is_some() => {
                perceptions.any(|(index, it)| {
                    let is_implied = index > 0
                        && !risk.description.is_empty()
                        && it.description != risk.description;
                    !it.description.is_empty() && !is_implied
                })
            }
            Role::Version => perceptions.any(|(_, it)| it.version != FIRST_VERSION),
            Role::PerceptionId => {
                risk.perceptions.is_empty()
                    || perceptions.any(|(index, it)| it.id != risk.perception_id(index))
            }
            Role::ConsequenceId => (risk.consequences().enumerate()).any(|(index, it)| {
                it.id != risk.consequence_id(index) || !it.follows_from.is_empty()
            }),
            _ => slices(risk).any(|slice| !slice.cell(role, "").is_empty()),
        }
    }

    /// The rows of a risk: one for each perception, and more where its consequences differ in other columns.
    pub fn rows(&self, risk: &Risk) -> Vec<Vec<String>> {
        let has_one_description = self.position(Role::Perception).is_none();
        let row = |slice: Slice<'_>| {
            let own = slice
                .perception
                .filter(|it| has_one_description && !it.description.is_empty());
            let cell = |column: &Column| match own {
                Some(perception) if column.role == Role::Description => {
                    tidy(&perception.description)
                }
                _ => tidy(&slice.cell(column.role, &column.key)),
            };
            self.columns.iter().map(cell).collect()
        };
        slices(risk).map(row).collect()
    }
}

const SINGLE_ROLES: [Role; 20] = [
    Role::Id,
    Role::Name,
    Role::Description,
    Role::Category,
    Role::Version,
    Role::PerceptionId,
    Role::Perception,
    Role::Context,
    Role::Causes,
    Role::Event,
    Role::Likelihood,
    Role::ConsequenceId,
    Role::Consequences,
    Role::FollowsFrom,
    Role::Severity,
    Role::Products,
    Role::ResidualLikelihood,
    Role::ResidualSeverity,
    Role::Owner,
    Role::Status,
];

fn keys_of(perception: &Perception) -> impl Iterator<Item = (Role, &str)> {
    fn keys<T>(role: Role, values: &[Keyed<T>]) -> impl Iterator<Item = (Role, &str)> {
        values.iter().map(move |(key, _)| (role, key.as_str()))
    }
    keys(Role::Controls, &perception.controls)
        .chain(keys(Role::Treatments, &perception.treatments))
        .chain(keys(Role::Date, &perception.dates))
        .chain(keys(Role::Property, &perception.properties))
}

/// What one row shows.
struct Slice<'a> {
    risk: &'a Risk,
    perception: Option<&'a Perception>,
    consequences: &'a [Consequence],
    /// A perception's lists stand in its first row only.
    is_first: bool,
}

fn slices(risk: &Risk) -> impl Iterator<Item = Slice<'_>> {
    let share_a_row = |a: &Consequence, b: &Consequence| {
        (
            &a.severity,
            &a.residual_severity,
            &a.products,
            &a.follows_from,
        ) == (
            &b.severity,
            &b.residual_severity,
            &b.products,
            &b.follows_from,
        ) && [a, b]
            .iter()
            .all(|it| !it.text.is_empty() && !it.id.is_empty())
    };
    let bare = risk.perceptions.is_empty().then_some(Slice {
        risk,
        perception: None,
        consequences: &[],
        is_first: true,
    });
    let perceived = risk.perceptions.iter().flat_map(move |perception| {
        let none = perception.consequences.is_empty().then_some(&[][..]);
        let groups = perception
            .consequences
            .chunk_by(share_a_row)
            .chain(none)
            .enumerate();
        groups.map(move |(index, consequences)| Slice {
            risk,
            perception: Some(perception),
            consequences,
            is_first: index == 0,
        })
    });
    bare.into_iter().chain(perceived)
}

impl Slice<'_> {
    fn cell(&self, role: Role, key: &str) -> String {
        let (risk, all) = (self.risk, self.consequences);
        let first = |text: fn(&Consequence) -> String| all.first().map(text).unwrap_or_default();
        match role {
            Role::Id => risk.id.clone(),
            Role::Name => risk.name.clone(),
            Role::Description => risk.description.clone(),
            Role::Category => phrases(&risk.categories),
            Role::Owner => phrases(&risk.owners),
            Role::ConsequenceId => phrases(all.iter().map(|it| &it.id)),
            Role::Consequences => phrases(all.iter().map(|it| &it.text)),
            Role::FollowsFrom => first(|it| phrases(&it.follows_from)),
            Role::Severity => first(|it| it.severity.clone()),
            Role::ResidualSeverity => first(|it| it.residual_severity.clone()),
            Role::Products => first(|it| list::join(&it.products, Separators::Ids)),
            _ => self
                .perception
                .map(|it| self.perception_cell(it, role, key))
                .unwrap_or_default(),
        }
    }

    fn perception_cell(&self, perception: &Perception, role: Role, key: &str) -> String {
        match role {
            Role::PerceptionId => perception.id.clone(),
            Role::Perception => perception.description.clone(),
            Role::Version => perception.version.clone(),
            Role::Context => perception.context.clone(),
            Role::Event => perception.event.clone(),
            Role::Likelihood => likelihood_text(perception.likelihood.as_ref()),
            Role::ResidualLikelihood => likelihood_text(perception.residual_likelihood.as_ref()),
            _ if !self.is_first => String::new(),
            Role::Causes => phrases(&perception.causes),
            Role::Status => perception.statuses.join("; "),
            Role::Controls => phrases(under(key, &perception.controls)),
            Role::Treatments => phrases(under(key, &perception.treatments)),
            Role::Date | Role::Property => {
                // A date column keeps the cells that are no dates as properties.
                let dates = under(key, &perception.dates).map(ToString::to_string);
                dates
                    .chain(under(key, &perception.properties).cloned())
                    .collect::<Vec<_>>()
                    .join("; ")
            }
            _ => String::new(),
        }
    }
}

fn under<'a, T>(key: &'a str, values: &'a [Keyed<T>]) -> impl Iterator<Item = &'a T> {
    values
        .iter()
        .filter(move |(other, _)| other == key)
        .map(|(_, value)| value)
}

fn phrases<'a>(items: impl IntoIterator<Item = &'a String>) -> String {
    list::join(
        items.into_iter().filter(|item| !item.is_empty()),
        Separators::Phrases,
    )
}

fn likelihood_text(likelihood: Option<&Likelihood>) -> String {
    match likelihood {
        None => String::new(),
        // A bare 0 or 1 could be a step.
        Some(Likelihood::Probability(value)) if value.fract() == 0.0 => {
            format!("{}%", value * 100.0)
        }
        Some(Likelihood::Probability(value)) => number_text(*value),
        Some(Likelihood::Named(name)) => name.clone(),
    }
}
