//! The columns of a register.

mod rows;

use super::entry::{FIRST_VERSION, Keyed, Perception, Risk};
use super::quantities::{ColumnSet, Part, QuantitySettings};
use super::role::Role;
use crate::risk::Stage;
use crate::sheet::cell::{column_letters, tidy};
use rows::slices;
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
    /// The columns of each estimate.
    sets: Vec<ColumnSet>,
    /// How the cells of estimates are read, and so how they must be written.
    pub quantities: QuantitySettings,
}

impl Layout {
    pub fn new(columns: impl IntoIterator<Item = (String, Role)>) -> Self {
        let mut layout = Self::default();
        for (header, role) in columns {
            layout.push(header, role);
        }
        layout.sets = ColumnSet::all(&layout.columns);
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

    /// These columns, then one for each of the roles that has none.
    pub fn offering(&self, roles: impl IntoIterator<Item = Role>) -> Self {
        let mut layout = self.clone();
        for role in roles {
            if layout.position(role).is_none() {
                layout.push(role.header().to_owned(), role);
            }
        }
        layout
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
                Role::LIKELIHOOD,
                Role::Consequences,
                Role::SEVERITY,
            ]);
        }
        let missing = Role::all().filter(|role| !role.repeats() && self.position(*role).is_none());
        added.extend(missing.filter(|role| risks.iter().any(|risk| self.needs(risk, *role))));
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
            // A column of dates or estimates keeps the cells that are none as properties.
            let keeps =
                |it: &Column| matches!(it.role, Role::Date | Role::Quantity(..)) && it.key == key;
            let is_in_other_column = || role == Role::Property && self.columns.iter().any(keeps);
            if known.insert((role, key)) && !is_in_other_column() {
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
        self.sets = ColumnSet::all(&self.columns);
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
            Role::ConsequenceId => {
                (risk.consequences().enumerate()).any(|(index, it)| {
                    it.id != risk.consequence_id(index) || !it.follows_from.is_empty()
                }) || perceptions.any(|(_, it)| repeats_an_amount(it))
            }
            Role::Quantity(kind, stage, Part::Value) => {
                let has_place = |it: &ColumnSet| {
                    (it.kind, it.stage) == (kind, stage) && it.positions().count() > 0
                };
                !self.sets.iter().any(has_place)
                    && slices(risk).any(|it| it.estimate(kind, stage).is_some())
            }
            Role::Quantity(..) => false,
            _ => slices(risk).any(|slice| !slice.cell(role, "").is_empty()),
        }
    }
}

/// An import takes an amount that comes again as a repetition, unless its consequence has an id.
fn repeats_an_amount(perception: &Perception) -> bool {
    let mut seen = FxHashSet::default();
    let consequences = perception.consequences.iter();
    let mut amounts = consequences.flat_map(|it| {
        it.amounts_at(Stage::Before)
            .map(|(kind, estimate)| (kind, estimate, &it.amounts))
    });
    amounts
        .any(|(kind, estimate, all)| !seen.insert((kind, estimate, all.get(&(kind, Stage::After)))))
}

fn keys_of(perception: &Perception) -> impl Iterator<Item = (Role, &str)> {
    fn keys<T>(role: Role, values: &[Keyed<T>]) -> impl Iterator<Item = (Role, &str)> {
        values.iter().map(move |(key, _)| (role, key.as_str()))
    }
    keys(Role::Controls, &perception.controls)
        .chain(keys(Role::Treatments, &perception.treatments))
        .chain(keys(Role::Date, &perception.dates))
        .chain(keys(Role::Property, &perception.properties))
}
