//! The generated shapes, run over an `--infer` export as any other validator would run them.

use super::workshop;
use crate::support::{Sandbox, project};
use serde::Deserialize;
use std::collections::BTreeSet;

#[derive(Deserialize)]
struct Faults {
    faults: Vec<Fault>,
}

#[derive(Deserialize)]
struct Fault {
    why: String,
    record: String,
    instance: Option<u64>,
}

fn faults() -> Vec<Fault> {
    toml::from_str::<Faults>(include_str!("faults.toml"))
        .unwrap()
        .faults
}

/// Writes the sound file as `data.stp`, with the record in it.
fn write_data(sandbox: &Sandbox, record: Option<&str>) {
    let sound = std::fs::read_to_string(project("tests/ontology/workshop.stp")).unwrap();
    let mut lines: Vec<&str> = sound.lines().collect();
    lines.retain(|line| {
        record.is_none_or(|record| record.split('=').next() != line.split('=').next())
    });
    lines.splice(lines.len() - 2..lines.len() - 2, record);
    sandbox.write("data.stp", lines.join("\n"));
}

/// The instances that the shapes find at fault.
fn at_fault(sandbox: &Sandbox, record: Option<&str>) -> BTreeSet<u64> {
    write_data(sandbox, record);
    sandbox.ok(&[
        "convert",
        "data.stp",
        "--schema",
        &workshop(),
        "--infer",
        "-o",
        "data.nt",
    ]);
    // Under another root the data is plain RDF, so that nothing but the shapes judges it.
    for file in ["data.nt", "shapes.nt"] {
        sandbox.write(
            file,
            sandbox
                .read(file)
                .replace("w3id.org/steprdf", "example.org"),
        );
    }
    let outcome = sandbox.run(&[
        "validate",
        "data.nt",
        "--shapes",
        "shapes.nt",
        "--format",
        "json",
    ]);
    let report: serde_json::Value = serde_json::from_str(&outcome.stdout).expect(&outcome.stderr);
    let nodes = report["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(|result| result["focus"].as_str().unwrap());
    nodes
        .map(|node| node.split('/').nth(5).unwrap().parse().unwrap())
        .collect()
}

#[test]
fn sound_data_conforms_and_each_fault_is_found_where_it_is() {
    let sandbox = Sandbox::new();
    sandbox.ok(&[
        "ontology",
        "--schema",
        &workshop(),
        "--shapes",
        "-o",
        "shapes.nt",
    ]);
    assert_eq!(at_fault(&sandbox, None), BTreeSet::new());
    for fault in faults() {
        let own = fault.record[1..]
            .split('=')
            .next()
            .unwrap()
            .parse()
            .unwrap();
        let expected = BTreeSet::from([fault.instance.unwrap_or(own)]);
        assert_eq!(
            at_fault(&sandbox, Some(&fault.record)),
            expected,
            "{}",
            fault.why
        );
    }
}

#[test]
fn a_fault_that_the_schema_finds_is_not_reported_again_by_its_shapes() {
    let (sandbox, schema) = (Sandbox::new(), workshop());
    sandbox.ok(&[
        "ontology",
        "--schema",
        &schema,
        "--shapes",
        "-o",
        "shapes.ttl",
    ]);
    for fault in faults() {
        write_data(&sandbox, Some(&fault.record));
        let outcome = sandbox.run(&[
            "validate",
            "data.stp",
            "--schema",
            &schema,
            "--shapes",
            "shapes.ttl",
        ]);
        let text = outcome.stdout;
        assert!(
            text.contains("[structure]") && !text.contains("[shape]"),
            "{}: {text}",
            fault.why
        );
    }
}
