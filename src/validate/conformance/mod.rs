//! Whether instances conform to an EXPRESS schema: their structure and the schema's own rules.

mod checker;
mod combination;
mod derived;
mod errata;
mod header;
mod instances;
mod lookup;
mod protocols;
mod rules;
mod selects;
mod values;
mod wording;

use super::{NotEvaluated, Outcome};
use crate::cancellation::Watch;
use crate::express::Schema;
use crate::express::eval::{Population, STACK_BYTES};
use crate::part21::{Document, Value};
use checker::Checker;
use rustc_hash::{FxHashMap, FxHashSet};
use std::thread;

pub(crate) use header::check_header;

/// Each thread has caches of its own, so more of them cost memory and gain little.
const MOST_THREADS: usize = 4;
/// Threads take turns at blocks of this many instances, since neighbouring instances share cached
/// results.
const RUN: usize = 512;

/// How much of a file the schema is meant to describe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coverage {
    /// The schema is the file's own, so a keyword that it lacks is a fault.
    Whole,
    /// The schema stands in for a larger one.
    Partial,
    /// Instances were left out, so a reference may dangle and users cannot be counted.
    Excerpt,
}

/// What all threads check.
struct Subject<'a> {
    population: Population<'a>,
    coverage: Coverage,
    /// The instance numbers that the REFERENCE section gives to instances of other files.
    external: FxHashSet<u64>,
    /// Once it is cancelled the checks stop, and the validator discards what they found.
    watch: Watch,
}

pub(crate) fn check(document: &Document, schema: &Schema, coverage: Coverage) -> Outcome {
    let external = document
        .header
        .references
        .iter()
        .filter_map(|reference| match reference.name {
            Value::Reference(id) => Some(id),
            _ => None,
        });
    let subject = Subject {
        population: Population::new(schema, &document.instances, coverage != Coverage::Excerpt),
        coverage,
        external: external.collect(),
        watch: Watch::current(),
    };
    let mut outcome = merge([check_header(&document.header), subject.check()]);
    protocols::drop_foreign_findings(&subject.population, &document.header, &mut outcome.findings);
    errata::excuse(&subject.population, &mut outcome.findings);
    outcome
}

impl Subject<'_> {
    /// Checks on several threads. The work is split the same way each time, so that a rule near its
    /// budget always ends the same way.
    fn check(&self) -> Outcome {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let threads = self
            .population
            .instances
            .len()
            .div_ceil(RUN)
            .clamp(1, cores.min(MOST_THREADS));
        thread::scope(|scope| {
            let spawn = |share| {
                thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, move || self.check_share(share, threads))
            };
            let workers: Vec<_> = (0..threads).map(spawn).collect();
            merge(workers.into_iter().map(|worker| {
                match worker {
                    Ok(worker) => worker
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                    Err(error) => {
                        unchecked("schema", format!("a thread could not be started: {error}"))
                    }
                }
            }))
        })
    }

    fn check_share(&self, share: usize, shares: usize) -> Outcome {
        let mut checker = Checker::new(self);
        let count = self.population.instances.len();
        for first in (share * RUN..count).step_by(shares * RUN) {
            if self.watch.is_cancelled() {
                return Outcome::default();
            }
            (first..count.min(first + RUN))
                .for_each(|position| checker.check_instance(position as u32));
        }
        checker.check_unique_rules(share, shares);
        checker.check_global_rules(share, shares);
        checker.finish()
    }
}

fn unchecked(rule: &str, reason: String) -> Outcome {
    Outcome {
        not_evaluated: vec![NotEvaluated::new(rule, reason)],
        ..Outcome::default()
    }
}

/// Puts findings in the order of the file, and counts equal causes together.
fn merge(parts: impl IntoIterator<Item = Outcome>) -> Outcome {
    let mut whole = Outcome::default();
    let mut skipped = Vec::new();
    for part in parts {
        whole.findings.extend(part.findings);
        whole.rule_evaluations += part.rule_evaluations;
        skipped.extend(part.not_evaluated);
    }
    whole.findings.sort_by(|a, b| {
        (a.line, a.instance, a.kind, &a.rule).cmp(&(b.line, b.instance, b.kind, &b.rule))
    });
    skipped.sort_by(|a, b| {
        (a.line, a.instance, &a.rule, &a.reason).cmp(&(b.line, b.instance, &b.rule, &b.reason))
    });
    let mut places = FxHashMap::default();
    for entry in skipped {
        let next = whole.not_evaluated.len();
        match *places
            .entry((entry.rule.clone(), entry.reason.clone()))
            .or_insert(next)
        {
            place if place == next => whole.not_evaluated.push(entry),
            place => whole.not_evaluated[place].count += entry.count,
        }
    }
    whole
}
