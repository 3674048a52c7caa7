//! The rewritten joins answer as oxigraph does for the query as written.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::sync::LazyLock;
use steprdf::oxigraph::sparql::{QueryResults, SparqlEvaluator};
use steprdf::oxigraph::store::Store;
use steprdf::{OpenOptions, Query, Repository};

const PREFIX: &str = "PREFIX : <urn:x:>";
const FIRST: &str = ":a :p :b, :c . :b :p :c ; :q :a, 1 . :c :q :c, 2 .";
/// Two of its triples are in the first graph too.
const SECOND: &str = ":a :p :b . :c :q 2 ; :p :d . :d :q :a .";

/// Ours holds two graphs. The other holds their union as its default graph too.
static STORES: LazyLock<(Repository, Store)> = LazyLock::new(|| {
    let graphs = format!("GRAPH :first {{ {FIRST} }} GRAPH :second {{ {SECOND} }}");
    let ours = Repository::in_memory(&OpenOptions::default()).unwrap();
    ours.update(&Query::new(format!("{PREFIX} INSERT DATA {{ {graphs} }}")))
        .unwrap();
    let plain = Store::new().unwrap();
    plain
        .update(&format!(
            "{PREFIX} INSERT DATA {{ {FIRST} {SECOND} {graphs} }}"
        ))
        .unwrap();
    (ours, plain)
});

fn one_of(choices: &'static [&'static str]) -> impl Strategy<Value = &'static str> {
    prop::sample::select(choices)
}

fn variable() -> impl Strategy<Value = &'static str> {
    one_of(&["?x", "?y", "?z"])
}

fn pattern() -> impl Strategy<Value = String> {
    let node = || one_of(&["?x", "?y", "?z", "?x", "?y", ":a", ":c", "[]"]);
    let link = one_of(&[":p", ":q", ":p", ":q", "?link", ":p+", ":p/:q", "^:q"]);
    let leaf = prop_oneof![
        6 => (node(), link, node()).prop_map(|(s, p, o)| format!("{s} {p} {o} .")),
        1 => variable().prop_map(|v| format!("VALUES {v} {{ :a :c UNDEF }}")),
    ];
    leaf.prop_recursive(3, 10, 2, |inner| {
        let forms = one_of(&[
            "A B",
            "A B",
            "{ A } { B }",
            "{ A OPTIONAL { B } }",
            "A OPTIONAL { B FILTER(V != :c) }",
            "{ A } UNION { B }",
            "{ A MINUS { B } }",
            "{ A FILTER EXISTS { B } }",
            "A { B FILTER(!BOUND(V)) }",
            "A { SELECT V { B } }",
            "A { SELECT DISTINCT V { B } }",
            "A { SELECT V (COUNT(*) AS ?n) { B } GROUP BY V }",
            "A { { B } { BIND(:c AS V) } }",
            "A GRAPH ?g { V :p ?y }",
        ]);
        (forms, inner.clone(), inner, variable()).prop_map(|(form, a, b, v)| {
            let filled = regex::Regex::new(r"\b[ABV]\b").unwrap().replace_all(
                form,
                |hole: &regex::Captures<'_>| match &hole[0] {
                    "A" => a.as_str(),
                    "B" => b.as_str(),
                    _ => v,
                },
            );
            filled.into_owned()
        })
    })
}

fn sorted(results: QueryResults<'_>) -> Vec<String> {
    let QueryResults::Solutions(rows) = results else {
        panic!("no rows")
    };
    let cells = |row: steprdf::oxigraph::sparql::QuerySolution| {
        row.iter()
            .map(|(name, term)| format!("{name}={term} "))
            .collect()
    };
    let mut rows: Vec<String> = rows.map(|row| cells(row.unwrap())).collect();
    rows.sort();
    rows
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn planning_keeps_the_rows_and_their_number(pattern in pattern()) {
        let (ours, plain) = &*STORES;
        let text = format!("{PREFIX} SELECT ?x ?y ?z ?n ?g ?link {{ {pattern} }}");
        let as_written = SparqlEvaluator::new().without_optimizations().parse_query(&text).unwrap();
        let expected = sorted(as_written.on_store(plain).execute().unwrap());
        prop_assert_eq!(sorted(ours.query(&Query::new(text)).unwrap().into_results()), expected);
    }
}
