//! Finds the scales of a sheet. What nothing tells is assumed aloud, and a direction that is in
//! doubt is refused.
//!
//! Take a column "Severity" with the cells 1, 2 and 4. Its [`Counted`] scale collects what the
//! header, the cells and a legend say. If a legend has "1 Catastrophic" and "4 Negligible", the
//! scale has four steps and 1 is the worst. If nothing does, the owner's own rating or the ratings
//! after treatment may still show the direction.

mod agreement;
mod counted;
mod direction;
mod key;
mod legend;
mod standards;
mod stated;
mod words;

pub(super) use agreement::{Agreement, rated_rows};
pub(super) use key::{stated_range, states_range};
pub(super) use words::word_of;

use super::columns::Columns;
use super::reading::Remarks;
use super::table::Table;
use super::values::{Code, Notation, is_significant};
use crate::Result;
use crate::register::settings::End;
use crate::register::{Numbers, Settings};
use crate::risk::rating::scale::MAX_STEPS;
use crate::risk::{Factor, Method, Scale, Scales, Stage};
use crate::sheet::cell::{number, number_text, percentage, quoted};
use counted::{Counted, step_between};
use key::Key;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, HashMap};

/// How many different cells of a factor are looked at.
const MOST_CELLS: usize = 500;

struct Finder<'a> {
    table: &'a Table,
    columns: &'a Columns,
    settings: &'a Settings,
    numbers: &'a HashMap<usize, Numbers>,
    /// The factors before treatment, with their columns.
    inputs: Vec<(Factor, usize)>,
    /// The different cells of each factor, in the order of the sheet.
    cells: BTreeMap<Factor, Vec<&'a str>>,
    legends: Vec<(Option<Factor>, Key)>,
}

struct Found {
    scale: Scale,
    evidence: String,
    /// What was assumed, and the option that changes it.
    assumed: Vec<(String, String)>,
}

impl Found {
    fn new(scale: Scale, source: &str) -> Self {
        Self {
            scale,
            evidence: format!("from {source}"),
            assumed: Vec::new(),
        }
    }
}

/// `numbers` says what the bare numbers of each likelihood column are.
pub(super) fn find(
    table: &Table,
    columns: &Columns,
    numbers: &HashMap<usize, Numbers>,
    settings: &Settings,
    remarks: &mut Remarks,
) -> Result<Scales> {
    let mut finder = Finder {
        table,
        columns,
        settings,
        numbers,
        inputs: columns.inputs(Stage::Before),
        cells: BTreeMap::new(),
        legends: legend::find(&table.margins),
    };
    finder.cells = Factor::all()
        .map(|it| (it, finder.different_cells(it)))
        .collect();
    let method = settings.method.unwrap_or_else(|| finder.method());
    let mut scales = settings.given_scales(method);
    let evidence = &mut remarks.notes.evidence;
    evidence.extend(
        scales
            .keys()
            .map(|factor| (*factor, "from the settings".to_owned())),
    );
    let is_open = |factor: &Factor| {
        let is_used = !finder.cells[factor].is_empty()
            || matches!(factor, Factor::Likelihood | Factor::Severity);
        !factor.is_verdict()
            && !scales.contains_key(factor)
            && finder.columns_of(*factor).next().is_some()
            && is_used
    };
    let open: Vec<Factor> = Factor::all().filter(is_open).collect();
    let mut assumed = Vec::new();
    let mut keep = |found: Found, scales: &mut BTreeMap<Factor, Scale>| {
        remarks
            .notes
            .evidence
            .insert(found.scale.factor, found.evidence);
        assumed.extend(found.assumed);
        scales.insert(found.scale.factor, found.scale);
    };
    for found in finder.inputs(&open, method)? {
        keep(found, &mut scales);
    }
    let is_matrix = matches!(method, Method::Matrix | Method::Fmea);
    let bands = match settings.bands.as_slice() {
        [] if is_matrix && settings.given_scales(method).is_empty() => standards::bands(&scales),
        given => given.to_vec(),
    };
    let of_inputs = Scales::new(method, scales.clone(), bands.clone());
    for found in [
        finder.stated_rating(&of_inputs),
        finder.stated_score(&of_inputs),
    ]
    .into_iter()
    .flatten()
    {
        if !scales.contains_key(&found.scale.factor) {
            keep(found, &mut scales);
        }
    }
    if !assumed.is_empty() {
        let (claims, options): (Vec<String>, Vec<String>) = assumed.into_iter().unzip();
        remarks.assume(format!("the sheet does not state its scales, so it is assumed that {}; to change that, give {}", claims.join(", and that "), options.join(", ")));
    }
    for factor in [Factor::StatedRating, Factor::StatedScore] {
        if !scales.contains_key(&factor) && !finder.cells[&factor].is_empty() {
            remarks.assume(format!(
                "the order of {} cannot be told, so it is shown but does not rank; [{}] in --settings can give it",
                quoted(finder.header(factor)),
                factor.names().key
            ));
        }
    }
    let scales = Scales::new(method, scales, bands);
    scales.check().map(|()| scales)
}

impl<'a> Finder<'a> {
    fn columns_of(&self, factor: Factor) -> impl Iterator<Item = usize> {
        let stages = [Stage::Before, Stage::After].into_iter();
        stages.filter_map(move |stage| self.columns.rating(factor, stage))
    }

    fn header(&self, factor: Factor) -> &str {
        self.columns_of(factor)
            .next()
            .map_or("", |it| &self.table.headers[it])
    }

    fn is_percent(&self, column: usize) -> bool {
        self.numbers.get(&column) == Some(&Numbers::Percent)
    }

    fn is_probability(&self, column: usize) -> bool {
        let has_percentages = || {
            self.table
                .values(column)
                .take(4)
                .any(|it| percentage(it.1).is_some())
        };
        match self.numbers.get(&column) {
            Some(numbers) => *numbers != Numbers::Step,
            None => {
                self.columns.layout.columns[column].role.factor() == Some(Factor::Likelihood)
                    && has_percentages()
            }
        }
    }

    fn has_detection(&self) -> bool {
        !self.cells[&Factor::Detection].is_empty()
    }

    /// The cells that name steps, which probabilities do not.
    fn different_cells(&self, factor: Factor) -> Vec<&'a str> {
        let mut seen = FxHashSet::default();
        let cells = self.columns_of(factor).flat_map(|column| {
            let is_step = move |cell: &&str| match (number(cell), self.numbers.get(&column)) {
                _ if factor != Factor::Likelihood => true,
                (Some(value), numbers) => numbers.map_or(value >= 1.0, |it| *it == Numbers::Step),
                (None, _) => percentage(cell).is_none(),
            };
            self.table.values(column).map(|it| it.1).filter(is_step)
        });
        cells
            .filter(|cell| seen.insert(*cell) && is_significant(cell))
            .take(MOST_CELLS)
            .collect()
    }

    fn cells(&self, factor: Factor) -> Vec<&'a str> {
        self.cells[&factor].clone()
    }

    fn method(&self) -> Method {
        let has = |factor| self.columns_of(factor).next().is_some();
        let is_frequency = |cell: &&str| {
            Code::of_cell(cell).is_some_and(|it| it.0.notation == Notation::Class('F'))
        };
        match has(Factor::Exposure) && has(Factor::Controllability) {
            true if self.cells[&Factor::Exposure].iter().any(is_frequency) => Method::Iso13849,
            true => Method::Iso26262,
            false if self.has_detection() => Method::Fmea,
            false => Method::Matrix,
        }
    }

    /// The scales of the factors of the score.
    fn inputs(&self, factors: &[Factor], method: Method) -> Result<Vec<Found>> {
        if matches!(method, Method::Iso26262 | Method::Iso13849) {
            let classes = factors
                .iter()
                .filter(|it| **it != Factor::Likelihood && **it != Factor::Detection);
            return Ok(classes
                .map(|factor| self.classes(*factor, method))
                .collect());
        }
        let mut found: Vec<Found> = factors
            .iter()
            .filter_map(|it| self.fractions(*it))
            .collect();
        let is_open =
            |factor: &&Factor, found: &[Found]| found.iter().all(|it| it.scale.factor != **factor);
        let counted: Vec<Counted> = factors
            .iter()
            .filter(|it| is_open(it, &found))
            .filter_map(|it| self.counted(*it))
            .collect();
        for (scale, direction) in counted.iter().zip(self.directions(&counted)?) {
            let mut made = self.counted_scale(scale, &counted, direction);
            let mut cells = self.cells[&scale.factor].iter();
            if let Some(cell) = cells.find(|it| step_between(scale.factor, it).is_some()) {
                let (header, key) = (quoted(self.header(scale.factor)), scale.factor.names().key);
                made.assumed.push((
                    format!("a value such as {cell} in {header} counts as the nearest step"),
                    format!("[{key}] in --settings"),
                ));
            }
            found.push(made);
        }
        let worded = factors.iter().filter(|it| is_open(it, &found));
        let worded: Vec<_> = worded
            .map(|it| (*it, words::levels(*it, &self.cells[it])))
            .collect();
        let is_military = worded
            .iter()
            .all(|(factor, levels)| standards::military_scale(*factor, levels).is_some())
            && found.iter().all(|it| standards::is_military(&it.scale))
            && factors.len() == 2;
        let is_small = worded.iter().all(|it| words::are_three_degrees(&it.1))
            && found.iter().all(|it| it.scale.size() == 3);
        for (factor, levels) in worded {
            let military = standards::military_scale(factor, &levels).filter(|_| is_military);
            found.push(match military {
                Some(scale) => Found::new(scale, "the words of MIL-STD-882"),
                None if levels.is_empty() && !self.cells[&factor].is_empty() => {
                    Found::new(Scale::of_size(factor, 5), "no known word")
                }
                None if levels.is_empty() && factor == Factor::Likelihood => {
                    Found::new(Scale::of_size(factor, 5), "the usual limits of probability")
                }
                None if levels.is_empty() => Found::new(Scale::of_size(factor, 5), "the default"),
                None => self.worded(factor, &levels, if is_small { 3 } else { 5 }),
            });
        }
        Ok(found)
    }

    fn worded(&self, factor: Factor, levels: &[words::Level<'_>], size: usize) -> Found {
        let size = self.settings.steps.get(&factor).copied().unwrap_or(size);
        let mut found = Found::new(words::scale(factor, levels, size), "the owner's words");
        // A high chance of detection is a low risk.
        let worst = self.settings.worst.get(&factor);
        if worst.map_or(factor == Factor::Detection, |end| *end == End::Lowest) {
            let scale = &mut found.scale;
            let size = scale.size();
            let numbers = (1..=size).map(|step| step.to_string());
            let names = scale.steps.iter().rev().zip(numbers);
            scale.steps = names
                .map(|(name, step)| {
                    if number(name).is_some() {
                        step
                    } else {
                        name.clone()
                    }
                })
                .collect();
            scale
                .aliases
                .values_mut()
                .for_each(|step| *step = size + 1 - *step);
            let named = levels
                .iter()
                .filter_map(|it| Some((it, scale.step_of_name(it.name)?)));
            let cells: Vec<_> = named
                .flat_map(|(it, step)| it.cells.iter().map(move |cell| (*cell, step)))
                .collect();
            words::add_aliases(scale, cells.into_iter());
            found.assumed.extend(worst.is_none().then(|| {
                let header = quoted(self.header(factor));
                (
                    format!("{header} is the chance to detect, so its lowest is the worst"),
                    "--worst detection=highest".to_owned(),
                )
            }));
        }
        found
    }

    /// The classes of a standard, such as S0 to S3.
    fn classes(&self, factor: Factor, method: Method) -> Found {
        let mut scale = Scale::default().completed(factor, method);
        let step =
            |cell: &&'a str| Some((*cell, scale.step_of_number(Code::of_cell(cell)?.0.number)?));
        let steps: Vec<_> = self.cells[&factor].iter().filter_map(step).collect();
        words::add_aliases(&mut scale, steps.into_iter());
        Found::new(scale, "the classes of the standard")
    }

    /// A severity in fractions or percentages, such as 0.05 to 0.8, has each value in use as a step.
    fn fractions(&self, factor: Factor) -> Option<Found> {
        let cells = self.cells[&factor].iter();
        let mut values: Vec<(f64, &str)> = cells
            .map(|it| Some((number(it).or_else(|| percentage(it))?, *it)))
            .collect::<Option<_>>()?;
        // With values above 1, or a longer range in the header, a fraction lies between two steps.
        let is_counted = values.iter().any(|it| it.0 > 1.0)
            || stated_range(self.header(factor)).is_some_and(|it| it.1 > 1 && it.1 <= 10);
        let is_whole = values.iter().all(|it| it.0.fract() == 0.0);
        if factor == Factor::Likelihood || is_whole || is_counted {
            return None;
        }
        values.sort_by(|a, b| a.0.total_cmp(&b.0));
        let name = |(value, cell): &(f64, &str)| {
            if cell.ends_with('%') {
                (*cell).to_owned()
            } else {
                number_text(*value)
            }
        };
        let mut steps: Vec<String> = values.iter().map(name).collect();
        steps.dedup();
        let (header, key) = (quoted(self.header(factor)), factor.names().key);
        (2..=MAX_STEPS).contains(&steps.len()).then(|| Found {
            assumed: vec![(
                format!("each value in {header} is a step, with the greatest as the worst"),
                format!("[{key}] in --settings"),
            )],
            ..Found::new(Scale::new(factor, steps), "the values")
        })
    }
}
