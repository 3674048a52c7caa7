//! The arithmetic of a distribution, over `statrs`.

use statrs::distribution::{Continuous, ContinuousCDF, Discrete, DiscreteCDF};
use statrs::statistics::Distribution as Moments;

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
}

/// A continuous distribution, stretched by a scale. `statrs` raises a scale to the power of the
/// shape, which overflows, so it gets the distribution at scale 1.
pub(super) struct Smooth<D> {
    pub unscaled: D,
    pub scale: f64,
}

/// A distribution of counts.
pub(super) struct Counted<D>(pub D);

impl<D> Distribution for Smooth<D>
where
    D: ContinuousCDF<f64, f64> + Continuous<f64, f64> + Moments<f64> + Send + Sync,
{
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
    D: DiscreteCDF<u64, f64> + Discrete<u64, f64> + Moments<f64> + Send + Sync,
{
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
