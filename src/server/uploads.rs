//! A request's body as files to read.

use super::App;
use super::body::{FORM, MULTIPART};
use super::call::{Call, bare_media_type};
use super::reply::{Failure, Outcome};
use crate::convert::{Format, ReadOptions, Source};

/// What names a body in messages, where it has no file name.
const BODY: &str = "upload";
/// The types that clients give to a file of which they know nothing.
const VAGUE: &[&str] = &[
    "",
    FORM,
    "application/octet-stream",
    "text/plain",
    "application/gzip",
    "application/zip",
    "application/xml",
    "text/xml",
    "application/json",
];

/// The body, or each file of a multipart body.
pub(super) fn sources(app: &App, call: &Call) -> Outcome<Vec<Source>> {
    let options = ReadOptions {
        format: call.value("from")?.map(str::parse).transpose()?,
        encoding: call
            .value("encoding")?
            .or(call.charset())
            .map(str::to_owned),
        lenient: call.switch("lenient", false)?,
        skip_geometry: call.switch("skip-geometry", false)?,
        causal_order: call.choice("causal-order")?.unwrap_or_default(),
        ..ReadOptions::default()
    };
    let open = |name: &str, declared: Option<Format>, bytes: &[u8]| {
        let options = ReadOptions {
            format: options.format.or(declared),
            ..options.clone()
        };
        Source::from_upload(name, bytes.to_vec(), &options, app.settings.max_body)
            .map_err(Failure::of_upload)
    };
    let media_type = call.media_type();
    if media_type != MULTIPART {
        let declared = Format::from_media_type(&media_type);
        if declared.or(options.format).is_none() && !VAGUE.contains(&media_type.as_str()) {
            return Err(
                Failure::unsupported(format!("no format has the type '{media_type}'"))
                    .with_hint("send model/step, text/csv or an RDF type such as text/turtle"),
            );
        }
        return Ok(vec![open(BODY, declared, &call.payload.bytes)?]);
    }
    if call.payload.files.is_empty() {
        return Err(Failure::bad_request("the form holds no file"));
    }
    let files = call.payload.files.iter().map(|file| {
        // Browsers guess the type, and call a CSV file a workbook, so the extension comes first.
        let by_type = Format::from_media_type(&bare_media_type(&file.media_type));
        open(
            &file.name,
            by_type.filter(|_| Format::from_path(file.name.as_ref()).is_none()),
            &file.bytes,
        )
    });
    files.collect()
}

pub(super) fn only_source(app: &App, call: &Call) -> Outcome<Source> {
    let [source] = sources(app, call)?
        .try_into()
        .map_err(|_| Failure::bad_request("send one file at a time"))?;
    Ok(source)
}
