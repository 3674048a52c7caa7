//! SERVICE and LOAD, against a mock on loopback.

use super::client::Server;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const ROWS: &str = r#"{"head":{"vars":["id","supplier"]},"results":{"bindings":[
    {"id":{"type":"literal","value":"hose"},"supplier":{"type":"literal","value":"Rubber works"}}]}}"#;

struct Mock {
    address: String,
    requests: Arc<AtomicUsize>,
}

impl Mock {
    /// Answers `/sparql` with rows, `/cut` with their start, `/data` with Turtle, `/large` with
    /// much of it, `/to/ADDRESS` with a redirect to that mock's data, and `/silent` never.
    fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mock = Self {
            address: listener.local_addr().unwrap().to_string(),
            requests: Arc::default(),
        };
        let requests = Arc::clone(&mock.requests);
        std::thread::spawn(move || {
            for connection in listener.incoming() {
                requests.fetch_add(1, Ordering::SeqCst);
                let mut connection = BufReader::new(connection.unwrap());
                let mut line = String::new();
                connection.read_line(&mut line).unwrap();
                let response = Self::response(line.split(' ').nth(1).unwrap());
                let _ = connection.get_mut().write_all(response.as_bytes());
                if response.len() > 1_000_000 {
                    let _ = connection.get_mut().shutdown(std::net::Shutdown::Write);
                }
                // Closing with the request unread would reset the connection.
                let _ = connection.read_to_end(&mut Vec::new());
            }
        });
        mock
    }

    fn response(path: &str) -> String {
        let (head, body) = match path {
            "/silent" => return String::new(),
            "/large" => {
                let head = "HTTP/1.1 200 OK\r\nContent-Type: text/turtle\r\nConnection: close";
                return format!("{head}\r\n\r\n{}", "<urn:s> <urn:p> 1 .".repeat(100_000));
            }
            "/sparql" => (
                "200 OK\r\nContent-Type: application/sparql-results+json".to_owned(),
                ROWS,
            ),
            "/cut" => (
                "200 OK\r\nContent-Type: application/sparql-results+json".to_owned(),
                ROWS.trim_end_matches("]}}"),
            ),
            "/data" => (
                "200 OK\r\nContent-Type: text/turtle".to_owned(),
                "<urn:s> <urn:p> 'loaded' .",
            ),
            _ => (
                format!(
                    "302 Found\r\nLocation: http://{}/data",
                    path.trim_start_matches("/to/")
                ),
                "",
            ),
        };
        format!(
            "HTTP/1.1 {head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )
    }

    fn requests(&self) -> usize {
        self.requests.load(Ordering::SeqCst)
    }

    fn url(&self, path: &str) -> String {
        format!("<http://{}{path}>", self.address)
    }
}

fn suppliers(service: &str) -> String {
    format!(
        "SELECT ?supplier {{ {service} {{ ?id <urn:supplier> ?supplier }} ?p mim:product.id ?id }}"
    )
}

#[test]
fn no_host_is_called_unless_it_is_allowed() {
    let (allowed, other) = (Mock::start(), Mock::start());
    for flags in [
        &["--allow-write"][..],
        &["--allow-write", "--allow-host", &allowed.address],
    ] {
        let server = Server::start(flags);
        let endpoint = other.url("/sparql");
        server
            .query(&suppliers(&format!("SERVICE {endpoint}")))
            .is(400)
            .says("--allow-host");
        server
            .query(&suppliers(&format!("BIND({endpoint} AS ?s) SERVICE ?s")))
            .is(400);
        server
            .query(&suppliers(&format!("SERVICE SILENT {endpoint}")))
            .is(200);
        server
            .update(&format!("LOAD {}", other.url("/data")))
            .is(400)
            .says("--allow-host");
        server
            .update(&format!("LOAD SILENT {}", other.url("/data")))
            .is(204);
        server
            .update(&format!(
                "LOAD <http://{}@{}/data>",
                allowed.address, other.address
            ))
            .is(400);
        let file = server.sandbox.write("local.ttl", "<urn:s> <urn:p> 1 .");
        server
            .update(&format!("LOAD <file://{}>", file.display()))
            .is(400);
    }
    assert_eq!((allowed.requests(), other.requests()), (0, 0));
}

#[test]
fn an_allowed_host_is_called_but_cannot_redirect_to_another() {
    let (allowed, other) = (Mock::start(), Mock::start());
    let server = Server::start(&["--allow-write", "--allow-host", &allowed.address]);
    let endpoint = allowed.url("/sparql");
    for service in [
        format!("SERVICE {endpoint}"),
        format!("BIND({endpoint} AS ?s) SERVICE ?s"),
    ] {
        assert_eq!(server.query(&suppliers(&service)).rows(), ["Rubber works"]);
    }
    let via = |mock: &Mock| {
        format!(
            "LOAD {} INTO GRAPH <urn:g>",
            allowed.url(&format!("/to/{}", mock.address))
        )
    };
    server.update(&via(&other)).is(400);
    assert_eq!(other.requests(), 0);
    server.update(&via(&allowed)).is(204);
    assert_eq!(
        server
            .query("SELECT ?o { GRAPH <urn:g> { ?s ?p ?o } }")
            .rows(),
        ["loaded"]
    );
}

#[test]
fn a_service_that_never_answers_holds_no_place() {
    let mock = Mock::start();
    let server = Server::start(&[
        "--timeout",
        "1",
        "--max-queries",
        "1",
        "--allow-host",
        &mock.address,
    ]);
    server
        .query(&suppliers(&format!("SERVICE {}", mock.url("/silent"))))
        .is(503)
        .says("longer than");
    assert!((0..20).any(|_| server.query("ASK {}").status == 200));
}

#[test]
fn a_service_that_fails_is_an_error_wherever_it_stands() {
    let mock = Mock::start();
    let server = Server::start(&["--allow-write", "--allow-host", &mock.address]);
    let products = "?p mim:product.id ?id";
    for path in ["/data", "/cut"] {
        let service = format!("SERVICE {} {{ ?id <urn:supplier> ?s }}", mock.url(path));
        for pattern in [
            format!("{products} MINUS {{ {service} }}"),
            format!("{products} FILTER EXISTS {{ {service} }}"),
            format!("{{ SELECT * {{ {service} }} OFFSET 5 }}"),
        ] {
            server
                .query(&format!("SELECT * {{ {pattern} }}"))
                .is(400)
                .says("failed");
            server
                .update(&format!("DELETE {{ {products} }} WHERE {{ {pattern} }}"))
                .is(400);
        }
        let silent = service.replace("SERVICE", "SERVICE SILENT");
        let kept = server.query(&format!("SELECT * {{ {products} MINUS {{ {silent} }} }}"));
        assert_eq!(kept.rows().len(), 3);
    }
}

#[test]
fn a_service_gets_the_pattern_with_its_brackets() {
    let other = Server::start(&[]);
    let server = Server::start(&["--allow-host", &other.address]);
    let query = format!(
        "SELECT ?n {{ SERVICE <http://{}/sparql> {{ VALUES ?x {{ 3 }} BIND(2 * (?x + 4) AS ?n) }} }}",
        other.address
    );
    assert_eq!(server.query(&query).rows(), ["14"]);
}

#[test]
fn an_answer_counts_against_the_limit_on_memory() {
    let mock = Mock::start();
    for (limit, status) in [("1M", 400), ("8M", 400), ("100M", 204)] {
        let server = Server::start(&[
            "--allow-write",
            "--allow-host",
            &mock.address,
            "--max-memory",
            limit,
        ]);
        let answer = server.update(&format!("LOAD {}", mock.url("/large")));
        assert_eq!(
            answer.is(status).body.contains("--max-memory"),
            status == 400
        );
    }
}
