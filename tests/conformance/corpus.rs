//! The public test cases and the files of real exporters.

use super::Report;
use crate::support::{CorpusFile, Sandbox, corpus, shared, text};
use serde_json::Value;

/// The cases whose published verdict contradicts ISO 10303-11, which get the opposite one.
const CONTRADICTED: [(&str, &str); 1] = [(
    "pass-3-box-alignment-CENTER-uppercase-ifc2x3.ifc",
    "strings are compared by their characters, so 'CENTER' is not IN a list that has 'center'",
)];
/// The files with records that their schema lacks, and how many. The schema has no rule for those.
const UNKNOWN_RECORDS: [(&str, u64); 4] = [
    ("freecad-raw-latin1.step", 2),
    ("kicad-stepup.step", 2),
    ("kompas-ascon.stp", 35),
    ("openroads-bom-backslash.ifc", 26),
];
/// No real file breaks the rules whose names start like this, or the schema is at fault.
const SOUND: [&str; 12] = [
    "axis2_placement",
    "advanced_",
    "edge_",
    "path.",
    "compatible_",
    "text_style",
    "annotation_occurrence.wr2",
    "draughting_annotation_occurrence.wr7",
    "subtype_mandatory_founded",
    "styled_item.",
    "coordinated_assembly",
    "ap242_subtype_mandatory",
];

fn validate(file: &CorpusFile) -> Report {
    let mut args = vec![text(&file.path)];
    args.extend(file.schema.iter().flat_map(|path| ["--schema", text(path)]));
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
fn the_rules_of_every_real_file_are_evaluated_without_false_alarms() {
    let Some(shared) = shared() else { return };
    let is_real = |file: &CorpusFile| {
        file.check == "same"
            && file.schema.is_some()
            && !file.path.parent().unwrap().ends_with("handmade")
    };
    let files: Vec<_> = corpus(&shared).into_iter().filter(is_real).collect();
    assert_eq!(files.len(), 42);
    for file in files {
        let (path, report) = (&file.path, validate(&file));
        let count = |reason: &str| -> u64 {
            let entries = report.not_evaluated().iter();
            let entries =
                entries.filter(|entry| entry["reason"].as_str().unwrap().contains(reason));
            entries.map(|entry| entry["count"].as_u64().unwrap()).sum()
        };
        let unknown = UNKNOWN_RECORDS
            .iter()
            .find(|(name, _)| path.ends_with(name));
        let unknown = unknown.map_or(0, |(_, count)| *count);
        assert_eq!(count("has no such entity"), unknown, "{path:?}");
        assert_eq!(count("budget"), 0, "{path:?}");
        let evaluations = report.0["rule_evaluations"].as_u64().unwrap();
        assert!((count("") - unknown) * 100 < evaluations, "{path:?}");

        let is_alarm = |result: &&Value| {
            let [rule, message] = ["rule", "message"].map(|key| result[key].as_str().unwrap());
            SOUND.iter().any(|sound| rule.starts_with(sound)) || message.contains("(derived)")
        };
        assert_eq!(report.violations().find(is_alarm), None, "{path:?}");
        if path.ends_with("archicad-20-fzk-haus-ifc4-large.ifc") {
            // As many as IfcOpenShell finds. The benchmark compares them one by one.
            let broken = report
                .violations()
                .filter(|result| result["kind"] == "rule");
            assert_eq!(broken.count(), 165);
        }
    }
}

/// The bundled schema stands in for the file's own, so it must find no fault that the other does not.
#[test]
fn the_bundled_schema_raises_no_false_alarm_on_a_real_file() {
    let Some(shared) = shared() else { return };
    let mut faulty = 0;
    for mut file in corpus(&shared) {
        if file.check != "same"
            || file.schema.is_none()
            || !file.path.parent().unwrap().ends_with("step")
        {
            continue;
        }
        // The few large files would take most of the time.
        if file.path.metadata().unwrap().len() > 1 << 20 {
            continue;
        }
        let own = file.schema.take();
        let bundled = validate(&file).faults();
        if bundled.is_empty() {
            continue;
        }
        faulty += 1;
        file.schema = own;
        let real = validate(&file).faults();
        for fault in bundled {
            let is_real = real.iter().any(|real| real.eq_ignore_ascii_case(&fault));
            assert!(is_real, "{:?}: {fault}", file.path);
        }
    }
    assert!(faulty > 0);
}
