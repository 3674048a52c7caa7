//! The bundled queries, with the purpose and parameters that their opening comments give.

use crate::text::closest;
use crate::{Error, ErrorKind, Result};
use include_dir::{Dir, File, include_dir};
use serde::Serialize;
use std::sync::LazyLock;

static FOLDER: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/queries");

#[derive(Serialize)]
pub(crate) struct Bundled {
    pub name: &'static str,
    pub purpose: &'static str,
    pub parameters: Vec<Parameter>,
    #[serde(skip)]
    pub text: &'static str,
}

#[derive(Serialize)]
pub(crate) struct Parameter {
    pub name: &'static str,
    pub purpose: &'static str,
}

impl Bundled {
    fn read(file: &'static File<'static>) -> Option<Self> {
        let name = file.path().to_str()?.strip_suffix(".rq")?;
        let text = file.contents_utf8()?;
        let field = |label| {
            text.lines()
                .filter_map(move |line| line.strip_prefix(label))
        };
        let parameters = field("# Parameter:").map(|line| {
            let (name, purpose) = line.split_once(" - ").unwrap_or((line, ""));
            Parameter {
                name: name.trim(),
                purpose: purpose.trim(),
            }
        });
        let purpose = field("# Purpose:").next().unwrap_or_default().trim();
        Some(Self {
            name,
            purpose,
            parameters: parameters.collect(),
            text,
        })
    }

    pub fn named(name: &str) -> Result<&'static Self> {
        catalogue()
            .iter()
            .find(|query| query.name == name)
            .ok_or_else(|| {
                let hint = match closest(name, catalogue().iter().map(|query| query.name)) {
                    Some(similar) => format!("did you mean '{similar}'?"),
                    None => "`steprdf queries` lists them".to_owned(),
                };
                Error::new(
                    ErrorKind::NotFound,
                    format!("no bundled query is named '{name}'"),
                )
                .with_hint(hint)
            })
    }
}

/// The bundled queries, in order of their names.
pub(crate) fn catalogue() -> &'static [Bundled] {
    static CATALOGUE: LazyLock<Vec<Bundled>> = LazyLock::new(|| {
        let mut queries: Vec<Bundled> = FOLDER.files().filter_map(Bundled::read).collect();
        queries.sort_by_key(|query| query.name);
        queries
    });
    &CATALOGUE
}
