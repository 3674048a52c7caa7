//! The public test cases and the files of real exporters.

use crate::Report;
use crate::support::{CorpusFile, Sandbox, corpus, shared, text};

/// The cases whose published verdict contradicts ISO 10303-11, which get the opposite one.
const CONTRADICTED: [(&str, &str); 1] = [(
    "pass-3-box-alignment-CENTER-uppercase-ifc2x3.ifc",
    "strings are compared by their characters, so 'CENTER' is not IN a list that has 'center'",
)];
/// Larger files take too long without optimisation, and are left to the benchmark.
const MOST_INSTANCES: u64 = 1200;

fn validate(file: &CorpusFile) -> Report {
    let mut args = vec![
        text(&file.path),
        "--schema",
        text(file.schema.as_ref().unwrap()),
    ];
    args.extend(
        file.encoding
            .iter()
            .flat_map(|encoding| ["--encoding", encoding]),
    );
    Report::of(&Sandbox::new(), &args)
}

#[test]
fn every_case_gets_its_verdict() {
    let Some(shared) = shared() else { return };
    let mut cases = 0;
    for file in corpus(&shared) {
        let (kinds, verdict): (&[&str], _) = match file.check.split_once('-') {
            Some(("where", verdict)) => (&["rule"], verdict),
            Some(("validate", verdict)) => (&["syntax", "structure"], verdict),
            _ => continue,
        };
        let contradiction = CONTRADICTED
            .iter()
            .find(|(name, _)| file.path.ends_with(name));
        let report = validate(&file);
        let fails = report
            .violations()
            .any(|result| kinds.iter().any(|kind| result["kind"] == *kind));
        let should_fail = (verdict == "fail") != contradiction.is_some();
        assert_eq!(
            fails, should_fail,
            "{:?} {contradiction:?}: {:#}",
            file.path, report.0
        );
        cases += 1;
    }
    assert_eq!(cases, 112);
}

#[test]
fn the_rules_of_real_step_files_are_evaluated_and_their_geometry_passes() {
    let Some(shared) = shared() else { return };
    let is_small_step = |file: &CorpusFile| {
        file.path.parent().unwrap().ends_with("step")
            && file.schema.is_some()
            && file.instances <= MOST_INSTANCES
    };
    let files: Vec<_> = corpus(&shared).into_iter().filter(is_small_step).collect();
    assert!(files.len() > 10);
    for file in files {
        let report = validate(&file);
        let skipped: u64 = report
            .not_evaluated()
            .iter()
            .map(|entry| entry["count"].as_u64().unwrap())
            .sum();
        assert!(
            skipped * 100 < report.0["rule_evaluations"].as_u64().unwrap(),
            "{:?}",
            file.path
        );
        let sound = [
            "axis2_placement",
            "advanced_",
            "edge_",
            "path.",
            "compatible_",
            "text_style",
            "annotation_occurrence.wr2",
            "draughting_annotation_occurrence.wr7",
            "subtype_mandatory_founded",
        ];
        let mut alarms = report.faults();
        alarms.retain(|fault| sound.iter().any(|rule| fault.contains(&format!(" {rule}"))));
        assert!(alarms.is_empty(), "{:?}: {alarms:?}", file.path);
    }
}
