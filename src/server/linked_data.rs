//! Instances, models and ontology terms at their addresses.

use super::call::{Call, decode_percents};
use super::negotiate::{self, GRAPHS};
use super::reply::{Failure, Outcome, Reply};
use super::{App, models, sparql};
use crate::derive::{PERMALINK, PERMALINK_KINDS as KINDS};
use crate::graph::named;
use crate::mapping::ModelIri;
use crate::mapping::vocabulary::{PREFIXES, ROOT};
use crate::ontology::Vocabulary;
use crate::query::{Description, describe, write_triples};
use crate::text::closest;
use axum::http::header;
use oxigraph::model::{NamedNode, Triple};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// The ontologies that were asked for, by prefix. A large schema takes a while to describe.
#[derive(Default)]
pub(super) struct Vocabularies(Mutex<FxHashMap<String, Arc<Vocabulary>>>);

impl Vocabularies {
    fn find(&self, app: &App, prefix: &str) -> Option<Arc<Vocabulary>> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(vocabulary) = known().get(prefix) {
            return Some(Arc::clone(vocabulary));
        }
        let vocabulary = Arc::new(Vocabulary::find(prefix, &app.repository.schemas())?);
        known().insert(prefix.to_ascii_lowercase(), Arc::clone(&vocabulary));
        Some(vocabulary)
    }
}

pub(super) fn by_path<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let path = app.site.under_base(&call.path).unwrap_or_default();
    let (name, rest) = path.split_at(path.find('/').unwrap_or(path.len()));
    // Clients differ in which characters they escape, so the name is escaped anew.
    let model = app
        .repository
        .base()
        .model(&decode_percents(name.as_bytes())?)
        .ok();
    let iri = model.and_then(|model| {
        permalink(&model, rest).or_else(|| NamedNode::new(format!("{}{rest}", model.as_str())).ok())
    });
    stored(
        app,
        call,
        &iri.ok_or_else(|| Failure::not_found(format!("there is nothing at {}", call.path)))?,
    )
}

/// The permalink that a path such as `/risk/R%2D1` spells, with its ids escaped anew.
fn permalink(model: &ModelIri, path: &str) -> Option<NamedNode> {
    let steps: Vec<&str> = path.strip_prefix('/')?.split('/').collect();
    let (pairs, []) = steps.as_chunks::<2>() else {
        return None;
    };
    let mut iri = model.graph().into_owned();
    for [kind, id] in pairs {
        let id = decode_percents(id.as_bytes()).ok()?;
        iri = ModelIri::new(iri).below(KINDS.iter().find(|known| *known == kind)?, &id)?;
    }
    Some(iri)
}

pub(super) fn by_parameter<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let iri = sparql::iri(call.required("iri")?)?;
    let own = iri
        .as_str()
        .strip_prefix(ROOT)
        .map(|rest| rest.strip_prefix("schema/").unwrap_or(rest));
    let term = own
        .map(|own| own.split_once('#').unwrap_or((own, "")))
        .and_then(|(prefix, name)| {
            let triples = app.vocabularies.find(app, prefix)?.term(name);
            (!triples.is_empty()).then_some(triples)
        });
    match term {
        Some(triples) => reply(
            app,
            call,
            &iri,
            Description::page_of(triples, page_number(call)?),
        ),
        None => stored(app, call, &iri),
    }
}

/// `/ontology/PREFIX` and `/ontology/PREFIX/TERM`.
pub(super) fn ontology<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let path = decode_percents(call.path.trim_start_matches("/ontology/").as_bytes())?;
    let path = path.strip_prefix("schema/").unwrap_or(&path);
    let (prefix, name) = path.split_once('/').unwrap_or((path, ""));
    let vocabulary = app.vocabularies.find(app, prefix).ok_or_else(|| {
        Failure::not_found(format!("there is no ontology '{prefix}'"))
            .with_hint("there are mim, arm, risk, p21 and the schemas of the store")
    })?;
    if name.is_empty() && !negotiate::wants_page(call) {
        return graph(call, vocabulary.triples().to_vec());
    }
    let triples = vocabulary.term(name);
    if triples.is_empty() {
        let failure = Failure::not_found(format!("{prefix}:{name} does not exist"));
        return Err(match closest(name, vocabulary.local_names()) {
            Some(similar) => failure.with_hint(format!("did you mean {prefix}:{similar}?")),
            None => failure,
        });
    }
    reply(
        app,
        call,
        &vocabulary.iri_of(name),
        Description::page_of(triples, page_number(call)?),
    )
}

fn stored<'a>(app: &'a App, call: &'a Call, iri: &NamedNode) -> Outcome<Reply<'a>> {
    let model = app.repository.base().model_of(iri.as_str());
    if let Some(model) = model
        .as_ref()
        .filter(|model| model.graph() == *iri && models::is_download(call))
    {
        return models::download(app, call, model);
    }
    let mut description = describe(&app.repository.store(), iri.as_ref(), page_number(call)?)?;
    if description.triples.is_empty() && page_number(call)? == 1 {
        description.triples = super::description::of_graph(app, call, iri)?;
    }
    // A permalink is answered with the thing that it stands for, and with what is said of it.
    if let Some(thing) = app.repository.instance_at(iri.as_ref())? {
        let property = named(PERMALINK);
        let mut of_thing = describe(&app.repository.store(), thing.as_ref(), page_number(call)?)?;
        description
            .triples
            .retain(|triple| triple.predicate != property);
        of_thing.triples.extend(description.triples);
        of_thing.more |= description.more;
        return reply(app, call, &thing, of_thing);
    }
    reply(app, call, iri, description)
}

fn reply<'a>(
    app: &'a App,
    call: &'a Call,
    iri: &NamedNode,
    description: Description,
) -> Outcome<Reply<'a>> {
    let page = page_number(call)?;
    if description.triples.is_empty() {
        let more = if page > 1 { " more" } else { "" };
        return Err(Failure::not_found(format!(
            "nothing{more} is known of {iri}"
        )));
    }
    let next = description.more.then(|| {
        let kept = call.parameters.iter().filter(|(name, _)| name != "page");
        let mut address = url::form_urlencoded::Serializer::new(String::new());
        format!(
            "<?{}>; rel=\"next\"",
            address
                .extend_pairs(kept)
                .append_pair("page", &(page + 1).to_string())
                .finish()
        )
    });
    let reply = if negotiate::wants_page(call) {
        Reply::page(app.pages.resource(
            &app.repository,
            &app.page_request(call),
            iri.as_ref(),
            &description,
        )?)
    } else {
        graph(call, description.triples)?
    };
    Ok(match next {
        Some(link) => reply.with_header(header::LINK, &link),
        None => reply,
    })
}

/// The triples in the format that the client asks for.
pub(super) fn graph<'a>(call: &Call, triples: Vec<Triple>) -> Outcome<Reply<'a>> {
    let (media_type, format) = negotiate::choose(call, GRAPHS)?;
    let format = format.of_graph().unwrap_or(oxigraph::io::RdfFormat::Turtle);
    Ok(Reply::written(media_type, move |out| {
        write_triples(triples.into_iter().map(Ok), format, &prefixes(), out)
    }))
}

pub(super) fn prefixes() -> Vec<(String, String)> {
    let owned = |(prefix, iri): &(&str, &str)| ((*prefix).to_owned(), (*iri).to_owned());
    PREFIXES.iter().map(owned).collect()
}

fn page_number(call: &Call) -> Outcome<usize> {
    let page = call.value("page")?.unwrap_or("1");
    let number = page.parse().ok().filter(|number| *number > 0);
    number.ok_or_else(|| Failure::bad_request(format!("pages count from 1, and '{page}' is none")))
}
