//! `GRAPH ?g` runs its pattern once for each graph, and the union has each triple once.

use super::rows;
use crate::support::Sandbox;

/// The models `a` and `b` share one triple.
fn select(query: &str) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.write("a.ttl", "<x:s> <x:p> 1, 2, 3 . <x:t> <x:q> 4 .");
    sandbox.write("b.ttl", "<x:s> <x:p> 3, 5 .");
    let data = ["--data", "a.ttl", "--data", "b.ttl"];
    rows(&sandbox.run(&[&["query", query, "--format", "csv"], &data[..]].concat()))
}

#[test]
fn a_subquery_counts_limits_and_groups_within_each_graph() {
    for (inner, expected) in [
        (
            "SELECT (COUNT(*) AS ?n) { ?s <x:p> ?o }",
            &["a,3", "b,2"][..],
        ),
        ("SELECT (COUNT(*) AS ?n) { ?s <x:q> ?o }", &["a,1", "b,0"]),
        (
            "SELECT ?n { ?s <x:p> ?n } ORDER BY ?n LIMIT 1",
            &["a,1", "b,3"],
        ),
        ("SELECT DISTINCT ?n { ?n <x:p> ?o }", &["a,x:s", "b,x:s"]),
        (
            "SELECT (SUM(?o) AS ?n) { ?s ?p ?o } GROUP BY ?s",
            &["a,4", "a,6", "b,8"],
        ),
        (
            "SELECT (MAX(?m) AS ?n) { SELECT (COUNT(*) AS ?m) { ?s ?p ?o } GROUP BY ?p }",
            &["a,3", "b,2"],
        ),
        (
            "SELECT (COUNT(*) AS ?n) { ?s ?p ?o } HAVING EXISTS { [] <x:q> [] }",
            &["a,4"],
        ),
        ("SELECT (SUM(?g) AS ?n) { ?s <x:p> ?g }", &["a,6", "b,8"]),
        (
            "?s ?p ?n { SELECT (MAX(?o) AS ?n) { ?s <x:p> ?o } }",
            &["a,3", "b,5"],
        ),
    ] {
        let query = format!("SELECT ?g ?n {{ GRAPH ?g {{ {inner} }} }}");
        assert_eq!(select(&query), expected, "{inner}");
    }
}

#[test]
fn a_pattern_that_starts_with_no_triple_still_names_its_graph() {
    for (inner, expected) in [
        ("VALUES ?n { 7 }", &["a,7", "b,7"][..]),
        ("VALUES ?s { <x:t> } OPTIONAL { ?s ?p ?n }", &["a,4", "b,"]),
        (
            "{ VALUES ?n { 7 } } UNION { ?s <x:q> ?n }",
            &["a,4", "a,7", "b,7"],
        ),
        ("?s <x:q> ?n MINUS { ?x <x:p> ?y }", &["a,4"]),
    ] {
        let query = format!("SELECT ?g ?n {{ GRAPH ?g {{ {inner} }} }}");
        assert_eq!(select(&query), expected, "{inner}");
    }
}

#[test]
fn a_graph_that_is_bound_outside_stays_that_graph() {
    let count = "GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } }";
    let with_q = "GRAPH ?g { [] <x:q> [] }";
    assert_eq!(
        select(&format!("SELECT ?g ?n {{ {with_q} {count} }}")),
        ["a,4"]
    );
    let has_two = format!("GRAPH ?g {{}} FILTER EXISTS {{ {count} FILTER(?n = 2) }}");
    assert_eq!(select(&format!("SELECT ?g {{ {has_two} }}")), ["b"]);
}

#[test]
fn a_long_scan_of_two_models_gives_each_triple_once() {
    let sandbox = Sandbox::new();
    let numbers = |range: std::ops::Range<u32>| -> String {
        range.map(|n| format!("<x:s> <x:p> {n} .")).collect()
    };
    sandbox.write("a.ttl", numbers(0..18_000));
    sandbox.write("b.ttl", numbers(9_000..27_000));
    let query = "SELECT (COUNT(*) AS ?n) (SUM(?o) AS ?sum) { ?s ?p ?o }";
    let args = [
        "query", query, "--data", "a.ttl", "--data", "b.ttl", "--format", "csv",
    ];
    assert_eq!(rows(&sandbox.run(&args)), ["27000,364486500"]);
    let plan = sandbox.ok(&[&args[..6], &["--explain"]].concat()).stdout;
    assert!(
        plan.contains("COUNT") && !plan.contains("DISTINCT"),
        "{plan}"
    );
}
