//! Conformance to an EXPRESS schema, through `steprdf validate`.

mod corpus;
mod derived;
mod errata;
mod expressions;
mod rules;
mod shortcuts;
mod statements;
mod structure;

use crate::support::Sandbox;
use serde_json::Value;

const HEADER: &str = "FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('S'));";

/// The JSON report.
struct Report(Value);

impl Report {
    fn of(sandbox: &Sandbox, args: &[&str]) -> Self {
        let outcome = sandbox.run(&[&["validate", "--format", "json"], args].concat());
        assert!(matches!(outcome.code, 0 | 1), "{args:?}: {outcome:?}");
        Self(serde_json::from_str(&outcome.stdout).unwrap())
    }

    fn results(&self) -> &[Value] {
        self.0["results"].as_array().unwrap()
    }

    fn violations(&self) -> impl Iterator<Item = &Value> {
        self.results()
            .iter()
            .filter(|result| result["severity"] == "violation")
    }

    /// Each violation as its instance and its rule.
    fn faults(&self) -> Vec<String> {
        let mut faults: Vec<_> = self.violations().map(place).collect();
        faults.sort();
        faults
    }

    fn message(&self, fault: &str) -> &str {
        let result = self.results().iter().find(|result| place(result) == fault);
        result.unwrap()["message"].as_str().unwrap()
    }

    fn not_evaluated(&self) -> &[Value] {
        self.0["not_evaluated"].as_array().unwrap()
    }

    /// Why a rule was not evaluated. Empty if it was.
    fn reason(&self, rule: &str) -> &str {
        let entry = self
            .not_evaluated()
            .iter()
            .find(|entry| entry["rule"] == rule);
        entry.map_or("", |entry| entry["reason"].as_str().unwrap())
    }
}

fn place(result: &Value) -> String {
    let instance = result["instance"]
        .as_str()
        .filter(|name| name.starts_with('#'));
    format!(
        "{} {}",
        instance.unwrap_or("-"),
        result["rule"].as_str().unwrap()
    )
}

fn validate_with_header(declarations: &str, header: &str, data: &str) -> Report {
    let sandbox = Sandbox::new();
    sandbox.write("s.exp", format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;"));
    sandbox.write(
        "data.stp",
        format!(
            "ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
        ),
    );
    Report::of(&sandbox, &["data.stp", "--schema", "s.exp"])
}

fn validate(declarations: &str, data: &str) -> Report {
    validate_with_header(declarations, HEADER, data)
}

/// Asserts that each line is TRUE for the instance of `probe`, which has the given attributes.
/// Its rules are the negations, because UNKNOWN would pass a rule too.
#[track_caller]
fn assert_true(declarations: &str, attributes: &str, data: &str, conditions: &str) {
    let conditions: Vec<&str> = conditions
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect();
    let rules: Vec<String> = conditions
        .iter()
        .map(|condition| format!("NOT ({condition});"))
        .collect();
    let report = validate(
        &format!(
            "{declarations}\nENTITY probe; {attributes} WHERE {} END_ENTITY;",
            rules.join("\n")
        ),
        data,
    );
    let faults = report.faults();
    let mut untrue = Vec::new();
    for (index, condition) in conditions.iter().enumerate() {
        let rule = format!("probe.WR{}", index + 1);
        if !faults.contains(&format!("#1 {rule}")) {
            untrue.push(format!("{condition}  {}", report.reason(&rule)));
        }
    }
    assert!(untrue.is_empty(), "not TRUE: {untrue:#?}");
    assert_eq!(faults.len(), conditions.len(), "{faults:?}");
}
