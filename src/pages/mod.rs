//! The HTML pages of the server, and the report. They share their templates and diagrams.
//!
//! `risk index` works out once what `views` show; `served` and `report` put the views on pages.

mod assets;
mod cache;
mod diagram;
mod diff;
mod links;
mod markup;
mod permalinks;
mod report;
mod request;
mod risk_index;
mod risk_summary;
mod search;
mod served;
mod sheet_readings;
mod term_index;
mod views;

pub(crate) use report::{TITLE as REPORT_TITLE, write_report};
pub(crate) use request::{Page, PageRequest};
pub(crate) use served::forms::{Job, Next, UPLOADS, Uploads, in_form_words};

use crate::query::Description;
use crate::register::Editable;
use crate::repository::{Model, Repository};
use crate::validate::Report;
use crate::{Error, ErrorKind, Result};
use cache::Cache;
use oxigraph::model::NamedNodeRef;
use risk_index::RiskIndex;
use served::Visit;

/// Renders the pages of one repository, and keeps what is slow to read until the next write.
#[derive(Default)]
pub(crate) struct Pages {
    risk_index: Cache<RiskIndex>,
    models: Cache<Vec<Model>>,
    /// The validation reports, cached by the IRI of the model.
    findings: Cache<Report>,
    /// The terms in use, cached by the IRI of the model, or by none for the whole store.
    terms: Cache<term_index::TermIndex>,
    /// The registers that forms show, by the name of the model.
    editables: Cache<Editable>,
    pub uploads: Uploads,
}

impl Pages {
    pub fn new() -> Self {
        Self::default()
    }

    /// The page or the asset at a path; `None` if there is none.
    pub fn render(
        &self,
        repository: &Repository,
        request: &PageRequest<'_>,
    ) -> Result<Option<Page>> {
        if let Some(name) = request.path.strip_prefix("/assets/") {
            return Ok(assets::named(name, request));
        }
        match Visit::new(self, repository, request).page() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Ok(Some(Self::error(request.root, 404, &error)))
            }
            page => page,
        }
    }

    /// Shows a page that writes, or takes what its form has sent.
    pub fn form(
        &self,
        repository: &Repository,
        request: &PageRequest<'_>,
        is_sent: bool,
    ) -> Result<Option<Next>> {
        Visit::new(self, repository, request).form(is_sent)
    }

    /// Holds a file for its preview. `limit` is the most bytes that a file may have, unpacked.
    pub fn start_upload(
        &self,
        repository: &Repository,
        request: &PageRequest<'_>,
        file: &str,
        bytes: &[u8],
        limit: u64,
    ) -> Result<Next> {
        Visit::new(self, repository, request).start_upload(file, bytes, limit)
    }

    /// An instance, a model or a term, with its links in both directions.
    pub fn resource(
        &self,
        repository: &Repository,
        request: &PageRequest<'_>,
        iri: NamedNodeRef<'_>,
        description: &Description,
    ) -> Result<Page> {
        served::resource(&Visit::new(self, repository, request), iri, description)
    }

    pub fn error(root: &str, status: u16, error: &Error) -> Page {
        served::error(root, status, error)
    }
}
