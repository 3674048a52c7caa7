//! Parameters, and the list of bundled queries.

use super::{fleet, risks, rows};
use crate::support::Sandbox;

fn consequences(parameters: &[&str]) -> (Vec<String>, String) {
    let parameters = parameters
        .iter()
        .flat_map(|parameter| ["--param", parameter]);
    let outcome = risks(
        &["consequences", "--format", "csv"]
            .into_iter()
            .chain(parameters)
            .collect::<Vec<_>>(),
    );
    let ids = rows(&outcome)
        .into_iter()
        .map(|row| row.split(',').nth(1).unwrap().to_owned());
    let mut ids: Vec<String> = ids.collect();
    ids.sort();
    (ids, outcome.stderr)
}

#[test]
fn a_parameter_is_an_optional_filter_by_id_or_iri() {
    assert_eq!(consequences(&[]).0, ["C-1", "C-2"]);
    assert_eq!(consequences(&["perception=P-1"]).0, ["C-1"]);
    assert_eq!(consequences(&["perception=007"]).0, ["C-2"]);
    assert_eq!(consequences(&["perception=\"007\"^^xsd:string"]).0, ["C-2"]);
    assert_eq!(
        consequences(&["perception=P-1", "perception=007"]).0,
        ["C-1", "C-2"]
    );
    assert_eq!(
        consequences(&["perception=http://localhost:7878/models/risks/22"]).0,
        ["C-1"]
    );
    assert_eq!(
        consequences(&["perception=<http://localhost:7878/models/risks/32>"]).0,
        ["C-2"]
    );
}

#[test]
fn an_id_that_matches_nothing_is_told_from_an_empty_answer() {
    assert_eq!(
        consequences(&["perception=P-quiet"]),
        (vec![], String::new())
    );
    let warning = |value| {
        format!("warning: no perception has the id '{value}'; leave the parameter out to see all\n")
    };
    assert_eq!(consequences(&["perception=P-9"]), (vec![], warning("P-9")));
    assert_eq!(consequences(&["perception=R-1"]), (vec![], warning("R-1")));
    assert!(
        consequences(&["perception=urn:nothing"])
            .1
            .contains("no perception has the IRI")
    );
}

#[test]
fn a_value_is_a_term_and_never_text_of_the_query() {
    let (found, warning) = consequences(&["perception=P-1\" } UNION { ?s ?p ?o } #"]);
    assert!(
        found.is_empty() && warning.contains("no perception has the id"),
        "{warning}"
    );
}

#[test]
fn any_variable_can_be_a_parameter() {
    let answer = |query, parameter| rows(&fleet(&[query, "--param", parameter, "--format", "csv"]));
    assert_eq!(
        answer("SELECT ?x { ?x fleet:vehicle.name ?name }", "name=cab"),
        ["4"]
    );
    assert_eq!(
        answer(
            "SELECT ?x { ?x a ?class }",
            "class=<https://w3id.org/steprdf/schema/fleet#car>"
        )
        .len(),
        3
    );
    let longer = "SELECT ?x { ?x fleet:vehicle.name ?name FILTER(STRLEN(?name) > ?least) }";
    assert_eq!(answer(longer, "least=3"), ["2", "5"]);
    assert_eq!(
        answer("SELECT ?given {} ORDER BY ?given", "given=007"),
        ["007"]
    );
}

#[test]
fn an_unknown_parameter_or_query_is_refused_with_a_suggestion() {
    let refusal = risks(&["consequences", "--param", "percepton=P-1"]);
    assert!(
        refusal.code == 2 && refusal.stderr.contains("did you mean 'perception'?"),
        "{refusal:?}"
    );
    let refusal = risks(&["consequenses"]);
    assert!(
        refusal.code == 2 && refusal.stderr.contains("did you mean 'consequences'?"),
        "{refusal:?}"
    );
}

#[test]
fn every_listed_query_prints_and_runs_with_its_parameters() {
    let sandbox = Sandbox::new();
    let list = sandbox.ok(&["queries"]).stdout;
    assert!(list.contains("--param perception=..."), "{list}");
    let mut name = "";
    for line in list.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        if words[0] == "--param" {
            let unmatched = risks(&[name, "--param", &words[1].replace("...", "nothing")]);
            assert!(
                unmatched.code == 0 && unmatched.stderr.contains("'nothing'"),
                "{name}: {unmatched:?}"
            );
        } else {
            name = words[0];
            assert!(words.len() > 1, "{name} has no purpose");
            // As a user's text it is checked for terms that do not exist.
            let copy = risks(&[&sandbox.ok(&["queries", name]).stdout]);
            assert_eq!((copy.code, copy.stderr.as_str()), (0, ""), "{name}");
        }
    }
}
