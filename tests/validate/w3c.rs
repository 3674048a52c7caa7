//! The W3C SHACL test suite, run from its manifests at the level "full compliance".

use crate::support::{self, Sandbox, text};
use std::path::{Path, PathBuf};
use steprdf::oxigraph::io::{RdfFormat, RdfParser};
use steprdf::oxigraph::model::dataset::CanonicalizationAlgorithm;
use steprdf::oxigraph::model::vocab::rdf;
use steprdf::oxigraph::model::{BlankNode, Graph, NamedNode, NamedOrBlankNode, Term, Triple};
use url::Url;

const MF: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
const SHT: &str = "http://www.w3.org/ns/shacl-test#";
const SH: &str = "http://www.w3.org/ns/shacl#";

/// The properties of a result that the suite compares, besides its path and messages.
const COMPARED: [&str; 6] = [
    "focusNode",
    "resultSeverity",
    "sourceConstraint",
    "sourceConstraintComponent",
    "sourceShape",
    "value",
];

fn iri(namespace: &str, name: &str) -> NamedNode {
    NamedNode::new(format!("{namespace}{name}")).unwrap()
}

fn parse(turtle: &str, base: &Path) -> Graph {
    let base = Url::from_file_path(base).unwrap();
    let parser = RdfParser::from_format(RdfFormat::Turtle)
        .with_base_iri(base.as_str())
        .unwrap();
    parser
        .for_slice(turtle)
        .map(|quad| Triple::from(quad.unwrap()))
        .collect()
}

fn objects(graph: &Graph, subject: &Term, property: &NamedNode) -> Vec<Term> {
    let subject = NamedOrBlankNode::try_from(subject.clone()).unwrap();
    graph
        .objects_for_subject_predicate(&subject, property)
        .map(Term::from)
        .collect()
}

fn object(graph: &Graph, subject: &Term, property: &NamedNode) -> Term {
    objects(graph, subject, property).pop().unwrap()
}

fn all_objects(graph: &Graph, property: &NamedNode) -> Vec<Term> {
    graph
        .triples_for_predicate(property)
        .map(|triple| triple.object.into_owned())
        .collect()
}

fn file(url: &Term) -> PathBuf {
    let Term::NamedNode(url) = url else {
        panic!("{url} names no file")
    };
    Url::parse(url.as_str()).unwrap().to_file_path().unwrap()
}

/// Each test with the graph of its manifest.
fn entries(manifest: &Path) -> Vec<(Term, Graph)> {
    let graph = parse(&std::fs::read_to_string(manifest).unwrap(), manifest);
    let included = all_objects(&graph, &iri(MF, "include"));
    let mut tests: Vec<_> = included
        .iter()
        .flat_map(|url| entries(&file(url)))
        .collect();
    for mut cell in all_objects(&graph, &iri(MF, "entries")) {
        while cell != rdf::NIL.into() {
            tests.push((object(&graph, &cell, &rdf::FIRST.into()), graph.clone()));
            cell = object(&graph, &cell, &rdf::REST.into());
        }
    }
    tests
}

/// A report cut down to what the suite compares, with canonical blank nodes.
fn comparable(graph: &Graph, report: &Term, messages: &[Term]) -> Graph {
    let mut kept = Graph::new();
    let mut keep = |from: &Term, to: &BlankNode, property: NamedNode, only: Option<&[Term]>| {
        for value in objects(graph, from, &property) {
            if only.is_none_or(|only| only.contains(&value)) {
                kept.insert(&Triple::new(to.clone(), property.clone(), value));
            }
        }
    };
    let root = BlankNode::default();
    keep(report, &root, rdf::TYPE.into(), None);
    keep(report, &root, iri(SH, "conforms"), None);
    let results = objects(graph, report, &iri(SH, "result"));
    let results: Vec<_> = results
        .into_iter()
        .map(|result| (result, BlankNode::default()))
        .collect();
    for (result, copy) in &results {
        keep(result, copy, rdf::TYPE.into(), None);
        keep(result, copy, iri(SH, "resultMessage"), Some(messages));
        COMPARED
            .iter()
            .for_each(|name| keep(result, copy, iri(SH, name), None));
    }
    for (result, copy) in results {
        for path in objects(graph, &result, &iri(SH, "resultPath")) {
            let path = copy_path(graph, path, &mut kept);
            kept.insert(&Triple::new(copy.clone(), iri(SH, "resultPath"), path));
        }
        kept.insert(&Triple::new(root.clone(), iri(SH, "result"), copy));
    }
    kept.canonicalize(CanonicalizationAlgorithm::Unstable);
    kept
}

/// No two results share the blank nodes of a path.
fn copy_path(graph: &Graph, path: Term, into: &mut Graph) -> Term {
    let Term::BlankNode(node) = &path else {
        return path;
    };
    let copy = BlankNode::default();
    for triple in graph.triples_for_subject(node) {
        let part = copy_path(graph, triple.object.into_owned(), into);
        into.insert(&Triple::new(copy.clone(), triple.predicate, part));
    }
    copy.into()
}

fn run(sandbox: &Sandbox, test: &Term, manifest: &Graph) -> Result<(), String> {
    let action = object(manifest, test, &iri(MF, "action"));
    let [data, shapes] =
        ["dataGraph", "shapesGraph"].map(|name| file(&object(manifest, &action, &iri(SHT, name))));
    let outcome = sandbox.run(&[
        "validate",
        text(&data),
        "--shapes",
        text(&shapes),
        "--format",
        "ttl",
    ]);
    let expected = object(manifest, test, &iri(MF, "result"));
    if expected == iri(SHT, "Failure").into() {
        let is_refused = outcome.code == 2 && outcome.stderr.contains("ill-formed");
        return is_refused
            .then_some(())
            .ok_or(format!("expected a failure, got {outcome:?}"));
    }
    let actual = parse(&outcome.stdout, &data);
    let report = actual.subject_for_predicate_object(rdf::TYPE, &iri(SH, "ValidationReport"));
    let report = report.ok_or(outcome.stderr)?.into_owned().into();
    let messages = all_objects(manifest, &iri(SH, "resultMessage"));
    let (expected, actual) = (
        comparable(manifest, &expected, &messages),
        comparable(&actual, &report, &messages),
    );
    (expected == actual)
        .then_some(())
        .ok_or(format!("expected\n{expected}found\n{actual}"))
}

#[test]
fn the_whole_suite_passes() {
    let Some(shared) = support::shared() else {
        return;
    };
    let suite = shared.join("w3c/shacl").canonicalize().unwrap();
    // The suite has this test too, though no manifest includes it.
    let manifests = ["manifest.ttl", "sparql/component/nodeValidator-001.ttl"];
    let tests: Vec<_> = manifests
        .iter()
        .flat_map(|manifest| entries(&suite.join(manifest)))
        .collect();
    assert_eq!(tests.len(), 121);
    let sandbox = Sandbox::new();
    let failed = |(test, manifest): &(Term, Graph)| {
        Some(format!("{test}: {}", run(&sandbox, test, manifest).err()?))
    };
    let failures: Vec<_> = tests.iter().filter_map(failed).collect();
    assert!(
        failures.is_empty(),
        "{} failed\n{}",
        failures.len(),
        failures.join("\n")
    );
}
