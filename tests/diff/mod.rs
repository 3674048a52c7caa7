//! `steprdf diff`: risks, products and instances of two revisions. All data here is invented.

mod assemblies;
mod buildings;
mod corpus;
mod formats;
mod registers;

use crate::support::Sandbox;
use serde_json::Value;

fn part21(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('invented'),'2;1');\n\
         FILE_NAME('','2026-01-05T10:00:00',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\n\
         ENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// The text with one passage replaced, which must be there.
#[track_caller]
fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from}");
    text.replacen(from, to, 1)
}

/// Runs `diff` for JSON, and checks that the exit code agrees with it.
#[track_caller]
fn json(sandbox: &Sandbox, args: &[&str]) -> Value {
    let outcome = sandbox.run(&[&["diff", "--format", "json"], args].concat());
    let diff: Value = serde_json::from_str(&outcome.stdout).expect(&outcome.stderr);
    assert_eq!(outcome.code, i32::from(diff["same"] != true));
    diff
}

/// Compares two texts as files with this extension, with a register of one risk for each part.
#[track_caller]
fn compare(extension: &str, old: &str, new: &str, parts: &[&str]) -> Value {
    let sandbox = Sandbox::new();
    let names = ["old", "new"].map(|stem| format!("{stem}.{extension}"));
    sandbox.write(&names[0], old);
    sandbox.write(&names[1], new);
    let mut args = vec![&*names[0], &*names[1]];
    if !parts.is_empty() {
        sandbox.write("risks.csv", register_on(parts));
        args.extend(["--risks", "risks.csv"]);
    }
    json(&sandbox, &args)
}

/// A register in which the risk `K1` hits the first part, `K2` the second, and so on.
fn register_on(parts: &[&str]) -> String {
    let rows = parts.iter().zip(1..);
    let rows =
        rows.map(|(part, number)| format!("K{number},Fault {number},Likely,Stop,Major,{part}\n"));
    "Risk ID,Risk,Likelihood,Consequences,Severity,Affected products\n".to_owned()
        + &rows.collect::<String>()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or("-")
}

/// A section as sorted lines: `+ id`, `- id`, and `id field: old > new` for each change.
fn lines(section: &Value) -> Vec<String> {
    let entries = |list: &str| section[list].as_array().unwrap().iter();
    let mut lines = Vec::new();
    lines.extend(entries("added").map(|entry| format!("+ {}", text(&entry["id"]))));
    lines.extend(entries("removed").map(|entry| format!("- {}", text(&entry["id"]))));
    for entry in entries("changed") {
        for change in entry["changes"].as_array().unwrap() {
            let [field, old, new] = ["field", "old", "new"].map(|key| text(&change[key]));
            let line = format!("{} {field}: {old} > {new}", text(&entry["id"]));
            lines.push(line.trim_end_matches(": - > -").to_owned());
        }
    }
    lines.sort();
    lines
}

fn review(diff: &Value) -> Vec<String> {
    let entries = diff["review"].as_array().unwrap().iter();
    entries
        .map(|it| format!("{}: {}", text(&it["risk_id"]), text(&it["reason"])))
        .collect()
}

const NOTHING: [&str; 0] = [];
