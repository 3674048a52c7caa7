//! The columns that together hold one estimate, and how a row's cells in them are read.

use super::cell::Written;
use super::numbers::{Filled, Number};
use super::parameters::of_parameters;
use super::shape::{self, Shape};
use super::tokens::{Marks, is_sign_of, marks_of_unit, unit_named};
use super::{DecimalMark, Part, QuantityHeader, QuantitySettings};
use crate::register::layout::Column;
use crate::register::role::Role;
use crate::risk::language::is_placeholder;
use crate::risk::{Estimate, QuantityKind, Stage, Unit};
use crate::sheet::cell::is_formula_error;

/// Why a row gives no estimate, with the column of the cell at fault.
#[derive(Debug, PartialEq)]
pub(in crate::register) enum Fault {
    /// The cells are no estimate that we know, such as "see the quote".
    Unreadable(usize, String),
    Impossible(usize, String),
}

/// What was assumed of cells, each with its column.
#[derive(Default)]
pub(in crate::register) struct Notes(pub Vec<(usize, String)>);

impl Notes {
    pub fn add(&mut self, column: usize, note: impl Into<String>) {
        self.0.push((column, note.into()));
    }
}

/// What the whole sheet says of its numbers.
#[derive(Clone, Copy)]
pub(in crate::register) struct Context<'a> {
    pub settings: &'a QuantitySettings,
    /// The decimal mark that the sheet's other numbers have.
    pub decimal_mark: Option<DecimalMark>,
    /// A workbook's numeric cells come with a decimal point, whatever they show.
    pub is_workbook: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(in crate::register) struct ColumnSet {
    pub kind: QuantityKind,
    pub stage: Stage,
    /// The set's own columns, each with what its header or a neighbour's says of the unit.
    pub(super) columns: Vec<(Part, usize, Marks)>,
    /// Columns of units and distributions from before treatment, which hold after it too.
    inherited: Vec<(Part, usize)>,
    is_range: bool,
    /// The unit of a number for which nothing else names one.
    pub usual_unit: Option<Unit>,
}

impl ColumnSet {
    /// The sets of a layout, those before treatment first.
    pub fn all(columns: &[Column]) -> Vec<Self> {
        let mut sets: Vec<Self> = Vec::new();
        for stage in [Stage::Before, Stage::After] {
            for kind in QuantityKind::ALL {
                let before = sets.iter().find(|it| it.kind == kind);
                sets.extend(Self::of(columns, kind, stage, before));
            }
        }
        sets
    }

    fn of(
        columns: &[Column],
        kind: QuantityKind,
        stage: Stage,
        before: Option<&Self>,
    ) -> Option<Self> {
        let own = columns
            .iter()
            .enumerate()
            .filter_map(|(index, column)| match column.role {
                Role::Quantity(own, at, part) if (own, at) == (kind, stage) => {
                    Some((part, index, QuantityHeader::of(&column.header)))
                }
                _ => None,
            });
        let mut own: Vec<_> = own.collect();
        own.sort_by_key(|(part, ..)| *part);
        let states_unit = |marks: &&Marks| marks.multiplier.is_some() || marks.unit(kind).is_some();
        let earlier = before.into_iter().flat_map(|it| &it.columns);
        let neighbours = own
            .iter()
            .map(|it| &it.2.marks)
            .chain(earlier.clone().map(|it| &it.2));
        let shared = neighbours.into_iter().find(states_unit);
        let columns = own.iter().map(|(part, index, header)| {
            let marks = Some(&header.marks).filter(states_unit).or(shared);
            (*part, *index, marks.cloned().unwrap_or_default())
        });
        let inherited = earlier.filter(|it| !it.0.holds_numbers());
        (!own.is_empty()).then(|| Self {
            kind,
            stage,
            columns: columns.collect(),
            inherited: inherited.map(|it| (it.0, it.1)).collect(),
            is_range: own.iter().any(|it| it.2.is_range),
            usual_unit: None,
        })
    }

    /// A set of one other column, which has this one's unit unless its header names another.
    pub fn moved_to(&self, column: usize, header: &str) -> Self {
        let own = Some(QuantityHeader::of(header).marks);
        let own = own.filter(|it| it.multiplier.is_some() || it.unit(self.kind).is_some());
        let marks = own.or_else(|| Some(self.columns.first()?.2.clone()));
        Self {
            columns: vec![(Part::Value, column, marks.unwrap_or_default())],
            inherited: Vec::new(),
            ..self.clone()
        }
    }

    /// The columns that hold numbers.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        let numeric = self.columns.iter().filter(|it| it.0.holds_numbers());
        numeric.map(|it| it.1)
    }

    pub(super) fn column(&self, part: Part) -> Option<(usize, &Marks)> {
        let found = self.columns.iter().find(|it| it.0 == part);
        found.map(|(_, column, marks)| (*column, marks))
    }

    /// The cell of a unit or a distribution.
    fn label<'c>(&self, part: Part, cells: &'c [String]) -> Option<(usize, &'c str)> {
        let inherited = self
            .inherited
            .iter()
            .filter(|it| it.0 == part)
            .map(|it| it.1);
        let columns = self
            .column(part)
            .map(|it| it.0)
            .into_iter()
            .chain(inherited);
        columns
            .map(|it| (it, cells[it].as_str()))
            .find(|it| says_something(it.1))
    }

    /// The estimate in a row's cells; `None` if they are empty.
    pub fn read(
        &self,
        cells: &[String],
        context: Context<'_>,
    ) -> Result<Option<(Estimate, Notes)>, Fault> {
        let mut filled = Vec::new();
        for (part, column, header) in self.columns.iter().filter(|it| it.0.holds_numbers()) {
            if says_something(&cells[*column]) {
                let written = Written::parse(&cells[*column]).filter(|it| it.fits(self.kind));
                let cause = || format!("is not a {} that can be read", self.kind.key());
                let written = written.ok_or_else(|| Fault::Unreadable(*column, cause()))?;
                filled.push(Filled {
                    part: *part,
                    column: *column,
                    header,
                    written,
                });
            }
        }
        // Beside a most likely value or parameters, a plain value is the sheet's summary of them.
        let has = |part| filled.iter().any(|it| it.part == part);
        if has(Part::MostLikely) || has(Part::Parameter1) {
            filled.retain(|it| it.part != Part::Value);
        }
        if filled.is_empty() {
            return Ok(None);
        }
        let mut notes = Notes::default();
        let (numbers, unit) = self.numbers(&filled, cells, context, &mut notes)?;
        let is_whole =
            |it: &&Filled<'_>| it.written.family.is_some() || it.written.amounts.len() > 1;
        let whole = filled.iter().find(is_whole);
        if let (Some(whole), 2..) = (whole, filled.len()) {
            let cause = "is a whole estimate, but the row has more of it in other columns";
            return Err(Fault::Unreadable(whole.column, cause.to_owned()));
        }
        let called = whole.and_then(|it| Some((it.column, it.written.family.as_deref()?)));
        let family = called.or_else(|| self.label(Part::Distribution, cells));
        let family = family.map(|(column, name)| {
            let unknown =
                || Fault::Unreadable(column, "is not a distribution that is known".to_owned());
            shape::family(name).ok_or_else(unknown)
        });
        let shape = Shape {
            kind: self.kind,
            unit,
            family: family.transpose()?,
            is_range: self.is_range,
            has_three_columns: whole.is_none() && self.column(Part::MostLikely).is_some(),
            settings: context.settings,
        };
        let estimate = if called.is_some()
            || (whole.is_none() && Part::PARAMETERS.contains(&filled[0].part))
        {
            of_parameters(&shape, &filled, &numbers, &mut notes)?
        } else {
            let mut points = [None; 3];
            for (index, number) in numbers.iter().enumerate() {
                let place = match (whole, numbers.len()) {
                    (Some(_), 2) => 2 * index,
                    (Some(_), _) => index,
                    _ => Part::POINTS
                        .iter()
                        .position(|it| *it == filled[index].part)
                        .unwrap_or(1),
                };
                points[place] = Some(number.scaled());
            }
            // A sheet with only a worst case has no other estimate.
            if let ([only], 1) = (&numbers[..], self.positions().count()) {
                points = [None, Some(only.scaled()), None];
            }
            shape.of_points(points, &mut notes)?
        };
        Ok(Some((estimate, notes)))
    }

    /// Every number of the cells, with the factor that brings it into their common unit.
    fn numbers(
        &self,
        filled: &[Filled<'_>],
        cells: &[String],
        context: Context<'_>,
        notes: &mut Notes,
    ) -> Result<(Vec<Number>, Unit), Fault> {
        let kind = self.kind;
        let of_row = self.label(Part::Unit, cells).map(|(column, text)| {
            let unknown =
                || Fault::Unreadable(column, format!("is not a unit of a {}", kind.key()));
            marks_of_unit(text, kind).ok_or_else(unknown)
        });
        let of_row = of_row.transpose()?.unwrap_or_default();
        let setting = [&context.settings.currency, &context.settings.delay_unit];
        let setting = setting
            .get(kind as usize)
            .and_then(|it| unit_named(it.as_deref()?, kind));
        let last_unit = |cell: &Filled<'_>| {
            cell.written
                .amounts
                .iter()
                .rev()
                .find_map(|it| it.marks.unit(kind))
        };
        let of_neighbour = filled.iter().find_map(last_unit);
        let (mut numbers, mut units) = (Vec::new(), Vec::new());
        for cell in filled {
            let around = [
                cell.header.unit(kind),
                of_row.unit(kind),
                of_neighbour.clone(),
                setting.clone(),
                self.usual_unit.clone(),
            ];
            let values =
                cell.values(&cells[cell.column], of_row.multiplier, kind, context, notes)?;
            for (amount, number) in cell.written.amounts.iter().zip(values) {
                let own = [amount.marks.unit(kind), last_unit(cell)];
                let mut candidates = own.iter().chain(&around).flatten();
                let is_guessed = candidates.clone().count() == 1 && kind != QuantityKind::Cost;
                if let Some(usual) = self
                    .usual_unit
                    .as_ref()
                    .filter(|_| is_guessed && number.point.value != 0.0)
                {
                    notes.add(
                        cell.column,
                        format!(
                            "names no unit, and gets '{}' from the other cells",
                            usual.name
                        ),
                    );
                }
                let unit = candidates.next().cloned().unwrap_or_default();
                let code = candidates.find(|it| is_sign_of(&unit.name, &it.name));
                units.push(code.cloned().unwrap_or(unit));
                numbers.push(number);
            }
        }
        let column = filled[0].column;
        if kind == QuantityKind::Frequency {
            if units.iter().all(|it| it.name.is_empty()) {
                notes.add(column, "is taken as a frequency per year; a header such as 'Frequency per month' can say otherwise");
                units.fill(Unit::per("year"));
            }
            if units
                .iter()
                .any(|it| *it != units[0] || it.seconds.is_none())
            {
                return Err(Fault::Unreadable(
                    column,
                    "is not a frequency with one period of the calendar".to_owned(),
                ));
            }
        }
        let cause = "is part of an estimate in several units, which cannot be converted";
        let common =
            Unit::common(&units).ok_or_else(|| Fault::Impossible(column, cause.to_owned()))?;
        for (number, unit) in numbers.iter_mut().zip(units) {
            number.factor *= unit.factor_to(&common).unwrap_or(1.0);
        }
        Ok((numbers, common))
    }
}

pub(super) fn says_something(cell: &str) -> bool {
    !cell.is_empty() && !is_placeholder(cell) && !is_formula_error(cell)
}
