//! The repository: in memory through the library, and on disk through the command.

#[cfg(feature = "rocksdb")]
mod commands;
#[cfg(feature = "rocksdb")]
mod folder;
mod packed;
#[cfg(feature = "rocksdb")]
mod packs_on_disk;
#[cfg(feature = "rocksdb")]
mod replace;
mod same_answers;
mod updates;
#[cfg(feature = "rocksdb")]
mod upgrade;

use crate::support;
use steprdf::oxigraph::model::Term;
use steprdf::{Format, ImportOptions, Query, ReadOptions, Repository, Source, WriteOptions};

fn import(repository: &Repository, name: &str, text: &str) -> steprdf::Result<()> {
    let source = Source::from_bytes(name, text.into(), &ReadOptions::default())?;
    let mut options = ImportOptions::default();
    options.replace = true;
    repository.import(&source, &options).map(drop)
}

fn example(name: &str) -> String {
    std::fs::read_to_string(support::project("examples").join(name)).unwrap()
}

/// The example with so many points added, each at a height.
fn with_points(count: usize, height: u32) -> String {
    let points: String = (0..count)
        .map(|n| format!("#{}=CARTESIAN_POINT('',({n}.,{height}.));\n", n + 10_000))
        .collect();
    let text = example("risks.stp");
    let (data, end) = text.rsplit_once("ENDSEC;").unwrap();
    format!("{data}{points}ENDSEC;{end}")
}

fn export(repository: &Repository, model: &str) -> steprdf::Result<String> {
    let mut out = Vec::new();
    repository.export(model, Format::Part21, &WriteOptions::default(), &mut out)?;
    Ok(String::from_utf8(out).unwrap())
}

/// Each row with its cells joined by blanks, in sorted order.
fn rows(repository: &Repository, query: &Query) -> Vec<String> {
    let text = |term: &Term| match term {
        Term::Literal(literal) => literal.value().to_owned(),
        other => other.to_string(),
    };
    let rows = repository.query(query).unwrap().rows().unwrap();
    let mut rows: Vec<String> = rows
        .iter()
        .map(|row| {
            row.iter()
                .map(|(_, term)| text(term))
                .collect::<Vec<_>>()
                .join(" ")
        })
        .collect();
    rows.sort();
    rows
}

fn graph(repository: &Repository, name: &str) -> Vec<String> {
    let text =
        format!("SELECT ?s ?p ?o {{ GRAPH <http://localhost:7878/models/{name}> {{ ?s ?p ?o }} }}");
    rows(repository, &Query::new(text).without_entailment())
}
