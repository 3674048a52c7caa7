//! WHERE rules, UNIQUE rules and global rules, as findings.

use super::Coverage;
use super::checker::Checker;
use super::wording::{expectation, found, shortened};
use crate::express::eval::{Combination, Fault, Position, Site, Verdict};
use crate::express::{TypeId, WhereRule};
use crate::part21::Value;
use crate::validate::FindingKind;

impl<'a> Checker<'a> {
    /// Records a rule's verdict. `evidence` describes what was found, and is called only for a
    /// violation.
    pub fn record(
        &mut self,
        owner: &str,
        rule: &WhereRule,
        verdict: Verdict,
        evidence: impl FnOnce(&mut Self) -> String,
    ) {
        self.evaluations += 1;
        let name = || format!("{owner}.{}", rule.label);
        match verdict {
            Verdict::Passed => {}
            Verdict::NotEvaluated(fault) => self.skip(&name(), fault),
            Verdict::Violated(culprits) => {
                let message = format!("expected {}, found {}", expectation(rule), evidence(self));
                if culprits.is_empty() {
                    return self.report(FindingKind::Rule, &name(), message);
                }
                for culprit in culprits {
                    self.instance = Some(culprit);
                    self.report(FindingKind::Rule, &name(), message.clone());
                }
            }
        }
    }

    pub fn check_entity_rules(&mut self, combination: &Combination, position: Position) {
        for &id in &combination.lineage {
            let entity = &self.schema[id];
            for rule in &entity.where_rules {
                let verdict = self.machine.entity_rule(rule, id, position);
                self.record(&entity.name, rule, verdict, |checker| {
                    let values = checker.machine.evidence(rule, id, position);
                    if values.is_empty() {
                        "it false".to_owned()
                    } else {
                        shortened(&values.join(", "))
                    }
                });
            }
        }
    }

    pub fn check_type_rules(&mut self, value: &Value, id: TypeId, site: Site) {
        let ty = &self.schema[id];
        for rule in &ty.where_rules {
            let verdict = self.machine.type_rule(rule, id, value, site);
            self.record(&ty.name, rule, verdict, |checker| {
                found(checker.population, value)
            });
        }
    }

    pub fn check_unique_rules(&mut self, share: usize, shares: usize) {
        let schema = self.schema;
        let rules = schema
            .entity_ids()
            .flat_map(|id| schema[id].unique_rules.iter().map(move |rule| (id, rule)));
        for (entity, rule) in rules.skip(share).step_by(shares) {
            let owner = &schema[entity].name;
            let name = format!("{owner}.{}", rule.label);
            let attributes: Vec<&str> = rule
                .attributes
                .iter()
                .map(|id| schema[*id].name.as_str())
                .collect();
            for (position, earlier) in self.machine.unique_rule(rule, entity) {
                self.instance = Some(position);
                match earlier.map(|earlier| self.population.instance(earlier).id) {
                    Ok(id) => self.fault(
                        &name,
                        format!(
                            "expected every {owner} to have its own {}, found the same as in #{id}",
                            attributes.join(" and ")
                        ),
                    ),
                    Err(fault) => self.skip(&name, fault),
                }
            }
        }
    }

    pub fn check_global_rules(&mut self, share: usize, shares: usize) {
        // Global rules range over all instances of an entity, and an unknown record may be one of
        // them.
        let obstacle = match self.coverage {
            Coverage::Excerpt => Some(Fault::Missing),
            Coverage::Partial if self.population.has_unknown_records() => {
                Some(Fault::UnknownRecord)
            }
            _ => None,
        };
        for rule in self.schema.global_rules().skip(share).step_by(shares) {
            let verdicts = match &obstacle {
                Some(fault) => rule
                    .where_rules
                    .iter()
                    .map(|_| Verdict::NotEvaluated(fault.clone()))
                    .collect(),
                None => self.machine.global_rule(rule),
            };
            for (clause, verdict) in rule.where_rules.iter().zip(verdicts) {
                self.instance = None;
                let is_blamed =
                    matches!(&verdict, Verdict::Violated(culprits) if !culprits.is_empty());
                let evidence = if is_blamed {
                    "this instance among those counted"
                } else {
                    "it false"
                };
                self.record(&rule.name, clause, verdict, |_| evidence.to_owned());
            }
        }
    }
}
