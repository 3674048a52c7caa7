//! The ontologies as named graphs.

use super::client::{CSV, Server, TURTLE, encoded};

const MIM: &str = "https://w3id.org/steprdf/mim";
const RISK: &str = "https://w3id.org/steprdf/risk";

#[test]
fn an_ontology_answers_where_it_is_named() {
    let server = Server::start(&[]);
    let supertype = "mim:risk rdfs:subClassOf ?class FILTER(isIRI(?class))";
    for query in [
        format!("SELECT ?class {{ GRAPH <{MIM}> {{ {supertype} }} }}"),
        format!("SELECT ?class {{ GRAPH mim: {{ {supertype} }} }}"),
        format!("SELECT ?class FROM <{MIM}> {{ {supertype} }}"),
        format!("SELECT ?class FROM NAMED <{MIM}> {{ GRAPH ?g {{ {supertype} }} }}"),
        format!("SELECT ?class {{ GRAPH ?g {{ {supertype} }} VALUES ?g {{ <{MIM}> <{RISK}> }} }}"),
        format!(
            "SELECT ?class {{ {{ VALUES ?g {{ <{MIM}> }} }} GRAPH ?g {{ SELECT ?class {{ {supertype} }} }} }}"
        ),
        format!("SELECT ?class {{ GRAPH ?g {{ {supertype} }} FILTER(?g = <{MIM}>) }}"),
        format!("SELECT ?class {{ BIND(mim: AS ?g) GRAPH ?g {{ {supertype} }} }}"),
    ] {
        assert_eq!(
            server.query(&query).rows(),
            [format!("{MIM}#product")],
            "{query}"
        );
    }
    let query = encoded(&format!("SELECT ?class {{ {supertype} }}"));
    let path = format!("/sparql?query={query}&default-graph-uri={MIM}");
    assert_eq!(server.get(&path, &[CSV]).rows().len(), 1);
    let joined = format!(
        "SELECT ?risk {{ ?risk a risk:Risk, ?class GRAPH <{RISK}> {{ ?class a owl:Class }} FILTER(?class = risk:Risk) }}"
    );
    assert_eq!(server.query(&joined).rows().len(), 2);
}

#[test]
fn an_ontology_stays_out_of_the_union_and_gives_way_to_a_stored_graph() {
    let server = Server::start(&["--allow-write"]);
    let named = format!("GRAPH <{RISK}> {{ risk:Risk a owl:Class }}");
    for query in [
        format!("SELECT ?c {{ {named} ?c a owl:Class }}"),
        "SELECT ?c { GRAPH ?g { ?c a owl:Class } FILTER(STRSTARTS(STR(?c), STR(risk:))) }".into(),
    ] {
        assert!(server.query(&query).rows().is_empty(), "{query}");
    }
    let copy = format!("INSERT {{ <x:s> <x:p> 1 }} WHERE {{ {named} }}");
    server
        .update(&copy)
        .is(400)
        .says("cannot read the ontology");
    server.send(
        "PUT",
        &format!("/store?graph={RISK}"),
        &[TURTLE],
        "<x:s> <x:p> 1 .",
    );
    let all = format!("SELECT ?s {{ GRAPH <{RISK}> {{ ?s ?p ?o }} }}");
    assert_eq!(server.query(&all).rows(), ["x:s"]);
}
