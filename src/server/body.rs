//! Reads a request's body, within the limits on size and time.

use super::call::{Call, MAX_PARAMETERS, decode_form};
use super::reply::{Failure, Outcome};
use axum::body::{Body, Bytes};
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::{StatusCode, header};
use futures_util::StreamExt;
use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

pub(super) const FORM: &str = "application/x-www-form-urlencoded";
pub(super) const MULTIPART: &str = "multipart/form-data";
/// How many bodies of the largest size may be in memory at once.
const LARGEST_AT_ONCE: u64 = 4;
const LEAST_BUDGET: u64 = 64 << 20;

#[derive(Default)]
pub(super) struct Payload {
    /// Empty if the body was multipart.
    pub bytes: Bytes,
    pub files: Vec<File>,
    _share: Option<Share>,
}

/// A part of a multipart body that is not a form's field.
pub(super) struct File {
    pub name: String,
    pub media_type: String,
    pub bytes: Bytes,
}

/// Keeps count of the bytes that all requests hold.
pub(super) struct Bodies {
    limit: u64,
    held: Arc<AtomicU64>,
}

/// One request's share of the bytes that [`Bodies`] counts.
struct Share {
    limit: u64,
    held: Arc<AtomicU64>,
    own: u64,
}

impl Share {
    fn append(&mut self, bytes: &mut Vec<u8>, more: &[u8]) -> Outcome<()> {
        let length = more.len() as u64;
        if bytes.len() as u64 + length > self.limit {
            return Err(too_large(self.limit));
        }
        self.own += length;
        let held = self.held.fetch_add(length, Ordering::Relaxed) + length;
        if held > self.limit.saturating_mul(LARGEST_AT_ONCE).max(LEAST_BUDGET) {
            return Err(Failure::busy("too many large bodies are being received"));
        }
        bytes.extend_from_slice(more);
        Ok(())
    }

    fn gunzip(&mut self, packed: &[u8]) -> Outcome<Vec<u8>> {
        let mut decoder = flate2::read::MultiGzDecoder::new(packed);
        let (mut bytes, mut buffer) = (Vec::new(), vec![0; 1 << 16]);
        loop {
            match decoder.read(&mut buffer) {
                Ok(0) => return Ok(bytes),
                Ok(length) => self.append(&mut bytes, &buffer[..length])?,
                Err(cause) => {
                    return Err(Failure::bad_request(format!(
                        "the body is not gzip: {cause}"
                    )));
                }
            }
        }
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.held.fetch_sub(self.own, Ordering::Relaxed);
    }
}

impl Bodies {
    pub fn new(limit: u64) -> Self {
        Self {
            limit,
            held: Arc::default(),
        }
    }

    /// Reads the body into the call. `patience` is how long the client may send nothing.
    pub async fn read(&self, call: &mut Call, body: Body, patience: Duration) -> Outcome<()> {
        let declared = call
            .header("content-length")
            .and_then(|length| length.parse::<u64>().ok());
        if declared.is_some_and(|length| length > self.limit) {
            return Err(too_large(self.limit));
        }
        let is_gzip = is_gzip(call)?;
        let mut share = Share {
            limit: self.limit,
            held: Arc::clone(&self.held),
            own: 0,
        };
        let (mut chunks, mut bytes) = (body.into_data_stream(), Vec::new());
        let stalled = |_| {
            Failure::new(
                StatusCode::REQUEST_TIMEOUT,
                "the rest of the body did not come",
            )
        };
        while let Some(chunk) = tokio::time::timeout(patience, chunks.next())
            .await
            .map_err(stalled)?
        {
            let chunk = chunk
                .map_err(|cause| Failure::bad_request(format!("the body is damaged: {cause}")))?;
            share.append(&mut bytes, &chunk)?;
        }
        if is_gzip {
            bytes = tokio::task::block_in_place(|| share.gunzip(&bytes))?;
        }
        call.payload._share = Some(share);
        if call.media_type() == MULTIPART {
            return read_parts(call, bytes).await;
        }
        call.payload.bytes = bytes.into();
        Ok(())
    }
}

/// Parses the body as a form. Only routes that take forms call this, since curl labels any body as
/// one.
pub(super) fn read_form(call: &mut Call) -> Outcome<()> {
    if call.media_type() == FORM {
        let fields = decode_form(&call.payload.bytes)?;
        call.parameters.extend(fields);
    }
    Ok(())
}

fn is_gzip(call: &Call) -> Outcome<bool> {
    match call
        .header("content-encoding")
        .unwrap_or_default()
        .to_ascii_lowercase()
        .as_str()
    {
        "" | "identity" => Ok(false),
        "gzip" | "x-gzip" => Ok(true),
        other => Err(Failure::unsupported(format!(
            "a body may be compressed with gzip, not with '{other}'"
        ))),
    }
}

async fn read_parts(call: &mut Call, bytes: Vec<u8>) -> Outcome<()> {
    let damaged = |cause: &dyn std::fmt::Display| {
        Failure::bad_request(format!("the multipart body is damaged: {cause}"))
    };
    let request = Request::builder().header(
        header::CONTENT_TYPE,
        call.header("content-type").unwrap_or_default(),
    );
    let mut request = request
        .body(Body::from(bytes))
        .map_err(|cause| damaged(&cause))?;
    DefaultBodyLimit::disable().apply(&mut request);
    let mut parts = Multipart::from_request(request, &())
        .await
        .map_err(|cause| damaged(&cause))?;
    while let Some(part) = parts.next_field().await.map_err(|cause| damaged(&cause))? {
        if call.parameters.len() + call.payload.files.len() >= MAX_PARAMETERS {
            return Err(Failure::bad_request(format!(
                "there are more than {MAX_PARAMETERS} parts"
            )));
        }
        let owned = |text: Option<&str>| text.map(str::to_owned);
        let (field, file_name, media_type) = (
            owned(part.name()),
            owned(part.file_name()),
            owned(part.content_type()),
        );
        let bytes = part.bytes().await.map_err(|cause| damaged(&cause))?;
        let is_text = media_type
            .as_ref()
            .is_none_or(|media_type| media_type.starts_with("text/plain"));
        match (field, file_name) {
            (Some(field), None) if is_text => {
                let value = String::from_utf8(bytes.into())
                    .map_err(|_| damaged(&"a field is not UTF-8"))?;
                call.parameters.push((field, value));
            }
            // What a browser sends when no file was chosen.
            (_, Some(name)) if name.is_empty() && bytes.is_empty() => {}
            (field, name) => {
                let path = name.or(field).unwrap_or_default();
                let name = path
                    .rsplit(['/', '\\'])
                    .next()
                    .unwrap_or_default()
                    .to_owned();
                call.payload.files.push(File {
                    name,
                    media_type: media_type.unwrap_or_default(),
                    bytes,
                });
            }
        }
    }
    Ok(())
}

fn too_large(limit: u64) -> Failure {
    Failure::new(
        StatusCode::PAYLOAD_TOO_LARGE,
        format!("the body is larger than {limit} bytes"),
    )
    .with_hint("the server's --max-body sets this limit")
}
