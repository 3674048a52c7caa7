//! Monte Carlo simulation of the total cost and delay of a set of risks.
//!
//! [`selection`] picks the risks, and [`portfolio`] one loss for each, which it groups by unit.
//! [`sampling`] draws each group's total in every trial, and [`total`] reads the figures off them.

mod caveats;
mod output;
mod portfolio;
mod sampling;
mod selection;
mod total;

pub use total::Total;

use crate::risk::{Probabilities, QuantityKind, RiskModel, Stage};
use crate::text::figure;
use crate::{Error, ErrorKind, Result, Warnings};
use portfolio::Portfolio;
use selection::Selection;
use serde::Serialize;

/// Each trial's total takes eight bytes.
const MOST_TRIALS: usize = 50_000_000;
const FEWEST_TRIALS: usize = 100;
/// Fewer trials than this are never chosen, only asked for.
const FEWEST_USUAL_TRIALS: usize = 1000;

/// What to simulate, and how.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SimulationOptions {
    /// The names of the models whose risks count; all models if there is none.
    pub models: Vec<String>,
    /// The id, name or IRI of a product, to count only the risks that hit it or its parts.
    pub product: Option<String>,
    /// Risks with one of these statuses are left out.
    pub skip_statuses: Vec<String>,
    /// The same seed gives the same figures, on any number of cores.
    pub seed: u64,
    /// By default a million, or fewer for a register with very many events.
    pub trials: Option<usize>,
    /// The time over which frequencies act.
    pub years: f64,
    pub(crate) probabilities: Probabilities,
}

impl Default for SimulationOptions {
    fn default() -> Self {
        Self {
            models: Vec::new(),
            product: None,
            skip_statuses: Vec::new(),
            seed: 0,
            trials: None,
            years: 1.0,
            probabilities: Probabilities::default(),
        }
    }
}

/// How much work a simulation may take, in trials and in random draws.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    usual_trials: usize,
    usual_draws: f64,
    most_draws: f64,
}

impl Effort {
    pub const FULL: Self = Self {
        usual_trials: 1_000_000,
        usual_draws: 1e9,
        most_draws: 5e10,
    };
    /// For a page, which someone waits for.
    pub const QUICK: Self = Self {
        usual_trials: 100_000,
        usual_draws: 3e7,
        most_draws: 3e8,
    };

    fn trials(self, asked: Option<usize>, draws_per_trial: f64) -> Result<usize> {
        let affordable = (self.usual_draws / draws_per_trial) as usize;
        let usual = affordable / FEWEST_USUAL_TRIALS * FEWEST_USUAL_TRIALS;
        let trials = asked.unwrap_or(usual.clamp(FEWEST_USUAL_TRIALS, self.usual_trials));
        if !(FEWEST_TRIALS..=MOST_TRIALS).contains(&trials) {
            let most = figure(MOST_TRIALS as f64);
            let message = format!("a simulation takes from {FEWEST_TRIALS} to {most} trials");
            return Err(Error::new(ErrorKind::Usage, message));
        }
        if trials as f64 * draws_per_trial > self.most_draws {
            let [trials, draws] = [trials as f64, draws_per_trial].map(figure);
            let message = format!("{trials} trials of about {draws} events each are too many");
            return Err(Error::new(ErrorKind::Limit, message)
                .with_hint("check the frequencies, or simulate fewer trials or years"));
        }
        Ok(trials)
    }
}

/// The total cost and delay of a set of risks. It shows as text, and serialises as JSON.
#[derive(Debug, Clone)]
pub struct Simulation {
    pub(crate) trials: usize,
    seed: u64,
    product: Option<String>,
    /// How many risks were looked at.
    risks: usize,
    pub(crate) before: Outcome,
    /// `None` if no risk is estimated again.
    pub(crate) after: Option<Outcome>,
    pub(crate) assumptions: Vec<String>,
    pub(crate) left_out: Vec<LeftOut>,
    warnings: Warnings,
}

/// The figures at one stage. The totals of both stages are in the same order.
#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    pub totals: Vec<Total>,
    pub hit_probability: Option<f64>,
}

/// A risk that some of the figures lack.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct LeftOut {
    #[serde(skip)]
    pub risk: usize,
    risk_id: String,
    name: String,
    /// "cost", "delay", "hit probability" or "after treatment".
    pub from: Vec<&'static str>,
    pub reason: String,
}

impl Outcome {
    fn of_kind(&self, kind: QuantityKind) -> &[Total] {
        let start = self.totals.partition_point(|it| it.kind < kind);
        let end = self.totals.partition_point(|it| it.kind <= kind);
        &self.totals[start..end]
    }
}

impl Simulation {
    /// Simulates these risks of a model, or those of them that hit the product of the options.
    pub(crate) fn run(
        model: &RiskModel,
        risks: &[usize],
        options: &SimulationOptions,
        effort: Effort,
    ) -> Result<Self> {
        if !(1e-9..=1e6).contains(&options.years) {
            let message = "the years must be a positive number, up to a million";
            return Err(Error::new(ErrorKind::Usage, message));
        }
        let portfolio = Portfolio::of(&Selection::new(model, risks, options)?);
        let trials = effort.trials(options.trials, portfolio.draws_per_trial())?;
        let mut totals = [Vec::new(), Vec::new()];
        for group in &portfolio.groups {
            let simulate = |stage| Total::simulate(model, group, stage, trials, options.seed);
            let before = simulate(Stage::Before)?;
            if portfolio.is_treated {
                totals[1].push(match group.is_treated() {
                    true => simulate(Stage::After)?,
                    false => before.clone(),
                });
            }
            totals[0].push(before);
        }
        let [before, after] = [Stage::Before, Stage::After].map(|stage| Outcome {
            totals: std::mem::take(&mut totals[stage as usize]),
            hit_probability: portfolio.hit_probability[stage as usize],
        });
        Ok(Self {
            trials,
            seed: options.seed,
            product: options.product.clone(),
            risks: portfolio.risks,
            before,
            after: portfolio.is_treated.then_some(after),
            assumptions: portfolio.assumptions,
            left_out: portfolio.left_out,
            warnings: portfolio.warnings,
        })
    }

    /// The total cost in each currency, since different currencies are never added.
    pub fn cost(&self) -> &[Total] {
        self.before.of_kind(QuantityKind::Cost)
    }

    /// The total delay. There are several where units do not convert, as working days and days.
    pub fn delay(&self) -> &[Total] {
        self.before.of_kind(QuantityKind::Delay)
    }

    /// The cost after treatment; empty if no risk is estimated again.
    pub fn residual_cost(&self) -> &[Total] {
        (self.after.as_ref()).map_or(&[], |after| after.of_kind(QuantityKind::Cost))
    }

    /// The delay after treatment; empty if no risk is estimated again.
    pub fn residual_delay(&self) -> &[Total] {
        (self.after.as_ref()).map_or(&[], |after| after.of_kind(QuantityKind::Delay))
    }

    /// The probability that at least one of the risks with a numeric likelihood occurs.
    pub fn hit_probability(&self) -> Option<f64> {
        self.before.hit_probability
    }

    /// What to know before trusting the figures, such as how many risks were left out.
    pub fn warnings(&self) -> &Warnings {
        &self.warnings
    }
}
