//! Gets models into an oxigraph store and into a sophia graph of your own.
//!
//! `cargo run --example own_graph -- examples/fmea.csv examples/assembly.stp`

use sophia_api::source::TripleSource;
use sophia_api::term::SimpleTerm;
use steprdf::oxigraph::sparql::{QueryResults, SparqlEvaluator};
use steprdf::oxigraph::store::Store;
use steprdf::{
    Format, ImportOptions, OpenOptions, QuadOptions, ReadOptions, Repository, Source, WriteOptions,
};

type Failure = Box<dyn std::error::Error>;

fn main() -> Result<(), Failure> {
    let mut paths = Vec::from_iter(std::env::args().skip(1));
    if paths.is_empty() {
        paths = vec!["examples/fmea.csv".into(), "examples/assembly.stp".into()];
    }
    // A repository joins each risk to its parts in the other files, which one file alone cannot.
    let repository = Repository::in_memory(&OpenOptions::default())?;
    for path in paths {
        let sources = Source::open_set(path, &ReadOptions::default())?;
        for imported in repository.import_all(&sources, &ImportOptions::default())? {
            for warning in imported.summary.warnings.messages() {
                eprintln!("warning: {warning}");
            }
        }
    }

    // The bundled queries read the derived triples, and oxigraph infers nothing by itself.
    let mut options = QuadOptions::default();
    (options.derived, options.inferred) = (true, true);
    let store = Store::new()?;
    repository.try_for_each_quad(&options, |quad| Ok::<_, Failure>(store.insert(quad)?))?;
    println!("oxigraph has {} quads", store.len()?);

    let mut query =
        SparqlEvaluator::new().parse_query(include_str!("../queries/risks-of-product.rq"))?;
    query.dataset_mut().set_default_graph_as_union();
    if let QueryResults::Solutions(rows) = query.on_store(&store).execute()? {
        for row in rows {
            let row = row?;
            println!("{} is hit by {}", row["product_id"], row["risk_id"]);
        }
    }

    // Any sophia graph can collect a model's triples; a vector is the simplest.
    for model in repository.models()? {
        let (mut lines, options) = (Vec::new(), WriteOptions::default());
        repository.export(&model.name, Format::NTriples, &options, &mut lines)?;
        let graph: Vec<[SimpleTerm<'static>; 3]> =
            sophia_turtle::parser::nt::parse_bufread(lines.as_slice()).collect_triples()?;
        println!("sophia has {} triples of {}", graph.len(), model.name);
    }
    Ok(())
}
