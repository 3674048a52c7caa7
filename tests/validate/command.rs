//! The command: its inputs, its three formats and its exit codes.

use super::{report, results, sound_with};
use crate::support::Sandbox;
use steprdf::oxigraph::io::{RdfFormat, RdfParser};

const TOO_LIKELY: &str = "#25=VALUE_REPRESENTATION_ITEM('probability',RATIO_MEASURE(1.50));";
const NO_NAME: &str = "#10=RISK('R-1',$,$,(#2));";

fn sandbox_with(records: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("risks.stp", sound_with("mim", records));
    sandbox
}

#[test]
fn the_text_has_place_rule_source_and_totals() {
    let outcome = sandbox_with(&[TOO_LIKELY]).run(&["validate", "risks.stp"]);
    let expected = format!(
        "violation[mapping]: probability-range (ISO/TS 10303-1252, 4.2.7)
  risks.stp:25: #25: expected a probability from 0 to 1, found 1.5
    | {TOO_LIKELY}

risks.stp: 1 violation; checked against steprdf_risk_mim\n"
    );
    assert_eq!((outcome.code, outcome.stdout), (1, expected));
}

#[test]
fn the_text_sums_up_repeats_and_cannot_drive_the_terminal() {
    let risks: Vec<_> = (100..125)
        .map(|n| format!("#{n}=RISK('R','\u{1b}[2J',$,(#2));"))
        .collect();
    let sandbox = sandbox_with(&risks.iter().map(String::as_str).collect::<Vec<_>>());
    let text = sandbox.run(&["validate", "risks.stp"]).stdout;
    assert!(
        text.contains("25 times") && text.contains("and 15 more"),
        "{text}"
    );
    assert!(!text.contains('\u{1b}'));
}

#[test]
fn warnings_alone_do_not_fail() {
    let sandbox = sandbox_with(&["#100=CAUSAL_CONSEQUENCE('CC-2','',$,#13,#12);"]);
    let found = report(&sandbox, &["risks.stp"]);
    assert_eq!(
        (results(&found, &["severity"]), &found["conforms"]),
        (vec!["warning".to_owned()], &true.into())
    );
}

#[test]
fn the_turtle_report_has_a_result_for_every_layer() {
    let outcome =
        sandbox_with(&[TOO_LIKELY, NO_NAME]).run(&["validate", "risks.stp", "--format", "ttl"]);
    let quads = RdfParser::from_format(RdfFormat::Turtle)
        .for_slice(&outcome.stdout)
        .map(Result::unwrap);
    let nodes = quads.filter(|quad| quad.predicate.as_str().ends_with("#focusNode"));
    let nodes: Vec<_> = nodes.map(|quad| quad.object.to_string()).collect();
    assert_eq!(
        nodes,
        [10, 25].map(|n| format!("<http://localhost:7878/models/risks/{n}>"))
    );
    assert!(outcome.code == 1 && outcome.stdout.contains("sh:conforms false"));
}

#[test]
fn a_syntax_fault_is_a_finding() {
    let sandbox = sandbox_with(&["#10=RISK('R-1' 'Seal leaks',$,(#2));"]);
    sandbox.write("data.ttl", "<urn:a> <urn:b> 1 .\n<urn:a> <urn:b> .\n");
    sandbox.write(
        "escape.stp",
        sound_with("mim", &[r"#10=RISK('R-1','C:\data',$,(#2));"]),
    );
    for (file, expected) in [
        ("risks.stp", "syntax 14"),
        ("data.ttl", "syntax 2"),
        ("escape.stp", "syntax 14"),
    ] {
        let found = report(&sandbox, &[file]);
        assert_eq!(results(&found, &["kind", "line"]), [expected], "{file}");
        assert_eq!(found["conforms"], false);
    }
    let lenient = results(&report(&sandbox, &["risks.stp", "--lenient"]), &["kind"]);
    assert_eq!(lenient[..2], ["syntax", "structure"]);
}

#[test]
fn a_fault_in_the_schema_or_a_missing_file_is_an_error() {
    let sandbox = sandbox_with(&[]);
    sandbox.write("bad.exp", "SCHEMA bad; ENTITY ; END_SCHEMA;");
    assert!(
        sandbox
            .fails(&["validate", "risks.stp", "--schema", "bad.exp"])
            .contains("bad.exp")
    );
    assert!(
        sandbox
            .fails(&["validate", "absent.stp"])
            .contains("absent.stp")
    );
    assert!(
        sandbox
            .fails(&["validate", "risks.stp", "--shapes", "risks.stp"])
            .contains("RDF")
    );
}

#[test]
fn data_with_nothing_to_check_it_against_is_said_to_be_unchecked() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "house.ifc",
        sound_with("mim", &[NO_NAME]).replace("STEPRDF_RISK_MIM", "IFC4"),
    );
    sandbox.write("data.ttl", "<urn:a> <urn:b> 1 .");
    for (file, advice) in [("house.ifc", "--schema"), ("data.ttl", "--shapes")] {
        let outcome = sandbox.ok(&["validate", file]);
        assert!(
            outcome.stdout.contains("unchecked") && outcome.stderr.contains(advice),
            "{outcome:?}"
        );
        assert!(
            report(&sandbox, &[file])["not_evaluated"]
                .to_string()
                .contains(advice)
        );
    }
}

#[test]
fn records_that_the_bundled_schema_lacks_are_listed() {
    let sandbox = Sandbox::new();
    let file = sound_with("mim", &["#100=CARTESIAN_POINT('',(0.,0.,0.));"]);
    sandbox.write(
        "part.stp",
        file.replace("STEPRDF_RISK_MIM", "AUTOMOTIVE_DESIGN"),
    );
    let outcome = sandbox.ok(&["validate", "part.stp"]);
    assert!(
        outcome.stdout.contains("CARTESIAN_POINT") && outcome.stderr.contains("--schema"),
        "{outcome:?}"
    );
}

#[test]
fn rdf_and_stored_models_get_the_findings_of_their_file() {
    let sandbox = sandbox_with(&[TOO_LIKELY, NO_NAME]);
    let found = |input: &str| {
        results(
            &report(&sandbox, &[input]),
            &["kind", "rule", "instance", "focus"],
        )
    };
    let expected = found("risks.stp");
    assert_eq!(expected.len(), 2);
    for (output, flags) in [
        ("plain.ttl", &[][..]),
        ("inferred.ttl", &["--infer"]),
        ("inferred.nq", &["--infer"]),
    ] {
        sandbox.ok(&[&["convert", "risks.stp", "-o", output], flags].concat());
        assert_eq!(found(output), expected, "{output}");
    }
    #[cfg(feature = "rocksdb")]
    {
        sandbox.ok(&["import", "risks.stp"]);
        assert_eq!(found("risks"), expected);
        assert!(sandbox.fails(&["validate", "riks"]).contains("risks"));
    }
}

#[test]
fn generated_shapes_do_not_repeat_the_schema() {
    let sandbox = sandbox_with(&[
        NO_NAME,
        "#30=RISK_PERCEPTION('P-2',#11,#3);",
        "#12=RISK_CONSEQUENCE('C-1',$,#10,#3);",
    ]);
    sandbox.ok(&["ontology", "--shapes", "-o", "shapes.ttl"]);
    let found = |args: &[&str]| results(&report(&sandbox, args), &["kind", "instance"]);
    assert_eq!(
        found(&["risks.stp", "--shapes", "shapes.ttl"]),
        found(&["risks.stp"])
    );
}
