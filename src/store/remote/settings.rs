//! The addresses, credentials and time limit of a remote store.

use crate::{Error, ErrorKind, Result};
use std::time::Duration;
use url::Url;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(300);

pub(super) struct Settings {
    pub query: Url,
    pub update: Url,
    /// Where updates go if `update`, which was a guess, takes none.
    pub other_update: Option<Url>,
    /// The Graph Store endpoint. Without one, uploads are sent as updates.
    pub graph_store: Option<Url>,
    pub credentials: Credentials,
    pub timeout: Duration,
    /// Whether queries go to the server even if it gets their probes wrong.
    pub trusts_server: bool,
}

pub(super) enum Credentials {
    None,
    /// Sent as Basic or Digest, whichever the server asks for.
    Password {
        user: String,
        password: String,
    },
    Bearer(String),
}

impl Settings {
    pub fn new(address: &str) -> Result<Self> {
        let given = |name| variable(name).map(|text| parse(&text)).transpose();
        let mut query = parse(address)?;
        if query.path() == "/" {
            query.set_path("/sparql");
        }
        let (update, other_update) = match given("STEPRDF_UPDATE_URL")? {
            Some(update) => (update, None),
            None => update_endpoints(&query),
        };
        let trusts_server = match variable("STEPRDF_STORE_EVALUATE").as_deref() {
            None | Some("auto") => false,
            Some("server") => true,
            Some(other) => {
                let message = format!("STEPRDF_STORE_EVALUATE cannot be {other:?}");
                return Err(Error::new(ErrorKind::Usage, message).with_hint("give auto or server"));
            }
        };
        let credentials = match (
            variable("STEPRDF_STORE_TOKEN"),
            variable("STEPRDF_STORE_USER"),
        ) {
            (Some(token), _) => Credentials::Bearer(token),
            (None, Some(user)) => Credentials::Password {
                user,
                password: variable("STEPRDF_STORE_PASSWORD").unwrap_or_default(),
            },
            (None, None) => Credentials::None,
        };
        let seconds = |text: String| {
            let seconds = text
                .parse()
                .ok()
                .filter(|seconds| (1..=1_000_000).contains(seconds));
            seconds.map(Duration::from_secs).ok_or_else(|| {
                Error::new(
                    ErrorKind::Usage,
                    format!("STEPRDF_STORE_TIMEOUT is '{text}', which is not a number of seconds"),
                )
            })
        };
        Ok(Self {
            update,
            other_update,
            trusts_server,
            graph_store: given("STEPRDF_GRAPH_STORE_URL")?,
            query,
            credentials,
            timeout: variable("STEPRDF_STORE_TIMEOUT").map_or(Ok(DEFAULT_TIMEOUT), seconds)?,
        })
    }
}

/// The likely update endpoint for a query endpoint, and the next most likely.
fn update_endpoints(query: &Url) -> (Url, Option<Url>) {
    let path = query.path().trim_end_matches('/');
    let at = |path: String| {
        let mut url = query.clone();
        url.set_path(&path);
        url
    };
    match path.rsplit_once('/') {
        // RDF4J and GraphDB.
        Some((folder, _)) if folder.ends_with("/repositories") => {
            (at(format!("{path}/statements")), None)
        }
        // Oxigraph, Fuseki and Stardog.
        Some((folder, "query")) => (at(format!("{folder}/update")), None),
        // Neptune's takes updates, and Fuseki's does not.
        Some((folder, "sparql")) => (query.clone(), Some(at(format!("{folder}/update")))),
        _ => (query.clone(), None),
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The messages leave the address out, as it may hold a password.
fn parse(address: &str) -> Result<Url> {
    let refuse = |message: String| Error::new(ErrorKind::Usage, message);
    let url = Url::parse(address)
        .map_err(|cause| refuse(format!("the store's address is not a URL: {cause}")))?;
    if !url.username().is_empty() || url.password().is_some() {
        return Err(refuse(
            "the store's address holds credentials, which other users could see".to_owned(),
        )
        .with_hint("set STEPRDF_STORE_USER and STEPRDF_STORE_PASSWORD"));
    }
    match url.scheme() {
        "https" if !cfg!(feature = "tls") => {
            Err(refuse("this build has no TLS".to_owned())
                .with_hint("build with the default features"))
        }
        "http" | "https" => Ok(url),
        other => Err(refuse(format!(
            "a store's address starts with http or https, not with {other}"
        ))),
    }
}
