//! The same file and schema, saved in each of the ways that editors and Windows save text.

use super::VALVE;
use crate::support::Sandbox;
use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use std::io::{Cursor, Write};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(names: &[&str], bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in names {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn saved_again(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    vec![
        ("byte-order mark", marked.clone().into_bytes()),
        ("UTF-16LE", little(&marked)),
        (
            "UTF-16BE",
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ),
        ("UTF-16 with no mark", little(text)),
        ("CRLF", text.replace('\n', "\r\n").into_bytes()),
        ("CR", text.replace('\n', "\r").into_bytes()),
        ("no last line end", text.trim_end().into()),
        ("empty lines", text.replace('\n', " \t\n\n").into_bytes()),
        ("Ctrl-Z", format!("{text}\u{1A}").into_bytes()),
        ("Windows-1252", WINDOWS_1252.encode(text).0.into_owned()),
    ]
}

#[test]
fn a_file_gives_the_same_result_however_it_is_saved() {
    let text = VALVE.replace("LABEL", "Kühlkörper");
    let mut forms = saved_again(&text);
    forms.push((
        "text after the end",
        format!("{text}Sent from my phone; it's (fine").into_bytes(),
    ));
    forms.push(("gzip", gzip(text.as_bytes())));
    forms.push((
        "zip",
        zip(
            &["folder/valve.stp", "__MACOSX/valve.stp", "readme.txt"],
            text.as_bytes(),
        ),
    ));
    let expected = VALVE.replace("LABEL", r"K\X2\00FC\X0\hlk\X2\00F6\X0\rper");
    let sandbox = Sandbox::new();
    for (index, (form, bytes)) in forms.into_iter().enumerate() {
        let name = ["valve.stp", "valve", "valve.txt", "valve.stpZ"][index % 4];
        sandbox.write(name, bytes);
        assert_eq!(
            sandbox.ok(&["convert", name, "--to", "stp"]).stdout,
            expected,
            "{form}"
        );
    }
}

#[test]
fn a_schema_gives_the_same_result_however_it_is_saved() {
    let schema = "SCHEMA shop; -- Größe in mm\nENTITY part;\n  size : REAL; (* ø *)\nEND_ENTITY;\nEND_SCHEMA;\n";
    let sandbox = Sandbox::new();
    sandbox.write("x.stp", "ISO-10303-21;HEADER;FILE_SCHEMA(('SHOP'));ENDSEC;DATA;#1=PART(2.);ENDSEC;END-ISO-10303-21;");
    for (form, bytes) in saved_again(schema) {
        sandbox.write("shop.exp", bytes);
        let triples = sandbox
            .ok(&["convert", "x.stp", "--schema", "shop.exp", "--to", "nt"])
            .stdout;
        assert!(
            triples.contains("/schema/shop#part.size> \"2.0\""),
            "{form}: {triples}"
        );
    }
}

#[test]
fn a_code_page_is_guessed_by_name_and_can_be_given() {
    let sandbox = Sandbox::new();
    for (encoding, name) in [
        (WINDOWS_1251, "Клапан"),
        (GBK, "阀门装配体"),
        (SHIFT_JIS, "ソケット表"),
    ] {
        sandbox.write("x.stp", encoding.encode(&VALVE.replace("LABEL", name)).0);
        let guessed = sandbox.ok(&["convert", "x.stp"]);
        assert!(
            guessed.stdout.contains(name) && guessed.stderr.contains(encoding.name()),
            "{guessed:?}"
        );
        let given = sandbox.ok(&["convert", "x.stp", "--encoding", encoding.name()]);
        assert!(
            given.stdout.contains(name) && !given.stderr.contains("warning"),
            "{given:?}"
        );
    }
}

#[test]
fn rdf_xml_that_was_cut_off_is_refused() {
    let sandbox = Sandbox::new();
    let example = crate::support::project("examples/risks.stp");
    sandbox.ok(&["convert", crate::support::text(&example), "-o", "whole.rdf"]);
    let whole = sandbox.read("whole.rdf");
    let lines: Vec<&str> = whole.lines().collect();
    for kept in [3, 300, lines.len() - 1] {
        sandbox.write("cut.rdf", lines[..kept].join("\n"));
        let error = sandbox.fails(&["convert", "cut.rdf", "-o", "cut.nt"]);
        assert!(
            error.contains(&format!("cut.rdf:{kept}: the file ends inside")),
            "{error}"
        );
        assert!(!sandbox.path("cut.nt").exists());
    }
}

#[test]
fn a_fault_in_rdf_xml_has_its_line() {
    let sandbox = Sandbox::new();
    let start = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>";
    let sound = "<rdf:Description rdf:about='urn:x:a'/>\n";
    for fault in [
        "<rdf:Description rdf:about='http://a b/'/>",
        "<undeclared:Thing/>",
        "<rdf:Description></rdf:Other>",
    ] {
        let sound = sound.repeat(500);
        sandbox.write(
            "bad.rdf",
            format!("{start}\n{sound}{fault}\n{sound}</rdf:RDF>"),
        );
        let error = sandbox.fails(&["convert", "bad.rdf", "-o", "bad.nt"]);
        assert!(error.contains("bad.rdf:502: "), "{error}");
    }
}
