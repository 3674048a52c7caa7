//! The server's pages: which path shows what, and the frame around all of them.

mod assembly;
mod bill;
mod filter;
pub(super) mod forms;
mod model;
mod models;
mod order;
mod pager;
mod part;
mod query;
mod resource;
mod results;
mod risks;
mod terms;
mod timeline;
mod tree;
mod validation;

pub(super) use resource::page as resource;

use super::Pages;
use super::links::{Links, Site, with_parameters};
use super::markup::Html;
use super::request::{Page, PageRequest};
use super::risk_index::RiskIndex;
use super::views::View;
use crate::repository::Repository;
use crate::{Error, ErrorKind, Result};
use askama::Template;
use std::sync::Arc;

/// The path and the name of each entry of the menu.
const MENU: [(&str, &str); 8] = [
    ("/", "Models"),
    ("/risks", "Risks"),
    ("/matrix", "Matrix"),
    ("/losses", "Losses"),
    ("/assembly", "Assembly"),
    ("/timeline", "Timeline"),
    ("/findings", "Findings"),
    ("/query", "Query"),
];

/// One request, with all that is needed to answer it.
pub(super) struct Visit<'a> {
    pages: &'a Pages,
    repository: &'a Repository,
    request: &'a PageRequest<'a>,
    site: Site<'a>,
}

#[derive(Template)]
#[template(path = "frame.html")]
struct Frame<'a> {
    root: &'a str,
    title: &'a str,
    /// The path of the menu's entry that the page is under.
    section: &'a str,
    stylesheet: String,
    remarks: &'a [String],
    work: Work,
    content: Html,
}

/// What the frame shows on a server that takes writes.
#[derive(Default)]
struct Work {
    /// What the form that led here has done.
    done: Option<&'static str>,
    has_parts_to_link: bool,
}

/// The values of the parameter `done`, and what each says.
const DONE: [(&str, &str); 5] = [
    ("saved", "The risk is saved."),
    ("unchanged", "Nothing was changed."),
    ("removed", "The risk is removed."),
    ("linked", "The part is linked."),
    ("unlinked", "The alias is removed."),
];

impl Frame<'_> {
    fn is_under(&self, path: &str) -> bool {
        self.section == path
    }
}

impl<'a> Visit<'a> {
    pub fn new(pages: &'a Pages, repository: &'a Repository, request: &'a PageRequest<'a>) -> Self {
        let site = Site {
            root: request.root,
            base: repository.base(),
        };
        Self {
            pages,
            repository,
            request,
            site,
        }
    }

    pub fn page(&self) -> Result<Option<Page>> {
        let page = match self.request.path {
            "/" => models::page(self),
            "/model" => model::page(self),
            "/risks" => risks::register(self),
            "/risk" => risks::one(self),
            "/matrix" => risks::matrix(self),
            "/losses" => risks::losses(self),
            "/assembly" => assembly::page(self),
            "/part" => part::page(self),
            "/timeline" => timeline::page(self),
            "/findings" => validation::findings(self),
            "/report" | "/report.html" => validation::report(self),
            "/query" => query::page(self),
            "/terms" => terms::page(self),
            "/terms.json" => terms::json(self),
            _ => return Ok(None),
        };
        page.map(Some)
    }

    fn risk_index(&self) -> Result<Arc<RiskIndex>> {
        self.pages
            .risk_index
            .get(self.repository, "", || RiskIndex::read(self.repository))
    }

    fn view<'v>(&'v self, risk_index: &'v RiskIndex) -> View<'v> {
        View {
            risk_index,
            links: Links::Site(self.site),
        }
    }

    /// A page that shows bands needs the risk index for their colours.
    fn framed(
        &self,
        section: &str,
        title: &str,
        risk_index: Option<&RiskIndex>,
        content: &impl Template,
    ) -> Result<Page> {
        let mut work = Work::default();
        if self.request.writable {
            let done = DONE
                .iter()
                .find(|it| Some(it.0) == self.request.get("done"));
            work.done = done.map(|it| it.1);
            work.has_parts_to_link =
                risk_index.is_some_and(|it| !it.risk_model.products.unmatched.is_empty());
        }
        framed(self.request.root, section, title, risk_index, work, content)
    }
}

fn framed(
    root: &str,
    section: &str,
    title: &str,
    risk_index: Option<&RiskIndex>,
    work: Work,
    content: &impl Template,
) -> Result<Page> {
    let frame = Frame {
        root,
        title,
        section,
        stylesheet: stylesheet(root, risk_index),
        remarks: risk_index.map_or(&[], |risk_index| &risk_index.remarks),
        work,
        content: Html::of(content)?,
    };
    Ok(Page::html(Html::of(&frame)?.into_string()))
}

fn stylesheet(root: &str, risk_index: Option<&RiskIndex>) -> String {
    let colours = risk_index.into_iter().flat_map(RiskIndex::band_colours);
    with_parameters(
        format!("{root}/assets/style.css"),
        colours.map(|colour| ("band", colour)),
    )
}

fn not_found(message: String) -> Error {
    Error::new(ErrorKind::NotFound, message)
}

#[derive(Template)]
#[template(path = "error.html")]
struct Failure<'a> {
    root: &'a str,
    title: &'a str,
    message: String,
}

pub(super) fn error(root: &str, status: u16, error: &Error) -> Page {
    let title = match status {
        401 | 403 => "Not allowed",
        404 => "Not found",
        400..500 => "That did not work",
        503 => "The server is at a limit",
        _ => "The server failed",
    };
    let page = framed(
        root,
        "",
        title,
        None,
        Work::default(),
        &Failure {
            root,
            title,
            message: error.to_string(),
        },
    );
    let plain = |_| Page {
        status,
        content_type: "text/plain; charset=utf-8",
        body: error.to_string(),
    };
    Page {
        status,
        ..page.unwrap_or_else(plain)
    }
}
