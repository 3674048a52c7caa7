//! Draws the total of some losses in every trial.
//!
//! The trials are cut into blocks, and each loss has its own random stream in each block. So the
//! totals do not depend on which thread takes which block, and a risk that a treatment leaves alone
//! has the same draws before and after. Within a block the sampler jumps from one event to the
//! next, so the work goes by the number of events, and not by trials times risks.

use crate::risk::probability::{Generator, Variate};
use crate::risk::{Loss, Occurrence};
use rand::SeedableRng;
use rand::distr::Distribution;
use statrs::distribution::Exp;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// Changing either of these changes the figures that a seed gives.
const BLOCK: usize = 8192;
const BATCH: usize = 512;

/// The total of each trial. Every loss comes with the number of its stream.
pub(super) fn totals(losses: &[(u64, &Loss)], trials: usize, seed: u64) -> Vec<f64> {
    let threads = thread::available_parallelism().map_or(1, usize::from);
    totals_on(threads, losses, trials, seed)
}

fn totals_on(threads: usize, losses: &[(u64, &Loss)], trials: usize, seed: u64) -> Vec<f64> {
    let mut totals = vec![0.0; trials];
    let blocks = Mutex::new(totals.chunks_mut(BLOCK).zip(0..));
    let watch = crate::cancellation::Watch::current();
    let next = || {
        let block = blocks.lock().unwrap_or_else(PoisonError::into_inner).next();
        block.filter(|_| !watch.is_cancelled())
    };
    let work = || {
        let mut events = Events::new();
        while let Some((totals, block)) = next() {
            for (stream, loss) in losses {
                let key = [*stream, block].into_iter().fold(seed, mixed);
                events.add(loss, &mut Generator::seed_from_u64(key), totals);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(trials.div_ceil(BLOCK)) {
            // If no thread can be had, this one does all the work.
            drop(thread::Builder::new().spawn_scoped(scope, work));
        }
        work();
    });
    totals
}

/// Makes one key of two, with no pattern between the keys of neighbouring numbers.
fn mixed(key: u64, part: u64) -> u64 {
    rand::Rng::next_u64(&mut Generator::seed_from_u64(key)) ^ part
}

/// A batch of events that wait for their amounts.
struct Events {
    /// The trial of each.
    trials: [u32; BATCH],
    count: usize,
    values: [f64; BATCH],
    waiting_time: Exp,
}

impl Events {
    fn new() -> Self {
        Self {
            trials: [0; BATCH],
            count: 0,
            values: [0.0; BATCH],
            waiting_time: Exp::new(1.0).expect("1 is a rate"),
        }
    }

    /// Adds what a loss brings in each trial of a block.
    fn add(&mut self, loss: &Loss, generator: &mut Generator, totals: &mut [f64]) {
        let (end, waiting_time) = (totals.len() as u32, self.waiting_time);
        let mut occur = |trial: u32, generator: &mut Generator| {
            self.trials[self.count] = trial;
            self.count += 1;
            if self.count == BATCH {
                self.settle(&loss.amounts, generator, totals);
            }
        };
        match &loss.occurrence {
            Occurrence::Probability(p) if *p > 0.0 => {
                // The trials without an event are geometric: the whole part of an exponential time.
                let mean_gap = -1.0 / (-p).ln_1p();
                let mut trial = 0;
                loop {
                    trial += (waiting_time.sample(generator) * mean_gap).min(BLOCK as f64) as u32;
                    if trial >= end {
                        break;
                    }
                    occur(trial, generator);
                    trial += 1;
                }
            }
            Occurrence::Frequency(rate) if !rate.is_fixed() => {
                // Each trial draws its own rate, and uses up that much of the wait for the next event.
                let (mut rates, mut wait) = ([0.0; BATCH], waiting_time.sample(generator));
                for start in (0..end).step_by(BATCH) {
                    rate.draw(generator, &mut rates);
                    for (trial, rate) in (start..end).zip(rates) {
                        wait -= rate.max(0.0);
                        while wait < 0.0 {
                            occur(trial, generator);
                            wait += waiting_time.sample(generator);
                        }
                    }
                }
            }
            Occurrence::Frequency(rate) if rate.mean > 0.0 => {
                let mut time = waiting_time.sample(generator) / rate.mean;
                while time < f64::from(end) {
                    occur(time as u32, generator);
                    time += waiting_time.sample(generator) / rate.mean;
                }
            }
            _ => {}
        }
        self.settle(&loss.amounts, generator, totals);
    }

    fn settle(&mut self, amounts: &[Variate], generator: &mut Generator, totals: &mut [f64]) {
        let values = &mut self.values[..std::mem::take(&mut self.count)];
        for amount in amounts {
            amount.draw(generator, values);
            for (trial, value) in self.trials.iter().zip(&*values) {
                totals[*trial as usize] += value;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::risk::{Estimate, Unit};

    const TRIALS: usize = 3 * BLOCK + 17;

    fn variate(family: &str, parameters: &[(&str, f64)]) -> Variate {
        let parameters = parameters
            .iter()
            .map(|(name, it)| ((*name).to_owned(), *it));
        let estimate = Estimate::distributed(family, parameters.collect(), Unit::default());
        estimate.variate().unwrap()
    }

    fn loss(occurrence: Occurrence, amount: Variate) -> Loss {
        Loss {
            occurrence,
            amounts: vec![amount],
            unit: Unit::default(),
        }
    }

    #[test]
    fn every_kind_of_occurrence_and_amount_has_its_mean_and_variance() {
        let occurrences = [
            Occurrence::Probability(0.3),
            Occurrence::Probability(1.0),
            Occurrence::Frequency(Variate::fixed(2.5).unwrap()),
            Occurrence::Frequency(variate("uniform", &[("min", 0.0), ("max", 4.0)])),
        ];
        let three_points = [("min", -2.0), ("mode", 1.0), ("max", 9.0)];
        let amounts = [
            Variate::fixed(3.0).unwrap(),
            variate("triangular", &three_points),
            variate("PERT", &three_points),
            variate("log-normal", &[("p5", -9.0), ("p95", -3.0)]),
            variate("gamma", &[("shape", 4.0), ("scale", 2.0)]),
            variate("binomial", &[("n", 12.0), ("p", 0.25)]).times(7.0),
        ];
        for (index, occurrence) in occurrences.iter().enumerate() {
            for amount in &amounts {
                let loss = loss(occurrence.clone(), amount.clone());
                let totals = totals(&[(1, &loss)], TRIALS, 58);
                let mean = totals.iter().sum::<f64>() / TRIALS as f64;
                let squares = totals.iter().map(|it| (it - mean).powi(2));
                let variance = squares.sum::<f64>() / TRIALS as f64;
                let error = (loss.variance() / TRIALS as f64).sqrt();
                let case = format!("occurrence {index}, amount of {}", amount.mean);
                assert!((mean - loss.mean()).abs() <= 4.0 * error, "{case}: {mean}");
                let off = (variance - loss.variance()).abs();
                assert!(off <= 0.06 * loss.variance(), "{case}: {variance}");
            }
        }
    }

    #[test]
    fn the_totals_depend_on_the_seed_and_not_on_the_threads() {
        let amount = variate("normal", &[("mean", 5.0), ("sd", 1.0)]);
        let loss = loss(Occurrence::Probability(0.5), amount);
        let on = |threads, seed| totals_on(threads, &[(1, &loss), (2, &loss)], TRIALS, seed);
        assert!(on(1, 7) == on(3, 7) && on(1, 7) != on(1, 8));
    }

    #[test]
    fn streams_and_blocks_are_independent() {
        let coin = loss(Occurrence::Probability(0.5), Variate::fixed(1.0).unwrap());
        let totals = totals(&[(0, &coin), (1, &coin)], TRIALS, 0);
        let share = totals.iter().filter(|it| **it == 1.0).count() as f64 / TRIALS as f64;
        assert!((share - 0.5).abs() < 0.015, "{share}");
        assert!(totals[..BLOCK] != totals[BLOCK..2 * BLOCK]);
    }
}
