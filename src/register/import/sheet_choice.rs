//! Tells which sheets of a workbook hold the register.

use super::header::{self, Header};
use super::reading::Remarks;
use crate::register::Settings;
use crate::register::cell::{fold, quoted};
use crate::sheet::{Sheet, row_place};
use crate::text::closest;
use crate::{Error, ErrorKind, Result};

/// The sheets that hold the register: those that were asked for, or the best and all with its columns.
pub(super) fn choose(
    sheets: Vec<Sheet>,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Result<Vec<(Sheet, Header)>> {
    if !settings.sheets.is_empty() && sheets.iter().all(|sheet| sheet.name.is_some()) {
        return named(sheets, settings);
    }
    let headers: Vec<_> = sheets
        .iter()
        .map(|sheet| header::find(&sheet.rows, settings))
        .collect();
    let merit = |index: usize| {
        let (sheet, header) = (&sheets[index], headers[index].as_ref()?);
        Some((
            header.score > 2,
            sheet.rows.len() > header.rows.end,
            !sheet.hidden,
            header.score,
        ))
    };
    let best = (0..sheets.len()).rev().max_by_key(|&index| merit(index));
    let Some((best, best_header)) = best.and_then(|index| Some((index, headers[index].as_ref()?)))
    else {
        return Err(no_header(
            sheets.iter().find(|sheet| !sheet.rows.is_empty()),
        ));
    };
    let mut wanted = Vec::new();
    for (index, sheet) in sheets.iter().enumerate() {
        let is_alike = headers[index]
            .as_ref()
            .is_some_and(|it| columns(it) == columns(best_header));
        if !is_alike && merit(index) == merit(best) {
            return Err(either_sheet(
                &sheets[best],
                sheet,
                "both look like registers, with different columns",
            ));
        }
        wanted.push(is_alike && sheet.hidden == sheets[best].hidden);
        if !wanted[index] && !sheet.rows.is_empty() {
            let cause = if is_alike {
                "it is hidden"
            } else {
                "it does not have the register's columns"
            };
            let name = sheet.name.as_deref().unwrap_or_default();
            remarks.add(
                "sheets not read",
                format!("sheet '{name}' is not read, as {cause}; --sheet chooses sheets"),
            );
        }
    }
    let chosen = sheets
        .into_iter()
        .zip(headers)
        .zip(wanted)
        .filter(|(_, wanted)| *wanted);
    Ok(chosen
        .filter_map(|((sheet, header), _)| Some((sheet, header?)))
        .collect())
}

fn columns(header: &Header) -> Vec<String> {
    let mut folded: Vec<_> = header
        .texts
        .iter()
        .map(|text| fold(text))
        .filter(|it| !it.is_empty())
        .collect();
    folded.sort();
    folded
}

fn named(sheets: Vec<Sheet>, settings: &Settings) -> Result<Vec<(Sheet, Header)>> {
    let names: Vec<&str> = sheets
        .iter()
        .filter_map(|sheet| sheet.name.as_deref())
        .collect();
    let same = |a: &str, b: &str| a.trim().to_lowercase() == b.trim().to_lowercase();
    if let Some(missing) = settings
        .sheets
        .iter()
        .find(|it| !names.iter().any(|name| same(name, it)))
    {
        let hint = match closest(missing, &names) {
            Some(name) => format!("did you mean '{name}'?"),
            None => format!("its sheets are '{}'", names.join("', '")),
        };
        return Err(Error::new(
            ErrorKind::NotFound,
            format!("the workbook has no sheet '{missing}'"),
        )
        .with_hint(hint));
    }
    let is_wanted = |name: &str| settings.sheets.iter().any(|it| same(name, it));
    let wanted = sheets
        .into_iter()
        .filter(|sheet| sheet.name.as_deref().is_some_and(is_wanted));
    wanted
        .map(|sheet| match header::find(&sheet.rows, settings) {
            Some(header) => Ok((sheet, header)),
            None => Err(no_header(Some(&sheet))),
        })
        .collect()
}

fn either_sheet(one: &Sheet, other: &Sheet, cause: &str) -> Error {
    let [one, other] = [one, other].map(|sheet| sheet.name.as_deref().unwrap_or_default());
    Error::new(
        ErrorKind::Data,
        format!("the sheets '{one}' and '{other}' {cause}"),
    )
    .with_hint(CHOOSE_SHEET)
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
