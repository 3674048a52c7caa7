//! One thread's share of a check, and what it has found so far.

use super::selects::Routes;
use super::{Coverage, Subject};
use crate::express::eval::{Machine, Population, Position};
use crate::express::{AttributeId, AttributeKind, Schema};
use crate::validate::{Finding, FindingKind, NotEvaluated, Outcome};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Checker<'a> {
    pub schema: &'a Schema,
    pub population: &'a Population<'a>,
    pub coverage: Coverage,
    pub external: &'a FxHashSet<u64>,
    pub machine: Machine<'a>,
    pub routes: Routes,
    /// The faults of each combination of entities, by its id, as rule names and messages.
    pub combinations: FxHashMap<usize, Vec<(&'static str, String)>>,
    /// Whether the type of a derived attribute has anything to check.
    pub constrained: FxHashMap<AttributeId, bool>,
    /// The instance and the attribute under check.
    pub instance: Option<Position>,
    pub attribute: Option<AttributeId>,
    /// The indexes that lead to the member of the attribute that is being checked.
    pub path: Vec<usize>,
    pub evaluations: u64,
    findings: Vec<Finding>,
    /// The current attribute's first finding of each rule, with how many more it has.
    pending: Vec<(Finding, u64)>,
    skipped: FxHashMap<(String, String), NotEvaluated>,
}

impl<'a> Checker<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        let population = &subject.population;
        Self {
            schema: population.schema,
            population,
            coverage: subject.coverage,
            external: &subject.external,
            machine: Machine::new(population),
            routes: Routes::default(),
            combinations: FxHashMap::default(),
            constrained: FxHashMap::default(),
            instance: None,
            attribute: None,
            path: Vec::new(),
            evaluations: 0,
            findings: Vec::new(),
            pending: Vec::new(),
            skipped: FxHashMap::default(),
        }
    }

    pub fn fault(&mut self, rule: &str, message: String) {
        self.report(FindingKind::Structure, rule, message);
    }

    pub fn report(&mut self, kind: FindingKind, rule: &str, message: String) {
        if let Some((_, more)) = self
            .pending
            .iter_mut()
            .find(|(first, _)| first.rule == rule)
        {
            *more += 1;
            return;
        }
        let mut finding = Finding::violation(kind, rule, message);
        if let Some(position) = self.instance {
            finding = finding.on(self.population.instance(position));
        }
        let Some(attribute) = self.attribute.map(|attribute| &self.schema[attribute]) else {
            return self.findings.push(finding);
        };
        let path: String = self
            .path
            .iter()
            .map(|offset| format!("[{}]", offset + 1))
            .collect();
        // Without this word, a reader would look for the value in the record.
        let origin = match attribute.kind {
            AttributeKind::Derived(_) => " (derived)",
            _ => "",
        };
        finding.message = format!("{}{path}{origin}: {}", attribute.name, finding.message);
        let first = &self.schema[attribute.original];
        self.pending.push((
            finding.in_attribute(&self.schema[first.owner].name, &first.name),
            0,
        ));
    }

    pub fn findings_so_far(&self) -> usize {
        self.findings.len()
    }

    /// Runs `check` on one attribute. Repeats of a rule are merged, so a fault in every member
    /// gives one finding.
    pub fn in_attribute(&mut self, attribute: AttributeId, check: impl FnOnce(&mut Self)) {
        self.attribute = Some(attribute);
        check(self);
        self.attribute = None;
        while let Some((mut finding, more)) = self.pending.pop() {
            if more > 0 {
                finding.message += &format!(" (and {more} more in this attribute)");
            }
            self.findings.push(finding);
        }
    }

    pub fn skip(&mut self, rule: &str, reason: impl ToString) {
        let entry = self.skipped.entry((rule.to_owned(), reason.to_string()));
        entry
            .and_modify(|entry| entry.count += 1)
            .or_insert_with_key(|(rule, reason)| {
                let entry = NotEvaluated::new(rule, reason);
                match self.instance {
                    Some(position) => entry.on(self.population.instance(position)),
                    None => entry,
                }
            });
    }

    pub fn finish(self) -> Outcome {
        Outcome {
            findings: self.findings,
            not_evaluated: self.skipped.into_values().collect(),
            rule_evaluations: self.evaluations,
        }
    }
}
