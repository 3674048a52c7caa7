//! Reads the costs, delays and frequencies of a sheet's rows.

use super::reading::Remarks;
use super::table::{Cell, Line, Table};
use super::values::is_significant;
use crate::Result;
use crate::register::entry::{Consequence, Likelihood, Perception};
use crate::register::layout::Layout;
use crate::register::quantities::{
    ColumnSet, Context, DecimalMark, Fault, QuantityHeader, QuantitySettings, Written,
    decimal_mark_of,
};
use crate::register::role::Role;
use crate::risk::quantity::Word;
use crate::risk::{Estimate, Factor, QuantityKind, Stage, Unit};
use crate::sheet::cell::quoted;
use crate::text::figure;
use rustc_hash::FxHashSet;
use std::cell::RefCell;

pub(super) struct Quantities<'a> {
    table: &'a Table,
    layout: &'a Layout,
    sets: Vec<ColumnSet>,
    context: Context<'a>,
    /// The columns with the sheet's own expected losses, by the index of their set.
    expected: Vec<(usize, usize)>,
    /// What has been said of a cell already, and so need not be said of the others like it.
    assumed: RefCell<FxHashSet<(QuantityKind, String)>>,
}

impl<'a> Quantities<'a> {
    pub fn new(
        table: &'a Table,
        layout: &'a Layout,
        settings: &'a QuantitySettings,
        remarks: &mut Remarks,
    ) -> Self {
        let is_workbook = table.parts.iter().any(|it| it.sheet.is_some());
        let mut sets = ColumnSet::all(&layout.columns);
        let likelihoods =
            layout.positions(|it| it.factor() == Some(Factor::Likelihood) && !sets.is_empty());
        let columns: Vec<usize> = sets
            .iter()
            .flat_map(ColumnSet::positions)
            .chain(likelihoods)
            .collect();
        let cells = columns
            .iter()
            .flat_map(|it| table.values(*it))
            .map(|it| it.1);
        // The numeric cells of a workbook say nothing of how its texts write numbers.
        let is_numeric = |cell: &str| {
            cell.split(' ')
                .next()
                .is_some_and(|it| it.parse::<f64>().is_ok())
        };
        let cells = cells.filter(|cell| !is_workbook || !is_numeric(cell));
        let context = Context {
            settings,
            decimal_mark: decimal_mark_of(cells.map(|it| it.trim_end_matches('%'))),
            is_workbook,
        };
        for kind in QuantityKind::ALL {
            let usual = only_unit(table, &sets, kind);
            for set in sets.iter_mut().filter(|it| it.kind == kind) {
                set.usual_unit.clone_from(&usual);
            }
        }
        // An exported workbook has these cells as text, and must read them as they were read here.
        let found = context
            .decimal_mark
            .filter(|it| *it == DecimalMark::Comma && !is_workbook);
        remarks.notes.quantities = QuantitySettings {
            decimal_mark: settings.decimal_mark.or(found),
            ..settings.clone()
        };
        let quantities = Self {
            expected: expected_columns(layout, &sets),
            table,
            layout,
            sets,
            context,
            assumed: RefCell::default(),
        };
        quantities.warn_of_whole_sheet(remarks);
        quantities
    }

    fn warn_of_whole_sheet(&self, remarks: &mut Remarks) {
        for set in self.sets.iter().filter(|it| it.stage == Stage::Before) {
            let Some(column) = set.positions().next() else {
                continue;
            };
            let header = quoted(&self.table.headers[column]);
            let cells = set.positions().flat_map(|it| self.table.values(it));
            let amounts = cells
                .filter_map(|it| Written::parse(it.1))
                .flat_map(|it| it.amounts);
            let mut signs = amounts
                .filter(|it| it.digits != "0")
                .map(|it| it.is_negative);
            match (set.kind, self.layout.position(Role::LIKELIHOOD)) {
                (QuantityKind::Frequency, Some(likelihood)) => remarks.assume(format!(
                    "where a risk has a frequency in {header}, its losses go by that and not by {}",
                    quoted(&self.table.headers[likelihood])
                )),
                (QuantityKind::Cost, _) if signs.next() == Some(true) && signs.all(|it| it) => {
                    remarks.assume(format!(
                        "every amount in {header} is negative, so all are taken as savings"
                    ));
                }
                _ => {}
            }
        }
    }

    /// Puts the estimates of a row into its perception, and into the first of its consequences.
    pub fn read(
        &self,
        line: &Line,
        perception: &mut Perception,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let cell = |column| Cell {
            table: self.table,
            line,
            column,
        };
        for set in &self.sets {
            match set.read(&line.cells, self.context) {
                Ok(None) => {}
                Ok(Some((estimate, notes))) => {
                    for (column, note) in notes.0 {
                        let mut assumed = self.assumed.borrow_mut();
                        if assumed.insert((set.kind, note.clone())) {
                            remarks.assume(format!(
                                "{}. Later cells are read alike",
                                cell(column).message(&note)
                            ));
                        }
                    }
                    if set.kind == QuantityKind::Frequency {
                        perception.frequencies.insert(set.stage, estimate);
                        continue;
                    }
                    if perception.consequences.is_empty() {
                        perception.consequences.push(Consequence::default());
                    }
                    perception.consequences[0]
                        .amounts
                        .insert((set.kind, set.stage), estimate);
                }
                Err(Fault::Impossible(column, cause)) => {
                    return Err(cell(column).error(&cause).with_hint("correct the cell"));
                }
                Err(Fault::Unreadable(column, cause)) => {
                    let cause = format!(
                        "{cause}, so the {} is kept as text and counts in no sum",
                        set.kind.key()
                    );
                    remarks.add("amounts kept as text", cell(column).message(&cause));
                    let kept = set
                        .positions()
                        .filter(|it| is_significant(&line.cells[*it]));
                    let kept = kept
                        .map(|it| (self.layout.columns[it].key.clone(), line.cells[it].clone()));
                    perception.properties.extend(kept);
                }
            }
        }
        for (set, column) in &self.expected {
            self.compare_expected(&self.sets[*set], &cell(*column), perception, remarks);
        }
        Ok(())
    }

    /// Another effect with the same amount may be a second loss, or the first written again.
    pub fn warn_of_repeats(
        &self,
        line: &Line,
        row: &Perception,
        known: &Perception,
        remarks: &mut Remarks,
    ) {
        let Some(new) = row.consequences.first().filter(|it| it.id.is_empty()) else {
            return;
        };
        for (kind, estimate) in new.amounts_at(Stage::Before) {
            let is_repeated = |old: &Consequence| {
                old.text != new.text
                    && !new.text.is_empty()
                    && old.amounts.get(&(kind, Stage::Before)) == Some(estimate)
            };
            if known.consequences.iter().any(is_repeated) {
                let (place, key) = (self.table.row_place(line), kind.key());
                let message = format!(
                    "{place} repeats the {key} of an earlier row of its risk, which counts once; a column 'Consequence ID' makes each count"
                );
                remarks.add("repeated amounts", message);
            }
        }
    }

    /// The sheet's own expected loss shows a misread unit or another distribution.
    fn compare_expected(
        &self,
        set: &ColumnSet,
        cell: &Cell<'_>,
        row: &Perception,
        remarks: &mut Remarks,
    ) -> Option<()> {
        let events = match (row.frequencies.get(&Stage::Before), &row.likelihood) {
            (Some(frequency), _) => frequency.variate().ok()?.mean,
            (None, Some(Likelihood::Probability(probability))) => *probability,
            _ => return None,
        };
        let estimate = row
            .consequences
            .first()?
            .amounts
            .get(&(set.kind, Stage::Before))?;
        let own = events * estimate.variate().ok()?.mean;
        let in_its_place = set.moved_to(cell.column, &self.table.headers[cell.column]);
        let (stated, _) = in_its_place.read(&cell.line.cells, self.context).ok()??;
        let stated = stated.value()? * stated.unit.factor_to(&estimate.unit).unwrap_or(1.0);
        // A whole number may be a rounded one.
        let rounding = if stated.fract() == 0.0 { 0.5 } else { 0.05 };
        if (stated.abs() - own.abs()).abs() > (0.02 * own.abs()).max(rounding) {
            let own = estimate.unit.after(&figure(own));
            let cause = format!(
                "differs from the likelihood times the mean {}, which is {own} and is used",
                set.kind.key()
            );
            remarks.add("expected losses that differ", cell.message(&cause));
        }
        Some(())
    }
}

/// The one column, for each amount before treatment, that has the sheet's own expected value of it.
fn expected_columns(layout: &Layout, sets: &[ColumnSet]) -> Vec<(usize, usize)> {
    let amounts = sets.iter().enumerate();
    let amounts =
        amounts.filter(|(_, it)| it.stage == Stage::Before && it.kind != QuantityKind::Frequency);
    let column = |(index, set): (usize, &ColumnSet)| {
        let is_expected = |column: &usize| {
            let header = QuantityHeader::of(&layout.columns[*column].header);
            let kind = header.kind().filter(|it| *it != QuantityKind::Frequency);
            header.has(Word::Expected)
                && header.other_words.is_empty()
                && kind.unwrap_or(QuantityKind::Cost) == set.kind
        };
        let mut columns = layout
            .positions(|it| it == Role::Property)
            .filter(is_expected);
        let only = columns.next().filter(|_| columns.next().is_none());
        only.map(|column| (index, column))
    };
    amounts.filter_map(column).collect()
}

/// The one unit that the cells of a kind name. A sign such as $ gives way to its code.
fn only_unit(table: &Table, sets: &[ColumnSet], kind: QuantityKind) -> Option<Unit> {
    let columns = sets
        .iter()
        .filter(|it| it.kind == kind)
        .flat_map(ColumnSet::positions);
    let cells = columns.flat_map(|column| table.values(column));
    let amounts = cells
        .filter_map(|it| Written::parse(it.1))
        .flat_map(|it| it.amounts);
    let mut units: Vec<Unit> = amounts.filter_map(|it| it.marks.unit(kind)).collect();
    units.sort_by(|a, b| a.name.cmp(&b.name));
    units.dedup();
    match &units[..] {
        [only] => Some(only.clone()),
        [sign, code] if sign.name == "$" && code.name == "USD" => Some(code.clone()),
        _ => None,
    }
}

/// Whether a row estimates anew what an earlier row has estimated, and so is another perception.
pub(super) fn contradicts(row: &Perception, known: &Perception) -> bool {
    let differ = |new: &Consequence, old: &Consequence| {
        let mut amounts = new.amounts.iter();
        (&new.id, &new.text, &new.products) == (&old.id, &old.text, &old.products)
            && amounts.any(|(key, it)| old.amounts.get(key).is_some_and(|old| old != it))
    };
    let mut frequencies = row.frequencies.iter();
    frequencies.any(|(stage, it)| known.frequencies.get(stage) != Some(it))
        || (row.consequences.iter().filter(|it| !it.amounts.is_empty()))
            .any(|new| known.consequences.iter().any(|old| differ(new, old)))
}

/// A row for another part, effect or treatment repeats the risk's amount, which counts once.
/// Consequences with ids of their own each keep theirs.
pub(super) fn count_amounts_once(consequences: &mut [Consequence]) {
    for index in 1..consequences.len() {
        let (earlier, rest) = consequences.split_at_mut(index);
        let later = &mut rest[0];
        if !later.id.is_empty() || later.amounts.is_empty() {
            continue;
        }
        for kind in QuantityKind::AMOUNTS {
            let [before, after] = [Stage::Before, Stage::After].map(|stage| (kind, stage));
            let is_repeated = |first: &&mut Consequence| {
                let is_same = match (first.amounts.get(&before), later.amounts.get(&before)) {
                    (Some(_), None) => later.text.is_empty() || later.text == first.text,
                    (first, later) => first.is_some() && first == later,
                };
                let residuals = first.amounts.get(&after).zip(later.amounts.get(&after));
                is_same && residuals.is_none_or(|(first, later)| first == later)
            };
            if let Some(first) = earlier.iter_mut().find(is_repeated) {
                later.amounts.remove(&before);
                first.amounts.extend(later.amounts.remove_entry(&after));
            }
        }
    }
}

/// All the estimates of a row, which tell its perception from others.
pub(super) fn estimates(row: &Perception) -> Vec<(Stage, &Estimate)> {
    let amounts = row.consequences.iter().flat_map(|it| &it.amounts);
    let amounts = amounts.map(|((_, stage), estimate)| (stage, estimate));
    let all = row.frequencies.iter().chain(amounts);
    all.map(|(stage, estimate)| (*stage, estimate)).collect()
}
