//! Tells which sheets of a workbook hold the register.

use super::header::{self, CONVINCING, Header, Meanings, Phrase, Term, Terms};
use super::reading::Remarks;
use super::values::{is_rating, is_significant};
use crate::register::Settings;
use crate::risk::language::{CellWord, words};
use crate::sheet::cell::{fold, quoted};
use crate::sheet::{Row, Sheet, row_place};
use crate::text::closest;
use crate::{Error, ErrorKind, Result};

/// How many rows under a header are looked at.
const SAMPLE: usize = 60;

/// How much a sheet is like a register. The greater is the more alike.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    has_risks: bool,
    is_convincing: bool,
    is_visible: bool,
    /// How many factors have ratings, up to two.
    factors: usize,
    /// The header's score, and more for a name such as "Risks" and for having several risks.
    score: usize,
}

impl Merit {
    fn of(sheet: &Sheet, header: &Header) -> Self {
        let rows = || sheet.rows[header.rows.end..].iter().take(SAMPLE);
        // A template has ids and scores of 0, but no words.
        let is_worded = |cell: &str| {
            is_significant(cell)
                && !is_rating(cell)
                && (cell.contains(' ') || !cell.contains(char::is_numeric))
        };
        let is_named = |row: &&Row| header.names.iter().any(|it| is_worded(row.cell(*it)));
        let is_rated = |column: &&usize| {
            rows().any(|row| row.cell(**column) != "0" && is_rating(row.cell(**column)))
        };
        let title = Phrase::of(sheet.name.as_deref().unwrap_or_default()).terms;
        let is_titled =
            title.has_any(&[Term::Risk, Term::Hazard, Term::Failure, Term::FailureMode]);
        let factors = header.factors.iter().filter(is_rated).count().min(2);
        let is_identified = |row: &Row| header.names.iter().any(|it| !row.cell(*it).is_empty());
        let has_risks = rows().any(|row| is_named(&row))
            || factors > 1
            || (factors > 0 && rows().any(is_identified));
        Self {
            has_risks,
            is_convincing: header.score >= CONVINCING,
            is_visible: !sheet.hidden,
            factors: if has_risks { factors } else { 0 },
            score: header.score
                + 3 * usize::from(is_titled)
                + 2 * usize::from(rows().filter(is_named).count() > 2),
        }
    }

    /// An empty template is the register rather than a glossary that is filled in.
    fn key(self) -> (bool, Self) {
        (self.is_convincing, self)
    }
}

/// The header of each sheet that holds the register: those that were asked for, or the best and
/// all with its columns.
pub(super) fn choose(
    sheets: &[Sheet],
    settings: &Settings,
    meanings: &Meanings,
    remarks: &mut Remarks,
) -> Result<Vec<Option<Header>>> {
    let find = |sheet: &Sheet| header::find(&sheet.rows, settings, meanings);
    if !settings.sheets.is_empty() && sheets.iter().all(|sheet| sheet.name.is_some()) {
        let wanted = named(sheets, settings)?.into_iter().zip(sheets);
        let header = |(is_wanted, sheet): (bool, _)| {
            is_wanted
                .then(|| find(sheet).ok_or_else(|| no_header(Some(sheet))))
                .transpose()
        };
        return wanted.map(header).collect();
    }
    let headers: Vec<_> = sheets.iter().map(find).collect();
    let merits = sheets
        .iter()
        .zip(&headers)
        .map(|(sheet, header)| Some(Merit::of(sheet, header.as_ref()?)));
    let merits: Vec<Option<Merit>> = merits.collect();
    let best = (0..sheets.len())
        .rev()
        .max_by_key(|index| merits[*index].map(Merit::key));
    let Some((best, best_header)) = best.and_then(|index| Some((index, headers[index].as_ref()?)))
    else {
        return Err(no_header(
            sheets.iter().find(|sheet| !sheet.rows.is_empty()),
        ));
    };
    let best_columns = columns(best_header);
    let is_alike = |index: usize| {
        let header = headers[index].as_ref();
        header.is_some_and(|it| are_alike(it, best_header, meanings))
    };
    let has_own_risks = sheets.iter().enumerate().any(|(index, sheet)| {
        !holds_examples(sheet)
            && sheet.hidden == sheets[best].hidden
            && merits[index].is_some_and(|it| it.has_risks)
            && is_alike(index)
    });
    let mut wanted = Vec::new();
    for (index, sheet) in sheets.iter().enumerate() {
        let is_alike = is_alike(index);
        if !is_alike && merits[index] == merits[best] {
            let [one, other] =
                [&sheets[best], sheet].map(|it| it.name.as_deref().unwrap_or_default());
            let message = format!(
                "the sheets '{one}' and '{other}' both look like registers, with different columns"
            );
            return Err(Error::new(ErrorKind::Data, message).with_hint(CHOOSE_SHEET));
        }
        let is_template =
            merits[index].map(|it| it.has_risks) < merits[best].map(|it| it.has_risks);
        let cause = match () {
            _ if !is_alike => Some("it does not have the register's columns"),
            _ if has_own_risks && holds_examples(sheet) => {
                Some("its name says that it has examples")
            }
            _ if is_template => Some("it has no risks"),
            _ => (sheet.hidden != sheets[best].hidden).then_some("it is hidden"),
        };
        wanted.push(cause.is_none());
        if cause.is_none()
            && headers[index]
                .as_ref()
                .is_some_and(|it| columns(it) != best_columns)
        {
            let name = sheet.name.as_deref().unwrap_or_default();
            let message = format!(
                "sheet '{name}' is read as part of the register, though some of its columns differ; --sheet chooses sheets"
            );
            remarks.add("sheets with other columns", message);
        }
        if let Some(cause) = cause.filter(|_| !sheet.rows.is_empty()) {
            let name = sheet.name.as_deref().unwrap_or_default();
            remarks.add(
                "sheets not read",
                format!("sheet '{name}' is not read, as {cause}; --sheet chooses sheets"),
            );
        }
    }
    Ok(headers
        .into_iter()
        .zip(wanted)
        .map(|(header, is_wanted)| header.filter(|_| is_wanted))
        .collect())
}

/// Whether two headers share so many columns that their sheets are parts of one register.
fn are_alike(one: &Header, other: &Header, meanings: &Meanings) -> bool {
    let [own, others] = [one, other].map(columns);
    let shared = own.iter().filter(|text| others.contains(text)).count();
    let roles = |it: &Header| -> Vec<_> {
        let texts = it.texts.iter();
        texts.map(|text| meanings.of(text).role()).collect()
    };
    let has_same_roles = one.score == other.score || roles(one) == roles(other);
    let (part, whole) = if has_same_roles { (2, 3) } else { (4, 5) };
    own == others || (shared > 3 && shared * whole >= own.len().max(others.len()) * part)
}

/// Whether the sheet is named "Examples" or "Sample FMEA", which "Sample handling" is not.
fn holds_examples(sheet: &Sheet) -> bool {
    let name = sheet.name.as_deref().unwrap_or_default();
    let words = words(name);
    let is_example = |word: &String| CellWord::Example.is(word);
    let is_about_sheet = |word: &String| {
        let Phrase { terms, unknown } = Phrase::of(word);
        unknown == 0
            && terms.is_within(Terms::of(&[
                Term::Risk,
                Term::Hazard,
                Term::Failure,
                Term::Remark,
            ]))
    };
    CellWord::Example.is(name)
        || (words.iter().any(is_example)
            && words.iter().all(|it| is_example(it) || is_about_sheet(it)))
}

fn columns(header: &Header) -> Vec<String> {
    let folded = header.texts.iter().map(|text| fold(text));
    let mut folded: Vec<_> = folded.filter(|it| !it.is_empty()).collect();
    folded.sort();
    folded
}

/// Whether the settings name each sheet.
fn named(sheets: &[Sheet], settings: &Settings) -> Result<Vec<bool>> {
    let names: Vec<&str> = sheets
        .iter()
        .filter_map(|sheet| sheet.name.as_deref())
        .collect();
    let same = |a: &str, b: &str| a.trim().to_lowercase() == b.trim().to_lowercase();
    let is_missing = |wanted: &&String| !names.iter().any(|name| same(name, wanted));
    if let Some(missing) = settings.sheets.iter().find(is_missing) {
        let hint = match closest(missing, &names) {
            Some(name) => format!("did you mean '{name}'?"),
            None => format!("its sheets are '{}'", names.join("', '")),
        };
        let message = format!("the workbook has no sheet '{missing}'");
        return Err(Error::new(ErrorKind::NotFound, message).with_hint(hint));
    }
    Ok(names
        .iter()
        .map(|name| settings.sheets.iter().any(|it| same(name, it)))
        .collect())
}

pub(super) const CHOOSE_SHEET: &str =
    "choose one with --sheet, or give --sheet for each to read them as one register";

fn no_header(sheet: Option<&Sheet>) -> Error {
    let Some((sheet, first)) = sheet.and_then(|sheet| Some((sheet, sheet.rows.first()?))) else {
        return Error::new(ErrorKind::Data, "the register is empty");
    };
    let place = row_place(sheet.name.as_deref(), first.number);
    let message = format!(
        "no header with a column for the id or the name of a risk was found from {place} on"
    );
    Error::new(ErrorKind::Data, message)
        .with_excerpt(first.filled().take(8).map(quoted).collect::<Vec<_>>().join(", "))
        .with_hint("add a row such as 'ID, Risk, Likelihood, Severity', or name your headers under [columns] in a --settings file")
}
