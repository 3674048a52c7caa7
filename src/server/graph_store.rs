//! The Graph Store Protocol. A model's graph also takes and gives Part 21 and registers.

use super::body::MULTIPART;
use super::call::Call;
use super::negotiate::{self, GRAPHS, Offer};
use super::reply::{Failure, Outcome, Reply};
use super::{App, linked_data, models, sparql, uploads};
use crate::Warnings;
use crate::convert::Source;
use crate::mapping::vocabulary::PREFIXES;
use crate::mapping::{JsonLdWriter, ModelIri, SinkFn};
use crate::query::{Format, XmlGuard};
use axum::http::{StatusCode, header};
use oxigraph::io::{RdfFormat, RdfSerializer};
use oxigraph::model::{BlankNode, GraphName, NamedOrBlankNode, Term, Triple, TripleRef};

const DATASETS: &[Offer<Format>] = &[
    ("application/n-quads", Format::Nq),
    ("application/trig", Format::Trig),
];

/// The graph that the request names, by a parameter or by its own address.
fn target(app: &App, call: &Call) -> Outcome<Option<GraphName>> {
    let by_address = (call.path.trim_end_matches('/') != "/store")
        .then(|| format!("{}{}", app.url(call), call.path));
    let by_parameter = call
        .has("graph")
        .then(|| call.required("graph"))
        .transpose()?;
    match (by_address.as_deref(), by_parameter, call.has("default")) {
        (None, None, false) => Ok(None),
        (None, None, true) => Ok(Some(GraphName::DefaultGraph)),
        (Some(iri), None, false) | (None, Some(iri), false) => Ok(Some(sparql::iri(iri)?.into())),
        _ => Err(Failure::bad_request(
            "the request names more than one graph",
        )),
    }
}

fn required_target(app: &App, call: &Call) -> Outcome<GraphName> {
    target(app, call)?.ok_or_else(|| {
        Failure::bad_request("the request names no graph").with_hint("add ?graph=IRI or ?default")
    })
}

fn model_named_by(app: &App, graph: &GraphName) -> Option<ModelIri> {
    match graph {
        GraphName::NamedNode(iri) => app.repository.base().model_named_by(iri.as_str()),
        _ => None,
    }
}

pub(super) fn get<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let Some(graph) = target(app, call)? else {
        return everything(app, call);
    };
    if !app.repository.has_graph(&graph)? {
        return Err(Failure::not_found(format!("there is no graph {graph}")));
    }
    if let Some(model) = model_named_by(app, &graph) {
        return models::download(app, call, &model);
    }
    let (media_type, format) = negotiate::choose(call, GRAPHS)?;
    Ok(Reply::written(media_type, move |out| {
        if let Some(RdfFormat::JsonLd { .. }) = format.of_graph() {
            let mut writer = JsonLdWriter::new(&linked_data::prefixes(), out)?;
            app.repository.store().scan(graph.as_ref(), &mut writer)?;
            return writer.finish();
        }
        let is_xml = format.of_graph() == Some(RdfFormat::RdfXml);
        let mut writer = serializer(format).for_writer(XmlGuard::new(out, is_xml));
        let mut sink = SinkFn(|triple: TripleRef<'_>| Ok(writer.serialize_triple(triple)?));
        app.repository.store().scan(graph.as_ref(), &mut sink)?;
        Ok(writer.finish().map(drop)?)
    }))
}

fn everything<'a>(app: &'a App, call: &Call) -> Outcome<Reply<'a>> {
    let (media_type, format) = negotiate::choose(call, DATASETS)?;
    Ok(Reply::written(media_type, move |out| {
        let mut writer = serializer(format).for_writer(out);
        for quad in app.repository.store().quads(None, None, None, None) {
            writer.serialize_quad(&quad?)?;
        }
        Ok(writer.finish().map(drop)?)
    }))
}

fn serializer(format: Format) -> RdfSerializer {
    let plain = RdfSerializer::from_format(format.of_graph().unwrap_or(RdfFormat::Turtle));
    PREFIXES
        .iter()
        .try_fold(plain.clone(), |all, (prefix, iri)| {
            all.with_prefix(*prefix, *iri)
        })
        .unwrap_or(plain)
}

pub(super) fn put<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    // An empty body parses as an empty graph, which would wipe the stored one.
    if call.payload.bytes.trim_ascii().is_empty()
        && RdfFormat::from_media_type(&call.media_type()) == Some(RdfFormat::RdfXml)
    {
        return Err(Failure::bad_request(
            "the body is empty, and so is no RDF/XML",
        ));
    }
    write(
        app,
        call,
        &required_target(app, call)?,
        uploads::sources(app, call)?,
        true,
    )
}

pub(super) fn post<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let target = target(app, call)?;
    if call.payload.bytes.is_empty() && call.media_type() != MULTIPART {
        return Ok(Reply::empty(StatusCode::NO_CONTENT));
    }
    let sources = uploads::sources(app, call)?;
    if let Some(graph) = target {
        return write(app, call, &graph, sources, false);
    }
    let model = app
        .repository
        .base()
        .model(&format!("upload-{:.12}", BlankNode::default().as_str()))?;
    let reply = write(app, call, &model.graph().into(), sources, false)?;
    Ok(reply.with_header(header::LOCATION, model.as_str()))
}

pub(super) fn delete<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    app.repository.delete_graph(&required_target(app, call)?)?;
    Ok(Reply::empty(StatusCode::NO_CONTENT))
}

/// RDF is stored as it is written. Any other file is imported as a model.
fn write<'a>(
    app: &App,
    call: &Call,
    graph: &GraphName,
    mut sources: Vec<Source>,
    replace: bool,
) -> Outcome<Reply<'a>> {
    let existed = app.repository.has_graph(graph)?;
    let warnings = if sources.iter().all(|source| source.format().rdf().is_some()) {
        let base = match graph {
            GraphName::NamedNode(iri) => iri.as_str().to_owned(),
            _ => format!("{}/store", app.url(call)),
        };
        app.repository
            .write_graph(graph, &triples(&sources, &base)?, replace)?
    } else {
        let source = sources.pop().filter(|_| sources.is_empty());
        let source = source
            .ok_or_else(|| Failure::bad_request("only RDF files can be sent several at a time"))?;
        import(app, call, graph, source, existed && !replace)?
    };
    let status = if existed {
        StatusCode::NO_CONTENT
    } else {
        StatusCode::CREATED
    };
    Ok(Reply::empty(status).with_warnings(&warnings))
}

fn import(
    app: &App,
    call: &Call,
    graph: &GraphName,
    source: Source,
    is_addition: bool,
) -> Outcome<Warnings> {
    let Some(model) = model_named_by(app, graph) else {
        return Err(Failure::bad_request(format!(
            "this file makes a model, and {graph} is no model's graph"
        ))
        .with_hint(format!("use ?graph={}NAME", app.repository.base().as_str())));
    };
    if is_addition {
        return Err(
            Failure::new(StatusCode::CONFLICT, "only RDF can be added to a model")
                .with_hint("replace it with PUT"),
        );
    }
    Ok(models::import(app, call, source, &model, true)?.warnings)
}

/// The merge of the files: a blank node's label holds within its own file only.
fn triples(sources: &[Source], base: &str) -> Outcome<Vec<Triple>> {
    let mut triples = Vec::new();
    for (index, source) in sources.iter().enumerate() {
        let apart = |node: &mut BlankNode| {
            *node = BlankNode::new_unchecked(format!("{index}-{}", node.as_str()));
        };
        let mut sink = SinkFn(|triple: TripleRef<'_>| {
            let mut triple = triple.into_owned();
            if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
                apart(node);
            }
            if let Term::BlankNode(node) = &mut triple.object {
                apart(node);
            }
            triples.push(triple);
            Ok(())
        });
        source
            .rdf_triples_under(base, &mut sink)
            .map_err(Failure::of_upload)?;
    }
    Ok(triples)
}
