//! The line that `-v` logs for each request.

use super::client::Server;

#[test]
fn each_request_is_logged_without_its_query_or_credentials() {
    let server = Server::start(&["-v"]);
    let secret = [("authorization", "Bearer hush")];
    server.get("/sparql?query=ASK%7B%7D", &secret).is(200);
    server.get("/nowhere", &[]).is(404);
    let log = server.sandbox.read("server.log");
    for line in [
        r#"request peer=127.0.0.1 method=GET path="/sparql" status=200"#,
        r#"request peer=127.0.0.1 method=GET path="/nowhere" status=404"#,
    ] {
        assert!(log.contains(line), "{log}");
    }
    assert!(!log.contains("ASK") && !log.contains("hush"), "{log}");

    let quiet = Server::start(&[]);
    quiet.get("/health", &[]).is(200);
    assert!(!quiet.sandbox.read("server.log").contains("/health"));
}
