//! Instances, models and terms at their IRIs, and the descriptions of the service.

use super::client::{MODEL, Server, TURTLE};
use steprdf::oxigraph::model::{Graph, NamedNodeRef};

const MIM: &str = "https://w3id.org/steprdf/mim#";

fn has(graph: &Graph, [subject, predicate, object]: [&str; 3]) -> bool {
    let fits = |term: String, end: &str| term.trim_matches(['<', '>', '"']).ends_with(end);
    graph.iter().any(|triple| {
        fits(triple.subject.to_string(), subject)
            && fits(triple.predicate.to_string(), predicate)
            && fits(triple.object.to_string(), object)
    })
}

#[test]
fn an_instance_has_its_links_in_both_directions() {
    let server = Server::start(&[]);
    for accept in [
        "*/*",
        "text/turtle",
        "application/ld+json",
        "application/n-triples",
    ] {
        let graph = server
            .get("/models/risks/20", &[("accept", accept)])
            .graph();
        assert!(has(&graph, ["risks/20", "product.id", "R-1"]), "{accept}");
        assert!(
            has(&graph, ["risks/21", "of_product", "risks/20"]),
            "{accept}"
        );
    }
    let browser = [("accept", "text/html,*/*;q=0.8")];
    server
        .get("/models/risks/20", &browser)
        .is(200)
        .says("<html")
        .says("Hose bursts");
    assert!(
        !server
            .get("/models/risks/20?format=nt", &browser)
            .graph()
            .is_empty()
    );
    assert!(has(
        &server.get("/models/risks", &[]).graph(),
        ["risks", "#type", "#Model"]
    ));
    assert!(!server.get("/models/risks/derived", &[]).graph().is_empty());
    assert!(
        !server
            .get(&format!("/resource?iri={MODEL}/20"), &[])
            .graph()
            .is_empty()
    );
    for missing in [
        "/models/risks/999",
        "/models/other",
        "/models/%7B%7D",
        "/ontology/mim/nothing",
        "/ontology/none",
    ] {
        server.get(missing, &[]).is(404);
        server.get(missing, &browser).is(404);
    }
}

#[test]
fn many_links_come_in_pages() {
    let server = Server::start(&["--allow-write"]);
    let links: String = (0..1200)
        .map(|n| format!("<urn:n{n}> <urn:sees> <{MODEL}/10> ."))
        .collect();
    server
        .update(&format!("INSERT DATA {{ GRAPH <urn:g> {{ {links} }} }}"))
        .is(204);
    let mut all = Graph::new();
    let mut pages = 0;
    let mut next = Some("?page=1".to_owned());
    while let Some(page) = next {
        let answer = server.get(&format!("/models/risks/10{page}"), &[]);
        all.extend(&answer.graph());
        pages += 1;
        let link = answer.header("link").strip_suffix(">; rel=\"next\"");
        next = link.map(|link| link.trim_start_matches('<').to_owned());
    }
    let seen = all
        .triples_for_predicate(NamedNodeRef::new("urn:sees").unwrap())
        .count();
    assert_eq!((pages, seen), (3, 1200));
    server.get("/models/risks/10?page=0", &[]).is(400);
}

#[test]
fn ontologies_and_their_terms_are_served() {
    let server = Server::start(&[]);
    let subclass = [&format!("{MIM}risk") as &str, "subClassOf", "#product"];
    assert!(has(&server.get("/ontology/mim", &[]).graph(), subclass));
    assert!(has(
        &server
            .get("/ontology/mim/risk", &[("accept", "application/ld+json")])
            .graph(),
        subclass
    ));
    for path in [
        "/ontology/arm",
        "/ontology/risk/Perception",
        "/ontology/p21/Model",
    ] {
        assert!(!server.get(path, &[]).graph().is_empty(), "{path}");
        server.get(path, &[("accept", "text/html")]).is(200);
    }
}

#[test]
fn the_service_and_the_dataset_are_described() {
    let server = Server::start(&[]);
    let endpoint = format!("{}/sparql", server.address);
    let service = server.get("/sparql", &[]).graph();
    assert!(
        has(&service, ["", "#endpoint", &endpoint])
            && has(&service, ["", "#feature", "#UnionDefaultGraph"])
    );
    assert!(has(&service, ["", "#supportedLanguage", "#SPARQL11Query"]));
    assert!(!has(
        &service,
        ["", "#supportedLanguage", "#SPARQL11Update"]
    ));
    let void = server.get("/.well-known/void", &[]).graph();
    assert!(has(&void, ["", "#sparqlEndpoint", &endpoint]) && has(&void, ["", "#subset", MODEL]));
    assert!(has(&void, ["#dataset", "#defaultGraph", ""]));
    let triples = server
        .get(&format!("/store?graph={MODEL}"), &[])
        .graph()
        .len();
    assert!(has(&void, [MODEL, "#triples", ""]));
    assert!(void.to_string().contains(&format!("\"{triples}\"")));
}

#[test]
fn void_counts_the_classes_and_properties_of_each_model_as_they_are_now() {
    let server = Server::start(&["--allow-write"]);
    let counts = |part: &str| {
        let void = server.get("/.well-known/void", &[]).body;
        server.send("PUT", "/store?graph=urn:void", &[TURTLE], void);
        let query = format!(
            "PREFIX void: <http://rdfs.org/ns/void#> SELECT ?n {{ <{MODEL}> {part} ?n ] }}"
        );
        server.query(&query).rows().join(" ")
    };
    let risks = "void:classPartition [ void:class mim:risk ; void:entities";
    let ids = "void:propertyPartition [ void:property mim:product.id ; void:triples";
    assert_eq!([counts(risks), counts(ids)], ["2", "3"]);
    let update = format!("INSERT DATA {{ GRAPH <{MODEL}> {{ <{MODEL}/900> a mim:risk }} }}");
    server.update(&update).is(204);
    assert_eq!([counts(risks), counts(ids)], ["3", "3"]);
}

#[test]
fn risks_and_products_have_labels_that_follow_their_names() {
    let server = Server::start(&["--allow-write"]);
    let unlabelled = "SELECT ?x { VALUES ?class { risk:Risk risk:Product risk:Perception }
        ?x a ?class ; risk:id ?id OPTIONAL { ?x risk:name ?name }
        BIND(COALESCE(?name, ?id) AS ?label) FILTER NOT EXISTS { ?x rdfs:label ?label } }";
    assert!(server.query(unlabelled).rows().is_empty());
    let rename = format!(
        "WITH <{MODEL}> DELETE {{ ?x mim:product.name ?name }} INSERT {{ ?x mim:product.name 'New' }}
         WHERE {{ ?x mim:product.name ?name }}"
    );
    server.update(&rename).is(204);
    let labels = server.query("SELECT ?label { ?x mim:product.id [] ; rdfs:label ?label }");
    assert_eq!(labels.rows(), ["New"; 3]);
}

#[test]
fn it_works_behind_a_proxy_under_a_public_base() {
    let server = Server::start(&["--base", "https://data.example.org/step/id/"]);
    let proxied = [
        ("host", "data.example.org"),
        ("origin", "https://data.example.org"),
    ];
    for path in ["/step/id/risks/20", "/id/risks/20", "/models/risks/20"] {
        let graph = server.get(path, &proxied).graph();
        assert!(has(
            &graph,
            [
                "https://data.example.org/step/id/risks/20",
                "product.id",
                "R-1"
            ]
        ));
    }
    let service = server.get("/step/sparql", &proxied).graph();
    assert!(has(
        &service,
        ["", "#endpoint", "https://data.example.org/step/sparql"]
    ));
}
