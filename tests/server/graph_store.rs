//! Models through the Graph Store, uploads and downloads.

use super::client::{MODEL, Server, TURTLE, risks_file};

const STEP: (&str, &str) = ("content-type", "model/step");
const COPY: &str = "/store?graph=http://localhost:7878/models/copy";
const RISK_IDS: &str = "SELECT ?id { ?r a risk:Risk ; risk:id ?id } ORDER BY ?id";

fn file() -> String {
    std::fs::read_to_string(risks_file()).unwrap()
}

#[test]
fn it_takes_and_gives_part_21() {
    let server = Server::start(&["--allow-write"]);
    server
        .send("PUT", COPY, &[STEP], file().replace("R-1", "R-7"))
        .is(201);
    assert_eq!(server.query(RISK_IDS).rows(), ["R-1", "R-2", "R-2", "R-7"]);
    server
        .send(
            "PUT",
            COPY,
            &[("content-type", "application/octet-stream")],
            file().replace("R-1", "R-8"),
        )
        .is(204);
    let back = server.get(COPY, &[("accept", "model/step")]);
    back.is(200)
        .says("ISO-10303-21;")
        .says("#20=RISK('R-8','Hose bursts',$,(#2));");
    server.send("DELETE", COPY, &[], "").is(204);
    assert_eq!(server.query(RISK_IDS).rows(), ["R-1", "R-2"]);

    let created = server.send("POST", "/store", &[STEP], file());
    let graph = created.is(201).header("location");
    server
        .get(&format!("/store?graph={graph}&format=stp"), &[])
        .is(200)
        .says("RISK('R-1'");
}

#[test]
fn a_bad_body_changes_nothing() {
    let server = Server::start(&["--allow-write"]);
    let graph = format!("/store?graph={MODEL}");
    let before = server.get(&graph, &[]).graph();
    server.send("PUT", &graph, &[STEP], &file()[..600]).is(400);
    server
        .send("PUT", &graph, &[TURTLE], "<urn:s> <urn:p> 1 . oops")
        .is(400);
    server
        .send("PUT", &graph, &[("content-type", "image/png")], "x")
        .is(415);
    server
        .send("POST", &graph, &[STEP], file())
        .is(409)
        .says("PUT");
    server
        .send("PUT", "/store?graph=urn:g", &[STEP], file())
        .is(400)
        .says("models/");
    server
        .send(
            "PUT",
            "/store?graph=relative",
            &[TURTLE],
            "<urn:s> <urn:p> 1 .",
        )
        .is(400);
    server.send("DELETE", "/store", &[], "").is(400);
    server
        .send(
            "PUT",
            &graph,
            &[("content-type", "application/rdf+xml")],
            "",
        )
        .is(400);
    assert!(
        server
            .send(
                "PUT",
                &format!("{graph}/derived"),
                &[TURTLE],
                "<urn:s> <urn:p> 1 ."
            )
            .status
            >= 400
    );
    assert_eq!(server.get(&graph, &[]).graph(), before);
}

#[test]
fn added_triples_refresh_the_derived_graph() {
    let server = Server::start(&["--allow-write"]);
    let risk = format!(
        "PREFIX mim: <https://w3id.org/steprdf/mim#> <{MODEL}/90> a mim:risk ; mim:product.id 'R-9' ."
    );
    server
        .send("POST", &format!("/store?graph={MODEL}"), &[TURTLE], risk)
        .is(204);
    assert_eq!(server.query(RISK_IDS).rows(), ["R-1", "R-2", "R-9"]);
}

#[test]
fn a_form_uploads_a_model_and_a_link_downloads_it() {
    let server = Server::start(&["--allow-write"]);
    let field = |head: &str, value: &str| {
        format!("--b\r\nContent-Disposition: form-data; {head}\r\n\r\n{value}\r\n")
    };
    let upload = |name: &str, more: &str| {
        let file = field("name=\"file\"; filename=\"../pump.stp\"", &file());
        let body = format!("{file}{}{more}--b--\r\n", field("name=\"name\"", name));
        server.send(
            "POST",
            "/models",
            &[
                ("content-type", "multipart/form-data; boundary=b"),
                ("accept", "text/html"),
            ],
            body,
        )
    };
    assert_eq!(upload("", "").is(303).header("location"), "/");
    upload("", "").is(409);
    upload("", &field("name=\"replace\"", "on")).is(303);
    upload("é \"x\"", "").is(303);
    server
        .get("/models/pump?format=csv", &[])
        .is(200)
        .says("Hose bursts");
    server
        .get("/models/pump?format=stp&view=arm", &[])
        .is(200)
        .says("_ARM");
    let download = server.get("/models/%C3%A9%20%22x%22?format=stp", &[]);
    let saved_as = "attachment; filename=\"___x_.stp\"; filename*=UTF-8''%C3%A9%20%22x%22.stp";
    assert_eq!(
        download.says("RISK('R-1'").header("content-disposition"),
        saved_as
    );
}

#[test]
fn the_whole_dataset_is_one_download() {
    let server = Server::start(&[]);
    let all = server.get("/store", &[]);
    all.is(200)
        .says(&format!("<{MODEL}> ."))
        .says(&format!("<{MODEL}/derived> ."));
    assert_eq!(
        server
            .query("SELECT * { GRAPH ?g { ?s ?p ?o } }")
            .rows()
            .len(),
        all.body.lines().count()
    );
}

#[test]
fn a_models_own_turtle_can_be_put_back() {
    let server = Server::start(&["--allow-write"]);
    let graph = format!("/store?graph={MODEL}");
    let edited = server.get(&graph, &[]).is(200).body.replace("R-1", "R-5");
    server.send("PUT", &graph, &[TURTLE], edited).is(204);
    assert_eq!(server.query(RISK_IDS).rows(), ["R-2", "R-5"]);
    server
        .get(&format!("{graph}&format=stp"), &[])
        .is(200)
        .says("#20=RISK('R-5'");
}

#[test]
fn a_body_resolves_against_its_graph_and_keeps_its_blank_nodes() {
    let server = Server::start(&["--allow-write"]);
    for status in [201, 204] {
        server
            .send(
                "POST",
                "/store?graph=http://example.org/g",
                &[TURTLE],
                "<#it> <urn:p> _:one .",
            )
            .is(status);
    }
    assert_eq!(
        server.query("SELECT ?s { ?s <urn:p> ?o }").rows(),
        ["http://example.org/g#it"; 2]
    );
    server
        .send("PUT", "/store?graph=http://example.org/g", &[TURTLE], "")
        .is(204);
    assert!(
        server
            .get("/store?graph=http://example.org/g", &[])
            .graph()
            .is_empty()
    );
}

#[test]
fn an_empty_post_makes_nothing() {
    let server = Server::start(&["--allow-write"]);
    server.send("POST", "/store", &[TURTLE], "").is(204);
    assert!(!server.get("/models", &[]).is(200).body.contains("upload"));
}

#[test]
fn a_graph_in_xml_is_well_formed_or_refused() {
    let server = Server::start(&["--allow-write"]);
    let as_xml = |text: &str| {
        let triple = format!("<urn:s> <http://example.org/p> '{text}' .");
        server
            .send("PUT", "/store?default", &[TURTLE], triple)
            .is(204);
        server.get("/store?default&format=rdf", &[])
    };
    as_xml("a\\rb").is(200).says("a&#13;b");
    as_xml("a\\u0007b").is(400).says("XML cannot hold");
}

#[test]
fn an_upload_reads_no_file_of_the_server() {
    let server = Server::start(&["--allow-write"]);
    let beside = server.sandbox.write("beside.stp", file());
    let reference = |number, path: &str| format!("#{number}=DOCUMENT_FILE('{path}','',$,$,'',$);");
    let records = reference(901, "beside.stp") + &reference(902, beside.to_str().unwrap());
    let top = file().replace("DATA;", &format!("DATA;{records}"));
    let answer = server.send("PUT", COPY, &[STEP], &top);
    let warning = answer.is(201).header("steprdf-warning");
    assert!(warning.contains("beside.stp: not read"), "{warning}");
    let models = server.query("SELECT (COUNT(*) AS ?n) { ?model a p21:Model }");
    assert_eq!(models.rows(), ["2"]);
}
