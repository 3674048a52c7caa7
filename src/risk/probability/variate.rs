//! A number that is fixed or random, with its exact moments and a way to draw it.

use super::Reason;
use super::distribution::{Distribution, HUGE};
use std::sync::Arc;

/// The random number generator. Its stream is the same on every platform.
pub(crate) type Generator = rand::rngs::Xoshiro256PlusPlus;

/// A lower tail this thin is taken as none, so that a normal distribution can be a frequency.
const NEGLIGIBLE: f64 = 1e-4;

#[derive(Clone)]
pub(crate) struct Variate {
    pub mean: f64,
    pub variance: f64,
    /// The distribution, and what its values are multiplied by. `None` for a fixed number.
    random: Option<(Arc<dyn Distribution>, f64)>,
}

impl Variate {
    pub fn fixed(value: f64) -> Result<Self, Reason> {
        let fixed = Self {
            mean: value,
            variance: 0.0,
            random: None,
        };
        (value.abs() < HUGE)
            .then_some(fixed)
            .ok_or_else(|| "the number is missing or too large".to_owned())
    }

    pub(super) fn random(distribution: Arc<dyn Distribution>) -> Result<Self, Reason> {
        let (mean, deviation) = distribution.mean_and_deviation();
        let random = Self {
            mean,
            variance: deviation * deviation,
            random: Some((distribution, 1.0)),
        };
        (mean.abs() < HUGE && deviation < HUGE)
            .then_some(random)
            .ok_or_else(|| "the distribution's mean and variance cannot be computed".to_owned())
    }

    pub fn times(&self, factor: f64) -> Self {
        Self {
            mean: self.mean * factor,
            variance: self.variance * factor * factor,
            random: (self.random.clone()).map(|(distribution, own)| (distribution, own * factor)),
        }
    }

    pub fn is_fixed(&self) -> bool {
        self.random.is_none()
    }

    /// P(X > x), for a variate that is not turned round by a negative factor.
    pub fn survival(&self, x: f64) -> f64 {
        match &self.random {
            Some((distribution, factor)) => distribution.survival(x / factor),
            None => f64::from(self.mean > x),
        }
    }

    pub fn can_be_negative(&self) -> bool {
        self.mean < 0.0 || self.survival(-1e-30) < 1.0 - NEGLIGIBLE
    }

    /// Fills the slice with independent draws.
    pub fn draw(&self, generator: &mut Generator, values: &mut [f64]) {
        match &self.random {
            Some((distribution, factor)) => {
                distribution.draw(generator, values);
                values.iter_mut().for_each(|value| *value *= factor);
            }
            None => values.fill(self.mean),
        }
    }
}
