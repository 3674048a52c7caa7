//! A distribution by value: a table of its mass, its density or its cumulative function.

use super::distribution::Distribution;
use super::{Generator, Reason, plain};
use rand::RngExt;

/// How far the total of a table with rounded entries may be from 1.
const SLACK: f64 = 0.02;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// All probability sits on the listed values.
    Steps,
    /// The cumulative function runs straight between them.
    Straight,
    /// The density runs straight between them.
    Density,
}

pub(super) struct Table {
    shape: Shape,
    points: Vec<(f64, f64)>,
    /// P(X <= x) at each point.
    cumulative: Vec<f64>,
}

impl Table {
    pub fn new(
        function: &str,
        discrete: bool,
        mut points: Vec<(f64, f64)>,
    ) -> Result<Self, Reason> {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let sound = points
            .iter()
            .all(|(x, y)| x.is_finite() && y.is_finite() && *y >= 0.0);
        if points.is_empty() || !sound || points.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(
                "the value function is empty, repeats a value or has a negative one".to_owned(),
            );
        }
        let name = plain(function);
        let says = |words: &[&str]| words.iter().any(|word| name.contains(word));
        let heights = points.iter().map(|(_, y)| *y);
        let is_cumulative = says(&["cumulative", "cdf"]);
        let (shape, cumulative): (_, Vec<f64>) = if is_cumulative {
            (
                if discrete {
                    Shape::Steps
                } else {
                    Shape::Straight
                },
                heights.collect(),
            )
        } else if discrete
            && says(&[
                "mass",
                "pmf",
                "density",
                "pdf",
                "generating",
                "probability function",
            ])
        {
            (Shape::Steps, running_total(heights))
        } else if says(&["density", "pdf"]) {
            let areas = points.windows(2).map(|pair| area(pair[0], pair[1]));
            (
                Shape::Density,
                running_total(std::iter::once(0.0).chain(areas)),
            )
        } else {
            return Err(format!(
                "the distribution function '{function}' is not in the reference data"
            ));
        };
        let table = Self {
            shape,
            points,
            cumulative,
        };
        if !table.cumulative.is_sorted() {
            return Err("the cumulative function falls".to_owned());
        }
        if table.total() > 1.0 + SLACK || !(is_cumulative || table.is_complete()) {
            return Err(format!(
                "the value function adds up to {:.3}, not 1",
                table.total()
            ));
        }
        Ok(table)
    }

    fn total(&self) -> f64 {
        self.cumulative.last().copied().unwrap_or_default()
    }

    fn is_complete(&self) -> bool {
        self.total() >= 1.0 - SLACK
    }

    /// Each stretch between two points, or each point of a discrete table, with its probability.
    fn pieces(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        (0..self.points.len()).map(|index| {
            let end = self.points[index].0;
            match index.checked_sub(1) {
                None => (end, end, self.cumulative[0]),
                Some(before) => {
                    let start = if self.is_discrete() {
                        end
                    } else {
                        self.points[before].0
                    };
                    (start, end, self.cumulative[index] - self.cumulative[before])
                }
            }
        })
    }
}

impl Distribution for Table {
    fn draw(&self, generator: &mut Generator, values: &mut [f64]) {
        values.fill_with(|| {
            let level = generator.random::<f64>() * self.total();
            let index = self.cumulative.partition_point(|it| *it <= level);
            self.points[index.min(self.points.len() - 1)].0
        });
    }

    fn cdf(&self, x: f64) -> f64 {
        let next = self.points.partition_point(|(value, _)| *value <= x);
        let Some(index) = next.checked_sub(1) else {
            let starts_at_zero = self.is_discrete() || self.cumulative[0] <= SLACK;
            return if starts_at_zero { 0.0 } else { f64::NAN };
        };
        let (left, reached) = (self.points[index], self.cumulative[index]);
        let Some(right) = self.points.get(next) else {
            return if x == left.0 || self.is_complete() {
                reached
            } else {
                f64::NAN
            };
        };
        let height = left.1 + (right.1 - left.1) * (x - left.0) / (right.0 - left.0);
        match self.shape {
            Shape::Steps => reached,
            Shape::Straight => height,
            Shape::Density => reached + area(left, (x, height)),
        }
    }

    fn survival(&self, x: f64) -> f64 {
        let all = if self.shape == Shape::Straight || !self.is_complete() {
            1.0
        } else {
            self.total()
        };
        all - self.cdf(x)
    }

    fn is_discrete(&self) -> bool {
        self.shape == Shape::Steps
    }

    /// The mean and standard deviation, which are exact only for a discrete table.
    fn mean_and_deviation(&self) -> (f64, f64) {
        if !self.is_discrete() || !self.is_complete() {
            return (f64::NAN, f64::NAN);
        }
        let mean: f64 = self.pieces().map(|(x, _, mass)| x * mass).sum();
        let variance: f64 = self
            .pieces()
            .map(|(x, _, mass)| (x - mean).powi(2) * mass)
            .sum();
        (mean, variance.sqrt())
    }

    fn curve(&self) -> Vec<(f64, f64)> {
        match self.shape {
            Shape::Density => self.points.clone(),
            Shape::Steps => self.pieces().map(|(x, _, mass)| (x, mass)).collect(),
            Shape::Straight => {
                let level = |(start, end, mass): (f64, f64, f64)| {
                    [start, end].map(|x| (x, mass / (end - start)))
                };
                self.pieces().skip(1).flat_map(level).collect()
            }
        }
    }
}

fn area(left: (f64, f64), right: (f64, f64)) -> f64 {
    (right.0 - left.0) * f64::midpoint(left.1, right.1)
}

fn running_total(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let add = |total: &mut f64, value: f64| {
        *total += value;
        Some(*total)
    };
    values.scan(0.0, add).collect()
}
