//! Whether the schema allows an instance's combination of entities.

use super::wording::choices;
use crate::express::eval::Combination;
use crate::express::{EntityId, Schema, SupertypeExpr, reachable};

/// Each fault as its rule and its message.
pub(super) fn faults(schema: &Schema, combination: &Combination) -> Vec<(&'static str, String)> {
    let names = |entities: &[EntityId]| {
        choices(entities.iter().map(|entity| schema[*entity].name.as_str()))
    };
    let present = |mut entities: Vec<EntityId>| {
        entities.sort();
        entities.dedup();
        entities.retain(|entity| combination.is_a(*entity));
        entities
    };
    let mut faults = Vec::new();
    if combination.complex {
        let mut missing = combination.lineage.clone();
        missing.retain(|entity| {
            combination
                .records
                .iter()
                .all(|(written, _)| written != entity)
        });
        if !missing.is_empty() {
            faults.push((
                "subtypes",
                format!(
                    "expected a record for every supertype, found none for {}",
                    names(&missing)
                ),
            ));
        }
        let relatives = |entity: EntityId| {
            present([&schema[entity].supertypes[..], &schema[entity].subtypes].concat())
        };
        let related = reachable(combination.lineage.first().copied(), relatives);
        if let Some(unrelated) = combination
            .lineage
            .iter()
            .find(|entity| !related.contains(entity))
        {
            let pair = names(&[related[0], *unrelated]);
            faults.push((
                "subtypes",
                format!(
                    "expected entities that inheritance connects, found unrelated ones: {pair}"
                ),
            ));
        }
    }
    for entity in combination.lineage.iter().map(|entity| &schema[*entity]) {
        let name = &entity.name;
        if entity.is_abstract && present(entity.subtypes.clone()).is_empty() {
            faults.push((
                "abstract",
                format!("expected a subtype of {name}, which is abstract, found none"),
            ));
        }
        for constraint in &entity.constraints {
            if !constraint.total_over.is_empty()
                && present(constraint.total_over.clone()).is_empty()
            {
                faults.push((
                    "subtypes",
                    format!(
                        "expected every {name} to be one of {}, found none",
                        names(&constraint.total_over)
                    ),
                ));
            }
            let Some(expression) = &constraint.expression else {
                continue;
            };
            let chosen = present(expression.entities());
            if !allows(expression, &chosen) {
                faults.push((
                    "subtypes",
                    format!(
                        "expected subtypes that ONEOF and AND allow together for {name}, found {}",
                        names(&chosen)
                    ),
                ));
            }
        }
    }
    faults
}

/// Whether a supertype expression allows exactly the `chosen` ones among the entities that it
/// names.
fn allows(expression: &SupertypeExpr, chosen: &[EntityId]) -> bool {
    let within = |operand: &SupertypeExpr| {
        let named = operand.entities();
        chosen
            .iter()
            .copied()
            .filter(|entity| named.contains(entity))
            .collect::<Vec<_>>()
    };
    match expression {
        _ if chosen.is_empty() => true,
        SupertypeExpr::Entity(_) => true,
        SupertypeExpr::OneOf(operands) => operands
            .iter()
            .any(|operand| within(operand).len() == chosen.len() && allows(operand, chosen)),
        SupertypeExpr::And(operands) => operands.iter().all(|operand| {
            let chosen = within(operand);
            !chosen.is_empty() && allows(operand, &chosen)
        }),
        SupertypeExpr::AndOr(operands) => operands
            .iter()
            .all(|operand| allows(operand, &within(operand))),
    }
}
