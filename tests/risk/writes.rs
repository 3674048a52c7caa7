//! Writes keep the derived graph true, and touch no other model's.

use super::{edited, example, loaded, query, rows};
use crate::support::Sandbox;
use std::path::Path;
use steprdf::{Format, ImportOptions, Layer, Query, ReadOptions, Repository, Source, WriteOptions};

const MODELS: &str = "http://localhost:7878/models";

fn derived(repository: &Repository, model: &str) -> Vec<String> {
    let select = format!("SELECT ?s ?p ?o {{ GRAPH <{MODELS}/{model}/derived> {{ ?s ?p ?o }} }}");
    let mut triples = rows(repository, &Query::new(select).without_entailment());
    triples.sort();
    triples
}

fn with_a_neighbour() -> Repository {
    loaded(&[&example("risks.stp"), &example("risks.arm.stp")])
}

/// The model's derived graph is that of the file, and its neighbour's is as it was.
#[track_caller]
fn assert_derived_from(repository: &Repository, file: &Path) {
    let fresh = loaded(&[file, &example("risks.arm.stp")]);
    for model in ["risks", "risks.arm"] {
        let expected = derived(&fresh, model);
        assert!(expected.len() > 300, "{model}");
        assert_eq!(derived(repository, model), expected, "{model}");
    }
}

#[test]
fn an_update_refreshes_what_depends_on_it() {
    let changes = [
        (
            "RATIO_MEASURE(0.12)",
            "RATIO_MEASURE(0.3)",
            ":144 mim:value_representation_item.value_component ?s BIND(rdf:value AS ?p) BIND(0.3e0 AS ?new)",
        ),
        (
            "RATIO_MEASURE(1.5));\n#238",
            "RATIO_MEASURE(2.));\n#238",
            ":237 mim:value_representation_item.value_component ?s BIND(rdf:value AS ?p) BIND(2e0 AS ?new)",
        ),
        (
            "CALENDAR_DATE(2027,7,6)",
            "CALENDAR_DATE(2027,9,6)",
            "VALUES (?s ?p ?new) { (:511 mim:calendar_date.day_component 9) }",
        ),
        (
            "$,#111,#112)",
            "$,#111,#310)",
            "VALUES (?s ?p ?new) { (:117 mim:product_definition_relationship.related_product_definition :310) }",
        ),
    ];
    for (old, new, pattern) in changes {
        let (repository, sandbox) = (with_a_neighbour(), Sandbox::new());
        let update = format!(
            "PREFIX : <{MODELS}/risks/> WITH <{MODELS}/risks> \
             DELETE {{ ?s ?p ?old }} INSERT {{ ?s ?p ?new }} WHERE {{ {pattern} ?s ?p ?old }}"
        );
        repository.update(&Query::new(update)).unwrap();
        assert_derived_from(&repository, &edited(&sandbox, "risks.stp", old, new));
    }
}

#[test]
fn a_replace_derives_afresh_and_a_remove_leaves_nothing() {
    let (repository, sandbox) = (with_a_neighbour(), Sandbox::new());
    let file = edited(
        &sandbox,
        "risks.stp",
        "#131=RISK_EVENT(#130,#7,(#103));",
        "",
    );
    let mut options = ImportOptions::default();
    options.replace = true;
    repository
        .import(
            &Source::open(&file, &ReadOptions::default()).unwrap(),
            &options,
        )
        .unwrap();
    assert_derived_from(&repository, &file);

    let neighbour = derived(&repository, "risks.arm");
    repository.remove("risks").unwrap();
    assert_eq!(derived(&repository, "risks"), [""; 0]);
    assert_eq!(derived(&repository, "risks.arm"), neighbour);
}

#[test]
fn a_stored_model_exports_in_the_other_layer() {
    let repository = with_a_neighbour();
    let expected = query(&[&example("risks.stp")], "probabilities", &[]).rows;
    for (model, layer, schema) in [
        ("risks", Layer::Arm, "STEPRDF_RISK_ARM"),
        ("risks.arm", Layer::Mim, "STEPRDF_RISK_MIM"),
    ] {
        let (mut options, mut written) = (WriteOptions::default(), Vec::new());
        options.view = Some(layer);
        let warnings = repository
            .export(model, Format::Part21, &options, &mut written)
            .unwrap();
        assert_eq!(
            warnings.to_string().contains("risk_control"),
            layer == Layer::Arm
        );

        let sandbox = Sandbox::new();
        let file = sandbox.write("view.stp", written);
        assert!(sandbox.read("view.stp").contains(schema));
        assert_eq!(query(&[&file], "probabilities", &[]).rows, expected);
    }
}
