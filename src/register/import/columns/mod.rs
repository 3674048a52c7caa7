//! Decides what each column is, from its header, its values and the columns around it.

mod by_score;
mod quantities;
mod quantity_candidates;
mod ratings;
mod stages;
mod text;
mod unread;
mod verdicts;

pub(super) use unread::{check_formulas, note_unread};

use super::header::{Meaning, Meanings, Term};
use super::reading::Remarks;
use super::table::Table;
use super::values::{Profile, is_rating};
use crate::register::Settings;
use crate::register::layout::Layout;
use crate::register::role::Role;
use crate::risk::rating::level_words::is_level_word;
use crate::risk::{Factor, Method, Stage};
use std::rc::Rc;

/// What is known of a column before it has a role.
pub(super) struct Evidence {
    pub meaning: Rc<Meaning>,
    pub profile: Profile,
    /// The role that the settings give it.
    pub given: Option<Role>,
}

pub(super) struct Columns {
    pub layout: Layout,
    pub evidence: Vec<Evidence>,
    /// The rows are failure modes, or have a rating for detection.
    pub is_fmea: bool,
}

/// The roles so far; `None` where a column is still open.
struct Draft<'a> {
    table: &'a Table,
    settings: &'a Settings,
    evidence: &'a [Evidence],
    roles: Vec<Option<Role>>,
    remarks: &'a mut Remarks,
}

impl Columns {
    pub fn decide(
        table: &Table,
        settings: &Settings,
        meanings: &Meanings,
        remarks: &mut Remarks,
    ) -> Self {
        let given = settings.roles_of(&table.headers).into_iter().enumerate();
        let evidence = given.map(|(column, given)| Evidence {
            meaning: if holds_ticks(table, column) {
                Rc::default()
            } else {
                meanings.of(&table.headers[column])
            },
            profile: Profile::of(table.values(column).map(|(_, cell)| cell)),
            given,
        });
        let evidence: Vec<Evidence> = evidence.collect();
        let mut draft = Draft {
            table,
            settings,
            evidence: &evidence,
            roles: vec![None; evidence.len()],
            remarks,
        };
        draft.take_given_roles();
        draft.find_quantities();
        draft.find_ratings();
        draft.find_name();
        let is_fmea = draft.is_fmea();
        draft.find_text(is_fmea);
        let roles = draft
            .roles
            .into_iter()
            .map(|role| role.unwrap_or(Role::Property));
        Self {
            layout: Layout::new(table.headers.iter().cloned().zip(roles)),
            evidence,
            is_fmea,
        }
    }

    pub fn rating(&self, factor: Factor, stage: Stage) -> Option<usize> {
        self.layout.position(Role::Rating(factor, stage))
    }

    /// The columns of the factors that make the score, less those that are empty.
    pub fn inputs(&self, stage: Stage) -> Vec<(Factor, usize)> {
        let inputs = Factor::all().filter(|factor| !factor.is_verdict());
        let inputs = inputs.filter_map(|it| Some((it, self.rating(it, stage)?)));
        inputs
            .filter(|it| self.evidence[it.1].profile.filled > 0)
            .collect()
    }

    /// Whether the ids are only the numbers of rows, items or steps.
    pub fn has_serial_ids(&self) -> bool {
        let id = self.layout.position(Role::Id).map(|it| &self.evidence[it]);
        id.is_some_and(Evidence::is_serial)
    }

    /// The columns that say what a failure mode is a failure of: its item, function or step.
    pub fn structure(&self) -> Vec<usize> {
        let name = self.layout.position(Role::Name).unwrap_or(0);
        let is_structure = |column: &usize| match self.layout.columns[*column].role {
            Role::Products => true,
            Role::Property => {
                let terms = self.evidence[*column].meaning.terms;
                *column < name
                    && terms.has_any(&[Term::Function, Term::Product, Term::Item, Term::System])
            }
            _ => false,
        };
        (0..self.evidence.len()).filter(is_structure).collect()
    }
}

/// Whether the column stands for one step, as "Probability VL" does, and has only ticks.
fn holds_ticks(table: &Table, column: usize) -> bool {
    let is_step = table.headers[column]
        .rsplit_once(' ')
        .is_some_and(|it| !it.1.ends_with([')', ']']) && is_level_word(it.1));
    let mut cells = table.values(column).map(|it| it.1).peekable();
    let first = cells.peek().copied();
    is_step
        && cells.all(|cell| Some(cell) == first && cell.chars().count() == 1 && !is_rating(cell))
}

impl Evidence {
    fn is_measure(&self) -> bool {
        matches!(self.meaning.role(), Some(Role::Treatments | Role::Controls))
    }

    fn is_serial(&self) -> bool {
        !self.meaning.terms.has_any(&[Term::Id, Term::Reference]) && self.profile.holds_numbers()
    }
}

impl Draft<'_> {
    fn position(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|it| *it == Some(role))
    }

    /// The columns that have no role yet.
    fn open(&self) -> Vec<usize> {
        (0..self.roles.len())
            .filter(|it| self.roles[*it].is_none())
            .collect()
    }

    /// Gives a column a role, or makes it a property if another has that role and only one may.
    fn claim(&mut self, column: usize, role: Role) {
        let taken = self
            .position(role)
            .filter(|_| !role.repeats() && !role.adds_up());
        self.roles[column] = Some(taken.map_or(role, |_| Role::Property));
        if let Some(taken) = taken.filter(|_| self.evidence[column].profile.filled > 0) {
            let [place, taken] = [column, taken].map(|it| self.table.column_place(it));
            let message = format!(
                "{place} is kept as a property, since {taken} is the {}; [columns] in --settings can say otherwise",
                role.name()
            );
            self.remarks.add("columns with one meaning", message);
        }
    }

    fn take_given_roles(&mut self) {
        let given = self.evidence.iter().enumerate();
        let mut given: Vec<_> = given
            .filter_map(|(column, it)| Some((column, it.given?)))
            .collect();
        given.sort_by_key(|(column, _)| self.evidence[*column].profile.filled == 0);
        for (column, role) in given {
            self.claim(column, role);
        }
    }

    fn is_fmea(&self) -> bool {
        let name = self
            .position(Role::Name)
            .map(|it| &self.evidence[it].meaning);
        self.settings.method == Some(Method::Fmea)
            || self
                .position(Role::Rating(Factor::Detection, Stage::Before))
                .is_some()
            || name.is_some_and(|it| {
                it.terms
                    .has_any(&[Term::Failure, Term::FailureMode, Term::Deviation])
            })
    }
}
