//! The arithmetic of a distribution, over `statrs`.

use super::Generator;
use rand::RngExt;
use rand::distr::Distribution as Sample;
use statrs::distribution::{Continuous, ContinuousCDF, Discrete, DiscreteCDF, Triangular};
use statrs::statistics::{Distribution as Moments, Mode};
use std::sync::Arc;

/// Points in a plotted curve.
const CURVE_POINTS: u32 = 200;
/// The probability that a plot leaves out at each end.
const TAIL: f64 = 0.001;
/// Values beyond this size count as infinite, and its inverse as zero: `statrs` panics on overflow.
pub(super) const HUGE: f64 = 1e100;

/// A distribution of one variable. A value that it cannot give is NaN.
pub(super) trait Distribution: Send + Sync {
    /// P(X <= x)
    fn cdf(&self, x: f64) -> f64;
    /// P(X > x), which is exact in the far tail where `1 - up_to` is not.
    fn survival(&self, x: f64) -> f64;
    fn is_discrete(&self) -> bool;
    fn takes_whole_numbers(&self) -> bool {
        false
    }
    fn mean_and_deviation(&self) -> (f64, f64);
    fn curve(&self) -> Vec<(f64, f64)>;
    /// Fills the slice with independent draws. Only a distribution with a mean is asked to.
    fn draw(&self, generator: &mut Generator, values: &mut [f64]);
}

/// A continuous distribution, stretched by a scale. `statrs` raises a scale to the power of the
/// shape, which overflows, so it gets the distribution at scale 1.
pub(super) struct Smooth<D> {
    pub unscaled: D,
    pub scale: f64,
    /// Fills a slice with draws at scale 1.
    pub sampler: fn(&D, &mut Generator, &mut [f64]),
}

/// The sampler that `statrs` has.
pub(super) fn usual_sampler(of: &impl Sample<f64>, generator: &mut Generator, values: &mut [f64]) {
    values.fill_with(|| of.sample(generator));
}

/// A weighted mean of the lesser and the greater of two uniform numbers is triangular. Unlike the
/// inverse of the distribution function it has no branch to mispredict.
pub(super) fn triangular_sampler(of: &Triangular, generator: &mut Generator, values: &mut [f64]) {
    let (low, mode, high) = (of.min(), of.mode().unwrap_or(f64::NAN), of.max());
    let [rising, falling] = [mode - low, high - mode].map(|it| it / f64::from(u32::MAX));
    values.fill_with(|| {
        let bits: u64 = generator.random();
        let (a, b) = (bits as u32, (bits >> 32) as u32);
        low + falling * f64::from(a.min(b)) + rising * f64::from(a.max(b))
    });
}

/// A distribution of counts.
pub(super) struct Counted<D>(pub D);

impl<D> Distribution for Smooth<D>
where
    D: ContinuousCDF<f64, f64> + Continuous<f64, f64> + Moments<f64> + Send + Sync,
{
    fn draw(&self, generator: &mut Generator, values: &mut [f64]) {
        (self.sampler)(&self.unscaled, generator, values);
        values.iter_mut().for_each(|value| *value *= self.scale);
    }

    fn cdf(&self, x: f64) -> f64 {
        self.unscaled.cdf(tamed(x / self.scale))
    }

    fn survival(&self, x: f64) -> f64 {
        self.unscaled.sf(tamed(x / self.scale))
    }

    fn is_discrete(&self) -> bool {
        false
    }

    fn mean_and_deviation(&self) -> (f64, f64) {
        let (mean, deviation) = moments(&self.unscaled);
        (mean * self.scale, deviation * self.scale)
    }

    fn curve(&self) -> Vec<(f64, f64)> {
        let (first, last) = plot_range(self);
        // `pdf` overflows for a gamma distribution with a shape near 150.
        let density = |x: f64| self.unscaled.ln_pdf(tamed(x / self.scale)).exp() / self.scale;
        let at = |step| first + (last - first) * f64::from(step) / f64::from(CURVE_POINTS);
        (0..=CURVE_POINTS)
            .map(at)
            .map(|x| (x, density(x)))
            .collect()
    }
}

impl<D> Distribution for Counted<D>
where
    D: DiscreteCDF<u64, f64> + Discrete<u64, f64> + Moments<f64> + Sample<f64> + Send + Sync,
{
    fn draw(&self, generator: &mut Generator, values: &mut [f64]) {
        usual_sampler(&self.0, generator, values);
    }

    fn cdf(&self, x: f64) -> f64 {
        count(x).map_or(0.0, |count| self.0.cdf(count))
    }

    fn survival(&self, x: f64) -> f64 {
        count(x).map_or(1.0, |count| self.0.sf(count))
    }

    fn is_discrete(&self) -> bool {
        true
    }

    fn takes_whole_numbers(&self) -> bool {
        true
    }

    fn mean_and_deviation(&self) -> (f64, f64) {
        moments(&self.0)
    }

    fn curve(&self) -> Vec<(f64, f64)> {
        let (first, last) = plot_range(self);
        let first = count(first - 0.5).unwrap_or(0);
        let last = count(last + 1.5).unwrap_or(0).min(self.0.max());
        let step = last.saturating_sub(first) / u64::from(CURVE_POINTS) + 1;
        (first..=last)
            .step_by(step as usize)
            .map(|k| (k as f64, self.0.pmf(k)))
            .collect()
    }
}

/// A continuous distribution that is moved along its axis, and perhaps turned round first.
pub(super) struct Moved {
    pub original: Arc<dyn Distribution>,
    /// 1, or -1 to turn it round.
    pub sign: f64,
    pub shift: f64,
}

impl Moved {
    fn tail(&self, x: f64, is_lower: bool) -> f64 {
        let x = (x - self.shift) * self.sign;
        if is_lower == (self.sign > 0.0) {
            self.original.cdf(x)
        } else {
            self.original.survival(x)
        }
    }
}

impl Distribution for Moved {
    fn draw(&self, generator: &mut Generator, values: &mut [f64]) {
        self.original.draw(generator, values);
        for value in values {
            *value = *value * self.sign + self.shift;
        }
    }

    fn cdf(&self, x: f64) -> f64 {
        self.tail(x, true)
    }

    fn survival(&self, x: f64) -> f64 {
        self.tail(x, false)
    }

    fn is_discrete(&self) -> bool {
        false
    }

    fn mean_and_deviation(&self) -> (f64, f64) {
        let (mean, deviation) = self.original.mean_and_deviation();
        (mean * self.sign + self.shift, deviation)
    }

    fn curve(&self) -> Vec<(f64, f64)> {
        let points = self.original.curve().into_iter();
        let mut points = Vec::from_iter(points.map(|(x, y)| (x * self.sign + self.shift, y)));
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    }
}

fn tamed(x: f64) -> f64 {
    if x.is_nan() || x.abs() < 1.0 / HUGE {
        0.0
    } else {
        x.clamp(-HUGE, HUGE)
    }
}

/// The largest count that is not above `x`.
fn count(x: f64) -> Option<u64> {
    (x >= 0.0).then(|| x.min(1e15) as u64)
}

fn moments(distribution: &impl Moments<f64>) -> (f64, f64) {
    (
        distribution.mean().unwrap_or(f64::NAN),
        distribution.std_dev().unwrap_or(f64::NAN),
    )
}

/// The values that cut off the two tails, by bisection within Chebyshev's bound.
fn plot_range(distribution: &impl Distribution) -> (f64, f64) {
    let (mean, deviation) = distribution.mean_and_deviation();
    let reach = deviation / TAIL.sqrt();
    let quantile = |probability: f64| {
        let (mut low, mut high) = (tamed(mean - reach), tamed(mean + reach));
        for _ in 0..50 {
            let middle = f64::midpoint(low, high);
            if distribution.cdf(middle) < probability {
                low = middle;
            } else {
                high = middle;
            }
        }
        high
    };
    (quantile(TAIL), quantile(1.0 - TAIL))
}
