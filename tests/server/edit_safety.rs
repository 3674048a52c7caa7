//! What keeps edits and models from being lost: warnings, refusals and the server's guards.

use super::client::Server;
use super::editing::{REGISTER, register};
use super::forms::{HTML, MULTIPART, example, multipart};

#[test]
fn a_replace_names_the_edits_that_the_file_lacks() {
    let server = register();
    server
        .edit("pump", "R-1")
        .set("0.severity", "Major")
        .press(&server, "save");
    server
        .edit("pump", "R-1")
        .set("0.causes", "Grit")
        .press(&server, "save");
    server
        .edit("pump", "R-1")
        .set("0.causes", "Dry running")
        .press(&server, "save");
    server.edit("pump", "R-2").press(&server, "remove");
    server
        .edit("pump", "")
        .set("0.name", "Noise")
        .press(&server, "save");
    let lost = [
        "R-1 'Seal leaks': Severity changed from '2 - Minor' to 'Major'",
        "R-2 'Shaft breaks': the risk removed",
        "R-3 'Noise': the risk added",
    ];
    server
        .upload("pump.csv", REGISTER, "")
        .shows(&lost.join(" "));
    for format in ["csv", "stp"] {
        let preview = server.upload(&format!("pump.{format}"), server.export("pump", format), "");
        assert!(
            !preview.shows("Replace pump").text().contains("loses"),
            "{}",
            preview.text()
        );
    }
    let replace = || {
        let body = multipart("pump.csv", REGISTER.as_bytes(), "");
        server.send("POST", "/models?replace", &[MULTIPART], body)
    };
    replace().is(200).says(&lost.join("; "));
    assert!(!replace().body.contains("loses"));
}

#[test]
#[cfg(feature = "rocksdb")]
fn the_command_line_names_them_too() {
    let sandbox = crate::support::Sandbox::new();
    let store = sandbox.path("store");
    sandbox.write("pump.csv", REGISTER);
    sandbox.ok(&["import", "pump.csv"]);
    let server = Server::start_in(crate::support::Sandbox::new(), |it| {
        it.arg("--allow-write").env("STEPRDF_STORE", store)
    });
    server
        .edit("pump", "R-1")
        .set("0.causes", "Grit")
        .press(&server, "save")
        .shows("is saved");
    drop(server);
    let replace = ["import", "pump.csv", "--replace", "--dry-run"];
    for arguments in [&replace[..], &replace[..3]] {
        let said = sandbox.ok(arguments).stderr;
        assert!(
            said.contains("Causes changed from 'Dry running' to 'Grit'"),
            "{said}"
        );
    }
}

#[test]
fn a_model_that_a_register_cannot_hold_is_not_edited() {
    let files = [("pump.csv", REGISTER), ("risks.stp", &example("risks.stp"))];
    let server = Server::writable(&files, &[]);
    server
        .get("/edit?model=risks&id=SEAL", &[HTML])
        .is(409)
        .shows("does not come from a spreadsheet");
    server.get("/edit?model=pump&id=R-9", &[HTML]).is(404);
    let (form, graph) = (
        server.edit("pump", "R-1"),
        "<http://localhost:7878/models/pump>",
    );
    let note = format!("DATA {{ GRAPH {graph} {{ {graph} <urn:note> 'Keep me' }} }}");
    server.update(&format!("INSERT {note}")).is(204);
    form.clone()
        .set("0.causes", "Grit")
        .press(&server, "save")
        .is(409)
        .shows("urn:note");
    server.update(&format!("DELETE {note}")).is(204);
    server
        .update(&format!(
            "INSERT {{ GRAPH {graph} {{ ?it mim:action_method.description 'Keep me' }} }} \
         WHERE {{ ?it mim:action_method.name 'Fatigue' }}"
        ))
        .is(204);
    form.set("0.causes", "Grit")
        .press(&server, "save")
        .is(409)
        .shows("no place for 'Keep me'");
}

#[test]
fn the_forms_are_under_the_guards() {
    let (closed, open) = (Server::start(&[]), register());
    assert!(!closed.get("/risk?id=R-1", &[HTML]).body.contains("/edit"));
    for path in ["/edit", "/link", "/uploads", "/uploads/0"] {
        closed.get(path, &[]).is(403);
        closed.send("POST", path, &[], "a=b").is(403);
        open.send("POST", path, &[("sec-fetch-site", "cross-site")], "a=b")
            .is(403);
        open.send("PUT", path, &[], "a=b").is(405);
    }
    let guarded = Server::start_in(crate::support::Sandbox::new(), |it| {
        let file = crate::support::project("examples/fmea.csv");
        it.arg(file)
            .arg("--allow-write")
            .env("STEPRDF_TOKEN", "invented")
    });
    guarded.get("/edit?model=fmea", &[]).is(401);
    guarded.send("POST", "/link", &[], "a=b").is(401);
    guarded
        .get("/edit?model=fmea", &[("authorization", "Bearer invented")])
        .is(200);
}
