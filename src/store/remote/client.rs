//! The SPARQL protocols over HTTP, with authentication and retries.

use super::settings::{Credentials, Settings};
use crate::store::http_agent;
use crate::text::printable;
use crate::{Error, ErrorKind, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use digest_auth::{AuthContext, HttpMethod, WwwAuthenticateHeader};
use oxigraph::model::{NamedNode, Variable};
use oxigraph::sparql::QuerySolution;
use oxigraph::sparql::results::{
    QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput,
};
use std::io::Read;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use ureq::Body;
use ureq::http::{Response, StatusCode, header};
use url::{Position, Url};

/// The pauses before each retry. Every request that we send is idempotent.
const PAUSES: [Duration; 3] = [
    Duration::from_millis(200),
    Duration::from_millis(800),
    Duration::from_millis(3200),
];
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const FORM: &str = "application/x-www-form-urlencoded";
const RESULTS: &str =
    "application/sparql-results+json, application/sparql-results+xml;q=0.8, */*;q=0.1";

pub(super) struct Client {
    agent: ureq::Agent,
    settings: Settings,
    challenge: Mutex<Option<Challenge>>,
}

enum Challenge {
    Basic,
    Digest(Box<WwwAuthenticateHeader>),
}

/// One answer to a SELECT query.
pub(super) struct Page {
    pub variables: Vec<Variable>,
    pub rows: Vec<QuerySolution>,
    /// Whether the server says that it has held rows back.
    pub is_cut: bool,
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
            challenge: Mutex::default(),
        })
    }

    pub fn fault(&self, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Store, message).in_file(&self.settings.query)
    }

    pub fn select(&self, query: &str) -> Result<Page> {
        let response = self.post(&self.settings.query, FORM, form("query", query).as_bytes())?;
        // With these headers Virtuoso marks an answer that its time limit or row limit has cut
        // short.
        if response.headers().contains_key("x-sql-state") {
            return Err(
                self.fault("the server ran out of time, and gave only a part of the answer")
            );
        }
        let is_cut = response.headers().contains_key("x-sparql-maxrows");
        let media_type = response.body().mime_type().unwrap_or_default().to_owned();
        let format = QueryResultsFormat::from_media_type(&media_type)
            .filter(|format| matches!(format, QueryResultsFormat::Json | QueryResultsFormat::Xml))
            .ok_or_else(|| {
                self.fault(format!(
                    "the server answers a query with '{media_type}', not with SPARQL results"
                ))
                .with_hint("give the address of its query endpoint")
            })?;
        let broken = |cause| {
            self.fault(format!(
                "the server's answer is broken or incomplete: {cause}"
            ))
        };
        match QueryResultsParser::from_format(format)
            .for_reader(response.into_body().into_reader())
            .map_err(broken)?
        {
            ReaderQueryResultsParserOutput::Solutions(rows) => {
                let variables = rows.variables().to_vec();
                Ok(Page {
                    variables,
                    rows: rows.collect::<Result<_, _>>().map_err(broken)?,
                    is_cut,
                })
            }
            ReaderQueryResultsParserOutput::Boolean(_) => {
                Err(self.fault("the server answers a SELECT query with a boolean"))
            }
        }
    }

    /// Sends operations as one request, which SPARQL asks a server to run as a whole.
    pub fn update(&self, operations: &[String]) -> Result<()> {
        if operations.is_empty() {
            return Ok(());
        }
        drain(self.post(
            &self.settings.update,
            FORM,
            form("update", &operations.join(";\n")).as_bytes(),
        )?)
    }

    pub fn has_graph_store(&self) -> bool {
        self.settings.graph_store.is_some()
    }

    /// Adds N-Triples to a graph.
    pub fn upload(&self, graph: &NamedNode, triples: &str) -> Result<()> {
        let Some(mut url) = self.settings.graph_store.clone() else {
            return self.update(&[format!("INSERT DATA {{ GRAPH {graph} {{\n{triples}}} }}")]);
        };
        url.query_pairs_mut().append_pair("graph", graph.as_str());
        drain(self.post(&url, "text/turtle", triples.as_bytes())?)
    }

    fn post(&self, url: &Url, content_type: &str, body: &[u8]) -> Result<Response<Body>> {
        let (mut pauses, mut was_challenged) = (PAUSES.iter(), false);
        loop {
            let mut request = self
                .agent
                .post(url.as_str())
                .header(header::ACCEPT, RESULTS)
                .content_type(content_type);
            if let Some(authorization) = self.authorization(url, body) {
                request = request.header(header::AUTHORIZATION, authorization);
            }
            tracing::debug!(
                url = &url[..Position::AfterPath],
                bytes = body.len(),
                "posting"
            );
            let (failure, may_pass) = match request.send(body) {
                Ok(response) if response.status().is_success() => return Ok(response),
                Ok(response) if !was_challenged && self.take_challenge(&response) => {
                    was_challenged = true;
                    continue;
                }
                Ok(response) => {
                    let may_pass = matches!(response.status().as_u16(), 429 | 502..=504);
                    (refusal(response), may_pass)
                }
                Err(ureq::Error::Timeout(_)) => {
                    let late = Error::new(ErrorKind::Store, "the server did not answer in time");
                    (
                        late.with_hint("STEPRDF_STORE_TIMEOUT sets the seconds to wait"),
                        false,
                    )
                }
                Err(cause) => {
                    let may_pass = matches!(cause, ureq::Error::Io(_));
                    let what = "the server cannot be reached";
                    let lost = Error::because(ErrorKind::Store, what, cause);
                    (
                        lost.with_hint("check that it runs at this address"),
                        may_pass,
                    )
                }
            };
            match pauses.next().filter(|_| may_pass) {
                Some(pause) => {
                    tracing::info!(cause = ?failure.message(), ?pause, "trying again");
                    std::thread::sleep(*pause);
                }
                None => return Err(failure.in_file(&url[..Position::AfterPath])),
            }
        }
    }

    fn authorization(&self, url: &Url, body: &[u8]) -> Option<String> {
        let (user, password) = match &self.settings.credentials {
            Credentials::None => return None,
            Credentials::Bearer(token) => return Some(format!("Bearer {token}")),
            Credentials::Password { user, password } => (user, password),
        };
        match self
            .challenge
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .as_mut()?
        {
            Challenge::Basic => Some(format!(
                "Basic {}",
                BASE64_STANDARD.encode(format!("{user}:{password}"))
            )),
            Challenge::Digest(prompt) => {
                let target = &url[Position::BeforePath..Position::AfterQuery];
                let context = AuthContext::new_with_method(
                    user.as_str(),
                    password.as_str(),
                    target,
                    Some(body),
                    HttpMethod::POST,
                );
                Some(prompt.respond(&context).ok()?.to_header_string())
            }
        }
    }

    /// Records the server's authentication challenge. Returns whether we have a password to answer
    /// it with.
    fn take_challenge(&self, response: &Response<Body>) -> bool {
        if response.status() != StatusCode::UNAUTHORIZED
            || !matches!(self.settings.credentials, Credentials::Password { .. })
        {
            return false;
        }
        let offers = response
            .headers()
            .get_all(header::WWW_AUTHENTICATE)
            .into_iter();
        let digest = offers
            .filter_map(|offer| offer.to_str().ok())
            .find(|offer| offer.starts_with("Digest"));
        let digest = digest.and_then(|offer| digest_auth::parse(offer).ok());
        let challenge = digest.map_or(Challenge::Basic, |prompt| {
            Challenge::Digest(Box::new(prompt))
        });
        *self
            .challenge
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = Some(challenge);
        true
    }
}

fn form(name: &str, value: &str) -> String {
    url::form_urlencoded::Serializer::new(String::new())
        .append_pair(name, value)
        .finish()
}

/// Reads a response to its end, so that its connection can be used again.
fn drain(response: Response<Body>) -> Result<()> {
    std::io::copy(
        &mut response.into_body().into_reader(),
        &mut std::io::sink(),
    )?;
    Ok(())
}

fn refusal(response: Response<Body>) -> Error {
    let status = response.status();
    let mut start = Vec::new();
    let _ = response
        .into_body()
        .into_reader()
        .take(400)
        .read_to_end(&mut start);
    let text = String::from_utf8_lossy(&start)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    let error = Error::new(
        ErrorKind::Store,
        format!("the server answered {status}: {}", printable(&text)).trim_end_matches([':', ' ']),
    );
    match status.as_u16() {
        401 | 403 => error
            .with_hint("set STEPRDF_STORE_USER and STEPRDF_STORE_PASSWORD, or STEPRDF_STORE_TOKEN"),
        300..=399 | 404 | 405 | 415 => error.with_hint(
            "give the query endpoint to --store, and the update endpoint in STEPRDF_UPDATE_URL",
        ),
        _ => error,
    }
}
