//! Subtypes, RENAMED attributes and the union of graphs.

use super::{fleet, rows, select};
use crate::support::{Sandbox, shared, text};

#[test]
fn a_class_finds_each_instance_of_its_subtypes_once() {
    assert_eq!(
        select("SELECT ?x { ?x a fleet:vehicle }"),
        ["2", "3", "4", "5"]
    );
    assert_eq!(select("SELECT ?x { ?x a fleet:car }"), ["3", "4", "5"]);
    assert_eq!(
        select("SELECT ?x { ?x fleet:vehicle.name 'duck' ; a fleet:vehicle }"),
        ["5"]
    );
    assert_eq!(
        select("SELECT (COUNT(*) AS ?n) { [] a fleet:vehicle }"),
        ["4"]
    );
}

#[test]
fn a_variable_class_takes_every_supertype() {
    let types = select("SELECT ?t { ?x fleet:vehicle.name 'duck' ; a ?t }");
    assert_eq!(types, ["boat", "car", "vehicle"]);
    assert_eq!(
        select("SELECT ?x { VALUES ?t { fleet:car } ?x a ?t }"),
        ["3", "4", "5"]
    );
    assert_eq!(
        select("SELECT ?x { ?x a ?t FILTER(?t = fleet:trailer) }"),
        ["6"]
    );
}

#[test]
fn entailment_holds_in_paths_tests_and_graphs() {
    let cars = ["3", "4", "5"];
    for pattern in [
        "fleet:car ^a ?x",
        "?x a|rdfs:label fleet:car",
        "?x a/rdfs:subClassOf* fleet:car",
        "?x (a|rdfs:subClassOf)+ fleet:car",
        "?x fleet:vehicle.name [] FILTER EXISTS { ?x a fleet:car }",
        "?x fleet:vehicle.name [] MINUS { ?x a fleet:vehicle FILTER NOT EXISTS { ?x a fleet:car } }",
        "GRAPH ?g { ?x a fleet:car }",
        "{ SELECT ?x { ?x a fleet:car } }",
    ] {
        assert_eq!(
            select(&format!("SELECT ?x {{ {pattern} }}")),
            cars,
            "{pattern}"
        );
    }
    assert_eq!(
        select("SELECT ?g { GRAPH ?g { ?x a fleet:boat, fleet:vehicle } }"),
        ["fleet"]
    );
}

#[test]
fn a_new_name_holds_for_the_entity_that_gives_it() {
    assert_eq!(
        select("SELECT ?x { ?x fleet:vehicle.owner [] }"),
        ["3", "4"]
    );
    assert_eq!(select("SELECT ?x { ?x fleet:taxi.rank [] }"), ["4"]);
    assert_eq!(
        select("SELECT ?x { ?x (fleet:taxi.rank|rdfs:label)/fleet:depot.name 'north' }"),
        ["4"]
    );
    assert_eq!(
        select("SELECT ?d { ?x a fleet:taxi ; fleet:taxi.rank+ ?d }"),
        ["1"]
    );
}

#[test]
fn entailment_can_be_turned_off() {
    let stored = fleet(&[
        "SELECT ?x { ?x a fleet:car }",
        "--no-entailment",
        "--format",
        "csv",
    ]);
    assert_eq!(rows(&stored), ["3", "5"]);
}

#[test]
fn a_triple_in_two_graphs_gives_one_row() {
    let sandbox = Sandbox::new();
    for name in ["a.ttl", "b.ttl"] {
        sandbox.write(name, "<urn:s> <urn:p> 1, 2 .");
    }
    let count = |clauses: &str| {
        let query = format!("SELECT (COUNT(*) AS ?n) {clauses}");
        rows(&sandbox.run(&[
            "query", &query, "--data", "a.ttl", "--data", "b.ttl", "--format", "csv",
        ]))
    };
    let from = "FROM <http://localhost:7878/models/a> FROM <http://localhost:7878/models/b>";
    assert_eq!(count("{ ?s <urn:p> ?o }"), ["2"]);
    assert_eq!(count(&format!("{from} {{ ?s <urn:p> [] }}")), ["2"]);
    assert_eq!(count("{ ?s <urn:p> 1 OPTIONAL { ?s !<urn:q> ?o } }"), ["2"]);
    assert_eq!(count("{ GRAPH ?g { ?s <urn:p> ?o } }"), ["4"]);
}

#[test]
fn aggregates_of_numbers_are_indexed_from_one() {
    let query = "SELECT (p21:at(?j, 2, 2) AS ?y) (p21:size(?j) AS ?n) (p21:size(?j, 1) AS ?m)
        (p21:at(p21:at(?j, 1), 2) AS ?nested) (p21:at(?j, 4) AS ?past) (p21:at(?j, 0) AS ?before)
        { ?d fleet:depot.outline ?j }";
    assert_eq!(select(query), ["-0.03,3,2,1.5,,"]);
}

#[test]
fn risks_and_cad_products_are_all_products() {
    let Some(shared) = shared() else { return };
    let risks = shared.join("samples/bracket-risks.mim.stp");
    let assembly = shared.join("corpus/files/step/occt-ap214-as1-assembly.stp");
    let data = [
        "--data",
        text(&risks),
        "--data",
        text(&assembly),
        "--format",
        "csv",
    ];
    let products =
        Sandbox::new().run(&[&["query", "SELECT ?p { ?p a mim:product }"], &data[..]].concat());
    assert_eq!(rows(&products).len(), 3 + 2 + 9);
}

#[test]
fn ifc_is_the_prefix_of_the_loaded_edition() {
    let sandbox = Sandbox::new();
    let header =
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');";
    let body = "FILE_SCHEMA(('IFC4'));ENDSEC;DATA;#7=IFCWALL('w');ENDSEC;END-ISO-10303-21;";
    sandbox.write("house.ifc", format!("{header}{body}"));
    let query = "SELECT ?wall { ?wall a ifc:ifcwall, ifc4:ifcwall }";
    assert_eq!(
        rows(&sandbox.run(&["query", query, "--data", "house.ifc", "--format", "csv"])),
        ["7"]
    );
}

#[test]
fn an_inherited_attribute_matches_under_the_name_of_the_subtype() {
    let cars = "SELECT ?name { ?x fleet:car.name ?name }";
    assert_eq!(select(cars), ["cab", "duck", "van"]);
    let path = "SELECT ?name { ?x fleet:taxi.owner/fleet:depot.name ?name }";
    assert_eq!(select(path), ["north"]);
    let stored = fleet(&[cars, "--no-entailment"]);
    assert!(rows(&stored).is_empty());
    assert!(stored.stderr.contains("did you mean fleet:vehicle.name?"));
}

#[test]
fn a_repeated_step_keeps_the_class_that_its_name_implies() {
    // The van has an owner too, but is no taxi.
    for path in [
        "fleet:taxi.rank+",
        "fleet:taxi.rank*",
        "fleet:taxi.rank?",
        "(fleet:taxi.rank|<a:b>)+",
    ] {
        for pattern in [
            format!("?x {path} ?depot"),
            format!("?depot ^({path}) ?x"),
            format!("GRAPH ?g {{ ?x {path} ?depot }}"),
            format!("?depot a fleet:depot . ?x {path} ?depot"),
        ] {
            let query = format!("SELECT ?x {{ {pattern} FILTER(!sameTerm(?x, ?depot)) }}");
            assert_eq!(select(&query), ["4"], "{pattern}");
        }
    }
    assert_eq!(
        select("SELECT ?x { ?x fleet:car.name+ ?name }"),
        ["3", "4", "5"]
    );
    let assembly = crate::support::project("examples/assembly.stp");
    let query = "SELECT * { ?f mim:risk_perception_formation.of_risk+ ?r }";
    let outcome =
        Sandbox::new().run(&["query", "--data", text(&assembly), query, "--format", "csv"]);
    assert!(rows(&outcome).is_empty());
}
