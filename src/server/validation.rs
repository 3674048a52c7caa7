//! Validates a model, or a file that is not stored.

use super::call::{Call, decode_percents};
use super::negotiate::{self, Offer};
use super::reply::{Failure, Outcome, Reply};
use super::{App, uploads};
use crate::validate::{Report, ReportFormat};

const REPORTS: &[Offer<ReportFormat>] = &[
    ("application/json", ReportFormat::Json),
    ("text/turtle", ReportFormat::Turtle),
    ("text/plain", ReportFormat::Text),
];

pub(super) fn model<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let name = match call
        .path
        .strip_prefix("/validate/")
        .filter(|name| !name.is_empty())
    {
        Some(name) => decode_percents(name.as_bytes())?,
        None => call.required("model")?.to_owned(),
    };
    Ok(reply(offer(call)?, app.repository.validate(&name, None)?))
}

pub(super) fn file<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let source = uploads::only_source(app, call)?.with_base(app.repository.base().as_str())?;
    Ok(reply(
        offer(call)?,
        source
            .validate(&app.repository.schemas(), None)
            .map_err(Failure::of_upload)?,
    ))
}

fn offer(call: &Call) -> Outcome<Offer<ReportFormat>> {
    let named = call.choice::<ReportFormat>("format")?;
    let offer = REPORTS.iter().find(|offer| Some(offer.1) == named);
    offer
        .copied()
        .map_or_else(|| negotiate::accepted(call, REPORTS), Ok)
}

fn reply<'a>((media_type, format): Offer<ReportFormat>, report: Report) -> Reply<'a> {
    let warnings = report.warnings().clone();
    Reply::written(media_type, move |out| report.write(format, out)).with_warnings(&warnings)
}
