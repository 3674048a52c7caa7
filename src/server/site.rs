//! Where things are on the server, as the repository's base decides.
//!
//! Under the base `https://example.org/step/id/`, the server's root is `/step` and instances are
//! at `/id/`. Paths work with and without the root, so a proxy may strip it or pass it on.

use super::access::is_loopback;
use crate::mapping::Base;
use url::{Position, Url};

const MODELS: &str = "/models/";

#[derive(Default)]
pub(super) struct Site {
    /// The base, if it is an address that a proxy may serve.
    public: Option<Url>,
    /// The path prefix of every link, without a final slash.
    pub root: String,
    /// The base's last segment, between slashes.
    instances: Option<String>,
}

impl Site {
    pub fn new(base: &Base) -> Self {
        let url = Url::parse(base.as_str()).ok().filter(|url| {
            matches!(url.scheme(), "http" | "https") && url.query().or(url.fragment()).is_none()
        });
        let Some(url) = url else {
            return Self::default();
        };
        let folder = url.path().trim_end_matches('/');
        let root = folder
            .rsplit_once('/')
            .map_or("", |(root, _)| root)
            .to_owned();
        let instances = Some(format!("{}/", &folder[root.len()..]));
        let is_public = url.host_str().is_some_and(|host| !is_loopback(host));
        Self {
            public: is_public.then_some(url),
            root,
            instances,
        }
    }

    pub fn public_host(&self) -> Option<&str> {
        self.public.as_ref()?.host_str()
    }

    /// The path without the root.
    pub fn local<'a>(&self, path: &'a str) -> &'a str {
        match path.strip_prefix(&self.root) {
            Some("") => "/",
            Some(rest) if rest.starts_with('/') => rest,
            _ => path,
        }
    }

    /// What follows the base in the IRI that a local path stands for.
    pub fn under_base<'a>(&self, path: &'a str) -> Option<&'a str> {
        let rest = path
            .strip_prefix(MODELS)
            .or_else(|| path.strip_prefix(self.instances.as_ref()?));
        rest.filter(|rest| !rest.is_empty())
    }

    /// The absolute address of the root, for a client that called the server by this name.
    pub fn url(&self, host: &str, forwarded: bool) -> String {
        match &self.public {
            Some(url)
                if forwarded
                    || url[Position::BeforeHost..Position::AfterPort]
                        .eq_ignore_ascii_case(host) =>
            {
                format!("{}{}", url.origin().ascii_serialization(), self.root)
            }
            _ => format!("http://{host}{}", self.root),
        }
    }
}
