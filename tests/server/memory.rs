//! The limit on what all queries hold in memory.

use super::client::{QUERY, Server};

const PAIRS: &str = "?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l";

#[test]
fn each_way_of_gathering_is_refused_and_the_server_goes_on() {
    let server = Server::start(&[
        "--max-memory",
        "2M",
        "--max-queries",
        "1",
        "--timeout",
        "600",
    ]);
    let tables: String = (0..12)
        .map(|n| format!("VALUES ?v{n} {{ 0 1 2 3 4 5 6 7 8 9 }}"))
        .collect();
    let doubled: String = (0..40)
        .map(|n| format!("BIND(CONCAT(?t{n}, ?t{n}) AS ?t{})", n + 1))
        .collect();
    let squared: String = (0..6)
        .map(|n| format!("BIND(REPLACE(?t{n}, '.', ?t{n}) AS ?t{})", n + 1))
        .collect();
    for gathering in [
        format!("SELECT (COUNT(*) AS ?n) {{ {PAIRS} }} GROUP BY ?a ?c ?d ?f ?i ?l"),
        format!("SELECT (COUNT(*) AS ?n) {{ SELECT DISTINCT * {{ {PAIRS} }} }}"),
        format!("SELECT (COUNT(DISTINCT *) AS ?n) {{ {PAIRS} }}"),
        format!("SELECT (GROUP_CONCAT(STR(?a)) AS ?all) {{ {PAIRS} }}"),
        format!("SELECT * {{ {PAIRS} }} ORDER BY ?a"),
        format!("SELECT * {{ {tables} }} ORDER BY ?v0"),
        format!("SELECT * {{ ?a a ?t MINUS {{ {PAIRS} }} }}"),
        format!("SELECT * {{ ?a a ?t OPTIONAL {{ SELECT * {{ {PAIRS} }} LIMIT 999999999 }} }}"),
        format!("ASK {{ FILTER NOT EXISTS {{ SELECT * {{ {PAIRS} }} ORDER BY ?a LIMIT 1 }} }}"),
        format!("SELECT (STRLEN(?t40) AS ?n) {{ BIND('ab' AS ?t0) {doubled} }}"),
        format!("SELECT (STRLEN(?t6) AS ?n) {{ BIND('abcd' AS ?t0) {squared} }}"),
    ] {
        let answer = server.query(&gathering);
        assert!(
            answer.status == 400
                && answer.body.contains("2 MB")
                && answer.body.contains("--max-memory"),
            "{gathering}: {answer:?}"
        );
        let sorted = server.query("SELECT ?id { [] mim:product.id ?id } ORDER BY ?id");
        assert_eq!(sorted.rows().len(), 3);
    }
}

#[test]
fn an_answer_may_be_far_larger_than_the_limit() {
    let server = Server::start(&["--max-memory", "1M"]);
    let query = format!("SELECT * {{ {PAIRS} }} LIMIT 10000");
    let answer = server.send("POST", "/sparql", &[QUERY], query);
    assert!(answer.is(200).body.len() > 5 << 20);
}

#[test]
fn an_update_that_gathers_too_much_changes_nothing() {
    let server = Server::start(&["--max-memory", "2M", "--allow-write"]);
    let update = format!(
        "INSERT DATA {{ <x:s> <x:p> 1 }} ; INSERT {{ <x:s> <x:p> ?a }} WHERE {{ {PAIRS} }}"
    );
    server.update(&update).is(400).says("--max-memory");
    assert!(server.query("SELECT * { <x:s> ?p ?o }").rows().is_empty());
}

#[test]
fn a_query_of_any_depth_gets_a_stack_that_holds_it() {
    let server = Server::start(&[]);
    for size in [10, 25, 55, 120, 240] {
        for pattern in [
            format!("FILTER({}1 > 0)", "1+".repeat(size)),
            format!("?s ?p ({})", "1 ".repeat(size)),
            format!("?s a mim:product{}", ", mim:product".repeat(size)),
            format!("?s {}<a:b> ?o", "<a:b>|".repeat(size)),
            format!("{}{}", "{".repeat(size.min(60)), "}".repeat(size.min(60))),
        ] {
            server.query(&format!("ASK {{ {pattern} }}")).is(200);
        }
    }
}
