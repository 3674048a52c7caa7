//! Reference data: the families of distributions, and the names of their parameters.

use super::distribution::{
    Counted, Distribution, HUGE, Moved, Smooth, triangular_sampler, usual_sampler,
};
use super::{Reason, is_called, plain};
use rand::distr::Distribution as Sample;
use statrs::distribution::{
    Beta, Binomial, Gamma, LogNormal, Normal, Poisson, Triangular, Uniform, Weibull,
};
use std::sync::Arc;

/// The largest count or shape for which the series in `statrs` end soon and stay exact.
const LARGEST_COUNT: f64 = 1e9;
/// The same for the incomplete beta function, which stops after a fixed number of terms.
const LARGEST_SPREAD: f64 = 1e4;

/// A parameter's name, then the other names that it goes by.
type Names = &'static [&'static str];

struct Family {
    names: Names,
    parameters: &'static [Names],
    build: fn(&Given) -> Option<Arc<dyn Distribution>>,
}

/// Parameters that every family takes.
const MOMENTS: &[Names] = &[
    &["mean", "expected value"],
    &["variance"],
    &["standard deviation", "std dev", "sd"],
];
const MINIMUM: Names = &["minimum", "min", "lower bound", "lower limit", "a"];
const MAXIMUM: Names = &["maximum", "max", "upper bound", "upper limit", "b"];
const MODE: Names = &["mode", "most likely*", "peak", "c"];
/// The ends of a 90% range.
const P5: Names = &["5th percentile", "p5"];
const P95: Names = &["95th percentile", "p95"];
/// How many standard deviations of a normal distribution a 90% range spans.
const RANGE_WIDTH: f64 = 2.0 * 1.644_853_626_951_472_2;

const FAMILIES: &[Family] = &[
    Family {
        names: &["normal", "gaussian", "gauss"],
        parameters: &[
            &["mean", "mu", "μ"],
            &["standard deviation", "sigma", "σ"],
            P5,
            P95,
        ],
        build: |given| match given.range() {
            Some((low, high)) => {
                smooth(Normal::new(low.midpoint(high), (high - low) / RANGE_WIDTH))
            }
            None => smooth(Normal::new(given.get("mean")?, given.variance()?.sqrt())),
        },
    },
    Family {
        names: &["log-normal", "lognormal", "lognorm"],
        parameters: &[
            &["mu", "μ", "log mean"],
            &["sigma", "σ", "log standard deviation"],
            P5,
            P95,
        ],
        build: log_normal,
    },
    Family {
        names: &["uniform", "rectangular"],
        parameters: &[MINIMUM, MAXIMUM],
        build: |given| {
            let (minimum, maximum) = given.pair("minimum", "maximum", |mean, variance| {
                let reach = (3.0 * variance).sqrt();
                (mean - reach, mean + reach)
            })?;
            smooth(Uniform::new(minimum, maximum))
        },
    },
    Family {
        names: &["triangular", "triangle", "triang", "tri"],
        parameters: &[MINIMUM, MODE, MAXIMUM],
        build: |given| {
            let (low, high) = (given.get("minimum")?, given.get("maximum")?);
            Some(Arc::new(Smooth {
                unscaled: Triangular::new(low, high, given.get("mode")?).ok()?,
                scale: 1.0,
                sampler: triangular_sampler,
            }))
        },
    },
    Family {
        names: &["PERT", "beta-PERT", "betapert"],
        parameters: &[MINIMUM, MODE, MAXIMUM],
        build: pert,
    },
    Family {
        names: &["exponential"],
        parameters: &[&["rate", "lambda", "λ", "failure rate"], &["mean", "scale"]],
        build: |given| {
            let mean = given.get("rate").map(f64::recip).or(given.get("mean"))?;
            // `Exp` computes 1 - exp(-x), which loses the digits of a rare failure.
            scaled(Weibull::new(1.0, 1.0), mean)
        },
    },
    Family {
        names: &["Weibull"],
        parameters: &[
            &["shape", "k", "beta"],
            &["scale", "lambda", "λ", "eta", "characteristic life"],
        ],
        build: |given| scaled(Weibull::new(given.get("shape")?, 1.0), given.get("scale")?),
    },
    Family {
        names: &["beta"],
        parameters: &[&["alpha", "α", "a"], &["beta", "β", "b"]],
        build: beta,
    },
    Family {
        names: &["gamma"],
        parameters: &[
            &["shape", "k", "alpha", "α"],
            &["rate", "beta", "β", "lambda"],
            &["scale", "theta", "θ"],
        ],
        build: gamma,
    },
    Family {
        names: &["binomial"],
        parameters: &[
            &["trials", "n", "number of*"],
            &["probability", "p", "probability of*", "success probability"],
        ],
        build: binomial,
    },
    Family {
        names: &["Poisson"],
        parameters: &[&["mean", "rate", "lambda", "λ"]],
        build: |given| {
            let mean = given.get("mean").filter(|mean| *mean <= LARGEST_COUNT)?;
            Some(Arc::new(Counted(Poisson::new(mean).ok()?)))
        },
    },
];

/// The family's own name and its arithmetic. `moments` stand in for parameters of their names.
pub(super) fn distribution<'a>(
    written: &'a str,
    parameters: &[(String, f64)],
    moments: &[(&'static str, Option<f64>)],
) -> (&'a str, Result<Arc<dyn Distribution>, Reason>) {
    match Family::named(written) {
        Some(family) => (family.names[0], family.distribution(parameters, moments)),
        None if plain(written).is_empty() => {
            (written, Err("the distribution names no family".to_owned()))
        }
        None => (
            written,
            Err(format!(
                "the family '{written}' is not in the reference data"
            )),
        ),
    }
}

/// The family's name in the reference data.
pub(crate) fn family_named(written: &str) -> Option<&'static str> {
    Family::named(written).map(|family| family.names[0])
}

/// The family and its parameters under the names, and in the order, of the reference data.
pub(crate) fn canonical(
    written: &str,
    mut parameters: Vec<(String, f64)>,
) -> (String, Vec<(String, f64)>) {
    let Some(family) = Family::named(written) else {
        return (written.to_owned(), parameters);
    };
    for (name, _) in &mut parameters {
        if let Some(known) = family.parameter(name) {
            known.clone_into(name);
        }
    }
    let known = || family.parameters.iter().chain(MOMENTS);
    parameters.sort_by_key(|(name, _)| known().position(|names| names[0] == name));
    (family.names[0].to_owned(), parameters)
}

impl Family {
    fn named(written: &str) -> Option<&'static Self> {
        let wanted = plain(written);
        let wanted = wanted.trim_end_matches(" distribution");
        let is_wanted = |name: &&str| plain(name) == wanted;
        FAMILIES.iter().find(|it| it.names.iter().any(is_wanted))
    }

    fn distribution(
        &self,
        parameters: &[(String, f64)],
        moments: &[(&'static str, Option<f64>)],
    ) -> Result<Arc<dyn Distribution>, Reason> {
        let family = self.names[0];
        let mut given = Given(Vec::new());
        for (written, value) in parameters {
            let name = self.parameter(written).ok_or_else(|| {
                format!("'{written}' is not a parameter of the {family} distribution")
            })?;
            if given.get(name).is_some_and(|earlier| earlier != *value) {
                return Err(format!("the parameter '{name}' has two values"));
            }
            given.0.push((name, *value));
        }
        given.0.extend(
            moments
                .iter()
                .filter_map(|(name, value)| Some((*name, (*value)?))),
        );
        let distribution = (self.build)(&given);
        distribution.ok_or_else(|| {
            format!("a parameter of the {family} distribution is missing or out of range")
        })
    }

    fn parameter(&self, written: &str) -> Option<&'static str> {
        let name = plain(written);
        let name = name.trim_end_matches(" parameter");
        let mut known = self.parameters.iter().chain(MOMENTS);
        known
            .find(|names| names.iter().any(|pattern| is_called(name, pattern)))
            .map(|names| names[0])
    }
}

/// Values by the first name of their parameter. An earlier one wins.
struct Given(Vec<(&'static str, f64)>);

impl Given {
    /// NaN for a value too large or too small to compute with, which every family refuses.
    fn get(&self, wanted: &str) -> Option<f64> {
        let (_, value) = self.0.iter().find(|(name, _)| *name == wanted)?;
        let usable = *value == 0.0 || (1.0 / HUGE..HUGE).contains(&value.abs());
        Some(if usable { *value } else { f64::NAN })
    }

    fn range(&self) -> Option<(f64, f64)> {
        self.get(P5[0]).zip(self.get(P95[0]))
    }

    fn variance(&self) -> Option<f64> {
        match self.get("standard deviation") {
            Some(deviation) => (deviation >= 0.0).then_some(deviation * deviation),
            None => self.get("variance"),
        }
    }

    /// Two parameters, worked out from the mean and the variance if neither is given.
    fn pair(
        &self,
        a: &str,
        b: &str,
        from_moments: fn(f64, f64) -> (f64, f64),
    ) -> Option<(f64, f64)> {
        match (self.get(a), self.get(b)) {
            (None, None) => Some(from_moments(self.get("mean")?, self.variance()?)),
            (a, b) => a.zip(b),
        }
        .filter(|(a, b)| a.abs() < HUGE && b.abs() < HUGE)
    }
}

fn smooth<D: Sample<f64> + 'static, E>(distribution: Result<D, E>) -> Option<Arc<dyn Distribution>>
where
    Smooth<D>: Distribution,
{
    scaled(distribution, 1.0)
}

fn scaled<D: Sample<f64> + 'static, E>(
    unscaled: Result<D, E>,
    scale: f64,
) -> Option<Arc<dyn Distribution>>
where
    Smooth<D>: Distribution,
{
    let is_usable = (1.0 / HUGE..HUGE).contains(&scale);
    let unscaled = unscaled.ok().filter(|_| is_usable)?;
    Some(Arc::new(Smooth {
        unscaled,
        scale,
        sampler: usual_sampler,
    }))
}

/// A beta distribution between two bounds, whose mean gives the mode four times their weight.
fn pert(given: &Given) -> Option<Arc<dyn Distribution>> {
    let (low, high) = (given.get("minimum")?, given.get("maximum")?);
    let place = (given.get("mode")? - low) / (high - low);
    let beta = Beta::new(1.0 + 4.0 * place, 5.0 - 4.0 * place);
    Some(Arc::new(Moved {
        original: scaled(beta, high - low).filter(|_| (0.0..=1.0).contains(&place))?,
        sign: 1.0,
        shift: low,
    }))
}

/// A range of negative amounts gives the mirror image, for a saving.
fn log_normal(given: &Given) -> Option<Arc<dyn Distribution>> {
    if let Some((low, high)) = given.range() {
        let [a, b] = [low, high].map(|end| end.abs().ln());
        let original = smooth(LogNormal::new(a.midpoint(b), (a - b).abs() / RANGE_WIDTH));
        return Some(Arc::new(Moved {
            original: original.filter(|_| low < high && low * high > 0.0)?,
            sign: high.signum(),
            shift: 0.0,
        }));
    }
    let (mu, sigma) = given.pair("mu", "sigma", |mean, variance| {
        let log_variance = (variance / (mean * mean)).ln_1p();
        (mean.ln() - log_variance / 2.0, log_variance.sqrt())
    })?;
    smooth(LogNormal::new(mu, sigma))
}

fn beta(given: &Given) -> Option<Arc<dyn Distribution>> {
    let (alpha, beta) = given.pair("alpha", "beta", |mean, variance| {
        let size = mean * (1.0 - mean) / variance - 1.0;
        (mean * size, (1.0 - mean) * size)
    })?;
    let exact = alpha.min(beta) <= LARGEST_SPREAD && alpha.max(beta) <= LARGEST_COUNT;
    smooth(Beta::new(alpha, beta)).filter(|_| exact)
}

fn gamma(given: &Given) -> Option<Arc<dyn Distribution>> {
    let (shape, rate) = match given.get("scale") {
        Some(scale) => (given.get("shape")?, scale.recip()),
        None => given.pair("shape", "rate", |mean, variance| {
            (mean * mean / variance, mean / variance)
        })?,
    };
    scaled(Gamma::new(shape, 1.0), rate.recip()).filter(|_| shape <= LARGEST_COUNT)
}

fn binomial(given: &Given) -> Option<Arc<dyn Distribution>> {
    let (trials, probability) = given.pair("trials", "probability", |mean, variance| {
        let trials = (mean / (1.0 - variance / mean)).round();
        (trials, mean / trials)
    })?;
    let whole = trials.fract() == 0.0 && (1.0..=LARGEST_COUNT).contains(&trials);
    let exact = trials * probability * (1.0 - probability) <= LARGEST_SPREAD;
    let binomial = Binomial::new(probability, trials as u64)
        .ok()
        .filter(|_| whole && exact)?;
    Some(Arc::new(Counted(binomial)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_of_a_steep_or_wide_distribution_has_the_area_one() {
        for (family, shape, scale) in [
            ("gamma", 150.0, 1.0),
            ("gamma", 100.0, 1e4),
            ("Weibull", 100.0, 4e4),
        ] {
            let parameters = [("shape".to_owned(), shape), ("scale".to_owned(), scale)];
            let curve = distribution(family, &parameters, &[]).1.unwrap().curve();
            let strips = curve.windows(2).map(|it| (it[1].0 - it[0].0) * it[0].1);
            let area: f64 = strips.sum();
            assert!((area - 1.0).abs() < 0.01, "{family} {shape}: {area}");
        }
    }

    #[test]
    fn no_parameters_make_a_family_panic_or_leave_the_unit_range() {
        let odd = [
            f64::NAN,
            f64::INFINITY,
            -1.0,
            0.0,
            1e-300,
            1e-90,
            0.5,
            3.0,
            1e8,
            1e90,
            1e300,
        ];
        let mut built = 0;
        for family in FAMILIES {
            for (a, b) in odd.iter().flat_map(|a| odd.map(|b| (*a, b))) {
                let names = family.parameters.iter().map(|names| names[0].to_owned());
                let parameters: Vec<_> = names.zip([a, b, b]).take(3).collect();
                let Ok(distribution) = family.distribution(&parameters, &[]) else {
                    continue;
                };
                built += 1;
                for x in odd {
                    let value = distribution.cdf(x) + distribution.survival(x);
                    assert!(
                        value.is_nan() || (value - 1.0).abs() < 1e-3,
                        "{parameters:?} at {x}"
                    );
                }
                assert!(distribution.curve().len() <= 202);
            }
        }
        assert!(built > 100);
    }
}
