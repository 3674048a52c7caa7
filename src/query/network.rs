//! SERVICE and LOAD: the only ways in which a query reaches the network, and only allowed hosts.

use super::abort::abort;
use super::controls::Controls;
use crate::store::memory;
use crate::{Error, ErrorKind, Result};
use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::{NamedNode, Triple};
use oxigraph::sparql::results::{
    QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput,
};
use oxigraph::sparql::{CancellationToken, DefaultServiceHandler, QuerySolutionIter};
use spargebra::algebra::GraphPattern;
use spargebra::term::NamedNodePattern;
use std::io::Read;
use std::time::Duration;
use ureq::Body;
use ureq::http::{Response, header};
use url::{Host, Url};

const TIMEOUT: Duration = Duration::from_secs(60);
const MAX_RESPONSE_BYTES: u64 = 256 << 20;
const READ_STEP: usize = 512 << 10;
const MAX_REDIRECTS: usize = 5;
const RESULT_TYPES: &str = "application/sparql-results+json, application/sparql-results+xml;q=0.9";
const RDF_TYPES: &str =
    "text/turtle, application/n-triples, application/rdf+xml;q=0.9, application/ld+json;q=0.8";

/// A host, on one port or on any.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct AllowedHost {
    host: Host,
    port: Option<u16>,
}

impl std::str::FromStr for AllowedHost {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let with_port = text
            .rsplit_once(':')
            .and_then(|(host, port)| Some((host, port.parse().ok()?)));
        let (host, port) = with_port.map_or((text, None), |(host, port)| (host, Some(port)));
        let host = Host::parse(host).map_err(|_| "expected HOST or HOST:PORT".to_owned())?;
        Ok(Self { host, port })
    }
}

impl AllowedHost {
    fn covers(&self, url: &Url) -> bool {
        url.host().is_some_and(|host| host.to_owned() == self.host)
            && self
                .port
                .is_none_or(|port| url.port_or_known_default() == Some(port))
    }
}

pub(super) struct ServiceClient(Controls);

impl ServiceClient {
    pub fn new(controls: &Controls) -> Self {
        Self(controls.clone())
    }

    pub fn check(&self, iri: &str) -> Result<Url> {
        let url = Url::parse(iri)
            .ok()
            .filter(|url| matches!(url.scheme(), "http" | "https"));
        let Some(url) = url else {
            let message = format!("SERVICE and LOAD take HTTP addresses only, not <{iri}>");
            return Err(Error::new(ErrorKind::Usage, message).with_hint("import files instead"));
        };
        if self
            .0
            .allowed_hosts
            .iter()
            .any(|allowed| allowed.covers(&url))
        {
            return Ok(url);
        }
        let host = url.host_str().unwrap_or_default();
        let port = url
            .port()
            .map(|port| format!(":{port}"))
            .unwrap_or_default();
        Err(Error::new(
            ErrorKind::Usage,
            format!("SERVICE and LOAD may not call {host}{port}"),
        )
        .with_hint(format!("allow it with --allow-host {host}{port}")))
    }

    /// The triples of an RDF document.
    pub fn load(&self, source: &NamedNode) -> Result<Vec<Triple>> {
        let (media_type, body) = self.fetch(source.as_str(), RDF_TYPES, None)?;
        let by_extension = || RdfFormat::from_extension(source.as_str().rsplit('.').next()?);
        let format = RdfFormat::from_media_type(&media_type)
            .filter(|_| !media_type.starts_with("text/plain"))
            .or_else(by_extension)
            .ok_or_else(|| failed(source.as_str(), format!("'{media_type}' is no RDF format")))?;
        let parser = RdfParser::from_format(format).with_base_iri(source.as_str());
        let parser = parser
            .map_err(|cause| failed(source.as_str(), cause))?
            .rename_blank_nodes();
        let triples = parser.for_slice(&body).map(|quad| quad.map(Triple::from));
        gathered(triples, source.as_str())
    }

    /// Gives the media type and the body. Each redirect has to lead to an allowed host too.
    fn fetch(
        &self,
        iri: &str,
        accept: &'static str,
        query: Option<String>,
    ) -> Result<(String, Vec<u8>)> {
        let mut url = self.check(iri)?;
        for _ in 0..=MAX_REDIRECTS {
            let (agent, target, query) = (agent()?, url.to_string(), query.clone());
            tracing::info!(host = url.host_str(), "calling a service");
            let response = unless_cancelled(&self.0.cancellation, move || {
                send(&agent, &target, accept, query)
            })?
            .map_err(|cause| failed(iri, cause))?;
            let field = |name| {
                response
                    .headers()
                    .get(name)
                    .and_then(|value| value.to_str().ok())
            };
            if response.status().is_success() {
                let media_type = field(header::CONTENT_TYPE).unwrap_or_default().to_owned();
                let body = read_body(response.into_body(), &self.0.cancellation, iri)?;
                return Ok((media_type, body));
            }
            let location = field(header::LOCATION).filter(|_| response.status().is_redirection());
            let next = location.and_then(|location| url.join(location).ok());
            let next =
                next.ok_or_else(|| failed(iri, format!("it answered {}", response.status())))?;
            url = self.check(next.as_str())?;
        }
        Err(failed(iri, "too many redirects"))
    }
}

/// Calls the services of one query.
pub(super) struct Services {
    client: ServiceClient,
    silent: Vec<NamedNodePattern>,
}

impl DefaultServiceHandler for Services {
    type Error = Error;

    fn handle(
        &self,
        service: &NamedNode,
        pattern: &GraphPattern,
        base_iri: Option<&oxiri::Iri<String>>,
    ) -> Result<QuerySolutionIter<'static>> {
        // The evaluator does not say whether this call is a SILENT one.
        let may_be_silent = self.silent.iter().any(|name| match name {
            NamedNodePattern::NamedNode(name) => name == service,
            NamedNodePattern::Variable(_) => true,
        });
        self.select(service, pattern, base_iri)
            .map_err(|error| if may_be_silent { error } else { abort(error) })
    }
}

impl Services {
    pub fn new(controls: &Controls, silent: &[NamedNodePattern]) -> Self {
        Self {
            client: ServiceClient::new(controls),
            silent: silent.to_vec(),
        }
    }

    fn select(
        &self,
        service: &NamedNode,
        pattern: &GraphPattern,
        base_iri: Option<&oxiri::Iri<String>>,
    ) -> Result<QuerySolutionIter<'static>> {
        let iri = service.as_str();
        let (pattern, base_iri) = (pattern.clone(), base_iri.cloned());
        let query = spargebra::Query::Select {
            dataset: None,
            pattern,
            base_iri,
        };
        let (media_type, body) =
            self.client
                .fetch(iri, RESULT_TYPES, Some(crate::store::sparql_text(query)))?;
        let format = QueryResultsFormat::from_media_type(&media_type)
            .ok_or_else(|| failed(iri, format!("'{media_type}' is no format of query results")))?;
        match QueryResultsParser::from_format(format).for_reader(std::io::Cursor::new(body)) {
            Ok(ReaderQueryResultsParserOutput::Solutions(rows)) => {
                let variables = rows.variables().into();
                // All are read now, so that an answer that breaks off fails as a whole.
                let rows = gathered(rows, iri)?;
                Ok(QuerySolutionIter::new(variables, rows.into_iter().map(Ok)))
            }
            Ok(_) => Err(failed(iri, "it answered with a boolean")),
            Err(cause) => Err(failed(iri, cause)),
        }
    }
}

/// All that an answer holds, within the limit on memory.
fn gathered<T>(
    items: impl Iterator<Item = Result<T, impl std::error::Error + Send + Sync + 'static>>,
    iri: &str,
) -> Result<Vec<T>> {
    let kept = |item: Result<T, _>| {
        memory::check()?;
        item.map_err(|cause| failed(iri, cause))
    };
    items.map(kept).collect()
}

fn agent() -> Result<ureq::Agent> {
    let config = ureq::Agent::config_builder()
        .timeout_global(Some(TIMEOUT))
        .max_redirects(0)
        .http_status_as_error(false);
    crate::store::http_agent(config)
}

fn send(
    agent: &ureq::Agent,
    url: &str,
    accept: &str,
    query: Option<String>,
) -> Result<Response<Body>, ureq::Error> {
    match query {
        Some(query) => agent
            .post(url)
            .header(header::ACCEPT, accept)
            .send_form([("query", query)]),
        None => agent.get(url).header(header::ACCEPT, accept).call(),
    }
}

/// Reads in steps, so that the query's limits are checked between them.
fn read_body(body: Body, token: &CancellationToken, iri: &str) -> Result<Vec<u8>> {
    let (mut reader, mut bytes) = (body.into_reader(), Vec::new());
    loop {
        // The room is made on the query's own thread, whose memory is counted.
        bytes.reserve(READ_STEP + 1);
        memory::check()?;
        let read;
        (read, reader, bytes) = unless_cancelled(token, move || {
            let read = (&mut reader).take(READ_STEP as u64).read_to_end(&mut bytes);
            (read, reader, bytes)
        })?;
        if bytes.len() as u64 > MAX_RESPONSE_BYTES {
            let cause = ureq::Error::BodyExceedsLimit(MAX_RESPONSE_BYTES);
            return Err(failed(iri, cause));
        }
        if read.map_err(|cause| failed(iri, cause))? < READ_STEP {
            return Ok(bytes);
        }
    }
}

/// Waits for work that cannot be interrupted, or leaves it behind when the query is cancelled.
fn unless_cancelled<T: Send + 'static>(
    token: &CancellationToken,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    use std::sync::mpsc::{RecvTimeoutError, channel};
    let (sender, receiver) = channel();
    super::answer::ensure_not_cancelled(token)?;
    std::thread::Builder::new().spawn(move || sender.send(work()))?;
    loop {
        match receiver.recv_timeout(Duration::from_millis(50)) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Timeout) => super::answer::ensure_not_cancelled(token)?,
            Err(cause) => return Err(Error::wrapping(ErrorKind::Io, cause)),
        }
    }
}

fn failed(iri: &str, cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
    let what = format!("the request to <{iri}> failed");
    Error::because(ErrorKind::Query, what, cause)
}

/// A remote store calls services itself, so it gets only those that are known to be allowed.
pub(super) fn unchecked_service() -> Error {
    Error::new(
        ErrorKind::Usage,
        "on a remote store, SERVICE needs a fixed address and cannot be SILENT",
    )
}
