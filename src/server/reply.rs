//! What a handler answers with, and how it fails.

use crate::pages::Page;
use crate::{Error, ErrorKind, Result, Warnings};
use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header};
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};
use std::io::Write;

pub(super) const WARNING: &str = "steprdf-warning";
/// The most warnings in headers, since proxies refuse a response whose headers pass a few
/// kilobytes.
const MAX_WARNINGS: usize = 6;
const MAX_WARNING_BYTES: usize = 400;
pub(super) const ESCAPED_IN_NAMES: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

pub(super) type Outcome<T> = Result<T, Failure>;
type Writing<'a> = Box<dyn FnOnce(&mut (dyn Write + Send)) -> Result<Warnings> + 'a>;

#[derive(Default)]
pub(super) struct Head {
    pub status: StatusCode,
    pub headers: HeaderMap,
}

impl Head {
    /// Adds a header. Characters that a header cannot hold are percent-encoded.
    fn add(&mut self, name: HeaderName, value: &str) {
        if let Ok(value) = HeaderValue::try_from(utf8_percent_encode(value, CONTROLS).to_string()) {
            self.headers.append(name, value);
        }
    }

    pub fn warn(&mut self, warnings: &Warnings) {
        for message in warnings.messages().iter().take(MAX_WARNINGS) {
            let mut encoded = utf8_percent_encode(message, CONTROLS).to_string();
            encoded.truncate(MAX_WARNING_BYTES);
            self.add(HeaderName::from_static(WARNING), &encoded);
        }
    }
}

pub(super) struct Reply<'a> {
    pub head: Head,
    /// Writes the body. Its warnings reach the client only if the headers have not been sent by
    /// then.
    pub writing: Option<Writing<'a>>,
}

impl<'a> Reply<'a> {
    pub fn empty(status: StatusCode) -> Self {
        Self {
            head: Head {
                status,
                headers: HeaderMap::new(),
            },
            writing: None,
        }
    }

    pub fn written(
        media_type: &str,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()> + 'a,
    ) -> Self {
        Self::written_with_warnings(media_type, |out| write(out).map(|()| Warnings::default()))
    }

    pub fn written_with_warnings(
        media_type: &str,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<Warnings> + 'a,
    ) -> Self {
        let needs_charset = media_type.starts_with("text/") && !media_type.contains("charset");
        let charset = if needs_charset { "; charset=utf-8" } else { "" };
        Self {
            head: Head::default(),
            writing: Some(Box::new(write)),
        }
        .with_header(header::CONTENT_TYPE, &format!("{media_type}{charset}"))
    }

    pub fn json(value: impl serde::Serialize + 'a) -> Self {
        Self::written("application/json", move |out| {
            serde_json::to_writer(&mut *out, &value).map_err(std::io::Error::from)?;
            Ok(writeln!(out)?)
        })
    }

    pub fn page(page: Page) -> Self {
        let status = StatusCode::from_u16(page.status).unwrap_or_default();
        Self::written(page.content_type, move |out| {
            Ok(out.write_all(page.body.as_ref())?)
        })
        .with_status(status)
    }

    pub fn see_other(location: &str) -> Self {
        Self::empty(StatusCode::SEE_OTHER).with_header(header::LOCATION, location)
    }

    pub fn with_status(mut self, status: StatusCode) -> Self {
        self.head.status = status;
        self
    }

    pub fn with_header(mut self, name: HeaderName, value: &str) -> Self {
        self.head.add(name, value);
        self
    }

    pub fn with_warnings(mut self, warnings: &Warnings) -> Self {
        self.head.warn(warnings);
        self
    }

    /// Makes a browser save the body under this name.
    pub fn saved_as(self, name: &str) -> Self {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || ".-_".contains(c);
        let plain: String = name
            .chars()
            .map(|c| if is_plain(c) { c } else { '_' })
            .collect();
        let exact = utf8_percent_encode(name, ESCAPED_IN_NAMES);
        self.with_header(
            header::CONTENT_DISPOSITION,
            &format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{exact}"),
        )
    }
}

pub(super) struct Failure {
    pub status: StatusCode,
    pub error: Error,
    pub header: Option<(HeaderName, &'static str)>,
}

impl Failure {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self {
            status,
            error: Error::new(ErrorKind::Usage, message),
            header: None,
        }
    }

    pub fn bad_request(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn not_found(message: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, message)
    }

    pub fn unsupported(message: impl Into<String>) -> Self {
        Self::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message)
    }

    pub fn wrong_method(allowed: &'static str) -> Self {
        Self::new(
            StatusCode::METHOD_NOT_ALLOWED,
            format!("this address takes {allowed} only"),
        )
        .with_header(header::ALLOW, allowed)
    }

    pub fn busy(cause: &str) -> Self {
        Self::new(
            StatusCode::SERVICE_UNAVAILABLE,
            format!("the server is busy: {cause}"),
        )
        .with_header(header::RETRY_AFTER, "1")
    }

    /// The failure for an error in an uploaded file. A limit there can only be that on its unpacked
    /// size.
    pub fn of_upload(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Limit => Self {
                status: StatusCode::PAYLOAD_TOO_LARGE,
                error,
                header: None,
            },
            _ => error.into(),
        }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self {
            error: self.error.with_hint(hint),
            ..self
        }
    }

    pub fn with_header(self, name: HeaderName, value: &'static str) -> Self {
        Self {
            header: Some((name, value)),
            ..self
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::NotFound => StatusCode::NOT_FOUND,
            ErrorKind::Conflict => StatusCode::CONFLICT,
            ErrorKind::Invalid => StatusCode::UNPROCESSABLE_ENTITY,
            ErrorKind::Io | ErrorKind::BrokenPipe | ErrorKind::Store => {
                StatusCode::INTERNAL_SERVER_ERROR
            }
            ErrorKind::Syntax
            | ErrorKind::Schema
            | ErrorKind::Data
            | ErrorKind::Query
            | ErrorKind::Limit
            | ErrorKind::Usage => StatusCode::BAD_REQUEST,
        };
        Self {
            status,
            error,
            header: None,
        }
    }
}
