//! `steprdf schema fetch`, against a server on loopback. The publishers' addresses are never used.

use super::file;
use crate::support::{Sandbox, shared};
use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::TcpListener;

const WALL: &str = "#1=IFCWALL('0000000000000000000001',$,'East',$,$,$,$,$,$);";

/// Answers one request, and gives the address to ask at.
fn serve_once(status: &'static str, body: Vec<u8>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/schema", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let (mut socket, _) = listener.accept().unwrap();
        let head = BufReader::new(&socket).lines();
        head.take_while(|line| !line.as_ref().unwrap().is_empty())
            .count();
        write!(
            socket,
            "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n",
            body.len()
        )
        .unwrap();
        socket.write_all(&body).unwrap();
    });
    address
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn published(name: &str) -> Option<Vec<u8>> {
    Some(std::fs::read(shared()?.join("corpus/schemas").join(name)).unwrap())
}

#[test]
fn the_command_that_is_printed_gives_every_command_the_schema() {
    let Some(schema) = published("IFC4X3_ADD2.exp") else {
        return;
    };
    let sandbox = Sandbox::new();
    sandbox.write("a.ifc", file("'IFC4X3_ADD2'", WALL));
    let names = [
        "query",
        "SELECT ?n { ?x ifc:ifcwall.name ?n }",
        "--data",
        "a.ifc",
    ];
    let others: [&[&str]; 3] = [
        &["convert", "a.ifc"],
        &["validate", "a.ifc"],
        &["schema", "show", "ifc4x3"],
    ];
    for command in others.into_iter().chain([&names[..]]) {
        let outcome = sandbox.run(command);
        let said = outcome.stderr + &outcome.stdout;
        assert!(said.contains("`steprdf schema fetch ifc4x3`"), "{said}");
    }

    let address = serve_once("200 OK", schema);
    sandbox.ok(&["schema", "fetch", "IFC4X3", "--from", &address]);
    let answer = sandbox.ok(&names);
    assert_eq!((&*answer.stdout, &*answer.stderr), ("n\r\nEast\r\n", ""));
    for command in others {
        let outcome = sandbox.ok(command);
        assert!(!outcome.stderr.contains("schema fetch"), "{outcome:?}");
    }
    let listed = sandbox.ok(&["schema", "list"]).stdout;
    assert!(listed.contains("ifc4x3_add2       fetched"), "{listed}");
}

#[test]
fn a_zip_that_was_downloaded_by_hand_is_checked_and_kept() {
    let Some(schema) = published("ap203e2.exp") else {
        return;
    };
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.zip",
        zipped(&[("notes.exp", b"other"), ("lf/mim.exp", &schema)]),
    );
    sandbox.write(
        "a.stp",
        file("'CONFIG_CONTROL_DESIGN'", "#1=DIRECTION('',(0.,1.));"),
    );
    sandbox.ok(&["schema", "fetch", "ap203", "--from", "a.zip"]);
    // Edition 2 reads a file of edition 1 only when asked to.
    let unasked = sandbox.ok(&["convert", "a.stp"]);
    assert!(unasked.stdout.contains("p21:arg2") && unasked.stderr.contains("--schema ap203"));
    let asked = sandbox.ok(&["convert", "a.stp", "--schema", "ap203"]);
    assert!(asked.stdout.contains("mim:direction.direction_ratios"));
    assert!(
        asked.stderr.contains("but is read with"),
        "{}",
        asked.stderr
    );
}

#[test]
fn a_failed_download_keeps_nothing_and_says_where_to_get_the_file() {
    let sandbox = Sandbox::new();
    for (status, body, cause) in [
        ("403 Forbidden", &b""[..], "403"),
        (
            "200 OK",
            b"SCHEMA ifc4; END_SCHEMA;",
            "expected the SHA-256 sum a3e46d39",
        ),
        ("200 OK", b"PK\x03\x04 cut short", "the archive is damaged"),
    ] {
        let address = serve_once(status, body.to_vec());
        let message = sandbox.fails(&["schema", "fetch", "ifc4", "--from", &address]);
        for part in [cause, &address, "ADD2_TC1/EXPRESS/IFC4.exp in a browser"] {
            assert!(message.contains(part), "{message}");
        }
        assert!(!sandbox.ok(&["schema", "list"]).stdout.contains("ifc4"));
    }
}

#[test]
fn a_zip_of_short_forms_serves_as_a_schema() {
    let sandbox = super::shop();
    let members = [
        ("shop.exp", super::SHOP.as_bytes()),
        ("lib/stock.exp", super::STOCK.as_bytes()),
        ("__MACOSX/._shop.exp", b"\0\0"),
    ];
    sandbox.write("shop.zip", zipped(&members));
    let outcome = sandbox.ok(&["convert", "a.stp", "--schema", "shop.zip"]);
    assert!(outcome.stdout.contains("item.title"));
    if cfg!(feature = "rocksdb") {
        sandbox.ok(&["schema", "add", "shop.zip"]);
        assert!(
            sandbox
                .ok(&["schema", "show", "shop"])
                .stdout
                .contains("ENTITY item")
        );
    }
}

#[cfg(feature = "rocksdb")]
#[test]
fn a_store_keeps_the_fetched_schema_that_it_has_used() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("schemas")).unwrap();
    sandbox.write("schemas/stock.exp", super::STOCK);
    sandbox.write("a.stp", file("'STOCK'", "#1=ITEM('nail');"));
    assert!(
        sandbox
            .ok(&["import", "a.stp"])
            .stderr
            .contains("(fetched)")
    );
    std::fs::remove_dir_all(sandbox.path("schemas")).unwrap();
    assert!(
        sandbox
            .ok(&["schema", "list"])
            .stdout
            .contains("in the store")
    );
}

#[cfg(feature = "tls")]
#[test]
fn a_file_of_certificates_that_cannot_be_used_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.pem", "no certificate here");
    let address = serve_once("404 Not Found", Vec::new()).replace("http:", "https:");
    let fetch = ["schema", "fetch", "ifc4", "--from", &address];
    for pem in ["missing.pem", "empty.pem", "."] {
        for args in [&fetch[..], &["models", "--store", &address]] {
            let output = sandbox
                .command()
                .args(args)
                .env("SSL_CERT_FILE", pem)
                .output();
            let message = String::from_utf8(output.unwrap().stderr).unwrap();
            let expected = format!("error: {pem}: SSL_CERT_FILE cannot be used");
            assert!(message.starts_with(&expected), "{message}");
        }
    }
}
