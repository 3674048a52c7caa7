//! Streams of quads, for another engine.

use super::{example, repository};
use std::collections::BTreeSet;
use steprdf::oxigraph::io::{RdfFormat, RdfParser};
use steprdf::oxigraph::model::QuadRef;
use steprdf::oxigraph::sparql::{QueryResults, QuerySolution, SparqlEvaluator};
use steprdf::oxigraph::store::Store;
use steprdf::{Format, QuadOptions, Query, ReadOptions, Schemas, Source, WriteOptions};

type Failure = Box<dyn std::error::Error>;

fn options(derived: bool, inferred: bool) -> QuadOptions {
    let mut options = QuadOptions::default();
    (options.derived, options.inferred) = (derived, inferred);
    options
}

fn quads_of(source: &Source, options: &QuadOptions) -> BTreeSet<String> {
    let mut quads = BTreeSet::new();
    let take = |quad: QuadRef<'_>| {
        quads.insert(quad.to_string());
        Ok::<_, Failure>(())
    };
    (source.try_for_each_quad(&Schemas::default(), options, take)).unwrap();
    quads
}

#[test]
fn derived_and_inferred_quads_come_each_on_request() {
    let source = example("risks.stp");
    let [plain, derived, inferred, all] =
        [(false, false), (true, false), (false, true), (true, true)]
            .map(|(derived, inferred)| quads_of(&source, &options(derived, inferred)));
    let has = |quads: &BTreeSet<String>| {
        ["risk#Risk>", "#type> <https://w3id.org/steprdf/mim#action>"]
            .map(|text| quads.iter().any(|quad| quad.contains(text)))
    };
    assert!(!has(&plain)[0] && has(&derived)[0] && !has(&inferred)[0]);
    assert!(plain.is_subset(&derived) && plain.is_subset(&inferred));
    assert!(inferred.len() > plain.len() && has(&all) == [true, true]);

    let (mut infer, mut file) = (WriteOptions::default(), Vec::new());
    infer.infer = true;
    (source.convert(&Schemas::default(), Format::NQuads, &infer, &mut file)).unwrap();
    let written = RdfParser::from_format(RdfFormat::NQuads).for_slice(&file);
    assert_eq!(all, written.map(|it| it.unwrap().to_string()).collect());
}

#[test]
fn the_stream_stops_at_the_callers_own_error() {
    #[derive(Debug, PartialEq)]
    enum Stop {
        Enough,
        Failed,
    }
    impl From<steprdf::Error> for Stop {
        fn from(_: steprdf::Error) -> Self {
            Self::Failed
        }
    }
    let (mut calls, all) = (0, options(true, true));
    let mut take = |_: QuadRef<'_>| {
        calls += 1;
        if calls % 5 == 0 {
            Err(Stop::Enough)
        } else {
            Ok(())
        }
    };
    let source = example("assembly.stp");
    let of_file = source.try_for_each_quad(&Schemas::default(), &all, &mut take);
    assert_eq!(of_file.unwrap_err(), Stop::Enough);
    let of_store = repository(&[source]).try_for_each_quad(&all, &mut take);
    assert_eq!((of_store, calls), (Err(Stop::Enough), 10));

    let text = b"ISO-10303-21;HEADER;ENDSEC;DATA;#1=A(,);".to_vec();
    let bad = Source::from_bytes("bad.stp", text, &ReadOptions::default()).unwrap();
    let failed = bad.try_for_each_quad(&Schemas::default(), &all, |_| Ok::<_, Stop>(()));
    assert_eq!(failed.unwrap_err(), Stop::Failed);
}

#[test]
fn plain_oxigraph_answers_bundled_queries_from_a_repositorys_quads() {
    // Only the links between the models say that "Volute casing" is this product.
    let sheet = "ID,Risk,Likelihood,Severity,Part\nR-1,Casing cracks,2,4,Volute casing\n";
    let sheet = Source::from_bytes("sheet.csv", sheet.into(), &ReadOptions::default()).unwrap();
    let repository = repository(&[sheet, example("fmea.csv"), example("assembly.stp")]);
    let copy = |options: QuadOptions| {
        let store = Store::new().unwrap();
        let insert = |quad: QuadRef<'_>| Ok::<_, Failure>(store.insert(quad)?);
        repository.try_for_each_quad(&options, insert).unwrap();
        store
    };
    let pairs = |rows: Vec<QuerySolution>, second: &str| {
        let pair = |row: &QuerySolution| format!("{} {:?}", row["risk_id"], row.get(second));
        BTreeSet::from_iter(rows.iter().map(pair))
    };
    let store = copy(options(true, true));
    for (name, column) in [("risks-of-product", "product_id"), ("ranking", "score")] {
        let text = std::fs::read_to_string(crate::support::project(&format!("queries/{name}.rq")));
        let mut query = SparqlEvaluator::new().parse_query(&text.unwrap()).unwrap();
        query.dataset_mut().set_default_graph_as_union();
        let Ok(QueryResults::Solutions(rows)) = query.on_store(&store).execute() else {
            panic!("{name} gives no rows");
        };
        let theirs = pairs(rows.map(Result::unwrap).collect(), column);
        let ours = repository.query(&Query::bundled(name).unwrap()).unwrap();
        assert_eq!(theirs, pairs(ours.rows().unwrap(), column));
        assert!(theirs.iter().any(|pair| pair.starts_with("\"R-1\"")));
    }
    let stated: u64 = (repository.models().unwrap().iter())
        .map(|it| it.triples)
        .sum();
    assert_eq!(copy(options(false, false)).len().unwrap() as u64, stated);
}
