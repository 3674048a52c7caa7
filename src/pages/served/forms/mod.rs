//! The pages that write: uploads, the edit of a risk and the linking of parts. The server has
//! checked that the client may write before it asks for any of them.

mod choices;
mod edit;
mod jobs;
mod link;
mod pending;
mod preview;
mod upload;
mod wording;

pub(crate) use pending::{Job, Uploads};
pub(crate) use wording::in_form_words;

use super::Visit;
use crate::Result;
use crate::pages::request::Page;

pub(crate) const UPLOADS: &str = "/uploads";

/// What follows a request for one of these pages.
pub(crate) enum Next {
    Page(Page),
    /// A page that tells of work in progress, and is to be asked for again.
    Waiting(Page),
    Redirect(String),
}

impl Visit<'_> {
    /// Shows a form, or takes what it sent. `None` if there is no form at the path.
    pub fn form(&self, is_sent: bool) -> Result<Option<Next>> {
        let path = self.request.path;
        let upload = path
            .strip_prefix(UPLOADS)
            .and_then(|it| it.strip_prefix('/'));
        let next = match (path, upload, is_sent) {
            ("/edit", _, false) => edit::show(self),
            ("/edit", _, true) => edit::take(self),
            ("/link", _, false) => link::show(self, None),
            ("/link", _, true) => link::take(self),
            (UPLOADS, _, false) => Ok(Next::Redirect(self.site.page("/", &[]))),
            (_, Some(id), false) => upload::show(self, id),
            (_, Some(id), true) => upload::take(self, id),
            _ => return Ok(None),
        };
        next.map(Some)
    }

    /// Holds a file until the user has seen its preview.
    pub fn start_upload(&self, file: &str, bytes: &[u8], limit: u64) -> Result<Next> {
        upload::start(self, file, bytes, limit)
    }

    fn required(&self, name: &'static str) -> Result<&str> {
        let missing = || format!("the parameter '{name}' is missing");
        let value = self.request.get(name);
        value.ok_or_else(|| crate::Error::new(crate::ErrorKind::Usage, missing()))
    }
}

/// One option of a list to choose from.
struct Choice {
    value: String,
    title: String,
    is_chosen: bool,
}

impl Choice {
    fn list<V: Into<String>, T: Into<String>>(
        options: impl IntoIterator<Item = (V, T)>,
        chosen: &str,
    ) -> Vec<Self> {
        let option = |(value, title): (V, T)| {
            let (value, title) = (value.into(), title.into());
            let is_chosen = value == chosen;
            Self {
                value,
                title,
                is_chosen,
            }
        };
        options.into_iter().map(option).collect()
    }
}

/// The message as a sentence of its own.
fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    let stop = if message.ends_with(['.', '?']) {
        ""
    } else {
        "."
    };
    first.chain(letters).chain(stop.chars()).collect()
}
