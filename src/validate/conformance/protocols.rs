//! Where the bundled MIM asks more than the older protocols that it stands in for.
//!
//! It follows AP242. A file of AP203, AP214 or the PDM schema is held only to what its own
//! protocol asks, so the other findings are dropped. A test compares these lists with their schemas.

use super::lookup::InstanceRef;
use crate::express::eval::Population;
use crate::part21::{Header, Value};
use crate::schemas::{MIM_NAME, older_protocol};
use crate::validate::Finding;

/// Edition 3 of AP214 does have `si_unit.WR1`, but one schema name serves all its editions.
const LATER_RULES: [&str; 2] = ["si_unit.WR1", "conversion_based_unit.WR1"];
/// The further rules that AP203 edition 1 lacks.
const LATER_THAN_AP203: [&str; 5] = [
    "day_in_month_number.WR1",
    "quantified_assembly_component_usage.WR1",
    "coordinated_universal_time_offset.WR1",
    "coordinated_universal_time_offset.WR2",
    "coordinated_universal_time_offset.WR3",
];

pub(super) fn drop_foreign_findings(
    population: &Population,
    header: &Header,
    findings: &mut Vec<Finding>,
) {
    let is_bundled = population.schema.name().eq_ignore_ascii_case(MIM_NAME);
    let Some(protocol) = older_protocol(&header.schema_names()).filter(|_| is_bundled) else {
        return;
    };
    findings.retain(|finding| {
        let instance = finding
            .instance
            .and_then(|number| InstanceRef::numbered(population, number));
        !lacks_rule(protocol, &finding.rule)
            && !instance.is_some_and(|it| is_older_form(protocol, it, &finding.rule))
    });
}

fn lacks_rule(protocol: &str, rule: &str) -> bool {
    LATER_RULES.contains(&rule)
        || protocol == "config_control_design" && LATER_THAN_AP203.contains(&rule)
}

/// Whether the finding comes from a unit that the protocol declares in another way.
fn is_older_form(protocol: &str, instance: InstanceRef, rule: &str) -> bool {
    // These were named units, with dimensions, before they became derived units with elements.
    let is_named_unit = |unit: InstanceRef| {
        (unit.is_a("area_unit") || unit.is_a("volume_unit"))
            && !unit.values().any(|value| matches!(value, Value::List(_)))
    };
    match rule {
        // AP214 edition 3 derives the dimensions, so it writes `*` for them.
        "derived" => {
            protocol == "automotive_design"
                && instance.is_a("conversion_based_unit")
                && instance.value("dimensions") == Some(&Value::Derived)
        }
        "subtypes" | "type" | "area_unit.WR1" | "volume_unit.WR1" => is_named_unit(instance),
        "measure_with_unit.WR1" => instance.get("unit_component").is_some_and(is_named_unit),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schemas::{Schemas, bundled_mim};

    #[test]
    fn no_rule_is_kept_that_the_published_schema_lacks() {
        let Some(folder) = crate::express::tests::published_schemas() else {
            return;
        };
        let ours = bundled_mim();
        for file in ["ap203.exp", "ap214e3.exp", "pdm-1.2.exp"] {
            let schemas = Schemas::from_paths(&[folder.join(file)]).unwrap();
            let theirs = schemas.given().unwrap().unwrap();
            let protocol = older_protocol(&[theirs.name()]).unwrap();
            let entities = ours.entity_ids().filter_map(|id| {
                let other = &theirs[theirs.entity_named(&ours[id].name)?];
                Some((&ours[id].name, &ours[id].where_rules, &other.where_rules))
            });
            let types = ours.type_ids().filter_map(|id| {
                let other = &theirs[theirs.type_named(&ours[id].name)?];
                Some((&ours[id].name, &ours[id].where_rules, &other.where_rules))
            });
            for (owner, our_rules, their_rules) in entities.chain(types) {
                for rule in our_rules {
                    let name = format!("{owner}.{}", rule.label);
                    let is_theirs = their_rules
                        .iter()
                        .any(|other| other.label.eq_ignore_ascii_case(&rule.label));
                    // A rule that counts id, name or description attributes needs those entities.
                    let cannot_fail = rule.text.contains("_ATTRIBUTE.")
                        && theirs.entity_named("id_attribute").is_none();
                    let is_fair = is_theirs || cannot_fail || lacks_rule(protocol, &name);
                    assert!(is_fair, "{file} lacks {name}");
                }
            }
        }
    }
}
