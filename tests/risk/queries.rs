//! The answers of the bundled queries on the example.

use super::{edited, example, query};
use crate::support::Sandbox;

/// The cells of the columns named. `parameter` is `key=value` or empty.
#[track_caller]
fn ask(name: &str, parameter: &str, columns: &str) -> Vec<String> {
    let options = if parameter.is_empty() {
        &[][..]
    } else {
        &["--param", parameter]
    };
    query(
        &[&example("risks.stp"), &example("assembly.stp")],
        name,
        options,
    )
    .cells(columns)
}

#[test]
fn risks_versions_and_relationships() {
    assert_eq!(
        ask("risks", "", "risk_id"),
        ["BEARING", "CASTING", "NOISE", "POWER", "SEAL"]
    );
    assert_eq!(
        ask(
            "versions",
            "risk=SEAL",
            "version_id perception_id previous_version_id"
        ),
        ["1|SEAL-1|", "2|SEAL-2|1", "2|SEAL-3|1", "2|SEAL-4|1"]
    );
    assert_eq!(
        ask("relationships", "", "kind from_id relation to_id"),
        [
            "perception|SEAL-1|re-estimate|SEAL-2",
            "perception|SEAL-2|residual risk|SEAL-4",
            "risk|SEAL|aggravates|BEARING"
        ]
    );
    assert_eq!(ask("relationships", "risk=BEARING", "from_id"), ["SEAL"]);
    assert_eq!(
        ask(
            "perceptions",
            "risk=SEAL",
            "context perception_id probability"
        ),
        [
            "availability|SEAL-3|0.12",
            "safety|SEAL-1|",
            "safety|SEAL-2|0.12",
            "safety|SEAL-4|0.02"
        ]
    );
}

#[test]
fn the_register_has_one_row_a_perception_with_empty_cells_for_what_is_missing() {
    assert_eq!(
        ask(
            "register",
            "",
            "perception_id context probability probability_name severity level attitude criticality owner category residual_of"
        ),
        [
            "BEARING-1|availability|0.0856||Major||||Design|Technical|",
            "CASTING-1|schedule|0.25||Moderate||||Purchasing|Project|",
            "POWER-1|schedule|0.004|||||||Project|",
            "SEAL-1|safety||unlikely|Moderate||||Design|Technical|",
            "SEAL-2|safety|0.12||Moderate|no injuries|risk averse|2|Design|Technical|",
            "SEAL-3|availability|0.12||Major||||Design|Technical|",
            "SEAL-4|safety|0.02||||||Design|Technical|SEAL-2",
        ]
    );
    assert_eq!(
        ask("register", "risk=SEAL", "treatments")[1],
        "Trip the pump on low suction pressure"
    );
}

#[test]
fn a_second_level_adds_no_row_to_the_register() {
    let sandbox = Sandbox::new();
    let file = edited(
        &sandbox,
        "risks.stp",
        "#160=",
        "#159=RISK_LEVEL('no damage',$,#104);\n#160=",
    );
    let levels = query(&[&file], "register", &["--param", "risk=SEAL"]).cells("level");
    let mut second: Vec<&str> = levels[1].split("; ").collect();
    second.sort_unstable();
    assert_eq!(
        (levels.len(), second),
        (4, vec!["no damage", "no injuries"])
    );
}

#[test]
fn consequences_forwards_and_backwards() {
    assert_eq!(
        ask("consequences", "perception=SEAL-2", "consequence_id"),
        ["LEAK"]
    );
    assert_eq!(
        ask("consequence-chain", "perception=SEAL-2", "consequence_id"),
        ["LEAK", "SHORT", "STOP"]
    );
    assert_eq!(
        ask("leads-to", "consequence=SHORT", "kind cause_id risk_id"),
        [
            "consequence|LEAK|SEAL",
            "perception|SEAL-1|SEAL",
            "perception|SEAL-2|SEAL"
        ]
    );
    assert_eq!(
        ask(
            "impacts",
            "perception=SEAL-2",
            "consequence_id product_id version_id"
        ),
        ["LEAK|mechanical-seal|", "SHORT|motor|"]
    );
    assert_eq!(
        ask("impacts", "perception=CASTING-1", "product_id version_id"),
        ["casing|A"]
    );
    assert_eq!(
        ask("sources", "perception=CASTING-1", "source_name source_kind"),
        ["Foundry audit|identification", "Volute casing|product"]
    );
}

#[test]
fn a_cycle_of_consequences_ends() {
    let sandbox = Sandbox::new();
    let file = edited(
        &sandbox,
        "risks.stp",
        "#118=",
        "#99=CAUSAL_CONSEQUENCE('CC-9','leads to',$,#112,#110);\n#118=",
    );
    let chain = query(
        &[&file],
        "consequence-chain",
        &["--param", "perception=BEARING-1"],
    );
    assert_eq!(
        chain.cells("consequence_id"),
        ["LEAK", "SEIZE", "SHORT", "STOP"]
    );
}

#[test]
fn the_opposite_reading_turns_the_chain_round_in_both_layers() {
    for file in ["risks.stp", "risks.arm.stp"] {
        let options = [
            "--causal-order",
            "effect-first",
            "--param",
            "perception=SEAL-3",
        ];
        let chain = query(&[&example(file)], "consequence-chain", &options);
        assert_eq!(
            chain.cells("consequence_id"),
            ["LEAK", "SEIZE", "SHORT", "STOP"],
            "{file}"
        );
    }
}

#[test]
fn risks_roll_up_the_assembly_of_another_model() {
    assert_eq!(
        ask("risks-of-product", "product=pump-skid", "risk_id"),
        ["BEARING", "CASTING", "SEAL"]
    );
    assert_eq!(
        ask(
            "risks-of-product",
            "product=drive-unit",
            "product_id risk_id parts"
        ),
        ["drive-unit|SEAL|motor"]
    );
    assert_eq!(
        ask("risks-of-product", "product=casing", "risk_id"),
        ["CASTING"]
    );
    // The pressure sensor is a source of a risk, and is not hit by it.
    assert_eq!(
        ask("risks-of-product", "product=control-cabinet", "risk_id"),
        [""; 0]
    );
}

#[test]
fn products_and_assemblies() {
    assert_eq!(
        query(&[&example("assembly.stp")], "products", &[])
            .rows
            .len(),
        17
    );
    assert_eq!(
        ask(
            "assembly",
            "product=base-frame",
            "parent_id component_id quantity"
        ),
        ["base-frame|anchor-bolt|4", "base-frame|frame|1"]
    );
    assert_eq!(ask("assembly", "", "component_id").len(), 16);
}

#[test]
fn the_process_is_a_tree_with_measures() {
    assert_eq!(
        ask("process", "", "parent relation kind activity measure"),
        [
            "||control|Risk control of the skid|",
            "Risk control of the skid|monitors|assessment|Assessment before release|",
            "Assessment before release|contains|analysis|Failure mode analysis|",
            "Failure mode analysis|contains|identification|Foundry audit|",
            "Endurance test|contains|estimation|Dry-run trial|",
            "Failure mode analysis|contains|estimation|Endurance test|",
            "Assessment before release|contains|evaluation|Comparison with the site limits|",
            "Risk control of the skid|contains|treatment|Add dry-run protection|Trip the pump on low suction pressure",
            "Risk control of the skid|contains|acceptance|Sign-off of the residual risks|",
            "Risk control of the skid|contains|communication|Note in the operating manual|",
        ]
    );
}

#[test]
fn gaps() {
    assert_eq!(
        ask("gaps", "", "risk_id perception_id gap"),
        ["NOISE||no perception", "POWER|POWER-1|no consequence"]
    );
    let sandbox = Sandbox::new();
    let file = edited(
        &sandbox,
        "risks.stp",
        "#131=RISK_EVENT(#130,#7,(#103));",
        "",
    );
    assert_eq!(
        query(&[&file], "gaps", &["--param", "risk=SEAL"]).cells("perception_id gap"),
        ["SEAL-1|no probability"]
    );
}

#[test]
fn a_parameter_is_an_id_or_an_iri_and_a_miss_is_said() {
    assert_eq!(
        ask(
            "consequences",
            "perception=http://localhost:7878/models/risks/202",
            "consequence_id"
        ),
        ["SEIZE"]
    );
    let miss = query(
        &[&example("risks.stp")],
        "consequences",
        &["--param", "perception=SEAL-9"],
    );
    assert!(
        miss.rows.is_empty() && miss.warnings.contains("SEAL-9"),
        "{miss:?}"
    );
}

#[test]
fn a_record_that_does_not_fit_is_not_missed_in_silence() {
    let sandbox = Sandbox::new();
    let file = edited(
        &sandbox,
        "risks.stp",
        "too loud for the site',$,(#2))",
        "too loud for the site')",
    );
    let risks = query(&[&file], "risks", &[]);
    assert!(
        risks.rows.len() == 4 && risks.warnings.contains("#450 does not fit"),
        "{risks:?}"
    );
}
