//! `steprdf ontology`: a schema as OWL and as SHACL shapes.

mod axioms;
mod shapes;

use crate::support;
use crate::support::{Sandbox, project, text};
use steprdf::oxigraph::io::{RdfFormat, RdfParser};
use steprdf::oxigraph::model::dataset::CanonicalizationAlgorithm;
use steprdf::oxigraph::model::vocab::rdf;
use steprdf::oxigraph::model::{Graph, NamedNodeRef, Triple};

const OWL_CLASS: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2002/07/owl#Class");

fn parse(text: &str, format: RdfFormat) -> Graph {
    let quads = RdfParser::from_format(format).for_slice(text);
    quads.map(|quad| Triple::from(quad.unwrap())).collect()
}

fn workshop() -> String {
    text(&project("tests/ontology/workshop.exp")).to_owned()
}

#[test]
fn the_committed_files_are_not_stale() {
    let sandbox = Sandbox::new();
    for (file, args) in [
        ("mim.ttl", "ontology mim"),
        ("arm.ttl", "ontology arm"),
        ("mim.shapes.ttl", "ontology mim --shapes"),
        ("arm.shapes.ttl", "ontology arm --shapes"),
    ] {
        let fresh = sandbox.ok(&args.split(' ').collect::<Vec<_>>()).stdout;
        let committed = std::fs::read_to_string(project("ontology").join(file)).unwrap();
        assert!(
            fresh == committed,
            "stale; run `steprdf {args} -o ontology/{file}`"
        );
    }
}

#[test]
fn every_format_holds_the_graph_of_the_turtle() {
    let sandbox = Sandbox::new();
    let written = |extension: &str, flags: &[&str]| {
        let file = format!("out.{extension}");
        sandbox.ok(&[&["ontology", "--schema", &workshop(), "-o", &file], flags].concat());
        let mut graph = parse(
            &sandbox.read(&file),
            RdfFormat::from_extension(extension).unwrap(),
        );
        graph.canonicalize(CanonicalizationAlgorithm::Unstable);
        graph
    };
    for flags in [&[][..], &["--shapes"]] {
        let turtle = written("ttl", flags);
        assert!(turtle.len() > 100);
        for extension in ["nt", "nq", "trig", "rdf", "jsonld"] {
            assert!(written(extension, flags) == turtle, "{extension} {flags:?}");
        }
    }
}

#[test]
fn bad_arguments_are_refused_and_leave_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "bad.exp",
        "SCHEMA bad;\nENTITY a; b : missing; END_ENTITY;\nEND_SCHEMA;",
    );
    for (args, cause) in [
        (&["mimm", "-o", "out.ttl"][..], "did you mean mim"),
        (&["--schema", "bad.exp", "-o", "out.ttl"], "bad.exp:2"),
        (&["--to", "stp", "-o", "out.ttl"], "RDF"),
        (&["-o", "out.xlsx"], "RDF"),
    ] {
        let message = sandbox.fails(&[&["ontology"], args].concat());
        assert!(message.contains(cause), "{message}");
    }
    assert!(!sandbox.path("out.ttl").exists() && !sandbox.path("out.xlsx").exists());
}

#[test]
fn a_name_picks_one_of_several_given_schemas() {
    let sandbox = Sandbox::new();
    sandbox.write("two.exp", "SCHEMA one; ENTITY a; END_ENTITY; END_SCHEMA; SCHEMA two; ENTITY b; END_ENTITY; END_SCHEMA;");
    let turtle = sandbox
        .ok(&["ontology", "Two", "--schema", "two.exp"])
        .stdout;
    assert!(
        turtle.contains("two:b ") && !turtle.contains(":a "),
        "{turtle}"
    );
    assert!(
        sandbox
            .fails(&["ontology", "--schema", "two.exp"])
            .contains("one, two")
    );
    assert!(
        sandbox
            .fails(&["ontology", "three", "--schema", "two.exp"])
            .contains("'three'")
    );
}

#[cfg(feature = "rocksdb")]
#[test]
fn a_kept_schema_is_found_by_its_name() {
    let sandbox = Sandbox::new();
    sandbox.ok(&["schema", "add", &workshop()]);
    let given = sandbox.ok(&["ontology", "--schema", &workshop()]).stdout;
    assert_eq!(sandbox.ok(&["ontology", "workshop"]).stdout, given);
}

#[test]
fn every_corpus_schema_gives_turtle_with_a_class_for_each_entity() {
    let Some(shared) = support::shared() else {
        return;
    };
    let files = std::fs::read_dir(shared.join("corpus/schemas")).unwrap();
    let files: Vec<_> = files
        .map(|file| file.unwrap().path())
        .filter(|file| file.is_file())
        .collect();
    assert!(files.len() >= 12);
    let sandbox = Sandbox::new();
    for file in files {
        let ontology = parse(
            &sandbox.ok(&["ontology", "--schema", text(&file)]).stdout,
            RdfFormat::Turtle,
        );
        let classes = ontology.subjects_for_predicate_object(rdf::TYPE, OWL_CLASS);
        let classes: std::collections::HashSet<_> = classes
            .filter_map(|class| Some(class.to_string().split_once('#')?.1.replace('>', "")))
            .collect();
        let source = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
        let declared = source
            .lines()
            .filter_map(|line| line.trim_start().strip_prefix("ENTITY "));
        let names =
            declared.filter_map(|rest| rest.split([' ', ';', '\t']).find(|word| !word.is_empty()));
        let names: Vec<_> = names.map(str::to_ascii_lowercase).collect();
        let missing: Vec<_> = names
            .iter()
            .filter(|name| !classes.contains(*name))
            .collect();
        assert!(
            names.len() > 100 && missing.is_empty(),
            "{}: {missing:?}",
            file.display()
        );
    }
}

#[test]
fn the_short_forms_give_one_ontology_and_its_shapes() {
    let Some(shared) = support::shared() else {
        return;
    };
    let (sandbox, folder) = (Sandbox::new(), shared.join("corpus/schemas/short-form"));
    for flags in [&[][..], &["--shapes"]] {
        let turtle = sandbox
            .ok(&[&["ontology", "--schema", text(&folder)], flags].concat())
            .stdout;
        let event = NamedNodeRef::new_unchecked("https://w3id.org/steprdf/arm#event");
        assert!(
            parse(&turtle, RdfFormat::Turtle)
                .triples_for_object(event)
                .next()
                .is_some()
        );
    }
}
