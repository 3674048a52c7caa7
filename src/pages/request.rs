//! What the server asks of the pages, and what it gets.

use super::links::with_parameters;
use crate::query::Controls;

pub(crate) struct PageRequest<'a> {
    /// What links start with: empty, or the path under which a proxy serves us, with no last slash.
    pub root: &'a str,
    pub path: &'a str,
    pub parameters: &'a [(String, String)],
    /// Whether to offer uploads and edits.
    pub writable: bool,
    /// The limits and cancellation of the query that the query page runs.
    pub controls: &'a Controls,
}

pub(crate) struct Page {
    pub status: u16,
    pub content_type: &'static str,
    pub body: String,
}

impl Page {
    pub(super) fn html(body: String) -> Self {
        Self {
            status: 200,
            content_type: "text/html; charset=utf-8",
            body,
        }
    }
}

impl<'a> PageRequest<'a> {
    /// A form sends its empty fields too, so an empty value counts as none.
    pub(super) fn all(&self, name: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let given = self
            .parameters
            .iter()
            .filter(move |(key, value)| key == name && !value.is_empty());
        given.map(|(_, value)| value.as_str())
    }

    pub(super) fn get(&self, name: &'a str) -> Option<&'a str> {
        self.all(name).next()
    }

    /// Counted from 1.
    pub(super) fn page_number(&self) -> usize {
        self.get("page")
            .and_then(|page| page.parse().ok())
            .unwrap_or(1)
            .max(1)
    }

    /// A link to the first page of this list, with some parameters set, or dropped where empty.
    pub(super) fn changed(&self, changes: &[(&str, &str)]) -> String {
        let is_kept = |key: &str| {
            !matches!(key, "page" | "done") && changes.iter().all(|(changed, _)| *changed != key)
        };
        let given = self
            .parameters
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str()));
        let parameters = given
            .filter(|(key, _)| is_kept(key))
            .chain(changes.iter().copied());
        with_parameters([self.root, self.path].concat(), parameters)
    }
}
