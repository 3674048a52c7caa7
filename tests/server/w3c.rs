//! The W3C's test suites for the SPARQL Protocol and the Graph Store Protocol, from their manifests.

use super::client::{Answer, Server, encoded, parse_graph};
use crate::support::{Sandbox, shared};
use std::path::{Path, PathBuf};
use steprdf::oxigraph::io::{RdfFormat, RdfParser};
use steprdf::oxigraph::model::graph::CanonicalizationAlgorithm;
use steprdf::oxigraph::model::vocab::rdf;
use steprdf::oxigraph::model::{Graph, NamedOrBlankNodeRef, TermRef, Triple};
use steprdf::oxigraph::sparql::results::{
    QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput,
};

const BASE: &str = "file:///";

/// A node of a manifest, whose properties are found by their local names.
#[derive(Clone, Copy)]
struct Node<'a> {
    graph: &'a Graph,
    term: TermRef<'a>,
}

impl<'a> Node<'a> {
    fn all(self, name: &str) -> Vec<Self> {
        let subject: NamedOrBlankNodeRef<'_> = match self.term {
            TermRef::NamedNode(node) => node.into(),
            TermRef::BlankNode(node) => node.into(),
            TermRef::Literal(_) => return Vec::new(),
        };
        let triples = self.graph.triples_for_subject(subject);
        let named =
            triples.filter(|triple| triple.predicate.as_str().ends_with(&format!("#{name}")));
        named
            .map(|triple| Self {
                term: triple.object,
                ..self
            })
            .collect()
    }

    fn one(self, name: &str) -> Option<Self> {
        self.all(name).pop()
    }

    fn text(self, name: &str) -> Option<&'a str> {
        self.one(name).map(Self::value)
    }

    fn value(self) -> &'a str {
        match self.term {
            TermRef::Literal(literal) => literal.value(),
            TermRef::NamedNode(node) => node.as_str().trim_start_matches(BASE),
            TermRef::BlankNode(node) => node.as_str(),
        }
    }

    fn list(self, name: &str) -> Vec<Self> {
        let cells = std::iter::successors(self.one(name), |cell| cell.one("rest"));
        cells
            .take_while(|cell| cell.term != rdf::NIL.into())
            .map(|cell| cell.one("first").unwrap())
            .collect()
    }

    fn headers(self) -> Vec<(&'a str, &'a str)> {
        let field = |header: Self| {
            (
                header.text("fieldName").unwrap(),
                header.text("fieldValue").unwrap(),
            )
        };
        self.list("headers").into_iter().map(field).collect()
    }
}

/// Runs the manifest and those it includes, and counts their tests.
fn run_manifest(server: &Server, path: &Path) -> usize {
    let parser = RdfParser::from_format(RdfFormat::Turtle)
        .with_base_iri(BASE)
        .unwrap();
    let text = std::fs::read(path).unwrap();
    let graph: Graph = parser
        .for_slice(&text)
        .map(|quad| Triple::from(quad.unwrap()))
        .collect();
    let term = steprdf::oxigraph::model::NamedNodeRef::new(BASE)
        .unwrap()
        .into();
    let manifest = Node {
        graph: &graph,
        term,
    };
    let beside = |file: Node<'_>| path.with_file_name(file.value());
    let entries = manifest.list("entries");
    for test in &entries {
        eprintln!("running {}", test.value());
        run_test(server, *test, &beside);
    }
    let included = manifest
        .list("include")
        .into_iter()
        .map(|file| run_manifest(server, &beside(file)));
    entries.len() + included.sum::<usize>()
}

fn run_test(server: &Server, test: Node<'_>, beside: &dyn Fn(Node<'_>) -> PathBuf) {
    server.update("DROP ALL").is(204);
    for data in test.all("graphData") {
        let path = format!("/store?graph={}", encoded(data.text("label").unwrap()));
        let triples = std::fs::read(beside(data.one("graph").unwrap())).unwrap();
        server
            .send(
                "PUT",
                &path,
                &[("content-type", "application/n-triples")],
                triples,
            )
            .is(201);
    }
    let mut location = String::new();
    let requests = test.one("action").unwrap().list("requests");
    assert!(!requests.is_empty());
    for request in requests {
        let path = request
            .text("absolutePath")
            .unwrap()
            .replace("$LOCATION$", &encoded(&location));
        let path = path
            .strip_prefix("/gsp")
            .map_or(path.clone(), |rest| format!("/store{rest}"));
        let body = request.one("body").map(body_bytes).unwrap_or_default();
        let answer = server.send(
            request.text("methodName").unwrap(),
            &path,
            &request.headers(),
            body,
        );
        let expected = request.one("resp").unwrap();
        check(&answer, expected);
        if expected.one("expectedLocation").is_some() {
            location = answer.header("location").to_owned();
        }
    }
}

fn body_bytes(body: Node<'_>) -> Vec<u8> {
    let text = body.text("chars").unwrap();
    match body.text("characterEncoding") {
        Some("UTF-16") => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into(),
    }
}

fn check(answer: &Answer, expected: Node<'_>) {
    let has_status = |status: &Node<'_>| match status.value().rsplit('#').next().unwrap() {
        "OK" => answer.status == 200,
        "Created" => answer.status == 201,
        "NoContent" => answer.status == 204,
        "NotFound" => answer.status == 404,
        class => class == format!("StatusCode{}xx", answer.status / 100),
    };
    assert!(
        expected.all("expectedStatus").iter().any(has_status),
        "{answer:?}"
    );
    for (name, value) in expected.headers() {
        assert_eq!(answer.header(name), value);
    }
    let media_type = answer.header("content-type");
    match expected.text("expectedFormat") {
        Some("RDF") => drop(answer.graph()),
        Some(shape) => {
            let parser = QueryResultsParser::from_format(
                QueryResultsFormat::from_media_type(media_type).unwrap(),
            );
            match parser.for_slice(&answer.body).unwrap() {
                SliceQueryResultsParserOutput::Solutions(_) => assert_eq!(shape, "tabular"),
                SliceQueryResultsParserOutput::Boolean(truth) => {
                    assert_eq!(shape, "boolean");
                    assert!(
                        expected
                            .text("expectedBoolean")
                            .is_none_or(|wanted| wanted == truth.to_string())
                    );
                }
            }
        }
        None => {}
    }
    if let Some(body) = expected.one("body") {
        let mut graphs = [
            answer.graph(),
            parse_graph(body.text("chars").unwrap(), media_type),
        ];
        graphs
            .iter_mut()
            .for_each(|graph| graph.canonicalize(CanonicalizationAlgorithm::Unstable));
        assert_eq!(graphs[0], graphs[1]);
    }
}

fn run_suite(folder: &str, tests: usize) {
    let Some(shared) = shared() else { return };
    let sandbox = Sandbox::new();
    sandbox.write("seed.ttl", "<urn:s> <urn:p> <urn:o> .");
    // The suite runs on disk where the build can.
    let files: &[&str] = if cfg!(feature = "rocksdb") {
        &[]
    } else {
        &["seed.ttl"]
    };
    let server = Server::start_in(sandbox, |command| command.arg("--allow-write").args(files));
    assert_eq!(
        run_manifest(
            &server,
            &shared.join("w3c/sparql").join(folder).join("manifest.ttl")
        ),
        tests
    );
}

#[test]
fn the_protocol_suite_passes() {
    run_suite("protocol", 34);
}

#[test]
fn the_graph_store_suite_passes() {
    run_suite("graph-store-protocol", 13);
}
