//! The loss exceedance curve: for each amount, the probability that the total is greater.

use super::axis::{Axis, Tick};
use super::label::short_amount;
use crate::text::percent;
use askama::Template;

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 300.0;
const LEFT: f64 = 52.0;
const RIGHT: f64 = WIDTH - 22.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = HEIGHT - 42.0;

#[derive(Template)]
#[template(path = "exceedance.html")]
pub(crate) struct ExceedanceCurve {
    /// What the amounts are, such as "Cost in EUR".
    title: String,
    x_ticks: Vec<Tick>,
    y_ticks: Vec<Tick>,
    /// SVG paths. The one after treatment may be empty.
    before: String,
    after: String,
}

impl ExceedanceCurve {
    /// Plots rising amounts with their probabilities. Gives `None` if the total never varies.
    pub fn new(title: String, before: &[(f64, f64)], after: &[(f64, f64)]) -> Option<Self> {
        if before.len().max(after.len()) < 2 {
            return None;
        }
        let points = || before.iter().chain(after);
        let across = Axis::spanning(points().map(|it| it.0), LEFT, RIGHT)?;
        // Below the least total of one stage its curve is at 100%, which shows if the other starts lower.
        let least = points().map(|it| it.0).fold(f64::INFINITY, f64::min);
        let curves = [before, after].map(|curve| match curve.first() {
            Some((first, _)) if *first > least => [&[(least, 1.0), (*first, 1.0)], curve].concat(),
            _ => curve.to_vec(),
        });
        let highest = curves.iter().flatten().map(|it| it.1).fold(0.0, f64::max);
        let up = Axis::spanning([0.0, (highest * 1.1).min(1.0)], BOTTOM, TOP)?;
        let [before, after] = curves.map(|curve| {
            let steps = curve.iter().enumerate().map(|(index, (x, y))| {
                let command = if index == 0 { 'M' } else { 'L' };
                format!("{command}{} {}", across.position(*x), up.position(*y))
            });
            steps.collect()
        });
        Some(Self {
            title,
            x_ticks: across.ticks(8, 0.0, short_amount),
            y_ticks: up.ticks(10, 0.0, percent),
            before,
            after,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_curves_share_their_axes_and_start_at_the_least_total() {
        let (before, after) = ([(50.0, 0.5), (100.0, 0.0)], [(0.0, 0.5), (50.0, 0.0)]);
        let curve = ExceedanceCurve::new(String::new(), &before, &after).unwrap();
        assert_eq!(curve.before, "M52 12L275 12L275 135L498 258");
        assert_eq!(curve.after, "M52 135L275 258");
        assert!(ExceedanceCurve::new(String::new(), &[(5.0, 0.0)], &[]).is_none());
    }
}
