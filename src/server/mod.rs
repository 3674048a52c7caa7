//! The HTTP server: the SPARQL protocols, linked data and the pages.
//!
//! A request is admitted (`access`) and read (`body`) on the async runtime. Its handler, which
//! `routes` chooses, is plain blocking code on a thread of `workers`.

mod access;
mod access_log;
mod body;
mod call;
mod description;
mod graph_store;
mod linked_data;
mod listener;
mod models;
mod negotiate;
mod reply;
mod routes;
mod site;
mod sparql;
mod uploads;
mod validation;
mod workers;

pub(crate) use access::{Access, AllowedOrigin, Token};
pub(crate) use listener::Listener;

use crate::pages::Pages;
use crate::query::{AllowedHost, Controls};
use crate::repository::Repository;
use std::time::Duration;

/// The values that a query may hold in memory, for each minute of the timeout. A sort cannot be
/// cancelled, and sorting a cross product fills the memory within seconds.
const HELD_VALUES_A_MINUTE: usize = 30_000_000;

pub(crate) struct Settings {
    pub access: Access,
    /// The hosts that SERVICE and LOAD may call.
    pub allowed_hosts: Vec<AllowedHost>,
    pub timeout: Duration,
    /// The largest request body in bytes, after decompression.
    pub max_body: u64,
    pub max_queries: usize,
    /// Called with each internal error of the server.
    pub report: fn(&crate::Error),
}

/// What all requests share.
struct App {
    repository: Repository,
    settings: Settings,
    site: site::Site,
    pages: Pages,
    workers: workers::Workers,
    bodies: body::Bodies,
    vocabularies: linked_data::Vocabularies,
    sizes: description::Sizes,
}

impl App {
    fn new(repository: Repository, settings: Settings) -> Self {
        Self {
            site: site::Site::new(repository.base()),
            pages: Pages::new(),
            workers: workers::Workers::new(settings.max_queries),
            bodies: body::Bodies::new(settings.max_body),
            vocabularies: linked_data::Vocabularies::default(),
            sizes: description::Sizes::default(),
            repository,
            settings,
        }
    }

    /// The limits of one request's queries.
    fn controls(&self) -> Controls {
        let minutes = self.settings.timeout.as_secs().div_ceil(60).max(1) as usize;
        Controls {
            allowed_hosts: self.settings.allowed_hosts.clone(),
            most_held_values: Some(HELD_VALUES_A_MINUTE.saturating_mul(minutes)),
            ..Controls::default()
        }
    }
}
