//! Who may read and who may write.

use super::call::Call;
use super::reply::{Failure, Outcome};
use super::site::Site;
use axum::http::{HeaderName, Method, StatusCode, header};
use base64::Engine;
use std::net::IpAddr;
use subtle::ConstantTimeEq;
use tower_http::cors::{AllowOrigin, CorsLayer};
use url::Url;

pub(crate) struct Access {
    pub writable: bool,
    /// The token that writers must send, if there is one.
    pub token: Option<Token>,
    pub token_to_read: bool,
    /// The origins whose pages may read.
    pub origins: Vec<AllowedOrigin>,
    /// The server's names, beside localhost, IP addresses and the base's host.
    pub host_names: Vec<String>,
}

pub(crate) struct Token(pub String);

impl Token {
    /// Whether an Authorization header has the token, as a bearer token or as a Basic password.
    fn is_in(&self, authorization: &str) -> bool {
        let is_token = |given: &[u8]| bool::from(given.ct_eq(self.0.as_bytes()));
        match authorization.split_once(' ') {
            Some((scheme, given)) if scheme.eq_ignore_ascii_case("bearer") => {
                is_token(given.trim().as_bytes())
            }
            Some((scheme, given)) if scheme.eq_ignore_ascii_case("basic") => {
                let pair = base64::engine::general_purpose::STANDARD
                    .decode(given.trim())
                    .unwrap_or_default();
                pair.splitn(2, |byte| *byte == b':')
                    .nth(1)
                    .is_some_and(is_token)
            }
            _ => false,
        }
    }
}

#[derive(Clone)]
pub(crate) enum AllowedOrigin {
    Any,
    Only(String),
}

impl std::str::FromStr for AllowedOrigin {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match Url::parse(text) {
            _ if text == "*" => Ok(Self::Any),
            Ok(url) if url.origin().is_tuple() && url.path() == "/" => {
                Ok(Self::Only(url.origin().ascii_serialization()))
            }
            _ => Err("expected an origin such as https://tools.example.org, or *"),
        }
    }
}

fn covers(allowed: &[AllowedOrigin], origin: &[u8]) -> bool {
    allowed.iter().any(|allowed| match allowed {
        AllowedOrigin::Any => true,
        AllowedOrigin::Only(allowed) => allowed.as_bytes() == origin,
    })
}

impl Access {
    pub(super) fn cors(&self) -> Option<CorsLayer> {
        let origins = Some(self.origins.clone()).filter(|origins| !origins.is_empty())?;
        let layer = CorsLayer::new()
            .allow_origin(AllowOrigin::predicate(move |origin, _| {
                covers(&origins, origin.as_bytes())
            }))
            .allow_methods([Method::GET, Method::HEAD, Method::POST])
            .allow_headers([header::ACCEPT, header::AUTHORIZATION, header::CONTENT_TYPE])
            .expose_headers([header::LINK, HeaderName::from_static(super::reply::WARNING)]);
        Some(layer)
    }

    /// Refuses a Host that the server does not know, which guards against DNS rebinding.
    pub(super) fn check_host(&self, call: &Call, site: &Site) -> Outcome<()> {
        let name = host_name(call.host());
        let mut known = self
            .host_names
            .iter()
            .map(|known| host_name(known))
            .chain(site.public_host());
        if is_loopback(name)
            || address(name).is_some()
            || known.any(|known| known.eq_ignore_ascii_case(name))
        {
            return Ok(());
        }
        Err(
            forbidden(format!("this server does not answer to the name '{name}'"))
                .with_hint(format!("start it with --host-name {name}")),
        )
    }

    pub(super) fn check_reader(&self, call: &Call) -> Outcome<()> {
        let allowed = match call.header("origin") {
            Some(origin) => covers(&self.origins, origin.as_bytes()),
            // A navigation shows the answer to the user, and not to the other site's script.
            None => call.header("sec-fetch-mode") == Some("navigate"),
        };
        if is_from_another_origin(call) && !allowed {
            return Err(
                forbidden("pages of another origin may not read from this server")
                    .with_hint("start it with --cors ORIGIN"),
            );
        }
        if self.token_to_read {
            self.check_token(call)
        } else {
            Ok(())
        }
    }

    pub(super) fn check_writer(&self, call: &Call) -> Outcome<()> {
        if !self.writable {
            return Err(
                forbidden("this server is read-only").with_hint("start it with --allow-write")
            );
        }
        if is_from_another_origin(call) {
            return Err(forbidden("pages of another origin may not write"));
        }
        // Behind a proxy, even a server on loopback can be reached by others.
        if self.token.is_none() && (call.is_forwarded() || !is_loopback(host_name(call.host()))) {
            return Err(forbidden(
                "a write from elsewhere needs a token, and this server has none",
            )
            .with_hint("start it with STEPRDF_TOKEN or --token-file"));
        }
        self.check_token(call)
    }

    fn check_token(&self, call: &Call) -> Outcome<()> {
        match &self.token {
            Some(token) if !token.is_in(call.header("authorization").unwrap_or_default()) => Err(
                Failure::new(StatusCode::UNAUTHORIZED, "the token is missing or wrong")
                    .with_hint("send 'Authorization: Bearer TOKEN', or give it as the password")
                    .with_header(
                        header::WWW_AUTHENTICATE,
                        "Basic realm=\"steprdf\", charset=\"UTF-8\"",
                    ),
            ),
            _ => Ok(()),
        }
    }
}

/// Whether a browser sent this from another site's page. Sec-Fetch-Site is preferred to Origin,
/// since it is right even if a proxy rewrites Host.
fn is_from_another_origin(call: &Call) -> bool {
    match (call.header("sec-fetch-site"), call.header("origin")) {
        (Some(site), _) => !matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => !origin
            .split_once("://")
            .is_some_and(|(_, host)| host.eq_ignore_ascii_case(call.host())),
        (None, None) => false,
    }
}

fn forbidden(message: impl Into<String>) -> Failure {
    Failure::new(StatusCode::FORBIDDEN, message)
}

fn host_name(host: &str) -> &str {
    match host.rsplit_once(':') {
        Some((name, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => name,
        _ => host,
    }
}

fn address(name: &str) -> Option<IpAddr> {
    name.trim_start_matches('[')
        .trim_end_matches(']')
        .parse()
        .ok()
}

pub(super) fn is_loopback(name: &str) -> bool {
    name.eq_ignore_ascii_case("localhost")
        || address(name).is_some_and(|address| address.is_loopback())
}
