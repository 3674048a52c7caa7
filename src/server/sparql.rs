//! The SPARQL Protocol, and the bundled queries as routes.

use super::body::{FORM, MULTIPART};
use super::call::Call;
use super::negotiate::{self, Offer};
use super::reply::{Failure, Outcome, Reply};
use super::{App, description};
use crate::query::{Answer, Bundled, Format, Query, catalogue};
use crate::text::closest;
use axum::http::StatusCode;
use oxigraph::model::NamedNode;

const QUERY: &str = "application/sparql-query";
const UPDATE: &str = "application/sparql-update";
/// The parameters of a bundled query's route that are not the query's own.
const OWN_PARAMETERS: &[&str] = &["format", "download", "entailment"];

pub(super) fn is_update(call: &Call) -> bool {
    !call.is_read() && (call.media_type() == UPDATE || call.has("update"))
}

pub(super) fn query<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    if call.has("update") {
        return Err(Failure::bad_request("an update must be sent with POST"));
    }
    if call.is_read() && !call.has("query") {
        return description::service(app, call);
    }
    let query = operation(app, call, "query", QUERY)?;
    let query = with_dataset(query, call, "default-graph-uri", "named-graph-uri")?;
    let answer = app.repository.query(&query)?;
    let offers = negotiate::offers_for(answer.kind());
    // Clients send a `format` meant for other servers, so one that does not fit is passed over.
    let offer =
        negotiate::named(call, &offers).map_or_else(|| negotiate::accepted(call, &offers), Ok)?;
    results(call, "results", answer, offer)
}

pub(super) fn update<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    if call.has("query") || call.media_type() == QUERY {
        return Err(Failure::bad_request(
            "a request has a query or an update, not both",
        ));
    }
    let update = operation(app, call, "update", UPDATE)?;
    let update = with_dataset(update, call, "using-graph-uri", "using-named-graph-uri")?;
    Ok(Reply::empty(StatusCode::NO_CONTENT).with_warnings(&app.repository.update(&update)?))
}

pub(super) fn list<'a>(_: &'a App, _: &'a Call) -> Outcome<Reply<'a>> {
    Ok(Reply::json(catalogue()))
}

pub(super) fn bundled<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let bundled = Bundled::named(call.path.trim_start_matches("/queries/"))?;
    let names = || bundled.parameters.iter().map(|parameter| parameter.name);
    let mut query = as_asked(Query::bundled(bundled.name)?, call)?;
    for (name, value) in &call.parameters {
        // Unknown parameters are ignored, since clients add their own. But a misspelt filter would
        // silently widen the answer.
        match closest(name, names()) {
            _ if value.is_empty() || OWN_PARAMETERS.contains(&name.as_str()) => {}
            Some(similar) if similar != name => {
                return Err(Failure::bad_request(format!(
                    "{} has no parameter '{name}'",
                    bundled.name
                ))
                .with_hint(format!("did you mean '{similar}'?")));
            }
            Some(_) => query = query.param(name, value),
            None => {}
        }
    }
    let answer = app.repository.query(&query)?;
    let offer = negotiate::choose(call, &negotiate::offers_for(answer.kind()))?;
    results(call, bundled.name, answer, offer)
}

fn results<'a>(
    call: &Call,
    name: &str,
    answer: Answer,
    offer: Offer<Format>,
) -> Outcome<Reply<'a>> {
    let (media_type, format) = offer;
    let prefixes = answer.prefixes_for(format)?;
    let warnings = answer.warnings().clone();
    let reply = Reply::written(media_type, move |out| {
        answer.write_with(format, &prefixes, out)
    })
    .with_warnings(&warnings);
    Ok(if call.switch("download", false)? {
        reply.saved_as(&format!("{name}.{}", format.name()))
    } else {
        reply
    })
}

/// The one query or update of a request, from its parameter or its body.
fn operation(app: &App, call: &Call, parameter: &str, direct_type: &str) -> Outcome<Query> {
    let text = match call.media_type().as_str() {
        _ if call.is_read() => call.required(parameter)?,
        FORM | MULTIPART => call.required(parameter)?,
        "" if call.payload.bytes.is_empty() => call.required(parameter)?,
        media_type if media_type == direct_type => direct_text(call, parameter)?,
        other => {
            return Err(Failure::unsupported(format!(
                "the endpoint takes no body of type '{other}'"
            ))
            .with_hint(format!("send {QUERY}, {UPDATE} or {FORM}")));
        }
    };
    let query = Query::new(text.trim_start_matches('\u{feff}'));
    as_asked(query.with_base(format!("{}/sparql", app.url(call))), call)
}

fn direct_text<'a>(call: &'a Call, parameter: &str) -> Outcome<&'a str> {
    if call.has(parameter) {
        return Err(Failure::bad_request(format!(
            "the {parameter} is both in the body and in the address"
        )));
    }
    let bytes = &call.payload.bytes;
    // Some libraries label all text as Latin-1, which does no harm while it is ASCII.
    let is_utf8 = call.charset().is_none_or(|label| {
        encoding_rs::Encoding::for_label(label.as_bytes()).is_some_and(|encoding| {
            encoding == encoding_rs::UTF_8 || (encoding.is_ascii_compatible() && bytes.is_ascii())
        })
    });
    let text = std::str::from_utf8(bytes).ok().filter(|_| is_utf8);
    text.ok_or_else(|| Failure::unsupported(format!("the {parameter} must be in UTF-8")))
}

fn as_asked(query: Query, call: &Call) -> Outcome<Query> {
    let query = query.under(&call.controls);
    Ok(if call.switch("entailment", true)? {
        query
    } else {
        query.without_entailment()
    })
}

fn with_dataset(query: Query, call: &Call, default: &str, named: &str) -> Outcome<Query> {
    let graphs = |name| call.values(name).map(iri).collect::<Outcome<Vec<_>>>();
    let (default, named) = (graphs(default)?, graphs(named)?);
    if default.is_empty() && named.is_empty() {
        return Ok(query);
    }
    Ok(query.with_dataset(default, named))
}

pub(super) fn iri(text: &str) -> Outcome<NamedNode> {
    NamedNode::new(text)
        .map_err(|cause| Failure::bad_request(format!("'{text}' is not an absolute IRI: {cause}")))
}
