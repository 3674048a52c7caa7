//! Who may read and write.

use super::client::{Answer, Server, TURTLE, UPDATE, risks_file};
use crate::support::Sandbox;

const FORM: (&str, &str) = ("content-type", "application/x-www-form-urlencoded");
const ASK: &str = "/sparql?query=ASK%7B%7D";
const ELSEWHERE: (&str, &str) = ("origin", "https://elsewhere.example");

/// One request for each way to write.
fn writes(server: &Server, extra: &[(&str, &str)]) -> Vec<Answer> {
    let upload = "--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"up.ttl\"\r\n\r\n<urn:s> <urn:p> 1 .\r\n--b--\r\n";
    let requests = [
        ("POST", "/sparql", UPDATE, "CREATE GRAPH <urn:a>"),
        ("POST", "/sparql", FORM, "update=CREATE+GRAPH+%3Curn:b%3E"),
        ("PUT", "/store?graph=urn:c", TURTLE, "<urn:s> <urn:p> 1 ."),
        ("POST", "/store", TURTLE, "<urn:s> <urn:p> 1 ."),
        ("DELETE", "/store?graph=urn:c", TURTLE, ""),
        (
            "POST",
            "/models",
            ("content-type", "multipart/form-data; boundary=b"),
            upload,
        ),
        ("POST", "/remove", FORM, "model=risks"),
    ];
    let send = |(method, path, header, body)| {
        server.send(method, path, &[&[header], extra].concat(), body)
    };
    requests.map(send).into()
}

#[track_caller]
fn assert_no_write(server: &Server, headers: &[(&str, &str)], status: u16) {
    for answer in writes(server, headers) {
        answer.is(status);
    }
}

#[track_caller]
fn assert_writes(server: &Server, headers: &[(&str, &str)]) {
    let statuses: Vec<u16> = writes(server, headers)
        .iter()
        .map(|answer| answer.status)
        .collect();
    assert_eq!(statuses, [204, 204, 201, 201, 204, 201, 204]);
}

#[test]
fn it_is_read_only_by_default() {
    let server = Server::start(&[]);
    assert_no_write(&server, &[], 403);
    server.update("DROP ALL").says("--allow-write");
    assert_eq!(server.query("SELECT ?r { ?r a mim:risk }").rows().len(), 2);
}

#[test]
fn a_token_is_asked_of_writers() {
    let server = Server::start_in(Sandbox::new(), |command| {
        command
            .args([&risks_file(), "--allow-write"])
            .env("STEPRDF_TOKEN", "s3cret")
    });
    server.get(ASK, &[]).is(200);
    assert_no_write(&server, &[], 401);
    for wrong in [
        "Bearer s3cre",
        "Bearer s3cretX",
        "Bearer ",
        "s3cret",
        "Basic czNjcmV0",
    ] {
        assert_no_write(&server, &[("authorization", wrong)], 401);
    }
    assert_writes(&server, &[("authorization", "Bearer s3cret")]);
}

#[test]
fn a_token_can_be_asked_of_readers() {
    let sandbox = Sandbox::new();
    sandbox.write("token", "s3cret\n");
    let server = Server::start_in(sandbox, |command| {
        command.args([&risks_file(), "--require-token", "--token-file", "token"])
    });
    for path in [
        ASK,
        "/",
        "/models/risks/20",
        "/store?default",
        "/queries/risks",
        "/.well-known/void",
    ] {
        assert!(
            server
                .get(path, &[])
                .is(401)
                .header("www-authenticate")
                .starts_with("Basic")
        );
        // "anyone:s3cret"
        server
            .get(path, &[("authorization", "Basic YW55b25lOnMzY3JldA==")])
            .is(200);
    }
    server.get("/health", &[]).is(200);
}

#[test]
fn it_does_not_start_open_to_writes_from_others() {
    let sandbox = Sandbox::new();
    for flags in [
        &["--allow-write", "--bind", "0.0.0.0:0"][..],
        &["--require-token"],
    ] {
        let refusal = sandbox.fails(&[&["serve", &risks_file()], flags].concat());
        assert!(refusal.contains("needs a token"), "{refusal}");
    }
}

#[test]
fn a_page_of_another_origin_can_neither_read_nor_write() {
    let server = Server::start(&["--allow-write"]);
    let embedded = [
        ("sec-fetch-site", "cross-site"),
        ("sec-fetch-mode", "no-cors"),
    ];
    for foreign in [
        &[ELSEWHERE][..],
        &[("origin", "null")],
        &[("origin", "http://localhost:7878")],
        &embedded,
    ] {
        assert_eq!(
            server
                .get(ASK, foreign)
                .is(403)
                .header("access-control-allow-origin"),
            ""
        );
        assert_no_write(&server, foreign, 403);
    }
    server
        .get(
            "/",
            &[
                ("sec-fetch-site", "cross-site"),
                ("sec-fetch-mode", "navigate"),
            ],
        )
        .is(200);
    assert_writes(
        &server,
        &[("origin", &format!("http://{}", server.address))],
    );
}

#[test]
fn cors_lets_an_origin_read_and_no_more() {
    let server = Server::start(&["--allow-write", "--cors", "https://Elsewhere.example/"]);
    assert_eq!(
        server
            .get(ASK, &[ELSEWHERE])
            .is(200)
            .header("access-control-allow-origin"),
        ELSEWHERE.1
    );
    let preflight = server.send(
        "OPTIONS",
        "/sparql",
        &[ELSEWHERE, ("access-control-request-method", "POST")],
        "",
    );
    assert_eq!(
        preflight.is(200).header("access-control-allow-origin"),
        ELSEWHERE.1
    );
    server
        .get(ASK, &[("origin", "https://third.example")])
        .is(403);
    assert_no_write(&server, &[ELSEWHERE], 403);
}

#[test]
fn it_answers_to_its_own_names_only() {
    let server = Server::start(&["--allow-write", "--host-name", "risks.intranet"]);
    for name in ["localhost:1", "[::1]:2", "RISKS.intranet"] {
        server.get(ASK, &[("host", name)]).is(200);
    }
    let rebound = [
        ("host", "localhost.evil.example"),
        ("origin", "http://localhost.evil.example"),
    ];
    server.get(ASK, &rebound[..1]).is(403).says("--host-name");
    assert_no_write(&server, &rebound, 403);
}

#[test]
fn a_proxy_brings_no_writer_without_a_token() {
    let server = Server::start(&["--allow-write", "--host-name", "risks.intranet"]);
    for proxied in [("host", "risks.intranet"), ("x-forwarded-for", "192.0.2.1")] {
        server.get(ASK, &[proxied]).is(200);
        assert_no_write(&server, &[proxied], 403);
    }
}

#[test]
fn an_update_needs_leave_however_it_is_sent() {
    let server = Server::start(&[]);
    let part =
        "--b\r\nContent-Disposition: form-data; name=\"update\"\r\n\r\nDROP ALL\r\n--b--\r\n";
    server
        .send(
            "POST",
            "/sparql",
            &[("content-type", "multipart/form-data; boundary=b")],
            part,
        )
        .is(403);
    server
        .send("POST", "/sparql?update=DROP+ALL", &[], "")
        .is(403);
    server.get("/sparql?update=DROP+ALL", &[]).is(400);
    server.query("DROP ALL").is(400);
    server
        .send("POST", "/query", &[FORM], "query=DROP+ALL")
        .says("this is an update");
    assert_eq!(server.query("SELECT ?r { ?r a mim:risk }").rows().len(), 2);
}

#[test]
fn text_stays_text_under_a_strict_policy() {
    let server = Server::start(&[]);
    for path in [
        "/models/risks/30",
        "/models/%3Cb%3Ewears",
        "/sparql?query=%3Cb%3Ewears",
    ] {
        let page = server.get(path, &[("accept", "text/html")]);
        assert!(
            page.header("content-type").starts_with("text/html"),
            "{page:?}"
        );
        assert!(
            page.body.contains("wears") && !page.body.contains("<b>wears"),
            "{}",
            page.body
        );
        assert!(
            page.header("content-security-policy")
                .starts_with("default-src 'none'")
        );
        assert_eq!(page.header("x-content-type-options"), "nosniff");
    }
}
