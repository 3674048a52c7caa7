//! The risk model through the command: the mapping, the bundled queries, probabilities and events.

mod events;
mod layers;
mod linked_data;
mod mapping;
mod probabilities;
mod queries;
mod samples;
mod writes;

use crate::support;
use crate::support::{Sandbox, text};
use std::path::{Path, PathBuf};
use steprdf::oxigraph::model::Term;
use steprdf::{ImportOptions, OpenOptions, Query, ReadOptions, Repository, Source};

/// The answer to a SELECT query.
#[derive(Debug, PartialEq)]
struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
    warnings: String,
}

impl Table {
    /// Each row as the cells of the columns named, such as `risk_id name`, joined with `|`.
    #[track_caller]
    fn cells(&self, columns: &str) -> Vec<String> {
        let index = |name| {
            self.columns
                .iter()
                .position(|column| column == name)
                .unwrap()
        };
        let indexes: Vec<usize> = columns.split(' ').map(index).collect();
        let row = |row: &Vec<String>| {
            indexes
                .iter()
                .map(|index| row[*index].as_str())
                .collect::<Vec<_>>()
                .join("|")
        };
        self.rows.iter().map(row).collect()
    }
}

/// Runs a query, given by its name or its text, over files.
#[track_caller]
fn query(files: &[&Path], query: &str, options: &[&str]) -> Table {
    let mut args = vec!["query", query, "--format", "csv"];
    args.extend(files.iter().flat_map(|file| ["--data", text(file)]));
    args.extend(options);
    let outcome = Sandbox::new().ok(&args);
    let mut reader = csv::Reader::from_reader(outcome.stdout.as_bytes());
    let cells = |record: &csv::StringRecord| record.iter().map(str::to_owned).collect();
    Table {
        columns: cells(reader.headers().unwrap()),
        rows: reader
            .records()
            .map(|record| cells(&record.unwrap()))
            .collect(),
        warnings: outcome.stderr,
    }
}

/// The files in memory, for a test that asks them many things.
fn loaded(files: &[&Path]) -> Repository {
    let repository = Repository::in_memory(&OpenOptions::default()).unwrap();
    for file in files {
        let source = Source::open(file, &ReadOptions::default()).unwrap();
        repository
            .import(&source, &ImportOptions::default())
            .unwrap();
    }
    repository
}

/// Each row's cells, joined with `|`. The texts that a cell lists are sorted, as SPARQL gives them no order.
#[track_caller]
fn rows(repository: &Repository, query: &Query) -> Vec<String> {
    let cell = |term: &Option<Term>| match term {
        Some(Term::Literal(literal)) => {
            let mut listed: Vec<&str> = literal.value().split("; ").collect();
            listed.sort_unstable();
            listed.join("; ")
        }
        other => other.as_ref().map(Term::to_string).unwrap_or_default(),
    };
    let solutions = repository.query(query).unwrap().rows().unwrap();
    let row = |values: &[Option<Term>]| values.iter().map(cell).collect::<Vec<_>>().join("|");
    solutions
        .iter()
        .map(|solution| row(solution.values()))
        .collect()
}

fn example(name: &str) -> PathBuf {
    support::project("examples").join(name)
}

/// Writes a file of the bundled schema of a layer, `MIM` or `ARM`.
fn write_data(sandbox: &Sandbox, layer: &str, data: &str) -> PathBuf {
    let header = "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');";
    let file = format!(
        "ISO-10303-21;\nHEADER;\n{header}\nFILE_SCHEMA(('STEPRDF_RISK_{layer}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    );
    sandbox.write("data.stp", file)
}

/// A copy of an example with one text replaced.
#[track_caller]
fn edited(sandbox: &Sandbox, name: &str, old: &str, new: &str) -> PathBuf {
    let original = std::fs::read_to_string(example(name)).unwrap();
    assert!(original.contains(old), "{old}");
    sandbox.write(name, original.replacen(old, new, 1))
}

/// Translates a file to a layer, and gives the new file and the report.
#[track_caller]
fn translate(sandbox: &Sandbox, file: &Path, layer: &str) -> (PathBuf, String) {
    let name = format!(
        "{}.{layer}.stp",
        file.file_stem().unwrap().to_str().unwrap()
    );
    let outcome = sandbox.ok(&[
        "convert",
        text(file),
        "--view",
        layer,
        "-o",
        &format!("as-{name}"),
    ]);
    (sandbox.path(&format!("as-{name}")), outcome.stderr)
}
