//! Errors with their place, warnings of unknown terms, and queries that are too complex.

use super::{fleet, risks};
use crate::support::{Sandbox, project, text};

/// Runs the query from a file, since some are too long for an argument.
fn run(query: &str) -> crate::support::Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("q.rq", query);
    sandbox.run(&[
        "query",
        "q.rq",
        "--data",
        text(&project("tests/query/risks.stp")),
    ])
}

#[track_caller]
fn assert_refused(query: &str, message: &str) {
    let outcome = run(query);
    assert_eq!(
        (outcome.code, outcome.stdout.as_str()),
        (2, ""),
        "{}",
        outcome.stderr
    );
    assert!(
        outcome.stderr.contains(message) && outcome.stderr.len() < 400,
        "{}",
        outcome.stderr
    );
}

#[test]
fn a_syntax_error_names_its_place_and_cause() {
    assert_refused(
        "SELECT *\nWHERE { ?s ?p ?o ) }",
        "q.rq:2:18: unexpected ')'",
    );
    assert_refused(
        "SELECT * {\n  ?s ?p ?o",
        "q.rq:1:10: this '{' is never closed",
    );
    assert_refused(
        "SELECT * { ?s ?p 'é }",
        "q.rq:1:18: this string is never closed",
    );
    assert_refused(
        "SELECT * { ?s ?p ?o OPTINAL { ?s ?q ?r } }",
        "did you mean OPTIONAL?",
    );
    assert_refused(
        "SELECT * { ?s a mym:risk }",
        "q.rq:1:17: the prefix 'mym:' is not declared",
    );
    assert_refused(
        "SELECT * { ?s mim:a.b.c ?o }",
        "q.rq:1:15: 'mim:a.b.c' has more than one dot",
    );
    assert_refused(
        "SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }",
        "neither grouped by nor aggregated",
    );
    assert_refused(
        "SELECT * { ?s ?p <relative> }",
        "q.rq:1:18: an IRI is not valid",
    );
    assert_refused(
        "DELETE WHERE { ?s ?p ?o }",
        "this is an update, not a query",
    );
    assert_refused("SELECT (mim:f(1) AS ?x) {}", "there is no function");
    assert_refused("SELECT*{?s ?p ?o)}", "q.rq:1:17: unexpected ')'");
    assert_refused("SELECT * { ?s ?p }\n", "q.rq:1:18: unexpected '}'");
    assert_refused(
        "SELECT * { ?s ?p ?o ?a ?b ?c } LIMIT 10",
        "q.rq:1:21: unexpected '?a'",
    );
    assert_refused("SELCT * { ?s ?p ?o }", "q.rq:1:1: unexpected 'SELCT'");
    assert_refused(
        "SELECT * { ?s ?p ?o BIND(1 AS ?o) } ORDER BY ?s",
        "BIND assigns a variable",
    );
    assert_refused(
        "SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }\n",
        "neither grouped by",
    );
    assert_refused(
        "SELECT * { VALUES (?a ?b) { (1) } ?s ?p ?o } LIMIT 1",
        "a row of VALUES",
    );
    assert_refused(
        "SELECT * { ?s ?p ?o } LIMIT # how many\n",
        "the text ends too early",
    );
    assert_refused("", "q.rq:1:1: the text ends too early");
}

#[test]
fn a_declared_prefix_wins() {
    let outcome = risks(&[
        "PREFIX mim: <urn:mine:> PREFIX : <urn:empty:> SELECT (mim:a AS ?a) (:b AS ?b) {}",
    ]);
    assert_eq!(outcome.stdout, "a,b\r\nurn:mine:a,urn:empty:b\r\n");
}

#[test]
fn an_unknown_term_gets_a_warning_with_a_suggestion() {
    for (pattern, warning) in [
        (
            "?x a mim:risks",
            "mim:risks does not exist; did you mean mim:risk?",
        ),
        ("?x a mim:Risk", "did you mean mim:risk?"),
        ("?x mim:risk.nam ?y", "did you mean mim:product.name?"),
        ("?x mim:product.nam+ ?y", "did you mean mim:product.name?"),
        ("?x risk:consequense ?y", "did you mean risk:consequence?"),
        ("?x fleet:vehicle.label ?y", "is a derived attribute"),
        ("?x fleet:depot.vehicles ?y", "write ^fleet:vehicle.owner"),
        ("?x fleet:trailer.name ?y", "values are p21:arg1"),
        (
            "?x a ?t FILTER(?t = fleet:submarine)",
            "does not exist in the schemas or in the data",
        ),
    ] {
        let outcome = fleet(&[&format!("SELECT * {{ {pattern} }}")]);
        assert!(
            outcome.code == 0 && outcome.stderr.contains(warning),
            "{pattern}: {}",
            outcome.stderr
        );
    }
    let known =
        "ASK { ?x a fleet:trailer, mim:risk_level, risk:Event ; p21:arg1 mim:si_prefix.milli }";
    assert_eq!(fleet(&[known]).stderr, "");
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn what_would_overflow_the_stack_or_never_end_is_refused() {
    let filter = |expression: String| format!("ASK {{ FILTER({expression}) }}");
    let joined = |part: &str, count| {
        (0..count)
            .map(|n: u32| part.replace('N', &n.to_string()))
            .collect::<String>()
    };
    for (query, message) in [
        (
            format!("ASK {}", nested("{", "", "}", 100_000)),
            "nested more than 64",
        ),
        (
            filter(nested("(", "1", ")", 100_000)),
            "nested more than 64",
        ),
        (
            filter(format!("1<{}&&2>1", nested("(", "1", ")", 100_000))),
            "nested more than 64",
        ),
        (
            format!("ASK {{ ?s ?p {} }}", nested("[ ?p ", "1", "]", 100_000)),
            "nested more than 64",
        ),
        (filter(nested("!(", "true", ")", 50)), "nested too deep"),
        (
            filter(nested("SUBSTR(", "'a'", ",1)", 50)),
            "nested too deep",
        ),
        (
            filter(nested("xsd:string(", "?", ")", 50)),
            "nested too deep",
        ),
        (
            filter(nested("(", "?x", " IN (1, 2))", 20)),
            "IN are too long",
        ),
        (
            format!("ASK {{ ?s ({}a)+ ?o }}", "a/".repeat(40)),
            "path is nested",
        ),
        (
            format!("ASK {{ ?s {} ?o }}", nested("(", "a", ")*", 40)),
            "path is nested",
        ),
        (filter("!".repeat(100_000) + "true"), "operators"),
        (filter("1+".repeat(1_001) + "1"), "operators"),
        (
            format!("ASK {{ ?s {}a ?o }}", "a|".repeat(100_000)),
            "tokens",
        ),
        (
            format!("ASK {{ {} }}", joined("?s ?p ?oN .", 1000)),
            "patterns",
        ),
        (
            format!(
                "ASK {{ {} }}",
                nested("SELECT (COUNT(*) AS ?n) {", "?s ?p ?o", "}", 50)
            ),
            "nested more than 10",
        ),
    ] {
        assert_refused(&query, message);
    }
}

#[test]
fn large_queries_within_the_limits_run() {
    let numbers = |separator| {
        (0..20_000)
            .map(|n| n.to_string())
            .collect::<Vec<_>>()
            .join(separator)
    };
    for pattern in [
        nested("{", "?s a mim:risk", "}", 60),
        nested("?s a mim:risk OPTIONAL {", "", "}", 30),
        format!("FILTER({}1 > 0)", "1+".repeat(1_000)),
        format!("FILTER({})", nested("REPLACE(", "'a'", ",'b','c')", 12)),
        format!(
            "{}{{ ?s a mim:risk }}",
            "{ ?s a mim:product } UNION ".repeat(400)
        ),
        format!("?s {}a mim:risk", "rdfs:label|".repeat(400)),
        format!("?s {}a mim:risk", "rdfs:label|".repeat(4_900)),
        format!("?s a mim:risk FILTER({}true)", "?s=?s&&".repeat(1_900)),
        "?s a mim:risk .".repeat(490),
        format!("?s ({}a)* ?o", "a/".repeat(12)),
        format!("VALUES ?n {{ {} }}", numbers(" ")),
        format!("FILTER(7 IN ({}))", numbers(",")),
    ] {
        let outcome = run(&format!("ASK {{ {pattern} }}"));
        assert_eq!(
            outcome.stdout,
            "true\n",
            "{}: {}",
            &pattern[..40],
            outcome.stderr
        );
    }
}
