//! Where a query comes from, and how its answer is written.

use super::risks;
use crate::support::{Sandbox, project, text};
use steprdf::oxigraph::io::{RdfFormat, RdfParser};
use steprdf::oxigraph::sparql::results::{
    QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput,
};

const NAMES: &str = "SELECT ?name ?type { ?r a mim:risk ; mim:product.name ?name BIND(mim:risk AS ?type) } ORDER BY ?name";
const GRAPH: &str = "CONSTRUCT WHERE { ?r mim:product.id ?id }";

#[test]
fn a_table_aligns_wide_characters_and_shortens_terms() {
    let expected = "\
name                    type
----------------------  --------
Hose bursts             mim:risk
Seal <b>wears</b> 日本  mim:risk
";
    assert_eq!(risks(&[NAMES, "--format", "table"]).stdout, expected);
    let escaped = risks(&["SELECT ('a\\u001B[2J\\n' AS ?x) {}", "--format", "table"]).stdout;
    assert_eq!(escaped.lines().nth(2), Some("a\\u{1b}[2J\\n"));
}

#[test]
fn a_pipe_gets_csv() {
    assert!(
        risks(&[NAMES])
            .stdout
            .starts_with("name,type\r\nHose bursts,https://")
    );
    assert_eq!(risks(&["ASK { ?r a mim:risk }"]).stdout, "true\n");
}

#[test]
fn csv_quotes_an_iri_with_a_comma() {
    let rows = "SELECT * { VALUES (?at ?plain) { (<geo:48.2,16.4> <a:b>) } }";
    assert_eq!(
        risks(&[rows]).stdout,
        "at,plain\r\n\"geo:48.2,16.4\",a:b\r\n"
    );
    let graph = "CONSTRUCT { <a:s,1> <a:p,2> <a:o,3> } {}";
    assert_eq!(
        risks(&[graph, "--format", "csv"]).stdout,
        "subject,predicate,object\r\n\"a:s,1\",\"a:p,2\",\"a:o,3\"\r\n"
    );
    assert!(
        risks(&[rows, "--format", "tsv"])
            .stdout
            .contains("<geo:48.2,16.4>\t")
    );
}

#[test]
fn every_format_of_rows_parses() {
    for name in ["json", "xml", "tsv"] {
        let written = risks(&[NAMES, "--format", name]).stdout;
        let parser =
            QueryResultsParser::from_format(QueryResultsFormat::from_extension(name).unwrap());
        let SliceQueryResultsParserOutput::Solutions(rows) = parser.for_slice(&written).unwrap()
        else {
            panic!("{name} gave a boolean");
        };
        assert_eq!(rows.map(Result::unwrap).count(), 2, "{name}");
    }
}

#[test]
fn every_format_of_a_graph_parses() {
    for name in ["ttl", "nt", "nq", "trig", "jsonld", "rdf"] {
        let written = risks(&[GRAPH, "--format", name]).stdout;
        let parser = RdfParser::from_format(RdfFormat::from_extension(name).unwrap());
        assert_eq!(
            parser.for_slice(&written).map(Result::unwrap).count(),
            3,
            "{name}"
        );
    }
    assert_eq!(
        risks(&[GRAPH, "--format", "csv"]).stdout.lines().count(),
        1 + 3
    );
    assert!(
        risks(&[NAMES, "--format", "ttl"])
            .stderr
            .contains("for CONSTRUCT and DESCRIBE")
    );
}

#[test]
fn a_query_comes_from_a_file_and_its_answer_goes_to_one() {
    let sandbox = Sandbox::new();
    let data = project("tests/query/risks.stp");
    sandbox.write("my names.rq", format!("\u{feff}{NAMES}"));
    sandbox.ok(&[
        "query",
        "my names.rq",
        "--data",
        text(&data),
        "-o",
        "names.json",
    ]);
    assert!(
        sandbox
            .read("names.json")
            .starts_with(r#"{"head":{"vars":["name","type"]}"#)
    );
    assert!(
        sandbox
            .fails(&["query", "missing.rq", "--data", text(&data)])
            .contains("missing.rq")
    );
}

#[test]
fn xml_keeps_a_carriage_return_and_refuses_what_it_cannot_hold() {
    for form in [
        "SELECT (TEXT AS ?x) {}",
        "CONSTRUCT { <a:s> rdfs:label TEXT } {}",
    ] {
        let xml = |text| risks(&[&form.replace("TEXT", text), "--format", "xml"]);
        assert!(xml("'é\\r\\nb'").stdout.contains("é&#13;\nb"), "{form}");
        for text in ["'a\\u0001'", "'a\\uFFFF'"] {
            let refusal = xml(text);
            assert!(
                refusal.code == 2 && refusal.stderr.contains("XML cannot hold"),
                "{refusal:?}"
            );
        }
    }
}
