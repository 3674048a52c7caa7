//! What lasts when a model is replaced, and what a replace or an update warns of. The data is invented.

mod lasting;
mod permalinks;
mod warnings;

use steprdf::oxigraph::model::Term;
use steprdf::{
    Format, ImportOptions, OpenOptions, Query, ReadOptions, Repository, Source, WriteOptions,
};

const MODEL: &str = "http://localhost:7878/models/m";

fn repository() -> Repository {
    Repository::in_memory(&OpenOptions::default()).unwrap()
}

/// Imports or replaces the model that the file is named after, and gives the warnings.
#[track_caller]
fn put(repository: &Repository, file: &str, text: &str) -> String {
    let source = Source::from_bytes(file, text.into(), &ReadOptions::default()).unwrap();
    let mut options = ImportOptions::default();
    options.replace = true;
    let summary = repository.import(&source, &options).unwrap();
    summary.warnings.messages().join("\n")
}

#[track_caller]
fn update(repository: &Repository, text: &str) -> String {
    let warnings = repository.update(&Query::new(text)).unwrap();
    warnings.messages().join("\n")
}

/// The sorted rows of a query, with the cells of each joined by `|`.
#[track_caller]
fn rows(repository: &Repository, text: &str) -> Vec<String> {
    let cell = |term: &Option<Term>| match term {
        Some(Term::Literal(literal)) => literal.value().to_owned(),
        Some(Term::NamedNode(iri)) => iri.as_str().trim_start_matches(MODEL).to_owned(),
        _ => String::new(),
    };
    let solutions = repository.query(&Query::new(text)).unwrap().rows().unwrap();
    let row = |values: &[Option<Term>]| values.iter().map(cell).collect::<Vec<_>>().join("|");
    let mut rows: Vec<String> = solutions.iter().map(|it| row(it.values())).collect();
    rows.sort();
    rows
}

fn exported(repository: &Repository) -> String {
    let mut out = Vec::new();
    repository
        .export("m", Format::Csv, &WriteOptions::default(), &mut out)
        .unwrap();
    String::from_utf8(out).unwrap()
}

fn example(name: &str) -> String {
    std::fs::read_to_string(crate::support::project("examples").join(name)).unwrap()
}
