//! Chooses a media type by the `format` parameter or the Accept header.

use super::call::{Call, bare_media_type, media_parameter};
use super::reply::{Failure, Outcome};
use crate::query::{AnswerKind, Format};
use axum::http::StatusCode;

const HTML: &str = "text/html";

/// A media type, and what writes it. In a list of them, the first is the default.
pub(super) type Offer<T> = (&'static str, T);

const RESULTS: &[Offer<Format>] = &[
    ("application/sparql-results+json", Format::Json),
    ("application/sparql-results+xml", Format::Xml),
    ("text/csv", Format::Csv),
    ("text/tab-separated-values", Format::Tsv),
    (
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        Format::Xlsx,
    ),
    ("application/json", Format::Json),
    ("application/xml", Format::Xml),
    ("text/xml", Format::Xml),
    ("text/plain", Format::Table),
];

pub(super) const GRAPHS: &[Offer<Format>] = &[
    ("text/turtle", Format::Ttl),
    ("application/n-triples", Format::Nt),
    ("application/ld+json", Format::Jsonld),
    ("application/rdf+xml", Format::Rdf),
    ("application/n-quads", Format::Nq),
    ("application/trig", Format::Trig),
    // `format=json` and `format=xml` get the exact type, which clients choose their parser by.
    ("application/ld+json", Format::Json),
    ("application/rdf+xml", Format::Xml),
    ("application/x-turtle", Format::Ttl),
    ("application/json", Format::Json),
    ("application/xml", Format::Xml),
    ("text/plain", Format::Nt),
];

/// A graph is also offered as three columns, for clients that take nothing but rows.
pub(super) fn offers_for(kind: AnswerKind) -> Vec<Offer<Format>> {
    match kind {
        AnswerKind::Graph => [GRAPHS, &RESULTS[2..5]].concat(),
        AnswerKind::Rows | AnswerKind::Boolean => RESULTS.to_vec(),
    }
}

/// The offer that the `format` parameter names, by a short name or by its media type.
pub(super) fn named(call: &Call, offers: &[Offer<Format>]) -> Option<Offer<Format>> {
    call.values("format").find_map(|name| {
        let format = Format::named(name);
        offers
            .iter()
            .find(|offer| offer.0 == name || Some(offer.1) == format)
            .copied()
    })
}

/// Chooses an offer by the `format` parameter, which must name one, or else by the Accept header.
pub(super) fn choose(call: &Call, offers: &[Offer<Format>]) -> Outcome<Offer<Format>> {
    let Some(name) = call.value("format")? else {
        return accepted(call, offers);
    };
    named(call, offers).ok_or_else(|| {
        let mut names: Vec<String> = offers.iter().map(|offer| offer.1.name()).collect();
        names.sort();
        names.dedup();
        Failure::bad_request(format!(
            "'format' is one of {} here, not '{name}'",
            names.join(", ")
        ))
    })
}

pub(super) fn accepted<T: Copy>(call: &Call, offers: &[Offer<T>]) -> Outcome<Offer<T>> {
    let ranges = ranges(call);
    // `max` returns the last of equal offers, so they are reversed to make the first win.
    let rated = offers
        .iter()
        .rev()
        .map(|offer| (rating(&ranges, offer.0), offer));
    let best = rated
        .filter(|((quality, _), _)| *quality > 0)
        .max_by_key(|(rating, _)| *rating);
    best.map(|(_, offer)| *offer).ok_or_else(|| {
        let mut types: Vec<&str> = offers.iter().map(|offer| offer.0).collect();
        types.sort_unstable();
        types.dedup();
        Failure::new(
            StatusCode::NOT_ACCEPTABLE,
            "the answer has none of the types that Accept lists",
        )
        .with_hint(format!("it can be {}", types.join(", ")))
    })
}

/// Whether the client names HTML and likes no RDF format better.
pub(super) fn is_browser(call: &Call) -> bool {
    let ranges = ranges(call);
    let html @ (quality, exactness) = rating(&ranges, HTML);
    quality > 0 && exactness == EXACT && GRAPHS.iter().all(|offer| rating(&ranges, offer.0) < html)
}

pub(super) fn wants_page(call: &Call) -> bool {
    call.values("format")
        .next()
        .map_or_else(|| is_browser(call), |format| format == "html")
}

const EXACT: u8 = 2;

/// Each media range with its quality in thousandths.
fn ranges(call: &Call) -> Vec<(String, u16)> {
    let ranges = call.header_items("accept").map(|item| {
        let quality = media_parameter(item, "q").and_then(|quality| quality.parse::<f32>().ok());
        (
            bare_media_type(item),
            (quality.unwrap_or(1.0).clamp(0.0, 1.0) * 1000.0).round() as u16,
        )
    });
    let ranges: Vec<_> = ranges.collect();
    if ranges.is_empty() {
        vec![("*/*".to_owned(), 1000)]
    } else {
        ranges
    }
}

/// The quality of the most exact range that covers the type, and how exact that is.
fn rating(ranges: &[(String, u16)], media_type: &str) -> (u16, u8) {
    let covering = ranges.iter().filter_map(|(range, quality)| {
        let exactness = match range.strip_suffix('*') {
            None if range == media_type => EXACT,
            Some("*/" | "") => 0,
            Some(family) if media_type.starts_with(family) => 1,
            _ => return None,
        };
        Some((exactness, *quality))
    });
    covering
        .max()
        .map_or((0, 0), |(exactness, quality)| (quality, exactness))
}
