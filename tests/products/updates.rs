//! After a value is changed, the derived graph is what a new import of the changed file derives.

use super::buildings::barn;
use super::{Cad, Models};
use crate::support::{corpus, shared};
use steprdf::oxigraph::model::vocab::xsd;
use steprdf::oxigraph::model::{Literal, Term};
use steprdf::{
    Format, ImportOptions, OpenOptions, Query, ReadOptions, Repository, Schemas, Source,
};

const MODEL: &str = "http://localhost:7878/models/model";
/// Names that decide a mass or an override, a part number, a placeholder, and none.
const TEXTS: [&str; 5] = ["Riser", "NetWeight", "Spar 10442", "Part 1", ""];

fn imported(bytes: Vec<u8>, schemas: &Schemas) -> Repository {
    let mut options = OpenOptions::default();
    options.schemas = schemas.clone();
    let repository = Repository::in_memory(&options).unwrap();
    let source = Source::from_bytes("model.stp", bytes, &ReadOptions::default()).unwrap();
    repository
        .import(&source, &ImportOptions::default())
        .unwrap();
    repository
}

fn triples(repository: &Repository, graph: &str, filter: &str) -> Vec<Vec<Term>> {
    let text =
        format!("SELECT ?s ?p ?o {{ GRAPH <{graph}> {{ ?s ?p ?o }} {filter} }} ORDER BY ?s ?p ?o");
    let rows = repository.query(&Query::new(text)).unwrap().rows().unwrap();
    let terms = rows
        .iter()
        .map(|row| row.iter().map(|(_, term)| term.clone()).collect());
    terms.collect()
}

/// Changes some of the values that pass the filter, and compares after each batch of changes.
fn change_values(file: Vec<u8>, schemas: &Schemas, filter: &str, changes: usize, batch: usize) {
    let (repository, derived) = (imported(file, schemas), format!("{MODEL}/derived"));
    let filter = format!(
        "FILTER(DATATYPE(?o) IN (xsd:string, xsd:double) && REGEX(STR(?s), 'model/[0-9]') && ?p != p21:order) {filter}"
    );
    let values = triples(&repository, MODEL, &filter);
    assert!(!values.is_empty());
    let chosen: Vec<_> = values
        .iter()
        .step_by(values.len().div_ceil(changes))
        .enumerate()
        .collect();
    for batch in chosen.chunks(batch) {
        for (round, triple) in batch {
            let [subject, predicate, Term::Literal(old)] = &triple[..] else {
                panic!("{triple:?} has no value");
            };
            let new = match old.datatype() {
                xsd::STRING => Literal::from(TEXTS[round % TEXTS.len()]),
                _ => Literal::from(*round as f64 + 0.5),
            };
            let update = format!(
                "DELETE DATA {{ {subject} {predicate} {old} }} ; INSERT DATA {{ GRAPH <{MODEL}> {{ {subject} {predicate} {new} }} }}"
            );
            repository.update(&Query::new(update)).unwrap();
        }
        let mut file = Vec::new();
        let written = repository.export("model", Format::Part21, &Default::default(), &mut file);
        written.unwrap();
        let [ours, fresh] =
            [&repository, &imported(file, schemas)].map(|it| triples(it, &derived, ""));
        let differing = ours.iter().zip(&fresh).find(|(a, b)| a != b);
        assert!(ours == fresh, "after {batch:?}: {differing:?}");
    }
}

#[test]
fn each_value_of_a_building() {
    let but_ids = "FILTER(!REGEX(STR(?o), '^(3Relation|2Barn0+[3-9])'))";
    change_values(barn("IFC4").into(), &Schemas::default(), but_ids, 1000, 1);
}

#[test]
fn each_name_of_an_assembly() {
    let parts = [
        "Kite",
        "K-1/Spar",
        "K-2/Sail",
        "K-3/Line",
        "K-4/Part 2",
        "K-5/Reel",
    ];
    let kite = Cad::of(&parts)
        .uses_as(1, 2, "S1")
        .uses_as(1, 3, "S2")
        .uses_as(1, 4, "L1")
        .uses_as(1, 5, "P1");
    let names = "FILTER(?p = mim:product.name)";
    change_values(kite.file().into(), &Schemas::default(), names, 1000, 1);
    let mut models = Models::of(&[("model.stp", &kite.file())]);
    models.import("risks.csv", &super::register(&["Mast"]));
    let rename = "DELETE { ?p mim:product.name 'Spar' } INSERT { ?p mim:product.name 'Mast' } WHERE { ?p mim:product.id 'K-1' }";
    models.repository.update(&Query::new(rename)).unwrap();
    assert_eq!(models.risks_of("Kite"), "R1");
}

#[test]
fn values_of_real_buildings_with_their_schemas_and_without() {
    let Some(shared) = shared() else { return };
    let names = [
        "tekla-2023-ifc4.ifc",
        "revit-2023-ifc4.ifc",
        "revit-2026-ifc4x3.ifc",
    ];
    let mut files = corpus(&shared);
    files.retain(|file| names.iter().any(|name| file.path.ends_with(name)));
    assert_eq!(files.len(), names.len());
    let read = "FILTER EXISTS { ?holder (!rdf:type)? ?s . ?holder risk:name ?name }";
    for file in files {
        let given = Schemas::from_paths(&[file.schema.unwrap()]).unwrap();
        for schemas in [given, Schemas::default()] {
            change_values(std::fs::read(&file.path).unwrap(), &schemas, read, 24, 12);
        }
    }
}
