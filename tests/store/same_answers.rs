//! Packed graphs answer as oxigraph's own store does, for random data, queries and updates.

use super::import;
use crate::support::Sandbox;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use steprdf::oxigraph::model::Term;
use steprdf::{OpenOptions, Query, Repository};

const BASE: &str = "http://localhost:7878/models/";
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// Instances of both models, nodes under them, and IRIs that only look like those.
fn node() -> impl Strategy<Value = String> + Clone {
    let tails =
        "a/1 a/2 a/3 a/1/items/1 a/2/items/1 a/01 a/4294967297 a/x a b/1 b/2 b/1/items/1 c/1";
    let tails: Vec<_> = tails.split(' ').collect();
    select(tails).prop_map(|tail| format!("<{BASE}{tail}>"))
}

fn predicate() -> impl Strategy<Value = String> + Clone {
    select(vec!["<urn:p>", "<urn:q>", "<urn:r>", "a"]).prop_map(str::to_owned)
}

fn object() -> impl Strategy<Value = String> + Clone {
    let plain = r#"1 007 1.0 1e0 1.50 -0e0 true "" "1" "x" "x"@en "é" "x"^^<urn:t> <urn:C>"#;
    let typed = "7 int,1 boolean,NaN double,1E300 double,x integer,1.50 float,P1DT24H duration,\
        2020-01-01T00:00:00.0+00:00 dateTime,99999999999999999999 integer";
    let typed = typed.split(',').map(|pair| {
        let (text, datatype) = pair.split_once(' ').unwrap();
        format!("\"{text}\"^^<{XSD}{datatype}>")
    });
    let values: Vec<_> = plain.split(' ').map(str::to_owned).chain(typed).collect();
    prop_oneof![node(), select(values)]
}

fn triples(most: usize) -> impl Strategy<Value = String> {
    let triple = (node(), predicate(), object()).prop_map(|(s, p, o)| format!("{s} {p} {o} .\n"));
    prop::collection::vec(triple, 0..most).prop_map(|all| all.concat())
}

fn graph() -> impl Strategy<Value = String> + Clone {
    let models = ["a", "b"].map(|name| format!("<{BASE}{name}>"));
    select([&models[..], &["<urn:notes>".to_owned()]].concat())
}

fn variable() -> impl Strategy<Value = String> + Clone {
    select(vec!["?x", "?y", "?z"]).prop_map(str::to_owned)
}

fn triple_pattern() -> impl Strategy<Value = String> + Clone {
    (
        prop_oneof![3 => variable(), 1 => node()],
        prop_oneof![1 => Just("?p".to_owned()), 2 => predicate()],
        prop_oneof![3 => variable(), 1 => object()],
    )
        .prop_map(|(s, p, o)| format!("{s} {p} {o} ."))
}

fn pattern() -> impl Strategy<Value = String> {
    let paths = select(vec![
        "<urn:p>+",
        "(<urn:p>|^<urn:q>)*",
        "!<urn:r>",
        "<urn:p>|<urn:q>|^<urn:r>",
        "(<urn:p>/<urn:q>)|<urn:r>",
        "<urn:q>/<urn:p>?",
    ]);
    let path = (prop_oneof![variable(), node()], paths).prop_map(|(s, p)| format!("{s} {p} ?z ."));
    prop_oneof![4 => triple_pattern(), 1 => path].prop_recursive(2, 4, 2, |inner| {
        let joins = select(vec!["", "OPTIONAL", "UNION", "MINUS", "FILTER EXISTS"]);
        let tests = select(vec![
            "?y > 0",
            "?x = ?y",
            "sameTerm(?z, 7)",
            "STRLEN(STR(?z)) < 4",
        ]);
        let names = prop_oneof![graph(), Just("?g".to_owned())];
        prop_oneof![
            4 => (inner.clone(), joins, inner.clone())
                .prop_map(|(a, join, b)| format!("{{ {a} }} {join} {{ {b} }}")),
            1 => (inner.clone(), tests).prop_map(|(a, test)| format!("{a} FILTER({test})")),
            2 => (names, inner).prop_map(|(name, a)| format!("GRAPH {name} {{ {a} }}")),
        ]
    })
}

fn query() -> impl Strategy<Value = String> {
    let from = prop_oneof![
        4 => Just(String::new()),
        1 => (graph(), graph()).prop_map(|(a, b)| format!("FROM {a} FROM {b} FROM NAMED {b}")),
    ];
    let columns = select(vec![
        "*",
        "DISTINCT ?z",
        "(COUNT(*) AS ?n)",
        "?x (?z + 1 AS ?n)",
    ]);
    (columns, from, pattern()).prop_map(|(what, from, p)| format!("SELECT {what} {from} {{ {p} }}"))
}

fn update() -> impl Strategy<Value = String> {
    let whole = select(vec!["ADD SILENT", "COPY SILENT", "MOVE SILENT"]);
    prop_oneof![
        3 => (graph(), triples(4)).prop_map(|(g, t)| format!("INSERT DATA {{ GRAPH {g} {{ {t} }} }}")),
        1 => triples(3).prop_map(|t| format!("INSERT DATA {{ {t} }}")),
        2 => triples(30).prop_map(|t| format!("DELETE DATA {{ {t} }}")),
        2 => (node(), predicate()).prop_map(|(s, p)| format!("DELETE WHERE {{ {s} {p} ?o }}")),
        2 => (node(), predicate()).prop_map(|(s, p)| {
            let (old, new) = (format!("GRAPH ?g {{ {s} {p} ?o }}"), format!("GRAPH ?g {{ {s} <urn:q> ?o }}"));
            format!("DELETE {{ {old} }} INSERT {{ {new} }} WHERE {{ {old} }} ; INSERT {{ {old} }} WHERE {{ {new} FILTER(isIRI(?o)) }}")
        }),
        1 => (whole, graph(), graph()).prop_map(|(verb, a, b)| format!("{verb} {a} TO {b}")),
        1 => graph().prop_map(|g| format!("CLEAR SILENT GRAPH {g}")),
    ]
}

/// The rows with their terms spelt out, but for the labels of blank nodes.
fn answer(repository: &Repository, text: &str) -> Result<Vec<String>, String> {
    let cell = |term: &Option<Term>| match term {
        Some(Term::BlankNode(_)) => "[]".to_owned(),
        other => format!("{:?}", other.as_ref().map(Term::to_string)),
    };
    let rows = repository.query(&Query::new(text)).and_then(|it| it.rows());
    let rows = rows.map_err(|error| error.to_string())?;
    let cells = rows
        .iter()
        .map(|row| row.values().iter().map(cell).collect());
    let mut rows: Vec<String> = cells.collect();
    rows.sort();
    Ok(rows)
}

fn compare(cases: u32, open: impl Fn(&Sandbox, &OpenOptions) -> Repository) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        ..Config::default()
    };
    let steps = prop::collection::vec((update(), prop::collection::vec(query(), 4)), 1..6);
    let outcome =
        TestRunner::new(config).run(&(triples(90), triples(25), steps), |(a, b, steps)| {
            let sandboxes = [Sandbox::new(), Sandbox::new()];
            let [packed, loose] = [(0, 0), (1, u64::MAX)].map(|(place, threshold)| {
                let mut options = OpenOptions::default();
                options.pack_above = Some(threshold);
                let repository = open(&sandboxes[place], &options);
                let blank = format!("<{BASE}a/1> <urn:r> [ <urn:p> <{BASE}a/2> ] .");
                import(&repository, "a.ttl", &(blank + &a)).unwrap();
                import(&repository, "b.ttl", &format!("<urn:C> <urn:p> 1 . {b}")).unwrap();
                repository
            });
            for (update, queries) in steps {
                let run = |it: &Repository| it.update(&Query::new(&update)).is_ok();
                prop_assert_eq!(run(&packed), run(&loose), "{}", update);
                let all = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { OPTIONAL { ?s ?p ?o } } } }";
                prop_assert!(answer(&packed, all).is_ok());
                for query in queries.iter().map(String::as_str).chain([all]) {
                    prop_assert_eq!(answer(&packed, query), answer(&loose, query), "{}", query);
                }
                let sizes = |it: &Repository| {
                    Vec::from_iter(it.models().unwrap().iter().map(|it| it.triples))
                };
                prop_assert_eq!(sizes(&packed), sizes(&loose));
            }
            Ok(())
        });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn in_memory() {
    compare(100, |_, options| Repository::in_memory(options).unwrap());
}

#[cfg(feature = "rocksdb")]
#[test]
fn on_disk() {
    compare(8, |sandbox, options| {
        Repository::open(sandbox.path("store"), options).unwrap()
    });
}
