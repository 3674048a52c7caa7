//! The addresses, credentials and time limit of a remote store.

use crate::{Error, ErrorKind, Result};
use std::time::Duration;
use url::Url;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(300);

pub(super) struct Settings {
    pub query: Url,
    pub update: Url,
    /// The Graph Store endpoint. Without one, uploads are sent as updates.
    pub graph_store: Option<Url>,
    pub credentials: Credentials,
    pub timeout: Duration,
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
        // Oxigraph and Fuseki take updates at an address beside that for queries.
        let beside = query
            .path()
            .ends_with("/query")
            .then(|| query.join("update").ok())
            .flatten();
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
            update: given("STEPRDF_UPDATE_URL")?
                .or(beside)
                .unwrap_or_else(|| query.clone()),
            graph_store: given("STEPRDF_GRAPH_STORE_URL")?,
            query,
            credentials,
            timeout: variable("STEPRDF_STORE_TIMEOUT").map_or(Ok(DEFAULT_TIMEOUT), seconds)?,
        })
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
