//! The SPARQL protocols over HTTP, with retries.

use super::authentication::Authentication;
use super::response::{self, Table};
use super::settings::Settings;
use crate::store::http_agent;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::NamedNode;
use std::sync::OnceLock;
use std::time::Duration;
use ureq::Body;
use ureq::http::{Response, header};
use url::{Position, Url};

/// The pauses before each retry.
const PAUSES: [Duration; 3] = [
    Duration::from_millis(200),
    Duration::from_millis(800),
    Duration::from_millis(3200),
];
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// Queries go as forms, since Virtuoso 7.2.5 never answers `application/sparql-query`.
const FORM: &str = "application/x-www-form-urlencoded";
/// Updates do not, since servers refuse large forms.
const UPDATE: &str = "application/sparql-update; charset=utf-8";
const RESULTS: &str =
    "application/sparql-results+json, application/sparql-results+xml;q=0.8, */*;q=0.1";

pub(super) struct Client {
    agent: ureq::Agent,
    pub settings: Settings,
    authentication: Authentication,
    /// Which of the possible update endpoints has taken an update.
    update_endpoint: OnceLock<Url>,
}

/// Whether a request is sent again when it is not known what became of it. The first copy may then
/// still run, even after later requests.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Resend {
    /// A late copy does no harm.
    Freely,
    /// Only if the server has certainly not run it.
    IfNotRun,
}

pub(super) struct Failure {
    pub error: Error,
    cause: Cause,
}

#[derive(Clone, Copy, PartialEq)]
enum Cause {
    Status(u16),
    /// No connection was made.
    Unreachable,
    /// The connection broke, or the answer did.
    Broken,
    Timeout,
}

impl Failure {
    /// Whether the server has read the request, and cannot or will not run it.
    pub fn is_refusal(&self) -> bool {
        matches!(self.cause, Cause::Status(400 | 413 | 422 | 500 | 501))
    }

    /// Whether the request may have run, or may yet.
    pub fn is_uncertain(&self) -> bool {
        matches!(
            self.cause,
            Cause::Status(502 | 504) | Cause::Broken | Cause::Timeout
        )
    }

    fn is_wrong_address(&self) -> bool {
        matches!(self.cause, Cause::Status(400 | 404 | 405 | 415))
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        failure.error
    }
}

impl Client {
    pub fn new(settings: Settings) -> Result<Self> {
        // A redirect would take the credentials to another server.
        let config = ureq::Agent::config_builder()
            .timeout_global(Some(settings.timeout))
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .max_redirects(0)
            .http_status_as_error(false);
        Ok(Self {
            agent: http_agent(config)?,
            settings,
            authentication: Authentication::default(),
            update_endpoint: OnceLock::new(),
        })
    }

    pub fn fault(&self, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Store, message).in_file(&self.settings.query)
    }

    pub fn select(&self, query: &str) -> Result<Table, Failure> {
        tracing::debug!(?query, "asking");
        let form = url::form_urlencoded::Serializer::new(String::new())
            .append_pair("query", query)
            .finish();
        let url = &self.settings.query;
        let response = self.post(url, FORM, form.as_bytes(), Resend::Freely)?;
        response::table(response).map_err(|error| broken(error, url))
    }

    /// Sends operations as one request, which SPARQL asks a server to run as a whole.
    pub fn update(&self, operations: &[String], resend: Resend) -> Result<(), Failure> {
        if operations.is_empty() {
            return Ok(());
        }
        let text = operations.join(";\n");
        let send = |url: &Url| {
            self.write(url, UPDATE, &text, resend)?;
            self.update_endpoint.get_or_init(|| url.clone());
            Ok::<_, Failure>(())
        };
        if let Some(url) = self.update_endpoint.get() {
            return send(url);
        }
        match (send(&self.settings.update), &self.settings.other_update) {
            (Err(first), Some(other)) if first.is_wrong_address() => {
                send(other).map_err(|second| match second.cause {
                    Cause::Status(404 | 405) => first,
                    _ => second,
                })
            }
            (done, _) => done,
        }
    }

    pub fn has_graph_store(&self) -> bool {
        self.settings.graph_store.is_some()
    }

    /// Adds N-Triples to a staging graph.
    pub fn upload(&self, graph: &NamedNode, triples: &str) -> Result<()> {
        let Some(mut url) = self.settings.graph_store.clone() else {
            let operation = format!("INSERT DATA {{ GRAPH {graph} {{\n{triples}}} }}");
            return Ok(self.update(&[operation], Resend::Freely)?);
        };
        url.query_pairs_mut().append_pair("graph", graph.as_str());
        Ok(self.write(&url, "text/turtle", triples, Resend::Freely)?)
    }

    fn write(&self, url: &Url, kind: &str, text: &str, resend: Resend) -> Result<(), Failure> {
        let response = self.post(url, kind, text.as_bytes(), resend)?;
        response::confirmation(response).map_err(|error| broken(error, url))
    }

    fn post(
        &self,
        url: &Url,
        content_type: &str,
        body: &[u8],
        resend: Resend,
    ) -> Result<Response<Body>, Failure> {
        let credentials = &self.settings.credentials;
        let (mut pauses, mut was_challenged) = (PAUSES.iter(), false);
        let address = &url[..Position::AfterPath];
        loop {
            let mut request = self
                .agent
                .post(url.as_str())
                .header(header::ACCEPT, RESULTS)
                .content_type(content_type);
            if let Some(authorization) = self.authentication.header(credentials, url, body) {
                request = request.header(header::AUTHORIZATION, authorization);
            }
            tracing::debug!(url = address, bytes = body.len(), "posting");
            let (failure, may_pass) = match request.send(body) {
                Ok(response) if response.status().is_success() => return Ok(response),
                Ok(response)
                    if !was_challenged
                        && self.authentication.take_challenge(credentials, &response) =>
                {
                    was_challenged = true;
                    continue;
                }
                Ok(response) => {
                    let status = response.status().as_u16();
                    let (error, cause) = (response::refusal(response), Cause::Status(status));
                    (Failure { error, cause }, matches!(status, 429 | 502..=504))
                }
                Err(cause) => {
                    let may_pass = matches!(cause, ureq::Error::Io(_));
                    (unanswered(cause), may_pass)
                }
            };
            let is_safe = resend == Resend::Freely || !failure.is_uncertain();
            match pauses.next().filter(|_| may_pass && is_safe) {
                Some(pause) => {
                    tracing::info!(cause = ?failure.error.message(), ?pause, "trying again");
                    std::thread::sleep(*pause);
                }
                None => {
                    let error = failure.error.in_file(address);
                    return Err(Failure { error, ..failure });
                }
            }
        }
    }
}

fn broken(error: Error, url: &Url) -> Failure {
    Failure {
        error: match error.kind() {
            ErrorKind::Limit => error,
            _ => error.in_file(&url[..Position::AfterPath]),
        },
        cause: Cause::Broken,
    }
}

fn unanswered(error: ureq::Error) -> Failure {
    use std::io::ErrorKind::ConnectionRefused;
    let cause = match &error {
        ureq::Error::Timeout(_) => {
            return Failure {
                error: Error::new(ErrorKind::Store, "the server did not answer in time")
                    .with_hint("STEPRDF_STORE_TIMEOUT sets the seconds to wait"),
                cause: Cause::Timeout,
            };
        }
        ureq::Error::Io(cause) if cause.kind() == ConnectionRefused => Cause::Unreachable,
        ureq::Error::HostNotFound | ureq::Error::ConnectionFailed => Cause::Unreachable,
        _ => Cause::Broken,
    };
    let error = Error::because(ErrorKind::Store, "the server cannot be reached", error)
        .with_hint("check that it runs at this address");
    Failure { error, cause }
}
