//! Compares the owner's scores and levels with what the factors give.

use super::columns::Columns;
use super::grouping::Group;
use super::ratings::Ratings;
use super::reading::Remarks;
use super::scales::word_of;
use super::score::{is_close, product};
use super::table::{Line, Table};
use super::values::amount;
use crate::risk::{Factor, Method, Scales, Stage};
use crate::sheet::cell::{number_text, quoted, rounded};
use crate::text::counted;

/// How many rows one warning names.
const NAMED_ROWS: usize = 20;

pub(super) fn compare(
    table: &Table,
    columns: &Columns,
    ratings: &Ratings,
    groups: &[Group<'_>],
    remarks: &mut Remarks,
) {
    let rows = || {
        groups.iter().flat_map(|group| {
            group
                .rows
                .iter()
                .map(|row| (group.id.as_str(), &*row.meant))
        })
    };
    for stage in [Stage::Before, Stage::After] {
        let inputs: Vec<usize> = columns.inputs(stage).into_iter().map(|it| it.1).collect();
        let Some(column) = columns.rating(Factor::StatedScore, stage) else {
            continue;
        };
        let found = product(table, &inputs, column);
        let is_rpn = ratings.scales.method == Method::Fmea && inputs.len() == 3;
        if inputs.len() < 2 || !(is_rpn || found.is_some()) {
            continue;
        }
        let divisor = if found.is_some_and(|it| it.is_hundredth) {
            100.0
        } else {
            1.0
        };
        let differing = rows().filter_map(|(id, line)| {
            let computed = inputs
                .iter()
                .map(|it| amount(&line.cells[*it]))
                .product::<Option<f64>>()?
                / divisor;
            let stated = &line.cells[column];
            let is_other = !is_close(amount(stated)?, computed);
            is_other.then(|| {
                format!(
                    "{} ({id}) has {stated} for {}",
                    table.row_place(line),
                    number_text(rounded(computed))
                )
            })
        });
        let formula = if is_rpn {
            "S x O x D"
        } else {
            "the product of its factors"
        };
        let start = format!("{} is not {formula}", table.column_place(column));
        warn("scores that differ", &start, differing, remarks);
    }
    // An action priority is not meant to follow the RPN.
    let column = columns.rating(Factor::StatedRating, Stage::Before);
    if let Some(column) = column.filter(|_| ratings.scales.method != Method::Fmea) {
        let (scales, inputs) = (&ratings.scales, columns.inputs(Stage::Before));
        let levels = Levels::new(scales);
        let differing = rows().filter_map(|(id, line): (&str, &Line)| {
            let step =
                |factor| ratings.step(line, factor, inputs.iter().find(|it| it.0 == factor)?.1);
            let (band, stated) = (
                scales.band(step)?,
                ratings.step(line, Factor::StatedRating, column)?,
            );
            levels.differ(stated, band)?.then(|| {
                let (stated, band) = (quoted(&line.cells[column]), &scales.bands[band].name);
                format!("{} ({id}) has {stated} for {band}", table.row_place(line))
            })
        });
        let start = format!(
            "{} sets the ranking, but differs from the matrix",
            table.column_place(column)
        );
        warn("ratings that differ", &start, differing, remarks);
    }
}

/// The places, from 1 to 5, of the owner's levels and of the bands.
struct Levels {
    stated: Vec<Option<f64>>,
    bands: Vec<Option<f64>>,
}

impl Levels {
    fn new(scales: &Scales) -> Self {
        let names = scales
            .scale(Factor::StatedRating)
            .map_or(&[][..], |it| &it.steps);
        let place = |name: &str| match scales.method {
            Method::Matrix | Method::Fmea => word_of(Factor::StatedRating, name).map(|it| it.1),
            _ => scales
                .bands
                .iter()
                .position(|band| band.name == name)
                .map(|it| it as f64),
        };
        Self {
            stated: names.iter().map(|name| place(name)).collect(),
            bands: scales.bands.iter().map(|band| place(&band.name)).collect(),
        }
    }

    /// `None` where the words cannot be compared. A sheet may have fewer or more levels than the
    /// matrix has bands, so its nearest to a band agrees with that band.
    fn differ(&self, step: usize, band: usize) -> Option<bool> {
        let (stated, band) = ((*self.stated.get(step - 1)?)?, self.bands[band]?);
        let is_nearest = |among: &[Option<f64>], to: f64| {
            among
                .iter()
                .flatten()
                .all(|it| (it - to).abs() >= (stated - band).abs())
        };
        Some(!is_nearest(&self.stated, band) && !is_nearest(&self.bands, stated))
    }
}

fn warn(
    topic: &'static str,
    start: &str,
    rows: impl Iterator<Item = String>,
    remarks: &mut Remarks,
) {
    let mut rows: Vec<String> = rows.collect();
    let count = rows.len();
    if count > NAMED_ROWS {
        rows.truncate(NAMED_ROWS);
        rows.push(format!("and {} more", count - NAMED_ROWS));
    }
    if count > 0 {
        remarks.add(
            topic,
            format!(
                "{start} in {}: {}",
                counted(count as u64, "row"),
                rows.join("; ")
            ),
        );
    }
}
