//! The tornado chart: a bar for each of the largest contributors, with savings to the left.

use super::axis::{Axis, Tick};
use super::label::{short_amount, shortened};
use askama::Template;

const WIDTH: f64 = 520.0;
const LEFT: f64 = 215.0;
const RIGHT: f64 = WIDTH - 50.0;
const ROW: f64 = 26.0;
const LABEL_COLUMNS: usize = 30;

/// What one risk adds to a total.
pub(crate) struct Contributor {
    pub label: String,
    pub link: Option<String>,
    pub before: f64,
    pub after: Option<f64>,
    /// Its share of the total, as text.
    pub share: String,
}

struct Row {
    contributor: Contributor,
    short_label: String,
    top: f64,
    /// SVG paths. The one after treatment may be empty.
    before: String,
    after: String,
}

#[derive(Template)]
#[template(path = "tornado.html")]
pub(crate) struct Tornado {
    title: String,
    bottom: f64,
    zero: f64,
    ticks: Vec<Tick>,
    rows: Vec<Row>,
}

impl Tornado {
    /// The contributors come largest first. Gives `None` if there is none.
    pub fn new(title: String, contributors: Vec<Contributor>) -> Option<Self> {
        contributors.first()?;
        let amounts = contributors
            .iter()
            .flat_map(|it| [Some(it.before), it.after]);
        let axis = Axis::spanning(amounts.flatten().chain([0.0]), LEFT, RIGHT)?;
        let zero = axis.position(0.0);
        let bar = |amount, top: f64, height: f64| {
            format!("M{zero} {top}H{}v{height}H{zero}", axis.position(amount))
        };
        let row = |(contributor, index): (Contributor, u32)| {
            let top = f64::from(index) * ROW;
            let height = if contributor.after.is_some() {
                10.0
            } else {
                18.0
            };
            Row {
                short_label: shortened(&contributor.label, LABEL_COLUMNS),
                top,
                before: bar(contributor.before, top + 4.0, height),
                after: (contributor.after).map_or_else(String::new, |it| bar(it, top + 15.0, 7.0)),
                contributor,
            }
        };
        let rows: Vec<Row> = contributors.into_iter().zip(0..).map(row).collect();
        Some(Self {
            title,
            bottom: rows.len() as f64 * ROW,
            zero,
            ticks: axis.ticks(5, 0.0, short_amount),
            rows,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saving_points_left_and_bars_are_in_proportion() {
        let contributor = |before, after| Contributor {
            label: String::new(),
            link: None,
            before,
            after,
            share: String::new(),
        };
        let contributors = vec![contributor(40.0, Some(20.0)), contributor(-10.0, None)];
        let rows = Tornado::new(String::new(), contributors).unwrap().rows;
        let bars = [&rows[0].before, &rows[0].after, &rows[1].before];
        assert_eq!(
            bars,
            [
                "M266 4H470v10H266",
                "M266 15H368v7H266",
                "M266 30H215v18H266"
            ]
        );
    }
}
