//! The limits on time, size, nesting and concurrent queries.

use super::client::{QUERY, Server, TURTLE, encoded};
use flate2::write::GzEncoder;
use std::io::Write;

const PRODUCT: &str = "?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o . ?p ?q ?r";

/// Queries that would run for years: with triples to read, and without any.
fn endless() -> [String; 3] {
    let table = |n| format!("VALUES ?v{n} {{ 0 1 2 3 4 5 6 7 8 9 }}");
    [
        PRODUCT.to_owned(),
        (0..15).map(table).collect(),
        "{ {} UNION {} }".repeat(50),
    ]
    .map(|pattern| format!("SELECT (COUNT(*) AS ?count) {{ {pattern} }}"))
}

/// A place is given back only when its thread has stopped working.
#[track_caller]
fn wait_for_status(server: &Server, status: u16) {
    let has_it = |_| {
        std::thread::sleep(std::time::Duration::from_millis(50));
        server.query("ASK {}").status == status
    };
    assert!((0..100).any(has_it), "no query was answered with {status}");
}

#[test]
fn a_slow_query_is_stopped() {
    let server = Server::start(&["--timeout", "0.5", "--max-queries", "1"]);
    for query in endless() {
        server.query(&query).is(503).says("longer than 0.5 s");
        wait_for_status(&server, 200);
    }
}

#[test]
fn an_answer_that_is_cut_short_breaks_its_connection() {
    let server = Server::start(&["--timeout", "2"]);
    let query = format!("SELECT * {{ {PRODUCT} }}");
    match server.try_send("POST", "/sparql", &[QUERY], query.as_bytes()) {
        Ok(answer) => drop(answer.is(503)),
        Err(error) => assert!(
            matches!(error, ureq::Error::Io(_) | ureq::Error::Decompress(..)),
            "{error}"
        ),
    }
}

#[test]
fn a_slow_update_is_stopped_and_stores_nothing() {
    let server = Server::start(&["--timeout", "1", "--allow-write"]);
    let [_, count, _] = endless();
    let update = format!(
        "INSERT DATA {{ <urn:s> <urn:p> 0 }} ; INSERT {{ <urn:s> <urn:p> ?count }} WHERE {{ {count} }}"
    );
    server.update(&update).is(503);
    assert!(
        server
            .query("SELECT ?o { <urn:s> ?p ?o }")
            .rows()
            .is_empty()
    );
}

#[test]
fn an_abandoned_query_is_stopped_and_a_busy_server_says_so() {
    let server = Server::start(&["--timeout", "3600", "--max-queries", "1"]);
    for query in endless()
        .into_iter()
        .chain([format!("SELECT * {{ {PRODUCT} }}")])
    {
        let connection = server.open(&format!(
            "GET /sparql?query={} HTTP/1.1\r\n\r\n",
            encoded(&query)
        ));
        wait_for_status(&server, 503);
        assert_eq!(
            server.query("ASK {}").says("busy").header("retry-after"),
            "1"
        );
        server.get("/health", &[]).is(200);
        drop(connection);
        wait_for_status(&server, 200);
    }
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_size_of_a_body_is_counted_after_decompression() {
    let server = Server::start(&["--max-body", "10k", "--allow-write"]);
    let compressed = [QUERY, ("content-encoding", "gzip")];
    let padded = |text: &str, length| format!("{text}{}", " ".repeat(length));
    server
        .send(
            "POST",
            "/sparql",
            &compressed,
            gzip(&padded("ASK {}", 9_000)),
        )
        .is(200);
    server
        .send(
            "POST",
            "/sparql",
            &compressed,
            gzip(&padded("ASK {}", 1_000_000)),
        )
        .is(413);
    server
        .send("POST", "/sparql", &compressed, "ASK {}")
        .is(400);
    server.query(&padded("ASK {}", 11_000)).is(413);
    let bomb = gzip(&padded("<urn:s> <urn:p> 1 .", 1_000_000));
    for graph in ["urn:g", "http://localhost:7878/models/bomb"] {
        server
            .send("PUT", &format!("/store?graph={graph}"), &[TURTLE], &bomb)
            .is(413);
    }
}

#[test]
fn deep_nesting_is_refused_and_the_server_lives() {
    let server = Server::start(&["--allow-write"]);
    let deep = format!("{}{}", "{".repeat(50_000), "}".repeat(50_000));
    server.query(&format!("ASK {deep}")).is(400).says("nested");
    server
        .update(&format!("DELETE {{ ?s ?p ?o }} WHERE {deep}"))
        .is(400)
        .says("nested");
    server
        .query(&format!("ASK {{ FILTER({}1 > 0) }}", "1+".repeat(1_000)))
        .is(200);
}

#[test]
fn rdf_that_would_fill_the_memory_is_refused() {
    let server = Server::start(&[]);
    let validate = |media_type, body: String| {
        server.send("POST", "/validate", &[("content-type", media_type)], body)
    };
    let json = |depth| {
        format!(
            "{}\"\\\"{}\"{}",
            "{\"urn:p\":".repeat(depth),
            "[".repeat(99),
            "}".repeat(depth)
        )
    };
    validate("application/ld+json", json(60)).is(200);
    validate("application/ld+json", json(3000))
        .is(413)
        .says("nested");
    let xml = |levels| {
        let entity = |n| format!("<!ENTITY e{n} \"{}\">", format!("&e{};", n - 1).repeat(10));
        let entities: String = (1..=levels).map(entity).collect();
        let root = "<RDF xmlns=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">";
        format!(
            "<!DOCTYPE RDF [<!ENTITY e0 \"x\">{entities}]>{root}<Description><value>&e1;</value></Description></RDF>"
        )
    };
    validate("application/rdf+xml", xml(2)).is(200);
    validate("application/rdf+xml", xml(8))
        .is(413)
        .says("entities");
}
