//! The models: their list, uploads, downloads and removal.

use super::call::Call;
use super::negotiate::{self, Offer};
use super::reply::{Failure, Outcome, Reply};
use super::{App, uploads};
use crate::convert::{Format, Source, Summary, WriteOptions};
use crate::mapping::ModelIri;
use crate::repository::ImportOptions;
use crate::{ErrorKind, Warnings};
use axum::http::{StatusCode, header};

pub(super) fn list<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    if negotiate::wants_page(call) {
        return Ok(home(app));
    }
    Ok(Reply::json(app.repository.models()?))
}

pub(super) fn upload<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let source = uploads::only_source(app, call)?;
    let name = match call
        .value("name")?
        .map(str::trim)
        .filter(|name| !name.is_empty())
    {
        Some(name) => name.to_owned(),
        None if call.payload.files.is_empty() => call.required("name")?.to_owned(),
        None => source.model_name(),
    };
    let model = app.repository.base().model(&name)?;
    let existed = app.repository.has_graph(&model.graph().into())?;
    let summary =
        import(app, call, source, &model, call.switch("replace", false)?).map_err(|failure| {
            match failure.error.kind() {
                ErrorKind::Conflict => {
                    failure.with_hint("ask to replace it, or choose another name")
                }
                _ => failure,
            }
        })?;
    let reply = if negotiate::is_browser(call) {
        home(app)
    } else {
        let stored = serde_json::json!({
            "name": name,
            "iri": model.as_str(),
            "instances": summary.instances,
            "triples": summary.triples,
            "warnings": summary.warnings.messages(),
        });
        let status = if existed {
            StatusCode::OK
        } else {
            StatusCode::CREATED
        };
        Reply::json(stored)
            .with_status(status)
            .with_header(header::LOCATION, model.as_str())
    };
    Ok(reply.with_warnings(&summary.warnings))
}

pub(super) fn import(
    app: &App,
    call: &Call,
    source: Source,
    model: &ModelIri,
    replace: bool,
) -> Outcome<Summary> {
    let options = ImportOptions {
        replace,
        validate: call.switch("validate", false)?,
        ..ImportOptions::default()
    };
    app.repository
        .import(&source.with_name(&model.name()), &options)
        .map_err(Failure::of_upload)
}

pub(super) fn remove<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    app.repository.remove(call.required("model")?)?;
    Ok(if negotiate::is_browser(call) {
        home(app)
    } else {
        Reply::empty(StatusCode::NO_CONTENT)
    })
}

fn home<'a>(app: &App) -> Reply<'a> {
    Reply::see_other(&format!("{}/", app.site.root))
}

/// Whether a request to a model's IRI wants the model as a file, and not its description.
pub(super) fn is_download(call: &Call) -> bool {
    let is_no_rdf = |format: Format| format.rdf().is_none();
    let by_name = call
        .values("format")
        .next()
        .map(|name| name.parse().is_ok_and(is_no_rdf));
    let by_accept = || {
        !negotiate::is_browser(call)
            && negotiate::accepted(call, &files()).is_ok_and(|offer| is_no_rdf(offer.1))
    };
    ["download", "view", "infer"]
        .iter()
        .any(|name| call.has(name))
        || by_name.unwrap_or_else(by_accept)
}

/// The formats that a model is written in.
fn files() -> Vec<Offer<Format>> {
    use Format::{Csv, JsonLd, NQuads, NTriples, Part21, RdfXml, TriG, Tsv, Turtle, Xlsx};
    let usual = [
        Turtle, NTriples, JsonLd, RdfXml, NQuads, TriG, Part21, Csv, Tsv, Xlsx,
    ];
    let others = [
        ("application/x-turtle", Turtle),
        ("application/json", JsonLd),
        ("application/xml", RdfXml),
        ("text/plain", NTriples),
        ("application/p21", Part21),
        ("application/step", Part21),
        ("application/x-step", Part21),
    ];
    usual
        .into_iter()
        .map(|format| (format.media_type(), format))
        .chain(others)
        .collect()
}

pub(super) fn download<'a>(app: &'a App, call: &Call, model: &ModelIri) -> Outcome<Reply<'a>> {
    let named = call.value("format")?;
    let (media_type, format) = match named {
        Some(name) => {
            let format = Format::from_media_type(name).map_or_else(|| name.parse(), Ok)?;
            (format.media_type(), format)
        }
        None => negotiate::accepted(call, &files())?,
    };
    let options = WriteOptions {
        view: call.choice("view")?,
        infer: call.switch("infer", false)?,
    };
    let iri = model.as_str().to_owned();
    let write = move |out: &mut (dyn std::io::Write + Send)| -> crate::Result<Warnings> {
        app.repository.export(&iri, format, &options, out)
    };
    let reply = Reply::written_with_warnings(media_type, write);
    let is_saved = call.switch("download", named.is_some())?;
    Ok(if is_saved {
        reply.saved_as(&format!("{}.{}", model.name(), format.extension()))
    } else {
        reply
    })
}
