//! STEP data as RDF, which can be wrong in ways that a Part 21 file cannot.

use super::{report, results, sound_with};
use crate::support::{Sandbox, project, text};

const PREFIXES: &str = "@prefix mim: <https://w3id.org/steprdf/mim#> .
@prefix : <http://localhost:7878/models/risks/> . @prefix sh: <http://www.w3.org/ns/shacl#> .\n";

/// The sound file as `edited.ttl`, with more triples.
fn edited(triples: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("risks.stp", sound_with("mim", &[""; 0]));
    let sound = sandbox.ok(&["convert", "risks.stp", "--to", "nt"]).stdout;
    sandbox.write("edited.ttl", format!("{sound}{PREFIXES}{triples}"));
    sandbox
}

#[test]
fn each_node_that_makes_no_instance_is_one_violation() {
    let sandbox = edited(
        r#":10 mim:product.name "Another name" . :200 a mim:risc .
        :201 a mim:calendar_date ; mim:date.year_component "soon"^^<http://www.w3.org/2001/XMLSchema#integer> ."#,
    );
    let found = report(&sandbox, &["edited.ttl"]);
    assert_eq!(
        results(&found, &["severity", "rule", "instance"]),
        [10, 200, 201].map(|n| format!("violation rdf-instance #{n}"))
    );
    let messages = results(&found, &["message"]);
    assert!(
        messages[0].contains("2 values") && messages[1].contains("did you mean risk"),
        "{messages:?}"
    );
    assert!(
        !sandbox
            .run(&["validate", "edited.ttl"])
            .stdout
            .contains("MISFIT")
    );
}

#[test]
fn shapes_still_run_on_such_a_node() {
    let sandbox = edited(r#":10 mim:product.name "Another name" ."#);
    let shapes =
        ":S sh:targetClass mim:product ; sh:path mim:product.description ; sh:minCount 1 .";
    sandbox.write("shapes.ttl", format!("{PREFIXES}{shapes}"));
    let found = report(&sandbox, &["edited.ttl", "--shapes", "shapes.ttl"]);
    assert_eq!(
        results(&found, &["kind", "instance"]),
        ["structure #10", "shape #10"]
    );
}

#[test]
fn a_misspelt_attribute_is_a_warning_and_an_annotation_is_not() {
    let sandbox = edited(r#":10 mim:product.descripton "a", "b" ; <urn:x:note> "c" ."#);
    assert_eq!(
        results(
            &report(&sandbox, &["edited.ttl"]),
            &["severity", "instance", "message"]
        ),
        ["warning #10 expected an attribute of its class, found mim:product.descripton"]
    );
}

#[cfg(feature = "rocksdb")]
#[test]
fn an_update_that_spoils_a_stored_model_is_found() {
    let sandbox = edited("");
    sandbox.ok(&["import", "risks.stp"]);
    let model = "http://localhost:7878/models/risks";
    sandbox.ok(&[
        "update",
        &format!("INSERT DATA {{ GRAPH <{model}> {{ <{model}/10> mim:product.id 'R-2' }} }}"),
    ]);
    assert_eq!(
        results(&report(&sandbox, &["risks"]), &["rule", "instance"]),
        ["rdf-instance #10"]
    );
}

#[test]
fn an_ontology_is_plain_rdf() {
    let sandbox = Sandbox::new();
    let shapes = ":S sh:targetNode mim:risk ; sh:class mim:risk .";
    sandbox.write("shapes.ttl", format!("{PREFIXES}{shapes}"));
    let found = report(
        &sandbox,
        &[text(&project("ontology/mim.ttl")), "--shapes", "shapes.ttl"],
    );
    assert_eq!(results(&found, &["kind"]), ["shape"]);
}

#[test]
fn every_rdf_format_gives_the_same_report_under_any_base() {
    let sandbox = Sandbox::new();
    let records = [
        "#10=RISK('R-1',$,$,(#2));",
        "#25=VALUE_REPRESENTATION_ITEM('probability',RATIO_MEASURE(1.5));",
    ];
    sandbox.write("risks.stp", sound_with("mim", &records));
    let renamed =
        ":S sh:targetSubjectsOf mim:risk_perception_formation.of_risk ; sh:class mim:action .";
    sandbox.write("shapes.ttl", format!("{PREFIXES}{renamed}"));
    let faults = |args: &[&str]| {
        let found = report(&sandbox, &[args, &["--shapes", "shapes.ttl"]].concat());
        results(&found, &["kind", "rule", "instance", "focus"])
    };
    for base in [&[][..], &["--base", "https://example.org/m/"]] {
        let expected = faults(&[&["risks.stp"], base].concat());
        assert!(expected.len() >= 3, "{expected:?}");
        for file in ["risks.ttl", "risks.nt", "risks.nq", "risks.rdf"] {
            sandbox.ok(&["convert", "risks.stp", "--infer", "-o", file]);
            assert_eq!(faults(&[&[file], base].concat()), expected, "{file}");
        }
    }
}

#[test]
fn a_guessed_encoding_is_named_for_other_rdf_too() {
    let sandbox = Sandbox::new();
    sandbox.write("shapes.ttl", format!("{PREFIXES}:S sh:targetNode :a ."));
    // A relative IRI takes the file to the other parser.
    for subject in ["<urn:a>", "<a>"] {
        let rest = b" <urn:name> 'K\xFChler f\xFCr die Pumpe' .";
        sandbox.write("data.ttl", [subject.as_bytes(), rest].concat());
        let outcome = sandbox.ok(&["validate", "data.ttl", "--shapes", "shapes.ttl"]);
        assert!(outcome.stderr.contains("windows-1252"), "{outcome:?}");
    }
}
