//! Queries: prefixes, entailment, parameters, formats and errors.

mod entailment;
mod errors;
mod file_sets;
mod formats;
mod graphs;
mod parameters;
mod plans;
mod sorting;
mod workbook;

use crate::support::{Outcome, Sandbox, project, text};

/// Runs a query on `fleet.stp`, whose schema has subtypes, a complex instance and a new name.
fn fleet(args: &[&str]) -> Outcome {
    let (schema, data) = (
        project("tests/query/fleet.exp"),
        project("tests/query/fleet.stp"),
    );
    Sandbox::new().run(
        &[
            &["query", "--schema", text(&schema), "--data", text(&data)],
            args,
        ]
        .concat(),
    )
}

fn risks(args: &[&str]) -> Outcome {
    let data = project("tests/query/risks.stp");
    Sandbox::new().run(&[&["query", "--data", text(&data)], args].concat())
}

/// The sorted rows of a CSV answer, with the IRIs of terms and instances cut to their ends.
#[track_caller]
fn rows(outcome: &Outcome) -> Vec<String> {
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    let short = |row: &str| {
        let cells = row
            .split(',')
            .map(|cell| cell.rsplit(['#', '/']).next().unwrap());
        cells.collect::<Vec<_>>().join(",")
    };
    let mut rows: Vec<String> = outcome.stdout.lines().skip(1).map(short).collect();
    rows.sort();
    rows
}

#[track_caller]
fn select(query: &str) -> Vec<String> {
    let outcome = fleet(&[query, "--format", "csv"]);
    assert_eq!(outcome.stderr, "");
    rows(&outcome)
}
