//! Finds the columns that hold text: the name, the id, causes, measures and the rest.

use super::{Draft, Evidence};
use crate::register::import::header::Term;
use crate::register::import::values::Profile;
use crate::register::role::Role;
use crate::risk::Stage;
use crate::sheet::cell::fold;
use rustc_hash::FxHashMap;

/// The rank of a role that the values suggest and the header does not.
const BY_VALUES: u8 = 20;

impl Draft<'_> {
    pub(super) fn find_name(&mut self) {
        if self.position(Role::Name).is_some() {
            return;
        }
        let evidence = self.evidence;
        let open = self.open();
        let has_modes = evidence
            .iter()
            .any(|it| it.meaning.terms.has(Term::FailureMode));
        let merit = |column: &usize| {
            let Evidence {
                meaning, profile, ..
            } = &evidence[*column];
            // Beside failure modes, a bare "Name" is that of an item or a person.
            let is_other = has_modes
                && meaning.terms.has(Term::Name)
                && !meaning.terms.has_any(&[Term::Risk, Term::FailureMode]);
            let rank = meaning.name? + 2 * u8::from(is_other);
            self.can_name(*column)
                .then_some((profile.filled == 0, rank, *column))
        };
        if let Some((.., column)) = open.iter().filter_map(merit).min() {
            return self.claim(column, Role::Name);
        }
        if let Some(column) = self.position(Role::Description) {
            self.roles[column] = Some(Role::Name);
            return;
        }
        let has_event = evidence
            .iter()
            .any(|it| it.given.or(it.meaning.role()) == Some(Role::Event));
        let ratings = self
            .roles
            .iter()
            .flatten()
            .filter(|role| role.factor().is_some());
        let is_rated = ratings.count() > 1;
        if has_event {
            return;
        }
        let is_wording = |column: &usize| {
            let Evidence {
                meaning, profile, ..
            } = &evidence[*column];
            let is_varied = profile.filled > 0 && profile.distinct * 3 > profile.filled * 2;
            (meaning.terms.is_empty() || (is_rated && meaning.text.is_none()))
                && is_varied
                && !profile.mostly(profile.identifiers)
                && self.can_name(*column)
        };
        // Text after the ratings says what is done about a risk, so a cause, or an item in
        // sentences, names it better.
        let first_rating = self
            .roles
            .iter()
            .position(|it| it.is_some_and(|it| it.factor().is_some()));
        let is_leading_cause = |column: &usize| {
            let Evidence {
                meaning, profile, ..
            } = &evidence[*column];
            let is_item = meaning.terms.has(Term::Item) && profile.mostly(profile.sentences);
            (is_item || meaning.role() == Some(Role::Causes))
                && profile.filled > 0
                && self.can_name(*column)
                && Some(*column) < first_rating
        };
        let wording = open.iter().copied().find(is_wording);
        let cause = open.iter().copied().find(is_leading_cause);
        let cause = cause.filter(|_| wording.is_none_or(|it| Some(it) > first_rating));
        if let Some(column) = cause.or(wording) {
            self.claim(column, Role::Name);
            let place = self.table.column_place(column);
            self.remarks.assume(format!(
                "no header names the risks, so {place} is taken as their names; [columns] in --settings can say otherwise"
            ));
        }
    }

    /// Whether the cells could be names, and are not ratings, ids, flags or the word "Risk" over and over.
    fn can_name(&self, column: usize) -> bool {
        let profile = &self.evidence[column].profile;
        let header = fold(&self.table.headers[column]);
        let repeats = self
            .table
            .values(column)
            .take(8)
            .filter(|(_, cell)| fold(cell) == header);
        let is_coded = profile.all(profile.identifiers)
            && self
                .evidence
                .iter()
                .filter(|it| it.meaning.name.is_some())
                .count()
                > 1;
        let is_flag = profile.all(profile.answers)
            || (profile.marks * 4 > profile.filled * 3 && profile.distinct + 2 < profile.filled);
        !profile.all(profile.ratings)
            && !is_flag
            && profile.numbers * 4 <= profile.filled * 3
            && !is_coded
            && !holds_kinds(profile)
            && repeats.count() < 2
    }

    pub(super) fn find_text(&mut self, is_fmea: bool) {
        let wish = |column: usize| {
            let (role, rank) = self.text_role(column, is_fmea)?;
            Some((
                self.evidence[column].profile.filled == 0,
                rank,
                column,
                role,
            ))
        };
        let mut wishes: Vec<_> = self.open().into_iter().filter_map(wish).collect();
        wishes.sort_by_key(|(is_empty, rank, column, _)| (*is_empty, *rank, *column));
        for (_, rank, column, role) in wishes {
            let is_taken = self.position(role).is_some();
            let is_kind = self.evidence[column].profile.opportunities > 0;
            // A column that was only a guess gives way without a word.
            let gives_way = match role {
                Role::Category => is_taken && !is_kind && !self.has_only_kinds(),
                Role::Causes if rank >= 8 => is_taken,
                Role::Causes | Role::Consequences | Role::Controls => {
                    self.only_labels(column, role)
                }
                Role::Products | Role::Id => is_taken && rank > 0,
                _ => false,
            };
            if !gives_way && (role != Role::Id || self.tells_risks_apart(column, is_fmea)) {
                self.claim(column, role);
            }
        }
    }

    /// Whether the column has a few labels over and over, as "Cause node" has beside
    /// "Cause description".
    fn only_labels(&self, column: usize, role: Role) -> bool {
        let describes = |it: &Evidence| {
            it.meaning.role() == Some(role) && it.meaning.terms.has(Term::Description)
        };
        let own @ Evidence { profile, .. } = &self.evidence[column];
        !describes(own)
            && self.evidence.iter().any(describes)
            && !own
                .meaning
                .terms
                .has_any(&[Term::Prevention, Term::Detection])
            && profile.sentences == 0
            && (1..=profile.filled / 3).contains(&profile.distinct)
    }

    /// Whether the categories so far only tell threats from opportunities.
    fn has_only_kinds(&self) -> bool {
        let columns = self.roles.iter().zip(self.evidence);
        let mut categories = columns.filter(|(role, _)| **role == Some(Role::Category));
        categories.all(|(_, it)| holds_kinds(&it.profile))
    }

    /// The role that the header suggests, if the values bear it out.
    fn text_role(&self, column: usize, is_fmea: bool) -> Option<(Role, u8)> {
        let Evidence {
            meaning, profile, ..
        } = &self.evidence[column];
        let terms = meaning.terms;
        if profile.opportunities > 0
            && (holds_kinds(profile) || terms.has(Term::Opportunity))
            && profile.distinct < 8
        {
            return Some((Role::Category, 1));
        }
        let name = self.position(Role::Name);
        let Some((role, rank)) = meaning.text else {
            // "Risk" or "HE ID" above R1, R2, ..., beside the real names.
            let leads = column == 0 && terms.has_any(&[Term::Id, Term::Number]);
            let is_of_other = terms.has_any(&[Term::Function, Term::Control, Term::Treatment]);
            let is_code = (meaning.name.is_some() || (leads && !is_of_other))
                && profile.all(profile.identifiers)
                && profile.distinct == profile.filled;
            let is_system = is_fmea
                && terms.has(Term::System)
                && !terms.has_any(&[Term::Function, Term::Remark, Term::Status]);
            let is_second_name = name.is_some()
                && meaning.name.is_some_and(|it| it < 3)
                && !terms.has(Term::FailureMode);
            return match () {
                _ if is_code => Some((Role::Id, BY_VALUES)),
                _ if is_system && !profile.holds_numbers() => Some((Role::Products, BY_VALUES)),
                _ if is_second_name && profile.filled > 0 && profile.mostly(profile.sentences) => {
                    Some((Role::Description, BY_VALUES))
                }
                _ => None,
            };
        };
        let is_empty = profile.filled == 0;
        let role = match role {
            Role::Treatments | Role::Controls if profile.all(profile.strategies) => return None,
            Role::Treatments if is_fmea && self.is_in_place(column) => Role::Controls,
            Role::Treatments
            | Role::Controls
            | Role::Causes
            | Role::Consequences
            | Role::Description
            | Role::Event
                if profile.holds_numbers() || profile.all(profile.answers) =>
            {
                return None;
            }
            Role::Consequences if profile.all(profile.level_words) => return None,
            Role::Description | Role::Category if self.is_aside(column) => return None,
            Role::Treatments | Role::Controls | Role::Causes | Role::Description
                if profile.level_words * 2 > profile.filled =>
            {
                return None;
            }
            Role::Treatments | Role::Controls if rank >= 4 && profile.all(profile.identifiers) => {
                return None;
            }
            Role::Version | Role::Category
                if !is_empty
                    && profile.sentences * 4 > profile.filled * 3
                    && profile.distinct > 3 =>
            {
                return None;
            }
            Role::Date if !is_empty && profile.dates == 0 => return None,
            Role::Id if !is_empty && profile.mostly(profile.sentences) && rank > 0 => return None,
            // A bare "Tag" marks equipment, unless the sheet has nothing else to tell its risks by.
            Role::Id
                if terms.has(Term::Tag)
                    && (profile.distinct < profile.filled || self.has_other_id(column)) =>
            {
                Role::Products
            }
            Role::Products
                if !terms.has(Term::Product)
                    && profile.all(profile.numbers)
                    && profile.greatest < 1000.0 =>
            {
                return Some((Role::Id, BY_VALUES));
            }
            role => role,
        };
        Some((role, rank))
    }

    /// In an FMEA, what prevents or detects a cause is a control. As a "measure" it is one only
    /// among the ratings, since the actions that follow them have the same words.
    fn is_in_place(&self, column: usize) -> bool {
        let terms = self.evidence[column].meaning.terms;
        let is_among_ratings = self.factor_columns(Stage::Before).iter().max() > Some(&column);
        terms.has_any(&[Term::Prevention, Term::Detection, Term::Control])
            && !terms.has_any(&[Term::Planned, Term::After])
            && (is_among_ratings || !terms.has(Term::Treatment))
    }

    /// Whether an empty column parts this one from the name and the ratings, as it does a glossary.
    fn is_aside(&self, column: usize) -> bool {
        let last = self.factor_columns(Stage::Before).into_iter().max();
        let last = last.filter(|it| self.position(Role::Name) < Some(*it));
        let positions = &self.table.parts[0].positions;
        let between = last.and_then(|last| positions.get(last..=column));
        let mut pairs = between.into_iter().flat_map(|it| it.windows(2));
        pairs.any(|it| it[1].abs_diff(it[0]) > 1)
    }

    fn has_other_id(&self, column: usize) -> bool {
        let mut others = self.evidence.iter().enumerate().filter(|it| it.0 != column);
        others.any(|(_, it)| it.given.or(it.meaning.role()) == Some(Role::Id))
    }

    /// Whether the column's numbers belong to risks, and not to the items or steps that have them.
    fn tells_risks_apart(&mut self, column: usize, is_fmea: bool) -> bool {
        let evidence = &self.evidence[column];
        let Some(name) = self
            .position(Role::Name)
            .filter(|_| is_fmea || evidence.is_serial())
        else {
            return true;
        };
        let mut names: FxHashMap<&str, (&str, usize)> = FxHashMap::default();
        let (mut named, mut shared, mut above) = (0, 0, "");
        for (line, name) in self.table.values(name) {
            let id = Some(line.cells[column].as_str()).filter(|id| !id.is_empty());
            above = id.unwrap_or(above);
            named += 1;
            // Each sheet may number its rows from 1.
            let risk = (name, if evidence.is_serial() { line.part } else { 0 });
            shared += usize::from(!above.is_empty() && *names.entry(above).or_insert(risk) != risk);
        }
        let tells = shared * 4 <= named;
        if !tells {
            let place = self.table.column_place(column);
            let message = format!(
                "{place} has one number for several risks, so it is kept as a property and ids are generated"
            );
            self.remarks.add("numbers that are no ids", message);
        }
        tells
    }
}

/// Whether the cells only say "Threat" or "Opportunity".
fn holds_kinds(profile: &Profile) -> bool {
    profile.filled > 0 && (profile.opportunities + profile.threats) * 4 >= profile.filled * 3
}
