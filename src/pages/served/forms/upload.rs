//! The way of an upload: from the file to its preview, through the user's choices, to the store.

use super::choices::Choices;
use super::jobs::Preview;
use super::pending::{Phase, Upload};
use super::{Next, UPLOADS, Visit, preview};
use crate::Result;
use crate::convert::Source;
use crate::pages::diff::review_table;
use crate::pages::markup::{Item, Table, count, grouped};
use crate::pages::request::Page;
use askama::Template;
use std::sync::atomic::Ordering;
use std::time::Duration;

/// How long a request waits for a job, so that a small file shows no page of progress.
const PATIENCE: Duration = Duration::from_millis(1500);

#[derive(Template)]
#[template(path = "upload_progress.html")]
struct Progress<'a> {
    title: &'a str,
    address: String,
    read: u64,
    /// The number of triples, once a preview has counted them.
    total: Option<u64>,
    text: String,
}

#[derive(Template)]
#[template(path = "upload_stored.html")]
struct Stored<'a> {
    name: &'a str,
    about: String,
    next: Vec<Item>,
    review: Option<Table>,
    warnings: preview::Notices,
}

pub(super) fn address(visit: &Visit<'_>, id: &str) -> String {
    visit.site.page(&format!("{UPLOADS}/{id}"), &[])
}

pub(super) fn start(visit: &Visit<'_>, file: &str, bytes: &[u8], limit: u64) -> Result<Next> {
    let name = visit
        .request
        .get("name")
        .map(str::trim)
        .filter(|it| !it.is_empty());
    let name = name.map_or_else(|| Source::model_name_for(file), str::to_owned);
    let choices = Choices::held_by(visit.repository, &name)?;
    let id = visit.pages.uploads.add(file, bytes, limit, choices)?;
    Ok(Next::Redirect(address(visit, &id)))
}

pub(super) fn show(visit: &Visit<'_>, id: &str) -> Result<Next> {
    let upload = visit.pages.uploads.get(id, PATIENCE)?;
    match (upload.phase, &upload.preview) {
        (Phase::Previewed, Some(preview)) => preview::page(visit, &upload, preview).map(Next::Page),
        (Phase::Stored, Some(preview)) => stored(visit, &upload, preview).map(Next::Page),
        _ => progress(visit, &upload).map(Next::Waiting),
    }
}

pub(super) fn take(visit: &Visit<'_>, id: &str) -> Result<Next> {
    let (uploads, request) = (&visit.pages.uploads, visit.request);
    let (upload, action) = (uploads.get(id, Duration::ZERO)?, request.get("action"));
    let back = Ok(Next::Redirect(address(visit, id)));
    let Some(preview) = upload.preview.filter(|_| upload.phase == Phase::Previewed) else {
        return back;
    };
    if action == Some("cancel") {
        uploads.cancel(id);
        return Ok(Next::Redirect(visit.site.page("/", &[])));
    }
    if request.get("round") != Some(&upload.round.to_string()) {
        let notice = "That form was from an earlier preview, and nothing of it is taken. This is the current one.";
        uploads.change(id, |upload| upload.notice = Some(notice.to_owned()))?;
        return back;
    }
    let mut choices = upload.choices.clone();
    choices.take(request.parameters, preview.sample.as_ref());
    choices.follow_name(visit.repository, upload.choices.get("name"))?;
    if action == Some("forget") {
        choices.forget();
    }
    let is_confirmed = action == Some("store");
    let stores = is_confirmed && choices == upload.choices && preview.error.is_none();
    let notice =
        "Nothing is stored yet: this is the file with the choices that you have just changed.";
    uploads.change(id, |upload| {
        upload.notice = (is_confirmed && !stores).then(|| notice.to_owned());
        (upload.choices, upload.phase) = (choices, Phase::Due { stores });
    })?;
    back
}

fn progress(visit: &Visit<'_>, upload: &Upload) -> Result<Page> {
    let stores = matches!(
        upload.phase,
        Phase::Due { stores: true } | Phase::Running { stores: true }
    );
    let title = format!(
        "{} {}",
        if stores { "Storing" } else { "Reading" },
        upload.file
    );
    let summary = upload.preview.as_ref().and_then(|it| it.summary.as_ref());
    let (read, total) = (
        upload.triples_read.load(Ordering::Relaxed),
        summary.map(|it| it.triples),
    );
    let total = total.filter(|_| stores);
    let text = match total {
        _ if read == 0 => "Waiting for its turn, or opening the file.".to_owned(),
        Some(total) if read >= total => {
            "All triples are read. Finding its products and risks.".to_owned()
        }
        Some(total) => format!("{} of {} triples so far.", grouped(read), grouped(total)),
        None => format!(
            "{} triples so far. Nothing is stored before you confirm it.",
            grouped(read)
        ),
    };
    let address = address(visit, &upload.id);
    let content = Progress {
        title: &title,
        address,
        read,
        total,
        text,
    };
    visit.framed("/", &title, None, &content)
}

fn stored(visit: &Visit<'_>, upload: &Upload, preview: &Preview) -> Result<Page> {
    let (name, risk_index) = (upload.choices.get("name"), visit.risk_index()?);
    let button = |text: &str, path, parameters: &[_]| {
        Item::new(text)
            .styled("button")
            .linked(visit.site.page(path, parameters))
    };
    let mut next = vec![button("See the model", "/model", &[("name", name)])];
    if risk_index.summaries.iter().any(|it| it.model == name) {
        next.push(button("See its risks", "/risks", &[("model", name)]));
    }
    let unmatched = risk_index.risk_model.products.unmatched.len();
    if unmatched > 0 {
        next.push(button(
            &format!("Link {}", count(unmatched, "part")),
            "/link",
            &[],
        ));
    }
    next.push(button("Upload another", "/", &[]));
    let changes = preview.changes.as_ref().filter(|it| !it.review.is_empty());
    let content = Stored {
        name,
        about: preview::about(upload, preview),
        next,
        review: changes.map(|it| review_table(it, Some(visit.site))),
        warnings: preview::Notices::of(&preview.warnings),
    };
    visit.framed("/", &format!("Stored as {name}"), None, &content)
}
