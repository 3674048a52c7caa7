use super::VALVE;
use crate::support::Sandbox;
use std::io::{Read, Write};
use std::process::Stdio;

fn with_valve() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("valve.stp", VALVE);
    sandbox
}

#[test]
fn every_rdf_format_leads_back_to_the_same_file() {
    let sandbox = with_valve();
    for name in [
        "a.ttl",
        "a.nt",
        "a.nq",
        "a.trig",
        "a.jsonld",
        "a.rdf",
        "a.nq.gz",
        "a.ttl.zip",
    ] {
        for infer in [&[][..], &["--infer"]] {
            sandbox.ok(&[&["convert", "valve.stp", "-o", name], infer].concat());
            let back = sandbox.ok(&["convert", name]);
            assert_eq!(back.stdout, VALVE, "{name} {infer:?}");
            assert!(
                !infer.is_empty() || !back.stderr.contains("warning"),
                "{name}: {}",
                back.stderr
            );
        }
    }
}

#[test]
fn the_member_of_an_archive_is_named_after_it() {
    let sandbox = with_valve();
    for (archive, member) in [
        ("a.ifcZIP", "a.ifc"),
        ("a.step.zip", "a.step"),
        ("a.ifc-v2.zip", "a.ifc-v2.stp"),
    ] {
        sandbox.ok(&["convert", "valve.stp", "--to", "stp", "-o", archive]);
        let file = std::fs::File::open(sandbox.path(archive)).unwrap();
        assert!(
            zip::ZipArchive::new(file).unwrap().by_name(member).is_ok(),
            "{member}"
        );
    }
}

#[test]
fn the_order_of_triples_does_not_matter() {
    let sandbox = with_valve();
    let triples = sandbox.ok(&["convert", "valve.stp", "--to", "nt"]).stdout;
    sandbox.write(
        "reversed",
        triples.lines().rev().collect::<Vec<_>>().join("\n"),
    );
    assert_eq!(sandbox.ok(&["convert", "reversed"]).stdout, VALVE);
}

#[test]
fn the_summary_names_the_schema_and_counts_positional_records() {
    let summary = with_valve().ok(&["convert", "valve.stp"]).stderr;
    for part in ["6 instances", "bundled", "2 records with positional values"] {
        assert!(summary.contains(part), "{summary}");
    }
}

#[test]
fn a_name_and_a_base_move_the_model() {
    let sandbox = with_valve();
    sandbox.ok(&["convert", "valve.stp", "-o", "a.ttl"]);
    let args = [
        "convert",
        "a.ttl",
        "--to",
        "nq",
        "--name",
        "new valve",
        "--base",
        "https://example.org/m",
    ];
    let quads = sandbox.ok(&args).stdout;
    assert!(
        quads.contains("<https://example.org/m/new%20valve/3> "),
        "{quads}"
    );
    assert!(!quads.contains("localhost"));
}

#[test]
fn inference_adds_supertypes_and_renamed_properties() {
    let sandbox = Sandbox::new();
    let data = "#8=RISK('R','',$,(#2));#9=RISK_PERCEPTION_FORMATION('1',$,#8);\n#4=";
    sandbox.write("r.stp", VALVE.replace("#4=", data));
    let triples = sandbox
        .ok(&["convert", "r.stp", "--to", "nt", "--infer"])
        .stdout;
    let has = |id: &str, rest: &str| {
        triples.lines().any(|line| {
            line.starts_with(&format!("<http://localhost:7878/models/r/{id}>"))
                && line.contains(rest)
        })
    };
    assert!(has("8", "mim#product> .") && has("8", "arm#risk> ."));
    assert!(has("9", "mim#risk_perception_formation.of_risk>"));
    assert!(!has("3", "mim#risk> ."));
}

#[test]
fn parts_hold_every_quad_once() {
    let sandbox = with_valve();
    let whole = sandbox.ok(&["convert", "valve.stp", "--to", "nq"]).stdout;
    sandbox.ok(&[
        "convert",
        "valve.stp",
        "-o",
        "all.nq.gz",
        "--part-size",
        "25",
    ]);
    let mut joined = String::new();
    for number in 1..=whole.lines().count().div_ceil(25) {
        let part = std::fs::File::open(sandbox.path(&format!("all-{number:05}.nq.gz"))).unwrap();
        flate2::read::GzDecoder::new(part)
            .read_to_string(&mut joined)
            .unwrap();
        assert_eq!(
            joined.lines().count(),
            (number * 25).min(whole.lines().count())
        );
    }
    assert_eq!(joined, whole);
    let stale = sandbox.fails(&[
        "convert",
        "valve.stp",
        "-o",
        "all.nq.gz",
        "--part-size",
        "1000",
    ]);
    assert!(stale.contains("all-00002.nq.gz"), "{stale}");
}

#[test]
fn a_model_without_its_geometry_is_not_written_as_part21() {
    let sandbox = with_valve();
    sandbox.ok(&["convert", "valve.stp", "--skip-geometry", "-o", "a.ttl"]);
    let turtle = sandbox.read("a.ttl");
    assert!(turtle.contains("\"valve\"") && !turtle.contains("cartesian_point"));
    assert!(
        sandbox
            .fails(&["convert", "a.ttl", "-o", "a.stp"])
            .contains("partial")
    );
    assert!(!sandbox.path("a.stp").exists());

    sandbox.ok(&["convert", "valve.stp", "-o", "whole.ttl"]);
    let said = sandbox
        .ok(&["convert", "whole.ttl", "--skip-geometry"])
        .stderr;
    assert!(said.contains("Part 21 files only"), "{said}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let points: String = (10..20_000)
        .map(|id| format!("#{id}=POINT('');\n"))
        .collect();
    let mut command = Sandbox::new().command();
    command
        .current_dir("/")
        .args(["convert", "-", "--to", "nt"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let file = VALVE.replace("#4=", &format!("{points}#4="));
    child
        .stdin
        .take()
        .unwrap()
        .write_all(file.as_bytes())
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 10])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), output.stderr.as_slice()),
        (Some(0), &b""[..])
    );
}

#[test]
fn a_large_json_ld_file_is_read_back_as_it_streams() {
    let sandbox = Sandbox::new();
    let text = "x".repeat(2000);
    let mut triples: Vec<String> = (0..2500)
        .flat_map(|n| {
            [
                format!("<urn:s:{n}> <urn:p> \"{text}\" ."),
                format!(
                    "<urn:s:{n}> <{}> <urn:c> .",
                    steprdf::oxigraph::model::vocab::rdf::TYPE.as_str()
                ),
            ]
        })
        .collect();
    sandbox.write("large.nt", triples.join("\n"));
    sandbox.ok(&["convert", "large.nt", "-o", "large.jsonld"]);
    let back = sandbox
        .ok(&["convert", "large.jsonld", "--to", "nt"])
        .stdout;
    let mut back: Vec<_> = back.lines().collect();
    back.sort_unstable();
    triples.sort();
    assert!(back == triples);
}
