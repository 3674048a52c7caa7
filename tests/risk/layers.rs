//! The two layers give the same answers, and files translate between them.

use super::{edited, example, loaded, query, rows, translate, write_data};
use crate::support::{Sandbox, project, text};
use std::path::Path;
use steprdf::Query;

/// The concrete entities of ISO 10303-58 and of the MIMs of modules 1786, 1252 and 1064.
const MIM_ENTITIES: &str = "risk risk_relationship risk_perception_formation risk_perception_context risk_perception
    risk_perception_characterized_object risk_consequence risk_perception_relationship related_consequence
    causal_consequence risk_impact_assignment risk_perception_source_assignment risk_level risk_attitude
    event_occurrence_characterized_object event_probability probability_representation risk_measure risk_treatment
    risk_acceptance risk_analysis risk_assessment risk_communication risk_control risk_estimation risk_evaluation
    risk_identification risk_activity_structure contained_acceptance contained_analysis contained_communication
    contained_estimation contained_evaluation contained_identification contained_treatments monitor
    risk_event probability_generator event_occurrence relative_event_occurrence event_occurrence_relationship";

/// The concrete entities of the ARMs of modules 1786, 1252, 1274 and 1064.
const ARM_ENTITIES: &str = "risk risk_version risk_relationship risk_perception risk_perception_context risk_consequence
    risk_perception_relationship related_consequence causal_consequence risk_impact_assignment
    risk_perception_source_assignment risk_level risk_attitude risk_event risk_event_probability probability_representation
    probability_by_name probability_numeric probability_derived probability_named_value probability_numeric_value
    probability_derivation_parameter parameterized_distribution distribution_by_value value_function function_value_pair
    probability_distribution_parameter probability_function_value random_variable event relative_event event_relationship";

fn assert_has_entities(file: &Path, entities: &str) {
    let content = std::fs::read_to_string(file).unwrap();
    for entity in entities.split_whitespace() {
        assert!(
            content.contains(&format!("={}(", entity.to_uppercase())),
            "{} lacks {entity}",
            file.display()
        );
    }
}

/// The rows of every bundled SELECT query, less the activities of ISO 10303-58.
fn answers(file: &Path) -> Vec<(String, Vec<String>)> {
    let repository = loaded(&[file, &example("assembly.stp")]);
    let files = std::fs::read_dir(project("queries"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let names =
        files.filter_map(|path| Some(path.file_name()?.to_str()?.strip_suffix(".rq")?.to_owned()));
    let mut names: Vec<String> = names
        .filter(|name| !["dpv", "process", "properties", "unmatched"].contains(&name.as_str()))
        .collect();
    names.sort();
    let answer = |name: String| {
        let mut rows = rows(&repository, &Query::bundled(&name).unwrap());
        assert!(
            !rows.is_empty(),
            "{name} has no answer on {}",
            file.display()
        );
        rows.retain(|row| !row.contains("Foundry audit"));
        (name, rows)
    };
    names.into_iter().map(answer).collect()
}

#[test]
fn the_examples_use_every_concrete_entity() {
    assert_eq!(MIM_ENTITIES.split_whitespace().count(), 36 + 5);
    assert_has_entities(&example("risks.stp"), MIM_ENTITIES);
    assert_has_entities(&example("risks.arm.stp"), ARM_ENTITIES);
    assert_has_entities(
        &translate(&Sandbox::new(), &example("risks.stp"), "arm").0,
        ARM_ENTITIES,
    );
}

#[test]
fn the_examples_validate_with_no_warning() {
    for name in ["risks.stp", "risks.arm.stp"] {
        let report = Sandbox::new().ok(&["validate", text(&example(name)), "--format", "json"]);
        let report: serde_json::Value = serde_json::from_str(&report.stdout).unwrap();
        assert_eq!(report["results"], serde_json::json!([]), "{name}");
    }
}

#[test]
fn both_layers_and_both_round_trips_give_the_same_answers() {
    let sandbox = Sandbox::new();
    let (mim, arm) = (example("risks.stp"), example("risks.arm.stp"));
    let mim_as_arm = translate(&sandbox, &mim, "arm").0;
    let arm_as_mim = translate(&sandbox, &arm, "mim").0;
    let mim_again = translate(&sandbox, &mim_as_arm, "mim").0;
    let arm_again = translate(&sandbox, &arm_as_mim, "arm").0;
    let expected = answers(&mim);
    for file in [&arm, &mim_as_arm, &mim_again, &arm_as_mim, &arm_again] {
        for (found, expected) in answers(file).iter().zip(&expected) {
            assert_eq!(found, expected, "{}", file.display());
        }
        sandbox.ok(&["validate", text(file)]);
    }
}

#[test]
fn what_has_no_counterpart_is_reported_and_nothing_else() {
    let sandbox = Sandbox::new();
    let (_, report) = translate(&sandbox, &example("risks.stp"), "arm");
    for lost in [
        "1 risk_control (#601)",
        "2 risk_estimation (#605, #610)",
        "1 monitor (#620)",
        "#203 'RR-1'",
    ] {
        assert!(report.contains(lost), "{lost} in {report}");
    }
    for kept in [
        " representation (",
        "role",
        "date",
        "risk_measure",
        "risk_perception (",
    ] {
        assert!(!report.contains(kept), "{kept} in {report}");
    }
    let (_, report) = translate(&sandbox, &example("risks.arm.stp"), "mim");
    assert!(
        !report.contains("instances have no counterpart"),
        "{report}"
    );
}

#[test]
fn a_lost_attribute_is_reported_though_another_object_has_its_text() {
    let sandbox = Sandbox::new();
    let more = "#998=ID_ATTRIBUTE('SEAL',#1);\n#450=";
    let (_, report) = translate(
        &sandbox,
        &edited(&sandbox, "risks.stp", "#450=", more),
        "arm",
    );
    assert!(report.contains("1 id_attribute (#998)"), "{report}");
}

#[test]
fn an_instance_goes_with_the_one_that_it_cannot_do_without() {
    let sandbox = Sandbox::new();
    let file = edited(&sandbox, "risks.stp", "(#302,(#23,#604))", "(#302,(#604))");
    let (arm, report) = translate(&sandbox, &file, "arm");
    assert!(
        report.contains("1 risk_perception_source_assignment (#315)"),
        "{report}"
    );
    sandbox.ok(&["validate", text(&arm)]);
}

#[test]
fn a_probability_gets_the_context_that_the_mim_knows_it_by() {
    let sandbox = Sandbox::new();
    let arm = edited(
        &sandbox,
        "risks.arm.stp",
        "'probability numeric',(#5)",
        "'ratio',$",
    );
    let (mim, _) = translate(&sandbox, &arm, "mim");
    let found = query(&[&mim], "probabilities", &["--param", "perception=SEAL-2"]);
    assert_eq!(found.cells("probability"), ["0.12"]);
    sandbox.ok(&["validate", text(&mim)]);
}

#[test]
fn a_day_and_a_month_change_places() {
    let sandbox = Sandbox::new();
    let (arm, _) = translate(&sandbox, &example("risks.stp"), "arm");
    assert!(
        std::fs::read_to_string(arm)
            .unwrap()
            .contains("#511=CALENDAR_DATE(2027,6,7);")
    );
}

#[test]
fn an_assembly_survives_the_round_trip() {
    let sandbox = Sandbox::new();
    let (arm, _) = translate(&sandbox, &example("assembly.stp"), "arm");
    let (mim, _) = translate(&sandbox, &arm, "mim");
    let expected = query(&[&example("assembly.stp")], "assembly", &[]).rows;
    for file in [&arm, &mim] {
        assert_eq!(query(&[file], "assembly", &[]).rows, expected);
        sandbox.ok(&["validate", text(file)]);
    }
}

#[test]
fn the_opposite_reading_is_written_cause_first() {
    let sandbox = Sandbox::new();
    for (file, layer) in [("risks.stp", "arm"), ("risks.arm.stp", "mim")] {
        let args = [
            "convert",
            "--causal-order",
            "effect-first",
            "--view",
            layer,
            "--to",
            "stp",
        ];
        let written = sandbox
            .ok(&[&args[..], &[text(&example(file))]].concat())
            .stdout;
        let link = written
            .lines()
            .find(|line| line.starts_with("#116="))
            .unwrap();
        assert!(link.ends_with("#111,#110);"), "{link}");
    }
}

#[test]
fn a_file_of_another_schema_has_no_other_layer() {
    let sandbox = Sandbox::new();
    let file = write_data(&sandbox, "ARM", "#1=IFCPERSON($);");
    let content = std::fs::read_to_string(&file)
        .unwrap()
        .replace("STEPRDF_RISK_ARM", "IFC4");
    let file = sandbox.write("house.ifc", content);
    let message = sandbox.fails(&["convert", text(&file), "--view", "arm", "-o", "out.stp"]);
    assert!(message.contains("neither a MIM nor an ARM"), "{message}");
}
