//! Long lists, a page at a time.

use crate::pages::markup::grouped;
use crate::pages::request::PageRequest;
use askama::Template;
use askama::filters::HtmlSafe;

#[derive(Template)]
#[template(path = "pager.html")]
pub(super) struct Pager {
    position: String,
    previous: Option<String>,
    next: Option<String>,
}

impl HtmlSafe for Pager {}

impl Pager {
    /// The items of the page that was asked for, or of the last one.
    pub fn over<'i, T>(items: &'i [T], size: usize, request: &PageRequest<'_>) -> (&'i [T], Self) {
        let pages = items.len().div_ceil(size).max(1);
        let page = request.page_number().min(pages);
        let (start, end) = ((page - 1) * size, items.len().min(page * size));
        let [first, last, total] =
            [start + 1, end, items.len()].map(|number| grouped(number as u64));
        (
            &items[start..end],
            Self::at(
                page,
                page < pages,
                format!("{first}–{last} of {total}"),
                request,
            ),
        )
    }

    pub fn at(page: usize, has_more: bool, position: String, request: &PageRequest<'_>) -> Self {
        let link = |page: usize| request.changed(&[("page", &page.to_string())]);
        Self {
            position,
            previous: (page > 1).then(|| link(page - 1)),
            next: has_more.then(|| link(page.saturating_add(1))),
        }
    }
}
