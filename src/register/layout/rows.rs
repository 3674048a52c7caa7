//! The rows in which the columns of a register show a risk.

use super::{Column, Layout};
use crate::register::entry::{Consequence, Keyed, Likelihood, Perception, Risk};
use crate::register::list::{self, Separators};
use crate::register::role::Role;
use crate::risk::{Estimate, QuantityKind, Stage};
use crate::sheet::cell::{number_text, tidy};

impl Layout {
    /// The rows of a risk: one for each perception, and more where its consequences differ in other columns.
    pub fn rows(&self, risk: &Risk) -> Vec<Vec<String>> {
        let has_one_description = self.position(Role::Perception).is_none();
        let row = |slice: Slice<'_>| {
            let own = slice
                .perception
                .filter(|it| has_one_description && !it.description.is_empty());
            let cell = |(index, column): (usize, &Column)| match own {
                // A list that several columns made up stands in the first.
                _ if column.role.adds_up() && self.position(column.role) != Some(index) => {
                    String::new()
                }
                Some(perception) if column.role == Role::Description => {
                    tidy(&perception.description)
                }
                _ => tidy(&slice.cell(column.role, &column.key)),
            };
            let mut cells: Vec<String> = self.columns.iter().enumerate().map(cell).collect();
            for set in &self.sets {
                if let Some(estimate) = slice.estimate(set.kind, set.stage) {
                    set.write(estimate, &mut cells, &self.quantities);
                }
            }
            cells
        };
        slices(risk).map(row).collect()
    }
}

/// What one row shows.
pub(super) struct Slice<'a> {
    risk: &'a Risk,
    perception: Option<&'a Perception>,
    consequences: &'a [Consequence],
    /// A perception's lists stand in its first row only.
    is_first: bool,
}

pub(super) fn slices(risk: &Risk) -> impl Iterator<Item = Slice<'_>> {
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
        ) && b.amounts.is_empty()
            && [a, b]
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
    /// The amounts of a row are those of its first consequence.
    pub(super) fn estimate(&self, kind: QuantityKind, stage: Stage) -> Option<&Estimate> {
        match kind {
            QuantityKind::Frequency => self.perception?.frequencies.get(&stage),
            _ => self.consequences.first()?.amounts.get(&(kind, stage)),
        }
    }

    pub(super) fn cell(&self, role: Role, key: &str) -> String {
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
            Role::SEVERITY => first(|it| it.severity.clone()),
            Role::RESIDUAL_SEVERITY => first(|it| it.residual_severity.clone()),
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
            Role::LIKELIHOOD => likelihood_text(perception.likelihood.as_ref()),
            Role::RESIDUAL_LIKELIHOOD => likelihood_text(perception.residual_likelihood.as_ref()),
            Role::Rating(factor, stage) => perception
                .ratings
                .get(&(factor, stage))
                .cloned()
                .unwrap_or_default(),
            _ if !self.is_first => String::new(),
            Role::Causes => phrases(&perception.causes),
            Role::Status => perception.statuses.join("; "),
            Role::Controls => phrases(under(key, &perception.controls)),
            Role::Treatments => phrases(under(key, &perception.treatments)),
            Role::Date | Role::Property | Role::Quantity(..) => {
                // A column of dates or estimates keeps the cells that are none as properties.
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
