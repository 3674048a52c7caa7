//! Answers a server's demand for credentials.

use super::settings::Credentials;
use base64::prelude::{BASE64_STANDARD, Engine};
use digest_auth::{AuthContext, HttpMethod, WwwAuthenticateHeader};
use std::sync::{Mutex, MutexGuard, PoisonError};
use ureq::Body;
use ureq::http::{Response, StatusCode, header};
use url::{Position, Url};

/// A password is not sent before it is asked for, since Basic would show it to a server that offers
/// Digest.
#[derive(Default)]
pub(super) struct Authentication(Mutex<Option<Challenge>>);

enum Challenge {
    Basic,
    Digest(Box<WwwAuthenticateHeader>),
}

impl Authentication {
    /// The value of the `Authorization` header for a POST.
    pub fn header(&self, credentials: &Credentials, url: &Url, body: &[u8]) -> Option<String> {
        let (user, password) = match credentials {
            Credentials::None => return None,
            Credentials::Bearer(token) => return Some(format!("Bearer {token}")),
            Credentials::Password { user, password } => (user, password),
        };
        match self.challenge().as_mut()? {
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

    /// Records the server's challenge. Returns whether the request is worth sending again.
    pub fn take_challenge(&self, credentials: &Credentials, response: &Response<Body>) -> bool {
        if !matches!(credentials, Credentials::Password { .. }) {
            return false;
        }
        let mut challenge = self.challenge();
        match response.status() {
            StatusCode::UNAUTHORIZED => {}
            // A server that lets anyone read forbids an anonymous write, with no challenge.
            StatusCode::FORBIDDEN if !matches!(*challenge, Some(Challenge::Digest(_))) => {}
            _ => return false,
        }
        let offers = response.headers().get_all(header::WWW_AUTHENTICATE);
        let digest = (offers.into_iter())
            .filter_map(|offer| offer.to_str().ok())
            .find(|offer| offer.starts_with("Digest"))
            .and_then(|offer| digest_auth::parse(offer).ok());
        *challenge = Some(digest.map_or(Challenge::Basic, |prompt| {
            Challenge::Digest(Box::new(prompt))
        }));
        true
    }

    fn challenge(&self) -> MutexGuard<'_, Option<Challenge>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
