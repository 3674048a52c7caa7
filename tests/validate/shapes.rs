//! The user's own shapes, beyond what the W3C suite tries.

use super::{report, results, sound_with};
use crate::support::Sandbox;
use serde_json::Value;

const PREFIXES: &str = "@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix mim: <https://w3id.org/steprdf/mim#> . @prefix risk: <https://w3id.org/steprdf/risk#> .\n";

fn sandbox_with(shapes: &str, data: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("shapes.ttl", format!("{PREFIXES}{shapes}"));
    sandbox.write("data.ttl", format!("{PREFIXES}{data}"));
    sandbox
}

fn validate(shapes: &str, data: &str) -> Value {
    report(
        &sandbox_with(shapes, data),
        &["data.ttl", "--shapes", "shapes.ttl"],
    )
}

fn failing(shapes: &str, data: &str) -> Vec<String> {
    let mut nodes = results(&validate(shapes, data), &["instance"]);
    nodes
        .iter_mut()
        .for_each(|node| *node = node.replace("urn:x:", ""));
    nodes.sort();
    nodes.dedup();
    nodes
}

const CHAIN: &str = ":S sh:targetClass :Start ; sh:property [ sh:path :next ; sh:node :S ] ,
    [ sh:path :bad ; sh:maxCount 0 ] .";

#[test]
fn a_ring_conforms_unless_one_of_its_members_fails() {
    let ring = ":a a :Start ; :next :b . :b a :Start ; :next :c . :c a :Start ; :next :a .";
    assert_eq!(failing(CHAIN, ring), [""; 0]);
    assert_eq!(
        failing(CHAIN, &format!("{ring} :b :next :d . :d :bad 1 .")),
        ["a", "b", "c"]
    );
}

#[test]
fn a_long_chain_does_not_exhaust_the_stack() {
    let links: String = (0..20_000)
        .map(|n| format!(":n{n} :next :n{} .\n", n + 1))
        .collect();
    assert_eq!(
        failing(CHAIN, &format!(":n0 a :Start . {links} :n20000 :bad 1 .")),
        ["n0"]
    );
}

#[test]
fn a_dense_graph_is_not_searched_path_by_path() {
    let links: String = (0..1600)
        .map(|n| format!(":n{} :next :n{} .\n", n / 40, n % 40))
        .collect();
    assert_eq!(failing(CHAIN, &format!(":n0 a :Start . {links}")), [""; 0]);
}

#[test]
fn negation_inside_recursion_is_exact_on_data_without_cycles() {
    let even = ":Even sh:targetSubjectsOf :next ; sh:property [ sh:path :next ; sh:not :Even ] .";
    assert_eq!(
        failing(
            even,
            ":a :next :b . :b :next :c . :c :next :d . :d :next :e ."
        ),
        ["b", "d"]
    );
    // Here no answer is right, but there must be one.
    validate(even, ":a :next :a .");
}

#[test]
fn shapes_that_nest_far_or_contain_themselves_end() {
    let nested: String = (0..2000)
        .map(|n| format!(":S{n} sh:and ( :S{m} :S{m} ) .\n", m = n + 1))
        .collect();
    let shapes = format!(":S0 sh:targetNode :a , 1 . {nested} :S2000 sh:nodeKind sh:Literal .");
    assert_eq!(failing(&shapes, ":a :next :a ."), ["a"]);
    let own = ":P sh:targetNode :a ; sh:path :next ; sh:property :P ; sh:maxCount 1 .";
    assert_eq!(failing(own, ":a :next :b . :b :next :a , :b ."), ["b"]);
}

#[test]
fn shapes_that_share_others_are_not_checked_path_by_path() {
    let level = |n: usize| {
        format!(
            ":S{n} sh:and ( {} ) .\n",
            format!(":S{} ", n + 1).repeat(40)
        )
    };
    let levels: String = (0..10).map(level).collect();
    let shapes = format!(":S0 sh:targetNode :a , 1 . {levels} :S10 sh:nodeKind sh:Literal .");
    assert_eq!(failing(&shapes, ":a :next :a ."), ["a"]);
}

#[test]
fn repetitions_inside_each_other_reach_each_node_once() {
    let ring: String = (0..2000)
        .map(|n| format!(":n{n} :next :n{} .\n", (n + 1) % 2000))
        .collect();
    for (repeated, found) in [
        (
            "[ sh:oneOrMorePath ".repeat(19) + ":next" + &" ]".repeat(19),
            2000,
        ),
        (
            "[ sh:zeroOrMorePath ( :next :next ".repeat(9) + &" ) ]".repeat(9),
            1000,
        ),
    ] {
        let shapes = format!(":S sh:targetNode :n0 ; sh:path {repeated} ; sh:maxCount 0 .");
        let message = &results(&validate(&shapes, &ring), &["message"])[0];
        assert!(message.ends_with(&format!("found {found}")), "{message}");
    }
}

#[test]
fn a_cyclic_list_in_the_data_ends() {
    let shapes = ":S sh:targetNode :a ; sh:path ( [ sh:zeroOrMorePath rdf:rest ] rdf:first ) ; sh:maxCount 1 .";
    let found = validate(
        shapes,
        ":a rdf:first 1 ; rdf:rest :b . :b rdf:first 2 ; rdf:rest :a .",
    );
    assert_eq!(
        results(&found, &["message"]),
        ["(rdf:rest*/rdf:first): expected at most 1 value, found 2"]
    );
}

#[test]
fn ill_formed_shapes_are_refused_by_name() {
    for (shape, cause) in [
        (
            "sh:in _:l . _:l rdf:first 1 ; rdf:rest _:l",
            "runs in a circle",
        ),
        ("sh:path _:p . _:p sh:inversePath _:p", "contains itself"),
        ("sh:in :nothing", "expected a list"),
        (
            "sh:property [ sh:path :p ; sh:minCount \"one\" ]",
            "whole number",
        ),
        ("sh:property [ sh:minCount 1 ]", "a shape with sh:path"),
        ("sh:nodeKind sh:Thing", "sh:IRI"),
        ("sh:pattern \"(\"", "unclosed group"),
        ("sh:sparql [ sh:select \"SELECT $this {\" ]", "sh:select"),
        ("sh:sparql [ sh:select \"ASK {}\" ]", "SELECT"),
    ] {
        let sandbox = sandbox_with(&format!(":S sh:targetNode :a ; {shape} ."), "");
        let message = sandbox.fails(&["validate", "data.ttl", "--shapes", "shapes.ttl"]);
        assert!(
            ["shapes.ttl", ":S", cause]
                .iter()
                .all(|part| message.contains(part)),
            "{message}"
        );
    }
}

#[test]
fn what_the_shapes_ask_in_vain_is_listed() {
    for (shapes, expected) in [
        (
            ":S sh:targetNode :a ; sh:property [ sh:path :p ; sh:mincount 1 ] .",
            "did you mean sh:minCount",
        ),
        (
            ":S a sh:NodeShape ; sh:targetclass :A .",
            "did you mean sh:targetClass",
        ),
        (":S a sh:NodeShape ; sh:class :A .", "no shape has a target"),
        (
            ":S sh:targetNode :a ; <http://www.w3.org/2002/07/owl#imports> :more .",
            "not fetched",
        ),
    ] {
        let skipped = validate(shapes, ":a :p 1 .")["not_evaluated"].to_string();
        assert!(skipped.contains(expected), "{skipped}");
    }
}

#[test]
fn queries_see_blank_nodes_and_literals_as_written() {
    let shapes = r#":S sh:targetSubjectsOf :p ; sh:sparql [ sh:message "{?value} is {?type}" ;
        sh:select "SELECT $this ?value (DATATYPE(?value) AS ?type) { $this :p ?value FILTER (?value > 1) }" ] ."#;
    let found = validate(shapes, r#"[] :p 1 . [] :p "02"^^xsd:integer ."#);
    assert_eq!(results(&found, &["message"]), ["02 is xsd:integer"]);
}

#[test]
fn a_query_can_index_an_aggregate_of_numbers() {
    let shapes = r#":S sh:targetSubjectsOf :p ; sh:sparql [
        sh:select "SELECT $this { $this :p ?xyz FILTER (p21:size(?xyz) != 3 || p21:at(?xyz, 3) < 0) }" ] ."#;
    let data =
        r#":a :p "[1,2,3]"^^rdf:JSON . :b :p "[1,2,-3]"^^rdf:JSON . :c :p "[1]"^^rdf:JSON ."#;
    assert_eq!(failing(shapes, data), ["b", "c"]);
}

#[test]
fn a_query_that_nests_without_measure_is_refused() {
    let (open, close) = ("{".repeat(100_000), "}".repeat(100_000));
    let shapes =
        format!(":S sh:targetNode :a ; sh:sparql [ sh:select 'SELECT $this {open}{close}' ] .");
    let message =
        sandbox_with(&shapes, "").fails(&["validate", "data.ttl", "--shapes", "shapes.ttl"]);
    assert!(message.contains("nested more than"), "{message}");
}

#[test]
fn a_query_may_select_targets_and_stand_inside_another_shape() {
    let shapes = r#":S sh:target [ sh:select "SELECT ?this { ?this :p ?n FILTER (?n > 1) }" ] ;
        sh:not [ sh:sparql [ sh:select "SELECT $this { $this :p 3 }" ] ] ."#;
    assert_eq!(failing(shapes, ":a :p 1 . :b :p 2 . :c :p 3 ."), ["b"]);
}

#[test]
fn shapes_see_supertypes_renamed_attributes_and_shortcuts() {
    let sandbox = sandbox_with(
        r#":Class sh:targetClass mim:product ; sh:path mim:product.description ; sh:minCount 1 .
        :Query sh:targetClass mim:risk ; sh:sparql [ sh:select "SELECT $this { $this a mim:product }" ] .
        :Renamed sh:targetSubjectsOf mim:risk_perception_formation.of_risk ; sh:class mim:action .
        :Shortcut sh:targetClass risk:Perception ; sh:path risk:probability ; sh:maxInclusive 0.1 ."#,
        "",
    );
    sandbox.write("risks.stp", sound_with("mim", &[""; 0]));
    let found = report(&sandbox, &["risks.stp", "--shapes", "shapes.ttl"]);
    let expected = [
        ":Class sh:minCount #10 14",
        ":Query sh:sparql #10 14",
        ":Renamed sh:class #11 15",
        ":Shortcut sh:maxInclusive #20 20",
    ];
    assert_eq!(results(&found, &["rule", "instance", "line"]), expected);
    #[cfg(feature = "rocksdb")]
    {
        sandbox.ok(&["import", "risks.stp"]);
        let stored = report(&sandbox, &["risks", "--shapes", "shapes.ttl"]);
        let fields = ["rule", "instance", "focus"];
        assert_eq!(results(&stored, &fields), results(&found, &fields));
    }
}

#[test]
fn shapes_only_sees_step_data_as_written() {
    let sandbox = sandbox_with(
        ":Named sh:targetClass mim:risk ; sh:property [ sh:path mim:product.name ; sh:minCount 1 ] .
        :Never sh:targetClass risk:Risk ; sh:in () .",
        ":r a mim:risk ; mim:product.id 'R-1' .",
    );
    // A relative IRI takes the other reader.
    let relative = format!("{} <note> :about :r .", sandbox.read("data.ttl"));
    sandbox.write("relative.ttl", relative);
    let found = |file, flags: &[&str]| {
        let args = [&[file, "--shapes", "shapes.ttl"], flags].concat();
        results(&report(&sandbox, &args), &["kind", "rule"]).join("\n")
    };
    for file in ["data.ttl", "relative.ttl"] {
        let all = found(file, &[]);
        assert!(all.contains("structure required"), "{all}");
        assert!(all.contains("sh:in") && !all.contains("minCount"), "{all}");
        let alone = found(file, &["--shapes-only"]);
        assert_eq!(alone.lines().count(), 1, "{alone}");
        assert!(
            alone.starts_with("shape") && alone.contains("minCount"),
            "{alone}"
        );
    }

    sandbox.write("risks.stp", sound_with("mim", &[""; 0]));
    for input in ["risks.stp", "a-model"] {
        let error = sandbox.fails(&["validate", input, "--shapes", "shapes.ttl", "--shapes-only"]);
        assert!(
            error.contains(input) && error.contains("--infer"),
            "{error}"
        );
    }
    let error = sandbox.fails(&["validate", "data.ttl", "--shapes-only"]);
    assert!(error.contains("--shapes <FILE>"), "{error}");
}
