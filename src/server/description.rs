//! The service description of the endpoint, and the dataset in VoID.

use super::call::Call;
use super::reply::{Outcome, Reply};
use super::{App, linked_data, negotiate, sparql};
use crate::mapping::vocabulary::{P21, RISK, p21};
use crate::repository::Statistics;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{BlankNode, Literal, NamedNode, Term, Triple};
use std::collections::BTreeSet;

const FORMATS: &[&str] = &[
    "SPARQL_Results_JSON",
    "SPARQL_Results_XML",
    "SPARQL_Results_CSV",
    "SPARQL_Results_TSV",
    "Turtle",
    "N-Triples",
    "N-Quads",
    "TriG",
    "JSON-LD",
    "RDF_XML",
];

fn term(namespace: &str, name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{namespace}{name}"))
}

fn sd(name: &str) -> NamedNode {
    term("http://www.w3.org/ns/sparql-service-description#", name)
}

fn void(name: &str) -> NamedNode {
    term("http://rdfs.org/ns/void#", name)
}

fn about<T: Into<Term>>(
    subject: &NamedNode,
    facts: impl IntoIterator<Item = (NamedNode, T)>,
) -> Vec<Triple> {
    facts
        .into_iter()
        .map(|(predicate, object)| Triple::new(subject.clone(), predicate, object))
        .collect()
}

fn address(app: &App, call: &Call, path: &str) -> Outcome<NamedNode> {
    sparql::iri(&format!("{}{path}", app.url(call)))
}

fn dataset_iri(app: &App, call: &Call) -> Outcome<NamedNode> {
    address(app, call, "/.well-known/void#dataset")
}

pub(super) fn service<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    if negotiate::wants_page(call) {
        return Ok(Reply::see_other(&format!("{}/query", app.site.root)));
    }
    let endpoint = address(app, call, "/sparql")?;
    let mut facts = vec![
        (rdf::TYPE.into(), sd("Service")),
        (sd("endpoint"), endpoint.clone()),
        (sd("defaultDataset"), dataset_iri(app, call)?),
        (sd("feature"), sd("UnionDefaultGraph")),
        (sd("extensionFunction"), term(P21, "at")),
        (sd("extensionFunction"), term(P21, "size")),
        (sd("supportedLanguage"), sd("SPARQL11Query")),
    ];
    if app.settings.access.writable {
        facts.push((sd("supportedLanguage"), sd("SPARQL11Update")));
    }
    if !app.settings.allowed_hosts.is_empty() {
        facts.push((sd("feature"), sd("BasicFederatedQuery")));
    }
    facts.extend(FORMATS.iter().map(|name| {
        (
            sd("resultFormat"),
            term("http://www.w3.org/ns/formats/", name),
        )
    }));
    linked_data::graph(call, about(&endpoint, facts))
}

pub(super) fn dataset<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let (dataset, store) = (dataset_iri(app, call)?, app.repository.store());
    let mut namespaces = BTreeSet::from([P21.to_owned(), RISK.to_owned()]);
    for quad in store.quads(None, Some(p21::NAMESPACE), None, None) {
        if let Term::Literal(namespace) = quad?.object {
            namespaces.insert(namespace.value().to_owned());
        }
    }
    let union = address(app, call, "/.well-known/void#union")?;
    let mut facts = vec![
        (rdf::TYPE.into(), void("Dataset")),
        (rdf::TYPE.into(), sd("Dataset")),
        (sd("defaultGraph"), union.clone()),
        (void("sparqlEndpoint"), address(app, call, "/sparql")?),
        (
            void("uriLookupEndpoint"),
            address(app, call, "/resource?iri=")?,
        ),
        (void("dataDump"), address(app, call, "/store")?),
    ];
    let ontologies = namespaces
        .iter()
        .filter_map(|namespace| NamedNode::new(namespace.trim_end_matches('#')).ok());
    facts.extend(ontologies.map(|ontology| (void("vocabulary"), ontology)));
    let mut triples = about(&dataset, facts);
    triples.push(Triple::new(union, rdf::TYPE, sd("Graph")));
    triples.extend(about(
        &dataset,
        [(
            void("uriSpace"),
            Literal::from(app.repository.base().as_str()),
        )],
    ));
    for graph in store.graphs()? {
        let statistics = app.repository.statistics(graph.as_ref())?;
        triples.extend(subset(app, call, &graph, statistics.triples)?);
        triples.extend(partitions(&graph, &statistics));
    }
    linked_data::graph(call, triples)
}

/// What VoID says of a graph; nothing if there is no such graph.
pub(super) fn of_graph(app: &App, call: &Call, graph: &NamedNode) -> Outcome<Vec<Triple>> {
    if app.repository.store().graphs()?.contains(graph) {
        subset(
            app,
            call,
            graph,
            app.repository.store().count(graph.into())?,
        )
    } else {
        Ok(Vec::new())
    }
}

fn count(number: u64) -> Term {
    Literal::from(number).into()
}

/// A graph's classes and properties, each with its count.
fn partitions(graph: &NamedNode, statistics: &Statistics) -> Vec<Triple> {
    let Statistics {
        classes,
        properties,
        ..
    } = statistics;
    let totals = [("classes", classes), ("properties", properties)];
    let totals = totals.map(|(name, terms)| (void(name), count(terms.len() as u64)));
    let (mut links, mut parts) = (about(graph, totals), Vec::new());
    for (terms, [link, kind, size]) in [
        (classes, ["classPartition", "class", "entities"]),
        (properties, ["propertyPartition", "property", "triples"]),
    ] {
        for (term, number) in terms {
            let part = BlankNode::default();
            links.push(Triple::new(graph.clone(), void(link), part.clone()));
            parts.push(Triple::new(part.clone(), void(kind), term.clone()));
            parts.push(Triple::new(part, void(size), count(*number)));
        }
    }
    [links, parts].concat()
}

fn subset(app: &App, call: &Call, graph: &NamedNode, size: u64) -> Outcome<Vec<Triple>> {
    let name: String = url::form_urlencoded::byte_serialize(graph.as_str().as_bytes()).collect();
    let facts: [(_, Term); 3] = [
        (rdf::TYPE.into(), void("Dataset").into()),
        (void("triples"), count(size)),
        (
            void("dataDump"),
            address(app, call, &format!("/store?graph={name}"))?.into(),
        ),
    ];
    Ok([
        about(&dataset_iri(app, call)?, [(void("subset"), graph.clone())]),
        about(graph, facts),
    ]
    .concat())
}
