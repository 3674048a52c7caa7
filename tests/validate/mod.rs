//! `steprdf validate`: SHACL, the mapping constraints and the report.

mod command;
mod constraints;
mod library;
mod rdf;
mod shapes;
mod w3c;
mod written;

use crate::support;
use crate::support::Sandbox;
use serde_json::Value;

/// The JSON report, after a check that the exit code agrees with it.
#[track_caller]
fn report(sandbox: &Sandbox, args: &[&str]) -> Value {
    let outcome = sandbox.run(&[&["validate", "--format", "json"], args].concat());
    let report: Value = serde_json::from_str(&outcome.stdout).expect(&outcome.stderr);
    assert_eq!(
        outcome.code,
        i32::from(report["conforms"] == false),
        "{report:#}"
    );
    report
}

/// The named fields of each result, joined by spaces.
fn results(report: &Value, fields: &[&str]) -> Vec<String> {
    let text = |value: &Value| {
        value
            .as_str()
            .map_or_else(|| value.to_string(), str::to_owned)
    };
    let row = |result: &Value| {
        fields
            .iter()
            .map(|field| text(&result[field]))
            .collect::<Vec<_>>()
            .join(" ")
    };
    report["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(row)
        .collect()
}

/// A file that keeps every constraint, with some records replaced or added.
fn sound_with(layer: &str, records: &[impl AsRef<str>]) -> String {
    let path = support::project(&format!("tests/validate/data/sound.{layer}.stp"));
    let mut lines: Vec<String> = std::fs::read_to_string(path)
        .unwrap()
        .lines()
        .map(str::to_owned)
        .collect();
    for record in records.iter().map(AsRef::as_ref) {
        let name = &record[..=record.find('=').unwrap()];
        match lines.iter().position(|line| line.starts_with(name)) {
            Some(index) => lines[index] = record.to_owned(),
            None => lines.insert(lines.len() - 2, record.to_owned()),
        }
    }
    lines.join("\n")
}
