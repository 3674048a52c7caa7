//! The risks beside other vocabularies and other data.

use super::{example, query};
use crate::support::{Sandbox, project, text};

#[test]
fn the_risks_come_in_the_terms_of_dpv() {
    let sandbox = Sandbox::new();
    let triples = sandbox
        .ok(&[
            "query",
            "dpv",
            "--data",
            text(&example("risks.stp")),
            "--format",
            "nt",
        ])
        .stdout;
    let file = sandbox.write("dpv.nt", triples);
    let select = "SELECT ?likelihood ?consequence ?severity ?source ?owner {
        ?risk a dpv:Risk; dct:identifier 'BEARING'; dpv:hasLikelihood/rdf:value ?likelihood; dpv:hasConsequence ?c;
              dpv-risk:hasRiskSource/skos:prefLabel ?source; dpv-risk:hasRiskOwner/skos:prefLabel ?owner .
        ?c a dpv:Consequence; skos:prefLabel ?consequence; dpv:hasSeverity/skos:prefLabel ?severity }";
    assert_eq!(
        query(&[&file], select, &[]).rows,
        [[
            "0.0856",
            "The shaft seizes",
            "Major",
            "Mechanical seal",
            "Design"
        ]]
    );
    let residual = "SELECT ?left { ?risk dpv:hasResidualRisk/dpv:hasLikelihood/rdf:value ?left }";
    assert_eq!(query(&[&file], residual, &[]).rows, [["0.02"]]);
}

#[test]
fn any_rdf_joins_the_models() {
    let table = query(
        &[&example("risks.stp"), &example("suppliers.ttl")],
        text(&example("risks-by-supplier.rq")),
        &[],
    );
    assert_eq!(
        table.cells("supplier part_id risk_id"),
        [
            "The drive works|motor|SEAL",
            "The foundry|casing|CASTING",
            "The foundry|impeller|BEARING",
            "The seal works|mechanical-seal|SEAL"
        ]
    );
}

#[test]
fn the_alignments_name_only_terms_that_exist() {
    let folder = project("ontology");
    let alignments = std::fs::read_dir(folder.join("alignments"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = alignments.collect();
    assert_eq!(files.len(), 4);
    files.extend(["risk.ttl", "mim.ttl", "arm.ttl"].map(|name| folder.join(name)));
    let select = "SELECT ?term (EXISTS { ?term rdfs:label ?label } AS ?known) { ?term skos:closeMatch|skos:broadMatch|skos:relatedMatch ?other }";
    let table = query(
        &files.iter().map(AsRef::as_ref).collect::<Vec<_>>(),
        select,
        &[],
    );
    assert!(table.rows.len() > 50);
    let unknown: Vec<_> = table.rows.iter().filter(|row| row[1] != "true").collect();
    assert!(unknown.is_empty(), "{unknown:?}");
}
