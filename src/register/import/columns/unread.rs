//! Says what was left unread, so that no page claims that a sheet lacks what it may have.

use super::{Columns, Evidence};
use crate::register::Settings;
use crate::register::import::header::{Term, Timing};
use crate::register::import::reading::Remarks;
use crate::register::import::table::Table;
use crate::register::import::values::{is_rating, is_significant};
use crate::register::role::Role;
use crate::risk::{Factor, QuantityKind, Stage};
use crate::sheet::CellWarning;
use crate::sheet::cell::{fold, quoted};
use crate::text::closest;
use crate::{Error, ErrorKind, Result};

pub(in crate::register) fn note_unread(
    table: &Table,
    columns: &Columns,
    settings: &Settings,
    remarks: &mut Remarks,
) {
    warn_of_unused_settings(table, settings, remarks);
    let layout = &columns.layout;
    let inputs = columns.inputs(Stage::Before);
    let missing = [Factor::Likelihood, Factor::Severity].into_iter();
    let missing = missing
        .filter(|factor| inputs.len() < 2 && columns.rating(*factor, Stage::Before).is_none());
    // Amounts stand in for a severity, and a frequency for a likelihood.
    let has_amounts = layout.positions(Role::is_amount).count() > 0;
    let has_frequency = layout
        .positions(|it| matches!(it, Role::Quantity(QuantityKind::Frequency, ..)))
        .count()
        > 0;
    let missing = missing.filter(|it| {
        !if *it == Factor::Severity {
            has_amounts
        } else {
            has_frequency
        }
    });
    let missing: Vec<&str> = missing.map(|factor| factor.names().key).collect();
    let has_treatments = layout.position(Role::Treatments).is_some();
    let has_residual = !columns.inputs(Stage::After).is_empty();
    let last_input = inputs.iter().map(|it| it.1).max();
    for column in layout.positions(|role| role == Role::Property) {
        let evidence @ Evidence {
            meaning,
            profile,
            given,
        } = &columns.evidence[column];
        if given.is_some() || profile.filled == 0 {
            continue;
        }
        let header = || layout.columns[column].key.clone();
        if may_hold_treatments(evidence, has_treatments) {
            remarks.notes.may_hold_treatments.push(header());
        }
        let is_small = profile.holds_ratings() && profile.greatest <= 10.0;
        let is_later = matches!(
            meaning.timing,
            Some(Timing::After | Timing::Target | Timing::Current)
        );
        let is_rating_again = last_input.is_some_and(|it| it < column)
            && (meaning.factor.is_some()
                || meaning.abbreviation.is_some()
                || (is_small && meaning.terms.is_empty()));
        if !has_residual
            && ((is_later
                && !meaning.terms.has_any(&[Term::Date, Term::Status])
                && !profile.mostly(profile.sentences))
                || (is_rating_again && profile.holds_ratings()))
        {
            remarks.notes.may_hold_residual.push(header());
        }
        let is_row_number =
            column == 0 && profile.all(profile.numbers) && profile.distinct == profile.filled;
        let is_count =
            is_row_number || meaning.role() == Some(Role::Id) || meaning.terms.has(Term::Remark);
        if !missing.is_empty() && ((is_small && !is_count) || meaning.input_factor().is_some()) {
            let message = format!(
                "{} is kept as a property; if it is the {}, say so under [columns] in --settings",
                table.column_place(column),
                missing.join(" or the ")
            );
            remarks.add("ratings under other headers", message);
        }
    }
    let is_unknown =
        |it: &Evidence| it.given.is_none() && it.meaning.terms.is_empty() && it.profile.filled > 0;
    if layout.positions(|role| role.factor().is_some()).count() == 0
        && !(has_amounts && has_frequency)
        && columns.evidence.iter().any(is_unknown)
    {
        let message = "no column is read as a rating, so the risks are listed but not ranked; --dry-run shows how each column is read";
        remarks.add("sheets with no ratings", message.to_owned());
    }
    if layout.position(Role::SEVERITY).is_none() {
        warn_of_levels_among_text(table, columns, remarks);
    }
}

fn may_hold_treatments(
    Evidence {
        meaning, profile, ..
    }: &Evidence,
    has_treatments: bool,
) -> bool {
    use Term::*;
    let terms = meaning.terms;
    let is_about_measures = terms.has_any(&[Treatment, Prevention, Strategy, Planned, Control])
        && !terms.has_any(&[
            Owner,
            Responsible,
            Date,
            Status,
            Remark,
            Dimension,
            Id,
            Reference,
            Number,
        ]);
    let is_unknown_prose = terms.is_empty() && profile.mostly(profile.sentences);
    let only_names_strategies =
        profile.all(profile.strategies) || (is_about_measures && profile.all(profile.answers));
    match has_treatments {
        true => is_about_measures && !only_names_strategies && profile.mostly(profile.sentences),
        false => {
            !profile.holds_ratings()
                && (is_about_measures || is_unknown_prose || only_names_strategies)
        }
    }
}

/// "Impact" may hold text or levels, and a column that has both is read as most of its cells are.
fn warn_of_levels_among_text(table: &Table, columns: &Columns, remarks: &mut Remarks) {
    for column in columns.layout.positions(|role| role == Role::Consequences) {
        let evidence = &columns.evidence[column];
        if evidence.given.is_some()
            || evidence.profile.ratings == 0
            || evidence.meaning.factor.is_none()
        {
            continue;
        }
        for (line, cell) in table
            .values(column)
            .filter(|it| is_significant(it.1) && is_rating(it.1))
        {
            let (place, cell) = (table.cell_place(line, column), quoted(cell));
            let message = format!(
                "{place}: {cell} looks like a severity, but is read as text like most of its column"
            );
            remarks.add("levels among text", message);
        }
    }
}

fn warn_of_unused_settings(table: &Table, settings: &Settings, remarks: &mut Remarks) {
    let keys = Settings::column_keys(&table.headers);
    let keys: Vec<String> = keys.iter().map(|key| fold(key)).collect();
    for header in settings
        .columns
        .keys()
        .filter(|header| !keys.contains(&fold(header)))
    {
        let guess = closest(header, &table.headers).map(|it| format!("; did you mean '{it}'?"));
        let message = format!(
            "the settings name a column '{header}' that the register lacks{}",
            guess.unwrap_or_default()
        );
        remarks.add("unused settings", message);
    }
}

/// A formula with no stored value is an error where a risk would be misread without it.
pub(in crate::register) fn check_formulas(
    table: &Table,
    columns: &Columns,
    remarks: &mut Remarks,
) -> Result<()> {
    for cell in table.with_warning(CellWarning::Uncomputed) {
        let message = format!("{}: the formula has no stored value", cell.place());
        match columns.layout.columns[cell.column].role {
            Role::Ignore => {}
            Role::Property | Role::Rating(Factor::StatedRating | Factor::StatedScore, _) => {
                remarks.add(
                    "formulas with no value",
                    format!("{message}, and is left out"),
                );
            }
            _ => {
                let hint = "open the workbook in a spreadsheet program and save it, which computes its formulas";
                return Err(Error::new(ErrorKind::Data, message).with_hint(hint));
            }
        }
    }
    Ok(())
}
