//! Gets a model into an oxigraph store and into a sophia graph of your own.
//!
//! `cargo run --example own_graph -- examples/assembly.stp`

use sophia_api::source::TripleSource;
use sophia_api::term::SimpleTerm;
use steprdf::oxigraph::store::Store;
use steprdf::{Format, ReadOptions, Schemas, Source, WriteOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args()
        .nth(1)
        .unwrap_or_else(|| "examples/assembly.stp".to_owned());
    let source = Source::open(path, &ReadOptions::default())?;
    let schemas = Schemas::default();

    let store = Store::new()?;
    let mut transaction = store.start_transaction()?;
    source.for_each_quad(&schemas, |quad| transaction.insert(quad))?;
    transaction.commit()?;
    println!("oxigraph has {} quads", store.len()?);

    // Any sophia graph can collect the triples; a vector is the simplest.
    let mut lines = Vec::new();
    source.convert(
        &schemas,
        Format::NTriples,
        &WriteOptions::default(),
        &mut lines,
    )?;
    let graph: Vec<[SimpleTerm<'static>; 3]> =
        sophia_turtle::parser::nt::parse_bufread(lines.as_slice()).collect_triples()?;
    println!("sophia has {} triples", graph.len());
    Ok(())
}
