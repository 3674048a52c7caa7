//! Each mapping constraint, with a file that breaks it alone and one that keeps it.

use super::{report, results, sound_with};
use crate::support::{Sandbox, project, text};
use serde::Deserialize;
use std::collections::BTreeSet;

#[derive(Deserialize)]
struct Cases {
    case: Vec<Case>,
}

#[derive(Deserialize, Debug)]
#[serde(deny_unknown_fields)]
struct Case {
    constraint: String,
    layer: String,
    instance: u64,
    severity: Option<String>,
    kind: Option<String>,
    breaks: Vec<String>,
    keeps: Vec<String>,
}

fn cases() -> Vec<Case> {
    toml::from_str::<Cases>(include_str!("data/constraints.toml"))
        .unwrap()
        .case
}

#[test]
fn a_broken_constraint_is_reported_once_with_its_clause() {
    let sandbox = Sandbox::new();
    let mut wrong = Vec::new();
    for case in cases() {
        sandbox.write("case.stp", sound_with(&case.layer, &case.breaks));
        let report = report(&sandbox, &["case.stp"]);
        let severity = case.severity.as_deref().unwrap_or("violation");
        let expected = format!(
            "{severity} {} #{}",
            case.kind.as_deref().unwrap_or("mapping"),
            case.instance
        );
        let first = &report["results"][0];
        if results(&report, &["severity", "kind", "instance"]) != [expected]
            || case.kind.is_none() && first["rule"] != *case.constraint
            || !first["clause"]
                .as_str()
                .is_some_and(|clause| clause.contains("10303"))
            || first["message"]
                .as_str()
                .is_some_and(|message| message.contains("{?"))
        {
            wrong.push(format!("{case:?}\n{}", report["results"]));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn data_that_only_comes_near_a_constraint_has_no_finding() {
    let sandbox = Sandbox::new();
    let mut wrong = Vec::new();
    for case in cases() {
        sandbox.write("case.stp", sound_with(&case.layer, &case.keeps));
        let found = results(
            &report(&sandbox, &["case.stp"]),
            &["rule", "instance", "message"],
        );
        wrong.extend((!found.is_empty()).then(|| format!("{case:?}\n{found:?}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn every_constraint_has_a_case_and_is_in_the_manual() {
    let mut declared = BTreeSet::new();
    for file in std::fs::read_dir(project("ontology/constraints")).unwrap() {
        let shapes = std::fs::read_to_string(file.unwrap().path()).unwrap();
        let names = shapes.lines().filter_map(|line| {
            line.strip_prefix("mapping:")?
                .strip_suffix(" a sh:NodeShape ;")
        });
        declared.extend(names.map(str::to_owned));
    }
    assert_eq!(
        declared,
        cases().into_iter().map(|case| case.constraint).collect()
    );
    let manual = std::fs::read_to_string(project("docs/validation.md")).unwrap();
    for name in declared {
        assert!(manual.contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn a_lower_layer_does_not_hide_another_fault() {
    let sandbox = Sandbox::new();
    let records = ["#25=VALUE_REPRESENTATION_ITEM($,RATIO_MEASURE(2.));"];
    let file = sandbox.write("two.stp", sound_with("mim", &records));
    let found = results(&report(&sandbox, &[text(&file)]), &["kind", "instance"]);
    assert_eq!(found, ["structure #25", "mapping #25"]);
}

#[test]
fn a_damaged_record_does_not_make_its_neighbours_fail() {
    let sandbox = Sandbox::new();
    for (record, expected) in [
        ("#11=RISK_PERCEPTION_FORMATION('1',#10);", "structure #11"),
        ("#4=ACTION_METHOD_ROLE('risk of event');", "structure #4"),
        (
            "#43=COMPOUND_REPRESENTATION_ITEM(LIST_REPRESENTATION_ITEM((#42)));",
            "structure #43",
        ),
        (
            "#45=REPRESENTATION_RELATIONSHIP('probability derived from',$,#44,#999);",
            "structure #45",
        ),
        (
            "#24=REPRESENTATION_CONTEXT('','probability numeric');",
            "rule #25",
        ),
    ] {
        sandbox.write("one.stp", sound_with("mim", &[record]));
        let found = results(&report(&sandbox, &["one.stp"]), &["kind", "instance"]);
        assert!(found.contains(&expected.to_owned()), "{record}: {found:?}");
        assert!(
            !found.iter().any(|finding| finding.starts_with("mapping")),
            "{record}: {found:?}"
        );
    }
}
