//! Decides what each column is, from its header and its values.

use super::header;
use super::reading::Remarks;
use super::table::{Line, Table};
use super::vocabulary::Meaning;
use crate::register::Settings;
use crate::register::cell::{fold, is_formula_error, is_placeholder, number, percentage, quoted};
use crate::register::dates;
use crate::register::layout::Layout;
use crate::register::role::Role;
use crate::risk::Factor;
use crate::risk::rating::level_words::is_level_word;
use crate::risk::rating::scale::labelled_step;
use crate::sheet::CellWarning;
use crate::text::closest;
use crate::{Error, ErrorKind, Result};

/// The options for dealing with a risk, folded. A column of these alone names no treatment.
const STRATEGIES: &[&str] = &[
    "accept",
    "accepted",
    "avoid",
    "escalate",
    "mitigate",
    "mitigated",
    "open",
    "reduce",
    "retain",
    "share",
    "terminate",
    "tolerate",
    "transfer",
    "treat",
    "принятие",
    "снижение",
    "передача",
    "уклонение",
    "избежание",
];

pub(super) fn decide(table: &Table, settings: &Settings, remarks: &mut Remarks) -> Result<Layout> {
    warn_of_unused_settings(table, settings, remarks);
    let meanings: Vec<Option<Meaning>> = (0..table.headers.len())
        .map(|column| {
            by_values(
                table,
                column,
                header::meaning(&table.headers[column], settings)?,
                settings,
                remarks,
            )
        })
        .collect();
    let mut roles: Vec<Role> = meanings
        .iter()
        .map(|it| it.map_or(Role::Property, |it| it.role))
        .collect();
    for (column, role) in roles
        .iter_mut()
        .enumerate()
        .filter(|(_, role)| !role.repeats())
    {
        let rivals =
            (0..meanings.len()).filter(|&other| meanings[other].is_some_and(|it| it.role == *role));
        let merit = |&other: &usize| {
            (
                significant(table, other).next().is_none(),
                meanings[other].map(|it| it.rank),
            )
        };
        let winner = rivals.min_by_key(merit).unwrap_or(column);
        if winner != column {
            let (place, taken) = (table.column_place(column), table.column_place(winner));
            let message = format!(
                "{place} is kept as a property, since {taken} is the {}",
                role.name()
            );
            remarks.add(
                "columns with one meaning",
                message + "; [columns] in --settings can say otherwise",
            );
            *role = Role::Property;
        }
    }
    if !roles.contains(&Role::Name)
        && let Some(description) = roles.iter_mut().find(|role| **role == Role::Description)
    {
        *description = Role::Name;
    }
    warn_of_unread_ratings(table, &roles, settings, remarks);
    check_formulas(table, &roles, remarks)?;
    Ok(Layout::new(table.headers.iter().cloned().zip(roles)))
}

/// The cells of a column that say something.
pub(super) fn significant(table: &Table, column: usize) -> impl Iterator<Item = (&Line, &str)> {
    table
        .values(column)
        .filter(|(_, cell)| !is_placeholder(cell) && !is_formula_error(cell))
}

/// The meaning as the values bear it out, or `None` for a property.
fn by_values(
    table: &Table,
    column: usize,
    meaning: Meaning,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Option<Meaning> {
    let count = |test: &dyn Fn(&str) -> bool| {
        significant(table, column)
            .filter(|(_, cell)| test(cell))
            .count()
    };
    let is_given = settings.role_of(&table.headers[column]).is_some();
    match meaning.role {
        _ if is_given => Some(meaning),
        Role::Treatments if count(&|_| true) > 0 => {
            (count(&|cell| !STRATEGIES.contains(&fold(cell).as_str())) > 0).then_some(meaning)
        }
        Role::Date if count(&|_| true) > 0 => {
            (count(&|cell| dates::spellings(cell).is_some()) > 0).then_some(meaning)
        }
        // A score beside the real name.
        Role::Name
            if count(&|_| true) > 0
                && fold(&table.headers[column]).chars().count() <= "risk".len() =>
        {
            (count(&|cell| number(cell).is_none() && !is_level_word(cell)) > 0).then_some(meaning)
        }
        _ if meaning.text_or_level => {
            match (holds_levels(table, column, settings, remarks), meaning.role) {
                (true, _) => Some(meaning),
                (false, Role::SEVERITY) => Some(Meaning {
                    role: Role::Consequences,
                    ..meaning
                }),
                (false, _) => None,
            }
        }
        _ => Some(meaning),
    }
}

/// Whether a column such as 'Impact' holds levels rather than text. Cells of the other kind get a warning.
fn holds_levels(table: &Table, column: usize, settings: &Settings, remarks: &mut Remarks) -> bool {
    let own_scale = settings.scale(Factor::Severity);
    let is_level = |cell: &str| {
        let is_numbered = labelled_step(cell).is_some_and(|(_, label)| {
            label.split_whitespace().count() <= 3 || !cell.starts_with("1.")
        });
        number(cell).or_else(|| percentage(cell)).is_some()
            || (is_numbered && !cell.contains('\n'))
            || is_level_word(cell)
            || own_scale
                .as_ref()
                .is_some_and(|scale| scale.step_of_name(cell).is_some())
    };
    let (levels, texts): (Vec<_>, Vec<_>) =
        significant(table, column).partition(|(_, cell)| is_level(cell));
    let holds_levels = levels.len() >= texts.len();
    // Text in a column of levels is reported later, as a level that is not on the scale.
    for (line, cell) in levels.into_iter().filter(|_| !holds_levels) {
        let (place, cell) = (table.cell_place(line, column), quoted(cell));
        remarks.add(
            "levels among text",
            format!(
                "{place}: {cell} looks like a severity, but is read as text like most of its column"
            ),
        );
    }
    holds_levels
}

/// A rating under a header that is not a usual one would leave the matrix empty without a word.
fn warn_of_unread_ratings(
    table: &Table,
    roles: &[Role],
    settings: &Settings,
    remarks: &mut Remarks,
) {
    let is_rating = |cell: &str| {
        number(cell).is_some_and(|value| (0.0..=5.0).contains(&value))
            || percentage(cell).is_some()
            || is_level_word(labelled_step(cell).map_or(cell, |(_, label)| label))
    };
    let holds_ratings = |&column: &usize| {
        let mut cells = significant(table, column).peekable();
        roles[column] == Role::Property
            && settings.role_of(&table.headers[column]).is_none()
            && cells.peek().is_some()
            && cells.all(|(_, cell)| is_rating(cell))
    };
    let missing = [Role::LIKELIHOOD, Role::SEVERITY]
        .into_iter()
        .filter(|role| !roles.contains(role));
    let missing: Vec<String> = missing.map(|role| role.name()).collect();
    if missing.is_empty() {
        return;
    }
    for column in (0..roles.len()).filter(holds_ratings) {
        let message = format!(
            "{} is kept as a property; if it is the {}, say so under [columns] in --settings",
            table.column_place(column),
            missing.join(" or the ")
        );
        remarks.add("ratings under other headers", message);
    }
}

fn warn_of_unused_settings(table: &Table, settings: &Settings, remarks: &mut Remarks) {
    let headers: Vec<String> = table.headers.iter().map(|header| fold(header)).collect();
    for header in settings
        .columns
        .keys()
        .filter(|header| !headers.contains(&fold(header)))
    {
        let guess = closest(header, &table.headers).map(|it| format!("; did you mean '{it}'?"));
        let message = format!(
            "the settings name a column '{header}' that the register lacks{}",
            guess.unwrap_or_default()
        );
        remarks.add("unused settings", message);
    }
}

fn check_formulas(table: &Table, roles: &[Role], remarks: &mut Remarks) -> Result<()> {
    for cell in table.in_doubt(CellWarning::Uncomputed) {
        let message = format!("{}: the formula has no stored value", cell.place());
        match roles[cell.column] {
            Role::Ignore => {}
            Role::Property => remarks.add(
                "formulas with no value",
                format!("{message}, and is left out"),
            ),
            _ => {
                let hint = "open the workbook in a spreadsheet program and save it, which computes its formulas";
                return Err(Error::new(ErrorKind::Data, message).with_hint(hint));
            }
        }
    }
    Ok(())
}
