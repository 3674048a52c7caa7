//! Reads the cells that hold ratings, and tells what the bare numbers of a likelihood are.

use super::columns::Columns;
use super::reading::Remarks;
use super::scales::{self, stated_range};
use super::score::product;
use super::table::{Cell, Line, Table};
use super::values::is_rating;
use crate::Result;
use crate::register::dates;
use crate::register::entry::Likelihood;
use crate::register::layout::Layout;
use crate::register::role::Role;
use crate::register::{Numbers, Settings};
use crate::risk::rating::level_words::{before_explanation, is_level_word};
use crate::risk::rating::scale::labelled_step;
use crate::risk::{Factor, Scale, Scales, Stage};
use crate::sheet::CellWarning;
use crate::sheet::cell::{hundredth, number, number_text, percentage, whole};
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
        columns: &Columns,
        settings: &Settings,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let likelihoods = || {
            columns
                .layout
                .positions(|role| role.factor() == Some(Factor::Likelihood))
        };
        let mut numbers = HashMap::new();
        for column in likelihoods() {
            let is_sized = settings
                .steps
                .get(&Factor::Likelihood)
                .map(|_| Numbers::Step);
            let given = settings
                .numbers
                .or(is_sized)
                .or_else(|| named_in_header(&table.headers[column]));
            let found = match given {
                Some(given) => Some(given),
                None => from_values(table, column, likelihoods(), remarks).or_else(|doubt| {
                    by_other_columns(table, columns, column)
                        .map(Some)
                        .ok_or(doubt)
                })?,
            };
            numbers.extend(found.map(|found| (column, found)));
        }
        let scales = scales::find(table, columns, &numbers, settings, remarks)?;
        let scales = settings.with_numbers(scales, &columns.layout);
        Ok(Self { scales, numbers })
    }

    /// The ratings of a register that has been read before.
    pub fn known(scales: Scales, numbers: HashMap<usize, Numbers>) -> Self {
        Self { scales, numbers }
    }

    /// What all bare likelihoods are, if they are one thing.
    pub fn numbers(&self) -> Option<Numbers> {
        let first = self.numbers.values().next().copied();
        first.filter(|first| self.numbers.values().all(|it| it == first))
    }

    /// The step of a cell; `None` if it has none.
    pub fn step(&self, line: &Line, factor: Factor, column: usize) -> Option<usize> {
        let (text, scale) = (&line.cells[column], self.scales.scale(factor)?);
        match self
            .probability(text, column)
            .filter(|_| factor == Factor::Likelihood)
        {
            Some(probability) => scale.step_of_probability(probability),
            None => scale.step_of_name(text),
        }
    }

    fn probability(&self, text: &str, column: usize) -> Option<f64> {
        let bare = number(text).and_then(|value| match self.numbers.get(&column) {
            Some(Numbers::Probability) => Some(value),
            Some(Numbers::Percent) => Some(hundredth(value)),
            Some(Numbers::Step) => None,
            None => (value < 1.0).then_some(value),
        });
        bare.or_else(|| percentage(text))
    }

    /// Warns once for each column in which a number's unknown format could change what it says.
    pub fn warn_of_formats(&self, table: &Table, layout: &Layout, remarks: &mut Remarks) {
        let mut warned = vec![false; layout.columns.len()];
        for cell in table.with_warning(CellWarning::Unformatted) {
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
        let steps = self.scales.scale(factor).map_or_else(String::new, |scale| {
            format!(
                "steps from {} to {}",
                scale.number(1),
                scale.number(scale.size())
            )
        });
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
        match self.probability(cell.text(), cell.column) {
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
            if scale.is_some_and(|scale| has_several_steps(&name, scale)) {
                let cause = "has several ratings, of which only the first counts; give each a row of its own";
                remarks.add("cells with several ratings", cell.message(cause));
            }
            return Ok(name);
        }
        if factor.is_verdict() {
            remarks.add(
                "ratings off the scale",
                cell.message(
                    "is not a level whose order is known, so it is shown but does not rank",
                ),
            );
            return Ok(name);
        }
        if number(&name).is_none() && dates::spelling(&name).is_some() {
            let cause = "is a date, where a rating belongs";
            let hint =
                "spreadsheets turn entries such as 1.5 or 3/5 into dates; type it again as text";
            // A few such cells must not keep a long sheet out.
            let mut others = cell
                .table
                .values(cell.column)
                .take(200)
                .filter(|it| is_rating(it.1));
            if others.nth(20).is_none() {
                return Err(cell.error(cause).with_hint(hint));
            }
            remarks.add(
                "ratings off the scale",
                cell.message(&format!(
                    "{cause}, so it has no place in the matrix; {hint}"
                )),
            );
            return Ok(name);
        }
        let cause = "is not on the scale, so it is kept by name and has no place in the matrix; --settings can give the scale";
        remarks.add("ratings off the scale", cell.message(cause));
        Ok(name)
    }
}

/// Whether a cell such as "3, 6" names different steps, which "4 - Likely" and "Low/Medium" do not.
fn has_several_steps(text: &str, scale: &Scale) -> bool {
    let Some((first, rest)) = text.split_once(['\n', ',', ';', '-', '–']) else {
        return false;
    };
    let second = before_explanation(rest);
    let steps = scale.step_of_name(first).zip(scale.step_of_name(second));
    steps.is_some_and(|(first, second)| first != second)
        && number(first.trim()).is_some() == number(second).is_some()
        && !is_level_word(text)
}

/// Settles numbers that could be steps or percentages by the sheet's score or by its kind.
fn by_other_columns(table: &Table, columns: &Columns, column: usize) -> Option<Numbers> {
    let inputs: Vec<usize> = columns
        .inputs(Stage::Before)
        .into_iter()
        .map(|it| it.1)
        .collect();
    let score = columns.rating(Factor::StatedScore, Stage::Before);
    let found = score.and_then(|score| product(table, &inputs, score));
    let greatest = |column: usize| columns.evidence[column].profile.greatest;
    let is_step =
        |cell| number(cell).is_none_or(|it| whole(it).is_some_and(|step| step <= USUAL_TOP_STEP));
    let are_steps = table.values(column).all(|(_, cell)| is_step(cell));
    let has_tens = inputs
        .iter()
        .any(|it| *it != column && (6.0..=10.0).contains(&greatest(*it)));
    match found {
        Some(found) if found.is_hundredth => Some(Numbers::Percent),
        _ => (are_steps
            && (columns.is_fmea || has_tens || (found.is_some() && greatest(column) <= 5.0)))
            .then_some(Numbers::Step),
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
        let mut sorted: Vec<f64> = numbers.iter().map(|it| it.1).collect();
        sorted.sort_by(f64::total_cmp);
        if sorted
            .iter()
            .zip(1..)
            .all(|(value, rank)| *value == f64::from(rank))
        {
            let count = sorted.len();
            let cause = format!(
                "is a rank, as the column has each of 1 to {count} once, and nothing tells whether 1 is the most or the least likely"
            );
            return Err(cell.error(&cause).with_hint(format!(
                "give --steps {count} with --worst lowest or --worst highest"
            )));
        }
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
