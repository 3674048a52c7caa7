//! What each EXPRESS construct becomes in OWL.

use super::workshop;
use crate::support::Sandbox;
use steprdf::oxigraph::io::RdfFormat;
use steprdf::oxigraph::sparql::{QueryResults, SparqlEvaluator};
use steprdf::oxigraph::store::Store;

const PREFIXES: &str = "PREFIX : <https://w3id.org/steprdf/schema/workshop#>
PREFIX owl: <http://www.w3.org/2002/07/owl#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>";

const STATED: &[&str] = &[
    r#":tool a owl:Class ; rdfs:label "Tool" ; rdfs:comment "Something that is held in the hand.""#,
    r#":tool.code rdfs:comment "What is stamped on it.""#,
    ":drill rdfs:subClassOf :tool",
    "[] a owl:AllDisjointClasses ; owl:members ( :drill :saw :gauge )",
    ":tool rdfs:subClassOf/owl:unionOf/rdf:rest*/rdf:first :drill , :saw , :gauge , :powered",
    ":tool.code a owl:DatatypeProperty , owl:FunctionalProperty ; rdfs:domain :tool ; rdfs:range xsd:string",
    ":tool rdfs:subClassOf [ owl:onProperty :tool.code ; owl:cardinality 1 ]",
    ":tool rdfs:subClassOf [ owl:onProperty :tool.finish ; owl:maxCardinality 1 ]",
    ":bench.tools a owl:ObjectProperty ; rdfs:range :tool",
    ":bench rdfs:subClassOf [ owl:onProperty :bench.tools ; owl:minCardinality 1 ] ,
        [ owl:onProperty :bench.tools ; owl:maxCardinality 3 ]",
    ":bench rdfs:subClassOf [ owl:onProperty/owl:inverseOf :job.bench ; owl:onClass :job ;
        owl:maxQualifiedCardinality 2 ]",
    ":bench.position rdfs:range rdf:JSON",
    ":job.steps rdfs:range [ rdfs:subClassOf rdf:List , [ owl:onProperty rdf:first ; owl:allValuesFrom :tool ] ]",
    ":finish owl:equivalentClass/owl:oneOf ( :finish.rough :finish.smooth )",
    ":setting owl:equivalentClass/owl:unionOf ( :distance :finish :kit :tool )",
    ":resource owl:equivalentClass/owl:unionOf/rdf:rest*/rdf:first :tool , :bench",
    ":reach rdfs:subClassOf :distance",
    ":drilling rdfs:subClassOf [ owl:onProperty :job.lead ; owl:allValuesFrom :drill ]",
    ":drilling rdfs:subClassOf [ owl:onProperty :job.needs ; owl:cardinality 1 ]",
    ":drilling.drill rdfs:subPropertyOf :job.lead ; rdfs:domain :drilling",
];

const NOT_STATED: &[&str] = &[
    "[] owl:members/rdf:rest*/rdf:first :powered",
    ":bench.tools a owl:FunctionalProperty",
    "[] owl:onProperty :bench.spares ; owl:minCardinality []",
    ":powered.earthed rdfs:range []",
    ":drilling.setting ?p ?o",
];

#[test]
fn each_construct_has_its_axiom_and_no_stronger_one() {
    let turtle = Sandbox::new()
        .ok(&["ontology", "--schema", &workshop()])
        .stdout;
    let store = Store::new().unwrap();
    store.load_from_slice(RdfFormat::Turtle, &turtle).unwrap();
    let holds = |pattern: &str| {
        let query = SparqlEvaluator::new().parse_query(&format!("{PREFIXES} ASK {{ {pattern} }}"));
        matches!(
            query.unwrap().on_store(&store).execute().unwrap(),
            QueryResults::Boolean(true)
        )
    };
    let missing: Vec<_> = STATED.iter().filter(|pattern| !holds(pattern)).collect();
    let extra: Vec<_> = NOT_STATED.iter().filter(|pattern| holds(pattern)).collect();
    assert!(
        missing.is_empty() && extra.is_empty(),
        "missing {missing:#?}, extra {extra:#?}"
    );
}
