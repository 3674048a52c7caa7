//! The fields in which a draft is shown.

use super::draft::{field_names, one_line};
use super::{Draft, Editable};
use crate::register::Numbers;
use crate::register::entry::drop_repeats;
use crate::register::role::Role;
use crate::risk::{Factor, Stage};
use crate::sheet::cell::{number, percentage};

pub(crate) struct Field {
    pub name: String,
    /// The header of its column.
    pub label: String,
    /// What the column is read as, where the header does not say it.
    pub role: String,
    pub value: String,
    pub control: Control,
    /// Whether it is taken from the row above while it is empty.
    pub holds_from_above: bool,
}

pub(crate) enum Control {
    Line,
    Text,
    /// A list of products.
    Parts,
    /// The value and the title of each step of a scale.
    Steps(Vec<(String, String)>),
    /// A line with values to suggest.
    Suggesting(Vec<String>),
}

const MOST_SUGGESTIONS: usize = 50;

impl Editable {
    /// The fields of the risk as a whole, then those of each row. The id is not among them.
    pub fn fields(&self, draft: &Draft) -> (Vec<Field>, Vec<Vec<Field>>) {
        let (names, is_fmea) = (field_names(&self.layout), self.reader().is_fmea());
        let field = |row: usize, index: usize| {
            let (column, value) = (&self.layout.columns[index], &draft.rows[row][index]);
            let holds = match column.role {
                Role::Consequences | Role::Products => is_fmea,
                Role::Rating(factor, Stage::Before) => is_fmea && !factor.is_verdict(),
                _ => false,
            };
            let (label, role) = (self.label(index), self.title(column.role));
            let is_plain = column.role.factor().is_none_or(Factor::is_verdict)
                || label.eq_ignore_ascii_case(&role);
            Field {
                name: format!("{row}.{}", names[index]),
                role: if is_plain { String::new() } else { role },
                label,
                control: self.control(index, value, draft),
                value: value.clone(),
                holds_from_above: holds && row > 0,
            }
        };
        let columns = || self.layout.positions(|role| role != Role::Id);
        let of_risk = columns().filter(|it| draft.shared.contains(it));
        let of_row = |row| {
            let own = columns().filter(|it| !draft.shared.contains(it));
            own.map(|column| field(row, column)).collect()
        };
        (
            of_risk.map(|column| field(0, column)).collect(),
            (0..draft.rows.len()).map(of_row).collect(),
        )
    }

    /// The title of each field in which two drafts differ, and its value in each.
    pub fn differences(&self, one: &Draft, other: &Draft) -> Vec<[String; 3]> {
        let (height, mut differences) = (one.rows.len().max(other.rows.len()), Vec::new());
        for row in 0..height {
            let is_shown = |it: &usize| row == 0 || !other.shared.contains(it);
            for column in self.layout.positions(|it| it != Role::Id).filter(is_shown) {
                let cell = |it: &Draft| it.rows.get(row).map(|row| row[column].clone());
                let [one, other] = [one, other].map(|it| cell(it).unwrap_or_default());
                let place = if height > 1 {
                    format!(", row {}", row + 1)
                } else {
                    String::new()
                };
                if one != other {
                    differences.push([self.label(column) + &place, one, other]);
                }
            }
        }
        differences
    }

    pub(super) fn label(&self, index: usize) -> String {
        let column = &self.layout.columns[index];
        if column.header.is_empty() || index >= self.register.layout.columns.len() {
            return match column.role {
                Role::Property => column.key.clone(),
                role => self.title(role),
            };
        }
        one_line(&column.header)
    }

    fn title(&self, role: Role) -> String {
        let title = |factor| self.register.scales.title(factor);
        match role {
            Role::Rating(factor, Stage::Before) => title(factor).to_owned(),
            Role::Rating(factor, Stage::After) => {
                format!("Residual {}", title(factor).to_lowercase())
            }
            _ => role.header().to_owned(),
        }
    }

    /// The different cells of all columns whose role passes the test.
    fn cells(&self, test: impl Fn(Role) -> bool) -> Vec<&str> {
        let columns: Vec<usize> = self.register.layout.positions(test).collect();
        let rows = self.register.rows.iter();
        let cells = rows.flat_map(|row| columns.iter().map(|column| row[*column].as_str()));
        let mut cells: Vec<&str> = cells.filter(|cell| !cell.is_empty()).collect();
        drop_repeats(&mut cells);
        cells
    }

    fn control(&self, column: usize, value: &str, draft: &Draft) -> Control {
        match self.layout.columns[column].role {
            // An input would drop the line ends.
            _ if value.contains('\n') => Control::Text,
            Role::Rating(factor, _) => self.rating_control(factor, value),
            Role::Products => Control::Parts,
            role @ (Role::Owner | Role::Status | Role::Category | Role::Context) => {
                let mut known = self.cells(|it| it == role);
                known.sort_unstable();
                let known = known.into_iter().take(MOST_SUGGESTIONS);
                Control::Suggesting(known.map(str::to_owned).collect())
            }
            Role::Description
            | Role::Causes
            | Role::Event
            | Role::Consequences
            | Role::Controls
            | Role::Treatments => Control::Text,
            _ if draft
                .rows
                .iter()
                .any(|row| row[column].chars().count() > 30) =>
            {
                Control::Text
            }
            _ => Control::Line,
        }
    }

    /// The steps of a scale, spelt as the register spells them.
    fn rating_control(&self, factor: Factor, value: &str) -> Control {
        let scale = self.register.scales.scale(factor);
        let Some(scale) = scale.filter(|scale| scale.size() > 0) else {
            return Control::Line;
        };
        let cells = self.cells(|role| role.factor() == Some(factor));
        let columns = self.layout.positions(|role| role.factor() == Some(factor));
        let mut numbers = columns.filter_map(|it| self.register.readings.numbers_in(it));
        let is_fraction = |cell: &str| number(cell).is_some_and(|it| it.fract() != 0.0);
        let has_probabilities = factor == Factor::Likelihood
            && (numbers.any(|it| it != Numbers::Step)
                || cells
                    .iter()
                    .any(|it| percentage(it).is_some() || is_fraction(it)));
        let has_numbers = !cells.is_empty() && cells.iter().all(|it| number(it).is_some());
        let spelling = |step: usize| {
            let is_step = |cell: &&str| {
                scale.step_of_name(cell) == Some(step)
                    && !(has_probabilities && number(cell).is_some())
            };
            match std::iter::once(value)
                .chain(cells.iter().copied())
                .find(is_step)
            {
                Some(cell) => cell.to_owned(),
                None if has_numbers && !has_probabilities => scale.number(step).to_string(),
                None => scale.steps[step - 1].clone(),
            }
        };
        if has_probabilities {
            let names = (1..=scale.size()).map(spelling);
            return Control::Suggesting(names.filter(|it| number(it).is_none()).collect());
        }
        let title = |step: usize| match factor {
            Factor::StatedRating => scale.steps[step - 1].clone(),
            _ => scale.label(step),
        };
        let steps = (1..=scale.size()).map(|it| (spelling(it), title(it)));
        let mut steps: Vec<_> = steps.collect();
        if !value.is_empty() && steps.iter().all(|it| it.0 != value) {
            steps.push((value.to_owned(), value.to_owned()));
        }
        Control::Steps(steps)
    }
}
