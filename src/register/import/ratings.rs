//! Reads likelihoods and severities, and works out their scales.

use super::columns::significant;
use super::reading::Remarks;
use super::table::{Cell, Line, Table};
use crate::Result;
use crate::register::cell::{hundredth, number, number_text, percentage, whole};
use crate::register::dates;
use crate::register::entry::Likelihood;
use crate::register::layout::Layout;
use crate::register::role::Role;
use crate::register::{Numbers, Settings};
use crate::risk::rating::scale::{MAX_STEPS, labelled_step, numbered_step};
use crate::risk::{Factor, Scale, Scales};
use crate::sheet::CellWarning;
use std::collections::HashMap;

const HOW_TO_CHOOSE: &str =
    "choose with --likelihood probability, --likelihood percent or --likelihood step";
/// Numbers up to this are steps, unless something says otherwise.
const USUAL_TOP_STEP: usize = 10;

pub(super) struct Ratings {
    pub scales: Scales,
    /// What bare numbers are, by column. Without an entry, fractions are probabilities and the rest steps.
    numbers: HashMap<usize, Numbers>,
}

impl Ratings {
    pub fn new(
        table: &Table,
        layout: &Layout,
        settings: &Settings,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let columns = |factor| layout.positions(move |role| role.factor() == Some(factor));
        let mut ratings = Self {
            scales: settings.scales(),
            numbers: HashMap::new(),
        };
        for column in columns(Factor::Likelihood) {
            let given = settings
                .numbers
                .or_else(|| named_in_header(&table.headers[column]));
            let numbers = match given {
                Some(numbers) => Some(numbers),
                None => from_values(table, column, columns(Factor::Likelihood), remarks)?,
            };
            ratings
                .numbers
                .extend(numbers.map(|numbers| (column, numbers)));
        }
        let mut scales = settings.given_scales();
        for factor in Factor::all().filter(|it| !it.is_verdict()) {
            let columns: Vec<usize> = columns(factor).collect();
            if !scales.contains_key(&factor) && !columns.is_empty() {
                scales.insert(factor, ratings.infer_scale(table, factor, columns, remarks));
            }
        }
        ratings.scales = Scales::new(
            settings.method.unwrap_or_default(),
            scales,
            settings.bands.clone(),
        );
        Ok(ratings)
    }

    /// The scale that the headers state or the values need, with the names that cells give its steps.
    fn infer_scale(
        &self,
        table: &Table,
        factor: Factor,
        mut columns: Vec<usize>,
        remarks: &mut Remarks,
    ) -> Scale {
        columns.retain(|column| {
            !matches!(
                self.numbers.get(column),
                Some(Numbers::Probability | Numbers::Percent)
            )
        });
        let cells = || {
            columns
                .iter()
                .flat_map(|&column| significant(table, column))
                .map(|(_, cell)| cell)
        };
        let stated = columns
            .iter()
            .find_map(|&column| stated_range(&table.headers[column]));
        let size = match (stated, cells().filter_map(numbered_step).max()) {
            (Some((_, top @ 2..=MAX_STEPS)), _) => top,
            (_, Some(top @ 6..=USUAL_TOP_STEP)) => {
                let size = if top > 7 { USUAL_TOP_STEP } else { top };
                let place = table.column_place(columns[0]);
                let message = format!(
                    "{place}: the steps go up to {top}, so the scale is taken to have {size}"
                );
                remarks.add("scales", message + "; --settings can give the scale");
                size
            }
            _ => 5,
        };
        let mut scale = Scale::of_size(factor, size);
        let mut is_named = vec![false; size];
        for (step, label) in cells()
            .filter_map(labelled_step)
            .filter(|(step, _)| (1..=size).contains(step))
        {
            if !std::mem::replace(&mut is_named[step - 1], true)
                && scale.step_of_name(label) != Some(step)
            {
                label.clone_into(&mut scale.steps[step - 1]);
            }
        }
        scale
    }

    /// Warns once for each column in which a number's unknown format could change what it says.
    pub fn warn_of_formats(&self, table: &Table, layout: &Layout, remarks: &mut Remarks) {
        let mut warned = vec![false; layout.columns.len()];
        for cell in table.in_doubt(CellWarning::Unformatted) {
            let is_percent = self.numbers.get(&cell.column) == Some(&Numbers::Percent);
            let is_fraction = number(cell.text()).is_some_and(|it| it > 0.0 && it <= 1.0);
            let cause = match layout.columns[cell.column].role {
                Role::Id | Role::Products => "is read without any zeros or letters that it shows",
                _ if is_percent && is_fraction => {
                    "is read as that many percent, but may show as a hundred times as many"
                }
                _ => continue,
            };
            if !std::mem::replace(&mut warned[cell.column], true) {
                let advice = "the number formats of XLS are not read, so save it as XLSX";
                remarks.add(
                    "number formats",
                    cell.message(&format!("{cause}; {advice}")),
                );
            }
        }
    }

    /// What the dry run says of a column's numbers.
    pub fn describe(&self, column: usize, factor: Factor) -> String {
        let steps = format!("steps from 1 to {}", self.scales.size(factor));
        match (factor, self.numbers.get(&column)) {
            (_, numbers) if factor != Factor::Likelihood || numbers == Some(&Numbers::Step) => {
                format!("numbers are {steps}")
            }
            (_, Some(Numbers::Probability)) => "numbers are probabilities".to_owned(),
            (_, Some(Numbers::Percent)) => "numbers are percentages".to_owned(),
            _ => format!("fractions are probabilities, whole numbers are {steps}"),
        }
    }

    pub fn likelihood(&self, cell: &Cell<'_>, remarks: &mut Remarks) -> Result<Likelihood> {
        let bare = number(cell.text()).and_then(|value| match self.numbers.get(&cell.column) {
            Some(Numbers::Probability) => Some(value),
            Some(Numbers::Percent) => Some(hundredth(value)),
            Some(Numbers::Step) => None,
            None => (value < 1.0).then_some(value),
        });
        match bare.or_else(|| percentage(cell.text())) {
            Some(value) if (0.0..=1.0).contains(&value) => Ok(Likelihood::Probability(value.abs())),
            Some(_) => Err(cell
                .error("is not a probability, which lies between 0 and 1, or 0% and 100%")
                .with_hint(format!("correct the cell, or {HOW_TO_CHOOSE}"))),
            None => self
                .level(cell, Factor::Likelihood, remarks)
                .map(Likelihood::Named),
        }
    }

    /// The name of a step: the cell as written, but with one spelling for a bare number.
    pub fn level(&self, cell: &Cell<'_>, factor: Factor, remarks: &mut Remarks) -> Result<String> {
        let name = number(cell.text()).map_or_else(|| cell.text().to_owned(), number_text);
        let scale = self.scales.scale(factor).filter(|scale| scale.size() > 0);
        if scale.is_none_or(|scale| scale.step_of_name(&name).is_some()) {
            return Ok(name);
        }
        if number(&name).is_none() && dates::spelling(&name).is_some() {
            return Err(cell.error("is a date, where a rating belongs").with_hint(
                "spreadsheets turn entries such as 1.5 or 3/5 into dates; type it again as text",
            ));
        }
        let cause = "is not on the scale, so it is kept by name and has no place in the matrix; --settings can give the scale";
        remarks.add("ratings off the scale", cell.message(cause));
        Ok(name)
    }
}

/// The range in a header such as "Likelihood (1-5)" or "Вероятность от 1 до 3".
fn stated_range(header: &str) -> Option<(usize, usize)> {
    let parts = header
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|digits| digits.parse().ok());
    match parts.collect::<Vec<usize>>().as_slice() {
        [low @ (0 | 1), .., high] if high > low => Some((*low, *high)),
        _ => None,
    }
}

fn named_in_header(header: &str) -> Option<Numbers> {
    match stated_range(header) {
        _ if header.contains('%') => None,
        Some((0, 1)) => Some(Numbers::Probability),
        Some((_, ..=USUAL_TOP_STEP)) => Some(Numbers::Step),
        _ => None,
    }
}

/// What the bare numbers of a column are. `None` means both kinds, each plain to see.
fn from_values(
    table: &Table,
    column: usize,
    alike: impl Iterator<Item = usize>,
    remarks: &mut Remarks,
) -> Result<Option<Numbers>> {
    let cell = |line| Cell {
        table,
        line,
        column,
    };
    let numbers: Vec<(&Line, f64)> = table
        .values(column)
        .filter_map(|(line, text)| Some((line, number(text)?)))
        .collect();
    let first = |test: &dyn Fn(f64) -> bool| {
        numbers
            .iter()
            .find(|(_, value)| test(*value))
            .map(|(line, _)| cell(*line))
    };
    let either = |cell: Cell<'_>, cause: &str| Err(cell.error(cause).with_hint(HOW_TO_CHOOSE));
    let (fraction, above_one) = (first(&|it| it < 1.0 && it != 0.0), first(&|it| it > 1.0));

    if table.headers[column].contains('%') {
        // A workbook stores a cell that shows 15% as 0.15.
        return match (above_one, fraction.or_else(|| first(&|it| it == 1.0))) {
            (None, Some(cell)) => either(
                cell,
                "could be a probability or, as the header says, a percentage",
            ),
            _ => Ok(Some(Numbers::Percent)),
        };
    }
    if let Some(cell) = first(&|it| it > 1.0 && whole(it).is_none_or(|step| step > USUAL_TOP_STEP))
    {
        return either(cell, "could be a percentage or a step on a scale");
    }
    match (fraction, above_one, first(&|it| it == 1.0 || it == 0.0)) {
        (Some(_), Some(step), _) => {
            if let Some(one) = first(&|it| it == 1.0) {
                return either(
                    one,
                    "could be a probability or a step on a scale, as the column has both",
                );
            }
            let cause = format!(
                "is read as a step, in a column that also has probabilities; {HOW_TO_CHOOSE}"
            );
            remarks.add("steps among probabilities", step.message(&cause));
            Ok(None)
        }
        (Some(_), None, _) => Ok(Some(Numbers::Probability)),
        (None, Some(_), _) => match (first(&|it| it > 5.0), first(&|it| it % 5.0 != 0.0)) {
            (Some(ten), None) => either(ten, "could be a percentage or a step on a scale"),
            _ => Ok(Some(Numbers::Step)),
        },
        (None, None, Some(one)) => match shown_by(table, std::iter::once(column).chain(alike)) {
            Some(numbers) => Ok(Some(numbers)),
            None => either(one, "could be a probability or a step on a scale"),
        },
        (None, None, None) => Ok(None),
    }
}

/// What the other cells of these columns are, where the first column that tells has one kind only.
fn shown_by(table: &Table, mut columns: impl Iterator<Item = usize>) -> Option<Numbers> {
    columns.find_map(|column| {
        let any = |test: &dyn Fn(&str) -> bool| table.values(column).any(|(_, cell)| test(cell));
        let has_steps = stated_range(&table.headers[column]).is_some_and(|(_, top)| top > 1)
            || any(&|cell| {
                labelled_step(cell).is_some() || number(cell).is_some_and(|it| it > 1.0)
            });
        let has_probabilities = any(&|cell| {
            percentage(cell).is_some() || number(cell).is_some_and(|it| it.fract() != 0.0)
        });
        match (has_steps, has_probabilities) {
            (true, false) => Some(Numbers::Step),
            (false, true) => Some(Numbers::Probability),
            _ => None,
        }
    })
}
