//! The HTTP server: the SPARQL protocols, linked data and the pages.
//!
//! A request is admitted (`access`) and read (`body`) on the async runtime. Its handler, which
//! `routes` chooses, is plain blocking code on a thread of `workers`.

mod access;
mod access_log;
mod body;
mod call;
mod description;
mod forms;
mod graph_store;
mod linked_data;
mod listener;
mod machine;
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
pub(crate) use machine::default_max_memory;

use crate::pages::Pages;
use crate::query::{AllowedHost, Controls};
use crate::repository::Repository;
use std::time::Duration;

pub(crate) struct Settings {
    pub access: Access,
    /// The hosts that SERVICE and LOAD may call.
    pub allowed_hosts: Vec<AllowedHost>,
    pub timeout: Duration,
    /// The largest request body in bytes, after decompression.
    pub max_body: u64,
    pub max_queries: usize,
    /// The bytes that all running queries may hold together.
    pub max_memory: u64,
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
}

impl App {
    fn new(repository: Repository, settings: Settings) -> Self {
        Self {
            site: site::Site::new(repository.base()),
            pages: Pages::new(),
            workers: workers::Workers::new(settings.max_queries, settings.max_memory),
            bodies: body::Bodies::new(settings.max_body),
            vocabularies: linked_data::Vocabularies::default(),
            repository,
            settings,
        }
    }

    /// The limits of one request's queries.
    fn controls(&self) -> Controls {
        Controls {
            allowed_hosts: self.settings.allowed_hosts.clone(),
            ..Controls::default()
        }
    }
}
