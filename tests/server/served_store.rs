//! Commands on a store that a server holds, and a server on a store that it may not write.

use super::client::{Server, risks_file};
use crate::support::{Sandbox, project, text};
use steprdf::{Access, OpenOptions, Query, Repository};

const IDS: &str = "SELECT ?id { [] mim:product.id ?id }";

fn serve(flags: &[&str]) -> Server {
    let sandbox = Sandbox::new();
    sandbox.ok(&["import", &risks_file()]);
    Server::start_in(sandbox, |command| command.args(flags))
}

fn stop(server: &mut Server) {
    server.child.kill().unwrap();
    server.child.wait().unwrap();
}

fn names_in(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path(folder)).unwrap();
    entries
        .map(|it| it.unwrap().file_name().into_string().unwrap())
        .collect()
}

#[test]
fn what_a_command_writes_is_served_at_once_and_lasts() {
    let mut server = serve(&[]);
    let (sandbox, assembly) = (&server.sandbox, project("examples/assembly.stp"));
    for threshold in ["never", "0"] {
        sandbox.ok(&[
            "import",
            text(&assembly),
            "--replace",
            "--pack-above",
            threshold,
        ]);
        server.query(IDS).says("impeller");
        server.get("/models", &[]).says("assembly");
        sandbox.ok(&[
            "update",
            "INSERT DATA { GRAPH <x:g> { [] mim:product.id 'extra' } }",
        ]);
        server.query(IDS).says("extra");
        assert!(sandbox.ok(&["query", IDS]).stdout.contains("extra"));
    }
    let (schema, fleet) = (
        project("tests/query/fleet.exp"),
        project("tests/query/fleet.stp"),
    );
    sandbox.ok(&["schema", "add", text(&schema)]);
    sandbox.ok(&["import", text(&fleet)]);
    assert_eq!(server.query("SELECT * { ?x a fleet:car }").rows().len(), 3);
    sandbox.ok(&["remove", "assembly"]);
    assert!(!server.query(IDS).body.contains("impeller"));
    sandbox.ok(&["backup", "copy"]);
    assert!(
        !names_in(sandbox, "store")
            .iter()
            .any(|it| it.starts_with(".copy"))
    );

    let all = "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g ?s ?p ?o";
    let served = server.query(all).body;
    let packs = names_in(sandbox, "store/packs").len();
    stop(&mut server);
    for store in ["store", "copy"] {
        let stored = server
            .sandbox
            .ok(&["query", all, "--format", "csv", "--store", store]);
        assert!(stored.stdout == served, "{store}");
    }
    assert_eq!(names_in(&server.sandbox, "store/packs").len(), packs);
}

#[test]
fn commands_and_requests_that_write_at_once_lose_nothing() {
    let server = serve(&["--allow-write"]);
    let insert = |n: u32| format!("INSERT DATA {{ GRAPH <x:g> {{ <x:s> <x:p> {n} }} }}");
    std::thread::scope(|scope| {
        for first in [0, 3] {
            let sandbox = &server.sandbox;
            scope.spawn(move || {
                (first..first + 3).for_each(|n| drop(sandbox.ok(&["update", &insert(n)])));
            });
        }
        for n in 6..12 {
            server.update(&insert(n)).is(204);
        }
    });
    assert_eq!(server.query("SELECT * { <x:s> <x:p> ?n }").rows().len(), 12);
}

#[test]
fn a_write_that_no_server_takes_fails_and_stores_nothing() {
    let mut server = serve(&[]);
    let mut options = OpenOptions::default();
    options.access = Access::Write;
    let repository = Repository::open(server.sandbox.path("store"), &options).unwrap();
    stop(&mut server);
    let update = Query::new("INSERT DATA { GRAPH <x:g> { [] mim:product.id 'lost' } }");
    let error = repository.update(&update).unwrap_err();
    assert!(error.message().contains("it has stopped"), "{error}");
    drop(repository);
    assert!(!server.sandbox.ok(&["query", IDS]).stdout.contains("lost"));
}

#[test]
fn a_second_server_is_sent_to_the_first() {
    let server = serve(&[]);
    let refusal = server.sandbox.fails(&["serve", "--bind", "127.0.0.1:0"]);
    assert!(refusal.contains(&server.address), "{refusal}");
    assert_eq!(server.query(IDS).rows().len(), 3);
}

#[cfg(unix)]
#[test]
fn a_read_only_server_needs_no_right_to_write() {
    use std::os::unix::fs::MetadataExt;
    use std::os::unix::process::CommandExt;
    use std::process::Command;
    let sandbox = Sandbox::new();
    sandbox.ok(&["import", &risks_file()]);
    sandbox.ok(&["backup", "copy"]);
    // Root may write anywhere, so the server then runs as nobody, from where nobody can reach it.
    std::fs::copy(env!("CARGO_BIN_EXE_steprdf"), sandbox.path("steprdf")).unwrap();
    let is_root = sandbox.path("steprdf").metadata().unwrap().uid() == 0;
    let folder = sandbox.path("");
    let chmod = |mode| {
        Command::new("chmod")
            .args(["-R", mode])
            .arg(&folder)
            .status()
            .unwrap()
    };
    chmod("a+rX,a-w");
    let answers = ["store", "copy"].map(|store| {
        let mut command = Command::new(sandbox.path("steprdf"));
        command
            .current_dir(&folder)
            .env("STEPRDF_SCHEMAS", sandbox.path("schemas"));
        command.args(["serve", "--bind", "127.0.0.1:0", "--store", store]);
        if is_root {
            command.uid(65534).gid(65534);
        }
        Server::of(command, Sandbox::new()).query(IDS).rows().len()
    });
    chmod("u+w");
    assert_eq!(answers, [3, 3]);
}
