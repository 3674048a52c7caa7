//! The mistake that every published schema makes about solids with cavities.
//!
//! The shell of a cavity is reversed, and reversing wraps each face in an `oriented_face`. The rules
//! that ask for a kind of face then meet the wrapper. To see what they would say of the faces
//! themselves, they are run again on a copy of the file in which no shell is reversed.

use super::demote;
use crate::express::eval::{Machine, Population, STACK_BYTES, Verdict};
use crate::express::{EntityId, Schema, WhereRule};
use crate::part21::{Instance, Value};
use crate::validate::Finding;
use crate::validate::conformance::lookup::all_instances;

const REASON: &str =
    "this rule looks at the reversed faces of a cavity, and not at the faces behind them";

pub(super) fn excuse(population: &Population, findings: &mut [Finding]) {
    let schema = population.schema;
    let suspects: Vec<_> = findings
        .iter_mut()
        .filter_map(|finding| {
            let position = population.position(finding.instance?)?;
            Some((rule_over_shells(schema, &finding.rule)?, position, finding))
        })
        .collect();
    if suspects.is_empty() {
        return;
    }
    let instances = unreversed(population);
    let check_again = || {
        let mended = Population::new(schema, &instances, true);
        let mut machine = Machine::new(&mended);
        for ((entity, rule), position, finding) in suspects {
            if matches!(machine.entity_rule(rule, entity, position), Verdict::Passed) {
                demote(finding, REASON);
            }
        }
    };
    std::thread::scope(|scope| {
        // If no thread can be started, the findings stay violations.
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        drop(thread.spawn_scoped(scope, check_again));
    });
}

/// The rule with this name, if it goes through all the shells of a solid.
fn rule_over_shells<'a>(schema: &'a Schema, name: &str) -> Option<(EntityId, &'a WhereRule)> {
    let (entity, label) = name.split_once('.')?;
    let entity = schema.entity_named(entity)?;
    let rule = schema[entity]
        .where_rules
        .iter()
        .find(|it| it.label == label)?;
    rule.text.contains("msb_shells").then_some((entity, rule))
}

fn unreversed(population: &Population) -> Vec<Instance> {
    let mut instances = population.instances.to_vec();
    for shell in all_instances(population).filter(|it| it.is_a("oriented_closed_shell")) {
        let records = &mut instances[shell.position as usize].records;
        for value in records.iter_mut().flat_map(|record| &mut record.values) {
            // Its orientation is its only enumeration.
            if let Value::Enumeration(orientation) = value {
                "T".clone_into(orientation);
            }
        }
    }
    instances
}
