//! A linear axis with round ticks.

/// A mark on an axis.
pub(super) struct Tick {
    pub position: f64,
    pub label: String,
}

/// Maps a range of values onto a range of pixels.
pub(super) struct Axis {
    low: f64,
    high: f64,
    start: f64,
    end: f64,
}

impl Axis {
    /// An axis that holds all the values, or `None` if none of them is finite.
    pub fn spanning(values: impl IntoIterator<Item = f64>, start: f64, end: f64) -> Option<Self> {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let ranges = finite.map(|value| (value, value));
        let (low, high) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let margin = if low == high { 1.0 } else { 0.0 };
        let (low, high) = (low - margin, high + margin);
        (high - low).is_normal().then_some(Self {
            low,
            high,
            start,
            end,
        })
    }

    /// The pixel of a value, to a tenth. A value outside the axis lies at its end.
    pub fn position(&self, value: f64) -> f64 {
        let share = ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0);
        ((self.start + share * (self.end - self.start)) * 10.0).round() / 10.0
    }

    /// About `count` ticks at multiples of 1, 2 or 5, no closer together than `least_step`.
    pub fn ticks(&self, count: u32, least_step: f64, label: impl Fn(f64) -> String) -> Vec<Tick> {
        let rough = ((self.high - self.low) / f64::from(count)).max(least_step);
        let magnitude = 10_f64.powf(rough.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * magnitude);
        let step = steps
            .find(|step| *step >= rough)
            .unwrap_or(10.0 * magnitude);
        let first = (self.low / step).ceil();
        (0..=count)
            .map(|index| (first + f64::from(index)) * step)
            .take_while(|value| *value <= self.high + step * 1e-9)
            .map(|value| Tick {
                position: self.position(value),
                label: label(value),
            })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::number;
    use super::*;

    #[test]
    fn ticks_are_round_and_lie_at_their_values() {
        let axis = Axis::spanning([6.0, 14.0, f64::NAN], 0.0, 80.0).unwrap();
        let ticks = axis.ticks(5, 0.0, number);
        let ticks: Vec<_> = ticks
            .iter()
            .map(|tick| (tick.position, &*tick.label))
            .collect();
        assert_eq!(
            ticks,
            [
                (0.0, "6"),
                (20.0, "8"),
                (40.0, "10"),
                (60.0, "12"),
                (80.0, "14")
            ]
        );
    }

    #[test]
    fn a_single_value_lies_in_the_middle() {
        assert_eq!(
            Axis::spanning([3.0], 0.0, 80.0).unwrap().position(3.0),
            40.0
        );
    }

    #[test]
    fn a_range_that_cannot_be_measured_gives_no_axis() {
        assert!(Axis::spanning([f64::MIN, f64::MAX], 0.0, 1.0).is_none());
        assert!(Axis::spanning([f64::INFINITY], 0.0, 1.0).is_none());
    }
}
