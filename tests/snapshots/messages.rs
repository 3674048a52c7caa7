//! Errors and warnings.

use super::{assert_snapshot, part21, transcript, with_examples};
use crate::support::Sandbox;

#[test]
fn faults_in_files() {
    let sandbox = Sandbox::new();
    let doors = "#1=IFCDOOR('0a',$,'Front',..);\n#2=IFCDOOR('0b',$,'Back' 'door',$);";
    sandbox.write("doors.ifc", part21("IFC4", doors));
    sandbox.write(
        "cut.stp",
        &part21("AP242", "#1=PRODUCT('a','b',$,());")[..150],
    );
    sandbox.write("twice.stp", part21("AP242", "#1=A();\n#1=B();"));
    sandbox.write("notes.ttl", "<urn:a> <urn:b> \"c .\n");
    sandbox.write(
        "gear.exp",
        "SCHEMA gear;\nENTITY wheel;\n  hub : hubb;\nEND_ENTITY;\nEND_SCHEMA;",
    );
    let text = transcript(
        &sandbox,
        &[
            &["convert", "absent.stp"],
            &["convert", "doors.ifc", "--dry-run"],
            &["convert", "doors.ifc", "--dry-run", "--lenient"],
            &["convert", "cut.stp", "--dry-run"],
            &["convert", "twice.stp", "--dry-run"],
            &["convert", "notes.ttl"],
            &["convert", "doors.ifc", "--schema", "gear.exp"],
            &["convert", "doors.ifc", "-o", "doors.docx"],
        ],
    );
    assert_snapshot("faults_in_files", &text);
}

#[test]
fn faults_in_queries() {
    let on_risks = |query| ["query", query, "--data", "risks.stp"];
    let text = transcript(
        &with_examples(),
        &[
            &on_risks("SELECT * { ?s ?p ?o OPTINAL { ?o ?q ?r } }"),
            &on_risks("SELECT * { ?s a mym:risk }"),
            &on_risks("SELECT ?s { ?s a mim:risks }"),
            &on_risks("SELECT ?s { ?s mim:product.nme ?name }"),
            &on_risks("SELECT * { SERVICE <http://127.0.0.1/sparql> { ?s ?p ?o } }"),
        ],
    );
    assert_snapshot("faults_in_queries", &text);
}

#[test]
fn missing_schemas_and_files() {
    let sandbox = Sandbox::new();
    let top = "#1=DOCUMENT_TYPE('');\n#2=DOCUMENT_FILE('jaw.stp','',$,#1,'',$);\n\
               #3=DOCUMENT_FILE('../stock/screw.stp','',$,#1,'',$);";
    sandbox.write("vice.stp", part21("AUTOMOTIVE_DESIGN", top));
    let text = transcript(
        &sandbox,
        &[
            &["query", "ASK {}", "--data", "vice.stp"],
            &["convert", "vice.stp", "--dry-run"],
            &["convert", "vice.stp", "--schema", "ap214"],
            &["schema", "fetch", "ap241", "--from", "vice.stp"],
            &["schema", "fetch", "ap214", "--from", "vice.stp"],
            &["schema", "list"],
        ],
    );
    assert_snapshot("missing_schemas_and_files", &text);
}

#[test]
fn the_log_says_what_is_done() {
    let sandbox = with_examples();
    let command = ["query", "ASK {}", "--data", "assembly.stp"];
    assert_eq!(sandbox.ok(&command).stderr, "");
    let outcome = sandbox.ok(&[&command[..], &["-v"]].concat());
    assert_eq!(outcome.stdout, "true\n");
    for step in [
        "Reading assembly.stp",
        "chose the schema",
        "Running the query",
    ] {
        assert!(outcome.stderr.contains(step), "{}", outcome.stderr);
    }
    assert!(!outcome.stderr.contains("plan="));
    assert!(
        sandbox
            .ok(&[&["-vv"], &command[..]].concat())
            .stderr
            .contains("plan=")
    );
}
