//! Queries and updates as real clients send them, and the routes beside the endpoint.

use super::client::{CSV, MODEL, QUERY, Server, encoded};
use std::io::Read;

const IDS: &str = "SELECT ?id { ?p a mim:product ; mim:product.id ?id } ORDER BY ?id";

#[test]
fn a_format_is_negotiated_or_named() {
    let server = Server::start(&[]);
    let path = format!("/sparql?query={}", encoded(IDS));
    let type_for = |suffix: &str, accept: &[(&str, &str)]| {
        server
            .get(&format!("{path}{suffix}"), accept)
            .is(200)
            .says("R-1")
            .header("content-type")
            .to_owned()
    };
    assert_eq!(type_for("", &[]), "application/sparql-results+json");
    assert_eq!(
        type_for("", &[("accept", "text/csv;q=0.2, application/json")]),
        "application/json"
    );
    assert_eq!(
        type_for("&format=xml&output=xml&timeout=5", &[CSV]),
        "application/sparql-results+xml"
    );
    assert_eq!(
        type_for("&format=turtle&default-graph-uri=", &[CSV]),
        "text/csv; charset=utf-8"
    );
    server
        .get(&path, &[("accept", "image/png")])
        .is(406)
        .says("text/csv");
    let with_charset = (
        "content-type",
        "Application/SPARQL-Query; charset=\"UTF-8\"",
    );
    assert_eq!(
        server
            .send("POST", "/sparql", &[with_charset, CSV], IDS)
            .rows(),
        ["R-1", "R-2", "hose"]
    );
    for accept in [
        "*/*",
        "application/ld+json",
        "application/rdf+xml",
        "application/n-triples",
    ] {
        let answer = server.send(
            "POST",
            "/sparql",
            &[QUERY, ("accept", accept)],
            "CONSTRUCT WHERE { ?p mim:product.id ?id }",
        );
        assert_eq!(answer.graph().len(), 3, "{accept}");
    }
}

#[test]
fn errors_and_warnings_reach_the_client() {
    let server = Server::start(&[]);
    server
        .query("SELECT * {\n ?s ?p }")
        .is(400)
        .says("line 2, column 8: unexpected '}'");
    let warned = server.query("ASK { ?s a mim:risks, mim:日本 }");
    assert_eq!(
        warned.header("steprdf-warning"),
        "mim:risks does not exist; did you mean mim:risk?"
    );
    server.get("/sparql?query=%FF", &[]).is(400).says("UTF-8");
    server.get("/nothing", &[]).is(404);
}

#[test]
fn a_long_answer_is_streamed_and_compressed() {
    let server = Server::start(&[]);
    let query = "SELECT * { ?a ?b ?c . ?d ?e ?f } LIMIT 5000";
    assert_eq!(server.query(query).header("transfer-encoding"), "chunked");
    let counted = "SELECT ?b { ?a ?b ?c . ?d ?e ?f } LIMIT 5000";
    assert_eq!(server.query(counted).rows().len(), 5000);
    let request = format!(
        "GET /sparql?query={} HTTP/1.0\r\nAccept-Encoding: gzip\r\n\r\n",
        encoded(query)
    );
    let mut response = Vec::new();
    server.open(&request).read_to_end(&mut response).unwrap();
    assert!(String::from_utf8_lossy(&response).contains("content-encoding: gzip"));
}

#[test]
fn bundled_queries_are_routes() {
    let server = Server::start(&[]);
    server
        .get("/queries", &[])
        .is(200)
        .says(r#"{"name":"consequences","purpose":"#);
    let answer = server.get("/queries/consequences?perception=P-1&format=csv&_=123", &[]);
    assert_eq!(answer.rows(), ["P-1,C-1,Oil leaks,"]);
    assert_eq!(
        server
            .get("/queries/consequences?perception=", &[CSV])
            .rows()
            .len(),
        2
    );
    let unmatched = server.get("/queries/consequences?perception=P%0D%0AX:9", &[]);
    assert_eq!(
        unmatched.header("steprdf-warning"),
        "no perception has the id 'P%0D%0AX:9'; leave the parameter out to see all"
    );
    server
        .get("/queries/consequences?percepton=P-1", &[])
        .is(400)
        .says("did you mean 'perception'");
    server
        .get("/queries/consequences?format=pdf", &[])
        .is(400)
        .says("csv");
    server.get("/queries/nothing", &[]).is(404);
}

#[test]
fn validation_is_a_route() {
    let server = Server::start(&["--allow-write"]);
    let conforms = || {
        let report: serde_json::Value =
            serde_json::from_str(&server.get("/validate/risks", &[]).is(200).body).unwrap();
        report["conforms"].as_bool().unwrap()
    };
    assert!(conforms());
    server
        .update(&format!(
            "DELETE DATA {{ GRAPH <{MODEL}> {{ <{MODEL}/20> mim:product.id 'R-1' }} }}"
        ))
        .is(204);
    assert!(!conforms());
    assert!(
        !server
            .get("/validate/risks?format=ttl", &[])
            .graph()
            .is_empty()
    );
    server.get("/validate/nothing", &[]).is(404);
    let file = std::fs::read_to_string(super::client::risks_file())
        .unwrap()
        .replace("'hose','hose',", "");
    server
        .send("POST", "/validate", &[("content-type", "model/step")], file)
        .is(200)
        .says("slot-count");
}

#[test]
fn readers_see_a_write_and_its_derived_graph_together() {
    let server = Server::start(&["--allow-write"]);
    let both = "SELECT ?source ?derived { ?r mim:product.id 'R-1' ; mim:product.name ?source ; risk:name ?derived }";
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for n in 0..15 {
                let name = "?r mim:product.name";
                let update = format!("WITH <{MODEL}> DELETE {{ {name} ?old }} INSERT {{ {name} '{n}' }} WHERE {{ {name} ?old ; a mim:product }}");
                server.update(&update).is(204);
                assert_eq!(server.query(both).rows(), [format!("{n},{n}")]);
            }
        });
        while !writer.is_finished() {
            let answer = server.query(both);
            let [row] = answer.rows()[..] else {
                panic!("{answer:?}")
            };
            let (source, derived) = row.split_once(',').unwrap();
            assert_eq!(source, derived);
        }
    });
}

#[test]
fn an_update_may_use_a_new_name() {
    let server = Server::start(&["--allow-write"]);
    let of_risk = "?v mim:risk_perception_formation.of_risk";
    let update = format!(
        "WITH <{MODEL}> DELETE {{ {of_risk} ?r }} INSERT {{ {of_risk} <{MODEL}/20> }} WHERE {{ {of_risk} ?r }}"
    );
    server.update(&update).is(204);
    let stored =
        server.query("SELECT DISTINCT ?r { ?v mim:product_definition_formation.of_product ?r }");
    assert_eq!(stored.rows(), [format!("{MODEL}/20")]);
}

#[test]
fn a_repeated_query_follows_the_store() {
    let server = Server::start(&["--allow-write"]);
    let query = "SELECT ?r { ?r mim:product.id 'R-1' OPTIONAL { ?r a mim:novelty } }";
    let ask = || {
        let answer = server.query(query);
        (
            answer.rows().len(),
            answer.header("steprdf-warning").contains("novelty"),
        )
    };
    assert_eq!([ask(), ask()], [(1, true); 2]);
    let repeated = format!(
        "INSERT DATA {{ GRAPH <urn:g> {{ <{MODEL}/20> mim:product.id 'R-1' ; a mim:novelty }} }}"
    );
    server.update(&repeated).is(204);
    assert_eq!([ask(), ask()], [(1, false); 2]);
    let products = |suffix: &str| {
        server
            .get(&format!("/sparql?query={}{suffix}", encoded(IDS)), &[CSV])
            .rows()
            .len()
    };
    assert_eq!(
        ["", "&entailment=false", "&default-graph-uri=urn:none"].map(products),
        [3, 1, 0]
    );
}

#[cfg(unix)]
#[test]
fn a_signal_stops_it_cleanly() {
    for signal in ["-TERM", "-INT"] {
        let mut server = Server::start(&[]);
        server.get("/health", &[]).is(200);
        let pid = server.child.id().to_string();
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &format!("kill {signal} {pid}")])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(server.child.wait().unwrap().code(), Some(0));
    }
}
