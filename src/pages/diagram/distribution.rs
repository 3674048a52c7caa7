//! A plot of a probability distribution, with the part between the bounds shaded.

use super::axis::{Axis, Tick};
use super::label::number;
use askama::Template;

const WIDTH: f64 = 460.0;
const HEIGHT: f64 = 200.0;
const LEFT: f64 = 56.0;
const RIGHT: f64 = WIDTH - 20.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = HEIGHT - 24.0;

/// How the points of a distribution are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PlotStyle {
    /// A density.
    Curve,
    /// The probability of each value.
    Bars,
}

#[derive(Template)]
#[template(path = "distribution.html")]
pub(crate) struct DistributionPlot {
    title: String,
    style: PlotStyle,
    x_ticks: Vec<Tick>,
    y_ticks: Vec<Tick>,
    bounds: Vec<Tick>,
    /// SVG paths: the whole distribution, and the part that the probability stands for.
    whole: String,
    picked: String,
}

impl DistributionPlot {
    /// Plots points that are in the order of x. Gives `None` if there is nothing to see.
    pub fn new(
        title: String,
        style: PlotStyle,
        points: &[(f64, f64)],
        [lower, upper]: [Option<f64>; 2],
    ) -> Option<Self> {
        let finite = points
            .iter()
            .filter(|(x, y)| x.is_finite() && y.is_finite());
        let points: Vec<(f64, f64)> = finite.copied().collect();
        let half_bar = if style == PlotStyle::Bars {
            least_gap(&points) * 0.4
        } else {
            0.0
        };
        let reach = points
            .iter()
            .flat_map(|(x, _)| [x - half_bar, x + half_bar]);
        let across = Axis::spanning(reach, LEFT, RIGHT)?;
        let up = Axis::spanning(points.iter().map(|(_, y)| *y).chain([0.0]), BOTTOM, TOP)?;
        let range = lower.unwrap_or(f64::NEG_INFINITY)..=upper.unwrap_or(f64::INFINITY);
        let mut inside = points.clone();
        inside.retain(|(x, _)| range.contains(x) && lower.or(upper).is_some());
        if style == PlotStyle::Curve {
            inside.splice(0..0, lower.and_then(|x| point_at(&points, x)));
            inside.extend(upper.and_then(|x| point_at(&points, x)));
        }
        let path = |points: &[(f64, f64)]| match style {
            PlotStyle::Curve => area(points, &across, &up),
            PlotStyle::Bars => bars(points, half_bar, &across, &up),
        };
        let bound = |x: f64| Tick {
            position: across.position(x),
            label: number(x),
        };
        Some(Self {
            title,
            style,
            x_ticks: across.ticks(8, half_bar * 2.5, number),
            y_ticks: up.ticks(5, 0.0, short_number),
            bounds: lower
                .into_iter()
                .chain(upper)
                .filter(|x| x.is_finite())
                .map(bound)
                .collect(),
            whole: path(&points),
            picked: path(&inside),
        })
    }
}

/// A density can be so small that its zeros would not fit beside the axis.
fn short_number(value: f64) -> String {
    let rounded: f64 = number(value).parse().unwrap_or(value);
    if rounded != 0.0 && rounded.abs() < 1e-3 {
        format!("{rounded:e}")
    } else {
        number(value)
    }
}

fn least_gap(points: &[(f64, f64)]) -> f64 {
    let gaps = points.windows(2).map(|pair| pair[1].0 - pair[0].0);
    gaps.filter(|gap| *gap > 0.0)
        .reduce(f64::min)
        .unwrap_or(1.0)
}

/// The point of the curve at `x`, so that the shading ends exactly at a bound.
fn point_at(points: &[(f64, f64)], x: f64) -> Option<(f64, f64)> {
    let pair = points
        .windows(2)
        .find(|pair| (pair[0].0..pair[1].0).contains(&x))?;
    let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
    Some((x, y0 + (y1 - y0) * (x - x0) / (x1 - x0)))
}

fn area(points: &[(f64, f64)], across: &Axis, up: &Axis) -> String {
    let Some((first, _)) = points.first() else {
        return String::new();
    };
    let line = |(x, y): &(f64, f64)| format!("L{} {}", across.position(*x), up.position(*y));
    let outline: String = points.iter().map(line).collect();
    format!("M{} {BOTTOM}{outline}V{BOTTOM}", across.position(*first))
}

fn bars(points: &[(f64, f64)], half_width: f64, across: &Axis, up: &Axis) -> String {
    let bar = |(x, y): &(f64, f64)| {
        let [left, right] = [x - half_width, x + half_width].map(|x| across.position(x));
        format!("M{left} {BOTTOM}V{}H{right}V{BOTTOM}", up.position(*y))
    };
    points.iter().map(bar).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plot(style: PlotStyle, bounds: [Option<f64>; 2]) -> DistributionPlot {
        let points = [(0.0, 0.0), (1.0, 1.0), (2.0, 0.0)];
        DistributionPlot::new(String::new(), style, &points, bounds).unwrap()
    }

    #[test]
    fn the_shading_ends_at_the_bounds_between_two_points() {
        let picked = plot(PlotStyle::Curve, [Some(0.5), Some(1.5)]).picked;
        assert_eq!(picked, "M152 176L152 98L248 20L344 98V176");
    }

    #[test]
    fn only_the_bars_within_the_bounds_are_shaded() {
        let shaded = |bounds| plot(PlotStyle::Bars, bounds).picked.matches('M').count();
        assert_eq!(shaded([Some(1.0), None]), 2);
        assert_eq!(shaded([None, None]), 0);
    }
}
